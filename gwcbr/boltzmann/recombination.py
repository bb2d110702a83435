"""How hydrogen and helium recombine: effective three-level atoms.

The rate equations and atomic data are those of the RECFAST model, without helium's
triplet states. The corrections come from two of CAMB's parameter sets: hydrogen's two
Gaussians from "cosmorec", its default, and helium's exponent 0.86 from "planck". Units
are SI, with energies given as wavenumbers in 1/m. Fractions are per hydrogen nucleus.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy import constants
from scipy.linalg.lapack import dtbtrs

from .._checks import Array
from ..constants import M_HELIUM, MPC, SIGMA_THOMSON
from ..cosmology import Cosmology
from ..gas import helium_ratio, hydrogen_density

KELVIN = constants.h * constants.c / constants.k  # the temperature of an energy of 1/m
THERMAL = 2 * math.pi * constants.m_e * constants.k / constants.h**2  # (λ_de Broglie)⁻² / T
COMPTON = 32 * SIGMA_THOMSON * constants.sigma / (3 * constants.m_e * constants.c**2)

H_IONIZATION, H_2P = 1.096787737e7, 8.225916453e6
HE_IONIZATION, HE_2S, HE_2P = 1.98310772e7, 1.66277434e7, 1.71134891e7
HE_II_IONIZATION = 4.389088863e7
H_TWO_PHOTON, HE_TWO_PHOTON, HE_2P_DECAY = 8.2245809, 51.3, 1.798287e9  # 1/s
H_ABSORBS_HE_2P = 1.436289e-22  # m²

Rate = Callable[[Array], Array]  # dx/d ln R at every time, given x at every time


def _saha(T: Array, energy: float) -> Array:
    """n_e n_ion / n_atom in equilibrium, before statistical weights."""
    return THERMAL * T * np.sqrt(THERMAL * T) * np.exp(-KELVIN * energy / T)


def _hydrogen_rate(n: Array, from_helium: Array, T: Array, H: Array, T_light: Array) -> Rate:
    """For the ionized fraction of ``n`` nuclei per m³, with helium's electrons per nucleus."""
    # Capture into excited states; 1.125 stands in for the levels above n = 2.
    capture = 1.125 * 4.309e-19 * (T / 1e4) ** -0.6166 / (1 + 0.6703 * (T / 1e4) ** 0.53)
    ionize, excited = capture * _saha(T, H_IONIZATION - H_2P), np.exp(-KELVIN * H_2P / T)
    # Lyman-α photons escape by redshifting; two Gaussians mimic detailed line transfer.
    log = np.log(T_light / 2.7255)
    trapping = (
        1
        - 0.13953 * np.exp(-(((log - 7.28131) / 0.16390) ** 2))
        + 0.07299 * np.exp(-(((log - 6.76670) / 0.27858) ** 2))
    )

    def rate(x: Array) -> Array:
        wait = trapping * n / (8 * math.pi * H * H_2P**3) * (1 - x)  # 1 / escape rate
        reaches_ground = (1 + wait * H_TWO_PHOTON) / (1 + wait * (H_TWO_PHOTON + ionize))
        net = ionize * excited * (1 - x) - capture * n * (x + from_helium) * x
        return reaches_ground * net / H

    return rate


