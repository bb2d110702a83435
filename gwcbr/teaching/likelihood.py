"""The likelihood of B-mode band powers, for any number of bands and frequencies."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from .._checks import Array

__all__ = ["BandPowers", "check_grids", "finer_near_zero", "upper_limit", "zoom"]

NEGLIGIBLE = 1e-3  # of a posterior's peak; to cut its tail there moves a limit by under 1%


class BandPowers:
    """What an experiment publishes. All its spectra, and those of models, are Cℓ or all Dℓ, in μK².

    edges     band b runs from ℓ = edges[b] to edges[b + 1] − 1
    modes     the number of modes in each band
    ghz       the frequency of each map
    noise     band × frequency: the mean power of each map's own noise
    measured  band × frequency × frequency: the auto- and cross-spectra, less that noise;
              or sky × band × frequency × frequency, for many simulations at once
    weights   of each multipole in its band, from ℓ = 0; equal by default, for top-hat bands
    """

    def __init__(
        self,
        *,
        edges: ArrayLike,
        modes: ArrayLike,
        ghz: ArrayLike,
        noise: ArrayLike,
        measured: ArrayLike,
        weights: ArrayLike | None = None,
    ) -> None:
        ell, self.ghz = _checked("edges", edges), _checked("ghz", ghz, above=0)
        if ell.ndim != 1 or ell.size < 2 or ell[0] < 2 or any(ell % 1) or min(np.diff(ell)) <= 0:
            raise ValueError(f"edges must be two or more rising whole numbers from 2, got {ell}")
        if self.ghz.ndim != 1 or self.ghz.size == 0:
            raise ValueError(f"ghz must be a list of one or more frequencies, got {ghz!s}")
        self.edges = ell.astype(int)
        bands, maps = len(self.edges) - 1, len(self.ghz)
        self.shape = (bands, maps, maps)

        self.modes = _checked("modes", modes, (bands,), above=0)
        self.noise = _checked("noise", noise, (bands, maps), above=0)[:, :, None] * np.eye(maps)
        self.measured = self._matrices("measured", measured)
        weights = np.ones(self.edges[-1]) if weights is None else weights
        self.weights = self._by_ell("weights", weights)
        self.bands = [slice(start, stop) for start, stop in pairwise(self.edges)]
        if self.weights.min() < 0 or not all(self.weights[band].any() for band in self.bands):
            raise ValueError(f"weights must be 0 or more, not all 0 in a band, got {weights!s:.60}")

    def log_likelihood(self, signal: ArrayLike) -> Array:
        """ln L, up to a constant, if the sky's matrices are ``signal``.

        ``signal`` may be a grid of models. The result has its axes, after that of any simulations.
        """
        expected = self._expected(signal)
        observed = self.modes[:, None, None] * (self.measured + self.noise)
        summed = (-3, -2, -1)  # over the bands, and both indices of the matrices
        trace = np.tensordot(observed, np.linalg.inv(expected), (summed, summed))
        log_determinant = np.linalg.slogdet(expected)[1] @ self.modes
        return -(trace + log_determinant) / 2

    def component(
        self, spectrum: ArrayLike, amplitude: ArrayLike = 1, colour: ArrayLike | None = None
    ) -> Array:
        """The matrices of one part of the sky, for one amplitude or a grid of them.

        ``spectrum`` starts at ℓ = 0. ``colour`` has a factor for each map; the CMB needs none.
        """
        colour = np.ones_like(self.ghz) if colour is None else colour
        colour = _checked("colour", colour, self.ghz.shape)
        matrices = self.band(spectrum)[:, None, None] * np.outer(colour, colour)
        return np.multiply.outer(_checked("amplitude", amplitude), matrices)

    def band(self, spectrum: ArrayLike) -> Array:
        """The mean in each band of a spectrum that starts at ℓ = 0."""
        spectrum = self._by_ell("spectrum", spectrum)
        return np.array([np.average(spectrum[b], weights=self.weights[b]) for b in self.bands])

    def scatter(self, signal: ArrayLike) -> Array:
        """The standard deviation of each band power, if the sky's matrices are ``signal``."""
        expected = self._expected(signal)
        auto = np.diagonal(expected, axis1=-2, axis2=-1)
        variance = auto[..., :, None] * auto[..., None, :] + expected**2
        return np.sqrt(variance / self.modes[:, None, None])

    def _expected(self, signal: ArrayLike) -> Array:
        expected = self._matrices("signal", signal) + self.noise
        try:
            np.linalg.cholesky(expected)
        except np.linalg.LinAlgError:
            least = np.linalg.eigvalsh(expected).min()
            message = f"signal + noise must be positive definite, got the eigenvalue {least:g}"
            raise ValueError(message) from None
        return expected

    def _matrices(self, name: str, values: ArrayLike) -> Array:
        array = _checked(name, values)
        if array.shape[-3:] != self.shape:
            meaning = "band × frequency × frequency"
            raise ValueError(
                f"{name} must end in the shape {self.shape}, {meaning}, got {array.shape}"
            )
        if (gap := abs(array - array.swapaxes(-1, -2)).max()) > 1e-9 * abs(array).max():
            raise ValueError(f"{name} must hold symmetric matrices, got a difference of {gap:g}")
        return array

    def _by_ell(self, name: str, values: ArrayLike) -> Array:
        array, lmax = _checked(name, values), self.edges[-1] - 1
        if array.ndim != 1 or len(array) <= lmax:
            raise ValueError(f"{name} must run from ℓ = 0 to {lmax}, got the shape {array.shape}")
        return array


