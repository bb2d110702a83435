"""Three inflaton potentials. φ and V are in units of the reduced Planck mass."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._changes import check_constants
from .._checks import Array


@dataclass(frozen=True, kw_only=True)
class Monomial:
    """V = scale × (φ²)^(power/2): a mass term for ``power=2``."""

    power: float = 2.0
    scale: float = 1e-10

    def __post_init__(self) -> None:
        check_constants(self)
        _checks.field(self, "power", 0.1, 10)
        _checks.store(self, scale=_checks.positive("scale", self.scale))

    def __call__(self, phi: Array) -> Array:
        return self.scale * abs(phi) ** self.power

    @property
    def phi_start(self) -> float:
        """A starting point some 200 e-folds before the end."""
        return math.sqrt(400 * self.power)


@dataclass(frozen=True, kw_only=True)
class Starobinsky:
    """V = scale × (1 − exp(−√(2/3) φ))²: a plateau."""

    scale: float = 1e-10

    def __post_init__(self) -> None:
        check_constants(self)
        _checks.store(self, scale=_checks.positive("scale", self.scale))

    def __call__(self, phi: Array) -> Array:
        return self.scale * np.expm1(-math.sqrt(2 / 3) * phi) ** 2

    @property
    def phi_start(self) -> float:
        """A starting point some 200 e-folds before the end."""
        return 7.0


@dataclass(frozen=True, kw_only=True)
class Natural:
    """V = scale × (1 + cos(φ/f)): natural inflation, with its hilltop at φ = 0."""

    f: float = 7.0
    scale: float = 1e-9

    def __post_init__(self) -> None:
        check_constants(self)
        _checks.field(self, "f", 0.1, 300)
        _checks.store(self, scale=_checks.positive("scale", self.scale))

    def __call__(self, phi: Array) -> Array:
        return 2 * self.scale * np.cos(phi / (2 * self.f)) ** 2

    @property
    def phi_start(self) -> float:
        """A starting point some 200 e-folds before the end, if the hilltop allows."""
        return 2 * self.f * math.asin(max(math.exp(-100 / self.f**2), 1e-4))
