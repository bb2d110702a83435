"""The steps of the chapter "Making maps", for a flat, square patch of any size."""

import numpy as np
from numpy.typing import NDArray

from .._checks import Array

__all__ = ["Patch"]

Complex = NDArray[np.complex128]


class Patch:
    """``size`` pixels on a side, each ``pixel`` radians wide. Fields are held as Fourier modes."""

    def __init__(self, size: int, pixel: float) -> None:
        if not (pixel > 0 and 0 < size * pixel <= np.sqrt(4 * np.pi)):
            raise ValueError(f"size × pixel, in radians, must fit the sky, got {size} × {pixel}")
        self.size, self.pixel = size, pixel
        self.ell_x, self.ell_y = np.meshgrid(*2 * [2 * np.pi * np.fft.fftfreq(size, pixel)])
        self.ell = np.hypot(self.ell_x, self.ell_y)
        self.turn = np.exp(2j * np.arctan2(self.ell_y, self.ell_x))

    def at_modes(self, cl: Array) -> Array:
        """A spectrum that is indexed by ℓ, at each mode; zero beyond its end."""
        return np.interp(self.ell, np.arange(len(cl)), cl, right=0)

    def white(self, rng: np.random.Generator) -> Complex:
        """A random field with Cℓ = 1."""
        return np.fft.fft2(rng.normal(size=self.ell.shape)) / self.pixel

    def random(self, cl: Array, rng: np.random.Generator) -> Complex:
        """A random field with the spectrum ``cl``."""
        if not np.min(cl) >= 0:
            raise ValueError(f"cl must be 0 or more, got {np.min(cl)}")
        return np.sqrt(self.at_modes(cl)) * self.white(rng)

    def to_map(self, modes: Complex, fwhm_deg: float = 0) -> Array:
        """The field on the sky, seen through a Gaussian beam."""
        sigma = np.radians(fwhm_deg) / 2.355
        return np.fft.ifft2(modes * np.exp(-((self.ell * sigma) ** 2) / 2)).real

    def gradient(self, modes: Complex) -> Complex:
        """The maps of a field's derivatives along x and y."""
        return np.fft.ifft2([1j * self.ell_x * modes, 1j * self.ell_y * modes])

    def polarization(self, E: Complex, B: Complex) -> Complex:
        """The map of Q + iU."""
        return np.fft.ifft2((E + 1j * B) * self.turn)

    def separate(self, P: Complex) -> tuple[Complex, Complex]:
        """E and B, from a map of Q + iU."""
        Q, U = np.fft.fft2([P.real, P.imag])
        return Q * self.turn.real + U * self.turn.imag, U * self.turn.real - Q * self.turn.imag

    def count(self, edges: Array) -> Array:
        """The number of modes in each band of ℓ."""
        return self._sum(np.ones_like(self.ell), edges)

    def mean(self, values: Array, edges: Array) -> Array:
        """The mean over each band of what is known at each mode."""
        return self._sum(values, edges) / self.count(edges)

    def power(self, a: Complex, b: Complex, edges: Array) -> Array:
        """Cℓ between two fields, in each band."""
        return self.mean((a * b.conj()).real, edges) * (self.pixel / self.size) ** 2

    def _sum(self, values: Array, edges: Array) -> Array:
        inside = (edges[0] <= self.ell) & (self.ell < edges[-1])
        band = np.digitize(self.ell[inside], edges) - 1
        if len(edges) < 2 or not np.bincount(band, minlength=len(edges) - 1).all():
            raise ValueError(f"edges must rise, with a mode of the patch in each band, got {edges}")
        return np.asarray(np.bincount(band, values[inside], len(edges) - 1), float)
