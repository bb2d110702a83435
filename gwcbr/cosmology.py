"""The flat background: Eqs. (2.10), (5.1) and (5.2).

Times are conformal and in Mpc (c = 1), wavenumbers in 1/Mpc. R is the scale
factor, 1 today.
"""

import math
import numbers
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property, wraps
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import constants
from scipy.interpolate import CubicHermiteSpline, PPoly

from . import _checks
from ._changes import check_constants
from ._checks import Array
from .constants import CRITICAL_DENSITY, H100, MPC
from .gas import Z_REIO_MAX, Gas, primordial_helium

_OUT_OF_SCOPE = "curvature and dark energy other than Λ (w = -1) are out of scope"
NAMES_OUT_OF_SCOPE = {"omk", "omegak", "ok0", "w", "w0", "wa", "w0fld", "wafld", "omegafld"}
PHYSICAL_NAMES = {"h0", "ombh2", "omch2", "omegabh2", "omegach2", "omegacdm", "mnu", "zrei"}
_FIXED = {"omk": 0, "w": -1, "wa": 0}
_CAMB_NAMES = {"nnu": "N_eff", "YHe": "Y_He", "TCMB": "T_cmb", "tau": "tau_reio"}
_NO_TAU: float = type("Default", (int,), {})()  # a zero that can be told from a given one
_MNU_PER_DENSITY = 93.14  # eV for Ω h² = 1, at the usual T_cmb
_MOST_MNU, _MNU_ERROR = 0.1, 0.15  # eV without a warning, and the spectra's error for each eV
_HELIUM_ERROR = 1  # of a spectrum, for each unit of Y_He
_BUMP_ERROR = 2  # and of the reionization bump
_STATED_ACCURACY = 3e-3  # of boltzmann
_BACKGROUND = ("expansion_rate", "conformal_time", "scale_factor")  # they state one history
_STEP, _AGREEMENT = 1e-5, 1e-3  # in ln R, and how closely the three must agree over it