def _helium_rate(n: Array, helium: float, T: Array, H: Array) -> Rate:
    """For the singly ionized fraction, while the ``n`` hydrogen nuclei per m³ are ionized."""
    low, high = np.sqrt(T / 3), np.sqrt(T / 10**5.114)
    capture = 10**-16.744 / (low * (1 + low) ** 0.289 * (1 + high) ** 1.711)
    ionize, excited = 4 * capture * _saha(T, HE_IONIZATION - HE_2S), np.exp(-KELVIN * HE_2S / T)
    doppler = HE_2P * np.sqrt(2 * constants.k * T / M_HELIUM)  # Hz
    from_2p = 3 * HE_2P_DECAY * np.exp(-KELVIN * (HE_2P - HE_2S) / T)
    hydrogen = _saha(T, H_IONIZATION)

    def rate(x: Array) -> Array:
        # A 2p photon escapes by redshifting, or is absorbed by a stray hydrogen atom.
        atoms, n_e = np.maximum(n * helium * (1 - x), 1e-30), n * (1 + helium * x)
        depth = 3 * HE_2P_DECAY / (8 * math.pi * H * HE_2P**3) * atoms
        line = 3 * HE_2P_DECAY / (8 * math.pi**1.5 * doppler * HE_2P**2) * atoms
        continuum = H_ABSORBS_HE_2P * n * n_e / (n_e + hydrogen)
        escape = -np.expm1(-depth) / depth + 1 / (1 + 0.36 * (line / continuum) ** 0.86)
        decay = HE_TWO_PHOTON + from_2p * escape
        net = ionize * excited * (1 - x) - capture * n_e * x
        return decay / (decay + ionize) * net / H

    return rate


def _improve(x: Array, rate: Rate, step: float) -> float:
    """One Newton step on the whole history x, in place. Returns the largest relative change.

    The equations are stiff, so dx/d ln R is a backward difference, here of third order.
    All times together then make one banded triangular system. x is 1 before the start.
    """
    weights = np.array([11, -18, 9, -2]) / (6 * step)
    here, nearby = rate(x - np.array([[0], [1e-8]]))
    bands = np.repeat(weights[:, None], x.size, axis=1)
    bands[0] -= np.minimum((here - nearby) / 1e-8, 0)
    change = dtbtrs(bands, here - np.convolve(x - 1, weights)[: x.size], uplo="L")[0]
    change = np.clip(change, -0.9 * x, 1 - x)
    x += change
    return float(abs(change / (x + 1e-4)).max())


def free_electrons(cosmo: Cosmology, log_R: Array) -> Array:
    """x_e without reionization, on a fine even grid of ln R that starts at 4 × 10⁴ K."""
    R, step, helium = np.exp(log_R), log_R[1] - log_R[0], helium_ratio(cosmo)
    n, T = hydrogen_density(cosmo) / R**3, cosmo.T_cmb / R
    H = cosmo.expansion_rate(R) / R * constants.c / MPC

    def equilibrium(saha: Array, others: float, share: float) -> Array:
        """The x at which x (others + share × x)/(1 − x) = saha."""
        return 2 * saha / (others + saha + np.sqrt((others + saha) ** 2 + 4 * share * saha))

    def settle(improve: Callable[[], float]) -> None:
        if not any(improve() < 1e-4 for _ in range(200)):
            raise ValueError(f"recombination could not be solved for {cosmo}")

    # Saha's equilibrium holds for helium's inner electron. The others lag behind it, and a
    # low power of it makes a good first guess.
    twice_ionized = equilibrium(_saha(T, HE_II_IONIZATION) / n, 1 + helium, helium)
    x_He = equilibrium(4 * _saha(T, HE_IONIZATION) / n, 1, helium) ** 0.4
    x_H = np.maximum(equilibrium(_saha(T, H_IONIZATION) / n, 1e-30, 1) ** 0.4, 5e-4)

    i = slice(np.argmax(x_He < 1 - 1e-6), np.argmax(T < 3000))  # helium has settled by then
    rate = _helium_rate(n[i], helium, T[i], H[i])
    settle(lambda: _improve(x_He[i], rate, step))
    x_He[i.stop :] = x_He[i.stop - 1]

    i = slice(np.argmax(x_H < 1 - 1e-6), None)
    warmth = np.ones_like(T[i])  # matter over radiation temperature

    def hydrogen() -> float:
        rate = _hydrogen_rate(n[i], helium * x_He[i], T[i] * warmth, H[i], T[i])
        change = _improve(x_H[i], rate, step)
        x_e = x_H[i] + helium * x_He[i]
        heating = COMPTON * T[i] ** 4 / H[i] * x_e / (1 + helium + x_e)
        return max(change, _improve(warmth, lambda w: heating * (1 - w) - w, step))

    settle(hydrogen)
    return x_H + helium * (x_He + twice_ionized)
