"""What must not move, and what must be right, at the ends of the derivations' settings."""

import numpy as np
from numpy.testing import assert_allclose
from student import has_its_settings

import gwcbr


def pictures(low, high):
    assert_allclose(low.cl, high.cl)  # another sky, of the same spectrum
    assert abs(np.corrcoef(low.sky.ravel(), high.sky.ravel())[0, 1]) < 0.5
    # Two crossings of zero to a wavelength, over the sphere's diameter.
    for run in (low, high):
        crossings = np.count_nonzero(np.diff(np.sign(run.stripes[1:-1])))
        assert abs(crossings - 4 / run.wavelength) <= 2


def background(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        # Our solver has no Λ, but must give the wave of the universe with it.
        k, tau = run.k_over_keq * run.cosmo.k_eq, run.cosmo.tau_lss * np.linspace(0.1, 3, 900)
        ours = np.gradient(run.wave(k, tau), tau, edge_order=2)
        true = gwcbr.Exact().derivative(run.cosmo, k, tau)
        assert_allclose(ours, true, atol=5e-3 * abs(true).max())


def vacuum(low, high):
    assert_allclose(low.P_T, high.P_T)
    for run in (low, high):
        assert_allclose(run.models["quadratic"].r, 8 / (run.efolds + 0.5), rtol=1e-4)
        assert 0 < run.miss_cmb < run.state(run.N_cmb)[0]
    assert_allclose(high.models["natural"].r, high.models["quadratic"].r, rtol=0.01)


def sachs_wolfe(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert_allclose(run.predicted, run.early.second_peak(), rtol=0.05)
        # The snapshot is of a universe without Λ, but must hold the wave of the one with it.
        true = gwcbr.Exact().derivative(run.cosmo, run.k, run.cosmo.tau_lss)
        assert_allclose(run.hdot_lss, true, atol=5e-3 * abs(true).max())
    # The peak moves by more than half, and the plateau by less than a tenth.
    assert low.s.second_peak() > 1.5 * high.s.second_peak()
    assert_allclose(low.s.tt[10], high.s.tt[10], rtol=0.1)


def hierarchy(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert run.gap < 1e-3
        assert_allclose(run.integral, run.quadrupole(run.N, 0 * run.N)[399], rtol=0.02)


def kernels(low, high):
    # The late bump grows a little less than κ², and the early one is dimmed by exp(−2κ).
    deeper = high.tau_reio / low.tau_reio
    assert deeper < high.s.dl("bb")[:11].max() / low.s.dl("bb")[:11].max() < deeper**2
    dimmed = np.exp(-2 * (high.tau_reio - low.tau_reio))
    assert_allclose(high.s.bb[100] / low.s.bb[100], dimmed, rtol=0.01)
    assert_allclose(low.neutral.bb, high.neutral.bb, rtol=1e-3)
    for run in (low, high):
        assert 70 < run.early_peak < 100


def sixty_lines(low, high):
    for run in (low, high):
        assert has_its_settings(run)
        assert_allclose(run.BB, run.package.dl("bb")[run.ell], rtol=0.03)
        assert_allclose(run.with_bump[:9], run.full[run.ell[:9]], rtol=0.05)


def maps(low, high):
    assert_allclose(low.tensors["bb"] / low.r, high.tensors["bb"] / high.r)
    for run in (low, high):
        assert f"r = {run.r:g}" in run.title
        L = np.round(run.centre).astype(int)
        measured, error = run.band_powers(run.B, run.B), np.sqrt(2 / run.count)
        true = run.s.dl("bb", units="muK2")[L]
        assert (abs(measured / true - 1) < 4 * error + 0.1).all()  # the spectrum bends in a band
        assert_allclose(run.ratio, np.sin(2 * run.alpha) ** 2, rtol=1e-3)
        assert run.like_r["soft"] < run.like_r["sharp"]