@dataclass(frozen=True, kw_only=True)
class Cosmology:
    """A flat universe of matter, radiation and Λ. The defaults are the paper's.

    Parameters
    ----------
    h
        Hubble constant in units of 100 km/s/Mpc, from 0.1 to 2.
    Omega_m
        The paper's Ω₀, from 0.01 to 1. Λ makes up the rest. As in Eq. (5.2),
        Ω₀ includes today's trace of radiation.
    Omega_b
        Baryon density fraction, from 0.001 to ``Omega_m``.
    z_lss
        Redshift of last scattering, from 10 to 10⁴. ``None`` takes Eq. (5.1).
    tau_reio
        Optical depth of reionization, from 0 to 1. The paper's methods ignore it.
    T_cmb
        Temperature of the radiation today, from 1 to 5 K.
    N_eff
        Effective number of massless neutrino species, from 0 to 10.
    Y_He
        Helium mass fraction, from 0 to 0.5. Only ``boltzmann`` uses it.
    """

    h: float = 0.5
    Omega_m: float = 1.0
    Omega_b: float = 0.05
    z_lss: float | None = None
    tau_reio: float = 0.0
    T_cmb: float = 2.7255
    N_eff: float = 3.044
    Y_He: float = 0.245

    def __post_init__(self) -> None:
        check_constants(self)
        hint = ""
        if isinstance(self.h, numbers.Real) and 10 <= self.h <= 200:
            hint = f"; h is H0 / (100 km/s/Mpc), so did you mean {self.h / 100:g}?"
        _checks.field(self, "h", 0.1, 2, hint)
        _checks.field(self, "Omega_m", 0.01, 1)
        _checks.field(self, "Omega_b", 0.001, 1)
        if self.z_lss is not None:
            _checks.field(self, "z_lss", 10, 1e4)
        _checks.field(self, "tau_reio", 0, 1)
        _checks.field(self, "T_cmb", 1, 5, unit="K")
        _checks.field(self, "N_eff", 0, 10)
        _checks.field(self, "Y_He", 0, 0.5)
        if self.Omega_b > self.Omega_m:
            raise ValueError(
                f"Omega_b must be at most Omega_m = {self.Omega_m}, got {self.Omega_b}"
            )

    def __getstate__(self) -> dict[str, float | None]:
        return asdict(self)  # pickle the parameters, not the cached splines

    @classmethod
    def from_physical(
        cls,
        *,
        H0: float | None = None,
        ombh2: float,
        omch2: float,
        mnu: float = 0,
        tau: float = _NO_TAU,
        **others: Any,
    ) -> "Cosmology":
        """A cosmology from H₀ and physical densities, under CAMB's names.

        Parameters
        ----------
        H0
            In km/s/Mpc. It must be given: ``cosmomc_theta`` and ``thetastar`` are not taken.
        ombh2, omch2
            Ω h² of the baryons and of the cold dark matter.
        mnu
            The sum of the neutrino masses, in eV; CAMB's default is 0.06. Their density,
            (mnu/93.14)(TCMB/2.7255)³, is counted as matter at all times. For 0.06 eV the
            spectra are then within 0.9% of CAMB's to ℓ = 300. Above 0.1 eV there is a warning.
        tau
            The optical depth of reionization.
        others
            ``nnu``, ``YHe`` and ``TCMB``, or our ``N_eff``, ``Y_He`` and ``T_cmb``; ``zrei``, the
            middle of reionization, in place of ``tau``; ``z_lss``; and ``omk=0`` and ``w=-1``.
            Without ``YHe``, helium is 0.245, whereas CAMB takes it from nucleosynthesis. There is
            a warning if that could move a spectrum by more than 0.3%.
        """
        rest = _in_our_names(others if tau is _NO_TAU or tau is None else others | {"tau": tau})
        zrei, helium_given = rest.pop("zrei", None), "Y_He" in rest
        h = _checks.number("H0", H0, 10, 200, unit="km/(s Mpc)") / 100
        mnu = _checks.number("mnu", mnu, 0, 1, unit="eV")
        baryons = _checks.number("ombh2", ombh2, 0.001 * h**2, h**2) / h**2
        T_cmb = _checks.number("T_cmb", rest.get("T_cmb", cls.T_cmb), 1, 5, unit="K")
        neutrinos = mnu * (T_cmb / cls.T_cmb) ** 3  # there are more of them in a warmer universe
        dark = (_checks.number("omch2", omch2, 0) + neutrinos / _MNU_PER_DENSITY) / h**2
        _checks.number("(ombh2 + omch2 + mnu/93.14)/h²", baryons + dark, 0.01, 1 + 1e-9)
        if max(mnu, neutrinos) > _MOST_MNU:
            _checks.warn(
                f"mnu={mnu} is counted as cold matter, so the spectra may be off by "
                f"{_MNU_ERROR * max(mnu, neutrinos):.1%}; use CAMB or CLASS if that matters"
            )
        radiation = cls(h=h, **rest).R_eq  # at Ω₀ = 1, its density fraction
        cosmo = cls(h=h, Omega_m=min(baryons + dark + radiation, 1), Omega_b=baryons, **rest)
        if zrei is not None:
            depth = Gas(cosmo).depth(_checks.number("zrei", zrei, 0, Z_REIO_MAX))
            cosmo = replace(cosmo, tau_reio=_checks.number(f"the tau of zrei={zrei}", depth, 0, 1))
        if not helium_given:
            _warn_of_helium(cosmo)
        return cosmo

    @property
    def f_nu(self) -> float:
        """The neutrinos' share of the radiation density."""
        per_photon = 7 / 8 * (4 / 11) ** (4 / 3) * self.N_eff
        return float(per_photon / (1 + per_photon))

    @cached_property
    def R_eq(self) -> float:
        """Scale factor at matter–radiation equality, the paper's 4.18e-5/(Ω₀h²)."""
        photons = 4 * constants.sigma * self.T_cmb**4 / constants.c**3  # kg/m³
        return float(photons / (1 - self.f_nu) / (CRITICAL_DENSITY * self.Omega_m * self.h**2))

    @property
    def R_lss(self) -> float:
        """Scale factor at last scattering, from ``z_lss`` or Eq. (5.1)."""
        if self.z_lss is not None:
            return 1 / (1 + self.z_lss)
        return float(1 / (1100 * (self.Omega_m / self.Omega_b) ** 0.018))

    @cached_property
    def tau_0(self) -> float:
        """The paper's unit of time τ₀, in Mpc. Eq. (5.2). It is not the time today."""
        hubble_length = constants.c / (H100 * self.h) / MPC
        return float(2 * hubble_length * math.sqrt((1 + self.R_eq) / self.Omega_m))

    @property
    def tau_eq(self) -> float:
        """Conformal time at equality, in Mpc. Eq. (5.2)."""
        return self.tau_0 * (math.sqrt(2) - 1) * math.sqrt(self.R_eq)

    @property
    def k_eq(self) -> float:
        """The wavenumber 1/τ_eq that enters the horizon at equality, in 1/Mpc."""
        return 1 / self.tau_eq

    @cached_property
    def tau_lss(self) -> float:
        """Conformal time at last scattering, in Mpc."""
        return float(self.conformal_time(self.R_lss))

    @cached_property
    def tau_now(self) -> float:
        """Conformal time today, in Mpc."""
        _checks.store(self, tau_now=float(self.conformal_time(1.0)))  # the check asks for it
        _check_background(self)  # here, since every wave and every spectrum asks for tau_now
        return self.tau_now

    def conformal_time(self, R: ArrayLike) -> Array:
        """τ in Mpc at the scale factor 0 ≤ R ≤ 1. Eq. (5.2)."""
        return np.asarray(self._tau_of_eta(self._eta(_checks.array("R", R, 0, 1 + 1e-9))))

    def scale_factor(self, tau: ArrayLike) -> Array:
        """R at the conformal time 0 ≤ τ ≤ τ_now. Eq. (2.10) when Λ = 0."""
        tau = _checks.array("tau", tau, 0, self.tau_now * (1 + 1e-9), unit="Mpc")
        return self._R(self._eta_of_tau(tau))

    def expansion_rate(self, R: ArrayLike) -> Array:
        """Ṙ/R in 1/Mpc at the scale factor R > 0, by the Friedmann equation (5.2)."""
        R = _checks.array("R", R, 1e-100)
        return 2 / self.tau_0 * np.sqrt(self.R_eq + R + self._vacuum * R**4) / R

    # η is what τ/τ₀ would be without Λ. Then τ(η) is a straight line, which splines
    # hold exactly; Λ only bends it gently at late times.

    @property
    def _vacuum(self) -> float:
        return (1 / self.Omega_m - 1) * (1 + self.R_eq)

    def _eta(self, R: Array) -> Array:
        return R / (np.sqrt(R + self.R_eq) + math.sqrt(self.R_eq))

    def _R(self, eta: Array) -> Array:
        return eta * (eta + 2 * math.sqrt(self.R_eq))  # Eq. (2.10)

    def _slope(self, eta: Array) -> Array:
        """dτ/dη."""
        R = self._R(eta)
        return self.tau_0 / np.sqrt(1 + self._vacuum * (R * R) ** 2 / (R + self.R_eq))

    @cached_property
    def _tau_of_eta(self) -> PPoly:
        eta, step = np.linspace(0, self._eta(np.ones(())), 500, retstep=True)
        slope, middle = self._slope(eta), self._slope(eta[1:] - step / 2)
        simpson = step / 6 * (slope[:-1] + 4 * middle + slope[1:])
        return CubicHermiteSpline(eta, np.append(0, simpson.cumsum()), slope)

    @cached_property
    def _eta_of_tau(self) -> PPoly:
        eta = self._tau_of_eta.x
        return CubicHermiteSpline(self._tau_of_eta(eta), eta, 1 / self._slope(eta))


