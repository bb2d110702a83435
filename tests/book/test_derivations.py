"""Each derivation of the first chapters, checked by numbers that do not use it."""

import math

import numpy as np
import pytest
from numpy.polynomial import Legendre
from scipy.integrate import simpson, solve_ivp
from scipy.signal import argrelmax
from scipy.special import roots_legendre, sph_harm_y, spherical_jn

import gwcbr
from gwcbr.teaching import sphere

COSMO = gwcbr.Cosmology()
DISTANCE = COSMO.tau_now - COSMO.tau_lss


@pytest.fixture(scope="module")
def pictures(chapter):
    return chapter("pictures")


@pytest.mark.parametrize(
    ("n", "solution"), [(1, lambda z: np.sin(z) / z), (2, lambda z: 3 * spherical_jn(1, z) / z)]
)
def test_the_two_exact_waves(n, solution):
    def rates(z, y):
        return y[1], -2 * n / z * y[1] - y[0]

    z = np.linspace(0.1, 30, 100)
    h = solve_ivp(rates, (1e-5, 30), [1, 0], "DOP853", z, rtol=1e-10, atol=1e-12).y[0]
    np.testing.assert_allclose(h, solution(z), atol=1e-8)


def test_the_true_wave_freezes_fades_and_has_both_limits(chapter):
    wave, z = chapter("background").wave, np.linspace(0.01, 16, 100)
    for y, limit in [(1e3, np.sin(z) / z), (1e-3, 3 * spherical_jn(1, z) / z)]:
        k = y * COSMO.k_eq
        np.testing.assert_allclose(wave(k, z / k), limit, atol=2e-3)
    k, tau = COSMO.k_eq, np.linspace(3000, 11000, 4000)
    np.testing.assert_allclose(wave(k, tau), gwcbr.spheroidal(COSMO, k, tau)[0], atol=1e-7)
    early, late = np.split(abs(COSMO.scale_factor(tau) * wave(k, tau)), 2)
    assert early.max() / late.max() == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_the_sachs_wolfe_integral_is_the_energy_change_on_a_geodesic(pictures, seed):
    """Hamilton's equations for a photon in the full metric, with a small wave."""
    rng, small = np.random.default_rng(seed), 1e-5
    k, mu, phi = rng.uniform(3, 30) / DISTANCE, rng.uniform(-0.8, 0.8), rng.uniform(0, np.pi)
    n = np.array([math.cos(phi), math.sin(phi), 0]) * math.sqrt(1 - mu**2) + [0, 0, mu]
    times = np.linspace(COSMO.tau_lss, COSMO.tau_now, 20001)
    amplitude = small * gwcbr.spheroidal(COSMO, k, times)[0]

    def energy(tau, z, p_z):
        h = np.interp(tau, times, amplitude) * np.cos(k * z)
        return np.sqrt(n[0] ** 2 / (1 + h) + n[1] ** 2 / (1 - h) + p_z**2)

    def rates(tau, y):  # by complex steps
        return energy(tau, y[0], y[1] + 1e-20j).imag * 1e20, -energy(
            tau, y[0] + 1e-20j, y[1]
        ).imag * 1e20

    start = [mu * DISTANCE, -mu]
    path = solve_ivp(rates, times[[0, -1]], start, rtol=1e-11, atol=1e-13, max_step=30)
    gain = energy(times[-1], *path.y[:, -1]) / energy(times[0], *start) - 1
    expected = pictures.profile(k, np.array([mu])).real[0] * math.cos(2 * phi)
    assert gain / small == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("x", [0.5, 7])
def test_the_plane_wave_differentiated_twice(x):
    mu, ell = np.linspace(-1, 1, 9), np.arange(40)
    series = Legendre(-(2 * ell + 1) * 1j**ell * spherical_jn(ell, x) / x**2).deriv(2)
    np.testing.assert_allclose(series(mu), np.exp(1j * x * mu), atol=1e-10)


