"""What a method is: all that the sky may ask of one.

A method says what it ``needs``, and then gives the sources of its ``line_of_sight`` integral.
``ModeFunction`` does both for any wave ḣ. The contributing page has an example with polarization.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._changes import check_constants
from ._checks import Array
from ._errstate import ours, theirs
from .cosmology import Cosmology


class Fit(NamedTuple):
    """The primordial spectra for which a method's constants were fitted."""

    tilt: float  # power laws up to this steep, red or blue
    warning: str  # for any other; "{}" stands for where it leaves them


@dataclass(frozen=True, kw_only=True)
class Needs:
    """What the sky must know of a method before it lays out its grids."""

    start: float
    """A time, in Mpc, before which the sources vanish."""

    polarized: bool = False
    """Whether there is a source of polarization."""

    trusted: bool = False
    """Whether tests show that the usual grids resolve the sources. If not, the grids are
    refined until the spectrum settles."""

    most_accuracy: float = 5
    """The largest ``accuracy`` that may be asked for. If it is not trusted, it is tried beyond."""

    fit: Fit | None = None
    """For a fitted formula, the P_T for which it holds."""


class Source(NamedTuple):
    """What is added to the light at each (k × τ), in 1/Mpc."""

    temperature: Array  # −ḣ exp(−κ) + gΨ
    polarization: Array | None = None  # gΨ


@dataclass(frozen=True)
class Sources:
    """The line-of-sight sources of a set of wavenumbers."""

    breaks: Array
    """Times from the start of the integral to today. Between two of them the
    sources are smooth, apart from oscillating at the frequency k."""

    at: Callable[[slice, Array], Source]
    """The sources of a slice of the wavenumbers, at some increasing times."""

    def checked(self, k: Array, today: float, polarized: bool) -> "Sources":
        """The same sources, but refusing whatever would not integrate to the right spectrum."""
        breaks = _checks.array("breaks", self.breaks, 0)
        increasing = breaks.ndim == 1 and breaks.size > 1 and (np.diff(breaks) >= 0).all()
        if not (increasing and math.isclose(breaks[-1], today, rel_tol=1e-9)):
            raise ValueError(
                f"breaks must be increasing times that end at cosmo.tau_now = {today:.6g}, "
                f"got {breaks}"
            )

        def at(rows: slice, tau: Array) -> Source:
            source, shape = theirs(self.at, rows, tau.copy()), (k[rows].size, tau.size)
            _checks.instance("the result of at(rows, tau)", source, Source)
            if polarized and source.polarization is None:
                raise ValueError("Needs has polarized=True: give Source(temperature, polarization)")
            if not polarized and source.polarization is not None:
                raise ValueError("the Source has polarization: pass polarized=True to Needs")
            for name, values in source._asdict().items():
                if values is not None and (np.shape(values) != shape or np.iscomplexobj(values)):
                    raise ValueError(
                        f"the source of {name} must be real, with the shape (k[rows] × tau) = "
                        f"{shape}, got {np.result_type(values)} of shape {np.shape(values)}"
                    )
            return source

        return Sources(breaks.copy(), at)


class Method(ABC):
    """The base of all methods. For a wave of your own, subclass :class:`ModeFunction`."""

    @abstractmethod
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        """The formula behind :meth:`derivative`, for checked arrays that broadcast."""

    @abstractmethod
    def needs(self, cosmo: Cosmology) -> Needs:
        """What the sky must know before it chooses the wavenumbers."""

    @abstractmethod
    def line_of_sight(self, cosmo: Cosmology, k: Array, accuracy: float, each_k: bool) -> Sources:
        """The sources of the increasing wavenumbers ``k``.

        A method that solves equations refines its steps by the factor ``accuracy``. With
        ``each_k``, P_T has features, so errors no longer average out between wavenumbers.
        """

    def caveats(self, cosmo: Cosmology, lmax: int, accuracy: float) -> list[str]:
        """Warnings: of parameters that are ignored, or of less than the stated accuracy."""
        return []

    @ours
    def derivative(self, cosmo: Cosmology, k: ArrayLike, tau: ArrayLike) -> Array:
        """ḣ in 1/Mpc of the wave with h(0) = 1.

        ``k`` (10⁻¹² to 100 per Mpc) and ``tau`` (0 to ``cosmo.tau_now``, in Mpc)
        broadcast against each other.
        """
        _checks.instance("cosmo", cosmo, Cosmology)
        check_constants(self)
        k = _checks.array("k", k, 1e-12, 100, unit="1/Mpc")
        tau = _checks.array("tau", tau, 0, cosmo.tau_now * (1 + 1e-9), unit="Mpc")
        shape = np.broadcast_shapes(k.shape, tau.shape)
        if 0 in shape:
            return np.empty(shape)
        tau = np.clip(tau, 1e-30, cosmo.tau_now)  # ḣ ∝ τ at first; some formulae give 0/0
        return self._checked(cosmo, np.atleast_1d(k), np.atleast_1d(tau)).reshape(shape)

    # The rest is for subclasses.

    @property
    def _built_in(self) -> bool:
        """False for the reader's own subclass, of whose wave nothing is known."""
        return type(self).__module__.startswith("gwcbr.")

    def _checked(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        if self._built_in:
            return _checks.array("ḣ", self.hdot(cosmo, k, tau))
        return readers_wave(self.hdot, cosmo, k, tau)

    def _overrides(self, name: str, owner: type) -> bool:
        """Whether this method has another function of that name than ``owner`` has."""
        return getattr(getattr(self, name), "__func__", None) is not getattr(owner, name)

    def _unused_wave(self, owner: type) -> list[str]:
        """A caveat for an ``owner`` whose sources need more than ḣ, and so never ask for it."""
        if self._overrides("line_of_sight", owner):  # then the sources are the subclass's affair
            return []
        return [
            f"{type(self).__name__} overrides {name}, which the spectra of {owner.__name__} do "
            "not use: they cannot be made from ḣ alone. For the temperature from any wave, "
            "subclass Exact or ModeFunction. To scale each wave by f(k), multiply primordial by "
            "f(k)². For any other change, override line_of_sight"
            for name in ("hdot", "derivative")
            if self._overrides(name, owner)
        ]

    def _from_start(self, cosmo: Cosmology, breaks: Array) -> Array:
        """The breaks in order, from the start that ``needs`` gives: a subclass may delay it."""
        return np.unique(breaks.clip(self.needs(cosmo).start))

    def _ignores(self, cosmo: Cosmology, *names: str) -> list[str]:
        """A caveat for each of these parameters that was set."""
        return [
            f"{name}={value} is ignored by the method {self}"
            for name in names
            if (value := getattr(cosmo, name)) != getattr(Cosmology, name)
        ]


def readers_wave(
    formula: Callable[[Cosmology, Array, Array], Array], cosmo: Cosmology, k: Array, tau: Array
) -> Array:
    """ḣ by a formula of which nothing is known."""
    name = "the mode function"
    values = _checks.call(name, partial(formula, cosmo), k, tau, unit="1/Mpc")
    return _checks.array(f"{name}'s ḣ", values)
