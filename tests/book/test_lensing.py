"""The chapter on lensing, on skies other than its own."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import quad_vec, solve_ivp


@pytest.fixture(scope="module")
def c(chapter):
    return chapter("lensing")


@pytest.fixture(scope="module", params=[10, 11, 12])
def sky(c, request):
    """A lens, and the E and B that it leaves."""
    rng, patch = np.random.default_rng(request.param), c.patch
    E, potential = (patch.random(cl, rng) for cl in (c.ee, c.pp))
    E_seen, B = patch.separate(c.lens(patch.polarization(E, 0), potential))
    return SimpleNamespace(potential=potential, E=E_seen, B=B, seed=request.param)


def test_a_lensed_sky_has_cambs_b_modes(c, sky):
    patch, edges = c.patch, np.arange(100, 501, 100)
    camb = patch.mean(patch.at_modes(c.bb), edges)
    scatter = np.sqrt(2 / patch.count(edges))
    assert (abs(patch.power(sky.B, sky.B, edges) / camb - 1) < 3 * scatter).all()
    whole = patch.power(sky.B, sky.B, edges[[0, -1]]).item()
    assert whole == pytest.approx(np.average(camb, weights=patch.count(edges)), rel=0.07)


def test_a_wiener_filtered_tracer_removes_its_share(c, sky):
    rho2, rng = 0.64, np.random.default_rng([sky.seed, 1])
    tracer = sky.potential + c.patch.random(c.pp * (1 / rho2 - 1), rng)
    left = sky.B - c.template(sky.E, rho2 * tracer)
    after, before = (c.patch.power(B, B, [100, 500]).item() for B in (left, sky.B))
    assert after / before == pytest.approx(1 - rho2, abs=0.04)


@pytest.mark.parametrize("depth", [5, 1])
def test_the_estimator_finds_the_lens_and_delenses_as_theory_says(c, sky, depth):
    theory, patch = c.theories[depth], c.patch
    E, B = c.observe(sky.E, sky.B, theory, np.random.default_rng([sky.seed, 2]))
    true, found = (patch.ell**2 * phi for phi in (sky.potential, c.reconstruct(E, B, theory)))
    response = patch.power(found, true, [20, 1000]) / patch.power(true, true, [20, 1000])
    assert response.item() == pytest.approx(1, abs=0.05)

    # The error of a ratio of powers whose fields have the squared correlation A_L.
    scatter = 2 * theory.A_L * np.sqrt((1 - theory.A_L) / patch.count([20, 200]).item())
    left = c.share_left(sky.B, c.internal_template(E, B, theory))
    assert left == pytest.approx(theory.A_L, abs=3 * scatter)


def test_with_no_lens_the_estimate_has_just_the_reconstruction_noise(c):
    theory, patch, rng = c.theories[1], c.patch, np.random.default_rng(3)
    unrelated = (patch.random(cl, rng) for cl in (c.lensed_ee, c.bb))
    found = c.reconstruct(*c.observe(*unrelated, theory, rng), theory)
    scaled, edges = found / np.sqrt(patch.at_modes(theory.noise_phi).clip(1e-99)), [20, 500, 1500]
    scatter = np.sqrt(2 / patch.count(edges))
    assert (abs(patch.power(scaled, scaled, edges) - 1) < 3 * scatter).all()


@pytest.mark.parametrize("mode", [(0, 4), (17, 9), (-40, 55)])
def test_the_estimator_is_hu_and_okamotos_sum_over_pairs(c, mode):
    theory, patch, (E, B) = c.theories[2], c.patch, c.observed[2]
    ell_1 = patch.ell_x + 1j * patch.ell_y
    L = ell_1[mode]
    rows, columns = ((index - np.arange(patch.size)) % patch.size for index in mode)
    partner = np.ix_(rows, columns)  # the mode at L - ℓ₁
    ee, noise = patch.at_modes(c.lensed_ee), patch.at_modes(theory.noise)
    f = ee * (L.conjugate() * ell_1).real * np.sin(2 * (np.angle(ell_1) - np.angle(L - ell_1)))
    used = (patch.ell < 3000) & (patch.ell[partner] > 200) & (patch.ell[partner] < 3000)
    powers = (ee + noise) * (patch.at_modes(c.bb) + noise)[partner]
    weight = np.divide(f, powers, out=np.zeros_like(f), where=used)

    noise_phi = (patch.size * patch.pixel) ** 2 / np.sum(f * weight)
    assert patch.at_modes(theory.noise_phi)[mode] == pytest.approx(noise_phi, rel=0.01, abs=0)
    estimate = noise_phi * np.sum(weight * E * B[partner]) / patch.size**2
    assert c.reconstruct(E, B, theory)[mode] == pytest.approx(estimate, rel=0.01, abs=0)


def test_the_template_takes_the_waves_only_if_the_estimator_sees_them(c):
    E, _ = c.observed[1]
    overlapping = c.Delensing(c.lensed_ee, c.bb, c.pp, depth=1, lowest_B=2)
    safe, unsafe = (
        c.share_left(c.waves, c.internal_template(E, c.waves, theory))
        for theory in (c.theories[1], overlapping)
    )
    assert safe == pytest.approx(1, abs=0.01)
    assert unsafe < 0.8


@pytest.mark.parametrize("fwhm", [0, 30])
def test_deeper_maps_leave_less_and_a_hopeless_one_leaves_all(c, fwhm):
    spectra = c.lensed_ee, c.bb, c.pp
    left = [c.Delensing(*spectra, depth=depth, fwhm=fwhm).A_L for depth in (0.01, 1, 10, 1000)]
    assert left[0] > 0
    assert (np.diff(left) > 0).all()
    assert left[-1] == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("wrong", "message"),
    [
        ({"depth": 0}, "depth must be between 0.01 and 1000, got 0"),
        ({"depth": np.nan}, "depth must be between 0.01 and 1000, got nan"),
        ({"fwhm": 90}, "fwhm must be between 0 and 30, got 90"),
        ({"lowest_B": 4000}, "lowest_B must be between 2 and 2000, got 4000"),
        ({"bb": np.ones(601)}, r"bb must run from ℓ = 0 to 3000, got the shape \(601,\)"),
        ({"pp": np.zeros(3001)}, "pp must be finite and positive"),
    ],
)
def test_a_bad_experiment_is_refused(c, wrong, message):
    with pytest.raises(ValueError, match=message):
        c.Delensing(**{"ee": c.lensed_ee, "bb": c.bb, "pp": c.pp, "depth": 1} | wrong)


def test_the_noise_is_white_noise_over_the_beams_transform_squared(c):
    theory = c.Delensing(c.lensed_ee, c.bb, c.pp, depth=2, fwhm=10)
    angle = np.linspace(-40, 40, 801) * c.arcmin
    profile = 0.5 ** ((angle / (5 * c.arcmin)) ** 2)  # half at half the width
    ell = np.array([2, 500, 1500])
    beam = np.cos(np.outer(ell, angle)) @ profile / profile.sum()
    np.testing.assert_allclose(theory.noise[ell], (2 * c.arcmin / beam) ** 2, rtol=0.01)


def test_spectra_in_other_units_are_refused_and_lists_are_taken(c):
    right, ell = {"ee": c.lensed_ee, "bb": c.bb, "pp": c.pp}, c.ell
    to_dl, per_kelvin = ell * (ell + 1) / (2 * np.pi), 2.7255e6**-2
    mistakes = [(name, factor) for name in ("ee", "bb") for factor in (to_dl, per_kelvin, 1e-12)]
    for name, factor in [*mistakes, ("pp", to_dl), ("pp", to_dl * ell * (ell + 1))]:
        with pytest.raises(ValueError, match=f"{name} must be Cℓ"):
            c.Delensing(**right | {name: factor * right[name]}, depth=2)
    listed = c.Delensing(*map(list, right.values()), depth=2)
    assert listed.A_L == c.theories[2].A_L


@pytest.mark.parametrize("distance", [0.2, 0.5, 0.85])
def test_a_ray_through_a_weak_clump_is_deflected_by_the_lensing_potentials_gradient(distance):
    """Trace a null geodesic of the box's metric. Lengths are in units of D, and z is ahead."""
    depth, width, theta = 1e-7, 0.01, np.array([0.012, -0.007])
    centre = np.array([0.002, 0.003, distance])

    def newtonian(x, lookback):  # a clump that was deeper in the past
        return -depth * (1 + lookback) * np.exp(-np.sum((x - centre) ** 2) / (2 * width**2))

    def hamilton(lookback, state):  # H = |p| × the speed of light in the coordinates
        x, p = state[:3], state[3:]
        Phi = newtonian(x, lookback)
        speed = np.sqrt((1 + 2 * Phi) / (1 - 2 * Phi))
        speed_gradient = 2 * speed / (1 - 4 * Phi**2) * Phi * (centre - x) / width**2
        return np.append(speed * p / np.linalg.norm(p), -np.linalg.norm(p) * speed_gradient)

    def lensing_potential(angle):
        def integrand(chi):
            return -2 * (1 - chi) / chi * newtonian(chi * np.append(angle, 1), chi)

        return quad_vec(integrand, distance - 10 * width, distance + 10 * width)[0]

    ray = solve_ivp(hamilton, (0, 1), [0, 0, 0, *theta, 1], max_step=width / 4, rtol=1e-10)
    x, y, z = ray.y[:3, -1]
    step = 1e-5
    gradient = [
        (lensing_potential(theta + nudge) - lensing_potential(theta - nudge)) / (2 * step)
        for nudge in step * np.eye(2)
    ]
    deflection = np.array([x, y]) / z - theta
    flat_sky_error = 10 * theta @ theta  # it is of the order of θ²
    assert np.linalg.norm(deflection - gradient) < flat_sky_error * np.linalg.norm(gradient)


def test_a_lens_that_does_nothing_makes_no_b(c):
    _, B = c.patch.separate(c.lens(c.patch.polarization(c.E, 0), 0 * c.potential))
    assert abs(B).max() < 1e-8 * abs(c.B_seen).max()


def test_the_white_limit_is_cambs(c):
    assert c.white == pytest.approx(c.bb[10], rel=0.02)


def test_delensing_brings_out_the_waves(c):
    assert c.likeness[1] < c.likeness[2]


def test_a_patch_takes_the_steps_of_the_chapter_on_maps(c, chapter):
    maps = chapter("maps")
    patch, (_, E, B) = c.Patch(maps.N, maps.pixel), maps.together
    P = patch.polarization(E, B)
    np.testing.assert_allclose(P, maps.polarization(E, B), atol=1e-12)
    np.testing.assert_allclose(patch.separate(P), maps.separate(P), atol=1e-9)
    assert (patch.count(maps.edges) == maps.count).all()
