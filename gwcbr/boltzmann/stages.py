"""Solve the hierarchy from the radiation era to today, spending steps where they count.

1. Until well after recombination the solution is smooth in k, so a few modes are
   solved and the rest are interpolated.
2. Then each mode is followed until it is deep inside the horizon.
3. From there on it is a free wave, and Ψ simply tracks it.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import make_interp_spline

from .._checks import Array
from ..waves import exact
from .hierarchy import HDDOT, HDOT, KH, PSI, PSI_DOT, RECORDED, Hierarchy
from .visibility import ThermalHistory

# Each is scaled by `accuracy`, which is how the tests show that they suffice.
KNOT_STEP = 0.2  # in ln R
SMOOTH_UNTIL = 2.0  # stage 1 ends at this multiple of the visibility's peak
FREE_AFTER = 16.0  # stage 2 ends at this kτ,
FREE_IF_REIONIZED = 45.0  # or at this, for the waves that reionization finds still followed
OPAQUE = 14  # fewer than one photon in a million comes from beyond this optical depth

FIRST_PHASE, FIRST_SHARE = 0.3, 1 / 50  # the start is at most this kτ, and this share of τ_eq
SCATTERINGS = 2  # in one step, as the fog lifts
PEAK_STEPS, PEAK_UNTIL = 3, 2  # from knot to knot, until this multiple of the visibility's peak
WEAK_REIONIZATION = 0.12  # the tau_reio up to which the numbers above suffice
FEW_SPACING, FEW_GROWTH = 1.3, 2  # the few modes are this far apart in kτ, or relative to k
FEW_DEGREE = 5  # of the spline through them
TIMES_AT_ONCE = 200  # that are interpolated to all modes, to bound memory

SOURCES, SOURCE_RATES = slice(HDOT, PSI + 1), slice(HDDOT, PSI_DOT + 1)  # rows of a record


class Care(NamedTuple):
    """How carefully to solve."""

    accuracy: float
    phase_step: float  # the longest Runge–Kutta step, in kτ
    patience: float  # stretches stage 2


class Schedule(NamedTuple):
    """When to step. Knots are even in ln R, and each interval between two has equal steps."""

    knots: Array
    modes: NDArray[np.intp]  # for each interval, how many of the lowest k are followed
    first_step: NDArray[np.intp]  # for each knot, the number of steps before it
    split: int  # the knot at which stage 1 ends


def rescattering(history: ThermalHistory) -> float:
    """How much longer, and with how many more moments, strong reionization needs Ψ followed."""
    return max(1, (history.cosmo.tau_reio / WEAK_REIONIZATION) ** 0.5)


def _schedule(history: ThermalHistory, k: Array, care: Care) -> Schedule:
    cosmo, peak, accuracy = history.cosmo, history.tau_peak, care.accuracy
    first = min(FIRST_PHASE / k[-1], FIRST_SHARE * cosmo.tau_eq) * care.phase_step**2 / 2
    knots = exact.knots(cosmo, first, KNOT_STEP / accuracy)
    starts, ends = knots[:-1], knots[1:]
    split = int(np.searchsorted(starts[:-1], SMOOTH_UNTIL * accuracy**0.5 * peak))

    highest_k = FREE_AFTER / starts
    if history.z_reio is not None:
        dawn = cosmo.conformal_time(1 / (1 + history.z_reio))
        highest_k = np.maximum(highest_k, FREE_IF_REIONIZED / np.maximum(starts, dawn))
    modes = np.searchsorted(k, care.patience * highest_k)
    modes[:split] = k.size

    # Enough steps for the fastest of those modes and, as the fog lifts, for the opacity.
    lifting = history.optical_depth(ends) < cosmo.tau_reio + OPAQUE * accuracy
    for_waves = np.append(0, k)[modes] / care.phase_step
    for_fog = np.where(lifting, history.opacity(starts) * accuracy / SCATTERINGS, 0)
    fewest = np.where(lifting & (ends < PEAK_UNTIL * peak), PEAK_STEPS, 1)
    steps = np.maximum(np.ceil(np.maximum(for_waves, for_fog) * (ends - starts)), fewest)
    first_step = np.append(0, np.cumsum(steps)).astype(int)
    return Schedule(knots, modes, first_step, split)


class Evolution:
    """ḣ and Ψ of the increasing wavenumbers ``k``, from the time ``since`` on.

    Mode i is given by ``followed`` until the time ``end[i]``, and by ``free`` after that.
    """

    def __init__(self, hierarchy: Hierarchy, k: Array, care: Care, since: float) -> None:
        knots, modes, first_step, split = _schedule(hierarchy.history, k, care)
        self.tau = np.interp(np.arange(first_step[-1] + 1), first_step, knots)
        self.end = knots[np.searchsorted(-modes, -np.arange(k.size))]
        # Single precision is ample for what is only read, and keeps lmax = 3071 under a gigabyte.
        self.record = np.zeros((len(RECORDED), self.tau.size, k.size), np.float32)
        active, early = np.repeat(modes, np.diff(first_step)), first_step[split]
        few = _few_modes(k, knots[split], care.accuracy)

        # Stage 1
        y = np.zeros((hierarchy.size, few.size))
        h, y[HDOT] = exact.radiation_wave(few, knots[0])
        y[KH] = few * h
        record, y = hierarchy.evolve(few, y, self.tau[: early + 1], active)
        first = max(int(np.searchsorted(self.tau, since)) - 1, 0)
        for start in range(first, early, TIMES_AT_ONCE):
            times = slice(start, min(start + TIMES_AT_ONCE, early))
            self.record[HDOT:, times] = _to_all(few, record[HDOT:, times], k)

        # Stage 2
        record, _ = hierarchy.evolve(k, _to_all(few, y, k), self.tau[early:], active[early:])
        self.record[:, early:] = record

        # Stage 3 starts, for each mode, from the last knot to which it was followed.
        known = [
            np.array([self.record[KH, step, :count] / k[:count], self.record[HDOT, step, :count]])
            for step, count in zip(first_step[split:], modes[split - 1 :], strict=True)
        ]
        self.free = exact.FreeWave.evolve(hierarchy.history.cosmo, k, knots[split:], known)

    def followed(self, rows: NDArray[np.intp] | slice, tau: Array) -> Array:
        """ḣ and Ψ of ``k[rows]``, by cubic Hermite interpolation between the steps.

        An array of rows broadcasts with ``tau``. A slice makes a last axis of its own.
        """
        i = np.clip(np.searchsorted(self.tau, tau) - 1, 0, self.tau.size - 2)
        step = self.tau[i + 1] - self.tau[i]
        t = np.maximum(tau - self.tau[i], 0) / step
        ease, swing = t**2 * (3 - 2 * t), step * t * (1 - t)
        growth = np.minimum(tau / self.tau[0], 1)  # before the first step, ḣ ∝ τ
        weights = np.array([growth * (1 - ease), ease, swing * (1 - t), -swing * t])
        a, b, c, d = weights[..., None] if isinstance(rows, slice) else weights
        values, rates = self.record[SOURCES], self.record[SOURCE_RATES]
        before, after = (..., i, rows), (..., i + 1, rows)
        return a * values[before] + b * values[after] + c * rates[before] + d * rates[after]


def _few_modes(k: Array, tau: float, accuracy: float) -> Array:
    """A subset of k that fixes the solution up to ``tau``."""
    chosen = [float(k[0])]
    for here, following in pairwise(k[1:].tolist()):
        if following - chosen[-1] > min(FEW_SPACING / tau, FEW_GROWTH * chosen[-1]) / accuracy**0.5:
            chosen.append(here)
    return k if len(chosen) <= FEW_DEGREE else np.append(chosen, k[-1])


def _to_all(few: Array, values: Array, k: Array) -> Array:
    """Interpolate the last axis of ``values`` from the few wavenumbers to all."""
    return values if few.size == k.size else make_interp_spline(few, values, FEW_DEGREE, axis=-1)(k)
