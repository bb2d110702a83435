"""Pickles hold plain arrays and a format number, so that a class's inside is free to change.

Releases 1 and 2 pickled the attributes themselves. One reader for each class turns those
into what is stored today. To change what is stored, raise ``FORMAT`` and migrate here.
"""

import pickle
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np

State = dict[str, Any]
FORMAT = 4  # format 3 had no "added"

_on_trial = ContextVar("on_trial", default=False)


def stamped(**contents: Any) -> State:
    """What ``__getstate__`` returns."""
    return {"format": FORMAT} | contents


def added(owner: object, *ours: str) -> State:
    """The attributes that a subclass or the caller has added to ``ours``, if they can be stored."""
    if _on_trial.get():  # an attribute may lead back to its owner
        return {}
    return {name: v for name, v in vars(owner).items() if name not in ours and can_pickle(v)}


def can_pickle(value: object) -> bool:
    token = _on_trial.set(True)
    try:
        pickle.dumps(value)
    except Exception:  # a lambda, for instance; each kind refuses in its own way
        return False
    finally:
        _on_trial.reset(token)
    return True


def opened(owner: object, state: State, old_reader: Callable[[State], State]) -> State:
    """The contents of a ``state``, in today's format. What was added goes back to the ``owner``."""
    contents = dict(state) if "format" in state else old_reader(state)
    if contents.pop("format", FORMAT) > FORMAT:
        raise ValueError(f"this pickle has format {state['format']}: it needs a later gwcbr")
    vars(owner).update(contents.pop("added", {}))
    return contents


def old_attributes(*names: str) -> Callable[[State], State]:
    """The reader for a class that had today's contents among its attributes."""
    return lambda state: {name: state[name] for name in names} | {"added": state}


def old_power_law(state: State) -> State:
    """The arguments. A value that is just what would be derived is taken not to have been given."""
    r, given = state["r"], dict(state)
    if r is None:
        return given | {"amplitude": None} if np.array_equal(state["amplitude"], 1) else given
    if np.array_equal(state["A_s"], 2.1e-9 * (state["pivot"] / 0.05) ** (0.9649 - 1)):
        given["A_s"] = None
    if np.any(r) and np.array_equal(state["n_t"], -r / 8):
        given["n_t"] = "consistency"
    return given


def old_spectrum(state: State) -> State:
    """Release 1 had no doubts, and release 2 held them as pairs of a name and a doubt."""
    same = old_attributes("cosmo", "method", "primordial")(state)
    return same | {"cl": state["_cl"], "doubts": dict(state.get("_doubts", ()))}


def old_response(state: State) -> State:
    """Release 1 held the weighted products of the multipoles. For release 2, see ``retired``."""
    products = {n: m[:, 2:] / (np.pi / 4 * state["_weight"]) for n, m in state["_matrices"].items()}
    delta = np.sqrt([products[name] for name in ("tt", "ee", "bb") if name in products])
    delta[0] = np.copysign(delta[0], products.get("te", 1))
    return {
        "cosmo": state["cosmo"],
        "description": state["method"],
        "settings": None,
        "grid": vars(state["_guard"].grid),
        "ell": tuple(state["ell"][2:].tolist()),
        "delta": delta,
        "added": {name: value for name, value in state.items() if not name.startswith("_")},
    }
