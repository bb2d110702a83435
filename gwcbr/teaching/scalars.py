"""The spectra of density perturbations, lensing included: a stored table, made with CAMB."""

from importlib.resources import files

import numpy as np
from scipy.interpolate import CubicSpline

from .._checks import Array

__all__ = ["scalar_cl", "scalar_dl"]

COLUMNS = ["ell", "tt", "ee", "bb", "te", "unlensed ee", "deflection"]


def scalar_dl(which: str, lmax: int) -> Array:
    """Dℓ of a column, indexed by ℓ: in μK², or rad² for the deflection. All BB is from lensing."""
    table = np.loadtxt((files(__package__) / "scalars.txt").read_text("utf-8").splitlines())
    if which not in COLUMNS[1:]:
        raise ValueError(f"which must be one of {COLUMNS[1:]}, got {which!r}")
    if lmax not in range(2, int(table[-1, 0]) + 1):
        raise ValueError(f"lmax must be a whole number from 2 to {table[-1, 0]:.0f}, got {lmax}")
    spline = CubicSpline(table[:, 0], table[:, COLUMNS.index(which)])
    return np.append([0, 0], spline(np.arange(2, lmax + 1)))


def scalar_cl(which: str, lmax: int) -> Array:
    """The same as Cℓ."""
    dl = scalar_dl(which, lmax)
    ell = np.arange(len(dl)).clip(1)
    return 2 * np.pi * dl / (ell * (ell + 1))
