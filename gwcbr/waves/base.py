"""The method that any wave ḣ(k, τ) makes: the Sachs–Wolfe integral, Eq. (2.8)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._checks import Array
from .._numerics.quadrature import gauss
from ..cosmology import Cosmology
from ..interface import Method, Needs, Source, Sources, readers_wave


@dataclass(frozen=True, kw_only=True)
class ModeFunction(Method):
    """A Sachs–Wolfe method: Eq. (2.8) with some ḣ. Subclasses define ``hdot``.

    Parameters
    ----------
    start
        Where the τ integral starts: ``"true"`` for the true τ_LSS, ``"matter-era"``
        for τ₀√R_LSS, or a conformal time in Mpc, at most half of τ_now.
    """

    start: str | float = "true"

    def __post_init__(self) -> None:
        if not isinstance(self.start, str):
            _checks.field(self, "start", 0, unit="Mpc")
        elif self.start not in ("true", "matter-era"):
            raise ValueError(
                f"start must be 'true', 'matter-era' or a time in Mpc, got {self.start!r}"
            )

    def needs(self, cosmo: Cosmology) -> Needs:
        return Needs(start=self._start(cosmo), trusted=self._built_in)

    def caveats(self, cosmo: Cosmology, lmax: int, accuracy: float) -> list[str]:
        unused = ["tau_reio", "Y_He"] + ([] if isinstance(self.start, str) else ["z_lss"])
        return self._ignores(cosmo, *unused)

    def line_of_sight(self, cosmo: Cosmology, k: Array, accuracy: float, each_k: bool) -> Sources:
        breaks = self._breaks(cosmo) if self._built_in else self._cut(cosmo, k)
        # The sign of a temperature source shows only against a polarization.
        return Sources(breaks, lambda rows, tau: Source(self._source(cosmo, k[rows, None], tau)))

    def _source(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        """What ``derivative`` gives, without its checks unless a subclass has changed it."""
        if self._overrides("derivative", Method):
            return readers_wave(self.derivative, cosmo, k, tau)
        return self._checked(cosmo, k, tau)

    def _start(self, cosmo: Cosmology) -> float:
        named = {"true": cosmo.tau_lss, "matter-era": cosmo.tau_0 * math.sqrt(cosmo.R_lss)}
        start = named[self.start] if isinstance(self.start, str) else self.start
        return _checks.number("start", start, 0, cosmo.tau_now / 2, unit="Mpc")

    def _breaks(self, cosmo: Cosmology) -> Array:
        start = self.needs(cosmo).start
        first = max(start, cosmo.tau_eq / 16)
        count = math.ceil(math.log(cosmo.tau_now / first, 2.5))
        return np.union1d(start, np.geomspace(first, cosmo.tau_now, count + 1))

    def _cut(self, cosmo: Cosmology, k: Array) -> Array:
        """The breaks, halved around bursts and jumps until Gauss's rule integrates long waves."""
        k = np.geomspace(1 / cosmo.tau_now, k[-1], 12)[:, None]
        x, weight = gauss(6)

        def integral(edges: Array) -> Array:  # k × panel
            width = np.diff(edges)[:, None]
            hdot = self._source(cosmo, k, (edges[:-1, None] + width * x).ravel())
            return np.asarray((hdot.reshape(k.size, -1, x.size) * width) @ weight)

        breaks = self._breaks(cosmo)
        while breaks.size < 100:
            steps = np.arange(0, breaks.size - 0.999, 1 / 256)
            fine = integral(np.interp(steps, np.arange(breaks.size), breaks))
            error = abs(fine.reshape(k.size, -1, 256).sum(axis=2) - integral(breaks))
            long = k * np.diff(breaks) < 4  # shorter waves get more nodes
            bad = (long * error > 1e-5 * abs(fine).sum(axis=1, keepdims=True)).any(axis=0)
            if not bad.any():
                break
            breaks = np.union1d(breaks, ((breaks[1:] + breaks[:-1]) / 2)[bad])
        return breaks


@dataclass(frozen=True)
class Custom(ModeFunction):
    """A mode function of your own.

    Parameters
    ----------
    function
        ``function(cosmo, k, tau)`` returns ḣ, fastest for arrays that broadcast. The grids
        are refined until its spectrum settles, and there is a warning if it does not.
    """

    function: Callable[[Cosmology, Array, Array], Array]

    def __post_init__(self) -> None:
        super().__post_init__()
        if not callable(self.function):
            raise TypeError(f"function must be callable as f(cosmo, k, tau), got {self.function!r}")

    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        return self.function(cosmo, k, tau)

    @property
    def _built_in(self) -> bool:
        return False
