"""Gravitational waves in the cosmic background radiation, after Yun Wang (1995).

Equation numbers are the paper's, as (section.number).
"""

from ._compat import aliases as _aliases
from ._compat.loading import load
from .boltzmann.sources import BOLTZMANN_1995, Boltzmann
from .boltzmann.visibility import ThermalHistory
from .cosmology import Cosmology
from .inflation.potentials import Monomial, Natural, Starobinsky
from .inflation.power_law import PowerLaw
from .inflation.rolling import Inflation, slow_roll
from .inflation.tables import Tabulated
from .sky.catalog import METHODS
from .sky.experiments import GaussianBeam, TwoAntenna, cosmic_variance, rms_temperature
from .sky.response import Response, response, spectrum
from .sky.result import Spectrum
from .waves.base import Custom, ModeFunction
from .waves.closed_form import ClosedForm
from .waves.exact import Exact
from .waves.paper import TWL, Approximate, Matter, TransferNotched, TransferSimple
from .waves.section6 import WKB, Sudden, spheroidal

_aliases.install()

__version__ = "0.6.0"

#: The Planck 2018 parameters, with all neutrinos massless.
PLANCK_2018 = Cosmology(h=0.6736, Omega_m=0.3153, Omega_b=0.0493, tau_reio=0.0544)

__all__ = [
    "BOLTZMANN_1995",
    "METHODS",
    "PLANCK_2018",
    "TWL",
    "WKB",
    "Approximate",
    "Boltzmann",
    "ClosedForm",
    "Cosmology",
    "Custom",
    "Exact",
    "GaussianBeam",
    "Inflation",
    "Matter",
    "ModeFunction",
    "Monomial",
    "Natural",
    "PowerLaw",
    "Response",
    "Spectrum",
    "Starobinsky",
    "Sudden",
    "Tabulated",
    "ThermalHistory",
    "TransferNotched",
    "TransferSimple",
    "TwoAntenna",
    "cosmic_variance",
    "load",
    "response",
    "rms_temperature",
    "slow_roll",
    "spectrum",
    "spheroidal",
]
