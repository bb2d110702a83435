"""The result: angular power spectra, and their customary units."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from .. import _checks
from .._checks import Array
from .._compat import pickles
from .._errstate import ours
from ..cosmology import Cosmology

Units = Literal["dimensionless", "muK2"]
T = TypeVar("T")

MICROKELVIN = 1e6  # in a kelvin
DEEP = 4  # the fall from the plateau is by more than this factor in an octave; no ripple is


class Doubt(NamedTuple):
    """A spectrum may be off by more than the stated accuracy or, if ``fatal``, has no value."""

    fatal: bool
    message: str

    def voice(self, prefix: str = "") -> None:
        if self.fatal:
            raise ValueError(prefix + self.message)
        _checks.warn(prefix + self.message)


class _NoPolarization(AttributeError, ValueError):
    """Raised for both ``s.ee`` and ``s.dl("ee")``."""


def pick(arrays: dict[str, T], which: str, method: str) -> T:
    """The entry for ``"tt"``, ``"ee"``, ``"bb"`` or ``"te"``."""
    if which not in ("tt", "ee", "bb", "te"):
        raise ValueError(f"which must be 'tt', 'ee', 'bb' or 'te', got {which!r}")
    if which not in arrays:
        raise _NoPolarization(
            f"{which} is polarization, which needs a method such as 'boltzmann' (with scattering) "
            f"or 'closed-form'; this is from {method}"
        )
    return arrays[which]


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Raw dimensionless Cℓ, indexed by ℓ and zero at ℓ = 0 and 1. Made by :func:`spectrum`.

    Attributes
    ----------
    cosmo : Cosmology
    method, primordial : str
        Descriptions of what it was made with.
    """

    cosmo: Cosmology
    method: str
    primordial: str
    _cl: dict[str, Array] = field(repr=False)
    # A steep P_T can spoil TT and leave BB sound, so each speaks up when it is asked for.
    _doubts: dict[str, Doubt] = field(default_factory=dict, repr=False)

    def __getstate__(self) -> pickles.State:
        return pickles.stamped(
            cosmo=self.cosmo,
            method=self.method,
            primordial=self.primordial,
            cl=self._cl,
            doubts={name: tuple(doubt) for name, doubt in self._doubts.items()},
            added=pickles.added(self, *Spectrum.__dataclass_fields__),
        )

    def __setstate__(self, state: pickles.State) -> None:
        state = pickles.opened(self, state, pickles.old_spectrum)
        doubts = {name: Doubt(*doubt) for name, doubt in state.pop("doubts").items()}
        _checks.store(self, _cl=state.pop("cl"), _doubts=doubts, **state)

    def _get(self, which: str) -> Array:
        if which in self._doubts:
            self._doubts[which].voice()
        return pick(self._cl, which, self.method).copy()

    @property
    def ell(self) -> NDArray[np.int_]:
        """The multipoles 0 … lmax."""
        return np.arange(self._cl["tt"].size)

    @property
    def tt(self) -> Array:
        """Temperature, the paper's variance of the multipoles, Eq. (2.7)."""
        return self._get("tt")

    @property
    def ee(self) -> Array:
        """E-mode polarization (``boltzmann`` and ``closed-form``)."""
        return self._get("ee")

    @property
    def bb(self) -> Array:
        """B-mode polarization (``boltzmann`` and ``closed-form``)."""
        return self._get("bb")

    @property
    def te(self) -> Array:
        """The cross spectrum of T and E, with CAMB's sign (``boltzmann`` and ``closed-form``)."""
        return self._get("te")

    @ours
    def cl(self, which: str = "tt", *, units: Units = "dimensionless") -> Array:
        """Cℓ of ``"tt"``, ``"ee"``, ``"bb"`` or ``"te"``; in μK² with ``units="muK2"``."""
        if units not in ("dimensionless", "muK2"):
            raise ValueError(f"units must be 'dimensionless' or 'muK2', got {units!r}")
        scale = (MICROKELVIN * self.cosmo.T_cmb) ** 2 if units == "muK2" else 1.0
        return scale * self._get(which)

    @ours
    def dl(self, which: str = "tt", *, units: Units = "dimensionless") -> Array:
        """Dℓ = ℓ(ℓ+1)Cℓ/2π, with the same options as :meth:`cl`."""
        return self.ell * (self.ell + 1) / (2 * np.pi) * self.cl(which, units=units)

    def second_peak(self) -> int:
        """The ℓ at which the temperature Dℓ peaks again after its fall from the plateau.

        The fall ends in the first dip that is below a quarter of Dℓ at half its ℓ.
        Ripples on the plateau do not count.
        """
        dl = self.dl()
        rising = np.diff(dl) > 0
        dips = np.flatnonzero(~rising[:-1] & rising[1:]) + 1
        peaks = np.flatnonzero(rising[:-1] & ~rising[1:]) + 1
        deep = dips[dl[dips] < dl[dips // 2] / DEEP]
        peaks = peaks[peaks > deep.min(initial=self.ell[-1])]
        if not peaks.size:
            raise ValueError(f"there is no second peak below lmax = {self.ell[-1]}; raise lmax")
        return int(peaks[0])
