"""The other mode functions that Section 6 mentions: sudden, WKB and spheroidal.

All describe a wave in matter and radiation alone, Eq. (2.10). They use the time
τ* = τ₀√R_eq, in which R = R_eq (x² − 1) with x = 1 + τ/τ*.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import jv, roots_legendre

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .._numerics import bessel
from ..cosmology import Cosmology
from .base import ModeFunction


def tau_star(cosmo: Cosmology) -> float:
    """τ* = τ₀√R_eq, in Mpc."""
    return cosmo.tau_0 * math.sqrt(cosmo.R_eq)


@dataclass(frozen=True, kw_only=True)
class Sudden(ModeFunction):
    """``"sudden"``: pure radiation until τ*/2, then pure matter, with R and Ṙ continuous.

    Its clock is the true τ, the conformal time since the big bang. R is
    2R_eq τ/τ* at first and R_eq (τ/τ* + 1/2)² after the switch, where R = R_eq.
    """

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        switch = tau_star(cosmo) / 2
        radiation = -(k**2) * tau * bessel.reduced((k * tau) ** 2)[1]

        # After the switch, h = A j₁(z)/z + B y₁(z)/z with z = k(τ + τ*/2).
        def waves(z: Array) -> tuple[Array, Array, Array, Array]:
            """Those two solutions, and minus their derivatives: j₂(z)/z and y₂(z)/z."""
            _, j1_over_z, j2_over_z2 = bessel.reduced(z**2)
            y0 = -np.cos(z) / z
            y1_over_z = (y0 - np.sin(z)) / z**2
            return j1_over_z, y1_over_z, z * j2_over_z2, (3 * y1_over_z - y0) / z

        h, j1_over_z, _ = bessel.reduced((k * switch) ** 2)
        fall = k * switch * j1_over_z  # −dh/dz at the switch
        j, y, j_fall, y_fall = waves(2 * k * switch)
        wronskian = j * y_fall - y * j_fall
        A, B = (h * y_fall - y * fall) / wronskian, (j * fall - h * j_fall) / wronskian
        _, _, j_fall, y_fall = waves(k * (tau + switch))
        return np.where(tau < switch, radiation, -k * (A * j_fall + B * y_fall))


@dataclass(frozen=True, kw_only=True)
class WKB(ModeFunction):
    """``"wkb"``: a WKB solution for Rḣ, uniform through horizon crossing.

    This is our construction, not that of Ng and Speliotopoulos. With s = τ/τ*,
    v = Rḣ obeys v″ + (c² − (ν(s)² − 1/4)/s²) v = 0, where c = kτ* and ν rises from 3/2
    to 5/2. It is mapped onto Bessel's equation with the order that ν has at the turning
    point, so that both have the same WKB phase.
    """

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        c = k * tau_star(cosmo)
        turn = 2 / c
        for _ in range(30):  # the turning point: c s = ν(s)
            turn = _order(turn) / c
        # Far outside the horizon ḣ = −k² ∫R²dτ / R² exactly. That fixes the amplitude,
        # and takes over before the matching time.
        s, match = tau / tau_star(cosmo), turn / 50
        outside = np.minimum(s, match)
        hdot = -k * c * outside * (outside**2 / 5 + outside + 4 / 3) / (outside + 2) ** 2
        return hdot * _uniform(np.maximum(s, match), turn) / _uniform(match, turn)


def _order(s: Array) -> Array:
    """ν, from ν² − 1/4 = s² R (1/R)″."""
    return np.sqrt(0.25 + (6 * s * (s + 2) + 8) / (s + 2) ** 2)


def _uniform(s: Array, turn: Array) -> Array:
    """v/R up to a constant, where v = √(ζ/ζ′) J_ν(ζ) and ζ(s) equates the two phases."""
    nu = _order(turn)
    t = np.log(s / turn)
    t = np.where(abs(t) < 1e-5, 1e-5, t)  # ζ′ is 0/0 at the turning point itself

    def rate(t: Array) -> Array:
        """d(phase)/dt, over ν."""
        return np.sqrt(abs(np.exp(2 * t) - (_order(turn * np.exp(t)) / nu) ** 2))

    def bessel_rate(t: Array) -> Array:
        return np.sqrt(abs(np.expm1(2 * t)))

    def bessel_phase(t: Array) -> Array:
        root = bessel_rate(t)
        return np.where(t > 0, root - np.arctan(root), t + root - np.log1p(root))

    # Only the small difference between the phases is integrated numerically, in √t.
    phase = bessel_phase(t)
    for x, weight in zip(*roots_legendre(8), strict=True):
        u = (x + 1) / 2
        phase += weight * u * t * (rate(t * u**2) - bessel_rate(t * u**2))
    w = t  # ln(ζ/ν), by Newton's method
    for _ in range(4):
        w = w - (bessel_phase(w) - phase) / bessel_rate(w)
    return np.asarray(np.sqrt(s * bessel_rate(w) / rate(t)) * jv(nu, nu * np.exp(w)) / s / (s + 2))


@ours
def spheroidal(cosmo: Cosmology, k: float, tau: ArrayLike) -> tuple[Array, Array]:
    """h and ḣ of the exact wave for Λ = 0, from the spheroidal equation by series.

    √(x² − 1)·h obeys that equation with m = 1, c = kτ* and λ = c² + 2. This λ is no
    eigenvalue, so ``scipy.special.pro_rad1`` does not apply. The series about x = 1
    gives the regular solution for x < 3; it is re-expanded step by step from there.

    ``k`` is one wavenumber, at most 10/Mpc, and ``tau`` lies between 0 and today.
    """
    _checks.instance("cosmo", cosmo, Cosmology)
    if cosmo.Omega_m != 1:
        raise ValueError(f"Omega_m must be 1 for the spheroidal solution, got {cosmo.Omega_m}")
    c = _checks.number("k", k, 1e-12, 10, unit="1/Mpc") * tau_star(cosmo)
    s = _checks.array("tau", tau, 0, cosmo.tau_now * (1 + 1e-9), unit="Mpc") / tau_star(cosmo)
    h, slope = np.empty_like(s), np.empty_like(s)
    centre, a = 0.0, [1.0, 0.0]
    while centre <= s.max(initial=0):
        # Stay well inside the radius of convergence, and within half an oscillation.
        step = min((centre or 2) / 3, 3 / c)
        series = np.polynomial.Polynomial(_coefficients(c, centre, *a))
        here = (s >= centre) & (s < centre + step)
        h[here], slope[here] = series(s[here] - centre), series.deriv()(s[here] - centre)
        centre, a = centre + step, [series(step), series.deriv()(step)]
    return h, slope / tau_star(cosmo)


def _coefficients(c: float, s: float, h: float, slope: float) -> list[float]:
    """Taylor coefficients about s = x − 1 for (x² − 1)(h″ + c²h) + 4x h′ = 0."""
    p, x = s * (s + 2), s + 1
    a = [0.0, 0.0, h, slope]  # a[n + 2] multiplies the n-th power
    for n in range(30):
        if s == 0:  # the singular point, where the first coefficient fixes all
            wave, drag = c**2 * (2 * a[-2] + a[-3]), (n + 1) * (n + 4) * a[-1]
            a.append(-(wave + drag) / (2 * (n + 2) * (n + 3)))
        else:
            wave = c**2 * (p * a[-2] + 2 * x * a[-3] + a[-4])
            drag = 2 * x * (n + 1) * (n + 2) * a[-1] + n * (n + 3) * a[-2]
            a.append(-(wave + drag) / (p * (n + 1) * (n + 2)))
    return a[2:]
