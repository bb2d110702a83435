"""The paper's analytic mode functions: Sections 3 and 4."""

from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .._numerics import bessel
from ..cosmology import Cosmology
from .base import ModeFunction


def transfer_today(y: Array) -> Array:
    """Amplitude today relative to the matter-era mode, at y = k/k_eq. Eq. (3.3)."""
    return np.sqrt(1 + 1.34 * y + 2.5 * y**2)


def amplitude_factor(cosmo: Cosmology, tau: Array) -> Array:
    """A(τ): the matter-era scale factor over the true one. Eq. (3.4)."""
    return (tau / cosmo.tau_0) ** 2 / cosmo.scale_factor(tau)


@dataclass(frozen=True, kw_only=True)
class Matter(ModeFunction):
    """``"matter"``: the matter-era wave h = 3j₁(kτ)/kτ alone."""

    start: str | float = "matter-era"

    def _transfer(self, cosmo: Cosmology, y: Array, tau: Array) -> Array:
        return np.ones_like(y)

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        _, _, j2_over_z2 = bessel.reduced(k**2 * tau**2)
        transfer = self._transfer(cosmo, k / cosmo.k_eq, tau)
        return -3 * k**2 * transfer * tau * j2_over_z2  # Eq. (3.2): T is not differentiated


@dataclass(frozen=True, kw_only=True)
class TWL(Matter):
    """``"twl"``: the matter-era wave times today's transfer function, Eq. (3.3)."""

    def _transfer(self, cosmo: Cosmology, y: Array, tau: Array) -> Array:
        return transfer_today(y)


@dataclass(frozen=True, kw_only=True)
class TransferSimple(Matter):
    """``"transfer-simple"``: the time-dependent transfer function, Eqs. (3.5)–(3.7).

    Parameters
    ----------
    gamma, delta
        γ and Δ in the weight w = 1 − exp(−γ y^Δ).
    """

    gamma: float = 0.9
    delta: float = 0.45

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.field(self, "gamma", 0)
        _checks.field(self, "delta", 0, 20)

    def _weight(self, y: Array) -> Array:
        return 1 - np.exp(-self.gamma * y**self.delta)  # Eq. (3.7)

    def _transfer(self, cosmo: Cosmology, y: Array, tau: Array) -> Array:
        w = self._weight(y)
        return transfer_today(y) * (w * amplitude_factor(cosmo, tau) + 1 - w)  # Eqs. (3.5), (3.6)


@dataclass(frozen=True, kw_only=True)
class TransferNotched(TransferSimple):
    """``"transfer-notched"``: the same, with a notch cut in the weight, Eq. (3.8).

    Parameters
    ----------
    n_c, y_c
        Sharpness (at most 200) and position of the notch 1 − exp(−n_c (y − y_c)²).
    """

    n_c: float = 20.0
    y_c: float = 0.7

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.field(self, "n_c", 0, 200)  # the k grid resolves this much
        _checks.field(self, "y_c", 0)

    def _weight(self, y: Array) -> Array:
        return super()._weight(y) * (1 - np.exp(-self.n_c * (y - self.y_c) ** 2))  # Eq. (3.8)


@dataclass(frozen=True, kw_only=True)
class Approximate(ModeFunction):
    """``"approximate"``: Wang's blend of the radiation-era and matter-era waves, Eq. (4.1).

    Parameters
    ----------
    alpha, beta
        α and β (at most 4) in the radiation-era weight w = exp(−α (τ/τ_eq)^β), Eq. (4.4).
    a, b
        a and b in the switch exp(−a y^b) that turns off the transfer function, Eq. (4.2).
    """

    alpha: float = 0.2
    beta: float = 0.65
    a: float = 4.0
    b: float = 4.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.field(self, "alpha", 0)
        _checks.field(self, "beta", 0, 4)
        _checks.field(self, "a", 0)
        _checks.field(self, "b", 0, 20)

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        y = k / cosmo.k_eq
        switch = np.exp(-self.a * y**self.b)
        transfer = switch * transfer_today(y) + 1 - switch  # Eq. (4.2)
        w = np.exp(-self.alpha * (tau / cosmo.tau_eq) ** self.beta)  # Eq. (4.4)
        _, j1_over_z, j2_over_z2 = bessel.reduced(k**2 * tau**2)
        matter = 3 * (1 - w) * amplitude_factor(cosmo, tau) * transfer * j2_over_z2
        return -(k**2) * tau * (matter + w * j1_over_z)  # Eq. (4.1)