def upper_limit(grid: ArrayLike, posterior: ArrayLike) -> Array:
    """The value that has 95% of the posterior's area to its left, to 1%; one for each sky."""
    grid, posterior = _checked("grid", grid), _checked("posterior", posterior)
    check_grids(posterior, steepest=0.12, grid=grid)
    area = cumulative_trapezoid(posterior, grid, initial=0)
    return np.apply_along_axis(lambda sky: np.interp(0.95 * sky[-1], sky, grid), -1, area)[()]


def check_grids(posterior: Array, steepest: float = 0.7, **grids: Array) -> None:
    """Refuse grids that are too short or too coarse for the last axes of the posterior.

    One step may change it by ``steepest`` times its peak. The default suffices to marginalise.
    """
    axes, shape = tuple(range(-len(grids), 0)), tuple(np.size(grid) for grid in grids.values())
    if np.shape(posterior)[-len(grids) :] != shape:
        raise ValueError(f"posterior must end in the shape {shape}, got {np.shape(posterior)}")
    peak = np.max(posterior, axes, keepdims=True)
    if (least := np.min(posterior)) < 0 or not peak.all():
        raise ValueError(f"posterior must be 0 or more, not all 0, and no logarithm, got {least:g}")
    p = posterior / peak
    for axis, (name, grid) in zip(axes, grids.items(), strict=True):
        if np.ndim(grid) != 1 or len(grid) < 2 or np.any(np.diff(grid) <= 0):
            raise ValueError(f"{name} must be two or more rising numbers, got {grid!s:.60}")
        for end in [-1] if abs(grid[0]) < 1e-4 * grid[-1] else [0, -1]:  # a prior may stop at 0
            if (left := p.take(end, axis).max()) > NEGLIGIBLE:
                found = f"the posterior has {left:.2g} of its peak"
                raise ValueError(f"{name} must go on beyond {grid[end]:g}, where {found}")
    for axis, name in zip(axes, grids, strict=True):
        if (jump := abs(np.diff(p, axis=axis)).max()) > steepest:
            found = f"one step changes the posterior by {np.ceil(100 * jump):.0f}% of its peak"
            raise ValueError(f"{name} must be finer: {found}, and {steepest:.0%} is allowed")


def zoom(log_posterior: Callable[[Array, Array], Array], *sizes: int) -> list[Array]:
    """Grids of two positive parameters that just hold ``log_posterior(rows, columns)``.

    Each pass keeps the range in which the logarithm is within ``drop`` of its peak, on any sky.
    """
    grids = 2 * [np.append(0, np.geomspace(1e-4, 1e4, 40))]
    for drop in [1e4, 1e3, 100, 10, 10]:  # generous at first, since coarse grids miss the peak
        log_p = log_posterior(*grids).reshape(-1, len(grids[0]), len(grids[1]))
        matters = (log_p > log_p.max(axis=(1, 2), keepdims=True) - drop).any(axis=0)
        ranges = [
            grid[np.clip([kept.min() - 1, kept.max() + 1], 0, len(grid) - 1)]
            for grid, kept in zip(grids, matters.nonzero(), strict=True)
        ]
        grids = [finer_near_zero(ends, 41) for ends in ranges]
    return [finer_near_zero(ends, size) for ends, size in zip(ranges, sizes, strict=True)]


def finer_near_zero(ends: ArrayLike, size: int) -> Array:
    """A grid between two ends, with even steps in the square root."""
    low, high = _checked("ends", ends, (2,))
    return np.linspace(low**0.5, high**0.5, size) ** 2


def _checked(
    name: str, values: ArrayLike, shape: tuple[int, ...] | None = None, above: float = -np.inf
) -> Array:
    """The values as an array of finite numbers, or an error that names the argument."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers, in equal rows, got {values!r:.60}") from None
    if shape is not None and array.shape != shape:
        raise ValueError(f"{name} must have the shape {shape}, got {array.shape}")
    if (wrong := array[~np.isfinite(array) | (array <= above)]).size:
        allowed = "finite" if above == -np.inf else f"finite and above {above:g}"
        raise ValueError(f"{name} must be {allowed}, got {wrong[0]:g}")
    return array
