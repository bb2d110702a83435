"""What must not move, and what must be right, at both ends of the paper's chapters' settings."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import trapezoid
from student import has_its_settings

import gwcbr


def paper(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        own = gwcbr.spectrum(run.cosmo, "approximate").dl()[2:]
        for number in (2, 5, 6):
            assert_allclose(run.plots[number].curves[-1].y, own)
        assert run.plots[6].curves[-1].label == f"h = {run.h:g}, Ω₀ = {run.Omega_m:g}"
    # In units of τ_eq, the true wave of Figure 4 is the same in every universe.
    assert_allclose(low.plots[4].curves[0].y, high.plots[4].curves[0].y, atol=1e-3)


def transfer(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        # The wave that is drawn is found without Λ, but must be that of the universe with it.
        change = trapezoid(gwcbr.Exact().derivative(run.cosmo, run.k, run.tau), run.tau)
        assert_allclose(run.true[-1] - run.true[0], change, rtol=0.01)
        # A short wave's amplitude today, over the matter-era one's.
        y, now = 200, run.cosmo.tau_now
        k = y * run.cosmo.k_eq
        hdot = gwcbr.Exact().derivative(run.cosmo, k, now - np.array([0, np.pi / 2]) / k)
        assert_allclose(np.hypot(*hdot) * k * now**2 / 3, run.slope * y, rtol=0.01)


def approximate(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        built_in = gwcbr.spectrum(run.cosmo, gwcbr.Approximate(alpha=run.alpha, beta=run.beta))
        assert_allclose(run.ours.tt, built_in.tt, rtol=2e-3)
        assert_allclose(run.fig.axes[0].lines[-1].get_ydata(), run.ours.dl()[2:])


def fifty_lines(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert_allclose(run.D_ell, run.package.dl()[run.ell], rtol=0.01)


def derivatives(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert run.derived < run.measured < 1.1 * run.derived
    # With the most matter, the waves have had time to sink to their limit.
    assert_allclose([high.kept[y][-1] for y in (1, 3, 10)], high.limits, rtol=0.05)
    assert_allclose(low.rms_errors(low.one_wave), high.rms_errors(high.one_wave), atol=1e-3)


def parameters(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        predicted = run.shrink * run.spectra[run.cosmo].second_peak()
        assert abs(gwcbr.spectrum(run.twin).second_peak() - predicted) < 1.5
    # The plateau hardly moves, though Ω₀h² differs sixteenfold.
    assert_allclose(low.spectra[low.cosmo].tt[10], high.spectra[high.cosmo].tt[10], rtol=0.05)
    assert low.changes == high.changes  # the exercise on Λ keeps the paper's two universes


def boltzmann(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert trapezoid(run.g, run.tau) > 0.95  # the figure holds all of the layer
        assert_allclose(run.history.optical_depth(run.median), np.log(2), rtol=1e-3)
        assert abs(run.excess[:21]).max() < 0.03


def in_use(low, high):
    for run in (low, high):
        # The variance of a difference is twice the correlation at no angle, less that at θ.
        ell = run.s.ell
        beam = np.exp(-(((ell + 0.5) * np.radians(run.sigma)) ** 2))
        terms = (2 * ell + 1) / (4 * np.pi) * run.s.cl(units="muK2") * beam
        near, apart = np.polynomial.legendre.legval([1, np.cos(np.radians(run.theta))], terms)
        assert_allclose(run.true_rms**2, 2 * (near - apart))
    assert_allclose(low.full, high.full)


def today(low, high):
    for which in ("tt", "ee", "bb"):
        assert_allclose(low.sigma[which], high.sigma[which])
    assert_allclose(low.bb / low.r, high.bb / high.r)
    for run in (low, high):
        assert_allclose(run.new[80] / run.bb[80], np.exp(-2 * run.planck.tau_reio), rtol=0.01)


def inflation(low, high):
    for run in (low, high):
        assert_allclose(run.models["quadratic"].r, 8 / (run.efolds + 0.5), rtol=1e-4)
        natural = run.models["natural"]
        assert_allclose(natural.n_s, 1 - natural.r / 4 - 1 / run.decay**2, rtol=1e-5)
    assert low.ceilings == high.ceilings
    assert low.rows == high.rows


def detectors(low, high):
    assert_allclose(low.spectrum(low.f) / low.r, high.spectrum(high.f) / high.r)
    assert_allclose(low.published["CMB"][1], high.published["CMB"][1])
    for run in (low, high):
        assert_allclose(run.spectrum(run.f_pulsars, run.blue), run.pulsars)
        assert_allclose(run.spectrum(run.f_ligo, run.bluest), run.ligo)
        assert run.f_pulsars < run.f_full < run.f_ligo


def methods(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert run.error < 1e-6
        # The dots are found without Λ, but must lie on the wave of the universe with it.
        k = run.y * run.cosmo.k_eq
        series = gwcbr.spheroidal(run.no_lambda, k, run.dots)[1]
        assert_allclose(series, gwcbr.Exact().derivative(run.cosmo, k, run.dots), atol=1e-3 * k)
        assert_allclose(run.sudden / run.true, run.predicted, rtol=0.01)
    assert_allclose(low.total, high.total)
