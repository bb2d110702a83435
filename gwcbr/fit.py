"""Redo the fit of Section 4: choose α, β, a and b to match a target spectrum."""

from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from . import _checks
from ._checks import Array
from ._progress import announced
from .cosmology import Cosmology
from .inflation.power_law import PowerLaw
from .sky.catalog import MethodLike
from .sky.response import spectrum
from .sky.result import Spectrum
from .waves.paper import Approximate

__all__ = ["error", "misfit", "refit"]


def error(method: MethodLike, target: Spectrum) -> Array:
    """Cℓ of a Sachs–Wolfe method over the target's, minus 1, indexed by ℓ.

    The target must be for P_T = 1. The method gets its cosmology, less what a
    Sachs–Wolfe method cannot use.
    """
    _checks.instance("target", target, Spectrum)
    if target.primordial != repr(PowerLaw()):
        raise ValueError(f"target must be made with P_T = 1, got {target.primordial}")
    cosmo = replace(target.cosmo, tau_reio=0, Y_He=Cosmology.Y_He)
    ours = spectrum(cosmo, method, int(target.ell[-1]))
    return np.append([0, 0], ours.tt[2:] / target.tt[2:] - 1)


def misfit(method: MethodLike, target: Spectrum) -> float:
    """The rms over ℓ of :func:`error`, in units of the accuracy that the paper claims.

    That is 2% up to ℓ = 50, 10% up to 120 and 20% beyond.
    """
    return float(np.sqrt(np.mean(_scaled_error(method, target) ** 2)))


def _scaled_error(method: MethodLike, target: Spectrum) -> Array:
    claimed = np.select([target.ell <= 50, target.ell <= 120], [0.02, 0.1], 0.2)
    return (error(method, target) / claimed)[2:]


@announced
def refit(target: Spectrum) -> Approximate:
    """The constants that minimise :func:`misfit`, searched from the paper's.

    The search keeps to 0.01 ≤ α ≤ 2, 0.1 ≤ β ≤ 3, 0.1 ≤ a ≤ 100 and 0.5 ≤ b ≤ 19.
    """

    def method(logs: Array) -> Approximate:
        alpha, beta, a, b = np.exp(logs)
        return Approximate(alpha=alpha, beta=beta, a=a, b=b)

    paper = Approximate()
    result = least_squares(
        lambda logs: _scaled_error(method(logs), target),
        np.log([paper.alpha, paper.beta, paper.a, paper.b]),
        bounds=(np.log([0.01, 0.1, 0.1, 0.5]), np.log([2, 3, 100, 19])),
        ftol=1e-5,
    )
    if not result.success:
        raise ValueError(f"the fit did not converge for {target.cosmo}: {result.message}")
    return method(result.x)
