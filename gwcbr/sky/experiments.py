"""What an experiment sees: Eqs. (2.1) and (2.2), and cosmic variance."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import eval_legendre

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .._progress import announced
from .result import Spectrum, Units

PROBED = 3000  # multipoles: so far is a window followed beyond lmax, to see what is cut off
CUT_OFF = 0.01  # of its peak: a window that is still above this there gets a warning


@dataclass(frozen=True, kw_only=True)
class GaussianBeam:
    """The window Wℓ = exp(−(ℓ+½)²σ²) of one antenna. Call it with multipoles.

    Parameters
    ----------
    sigma_deg
        The beam's σ in degrees. The full width at half maximum is 2.355 times that.
    """

    sigma_deg: float

    def __post_init__(self) -> None:
        _checks.field(self, "sigma_deg", 0, 90, unit="deg")

    @ours
    def __call__(self, ell: ArrayLike) -> Array:
        return np.exp(-(((_checks.array("ell", ell, 0) + 0.5) * math.radians(self.sigma_deg)) ** 2))


@dataclass(frozen=True, kw_only=True)
class TwoAntenna(GaussianBeam):
    """The window of the difference between two such beams, Eq. (2.2).

    Parameters
    ----------
    separation_deg
        The angle θ between the beams, in degrees.
    """

    separation_deg: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.field(self, "separation_deg", 1e-3, 180, unit="deg")

    @ours
    def __call__(self, ell: ArrayLike) -> Array:
        beam = super().__call__(ell)
        cosine = math.cos(math.radians(self.separation_deg))
        legendre = eval_legendre(_checks.plain("ell", ell), cosine)
        return np.asarray(2 * np.maximum(1 - legendre, 0) * beam)


@ours
def rms_temperature(
    spectrum: Spectrum, window: Callable[[Any], Any] | ArrayLike, *, muK: bool = False
) -> float:
    """The rms δT/T through a window Wℓ, Eq. (2.1); δT in μK with ``muK=True``.

    ``window`` is a function of ℓ, or an array that is indexed by ℓ from 0: for one of healpy's
    beams, ``bl**2``. Warns if beyond the spectrum's lmax it is still above 1% of its peak.
    """
    _checks.instance("spectrum", spectrum, Spectrum)
    size = spectrum.ell.size
    if callable(window):
        window = _tabulate(window, size)
    weight = _checks.array("window", window, 0)
    # A pandas Series brings multipoles of its own.
    from_zero = not hasattr(window, "keys") or list(window.keys()) == list(range(weight.size))
    if weight.ndim != 1 or weight.size < size or not from_zero:
        got = f"shape {weight.shape}" if from_zero else "an index that does not count from 0"
        raise ValueError(
            "window must be a function of ell, or hold one value for each ell from 0 to at least "
            f"lmax = {size - 1}, got {got}"
        )
    peak, left_out = weight[2:].max(), weight[min(size, weight.size - 1) :].max()
    if left_out > CUT_OFF * peak:
        _checks.warn(
            f"lmax = {size - 1} cuts off a window that still has "
            f"{left_out / peak:.0%} of its peak weight; raise lmax"
        )
    units: Units = "muK2" if muK else "dimensionless"
    modes = 2 * spectrum.ell + 1
    return math.sqrt((modes * weight[:size]) @ spectrum.cl(units=units) / (4 * math.pi))


@announced
def _tabulate(window: Callable[[Any], Any], size: int) -> Array:
    """A window at the first ``size`` multipoles, and beyond for about as far as it has values."""
    extra = max(size, PROBED - size)
    while extra:
        with suppress(LookupError, ValueError):
            return _checks.array("window", _checks.call("window", window, np.arange(size + extra)))
        extra //= 2
    try:
        return _checks.call("window", window, np.arange(size))
    except LookupError as error:
        raise ValueError(
            f"window must have a value for each ell from 0 to lmax = {size - 1}, got {error!r}"
        ) from error


def cosmic_variance(ell: ArrayLike, *, f_sky: float = 1.0) -> Array:
    """The fractional scatter ΔCℓ/Cℓ = √(2/((2ℓ+1) f_sky)) of TT, EE or BB at each ℓ.

    It is a standard deviation. ``f_sky`` is the observed fraction of the sky.
    """
    modes = (2 * _checks.array("ell", ell, 0) + 1) * _checks.number("f_sky", f_sky, 1e-6, 1)
    return np.sqrt(2 / modes)
