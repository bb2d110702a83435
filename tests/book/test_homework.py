"""The problems' checks, reached as the problems say, from what their notebooks provide."""

import re

import numpy as np
import pytest
from answers import answers
from solutions import paper, physics, polarization, search


def test_problem_2_by_adapting_the_frozen_power(chapter):
    given = chapter("problems-physics")
    N = given.N_end - 55

    def rates(n, y):
        epsilon, growth, H = given.state(N + n)
        return y[1], -(3 - epsilon + growth) * y[1] - (k / (np.exp(n) * H)) ** 2 * y[0]

    k, R, (epsilon, _, H) = given.state(N)[2], np.exp(-4.5), given.state(N - 4.5)
    start = np.array([1, -1 - 1j * k / (R * H)]) / (R * np.sqrt(4 * k * epsilon))
    zeta = given.solve_ivp(rates, (-4.5, 5), start, **given.TIGHT).y[0, -1]
    r = given.frozen_power(N) / (k**3 * abs(zeta) ** 2 / (2 * np.pi**2))
    exits = N + np.array([-1, 1])
    log_k, log_P = exits + np.log(given.state(exits)[2]), np.log([*map(given.frozen_power, exits)])
    (n_t,) = np.diff(log_P) / np.diff(log_k)

    check_r, check_n_t, _ = physics.consistency()
    assert f"{r:.3f} {-8 * n_t / r:.3f}" == f"{check_r:.3f} {-8 * check_n_t / check_r:.3f}"


def test_problem_5_by_solving_the_wave_equation_as_it_is_printed(chapter):
    given = chapter("problems-paper")
    cosmo = given.cosmo
    tau_star = cosmo.tau_0 * np.sqrt(cosmo.R_eq)

    def transfer(y):
        k = y * cosmo.k_eq

        def rates(tau, wave):
            friction = 4 * (tau + tau_star) / (tau * (tau + 2 * tau_star))
            return wave[1], -friction * wave[1] - k**2 * wave[0]

        end = 100 / k
        solution = given.solve_ivp(rates, (1e-3 / k, end), [1, 0], "DOP853", rtol=1e-6, atol=1e-14)
        h, hdot = solution.y[:, -1]
        R, Rdot = end * (end + 2 * tau_star), 2 * (end + tau_star)  # times τ₀²
        return np.hypot(R * h, (R * hdot + Rdot * h) / k) * k**2 / 3

    def formula(y, linear, quadratic):
        return np.log(1 + linear * y + quadratic * y**2) / 2

    y = np.geomspace(0.1, 10, 21)
    log_T = np.log([transfer(one) for one in y])
    fitted, _ = given.curve_fit(formula, y, log_T)
    assert np.exp(log_T[10]) == pytest.approx(paper.transfer(1), abs=0.002)
    np.testing.assert_allclose(fitted, paper.refitted_transfer()[:2], atol=0.002)


def test_problem_6_wherever_the_soft_start_begins(chapter):
    given = chapter("problems-paper")

    def softened(cosmo, k, tau):
        return given.wang_hdot(cosmo, k, tau) * np.exp(-given.optical_depth(tau))

    method = given.gwcbr.Custom(softened, start=given.cosmo.tau_lss / 4)
    found = given.gwcbr.spectrum(given.cosmo, method, 220).tt
    check = paper.with_soft_start(given.gwcbr.Approximate())
    np.testing.assert_allclose(found[[100, 220]], check[[100, 220]], rtol=2e-3)


def test_problem_9_on_simulated_skies(chapter):
    given, rng, skies = chapter("problems-polarization"), np.random.default_rng(9), 400
    ee, bb = (given.scalars[name] + given.tensors[name] for name in ("ee", "bb"))
    each = np.repeat(given.ell, 2 * given.ell + 1)
    response, variance = 2 * (ee - bb)[each], (ee * bb)[each]
    weight = response / variance / np.sum(response**2 / variance)
    products = (np.sqrt(variance) * rng.normal(size=(2, each.size)).prod(0) for _ in range(skies))
    scatter = np.degrees(np.std([weight @ EB for EB in products]))
    assert scatter == pytest.approx(
        polarization.angle_error(ee, bb, given.ell), 3 / np.sqrt(2 * skies)
    )


@pytest.mark.parametrize("points", [201, 1501])
def test_problem_11_with_the_limit_that_is_provided(chapter, points):
    given, r = chapter("problems-search"), np.linspace(0, 0.06, points)
    nu = given.modes.sum(axis=1)
    data, waves = (
        np.sum(given.modes * cl, axis=1) / nu for cl in (given.lensing + given.noise, given.waves)
    )
    x = data / (data + np.outer(r, waves))
    chi2 = [(x - np.log(x) - 1) @ nu, (1 - 1 / x) ** 2 @ nu / 2]
    found = given.upper_limit(r, np.exp(-np.array(chi2) / 2))
    independent, _, gaussian = search.limits(given.scalar_cl("bb", 300))
    assert list(found.round(4)) == [round(independent, 4), round(gaussian, 4)]


def numbers(check):
    return [float(number) for number in re.findall(r"-?\d+\.\d+", check)]


def test_the_answers_follow_the_settings(chapter):
    _, limits, _ = answers("problems-search", "depth=12", "f_sky=0.05", "correlation=0").values()
    # The chapter's own likelihood, for band powers that have just their mean.
    own = chapter("measuring", depth=12, f_sky=0.05)
    limit = own.upper_limit(own.r_grid, own.likelihood(own.band(own.total(0))))
    assert numbers(limits)[:2] == pytest.approx([limit, limit], abs=1e-4)

    power_law, _, _ = answers("problems-physics", "epsilon=0.5").values()
    # Then ν = 5/2, and Γ(ν)² = 9π/16.
    assert numbers(power_law) == pytest.approx([-2, 9 / 16], abs=1e-3)


@pytest.mark.parametrize("word", ["colour=1", "multipole=3.5", "efolds=many", "efolds=99"])
def test_the_answers_refuse_a_bad_setting_by_name(word):
    with pytest.raises(SystemExit, match=word.partition("=")[0]):
        answers("problems-physics", word)
