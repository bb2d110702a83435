"""The tools in `gwcbr/teaching/`, each against something that does not use it.

The likelihood and the delensing have files of their own.
"""

from importlib.resources import files

import numpy as np
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.optimize import brentq

from gwcbr.teaching import galaxy, globes, scalars, sphere, sticks
from gwcbr.teaching.patch import Patch


@pytest.fixture
def ax():
    return Figure().subplots()


def shown_at(image, x, y):
    """The value of the pixel that is drawn at a point of the axes."""
    left, right, bottom, top = image.get_extent()
    values = image.get_array() if image.origin == "lower" else image.get_array()[::-1]
    rows, columns = values.shape
    return values[
        int(rows * (y - bottom) / (top - bottom)), int(columns * (x - left) / (right - left))
    ]


@pytest.mark.parametrize("seed", range(4))
def test_a_stick_lies_along_the_electric_field_and_is_as_long_as_its_intensity(ax, seed):
    field, centre = np.random.default_rng(seed).normal(size=(2, 2))
    Q = field[0] ** 2 - field[1] ** 2
    U = (field @ [1, 1]) ** 2 / 2 - (field @ [1, -1]) ** 2 / 2
    sticks.draw_sticks(ax, *centre, Q + 1j * U)
    start, end, _ = ax.lines[0].get_xydata()
    assert_allclose((start + end) / 2, centre)
    assert_allclose(np.outer(end - start, end - start), (field @ field) * np.outer(field, field))


def test_a_patch_is_drawn_with_its_rows_upward_and_warm_in_red(ax):
    image = sticks.draw_patch(ax, [[1, 2], [-3, 4]], size=10, limit=4)
    assert [shown_at(image, x, y) for x, y in [(2, 2), (8, 2), (2, 8)]] == [1, 2, -3]
    assert (ax.get_xlim(), ax.get_ylim(), image.get_clim()) == ((0, 10), (0, 10), (-4, 4))
    red, _, blue, _ = image.to_rgba(4)
    assert red > blue


def test_a_random_sky_has_the_variance_of_its_spectrum_at_every_latitude():
    cl, skies, rng = np.array([0, 0, 3, 0, 1.0]), 200, np.random.default_rng(1)
    places = np.array([sphere.random_sky(cl, rng)[::125, ::128] for _ in range(skies)])
    variance = (5 * 3 + 9 * 1) / (4 * np.pi)
    assert_allclose(np.mean(places**2, axis=(0, 2)), variance, rtol=3 * np.sqrt(2 / skies))
    assert np.mean(places[:, 2] ** 2) == pytest.approx(variance, rel=3 * np.sqrt(2 / (4 * skies)))


@pytest.mark.parametrize(("latitude", "longitude"), [(0.3, 0.5), (-1.0, 2.5), (0.8, -1.7)])
def test_the_whole_sky_is_drawn_in_mollweides_projection(ax, latitude, longitude):
    def pattern(lat, lon):
        return np.sin(lat) + np.cos(lat) * np.sin(lon + 1)

    image = globes.draw_sky(ax, pattern(sphere.LATITUDE[:, None], sphere.LONGITUDE), 2)
    angle = brentq(lambda a: 2 * a + np.sin(2 * a) - np.pi * np.sin(latitude), -2, 2)
    x, y = 2 * longitude / np.pi * np.cos(angle), np.sin(angle)
    assert shown_at(image, x, y) == pytest.approx(pattern(latitude, longitude), abs=0.01)


def test_a_globe_is_seen_from_outside_with_z_upward(ax):
    assert_allclose(globes.view_from(90, 0), [[0, 1, 0], [0, 0, 1], [1, 0, 0]], atol=1e-15)
    assert_allclose(globes.view_from(0, 90), [[-1, 0, 0], [0, -1, 0], [0, 0, 1]], atol=1e-15)
    image = globes.draw_globe(ax, lambda x, y, z: x + 2 * y + 4 * z, globes.view_from(90, 90), 5)
    # From the y axis, x points to the left.
    assert shown_at(image, 0.48, 0.6) == pytest.approx(-0.48 + 2 * 0.64 + 4 * 0.6, abs=0.02)


@pytest.mark.parametrize(("x", "y"), [(0.5, 0.3), (-0.6, -0.4), (0.1, -0.7)])
def test_the_three_patterns_are_the_strain_along_and_across_the_ray(x, y):
    axes = Figure().subplots(1, 3)
    globes.draw_patterns(axes, ["T", "Q", "U"], lambda mu: 2 + mu)
    n = np.array([x, y, np.sqrt(1 - x**2 - y**2)]) @ globes.view_from(70, 25)
    east = np.cross([0, 0, 1], n) / np.hypot(*n[:2])
    south, e = np.cross(east, n), np.diag([1, -1, 0])
    expected = np.array([n @ e @ n, south @ e @ south - east @ e @ east, 2 * south @ e @ east])
    assert_allclose([shown_at(ax.images[0], x, y) for ax in axes], (2 + n[2]) * expected, atol=0.05)


