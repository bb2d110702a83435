"""The Boltzmann method: solve the hierarchy, and form the line-of-sight sources.

temperature:  −ḣ exp(−κ) + gΨ        polarization:  gΨ        g = κ̇ exp(−κ)
"""

from dataclasses import dataclass, fields, replace

import numpy as np

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .._progress import announced
from ..cosmology import Cosmology
from ..interface import Method, Needs, Source, Sources
from .hierarchy import Hierarchy
from .stages import OPAQUE, Care, Evolution, rescattering
from .visibility import ThermalHistory

MOMENTS = 9  # of each of the three hierarchies
PHASE_STEP = 1.1  # in kτ; the step's error in the free wave is corrected, so it can be this long
EACH_K_PATIENCE = 1.6  # a narrow band of k averages nothing away
ONE_WAVE = Care(accuracy=4, phase_step=0.1, patience=2)  # nor does a single wave
MOST_ACCURACY = 3  # which takes over a hundred times as long as 1
BARYONS = (0.002, 0.1)  # the Ω_B h² for which the grids and the atoms are made
# Eq. (5.2) has 1/(1 + R_eq) of the true radiation. That moves the spectra by up to this many
# R_eq, which reaches the stated accuracy at the second number.
RADIATION_ERROR, MOST_R_EQ = 3.6, 1e-3


@dataclass(frozen=True, kw_only=True)
class Boltzmann(Method):
    """``"boltzmann"``: TT, EE, BB and TE from the tensor Boltzmann hierarchy.

    Parameters
    ----------
    neutrino_damping, photon_damping
        Whether the anisotropic stress of each acts back on the wave. With both
        off, ḣ is that of ``exact``.
    scattering
        Whether the scattering source gΨ is kept. Without it there is no polarization,
        and what is left is Eq. (2.8) with a last-scattering surface of finite thickness.
    reionization
        Whether ``tau_reio`` is used.
    polarization
        Whether the scattered light is polarized. Without that, gΨ is a little weaker
        and there is only TT.
    """

    neutrino_damping: bool = True
    photon_damping: bool = True
    scattering: bool = True
    reionization: bool = True
    polarization: bool = True

    def __post_init__(self) -> None:
        for field in fields(Boltzmann):  # a subclass may add fields of any kind
            value = getattr(self, field.name)
            if not isinstance(value, bool | np.bool_):
                raise TypeError(f"{field.name} must be True or False, got {value!r}")
            _checks.store(self, **{field.name: bool(value)})

    def __repr__(self) -> str:
        """It names ``polarization`` only if that is off, so that tables keep their headers."""
        shown = ", ".join(f"{field.name}={getattr(self, field.name)}" for field in fields(self))
        return f"{type(self).__name__}({shown.removesuffix(', polarization=True')})"

    def needs(self, cosmo: Cosmology) -> Needs:
        polarized = self.scattering and self.polarization
        return Needs(
            start=0, polarized=polarized, trusted=self._built_in, most_accuracy=MOST_ACCURACY
        )

    def caveats(self, cosmo: Cosmology, lmax: int, accuracy: float) -> list[str]:
        caveats = self._ignores(cosmo, "z_lss") + self._unused_wave(Boltzmann)
        low, high = BARYONS
        baryons = cosmo.Omega_b * cosmo.h**2 * (Cosmology.T_cmb / cosmo.T_cmb) ** 3
        if accuracy == 1 and not low <= baryons <= high:
            caveats.append(
                f"Omega_b h² (2.7255 K/T_cmb)³ = {baryons:.2g} is outside the range {low} to "
                f"{high} for which boltzmann's grids are made; check it with a higher accuracy"
            )
        if cosmo.R_eq > MOST_R_EQ:
            caveats.append(
                f"with Omega_m h² = {cosmo.Omega_m * cosmo.h**2:.2g} the paper's background has "
                f"{cosmo.R_eq / (1 + cosmo.R_eq):.2%} too little radiation, so the spectra may be "
                f"off by {RADIATION_ERROR * cosmo.R_eq:.1%}, most of it above ℓ = 100; "
                "use CAMB or CLASS if that matters"
            )
        return caveats

    def _history(self, cosmo: Cosmology) -> ThermalHistory:
        return ThermalHistory(cosmo if self.reionization else replace(cosmo, tau_reio=0))

    @announced
    def _solve(self, history: ThermalHistory, k: Array, care: Care, since: float) -> Evolution:
        # Added and not multiplied, since time grows as the fourth power of the patience.
        care = care._replace(patience=care.patience + rescattering(history) - 1)
        moments = round(MOMENTS * care.patience)
        hierarchy = Hierarchy(
            history, moments, self.photon_damping, self.neutrino_damping, self.polarization
        )
        return Evolution(hierarchy, k, care, since)

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        # The number of steps grows with k, hence its limit.
        distinct, rows = np.unique(_checks.array("k", k, 1e-12, 2), return_inverse=True)
        rows = rows.reshape(k.shape)
        waves = self._solve(self._history(cosmo), distinct, ONE_WAVE, since=tau.min())
        followed = tau <= waves.end[rows]
        return np.where(followed, waves.followed(rows, tau)[0], waves.free.at(rows, tau)[1])

    @ours
    def line_of_sight(self, cosmo: Cosmology, k: Array, accuracy: float, each_k: bool) -> Sources:
        patience = max(accuracy, EACH_K_PATIENCE) if each_k else accuracy
        care, history = Care(accuracy, PHASE_STEP / accuracy, patience), self._history(cosmo)
        breaks = _breaks(history)
        waves = self._solve(history, k, care, since=breaks[0])

        @ours
        def at(block: slice, tau: Array) -> Source:
            rows = np.arange(k.size)[block, None]
            end = waves.end[rows]
            first, last = np.searchsorted(tau, [end.min(), end.max()])
            hdot, psi = both = np.zeros((2, rows.size, tau.size))
            h, hdot[:, first:] = waves.free.at(rows, tau[first:])
            psi[:, first:] = -h / 8  # the steady response of free photons to a short wave
            followed = waves.followed(block, tau[:last]).swapaxes(1, 2)
            np.copyto(both[..., :last], followed, where=tau[:last] < end)
            unscattered = np.exp(-history.optical_depth(tau))
            if not self.scattering:
                return Source(-hdot * unscattered)
            scattered = psi * (history.opacity(tau) * unscattered)
            return Source(scattered - hdot * unscattered, scattered if self.polarization else None)

        return Sources(self._from_start(cosmo, breaks), at)


#: Our stand-in for the paper's "Boltzmann" data.
BOLTZMANN_1995 = Boltzmann(neutrino_damping=False, reionization=False)


def _breaks(history: ThermalHistory) -> Array:
    """Times that cut the visibility function into smooth pieces."""
    cosmo, late = history.cosmo, min(2 * history.tau_peak, history.cosmo.tau_now / 2)
    tau = np.geomspace(late / 1000, late, 500)
    depth = history.optical_depth(tau) - cosmo.tau_reio
    levels = np.array([OPAQUE, 5, 1.5, 0.3, 0.05])
    breaks = [np.interp(-levels, -depth, tau), np.geomspace(late, cosmo.tau_now, 5)]
    if history.z_reio is not None:
        z = np.maximum(history.z_reio + np.array([-2, -0.5, 0.5, 2]), 0.1)
        breaks.append(cosmo.conformal_time(1 / (1 + z)))
    return np.unique(np.concatenate(breaks))
