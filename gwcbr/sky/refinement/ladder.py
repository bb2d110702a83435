"""Judge each model on the quick grid, and take it to finer ones for as long as that helps.

A fine grid has every ℓ, the whole τ integral, and k so close that Δℓ can be interpolated.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._checks import Array
from ...cosmology import Cosmology
from ...inflation.primordial import Primordial
from .. import k_grid
from ..multipoles import Multipoles, Problem, compute
from . import features, findings
from .errors import Estimator
from .findings import Finding
from .settling import difference


class Rung(NamedTuple):
    """How far in k × distance a fine grid goes."""

    dense_to: float
    tail_to: float


# Each costs several times the one before. The constants trade that time against the 0.5% that
# tests/sky/test_features.py asks for.
RUNGS = Rung(2000, 6000), Rung(4600, 18_000), Rung(12_000, 45_000)
LOWEST = 1e-7  # kτ_now: for tilts down to n_t = −3.5
DENSITY = 1.15  # over that of the quick grid, to leave the interpolation of Δℓ some room
FEWEST_PAIRS = 64  # in an e-fold of the tail, where P_T is only averaged
MOST_ACCURACY = 2  # more would cost minutes and gigabytes
CHANGED = 0.02  # a reader's method whose flat spectrum moves by more is no longer the same,
SHARED = 1 / 3  # judged up to this share of the quick grid's last k, where neither extrapolates


class Refinement:
    """The grids of one response. Each is made when it is first needed, and kept."""

    def __init__(self, cosmo: Cosmology, problem: Problem | None, quick: Multipoles) -> None:
        self.cosmo, self.problem = cosmo, problem
        self.quick = Estimator(quick, cosmo, fine=False)
        self.made = {0: self.quick}
        # The rungs that are dense further than temperature needs for a smooth P_T.
        least = k_grid.quick(quick.ell[-1], polarized=False).dense_to
        self.rungs = [rung for rung in RUNGS if problem and rung.dense_to > least]
        self.fit = problem.method.needs(cosmo).fit if problem else None

    def improve(self, spectra: dict[str, Array], models: list[Primordial]) -> list[Finding]:
        """Replace the rows of ``spectra`` that need a finer grid, and say what is left in doubt."""
        found, pending = [], np.arange(len(models))
        for level in range(len(self.rungs) + 1):
            grid = self._grid(level)
            samples = features.measure([models[i] for i in pending], grid.multipoles, grid.fine)
            for i, power, roughness in zip(pending, samples.power, samples.roughness, strict=True):
                findings.check_ends(models[i], power + roughness, grid)
            errors = grid.errors(samples.power, samples.roughness)
            done = grid.suffices(samples.power, errors) | (level == len(self.rungs))

            if grid.fine and done.any():
                for name, cl in spectra.items():
                    cl[pending[done]] = features.spectra(grid.multipoles, name, samples.of(done))
            found += findings.of_errors(pending[done], errors.of(done), list(spectra), grid)
            found += findings.of_fit(pending[done], samples.power[done], self.fit, grid)
            if not (pending := pending[~done]).size:
                break
        return found

    def accepts(self, power: Array) -> bool:
        """Whether smooth models (model × k) need neither a finer grid nor a warning."""
        errors = self.quick.errors(power, roughness=np.zeros_like(power))
        outside = findings.of_fit(np.arange(len(power)), power, self.fit, self.quick)
        return bool(self.quick.suffices(power, errors).all()) and not outside

    def _grid(self, level: int) -> Estimator:
        if self.problem and level not in self.made:
            multipoles = _climb(self.problem, self.rungs[level - 1], self.quick.multipoles)
            self.made[level] = Estimator(multipoles, self.cosmo, fine=True)
        return self.made[level]


def _climb(problem: Problem, rung: Rung, quick: Multipoles) -> Multipoles:
    """Δℓ(k) on a fine grid."""
    needs, accuracy = problem.method.needs(problem.cosmo), min(problem.accuracy, MOST_ACCURACY)
    pairs = max(k_grid.quick(problem.lmax, needs.polarized).pairs_per_efold, FEWEST_PAIRS)
    extent = k_grid.Extent(LOWEST, rung.dense_to, rung.tail_to, DENSITY * accuracy, pairs)
    fine = compute(
        replace(problem, accuracy=accuracy, extent=extent, every_ell=True, taper=False, each_k=True)
    )
    if not needs.trusted and difference(fine, quick, SHARED * quick.grid.k[-1]) > CHANGED:
        raise ValueError(
            "this primordial needs a finer grid, on which the mode function gives "
            "another spectrum: it is too rough, or has changed since response ran"
        )
    return fine
