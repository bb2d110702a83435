"""P_T(k) from a table, in any layout."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from .. import _checks
from .._changes import check_assignment
from .._checks import Array
from .._compat import pickles
from .._errstate import ours
from .._values import owns

_THREE = ". Of CLASS's three columns (k, P_s, P_t), pass the first and the last: (k, P_t)"


@owns("k", "power")
class Tabulated:
    """P_T from a table, interpolated smoothly in ln P_T against ln k (linearly next to a zero).

    It is not extrapolated. A spectrum is refused if more than 0.1% of it would come
    from outside the table, were P_T to keep its end values there.

    Parameters
    ----------
    k
        Wavenumbers in any order, in 1/Mpc unless they carry an astropy unit. Or, without
        ``power``, the whole table: N × 2, 2 × N, or two named columns.
    power
        P_T at each, zero or more.
    """

    def __init__(self, k: Any, power: ArrayLike | None = None) -> None:
        k, power = _columns(k) if power is None else (k, power)
        k, power = _column("k", k, "1/Mpc"), _column("power", power, "")
        if k.ndim != 1 or power.shape != k.shape or np.unique(k[k > 0]).size < 2:
            raise ValueError(
                "k and power must be 1-D arrays of one length, with at least 2 different k, "
                f"got shapes {k.shape} and {power.shape}"
            )
        k, power = k[k > 0], power[k > 0]  # a linear grid may start at 0, where no wave is
        log_k, first, again = np.unique(np.log(k), return_index=True, return_inverse=True)
        self._k, self._power = k[first], power[first]
        self.k, self.power = self._k, self._power  # for the caller alone, who may assign to them
        if (clash := abs(self._power[again] - power) > 1e-9 * power).any():
            raise ValueError(f"k = {k[clash][0]:g} is in the table twice, with different powers")
        filled = self._power > 0  # a zero's place in the spline is taken by its neighbours
        log_power = np.log(self._power[filled]) if filled.any() else [0]
        log_power = np.interp(log_k, log_k[filled] if filled.any() else [0], log_power)
        self._spline = PchipInterpolator(log_k, log_power)

    def __setattr__(self, name: str, value: object) -> None:
        # A subclass that is called in its own way may well read them.
        if name in ("k", "power") and type(self).__call__ is Tabulated.__call__:
            check_assignment(self, name, value, "Make another, as Tabulated(k, power)")
        super().__setattr__(name, value)

    def __getstate__(self) -> pickles.State:
        added = pickles.added(self, "k", "power", "_k", "_power", "_spline")
        return pickles.stamped(k=self._k, power=self._power, added=added)

    def __setstate__(self, state: pickles.State) -> None:
        state = pickles.opened(self, state, pickles.old_attributes("k", "power"))
        Tabulated.__init__(self, **state)

    @ours
    def __call__(self, k: ArrayLike) -> Array:
        log_k = np.log(_checks.array("k", k, self._k[0], self._k[-1], unit="1/Mpc"))
        power = np.exp(self._spline(log_k))
        if self._power.all():
            return power
        beside_zero = np.interp(log_k, self._spline.x, self._power == 0) > 0
        return np.where(beside_zero, np.interp(log_k, self._spline.x, self._power), power)

    def __repr__(self) -> str:
        k = self._k
        return f"Tabulated({k.size} points, k from {k[0]:.3g} to {k[-1]:.3g} /Mpc)"


def _columns(table: Any) -> Any:
    """The columns k and P_T of a table."""
    names = getattr(getattr(table, "dtype", None), "names", None)
    if hasattr(table, "items") and hasattr(table, "index") and np.ndim(table) == 1:
        return table.index, table  # a pandas Series
    if names or hasattr(table, "keys"):
        names = sorted(names or table.keys(), key=lambda name: str(name)[:1].lower() != "k")
        if len(names) == 2:
            return [table[name] for name in names]
        hint = _THREE if len(names) == 3 else ""
        raise ValueError(f"a table must have the two columns k and P_T, got {names}{hint}")
    if isinstance(table, tuple | list) and len(table) == 2:
        return table
    # Rows in a list are kept as objects, so that each entry keeps its unit or its mask.
    table = np.array(table, object) if isinstance(table, tuple | list) else np.asanyarray(table)
    if table.ndim != 2 or table.shape.count(2) != 1:
        hint = _THREE if table.ndim == 2 and 3 in table.shape else ""
        raise ValueError(
            "primordial as a table must be a pair (k, P_T), or an N × 2 or 2 × N array "
            f"with N above 2, got shape {table.shape}{hint}"
        )
    return table if len(table) == 2 else table.T


def _column(name: str, values: Any, unit: str) -> Array:
    column = _checks.array(name, values, 0, unit=unit)
    return column[:, 0] if column.shape[1:] == (1,) else column
