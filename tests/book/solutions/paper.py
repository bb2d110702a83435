"""Worked solutions to the problems on the paper. The page takes its checks from here."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, curve_fit

import gwcbr


def second_peak(h=0.5, R_lss=1 / 1100):
    """Problem 4: the multipole of the second peak, and its d ln ℓ/d ln h.

    (a) The first extreme of j₀(z) after z = 0 has tan z = z. So ℓ = z (τ_now/τ_LSS − 1).
    (b) By Eq. (W2.10), τ(R)/τ₀ = √(R + R_eq) − √R_eq. Its derivative with ln R_eq is
        −(τ/2τ₀) √(R_eq/(R + R_eq)), and R_eq ∝ 1/h². So d ln τ/d ln h = √(R_eq/(R + R_eq)),
        apart from τ₀, which cancels.
    (c) Wang's Figure 5 shows the same trend: a larger h moves the peak to lower ℓ.
    """
    z, R_eq = brentq(lambda z: np.tan(z) - z, 4, 4.6), 4.18e-5 / h**2
    R = np.array([1, R_lss])
    now, lss = np.sqrt(R + R_eq) - np.sqrt(R_eq)
    slope_now, slope_lss = np.sqrt(R_eq / (R + R_eq))
    return z * (now / lss - 1), now / (now - lss) * (slope_now - slope_lss)


def transfer(y):
    """Problem 5: the true T at y = k/k_eq, long after equality.

    With s = τ/τ₀√R_eq, R = R_eq s(s + 2) and kτ = cs, where c = y/(√2 − 1). Then u = s(s + 2)h
    ends as a free oscillator, of the amplitude √(u² + u′²/c²). The matter-era wave's is 3/c².
    """
    c = y / (np.sqrt(2) - 1)

    def rates(s, state):
        return state[1], -(c**2 - 2 / (s * (s + 2))) * state[0]

    first, last = 1e-4 / max(c, 1), 200 / c
    start = [first * (first + 2), 2 * (first + 1)]
    u, slope = solve_ivp(rates, (first, last), start, "DOP853", rtol=1e-7, atol=1e-10).y[:, -1]
    return np.hypot(u, slope / c) * c**2 / 3


def refitted_transfer():
    """The two coefficients of Eq. (W3.3), by least squares in ln T, and the fit's worst error.

    For large y the true T/y tends to ⅔(√2 + 1). The published formula is closer to that than this
    fit, which saw no y above 10.
    """
    y = np.geomspace(0.1, 10, 21)
    log_T = np.log([transfer(one) for one in y])

    def formula(y, linear, quadratic):
        return np.log(1 + linear * y + quadratic * y**2) / 2

    best, _ = curve_fit(formula, y, log_T, [1.34, 2.5])
    return *best, abs(np.expm1(formula(y, *best) - log_T)).max()


def with_soft_start(wave, h=0.5):
    """Problem 6: TT of a wave times exp(−κ), in the standard model.

    For the exact wave this is the second step of "What Sachs–Wolfe leaves out". Wang's constants
    have already absorbed part of that step, so for her wave it is counted twice.
    """
    cosmo = gwcbr.Cosmology(h=h)
    history = gwcbr.ThermalHistory(cosmo)

    def hdot(cosmo, k, tau):
        return wave.derivative(cosmo, k, tau) * np.exp(-history.optical_depth(tau))

    return gwcbr.spectrum(cosmo, gwcbr.Custom(hdot, start=cosmo.tau_lss / 2), 220).tt