def _check_background(cosmo: Cosmology) -> None:
    """Warn if a subclass has another expansion history, which the times do not follow."""
    kind = type(cosmo)
    changed = [name for name in _BACKGROUND if getattr(kind, name) is not getattr(Cosmology, name)]
    if not changed:
        return
    R = np.geomspace(1e-6, 0.99, 33)
    with suppress(Exception):  # an override may hold for only part of the history
        tau, later = cosmo.conformal_time(R), cosmo.conformal_time(R * math.exp(_STEP))
        ratios = [cosmo.scale_factor(tau) / R, cosmo.expansion_rate(R) * (later - tau) / _STEP]
        if np.allclose(ratios, 1, rtol=_AGREEMENT):
            return
    _checks.warn(
        f"{kind.__name__} overrides {' and '.join(changed)}, which the rest of the background "
        f"does not follow: {_OUT_OF_SCOPE}. For those, use CAMB or CLASS"
    )


def _in_our_names(given: dict[str, Any]) -> dict[str, Any]:
    """The optional arguments of ``from_physical``, each under one name."""
    known = [*_CAMB_NAMES, "zrei", *_CAMB_NAMES.values(), "z_lss"]
    for camb, ours in (*_CAMB_NAMES.items(), ("zrei", "tau"), ("zrei", "tau_reio")):
        if given.get(camb) is not None and ours in given:
            raise TypeError(f"{ours} follows from {camb}, so give only one of them")
    for name, value in given.items():
        if name in ("cosmomc_theta", "thetastar"):
            raise TypeError(f"{name} is not taken: pass H0, which is camb.set_params(...).H0")
        if name in ("YHe", "Y_He") and value is None and given.get("Y_He") is None:
            raise TypeError(
                f"{name} must be a number, got None: there is no nucleosynthesis here. Pass "
                f"{name}={Cosmology.Y_He}, or CAMB's value, which is camb.set_params(...).YHe"
            )
        if name in ("h", "Omega_m", "Omega_b"):
            raise TypeError(f"{name} follows from the other arguments, so leave it out")
        if name in _FIXED and _checks.number(name, value) != _FIXED[name]:
            raise ValueError(f"{name} must be {_FIXED[name]}, got {value!r}: {_OUT_OF_SCOPE}")
        if name not in known and name not in _FIXED:
            raise TypeError(
                f"unknown parameter {name}: besides H0, ombh2, omch2 and mnu there are "
                f"{', '.join(known)}; {_OUT_OF_SCOPE}"
            )
    return {_CAMB_NAMES.get(name, name): value for name, value in given.items() if name in known}


