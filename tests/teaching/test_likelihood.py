"""The likelihood that the chapters on dust and on the real sky share."""

import numpy as np
import pytest
from scipy.stats import chi2, multivariate_normal, norm, wishart

from gwcbr.teaching.likelihood import BandPowers, check_grids, upper_limit, zoom

TABLE = {
    "edges": [10, 20, 40, 50],
    "modes": [6, 11, 17],
    "ghz": [90, 220],
    "noise": [[1, 2], [2, 3], [3, 5]],
    "measured": [[[2, 1], [1, 3]], [[1, 0], [0, -1]], [[4, 2], [2, 6]]],
}
FLAT = [1] * 50


@pytest.mark.parametrize("maps", [1, 2, 4])
def test_it_is_the_product_of_each_modes_gaussian(maps):
    rng, counts = np.random.default_rng(maps), TABLE["modes"]
    noise = rng.uniform(1, 2, (3, maps))
    draws = [rng.normal(size=(count, maps)) for count in counts]
    measured = [x.T @ x / len(x) - np.diag(n) for x, n in zip(draws, noise, strict=True)]
    data = BandPowers(**TABLE | {"ghz": range(1, maps + 1), "noise": noise, "measured": measured})
    roots = rng.normal(size=(5, 3, maps, maps))
    models = roots @ roots.swapaxes(-1, -2)

    def brute_force(model):
        bands = zip(model, noise, draws, strict=True)
        return sum(multivariate_normal(cov=C + np.diag(n)).logpdf(x).sum() for C, n, x in bands)

    constant = sum(counts) * maps * np.log(2 * np.pi) / 2
    expected = [brute_force(model) + constant for model in models]
    np.testing.assert_allclose(data.log_likelihood(models), expected, rtol=1e-10)


def test_one_band_of_one_map_has_the_chi_squared_distribution():
    data = BandPowers(edges=[2, 5], modes=[7.5], ghz=[150], noise=[[2]], measured=[[[3]]])
    power = np.linspace(0, 9, 10)
    found = data.log_likelihood(data.component(FLAT, power))
    expected = chi2(7.5, scale=(power + 2) / 7.5).logpdf(3 + 2)
    np.testing.assert_allclose(np.diff(found), np.diff(expected), rtol=1e-10)
    assert power[found.argmax()] == 3


def test_the_scatter_is_wisharts():
    data = BandPowers(**TABLE)
    signal = data.component(FLAT, 2, [1, 3])
    for band, count in enumerate(TABLE["modes"]):
        mean = np.array([[2, 6], [6, 18]]) + np.diag(TABLE["noise"][band])
        np.testing.assert_allclose(
            data.scatter(signal)[band] ** 2, wishart(count, mean / count).var()
        )


def test_a_band_holds_its_first_edge_and_not_its_last():
    ell = np.arange(50)
    np.testing.assert_allclose(BandPowers(**TABLE).band(ell), [14.5, 29.5, 44.5])
    np.testing.assert_allclose(BandPowers(**TABLE, weights=ell % 2).band(ell), [15, 30, 45])


def test_many_skies_at_once_are_each_sky_alone():
    skies = np.multiply.outer([1, 2, 3], TABLE["measured"])
    together = BandPowers(**TABLE | {"measured": skies})
    models = together.component(FLAT, [[1, 2], [3, 4]], [1, 3])
    alone = [BandPowers(**TABLE | {"measured": sky}).log_likelihood(models) for sky in skies]
    np.testing.assert_allclose(together.log_likelihood(models), alone)


def test_the_limit_of_half_a_gaussian():
    grid = np.geomspace(1e-4, 6, 2000)
    assert upper_limit(list(grid), list(norm.pdf(grid))) == pytest.approx(norm.isf(0.025), 1e-4)


@pytest.mark.parametrize("shape", [norm(), norm(3), chi2(5), chi2(9)], ids=range(4))
def test_a_limit_is_right_to_a_per_cent_on_any_grid_or_refused(shape):
    rng, true = np.random.default_rng(5), shape.isf(0.05 * shape.sf(0))
    answers = []
    for _ in range(300):
        grid = true * 10 ** rng.uniform(-0.3, 2) * np.linspace(0, 1, rng.integers(3, 1000))
        try:
            answers.append(upper_limit(grid, shape.pdf(grid)))
        except ValueError as error:
            assert str(error).startswith(("grid must go on", "grid must be finer", "posterior"))
    assert len(answers) > 30
    np.testing.assert_allclose(answers, true, rtol=0.01)


