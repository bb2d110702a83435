"""The book's own formula for TT, EE, BB and TE. It is not in the paper.

The sources are −ḣ exp(−κ) + gΨ and gΨ, as in the Boltzmann method, but the wave ḣ, the
optical depth κ and the quadrupole Ψ are written down instead of solved for. The chapter
"A closed form" derives each factor.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import spherical_jn

from .. import _checks
from .._checks import Array
from .._errstate import ours
from .._numerics import bessel
from ..cosmology import Cosmology
from ..interface import Fit, Method, Needs, Source, Sources

# The range of the fit, and the error that was measured outside it.
FITTED = {
    "Omega_m h²": (0.10, 0.30, "a factor of two outside, expect errors of 7%"),
    "Omega_b h²": (0.012, 0.03, "a factor of two outside, expect errors of 5%"),
    "h": (0.5, 0.8, "from 0.4 to 1, expect errors of 3%"),
    "tau_reio": (0.04, 0.10, "a factor of two outside, expect errors of 10% or more below ℓ = 30"),
    "T_cmb": (2.725, 2.726, "each 1% away costs 7%"),
    "N_eff": (3.03, 3.06, "each species more or less costs 10%"),
    "Y_He": (0.24, 0.25, "each 0.05 away costs 2%"),
    "lmax": (2, 300, "expect errors of 10% at ℓ = 600, 25% at 1000 and 55% at 3000"),
}
TILTS = Fit(
    0.4,
    "closed-form was fitted for n_t from -0.4 to 0.4, but got {} (in EE and BB, expect errors of "
    "3% at n_t = 1, 8% at -1, and 25% at -2 or from a bump). Use 'boltzmann' there",
)
_ALLOWED = {
    "c_0": (0.1, 100),
    "z_0": (500, 2000),
    "n_0": (2, 30),
    "n_1": (0, 0.9),
    "gamma": (0.01, 1),
}
_OPAQUE = 12.0  # the optical depth from beyond which no light counts
_EARLY_BREAKS = np.array([_OPAQUE, 1, 1e-2])  # the τ integral is cut at these optical depths,
_LATE_BREAKS = np.array([0.3, 0.65])  # and then at these shares of ln τ on the way to today


@dataclass(frozen=True, kw_only=True)
class ClosedForm(Method):
    """``"closed-form"``: the book's own formula for TT, EE, BB and TE. It is not the paper's.

    Its constants are a fit to ``boltzmann``, made by ``fit_closed_form.py`` for
    ℓ ≤ 300, Ω₀h² from 0.10 to 0.30, Ω_B h² from 0.012 to 0.03, h from 0.5 to 0.8 and n_t from
    −0.4 to 0.4, with ``tau_reio`` either 0 or from 0.04 to 0.10. Outside that range it warns,
    and so it does of any P_T that is steeper than those over some range of k that matters.
    Inside it TT is within 1.5%, and EE and BB within 3.5%, or 10% on the bump from reionization.
    TE is within 6% of √(TT·EE), or 10% with reionization.
    Its ḣ is made for the time of last scattering: later, short waves are up to 25% too strong.

    Parameters
    ----------
    nu, b_1, b_2, b_3, c_0, lam
        The wave: the neutrinos' drag, the crossing of the horizon, and Λ.
    z_0, z_1, n_0, n_1, p_b, p_m, rho
        The optical depth: when and how fast it falls, and its tail.
    q_1, q_2, q_3, q_4
        The quadrupole at recombination.
    gamma
        The optical depth of ionized gas.
    """

    nu: float = 0.5555
    b_1: float = 13.35
    b_2: float = 9.73
    b_3: float = 0.3227
    c_0: float = 3.359
    lam: float = 0.1736
    z_0: float = 1101.0
    z_1: float = 52.13
    n_0: float = 7.52
    n_1: float = 0.2624
    p_b: float = 0.7379
    p_m: float = 0.3358
    rho: float = 0.1116
    q_1: float = 1.094
    q_2: float = 0.9133
    q_3: float = 0.718
    q_4: float = 0.5161
    gamma: float = 0.0413

    def __post_init__(self) -> None:
        for name in ClosedForm.__dataclass_fields__:  # a subclass may add fields of any kind
            _checks.field(self, name, *_ALLOWED.get(name, (0, 100)))

    def _wave(self, cosmo: Cosmology, k: Array, tau: Array, R: Array) -> tuple[Array, Array]:
        """ḣ, and h to the accuracy that Ψ needs."""
        tau_star = cosmo.tau_0 * math.sqrt(cosmo.R_eq)
        s, x, z2 = tau / tau_star, (k * tau_star / self.c_0) ** 2, k**2 * tau**2
        j0, j1, j2 = bessel.reduced(z2)  # each jₙ is over zⁿ
        j3 = (5 * j2 - j1) / z2
        j3[z2 < 1e-5] = 1 / 105
        f = (s * (s + 2) * cosmo.R_eq / R) ** (1 + self.lam) / (s + 2)
        radiation, matter = f * (2 - self.nu / (s + 1)), f * 3 * s
        swing = (self.b_1 - self.b_2 / (1 + x) * s) * (f / (s + 2))
        phase = self.b_3 * np.log1p(x) * (f * s)  # it goes with j₄/z² = 7 j₃/z³ − j₂/z²
        hdot = radiation * j1 + (matter + phase) * j2 + (swing - 7 * phase) * j3
        return -(k**2) * tau * hdot, radiation * j0 + matter * j1

    @ours
    def hdot(self, cosmo: Cosmology, k: Array, tau: Array) -> Array:
        return self._wave(cosmo, k, tau, cosmo.scale_factor(tau))[0]

    def needs(self, cosmo: Cosmology) -> Needs:
        start = float(_Fog(self, cosmo).time_of(_OPAQUE))
        return Needs(start=start, polarized=True, trusted=self._built_in, fit=TILTS)

    def line_of_sight(self, cosmo: Cosmology, k: Array, accuracy: float, each_k: bool) -> Sources:
        fog = _Fog(self, cosmo)
        # Through ionized gas, κ = column × (H/H₀ − 1). That reaches tau_reio at R_reio.
        column = self.gamma * cosmo.Omega_b * cosmo.h / cosmo.Omega_m
        R_reio = (1 + ((1 + cosmo.tau_reio / column) ** 2 - 1) / cosmo.Omega_m) ** (-1 / 3)

        @ours
        def at(rows: slice, tau: Array) -> Source:
            R, k2 = cosmo.scale_factor(tau), k[rows, None] ** 2
            hdot, h = self._wave(cosmo, k[rows, None], tau, R)
            H, r = cosmo.expansion_rate(R), R / fog.R_rec
            plasma, tail = np.exp(fog.n * (1 - r**2)), self.rho / r**3
            clear = np.exp(-plasma - tail)
            g = (2 * fog.n * r**2 * plasma + 3 * tail) * H * clear
            D = tau - fog.time_of(plasma + 10 / 3)  # how long the light remembers the wave
            psi = (self.q_1 + self.q_2 * H * D) * hdot + self.q_3 * k2 * D * h
            scattered = psi * (-g * D / 10) / (1 + self.q_4 * k2 * D**2)
            if not cosmo.tau_reio:
                return Source(scattered - hdot * clear, scattered)
            hubble = np.sqrt(1 + cosmo.Omega_m * (R**-3 - 1))  # H/H₀
            g = (R_reio < R) * 1.5 * column * cosmo.Omega_m / (R**3 * hubble) * H * clear
            scattered += self._streamed(cosmo, k[rows, None], tau, g / R)
            late = np.exp(-np.minimum(column * (hubble - 1), cosmo.tau_reio))
            return Source(late * (scattered - hdot * clear), late * scattered)

        early = fog.time_of(_EARLY_BREAKS)
        late = early[-1] * (cosmo.tau_now / early[-1]) ** _LATE_BREAKS
        reionized = [cosmo.conformal_time(R_reio)] if cosmo.tau_reio else []
        return Sources(self._from_start(cosmo, np.r_[early, late, *reionized, cosmo.tau_now]), at)

    def _streamed(self, cosmo: Cosmology, k: Array, tau: Array, weight: Array) -> Array:
        """``weight`` × RΨ, for photons that have flown freely through the matter-era wave."""
        s, y = tau / (cosmo.tau_0 * math.sqrt(cosmo.R_eq)), k * tau
        psi, wanted = np.zeros(y.shape), (weight > 0) & (y < 60)  # then Ψ is 0.1% of its peak
        psi[wanted] = np.dot([42, 33, 6], spherical_jn([[3], [5], [7]], y[wanted]))
        return psi / (40 * y) * (cosmo.R_eq * s * (s + 2) * weight)

    def caveats(self, cosmo: Cosmology, lmax: int, accuracy: float) -> list[str]:
        values = vars(cosmo) | {"lmax": lmax, "tau_reio": cosmo.tau_reio or FITTED["tau_reio"][0]}
        values |= {f"{name} h²": values[name] * cosmo.h**2 for name in ("Omega_m", "Omega_b")}
        reasons = [
            f"{name} from {low:g} to {high:g}, but got {values[name]:.4g} ({cost})"
            for name, (low, high, cost) in FITTED.items()
            if not low * 0.9999 <= values[name] <= high * 1.0001
        ]
        advice = f"closed-form was fitted for {'; and for '.join(reasons)}. Use 'boltzmann' there"
        unused = self._ignores(cosmo, "z_lss") + self._unused_wave(ClosedForm)
        return unused + ([advice] if reasons else [])


class _Fog:
    """The optical depth exp[n(1 − R²/R_rec²)] of recombination."""

    def __init__(self, c: ClosedForm, cosmo: Cosmology) -> None:
        baryons, matter = cosmo.Omega_b * cosmo.h**2 / 0.02, cosmo.Omega_m * cosmo.h**2 / 0.15
        u = min(matter**c.p_m / baryons**c.p_b - 1, 5)  # the cap is far outside the fit
        self.cosmo, self.R_rec, self.n = cosmo, 1 / (c.z_0 + c.z_1 * u), c.n_0 / (1 + c.n_1 * u)

    def time_of(self, depth: Array | float) -> Array:
        """The conformal time at which it was ``depth``, by Eq. (2.10)."""
        R = self.R_rec * np.sqrt(np.maximum(1 - np.log(depth) / self.n, 0.01))
        return self.cosmo.tau_0 * (np.sqrt(R + self.cosmo.R_eq) - math.sqrt(self.cosmo.R_eq))
