"""The B modes of our Galaxy, in the clean patch that BICEP/Keck observes."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, array

__all__ = ["dust_colour", "dust_dl", "synchrotron_colour"]

GHZ_PER_KELVIN = 20.8366  # Boltzmann's constant over Planck's
LOWEST_GHZ, HIGHEST_GHZ = 0.001, 3000  # so that a frequency in Hz is refused


def in_cmb_units(brightness: Array | float, ghz: ArrayLike) -> Array:
    """The change of the CMB's temperature that is as bright, up to a factor."""
    x = array("ghz", ghz, LOWEST_GHZ, HIGHEST_GHZ, unit="GHz") / (GHZ_PER_KELVIN * 2.7255)
    return brightness / (x**4 * np.exp(x) / np.expm1(x) ** 2)


def dust_colour(ghz: ArrayLike, beta: float = 1.53) -> Array:
    """The amplitude of dust's map in CMB units, over that at 353 GHz."""

    def signal(ghz: Array | float) -> Array:
        black_body = ghz**3 / np.expm1(ghz / (GHZ_PER_KELVIN * 19.6))
        return in_cmb_units(ghz**beta * black_body, ghz)

    return signal(array("ghz", ghz, LOWEST_GHZ, HIGHEST_GHZ, unit="GHz")) / signal(353)


def synchrotron_colour(ghz: ArrayLike, beta: float = -3.1) -> Array:
    """The same for synchrotron, over that at 23 GHz."""
    ghz = array("ghz", ghz, LOWEST_GHZ, HIGHEST_GHZ, unit="GHz")
    return in_cmb_units((ghz / 23) ** (beta + 2), ghz) / in_cmb_units(1, 23)


def dust_dl(ell: ArrayLike, ghz: ArrayLike = 353, amplitude: float = 4.4) -> Array:
    """Dust's Dℓ of B in μK². The amplitude is that at ℓ = 80 and 353 GHz."""
    ell = array("ell", ell, 1, 10_000)
    return amplitude * (ell / 80) ** -0.54 * dust_colour(ghz) ** 2
