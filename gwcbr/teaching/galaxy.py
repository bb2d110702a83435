"""The B modes of our Galaxy, in the clean patch that BICEP/Keck observes."""

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array

__all__ = ["dust_colour", "dust_dl", "synchrotron_colour"]

GHZ_PER_KELVIN = 20.8366  # Boltzmann's constant over Planck's
HIGHEST_GHZ = 3000  # so that a frequency in Hz is refused


def _positive(name: str, values: ArrayLike, most: float) -> Array:
    array = np.asarray(values, dtype=float)
    if not np.all((array > 0) & (array <= most)):
        raise ValueError(f"{name} must be in (0, {most:g}], got {values!s}")
    return array


def in_cmb_units(brightness: Array | float, ghz: ArrayLike) -> Array:
    """The change of the CMB's temperature that is as bright, up to a factor."""
    x = _positive("ghz", ghz, HIGHEST_GHZ) / (GHZ_PER_KELVIN * 2.7255)
    return brightness / (x**4 * np.exp(x) / np.expm1(x) ** 2)


def dust_colour(ghz: ArrayLike, beta: float = 1.53) -> Array:
    """The amplitude of dust's map in CMB units, over that at 353 GHz."""

    def signal(ghz: Array | float) -> Array:
        black_body = ghz**3 / np.expm1(ghz / (GHZ_PER_KELVIN * 19.6))
        return in_cmb_units(ghz**beta * black_body, ghz)

    return signal(_positive("ghz", ghz, HIGHEST_GHZ)) / signal(353)


def synchrotron_colour(ghz: ArrayLike, beta: float = -3.1) -> Array:
    """The same for synchrotron, over that at 23 GHz."""
    ghz = _positive("ghz", ghz, HIGHEST_GHZ)
    return in_cmb_units((ghz / 23) ** (beta + 2), ghz) / in_cmb_units(1, 23)


def dust_dl(ell: ArrayLike, ghz: ArrayLike = 353, amplitude: float = 4.4) -> Array:
    """Dust's Dℓ of B in μK². The amplitude is that at ℓ = 80 and 353 GHz."""
    ell = _positive("ell", ell, most=10_000)
    return amplitude * (ell / 80) ** -0.54 * dust_colour(ghz) ** 2