def test_a_satellites_peak_between_two_points_of_the_grid_is_refused():
    coarse, fine = np.linspace(0, 0.5, 251), np.linspace(0, 0.002, 251)
    with pytest.raises(ValueError, match=r"grid must be finer: one step changes .* 100%"):
        upper_limit(coarse, norm.pdf(coarse / 2.6e-4))
    assert upper_limit(fine, norm.pdf(fine / 2.6e-4)) == pytest.approx(1.96 * 2.6e-4, rel=1e-3)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (np.linspace(0, 6, 50), "rows must go on beyond 6,"),
        (np.linspace(4, 12, 50), "rows must go on beyond 4,"),
        (np.linspace(0, 10, 3), "rows must be finer"),
    ],
)
def test_each_axis_of_a_posterior_is_checked(rows, words):
    columns = np.linspace(0, 5, 40)
    with pytest.raises(ValueError, match=words):
        check_grids(np.outer(norm.pdf(rows, 5), norm.pdf(columns)), rows=rows, columns=columns)


@pytest.mark.parametrize("seed", range(20))
def test_the_zoom_finds_a_peak_of_any_size(seed):
    rng = np.random.default_rng(seed)
    width = 10 ** rng.uniform(-3.5, 1, 2)
    centre = width * rng.uniform(0, 40, 2) * (rng.random(2) < 0.7)

    def log_p(rows, columns):
        return norm.logpdf(rows[:, None], centre[0], width[0]) + norm.logpdf(
            columns, centre[1], width[1]
        )

    rows, columns = zoom(log_p, 61, 161)
    p = np.exp(log_p(rows, columns))
    check_grids(p, rows=rows, columns=columns)
    true = norm(centre[1], width[1])
    assert upper_limit(columns, p.sum(axis=0)) == pytest.approx(true.isf(0.05 * true.sf(0)), 0.01)


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("edges", [10], "two or more"),
        ("edges", [10, 40, 20, 50], "rising"),
        ("edges", [10, 20.5, 40, 50], "whole"),
        ("modes", [6, 11], r"shape \(3,\), got \(2,\)"),
        ("modes", [6, 0, 17], "above 0, got 0"),
        ("ghz", 150, "list"),
        ("noise", [[1, 2, 3], [2, 3, 5]], r"shape \(3, 2\), got \(2, 3\)"),
        ("noise", [[1, 2], [2], [3, 5]], "equal rows"),
        ("measured", np.ones((3, 3)), r"\(3, 2, 2\), band × frequency × frequency, got \(3, 3\)"),
        ("measured", np.full((3, 2, 2), np.nan), "finite, got nan"),
        ("measured", np.triu(np.ones((3, 2, 2))), "symmetric"),
        ("weights", [1] * 49, "0 to 49"),
        ("weights", [1] * 40 + [0] * 10, "not all 0"),
    ],
)
def test_a_wrong_table_is_refused_by_name(name, value, words):
    with pytest.raises(ValueError, match=f"^{name} must .*{words}"):
        BandPowers(**TABLE | {name: value})


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda data: data.component(FLAT[:-1]), "spectrum must run from ℓ = 0 to 49"),
        (lambda data: data.component(FLAT, colour=[1]), "colour must have the shape"),
        (lambda data: data.log_likelihood([1, 2, 3]), "signal must end in the shape"),
        (lambda data: data.log_likelihood(data.component(FLAT, -9)), "positive definite"),
        (lambda data: upper_limit([0, 1, 2], [3, 2, 1]), "grid must go on"),
        (lambda data: upper_limit([2, 1, 0], [3, 2, 0]), "grid must be two or more rising"),
        (lambda data: upper_limit([0, 1, 2], [0, -1, -9]), "no logarithm"),
    ],
)
def test_a_wrong_model_is_refused_by_name(call, words):
    with pytest.raises(ValueError, match=words):
        call(BandPowers(**TABLE))


def test_a_grid_that_is_refused_is_never_said_to_be_as_steep_as_is_allowed():
    # One step of 12.2%, which would round to the 12% that is allowed.
    posterior = np.r_[1, np.linspace(0.878, 0, 50)]
    with pytest.raises(ValueError, match=r"13%.* 12%"):
        check_grids(posterior, 0.12, r=np.arange(51.0))
