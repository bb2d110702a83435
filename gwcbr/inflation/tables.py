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
from . import headers

_THREE = ". Of CLASS's three columns (k, P_s, P_t), pass the first and the last: (k, P_t)"
_BARE = "name the columns 'k' and 'P_T', or pass bare arrays"


@owns("k", "power")
class Tabulated:
    """P_T from a table, interpolated smoothly in ln P_T against ln k (linearly next to a zero).

    It is not extrapolated. A spectrum is refused if more than 0.1% of it would come
    from outside the table, were P_T to keep its end values there.

    Parameters
    ----------
    k
        Wavenumbers in any order, in 1/Mpc unless they carry an astropy unit. Or, without
        ``power``, the whole table: N × 2, 2 × N, or two named columns. One whose k is
        named as in h/Mpc needs h, so pass it to :func:`spectrum` as it is.
    power
        P_T at each, zero or more.
    """

    def __init__(self, k: Any, power: ArrayLike | None = None) -> None:
        k, power = columns(k if power is None else (k, power))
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


def columns(table: Any, h: float | None = None) -> tuple[Array, Array]:
    """k in 1/Mpc and P_T, from a table in any layout. Its header may call for ``h``."""
    (k, power), (k_name, power_name) = _split(table)
    if headers.says(power_name, headers.NOT_TENSOR):
        raise ValueError(
            f"the column {power_name!r} is named as a scalar spectrum, and primordial must be the "
            "tensor one. Pass that column, such as CLASS's P_tensor(k), or r times the primordial "
            "scalar spectrum, and name it 'P_T'"
        )
    if getattr(k, "unit", None) is not None:  # which counts for more than any name
        k, k_name = _column("k", k, "1/Mpc"), ""
    if headers.says(k_name, headers.OTHER_UNIT):
        raise ValueError(f"the column {k_name!r} must be in 1/Mpc: convert it, and name it 'k'")
    if not headers.says(k_name, headers.H_PER_MPC):
        _question(k_name or getattr(k, "name", ""), power_name or getattr(power, "name", ""))
        h = 1
    elif h is None:
        raise ValueError(
            f"the column {k_name!r} is in h/Mpc, and Tabulated does not know h. Pass the table "
            "itself as primordial, or multiply that column by h and name it 'k'"
        )
    return h * _column("k", k, "1/Mpc"), _column("power", power, "")


def _question(k_name: object, power_name: object) -> None:
    """Warn of a name that is unclear, or that a lone column may have kept through arithmetic."""
    if headers.hints_at_a_unit(k_name):
        _checks.warn(f"the column {k_name!r} is taken to be in 1/Mpc. If it is, {_BARE}")
    if headers.says(power_name, headers.NOT_TENSOR) or power_name in ("Ps", "Ps(k)"):
        _checks.warn(f"the column {power_name!r} is taken for P_T. If it is, {_BARE}")


def _split(table: Any) -> tuple[Any, Any]:
    """The columns k and P_T of a table, and their names in its header."""
    if hasattr(table, "items") and hasattr(table, "index") and np.ndim(table) == 1:
        return (table.index, table), (table.index.name, "")  # a pandas Series
    names = getattr(getattr(table, "dtype", None), "names", None)
    names = names or getattr(getattr(table, "schema", None), "names", None)  # Polars and Arrow
    if names or hasattr(table, "keys"):
        names = (names() if callable(names) else names) or table.keys()
        names = sorted(names, key=lambda name: not headers.says(name, headers.WAVENUMBER + ".*"))
        if len(names) == 2:
            return [table[name] for name in names], names
        hint = _THREE if len(names) == 3 else ""
        raise ValueError(f"a table must have the two columns k and P_T, got {names}{hint}")
    return _unnamed(table), ("", "")


def _unnamed(table: Any) -> Any:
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
