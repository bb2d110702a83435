"""Warnings for the two changes to an object that would silently give a wrong number."""

import inspect
from typing import Any

import numpy as np

from ._checks import warn


def check_assignment(owner: object, name: str, value: Any, way: str) -> None:
    """Warn if ``value`` is not the one that ``owner`` has computed from, and keeps as ``_name``."""
    if not np.array_equal(value, vars(owner).get(f"_{name}", value)):
        warn(f"this {type(owner).__name__} is not computed again for a new {name}. {way}")


def check_constants(value: Any) -> None:
    """Warn of a constant in the body of a subclass that has lost to a dataclass's default."""
    kind = type(value)
    if kind.__module__.startswith("gwcbr."):
        return
    for name, field in getattr(kind, "__dataclass_fields__", {}).items():
        usual = field.default
        written = getattr(kind, name, usual)
        if np.array_equal(written, usual) or not np.array_equal(vars(value).get(name, ()), usual):
            continue
        # An __init__ of the subclass's own, with another default or none, may pass it on.
        parameter = inspect.signature(kind.__init__).parameters.get(name)
        if parameter and parameter.default is usual:
            warn(
                f"{kind.__name__} sets {name} = {written!r} in its body, where it has no effect: "
                f"{name} is {usual!r}. Pass it, as {kind.__name__}({name}={written!r}), or "
                f"annotate it and make {kind.__name__} a dataclass"
            )
