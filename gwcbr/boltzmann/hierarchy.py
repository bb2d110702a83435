"""The Boltzmann hierarchy of a gravitational wave, for many k at once.

The wave's angular pattern is factored out (Polnarev's variables). What is left of the
photon temperature T, the polarization P and the neutrinos N depends only on the angle
to the wave, and is expanded in Legendre moments. With κ̇ the opacity and H = Ṙ/R,

    Ṫℓ = k [ℓ Tℓ₋₁ − (ℓ+1) Tℓ₊₁]/(2ℓ+1) − κ̇ Tℓ + δℓ₀ (κ̇ Ψ − ḣ)
    Ṗℓ = k [ℓ Pℓ₋₁ − (ℓ+1) Pℓ₊₁]/(2ℓ+1) − κ̇ Pℓ − δℓ₀ κ̇ Ψ
    Ṅℓ = k [ℓ Nℓ₋₁ − (ℓ+1) Nℓ₊₁]/(2ℓ+1) − δℓ₀ ḣ
    Ψ  = T₀/10 + T₂/7 + 3T₄/70 − 3P₀/5 + 6P₂/7 − 3P₄/70
    ḧ  = −2Hḣ − k²h + 24 H² Σ (ρ_X/ρ) (X₀/15 + 2X₂/21 + X₄/35),    X = T, N.

All of it is linear: ẏ = (k·stream + local(τ)) y, with one column of y for each k.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .._numerics.blas import product
from .visibility import ThermalHistory

KH, HDOT, PSI, HDDOT, PSI_DOT = RECORDED = range(5)  # the first two are also rows of y
EVEN = [0, 2, 4]  # the moments that make Ψ and the stress
ABSORPTION = 0.15  # of the last moment, per radian of kτ: it stops an echo
TIMES_AT_ONCE = 8  # for which the matrix is made, so that it stays in the processor's cache
# The classical rule: the shares of the four rates that are added to y for the second, third
# and fourth of them, and for the whole step.
RUNGE_KUTTA = np.array([[3, 0, 0, 0], [0, 3, 0, 0], [0, 0, 6, 0], [1, 2, 2, 1]]) / 6


class Terms(NamedTuple):
    """The terms of the equations: their matrices, or the functions of time that multiply those."""

    drive: Array
    friction: Array
    scatter: Array
    stress: Array
    outflow: Array
    stream: Array


class Hierarchy:
    """The matrices of the equations above, cut off after ``moments`` moments of each kind."""

    def __init__(
        self,
        history: ThermalHistory,
        moments: int,
        photon_stress: bool,
        neutrino_stress: bool,
        polarization: bool = True,
    ) -> None:
        self.history = history
        self.size = size = 2 + 3 * moments
        T, P, N = np.arange(2, size).reshape(3, moments)
        psi = np.zeros(size)
        psi[T[EVEN]] = 1 / 10, 1 / 7, 3 / 70
        if polarization:
            psi[P[EVEN]] = -3 / 5, 6 / 7, -3 / 70

        terms = Terms(*np.zeros((len(Terms._fields), size, size)))
        drive, friction, scatter, stress, outflow, stream = terms
        stream[KH, HDOT], stream[HDOT, KH] = 1, -1

        ell = np.arange(moments)
        for X in (T, P, N):
            stream[X[1:], X[:-1]] = (ell / (2 * ell + 1))[1:]
            stream[X[:-1], X[1:]] = -((ell + 1) / (2 * ell + 1))[:-1]
            # The last moment behaves as jℓ(kτ) does, so that power leaves and does not return.
            stream[X[-1], X[-2]] = 1
            outflow[X[-1], X[-1]] = -moments
            # That fails at large kτ, where a little absorption takes over.
            stream[X[-1], X[-1]] = -ABSORPTION

        drive[[T[0], N[0]], HDOT] = -1
        friction[HDOT, HDOT] = -2
        scatter[T, T] = scatter[P, P] = -1
        scatter[T[0]] += psi
        scatter[P[0]] -= psi
        f_nu = history.cosmo.f_nu
        quadrupole = 24 * np.array([1 / 15, 2 / 21, 1 / 35])
        if photon_stress:
            stress[HDOT, T[EVEN]] = (1 - f_nu) * quadrupole
        if neutrino_stress:
            stress[HDOT, N[EVEN]] = f_nu * quadrupole
        self.terms = _stacked(terms, psi, photons=np.append(T, P))

    def _factors(self, tau: Array) -> Terms:
        """What multiplies each term at these times."""
        cosmo, one = self.history.cosmo, np.ones_like(tau)
        R = cosmo.scale_factor(tau)
        return Terms(
            drive=one,
            friction=cosmo.expansion_rate(R),
            scatter=self.history.opacity(tau),
            stress=4 * cosmo.R_eq / (cosmo.tau_0 * R) ** 2,  # H² ρ_radiation/ρ
            outflow=1 / tau,
            stream=one,
        )

    def _matrices(self, coefficients: Array) -> Iterator[Array]:
        """For each row of coefficients, the sum of the terms."""
        for start in range(0, len(coefficients), TIMES_AT_ONCE):
            sums = product(coefficients[start : start + TIMES_AT_ONCE], self.terms)
            yield from sums.reshape(len(sums), -1, 2 * self.size)

    def evolve(
        self, k: Array, y: Array, tau: Array, active: NDArray[np.intp]
    ) -> tuple[Array, Array]:
        """Take Runge–Kutta steps through the times ``tau``, starting from ``y``.

        Step i advances only the first ``active[i]`` wavenumbers; the others are dropped.
        Returns a record of shape ``RECORDED`` × τ × k, and the last y.
        """
        steps = np.diff(tau)
        counts = np.trim_zeros(np.minimum(active[: steps.size], k.size)).tolist()
        halves = np.interp(np.arange(2 * tau.size - 1) / 2, np.arange(tau.size), tau)
        factors = self._factors(halves)
        # Early on, photons scatter many times in a step, which no explicit step survives.
        # They then just track the equilibrium at which their time derivatives vanish.
        # Slowing the photons' clock keeps that equilibrium and removes the stiffness.
        slow = np.minimum(1, 1 / (factors.scatter * np.gradient(halves)))
        coefficients = np.vstack([factors, slow * np.array(factors)]).T.copy()
        shares = np.insert(np.multiply.outer(steps, RUNGE_KUTTA), 0, 1, axis=-1)  # of y, and rates
        restore = _rest_of_series(k[: active[0]], steps, H=factors.friction[1::2])  # at the middles

        matrices = self._matrices(coefficients)
        record = np.zeros((len(RECORDED), tau.size, k.size))
        state = _State(k, y, product(np.concatenate([y, k * y]).T, next(matrices).T).T)
        record[:, 0] = state.recorded
        for i, count in enumerate(counts):
            if count < state.count:
                state = _State(k[:count], state.y[:, :count], state.output[:, :count])
            middle, end = next(matrices), next(matrices)
            state.step(shares[i], middle, end, restore[i, :count])
            record[:, i + 1, :count] = state.recorded
        return record, state.y


def _rest_of_series(k: Array, steps: Array, H: Array) -> Array:
    """The factor (step × k) that keeps long steps from damping short waves.

    A step should multiply the free wave kh + iḣ by exp z, but gives only five terms of that.
    """
    z = steps[:, None] * (-1j * k - H[:, None])
    return np.exp(z) / (1 + z * (1 + z * (1 / 2 + z * (1 / 6 + z / 24))))


def _stacked(terms: Terms, psi: Array, photons: NDArray[np.intp]) -> Array:
    """For each term, one flattened matrix that takes [y, k·y] to [ẏ, ``RECORDED``].

    The photons' rows come apart from the rest, as a second set of terms with a slower clock.
    """
    size = psi.size
    on_y = [np.hstack([term, 0 * term]) for term in terms[:-1]]
    rates = np.array([*on_y, np.hstack([0 * terms.stream, terms.stream])])
    is_photon = np.isin(np.arange(size), photons)[:, None]
    rates = np.concatenate([np.where(is_photon, 0, rates), np.where(is_photon, rates, 0)])

    readings = np.zeros((len(rates), len(RECORDED), 2 * size))
    constant = readings[Terms._fields.index("drive")]  # whose factor is 1
    constant[KH, KH] = constant[HDOT, HDOT] = 1
    constant[PSI, :size] = psi
    readings[:, HDDOT], readings[:, PSI_DOT] = rates[:, HDOT], psi @ rates
    return np.hstack([rates, readings]).reshape(len(rates), -1)


class _State:
    """y of some wavenumbers, and the ``output`` [ẏ, recorded] that the equations give for it.

    All work is done in place, since allocating would take as long as the arithmetic.
    """

    def __init__(self, k: Array, y: Array, output: Array) -> None:
        size, self.count = y.shape
        self.k = k[None].repeat(size, axis=0)
        self.input, self.output = np.concatenate([y, k * y]).copy(), output.copy()  # C order
        self.y, self.ky = self.input[:size], self.input[size:]
        self.rate, self.recorded = self.output[:size], self.output[size:]
        self.stack = np.zeros((1 + len(RUNGE_KUTTA), *y.shape))  # y at the start, and the rates

    def step(self, shares: Array, middle: Array, end: Array, restore: Array) -> None:
        """Advance by one step, given the matrices of the equations at its middle and its end."""
        y, stack = self.y, self.stack
        flat_y, flat_stack = y.ravel(), stack.reshape(len(stack), -1)
        stack[0], stack[1] = y, self.rate
        for known, matrix in enumerate((middle, middle, end), start=2):
            np.dot(shares[known - 2, :known], flat_stack[:known], out=flat_y)
            np.multiply(y, self.k, out=self.ky)
            np.dot(matrix[: len(y)], self.input, out=stack[known])
        np.dot(shares[-1], flat_stack, out=flat_y)
        wave = (y[KH] + 1j * y[HDOT]) * restore
        y[KH], y[HDOT] = wave.real, wave.imag
        np.multiply(y, self.k, out=self.ky)
        np.dot(end, self.input, out=self.output)
