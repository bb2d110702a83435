"""The free wave, Eq. (2.11), solved numerically for many wavenumbers at once.

A general ODE solver has to follow each of a wave's thousands of oscillations. Here
the scaled pair Y = R·(h, ḣ/k) obeys

    dY/dτ = [[H, k], [−k, −H]] Y,    H = Ṙ/R,

which has a closed solution for constant H. Each step uses that solution for the mean
of H and adds H's slope and curvature to first order. So steps follow the expansion,
whatever k is. Steps of 0.17 in ln R are ample for a spectrum; steps of 0.025 give ḣ to
better than 10⁻⁶ of its amplitude.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .._errstate import ours
from .._numerics import bessel
from ..cosmology import Cosmology
from ..interface import Source, Sources
from .base import ModeFunction

# A step's ends, and Gauss's points.
_NODES = np.array([0, 1, 0.5 - 0.15**0.5, 0.5, 0.5 + 0.15**0.5])


def knots(cosmo: Cosmology, first: float, step: float) -> Array:
    """Times from ``first`` to today, at most ``step`` apart in ln R."""
    log_R = math.log(cosmo.scale_factor(first))
    return cosmo.conformal_time(np.exp(np.linspace(log_R, 0, math.ceil(-log_R / step) + 1)))


def radiation_wave(k: Array, tau: float) -> Array:
    """(h, ḣ) of the radiation-era wave h = j₀(kτ): the initial condition."""
    j0, j1_over_z, _ = bessel.reduced((k * tau) ** 2)
    return np.array([j0, -(k**2) * tau * j1_over_z])


def propagator(cosmo: Cosmology, k: Array, start: Array, end: Array) -> list[list[Array]]:
    """The 2 × 2 matrix that takes (h, ḣ) from ``start`` to ``end``, one short step."""
    step = end - start
    # H·step = mean + slope·P₁ + curve·P₂ in Legendre polynomials across the step.
    R = cosmo.scale_factor(start + np.multiply.outer(_NODES, step))
    (R_start, R_end), (before, middle, after) = R[:2], cosmo.expansion_rate(R[2:]) * step
    mean = np.log(R_end / R_start)
    slope = (after - before) / (2 * math.sqrt(0.6))
    curve = 5 / 9 * (after - 2 * middle + before)

    phase_squared = k**2 * step**2
    z_squared = phase_squared - mean**2
    j0, j1_over_z, j2_over_z2 = bessel.reduced(z_squared)
    cosine = j0 - z_squared * j1_over_z
    bend = curve * j2_over_z2
    stretch = mean * j0 - bend * phase_squared
    turn, shear = j0 - mean * bend, slope * j1_over_z
    shrink = R_start / R_end
    return [
        [shrink * (cosine + stretch), shrink * step * (shear + turn)],
        [shrink * step * k**2 * (shear - turn), shrink * (cosine - stretch)],
    ]


@dataclass(frozen=True)
class FreeWave:
    """Waves known at the knots ``tau``, and one step away at any other time."""

    cosmo: Cosmology
    k: Array
    tau: Array
    state: Array  # (h, ḣ) × k × τ

    @classmethod
    def evolve(cls, cosmo: Cosmology, k: Array, tau: Array, known: list[Array]) -> "FreeWave":
        """Carry the waves through all knots.

        ``known[i]`` is (h, ḣ) at knot i, of all k for i = 0 and of the lowest few after
        that. A wave is free from the last knot at which it is given.
        """
        state = np.empty((tau.size, 2, k.size))
        state[0] = known[0]
        for first in range(0, tau.size - 1, 32):  # in batches that fit the processor's cache
            times = tau[first : first + 33, None]
            (a, b), (c, d) = propagator(cosmo, k, times[:-1], times[1:])
            for j, i in enumerate(range(first + 1, first + len(times))):
                h, hdot = state[i - 1]
                state[i] = a[j] * h + b[j] * hdot, c[j] * h + d[j] * hdot
                if i < len(known):
                    state[i, :, : known[i].shape[1]] = known[i]
        return cls(cosmo, k, tau, state.transpose(1, 2, 0))

    def at(self, rows: NDArray[np.intp], tau: Array) -> tuple[Array, Array]:
        """h and ḣ of the wavenumbers ``k[rows]``. ``rows`` and ``tau`` broadcast."""
        knot = np.maximum(np.searchsorted(self.tau, tau) - 1, 0)
        start = self.tau[knot]
        (a, b), (c, d) = propagator(self.cosmo, self.k[rows], start, np.maximum(tau, start))
        h, hdot = self.state[0][rows, knot], self.state[1][rows, knot]
        growth = np.minimum(tau / start, 1)  # before the first knot, ḣ ∝ τ
        return a * h + b * hdot, (c * h + d * hdot) * growth


@dataclass(frozen=True, kw_only=True)
class Exact(ModeFunction):
    """``"exact"``: Eq. (2.11) solved numerically on the true background, Λ included."""

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        distinct, rows = np.unique(k, return_inverse=True)
        first = min(1e-3 / distinct[-1], max(1e-2 * tau.min(), 1e-6))
        return _solve(cosmo, distinct, first, 0.025).at(rows.reshape(k.shape), tau)[1]

    @ours
    def line_of_sight(self, cosmo: Cosmology, k: Array, accuracy: float, each_k: bool) -> Sources:
        if self._overrides("hdot", Exact) or self._overrides("derivative", Exact):
            return super().line_of_sight(cosmo, k, accuracy, each_k)
        wave = _solve(cosmo, k, 0.2 / k[-1], 0.17 / accuracy)
        index = np.arange(k.size)[:, None]
        return Sources(self._breaks(cosmo), lambda rows, tau: Source(wave.at(index[rows], tau)[1]))


def _solve(cosmo: Cosmology, k: Array, first: float, step: float) -> FreeWave:
    tau = knots(cosmo, min(first, cosmo.tau_eq / 50), step)
    return FreeWave.evolve(cosmo, k, tau, [radiation_wave(k, tau[0])])
