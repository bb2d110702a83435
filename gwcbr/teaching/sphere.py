"""Tools for making skies. A sky is an array over LATITUDE × LONGITUDE."""

import numpy as np
from numpy.typing import NDArray

from .._checks import Array

__all__ = ["LATITUDE", "LONGITUDE", "random_sky"]

LATITUDE = np.linspace(-np.pi / 2, np.pi / 2, 501)
LONGITUDE = np.linspace(0, 2 * np.pi, 1024, endpoint=False)


def synthesize(alm: NDArray[np.complex128]) -> Array:
    """The real sky Σ aℓm Yℓm, from alm[ℓ, m] for m ≥ 0."""
    z, sine = np.sin(LATITUDE)[:, None], np.cos(LATITUDE)
    Y, before = np.zeros((2, LATITUDE.size, len(alm)))  # Yℓm and Yℓ₋₁,m at longitude 0, for all m
    Y[:, 0] = (4 * np.pi) ** -0.5
    rings = alm[0] * Y
    for ell in range(1, len(alm)):
        m = np.arange(ell)
        up, down = (np.sqrt((n**2 - m**2) / (4 * n**2 - 1)) for n in (ell, ell - 1))
        before[:, :ell] = (z * Y[:, :ell] - down * before[:, :ell]) / up
        before[:, ell] = -np.sqrt(1 + 0.5 / ell) * sine * Y[:, ell - 1]
        Y, before = before, Y
        rings += alm[ell] * Y
    return np.fft.irfft(rings, LONGITUDE.size, norm="forward")


def random_sky(cl: Array, rng: np.random.Generator) -> Array:
    """A sky whose aℓm are independent Gaussian numbers of variance Cℓ."""
    real, imaginary = rng.normal(size=(2, cl.size, cl.size))
    unit = (real + 1j * imaginary) / np.sqrt(2)
    unit[:, 0] = real[:, 0]
    return synthesize(np.sqrt(cl)[:, None] * unit)
