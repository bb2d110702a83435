"""Input checks. Each error names the argument, its value and what is allowed.

Every number from outside comes through :func:`plain`, which is the one place that knows
of units and masks.
"""

import dataclasses
import math
import numbers
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._errstate import theirs
from ._values import copied

Array = NDArray[np.float64]


def plain(name: str, value: Any, unit: str = "") -> NDArray[Any]:
    """``value`` as a bare array. An astropy quantity is converted to ``unit``."""
    if type(value) is np.ndarray and value.dtype != object:
        return value
    if isinstance(value, list | tuple):
        return np.array([v if isinstance(v, float | int) else plain(name, v, unit) for v in value])
    if np.any(getattr(value, "mask", None) == np.True_):  # pandas' mask is a method
        raise ValueError(f"{name} has masked entries; drop or fill them")
    wanted = f"in {unit}" if unit else "dimensionless"
    if getattr(value, "unit", None) is not None:
        try:
            return np.asarray(value.unit.to(unit, np.asarray(value, float)))
        except (TypeError, ValueError) as error:
            raise ValueError(f"{name} must be {wanted}, got the unit {value.unit}") from error
    if hasattr(value, "units") and hasattr(value, "to"):  # pint's and unyt's quantities
        raise TypeError(f"{name} must be plain numbers, {wanted}, got the unit {value.units}")
    result = np.asarray(value)
    return plain(name, result.tolist(), unit) if result.dtype == object and result.ndim else result


def number(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    hint: str = "",
    *,
    unit: str = "",
) -> float:
    """Return ``value`` as a finite float in [low, high]."""
    if type(value) is float and low < value < high:  # the usual case, many times in a batch
        return value
    if not isinstance(value, float | numbers.Real) and (bare := plain(name, value, unit)).ndim == 0:
        value = bare.item()
    if isinstance(value, bool) or not isinstance(value, float | numbers.Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    if not (math.isfinite(result := float(value)) and low <= result <= high):
        allowed = "finite"
        if high < math.inf:
            allowed = f"between {low:g} and {high:g}"
        elif low > -math.inf:
            allowed = f"finite and at least {low:g}"
        raise ValueError(f"{name} must be {allowed}, got {value}{unit and ' '}{unit}{hint}")
    return result


def positive(name: str, value: Any) -> float:
    """Return ``value`` as a finite float above zero."""
    if (result := number(name, value)) <= 0:
        raise ValueError(f"{name} must be above 0, got {value}")
    return result


def integer(name: str, value: Any, low: int, high: int, hint: str = "") -> int:
    """Return ``value`` as an int in [low, high]."""
    message = f"{name} must be an integer from {low} to {high}, got {value!r}{hint}"
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(message)
    if not low <= int(value) <= high:
        raise ValueError(message)
    return int(value)


def array(
    name: str,
    value: Any,
    low: float = -math.inf,
    high: float = math.inf,
    hint: str = "",
    *,
    unit: str = "",
) -> Array:
    """Return ``value`` as an array of finite floats in [low, high]."""
    result = plain(name, value, unit)
    if result.dtype.kind not in "fiu":
        raise TypeError(f"{name} must hold real numbers, got {value!r:.60}")
    if result.size:
        number(name, result.min(), low, high, hint, unit=unit)
        number(name, result.max(), low, high, hint, unit=unit)
    return result.astype(float, copy=False)


def call(name: str, function: Callable[..., Any], *arrays: NDArray[Any], unit: str = "") -> Array:
    """The reader's ``function`` of arrays that broadcast, even if written for single numbers."""
    shape = np.broadcast(*arrays).shape
    if math.prod(shape) == 1:  # which older NumPy lets math.exp take, with a warning
        return call(name, function, *(a.repeat(2) for a in arrays), unit=unit)[:1].reshape(shape)

    singles: list[Any] = []

    def one_at_a_time() -> NDArray[Any]:
        for point in np.broadcast(*arrays):
            singles.append(copied(theirs(function, *point)))
        values = plain(name, singles, unit)
        return values.reshape(shape) if values.size == math.prod(shape) else values

    try:
        values = theirs(function, *(a.copy() for a in arrays))
    except Exception as refusal:  # numba, for one, has exceptions of its own
        try:
            values = one_at_a_time()
        except Exception as error:
            # It was written for single numbers if it took one, or complained of the array.
            real = error if singles or "array" in str(refusal) else refusal
            raise real from real.__cause__
    values = plain(name, values, unit)
    if values.dtype.kind not in "fiub":
        raise TypeError(f"{name} must return real numbers, got {values!r:.60}")
    if values.ndim == 0:  # a constant, or a sum that took the array for one number
        values = one_at_a_time()
    if values.shape != shape:
        raise ValueError(
            f"{name} must return one value for each point, shape {shape}, got shape {values.shape}"
        )
    return values.astype(float)  # a copy, since the function may use its array again


def instance(name: str, value: Any, kind: type) -> None:
    """Refuse a ``value`` that is not a ``kind``."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, got {value!r:.60}")


def store(frozen: object, **fields: Any) -> None:
    """Put checked values back on a frozen dataclass."""
    vars(frozen).update(fields)


def field(frozen: object, name: str, *limits: Any, unit: str = "") -> None:
    """Check a field of a frozen dataclass as :func:`number` does, and put it back as a float."""
    vars(frozen)[name] = number(name, getattr(frozen, name), *limits, unit=unit)


def warn(message: str) -> None:
    """Warn, pointing at the first caller outside the package."""
    frame, level = sys._getframe(), 1
    package = os.path.dirname(__file__) + os.sep
    inner = (package, dataclasses.__file__, "<string>")  # the last is a dataclass's own __init__
    while frame.f_back and frame.f_code.co_filename.startswith(inner):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
