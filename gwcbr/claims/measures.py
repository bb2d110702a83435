"""The measurements that the audit makes, under one reading of the paper."""

from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from scipy.special import spherical_jn

from .. import fit
from .._changes import check_constants
from .._checks import Array
from ..boltzmann.sources import BOLTZMANN_1995, Boltzmann
from ..cosmology import Cosmology
from ..interface import Method
from ..sky.catalog import as_method
from ..sky.response import response, spectrum
from ..sky.result import Spectrum
from ..waves.exact import Exact
from ..waves.paper import Approximate, Matter, amplitude_factor, transfer_today
from ..waves.section6 import spheroidal

_spectrum = cache(spectrum)


@dataclass(frozen=True)
class Reading:
    """One way to fill in what the paper leaves open.

    Parameters
    ----------
    normalised
        Whether two spectra are scaled to agree at ℓ = 2 before they are compared.
    z_lss
        Last scattering in the paper's methods. ``None`` takes Eq. (5.1).
    boltzmann, Y_He
        The calculation that stands for the paper's "Boltzmann" result, and its helium.
    """

    normalised: bool = False
    z_lss: float | None = None
    boltzmann: Boltzmann = BOLTZMANN_1995
    Y_He: float = Cosmology.Y_He

    def __post_init__(self) -> None:
        check_constants(self)

    @property
    def cosmo(self) -> Cosmology:
        return Cosmology(z_lss=self.z_lss)

    def spectrum(self, method: str | Method, **changes: float) -> Spectrum:
        """The spectrum of a method in the paper's cosmology, with any ``changes`` to that."""
        own = (
            {"Y_He": self.Y_He}
            if isinstance(as_method(method), Boltzmann)
            else {"z_lss": self.z_lss}
        )
        return _spectrum(Cosmology(**changes | own), as_method(method))

    def ratio(self, method: str | Method, **changes: float) -> Array:
        """Cℓ of a method over the Boltzmann result, indexed by ℓ."""
        ours, target = (self.spectrum(m, **changes).tt[2:] for m in (method, self.boltzmann))
        return np.append([1, 1], ours / target / (ours[0] / target[0] if self.normalised else 1))

    def error(self, method: str | Method, **changes: float) -> Array:
        return abs(self.ratio(method, **changes) - 1)

    def worst(self, method: str, lmax: int, **changes: float) -> float:
        return float(self.error(method, **changes)[: lmax + 1].max())

    def reach(self, method: str, limit: float) -> int:
        """The last ℓ before the error first exceeds ``limit``."""
        return int(np.argmax(np.append(self.error(method), np.inf) > limit)) - 1

    def peak(self, method: str | Method) -> int:
        return self.spectrum(method).second_peak()


def rise(cosmo: Cosmology, method: Matter, ell: int) -> float:
    """How much Cℓ grows when the integral starts at the true τ_LSS."""
    true, usual = _spectrum(cosmo, replace(method, start="true")), _spectrum(cosmo, method)
    return float(true.tt[ell] / usual.tt[ell] - 1)


@cache
def dominant_wavenumber(cosmo: Cosmology, ell: int) -> float:
    """kτ₀/ℓ at the peak of Fℓ(k)², for the matter-era wave."""
    result = response(cosmo, "matter", ell)
    return float(result.k[np.argmax(result.kernel()[:, ell] / result.k)] * cosmo.tau_0 / ell)


def wave_error_ratio(cosmo: Cosmology, k: Array | float, tau: Array | float) -> float:
    """The rms error in ḣ of the approximate wave, over that of the matter-era wave."""
    true, ours, matter = (
        method.derivative(cosmo, k, tau) for method in (Exact(), Approximate(), Matter())
    )
    return float(np.linalg.norm(ours - true) / np.linalg.norm(matter - true))


@cache
def worst_octave(cosmo: Cosmology) -> float:
    """The largest such ratio at last scattering among the octaves of k/k_eq, 1/64 to 32."""
    octaves = np.outer(2.0 ** np.arange(-6, 5), np.linspace(1, 2, 200)) * cosmo.k_eq
    return max(wave_error_ratio(cosmo, k, cosmo.tau_lss) for k in octaves)


@cache
def amplitude_error(cosmo: Cosmology, y_min: float, since: float, evolving: bool) -> float:
    """The worst error of Eq. (3.3), or (3.4) if ``evolving``, for y_min ≤ y ≤ 10."""
    tau = np.geomspace(since, cosmo.tau_now, 30)
    factor = amplitude_factor(cosmo, tau) if evolving else 1
    return max(
        float(abs(factor * transfer_today(y) / _amplitude(y, since) - 1).max())
        for y in np.geomspace(y_min, 10, 9)
    )


@cache
def sensitivity_ratio(cosmo: Cosmology) -> float:
    """The most that a 10% change in a or b moves the spectrum (rms), over the
    least that one in α or β does."""
    paper = Approximate()
    alpha, beta, a, b = (
        fit.misfit(replace(paper, **{name: 1.1 * getattr(paper, name)}), _spectrum(cosmo, paper))
        for name in ("alpha", "beta", "a", "b")
    )
    return max(a, b) / min(alpha, beta)


@cache
def _amplitude(y: float, since: float) -> Array:
    """The true wave's amplitude over the matter-era wave's, at 30 times from ``since``.

    u = Rh is nearly a pure sine, so the amplitude of h is √(u² + u̇²/k²)/R.
    """
    cosmo = Cosmology()
    k, tau = y * cosmo.k_eq, np.geomspace(since, cosmo.tau_now, 30)
    h, hdot = spheroidal(cosmo, k, tau)
    true = np.hypot(h, (hdot + cosmo.expansion_rate(cosmo.scale_factor(tau)) * h) / k)
    h, hdot = 3 * spherical_jn(1, k * tau) / (k * tau), Matter().derivative(cosmo, k, tau)
    return np.asarray(true / np.hypot(h, (hdot + 2 / tau * h) / k))