def test_dust_has_plancks_slope_and_its_amplitude_at_the_pivot():
    ell = np.array([400, 800])
    cl = galaxy.dust_dl(ell) / ell**2
    assert np.log2(cl[1] / cl[0]) == pytest.approx(-2.54)
    assert galaxy.dust_dl(80, 353, amplitude=7) == pytest.approx(7)
    assert galaxy.dust_dl(80, 150) == pytest.approx(4.4 * galaxy.dust_colour(150) ** 2)


def test_the_colours_agree_with_astropys_black_body():
    u = pytest.importorskip("astropy.units")
    from astropy.modeling.models import BlackBody

    ghz = np.array([23, 95, 150, 220, 353])
    warmer, colder, grains = (BlackBody(T * u.K)(ghz * u.GHz).value for T in (2.726, 2.725, 19.6))
    dust, synchrotron = np.array([ghz**1.53 * grains, ghz**-1.1]) / (warmer - colder)
    assert_allclose(galaxy.dust_colour(ghz), dust / dust[-1], rtol=1e-4)
    assert_allclose(galaxy.synchrotron_colour(ghz), synchrotron / synchrotron[0], rtol=1e-4)
    level = galaxy.in_cmb_units(warmer - colder, ghz)
    assert_allclose(level, level[0], rtol=1e-4)


@pytest.mark.parametrize("function", ["dust_colour", "synchrotron_colour", "dust_dl"])
def test_the_galaxy_takes_lists_and_refuses_hertz(function):
    function = getattr(galaxy, function)
    assert_allclose(function([95, 150]), [function(95), function(150)])
    for wrong in (150e9, 0, [95, np.nan]):
        with pytest.raises(ValueError, match=r"(ghz|ell) must be between [\d.]+ and \d+, got"):
            function(wrong)


def test_the_scalars_are_the_rows_of_their_table():
    table = np.loadtxt(files("gwcbr.teaching") / "scalars.txt", encoding="utf-8")
    ell = table[:, 0].astype(int)
    for column, name in enumerate(["tt", "ee", "bb", "te", "unlensed ee", "deflection"], 1):
        dl = scalars.scalar_dl(name, ell[-1])
        assert_allclose(dl[ell], table[:, column], atol=1e-12 * abs(dl).max())
        assert scalars.scalar_cl(name, 9)[[0, 1, 9]] == pytest.approx([0, 0, dl[9] * np.pi / 45])
    assert 215 < scalars.scalar_dl("tt", 400).argmax() < 225  # the first acoustic peak
    with pytest.raises(ValueError, match=r"which must be one of .*got 'BB'"):
        scalars.scalar_dl("BB", 300)
    with pytest.raises(ValueError, match=r"lmax must be a whole number from 2 to .*got 9000"):
        scalars.scalar_cl("bb", 9000)


def test_a_patch_differentiates_blurs_and_polarizes_one_wave():
    patch = Patch(45, 0.01)
    y, x = 0.01 * np.indices((45, 45))
    along_x, along_y = 2 * np.pi / 0.45 * np.array([3, 4])
    phase, ell = along_x * x + along_y * y, np.hypot(along_x, along_y)
    modes = np.fft.fft2(np.cos(phase))

    slopes = np.multiply.outer([along_x, along_y], -np.sin(phase))
    assert_allclose(patch.gradient(modes), slopes, atol=1e-9)
    sigma = np.radians(2) / np.sqrt(8 * np.log(2))
    blurred = np.exp(-((ell * sigma) ** 2) / 2) * np.cos(phase)
    assert_allclose(patch.to_map(modes, fwhm_deg=2), blurred, atol=1e-4)
    P = (3 + 4j) ** 2 / 25 * (1 + 2j) * np.cos(phase)
    assert_allclose(patch.polarization(modes, 2 * modes), P, atol=1e-12)
    assert_allclose(patch.separate(P), [modes, 2 * modes], atol=1e-9)


def test_a_patchs_band_powers_add_up_to_the_variance_of_its_map():
    patch, rng = Patch(201, 0.002), np.random.default_rng(2)
    cl, edges = np.arange(1000.0), [1, 400, 1000]
    modes = patch.random(cl, rng)
    power, count = patch.power(modes, modes, edges), patch.count(edges)
    area = (201 * 0.002) ** 2
    assert power @ count / area == pytest.approx(patch.to_map(modes).var())
    assert_allclose(count, area * np.diff(np.square(edges)) / (4 * np.pi), rtol=0.02)
    ring_means = 2 / 3 * np.diff(np.power(edges, 3)) / np.diff(np.square(edges))
    assert_allclose(patch.mean(patch.at_modes(cl), edges), ring_means, rtol=0.01)
    assert (abs(power / ring_means - 1) < 3 * np.sqrt(2 / count)).all()
    assert patch.to_map(patch.white(rng)).std() == pytest.approx(1 / 0.002, rel=0.02)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Patch(375, 0.1), "in radians, must fit the sky, got 375 × 0.1"),
        (lambda: Patch(9, 0.01).random([1, -1], None), "cl must be 0 or more, got -1"),
        (lambda: Patch(9, 0.01).count([2, 9, 99]), "a mode of the patch in each band"),
    ],
)
def test_a_patch_refuses_degrees_negative_power_and_empty_bands(call, words):
    with pytest.raises(ValueError, match=words):
        call()
