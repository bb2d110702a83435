"""P_T(k) as a power law, one or a whole family. The paper's A² is P_T/16π."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import InitVar, dataclass
from functools import wraps
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._changes import check_constants
from .._checks import Array
from .._compat import pickles
from .._values import owns

A_S, N_S, SCALAR_PIVOT = 2.1e-9, 0.9649, 0.05  # the observed scalar spectrum
_NEGATIVE = (
    "; Cℓ is linear in r, so for a fit that lets r go below 0, compute the spectrum "
    "for r = 1 and multiply it by r"
)
_LOWEST = {"amplitude": 0, "r": 0, "A_s": 1e-300, "pivot": 1e-300}
_OPTIONAL = ("amplitude", "r", "A_s")
_FIELDS = (*_OPTIONAL, "n_t", "running", "pivot")


@owns(*_FIELDS)
@dataclass(frozen=True, kw_only=True)
class PowerLaw:
    """P_T = amplitude × exp(n_t L + running L²/2), with L = ln(k/pivot).

    With 1-D arrays for parameters it is a family of models, for :meth:`Response.batch`.
    ``dataclasses.replace`` derives afresh whatever you did not give.

    Parameters
    ----------
    amplitude
        P_T at the pivot. It is 1 if neither it nor ``r`` is given.
    r, A_s
        Instead of ``amplitude``: P_T = r·A_s at the pivot. ``A_s`` defaults to the
        observed scalar power there, 2.1e-9 (pivot/0.05)^(n_s − 1) with n_s = 0.9649.
    n_t, running
        The tilt at the pivot and its derivative with ln k. ``n_t`` is not tied to ``r``,
        unless it is ``"consistency"``, which stands for −r/8.
    pivot
        In 1/Mpc.
    """

    _given: InitVar[Any] = None  # the user's own arguments; it must come first, see `_afresh`
    amplitude: float | Array | None = None
    r: float | Array | None = None
    A_s: float | Array | None = None
    n_t: float | Array | Literal["consistency"] = 0.0
    running: float | Array = 0.0
    pivot: float | Array = 0.05

    def __post_init__(self, *_: None) -> None:
        check_constants(self)
        own = vars(self)  # without the copies, which a long list of laws would feel
        given = {name: _checked(name, own[name]) for name in _FIELDS}
        lengths = {name: len(v) for name, v in given.items() if isinstance(v, np.ndarray)}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"array parameters must have one length, got {lengths}")
        _checks.store(self, **given, _given=given)
        if own["r"] is None:
            if own["A_s"] is not None:
                raise ValueError(f"A_s={self.A_s} needs r as well; or give amplitude alone")
            if isinstance(own["n_t"], str):
                raise ValueError("n_t may be 'consistency' only if r is given")
            if own["amplitude"] is None:
                _checks.store(self, amplitude=1.0)
            return
        if own["amplitude"] is not None:
            raise ValueError(f"give amplitude or r, not both: got {self.amplitude} and {self.r}")
        if isinstance(own["n_t"], str):
            _checks.store(self, n_t=0 - own["r"] / 8)  # from zero, so that r = 0 gives no −0.0
        if own["A_s"] is None:
            _checks.store(self, A_s=A_S * (own["pivot"] / SCALAR_PIVOT) ** (N_S - 1))

    def __init_subclass__(cls) -> None:
        """A subclass's own ``__post_init__`` is not handed ``_given``, which it does not expect."""
        if own := vars(cls).get("__post_init__"):
            cls.__post_init__ = lambda self, *values: own(self, *values[1:])  # type: ignore[method-assign]

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        return all(np.array_equal(getattr(self, name), getattr(other, name)) for name in _FIELDS)

    def __getstate__(self) -> pickles.State:
        state = dict(vars(self))
        given = state.pop("_given")
        return pickles.stamped(**state | given)

    def __setstate__(self, state: pickles.State) -> None:
        _checks.store(self, **pickles.opened(self, state, pickles.old_power_law))
        PowerLaw.__post_init__(self)

    def __call__(self, k: ArrayLike) -> Array:
        k, law = _checks.array("k", k, 1e-300, unit="1/Mpc"), Parameters.of(self)
        return power_laws(law, k.ravel()).reshape(np.broadcast(*law).shape + k.shape)


def _checked(name: str, value: Any) -> Any:
    """One argument, as a float or a 1-D array unless it is None or "consistency"."""
    if value is None and name in _OPTIONAL:
        return None
    if name == "n_t" and isinstance(value, str):
        if value != "consistency":
            raise ValueError(f"n_t must be a number or 'consistency', got {value!r}")
        return value
    low, hint = _LOWEST.get(name, -np.inf), _NEGATIVE if name == "r" else ""
    unit = "1/Mpc" if name == "pivot" else ""
    if not isinstance(value, float) and _checks.plain(name, value, unit).ndim == 1:
        return _checks.array(name, value, low, hint=hint, unit=unit).copy()
    return _checks.number(name, value, low, hint=hint, unit=unit)


def _afresh(init: Callable[..., None]) -> Callable[..., None]:
    """Make ``dataclasses.replace`` start from the user's arguments, and not from derived values.

    It passes its changes first, and then copies the other fields in their order. So what
    comes before ``_given`` was asked for, and what comes after was not.
    """

    @wraps(init)
    def build(self: PowerLaw, **arguments: Any) -> None:
        changes: dict[str, Any] = {}
        for name, value in arguments.items():
            if name == "_given":
                return init(self, **value | changes)
            changes[name] = value
        return init(self, **changes)

    shown = [p for p in inspect.signature(init).parameters.values() if p.name != "_given"]
    build.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]
    return build


PowerLaw.__init__ = _afresh(PowerLaw.__init__)  # type: ignore[method-assign]


class Parameters(NamedTuple):
    """The four numbers that fix a power law, or four arrays of them for many."""

    amplitude: Any
    n_t: Any
    running: Any
    pivot: Any

    @classmethod
    def of(cls, law: PowerLaw) -> "Parameters":
        own = vars(law)
        amplitude = own["amplitude"] if own["r"] is None else own["r"] * own["A_s"]
        return cls(amplitude, own["n_t"], own["running"], own["pivot"])


def parameters(laws: Sequence[PowerLaw]) -> Parameters:
    """The arrays of parameters of single power laws, or of one family."""
    if len(laws) == 1:
        return Parameters(*np.broadcast_arrays(*np.atleast_1d(*Parameters.of(laws[0]))))
    rows = [Parameters.of(law) for law in laws]
    if any(type(value) is not float for row in rows for value in row):
        raise ValueError("a PowerLaw with array parameters must be passed alone, not in a list")
    return Parameters(*np.array(rows).reshape(-1, len(Parameters._fields)).T)


def power_laws(laws: Parameters, k: Array) -> Array:
    """P_T as a (model × k) array, or at each k for one law."""
    amplitude, n_t, running, pivot = (np.asarray(values)[..., None] for values in laws)
    L = np.log(k) - np.log(pivot)
    with np.errstate(all="ignore"):  # the caller reports what is not finite
        return amplitude * np.exp(L * (n_t + running / 2 * L))