def _warn_of_helium(cosmo: Cosmology) -> None:
    """Say so if CAMB, given the same arguments, would take quite another helium fraction."""
    theirs = primordial_helium(cosmo)
    error = abs(theirs - cosmo.Y_He) * (_BUMP_ERROR if cosmo.tau_reio else _HELIUM_ERROR)
    if error > _STATED_ACCURACY:
        _checks.warn(
            f"YHe is {cosmo.Y_He} unless it is given, but CAMB would take about {theirs:.3f} from "
            f"nucleosynthesis, so boltzmann's spectra may be {error:.1%} off CAMB's. Pass either "
            "value as YHe"
        )


def bare(name: str) -> str:
    """A name without what people spell differently: capitals, underscores and hyphens."""
    return name.lower().replace("_", "").replace("-", "")


def advice(names: Iterable[str]) -> str:
    """What to write in place of other codes' names for the parameters."""
    if NAMES_OUT_OF_SCOPE.intersection(map(bare, names)):
        return f"the universe is flat, and {_OUT_OF_SCOPE}"
    return (
        f"Cosmology takes {', '.join(field.name for field in fields(Cosmology))}, where Omega is a "
        "density fraction. For H0 and physical densities (Omega h²), use "
        "Cosmology.from_physical(H0=..., ombh2=..., omch2=..., mnu=..., tau=...)"
    )


def _advising(init: Callable[..., None]) -> Callable[..., None]:
    @wraps(init)
    def checked(self: Cosmology, *args: Any, **given: Any) -> None:
        if unknown := [name for name in given if name not in Cosmology.__dataclass_fields__]:
            raise TypeError(f"unknown parameter {', '.join(unknown)}: {advice(unknown)}")
        init(self, *args, **given)

    return checked


Cosmology.__init__ = _advising(Cosmology.__init__)  # type: ignore[method-assign]
