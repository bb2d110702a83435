"""The thermal history: free electrons, opacity, optical depth and visibility."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from .. import _checks
from .._changes import check_assignment
from .._checks import Array
from .._compat import pickles
from .._errstate import ours
from ..cosmology import Cosmology
from ..gas import Gas
from . import recombination


class ThermalHistory:
    """Recombination, and reionization if ``cosmo.tau_reio`` is above zero.

    Reionization is CAMB's default: hydrogen and helium's first electron go together,
    in a tanh of (1+z)^1.5 that is 0.5 wide in z, and the second goes near z = 3.5.

    Attributes
    ----------
    z_reio : float or None
        The midpoint of reionization.
    tau_peak : float
        The conformal time, in Mpc, of recombination's peak in the visibility.
    """

    @ours
    def __init__(self, cosmo: Cosmology) -> None:
        _checks.instance("cosmo", cosmo, Cosmology)
        gas = Gas(cosmo)
        self._cosmo, self._rate, tau = cosmo, gas.rate, gas.tau
        x_e = recombination.free_electrons(cosmo, gas.log_R)

        opacity = gas.opacity(x_e)
        depth = cumulative_trapezoid(opacity[::-1], -tau[::-1], initial=0)[::-1]
        self.tau_peak = float(tau[np.argmax(opacity * np.exp(-depth))])

        self._z_reio: float | None = None
        if cosmo.tau_reio > 0:
            self._z_reio = gas.midpoint(cosmo.tau_reio)
            x_e = gas.reionized(self._z_reio, x_e)
        self._x_e = CubicSpline(gas.log_R, x_e)
        self._depth = CubicSpline(-tau[::-1], gas.opacity(x_e)[::-1]).antiderivative()
        self.cosmo, self.z_reio = cosmo, self._z_reio  # for the caller alone

    def __setattr__(self, name: str, value: object) -> None:
        if name in ("cosmo", "z_reio"):
            check_assignment(self, name, value, "Make another, from a Cosmology that has it")
        super().__setattr__(name, value)

    def __getstate__(self) -> pickles.State:
        own = "cosmo", "z_reio", "tau_peak", "_cosmo", "_z_reio", "_rate", "_x_e", "_depth"
        return pickles.stamped(cosmo=self._cosmo, added=pickles.added(self, *own))

    def __setstate__(self, state: pickles.State) -> None:
        state = pickles.opened(self, state, pickles.old_attributes("cosmo"))
        ThermalHistory.__init__(self, **state)

    def x_e(self, z: ArrayLike) -> Array:
        """Free electrons per hydrogen nucleus at the redshift z ≥ 0."""
        log_R = -np.log1p(_checks.array("z", z, 0))
        return np.asarray(self._x_e(np.maximum(log_R, self._x_e.x[0])))

    def opacity(self, tau: ArrayLike) -> Array:
        """Scatterings per Mpc of conformal time, κ̇ = n_e σ_T R, at τ > 0."""
        R = self._cosmo.scale_factor(_checks.array("tau", tau, 1e-30, unit="Mpc"))
        return np.asarray(self._rate * self.x_e(np.maximum(1 / R - 1, 0)) / R**2)

    def optical_depth(self, tau: ArrayLike) -> Array:
        """κ: the mean number of scatterings between τ > 0 and today."""
        tau = _checks.array("tau", tau, 1e-30, self._cosmo.tau_now * (1 + 1e-9), unit="Mpc")
        first = -self._depth.x[-1]
        # Before the table all is ionized and Λ is nothing, so ∫dτ/R² has a closed form.
        scale = self._cosmo.tau_0 * np.sqrt(self._cosmo.R_eq)

        def earlier(t: Array) -> Array:
            return np.asarray(1 / t + 1 / (t + 2 * scale) - np.log1p(2 * scale / t) / scale)

        strength = self._rate * self._x_e(self._x_e.x[0]) * self._cosmo.tau_0**4 / (4 * scale**2)
        extra = strength * (earlier(np.minimum(tau, first)) - earlier(np.asarray(first)))
        return np.asarray(self._depth(-np.maximum(tau, first)) + extra)

    @ours
    def visibility(self, tau: ArrayLike) -> Array:
        """κ̇ exp(−κ), per Mpc: the distribution of the time of last scattering."""
        return np.asarray(self.opacity(tau) * np.exp(-self.optical_depth(tau)))
