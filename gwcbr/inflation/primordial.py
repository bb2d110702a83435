"""The one form that P_T(k) has inside the package, and the way into it from all the others."""

from collections.abc import Callable, Sized
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from scipy.interpolate import BPoly, BSpline, PPoly, UnivariateSpline

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .power_law import Parameters, PowerLaw, power_laws
from .tables import Tabulated, columns

__all__ = ["PowerLaw", "Tabulated"]

PrimordialLike = Any  # a function, a table, the result of slow_roll, or None

EVERYWHERE = (0.0, np.inf)
PROBED = (1e-9, 30.0)  # 1/Mpc: a function that has a value at both is taken to have no ends
LONGEST = 1e-7  # 1/Mpc: no longer wave matters, unless P_T is far too red
GENTLE_RUNNING = 2  # with more, a power law is a bump that the quick grid may not resolve
SPLINE_DIP = 1e-4  # of its peak: a spline may dip this far below zero, beside a table's zeros


@dataclass(frozen=True, eq=False)
class Primordial:
    """P_T(k), with k in 1/Mpc, and what is known of it."""

    function: Callable[[Array], Any]
    description: str
    ends: tuple[float, float] = EVERYWHERE  # beyond these it is unknown, and keeps its end values
    beyond: str = ""  # how the function failed there, if it did
    points: Array | None = None  # a table's wavenumbers, which may be closer than any grid's
    featureless: bool = False  # whether it is known to be smooth, and need not be inspected
    fixed: bool = False  # whether it is ours, and so cannot change as the reader's function can
    label: str = ""  # what an error about it starts with, such as its place in a batch

    def sample(self, k: Array, needed: float) -> Array:
        """P_T at ``k``. If it fails only above ``needed``, or far below, it is held level there."""
        try:
            return evaluate(self, k)
        except (ValueError, OverflowError, FloatingPointError):
            pass
        return evaluate(self, k.clip(LONGEST, needed))


def evaluate(primordial: Primordial, k: Array) -> Array:
    """P_T at each k, checked."""
    name = primordial.label + "primordial"
    with np.errstate(all="ignore"):
        power = _checks.call(name, primordial.function, k.clip(*primordial.ends))
    if not (good := np.isfinite(power) & (power >= 0)).all():
        i = int(np.argmin(good))
        got = "NaN" if np.isnan(power[i]) else f"{power[i]:g}"
        raise ValueError(
            f"{name} must be finite and not negative, got {got} at k = {k[i]:.3g} /Mpc"
        )
    return power


def as_primordial(given: PrimordialLike, h: float | None = None) -> Primordial:
    """What is meant by ``None``, a function, a table or the result of ``slow_roll``."""
    if isinstance(given, Primordial):
        return given
    if given is None:
        given = PowerLaw()
    if type(given) is PowerLaw:
        return from_parameters(Parameters.of(given), repr(given))
    table = given if callable(given) else getattr(given, "primordial", None)
    if isinstance(table, Tabulated):
        return _from_table(table)
    if callable(given):
        return _from_spline(given) or _from_function(given)
    if isinstance(given, Sized) and not isinstance(given, str):
        return as_primordial(Tabulated(columns(given, h)))
    raise TypeError(
        "primordial must be a function of k, such as PowerLaw(amplitude=...), "
        f"a table of k and P_T, or the result of slow_roll, got {given!r:.60}"
    )


def from_parameters(law: Parameters, description: str = "a power law") -> Primordial:
    """A power law."""
    featureless = bool(np.all(abs(law.running) <= GENTLE_RUNNING))
    return Primordial(partial(power_laws, law), description, featureless=featureless, fixed=True)


def describe(function: Callable[..., Any], ends: tuple[float, float] = EVERYWHERE) -> str:
    """A record of which function a spectrum was made with."""
    name = getattr(function, "__qualname__", None)
    if ends == EVERYWHERE:
        return f"function {name}" if name else repr(function)
    return f"{name or type(function).__name__}, for k from {ends[0]:.3g} to {ends[1]:.3g} /Mpc"


def _from_table(table: Tabulated) -> Primordial:
    """A table. A subclass that is called in its own way may have other ends than its points."""
    if type(table).__call__ is Tabulated.__call__:
        k = table._k
        return Primordial(table, repr(table), (k[0], k[-1]), points=k, fixed=True)
    model = _from_function(table)
    points = np.unique(table.k.clip(*model.ends))
    return replace(model, description=repr(table), points=points if points.size > 1 else None)


def _from_spline(function: Any) -> Primordial | None:
    """One of SciPy's splines, which would extrapolate beyond its knots without a word."""
    if isinstance(function, PPoly | BPoly):
        knots = function.x
    elif isinstance(function, BSpline):
        knots = function.t[function.k : function.t.size - function.k]
    elif isinstance(function, UnivariateSpline):
        knots = function.get_knots()
    else:
        return None
    return _between(function, max(knots.min(), 1e-300), knots.max())


@ours
def _from_function(function: Callable[[Array], Any]) -> Primordial:
    """Any function. Other interpolators refuse, or give NaN, beyond ends that bisection finds."""
    failures = []

    def defined(*k: float) -> bool:
        try:
            with np.errstate(all="ignore"):
                return not np.isnan(_checks.call("primordial", function, np.array(k))).any()
        except FloatingPointError:  # which is no end, and will be raised again where it matters
            return True
        except (ValueError, OverflowError) as error:
            failures.append(f"; beyond that it raises {error!r:.200}")
            return False

    def end(good: float, bad: float) -> float:
        for _ in range(40):
            middle = (good * bad) ** 0.5
            good, bad = (middle, bad) if defined(middle) else (good, middle)
        return good

    inside = None if defined(*PROBED) else next(filter(defined, np.geomspace(1e-6, 1, 61)), None)
    if inside is None:  # it has no ends; or no values, and then its own error will say more
        return Primordial(function, describe(function))
    low, high = (end(inside, bad) for bad in PROBED)
    return _between(function, low, high, "".join(failures[-1:]))


@ours
def _between(
    function: Callable[[Array], Any], low: float, high: float, why: str = ""
) -> Primordial:
    """A function that holds only from ``low`` to ``high``."""
    values = partial(_checks.call, "primordial", function)
    dip = SPLINE_DIP * values(np.geomspace(low, high, 2000).clip(low, high)).max()

    def without_dips(k: Array) -> Array:
        power = values(k)
        return np.where(power < -dip, power, np.maximum(power, 0))

    return Primordial(without_dips, describe(function, (low, high)), (low, high), why)
