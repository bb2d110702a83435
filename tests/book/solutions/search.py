"""Worked solutions to the problems on the search. The page takes its checks from here."""

import numpy as np
from scipy.integrate import cumulative_trapezoid

import gwcbr

ARCMIN = np.radians(1 / 60)


def cleaned_depth(depths=(2.8, 2.8, 8.8), colours=(1, 3, 9)):
    """Problem 10: the weights of the best dust-free map, and its depth.

    (a) Minimise Σ w²Δ² with Σ w = 1 and Σ wc = 0. Lagrange's multipliers give w = (α + βc)/Δ².
        With Sₙ = Σ cⁿ/Δ², the two conditions make α = S₂/(S₀S₂ − S₁²), and β = −αS₁/S₂.
    (b) The variance is Σ w(α + βc) = α. With no dust to remove it would be 1/S₀.
    (c) An error δc leaves the dust Σ w δc in the map. Here that is the last weight, which is
        negative, times the dust of the first map.
    """
    depths, c = np.array(depths), np.array(colours)
    S0, S1, S2 = (np.sum(c**n / depths**2) for n in range(3))
    alpha = S2 / (S0 * S2 - S1**2)
    return alpha * (1 - c * S1 / S2) / depths**2, np.sqrt(alpha)


def limits(lensing, correlation=0.2, depth=3, f_sky=0.014):
    """Problem 11: the limit by Hamimeche and Lewis, with correlated bands, and for a Gaussian.

    (a) For one spectrum and independent bands, their sum is Σ (ν/2) g(x)² = Σ ν(x − ln x − 1),
        which differs from the book's likelihood by a constant.
    (b) Correlated neighbours hold less information, and raise the limit.
    (c) The Gaussian keeps the variance of r = 0. A sky with waves would scatter more, so the
        Gaussian falls too fast towards large r, and its limit is too low.
    """
    ell = np.arange(30, 270).reshape(8, 30)
    s = gwcbr.spectrum(gwcbr.PLANCK_2018, "boltzmann", 270, gwcbr.PowerLaw(r=1))
    noise = (depth * ARCMIN) ** 2 * np.exp(ell * (ell + 1) * (30 * ARCMIN / 2.355) ** 2)
    modes = f_sky * (2 * ell + 1)
    waves, data = (
        np.average(cl, axis=1, weights=modes)
        for cl in (s.cl("bb", units="muK2")[ell], lensing[ell] + noise)
    )
    error = np.sqrt(2 / modes.sum(axis=1))
    sigma_r = np.sum((waves / data / error) ** 2) ** -0.5
    r = np.linspace(0, 25 * sigma_r, 2001)
    model = data + np.outer(r, waves)
    x = data / model
    g = np.sign(x - 1) * np.sqrt(2 * (x - np.log(x) - 1).clip(0))

    def limit(residuals, correlation):
        between = np.eye(8) + correlation * (np.eye(8, k=1) + np.eye(8, k=-1))
        inverse = np.linalg.inv(between * np.outer(error, error))
        chi2 = np.einsum("ri,ij,rj->r", residuals, inverse, residuals)
        area = cumulative_trapezoid(np.exp(-chi2 / 2), r, initial=0)
        return np.interp(0.95 * area[-1], area, r)

    return limit(g, 0), limit(g, correlation), limit(1 - model / data, 0)


def tilt_error(lensing, A_L, r=0.03, lowest=2):
    """Problem 12: σ(n_t) with r free too, for a noiseless map of the whole sky to ℓ = 300.

    The Fisher matrix is Σ (2ℓ + 1)/2 × ∂ ln C ∂ ln C. Even with no lensing the error is larger
    than the r/8 that the consistency relation predicts. With `lowest=30` the reionization bump is
    gone. That doubles the error under all the lensing, but costs little after delensing.
    """
    ell, step = np.arange(lowest, 301), 0.01
    laws = gwcbr.PowerLaw(r=r, n_t=[-step, 0, step])
    cl = gwcbr.response(gwcbr.PLANCK_2018, "boltzmann").batch(laws, "bb")[:, ell]
    redder, waves, bluer = cl * (1e6 * gwcbr.PLANCK_2018.T_cmb) ** 2
    slopes = np.array([waves / r, (bluer - redder) / (2 * step)]) / (waves + A_L * lensing[ell])
    fisher = slopes * (2 * ell + 1) / 2 @ slopes.T
    return np.sqrt(np.linalg.inv(fisher)[1, 1])
