"""The steps from a method to Cℓ: a grid, the sources on it, their projection, and the sum.

The first three do not depend on P_T. They give the multipoles Δℓ(k) that one wave leaves on
the sky, and then Cℓ = (π/4) ∫dk/k P_T(k) Δℓ(k)². That is Eq. (2.7).
"""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .._errstate import theirs
from .._numerics.blas import product
from .._progress import announced
from ..cosmology import Cosmology
from ..inflation.primordial import Primordial
from ..interface import Method
from . import ell_grid, k_grid, tail, tau_grid
from .projection import B, E, T, project

SPECTRA = {"tt": (T, T), "ee": (E, E), "bb": (B, B), "te": (T, E)}  # the fields that make each
NORM = np.pi / 4  # of Eq. (2.7), with A² = P_T/16π
ROWS = 512  # wavenumbers summed at a time, so that Δℓ² is never held whole


@dataclass(frozen=True)
class Problem:
    """What to compute. The defaults are the least that a smooth P_T needs."""

    cosmo: Cosmology
    method: Method
    lmax: int
    accuracy: float
    extent: k_grid.Extent | None = None  # in place of the quick one
    every_ell: bool = False  # and not just enough of them for a spline
    taper: bool = True  # whether the τ integral of a short wave may stop early
    each_k: bool = False  # whether the sources must be right at each k, and not just on average


@announced
def compute(problem: Problem) -> "Multipoles":
    """Δℓ(k) for one cosmology and method."""
    cosmo, method, lmax, accuracy = problem.cosmo, problem.method, problem.lmax, problem.accuracy
    needs = method.needs(cosmo)

    extent = problem.extent or k_grid.quick(lmax, needs.polarized, accuracy)
    distance = cosmo.tau_now - needs.start
    grid = k_grid.wavenumbers(extent, lmax, cosmo.tau_now, distance)
    ell = ell_grid.every(lmax) if problem.every_ell else ell_grid.multipoles(lmax)

    sources = theirs(method.line_of_sight, cosmo, grid.k.copy(), accuracy, problem.each_k)
    sources = sources.checked(grid.k, cosmo.tau_now, needs.polarized)

    taper = problem.taper and tau_grid.has_faded(sources, grid.k)
    delta = project(sources, grid.k, ell, needs.polarized, accuracy, taper)
    if not np.isfinite(delta).all():
        raise ValueError(f"the sources of {method} must be finite, but their spectrum is not")
    return Multipoles(grid, ell, delta)


class Multipoles:
    """``delta`` is Δℓ(k) as (field × k × ℓ), at the wavenumbers of ``grid`` and at ``ell``.

    ``k`` and ``weight`` are the rule for Eq. (2.7), over the grid and the ``tail`` beyond it.
    """

    def __init__(self, grid: k_grid.KGrid, ell: tuple[int, ...], delta: Array) -> None:
        self.grid, self.ell, self.delta = grid, ell, delta
        self.tail = tail.extrapolate(grid, delta)
        self.k = np.append(grid.k, self.tail.k)
        self.weight = NORM * np.append(grid.weight, self.tail.weight)
        self.has_every_ell = ell == ell_grid.every(ell[-1])
        self.spectra = {name: pair for name, pair in SPECTRA.items() if max(pair) < len(delta)}

    def sample(self, model: Primordial) -> Array:
        """P_T at ``k``."""
        return model.sample(self.k, needed=self.grid.k[-1])

    def integrate(self, power: Array, name: str) -> Array:
        """Cℓ at ``ell`` (model × ℓ), from P_T at ``k`` (model × k)."""
        (a, b), weighted, size = SPECTRA[name], power * self.weight, self.grid.k.size
        cl = np.zeros((len(power), len(self.ell)))
        for start in range(0, size, ROWS):
            rows = slice(start, min(start + ROWS, size))
            kernel = np.multiply(self.delta[a, rows], self.delta[b, rows], dtype=float)
            cl += product(weighted[:, rows], kernel)
        if a == b:  # the product of two different fields averages to nothing out there
            cl += product(weighted[:, size:], self.tail.squares[a])
        return cl

    def expand(self, cl: Array) -> Array:
        """From Cℓ at ``ell`` to Cℓ at 0 … lmax."""
        if self.has_every_ell:
            return ell_grid.from_zero(cl)
        return product(cl, ell_grid.splines(self.ell).every)
