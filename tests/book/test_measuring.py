"""The statistics of the chapter on measuring r."""

from itertools import pairwise

import numpy as np
import pytest

from gwcbr.teaching.patch import Patch

SKIES = 4000


@pytest.fixture(scope="module")
def c(chapter):
    return chapter("measuring")


@pytest.mark.parametrize("r", [0, 0.005, 0.02, 0.05])
def test_the_intervals_cover_as_they_claim(c, r):
    covered = c.coverage(r, np.random.default_rng(1), SKIES)
    for share, claim in zip(covered, (0.95, 0.683), strict=True):
        scatter = np.sqrt(claim * (1 - claim) / SKIES)
        assert share > claim - 3 * scatter
        if r >= 0.02:  # far from the boundary they are not much too cautious either
            assert share < claim + 0.03


def test_a_limit_that_ignores_lensing_in_the_model_fails_to_cover(c):
    data = c.observe(c.total(0.02, A_L=0.3), np.random.default_rng(2), 500)
    assert np.mean(c.upper_limit(c.r_grid, c.likelihood(data)) >= 0.02) < 0.8


@pytest.mark.parametrize("experiment", [{}, {"A_L": 0.1, "depth": 1}])
def test_the_forecast_is_the_scatter_of_an_unbiased_estimate(c, experiment):
    data = c.observe(c.total(0.03, **experiment), np.random.default_rng(3), SKIES)
    best = c.r_grid[c.likelihood(data, **experiment).argmax(axis=1)]
    assert best.mean() == pytest.approx(0.03, abs=4 * best.std() / np.sqrt(SKIES))
    assert best.std() == pytest.approx(c.sigma_r(0.03, **experiment), rel=0.05)


def test_the_knox_formula_is_the_scatter_of_band_powers_from_maps():
    patch, rng = Patch(121, np.radians(0.2)), np.random.default_rng(4)
    edges, skies = [60, 120, 240], 1000
    powers = [patch.power(B, B, edges) for B in (patch.white(rng) for _ in range(skies))]
    f_sky = (patch.size * patch.pixel) ** 2 / (4 * np.pi)
    modes = [f_sky * np.sum(2 * np.arange(low, high) + 1) for low, high in pairwise(edges)]
    knox = np.sqrt(2 / np.array(modes))
    np.testing.assert_allclose(np.std(powers, axis=0), knox, rtol=3 / np.sqrt(2 * skies))


def test_hamimeche_and_lewis_give_our_likelihood_for_independent_bands(c):
    x = c.data / c.band(c.total(c.r_grid[:, None, None]))
    gaussian = np.sign(x - 1) * np.sqrt(2 * (x - np.log(x) - 1))
    chi2 = np.sum(gaussian**2 / (2 / c.nu), axis=1)
    np.testing.assert_allclose(np.exp((chi2.min() - chi2) / 2), c.likelihood(c.data), rtol=1e-8)


@pytest.mark.parametrize("depth", [1, 3, 10, 30])
def test_one_share_of_lensing_serves_for_all_the_bands_that_count(c, depth):
    """The full sum over pairs, with and without delensing, against its white limit."""
    theory = c.Delensing(c.ee, c.bb, c.pp, depth=depth, lowest_B=270)
    axis = np.arange(-2995, 3000, 10)
    wave_E = axis + 1j * axis[:, None]

    def at(cl, wave):
        return np.interp(abs(wave), theory.ell, cl, right=0)

    for ell in (45, 75, 105):
        L = ell - wave_E
        coupling = (wave_E * L.conj()).real * np.sin(2 * np.angle(wave_E))
        power = coupling**2 * at(c.ee, wave_E) * at(c.pp, L)
        removed = np.average(at(theory.filter_E, wave_E) * at(theory.rho2, L), weights=power)
        assert c.delensed(depth)["A_L"] == pytest.approx(1 - removed, rel=0.05)
        assert 1 - c.delensed(depth)["A_L"] == pytest.approx(removed, rel=0.1)


def test_a_shallow_maps_limit_is_not_cut_short_by_the_grid(chapter):
    shallow, r = chapter("measuring", depth=40), np.linspace(0, 5, 50_001)
    C = shallow.band(shallow.total(r[:, None, None]))
    chi2 = (shallow.data / C + np.log(C)) @ shallow.nu
    area = np.cumsum(np.exp((chi2.min() - chi2) / 2))
    assert shallow.limit == pytest.approx(r[np.argmax(area > 0.95 * area[-1])], rel=1e-3)