@pytest.mark.parametrize("ell", [2, 3, 10, 20])
def test_one_waves_multipoles_give_the_factorials_and_the_quarter_pi(pictures, ell):
    """Project the mark of one wave on SciPy's harmonics, with no Bessel function."""
    response = gwcbr.response(COSMO, "exact", 20)
    row = response.kernel()[:, ell].argmax()
    (mu, weight), phi = roots_legendre(60), np.arange(64) * 2 * np.pi / 64
    sky = pictures.profile(response.k[row], mu)[:, None] * np.cos(2 * phi)
    m = np.arange(-ell, ell + 1)
    Y = sph_harm_y(ell, m[:, None, None], np.arccos(mu)[:, None], phi)
    power = abs(2 * np.pi * (sky * Y.conj()).mean(axis=2) @ weight) ** 2
    assert power[abs(m) != 2].sum() < 1e-20
    assert power.mean() / 2 == pytest.approx(response.kernel()[row, ell], rel=1e-3)  # hᵢⱼhᵢⱼ = 2


def test_the_plateau_from_bands_on_a_sphere(chapter):
    mu, z = np.linspace(0, 1, 201)[:, None], np.linspace(1e-6, 400, 8001)
    F = simpson(-3 * spherical_jn(2, z) / z * np.exp(-1j * mu * z), x=z)
    height = simpson((1 - mu[:, 0] ** 2) ** 2 * abs(F) ** 2, x=mu[:, 0]) / 16
    assert height == pytest.approx(chapter("sachs-wolfe").plateau, rel=1e-4)


def test_the_snapshot_gives_the_fall_and_the_peaks(chapter):
    c = chapter("sachs-wolfe")
    ratio = c.snapshot / c.s.dl()[c.ell]
    # It drops terms of order 1/kτ_LSS, so it improves with ℓ.
    assert (abs(ratio - 1) < 3 / (c.ell * COSMO.tau_lss / DISTANCE))[c.ell > 200].all()
    ours, true = (c.ell[argrelmax(dl)[0]] for dl in (c.snapshot, c.s.dl()[c.ell]))
    np.testing.assert_allclose(ours, true, rtol=0.03)
    extremes = (c.k * DISTANCE)[argrelmax(c.h_lss**2)[0]][: true.size]
    np.testing.assert_allclose(extremes, true, rtol=0.1)
    short = c.k > 0.1
    amplitude = np.hypot(c.h_lss, c.hdot_lss / c.k)[short]
    assert np.polyfit(np.log(c.k[short]), np.log(amplitude), 1)[0] == pytest.approx(-1, abs=0.03)


@pytest.mark.parametrize("mu", [0.2, 0.7])
def test_only_the_start_of_a_short_waves_path_is_left(mu):
    k, tau = 0.3, np.linspace(COSMO.tau_lss, COSMO.tau_now, 40001)
    h, hdot = gwcbr.spheroidal(COSMO, k, tau)
    phase = np.exp(-1j * k * mu * tau)
    primitive = (h - 1j * mu * hdot / k) * phase / (1 - mu**2)
    assert simpson(hdot * phase, x=tau) == pytest.approx(-primitive[0], rel=0.1)


def test_a_synthesized_sky_is_scipys_sum_of_harmonics():
    rng = np.random.default_rng(0)
    alm = np.tril(rng.normal(size=(13, 13)) + 1j * rng.normal(size=(13, 13)))
    alm[:, 0] = alm[:, 0].real
    theta, phi = np.pi / 2 - sphere.LATITUDE[::50, None], sphere.LONGITUDE[::64]
    expected = sum(
        (1 + (m > 0)) * (alm[ell, m] * sph_harm_y(ell, m, theta, phi)).real
        for ell in range(13)
        for m in range(ell + 1)
    )
    np.testing.assert_allclose(sphere.synthesize(alm)[::50, ::64], expected, atol=1e-11)

    cl = (np.arange(201) > 100) * 1.0
    variance = np.mean(sphere.random_sky(cl, rng) ** 2, axis=1)
    modes = (2 * np.arange(201) + 1) @ cl
    mean = np.average(variance, weights=np.cos(sphere.LATITUDE))
    assert mean == pytest.approx(modes / (4 * np.pi), rel=4 * math.sqrt(2 / modes))
