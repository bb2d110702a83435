"""What must not move, and what must be right, at the ends of the search's settings."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import quad


def lensing(low, high):
    assert_allclose(low.B_seen, high.B_seen)
    assert_allclose(low.waves / low.r**0.5, high.waves / high.r**0.5, atol=1e-6)
    assert low.theories[low.depth].A_L < high.theories[high.depth].A_L
    for run in (low, high):
        left = run.share_left(run.B_seen, run.templates[run.depth])
        assert abs(left - run.theories[run.depth].A_L) < 0.1


def measuring(low, high):
    for run in (low, high):

        def likelihood(r, run=run):
            C, null = run.band(run.total(r)), run.band(run.total(0))
            return np.exp(-run.nu @ (run.data / C - run.data / null + np.log(C / null)) / 2)

        # The limit holds 95% of the area, by an integral that needs no grid.
        below = quad(likelihood, 0, run.limit)[0]
        above = quad(likelihood, run.limit, 30 * run.limit)[0]
        assert_allclose(below / (below + above), 0.95, atol=1e-3)
        assert (run.covered > [0.93, 0.64]).all()
        assert tuple(run.fig.axes[0].lines[-1].get_xydata()[0]) == (run.depth, run.sigma_r())
    assert low.lensing_depth == high.lensing_depth

    # In the deep map, the bias is where simulated skies peak; they are too noisy in the other.
    skies = low.observe(low.total(0, A_L=0.5), np.random.default_rng(0), 2000)
    peaks = low.r_grid[low.likelihood(skies, A_L=0.36).argmax(axis=1)]
    assert_allclose(low.best, np.median(peaks), rtol=0.1)
    # There it is the lensing that was missed, projected on the waves.
    weight = high.nu * high.band(high.waves) / high.band(high.total(0, A_L=0.5)) ** 2
    missed = (0.5 - 0.36) * high.band(high.lensing)
    assert_allclose(high.best, weight @ missed / (weight @ high.band(high.waves)), rtol=0.01)


def edges(low, high):
    for run in (low, high):
        assert run.pure.max() < 1e-3 * run.soft.min()
        error = run.found.std(axis=0) / np.sqrt(len(run.found))
        assert (abs(run.found.mean(axis=0) - run.predicted) < 4 * error).all()
    assert high.predicted[0] < low.predicted[0]  # a wider disc couples fewer modes


def dust(low, high):
    assert low.a == high.a
    assert_allclose(low.like_r / low.A_dust, high.like_r / high.A_dust)
    for run in (low, high):
        assert run.limit < 5 * run.forecasts["dust of unknown amplitude"]
        assert (np.diff(list(run.forecasts.values())) > 0).all()
        assert_allclose(run.patch.size * run.patch.pixel, np.radians(run.side))


def bicep(low, high):
    # Without dust, the claim of 2014 cannot know what we assume of dust.
    assert_allclose([low.claim, low.discovery], [high.claim, high.discovery])
    for run in (low, high):
        assert run.dust_seen > 3
        assert run.p_r[0] > np.exp(-(3**2) / 2) * run.p_r.max()


def explorer(low, high):
    assert_allclose(high.lensing, (1 - high.lensing_removed) * low.lensing)
    assert_allclose(high.waves / high.r, low.waves / low.r)
    assert_allclose(high.noise / high.depth**2, low.noise / low.depth**2)
    # The same map, over more of the sky.
    assert_allclose(high.sigma_r(3, 0) / low.sigma_r(3, 0), np.sqrt(low.f_sky / high.f_sky))
    assert_allclose(low.dl["boltzmann"], high.dl["boltzmann"])
