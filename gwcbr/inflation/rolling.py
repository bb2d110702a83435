"""From a potential V(φ) to the primordial spectrum of Eq. (2.6), by slow roll.

φ and V are in units of the reduced Planck mass M = (8πG)^(−1/2). The paper's
M_PL = G^(−1/2) is √(8π) M, so its V/M_PL⁴ is this V over 64π². To leading order,

    ε = (V′/V)²/2,    η = V″/V,    dφ/dN = V′/V,    P_T = 16π A² = 2V/3π²,

where N counts the e-folds that are left until ε = 1 ends inflation.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicHermiteSpline

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .._progress import announced
from . import validity
from .path import NEAREST, RANGE, Hill, Potential, follow, for_arrays
from .tables import Tabulated

_LARGEST_SCALE = 1e-5  # 1/Mpc: waves this long still add to the quadrupole
_EARLIER, _PER_EFOLD = 20, 4  # P_T is tabulated from so many e-folds before the pivot, so often


@dataclass(frozen=True, eq=False)
class Inflation:
    """The predictions of a potential. Made by :func:`slow_roll`.

    Attributes
    ----------
    primordial : Tabulated
        P_T(k). :func:`spectrum` takes this, or the whole result.
    r, n_t, n_s, A_s : float
        At the pivot: 16ε, −2ε, 1 − 6ε + 2η and V/24π²ε.
    V_pivot, phi_pivot : float
        The potential (after any normalising) and the field as the pivot leaves the horizon.
    phi_end : float
        The field when inflation ends.
    efolds : float
        From the pivot's exit to the end.
    """

    primordial: Tabulated
    r: float
    n_t: float
    n_s: float
    A_s: float
    V_pivot: float
    phi_pivot: float
    phi_end: float
    efolds: float

    @ours
    def A_squared(self, k: ArrayLike) -> Array:
        """The paper's A²(k) = (8/3π) V/M_PL⁴. Eq. (2.6)."""
        return self.primordial(k) / (16 * math.pi)


@announced
@ours
def slow_roll(
    potential: Potential,
    phi_start: float | None = None,
    *,
    efolds: float = 55,
    A_s: float | None = None,
    pivot: float = 0.05,
    phi_end: float | None = None,
    derivative: Potential | None = None,
) -> Inflation:
    """Roll down a potential until inflation ends, and predict its spectrum.

    The results are of leading order in ε and η. The path is checked against the full
    field equation: where slow roll fails before the last few e-folds, there is a warning
    with the place and the size, or an error if r is off by more than a factor of 1.5.

    Parameters
    ----------
    potential
        V(φ), in units of the reduced Planck mass. It must be smooth: for a table, use
        ``scipy.interpolate.CubicSpline``.
    phi_start
        Where the field starts; it rolls downhill from there. The built-in
        potentials bring their own.
    efolds
        The e-folds from the pivot's exit to the end of inflation, 10 to 150.
    A_s
        If given, V is rescaled to give this scalar amplitude at the pivot.
        The observed one is about 2.1e-9.
    pivot
        In 1/Mpc.
    phi_end
        Where another field ends inflation, unless ε reaches 1 first.
    derivative
        dV/dφ, for a potential so flat that rounding in V hides its slope.
    """
    if not callable(potential) or isinstance(potential, type):
        raise TypeError(f"potential must be a function V(phi), got {potential!r:.60}")
    if not (derivative is None or callable(derivative)):
        raise TypeError(f"derivative must be a function dV/dphi, got {derivative!r:.60}")
    start = getattr(potential, "phi_start", None) if phi_start is None else phi_start
    start = _checks.number("phi_start", start, -RANGE, RANGE)
    efolds = _checks.number("efolds", efolds, 10, 150)
    pivot = _checks.number("pivot", pivot, 1e-4, 10, unit="1/Mpc")
    A_s = None if A_s is None else _checks.positive("A_s", A_s)
    end = None if phi_end is None else _checks.number("phi_end", phi_end, -RANGE, RANGE)
    needed = efolds + math.log(pivot / _LARGEST_SCALE)

    with np.errstate(all="ignore"):  # the search strays where V is not defined
        V = for_arrays(potential, start)
        if not 0 < (value := V(np.float64(start))) < math.inf:
            raise ValueError(
                f"the potential must be a positive number, not negative or zero: V = {value:g} "
                f"at phi_start = {start:g}"
            )
        dV = None if derivative is None else for_arrays(derivative, start, "derivative")
        hill = Hill(V, dV, start)
        length = RANGE if end is None else hill.downhill * (end - start)
        if length <= NEAREST:
            raise ValueError(f"phi_end must be downhill of phi_start = {start:g}, got {end:g}")
        path, resolved = follow(hill, length, efolds + _EARLIER)
        validity.check_smooth(path, efolds + _EARLIER, resolved)
        if end is None or path.stopped:
            validity.check_end(path)
        if path.N[0] < needed:
            raise ValueError(
                f"inflation does not last long enough: from phi_start = {start:g} the potential "
                f"gives {path.N[0]:.1f} e-folds, and the largest scales need {needed:.1f}"
            )
        # Even steps that include the pivot's, but none from before the start.
        steps = np.arange(math.floor(-_PER_EFOLD * efolds), _PER_EFOLD * _EARLIER) + 1
        N = efolds + steps / _PER_EFOLD
        N, rising = N[path.N[0] >= N], np.unique(path.N, return_index=True)[1]
        x = CubicHermiteSpline(path.N[rising], path.nodes.x[rising], -path.slope[rising])(N)
        height, at = hill.height(x), int(np.argmin(abs(N - efolds)))
        at_pivot = hill.at(x[[at]])
        validity.check_rounding(path, needed, at_pivot.eta_error.item())
        validity.check_conditions(path, needed, efolds)

    epsilon, eta = at_pivot.slope.item() ** 2 / 2, at_pivot.eta.item()
    if A_s is not None:
        height = height * (24 * math.pi**2 * epsilon * A_s / height[at])
    k = pivot * np.exp(efolds - N) * np.sqrt(height / height[at])  # k = RH at horizon exit
    return Inflation(
        primordial=Tabulated(k, 2 * height / (3 * math.pi**2)),
        r=float(16 * epsilon),
        n_t=float(-2 * epsilon),
        n_s=float(1 - 6 * epsilon + 2 * eta),
        A_s=float(height[at] / (24 * math.pi**2 * epsilon)),
        V_pivot=float(height[at]),
        phi_pivot=float(hill.phi(x[at])),
        phi_end=float(hill.phi(path.nodes.x[-1])),
        efolds=efolds,
    )
