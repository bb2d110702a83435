"""Spectra from CAMB at high accuracy, stored to check against. ``make_tables.py`` remakes them."""

import json
from dataclasses import dataclass
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray

from .._checks import Array
from .._values import owns
from ..boltzmann.sources import Boltzmann
from ..cosmology import Cosmology
from ..inflation.power_law import PowerLaw
from ..sky.result import Spectrum

__all__ = ["CASES", "RANDOM", "Table", "camb_table"]

CASES = ("standard", "undamped", "lambda", "planck", "tilted")
#: Seeded random cosmologies and tilts.
RANDOM = tuple(f"random-{seed}" for seed in range(1, 9))


@owns("ell", "dl")
@dataclass(frozen=True, eq=False)
class Table:
    """CAMB's Dℓ at the multipoles ``ell``, and the arguments that should reproduce it."""

    cosmo: Cosmology
    method: Boltzmann
    primordial: PowerLaw
    ell: NDArray[np.int_]
    dl: dict[str, Array]

    def residuals(self, spectrum: Spectrum) -> dict[str, Array]:
        """(ours − CAMB)/CAMB at each ``ell`` that the spectrum has; for TE, over √(TT·EE)."""
        ell = self.ell[self.ell <= spectrum.ell[-1]]
        camb = {name: dl[: ell.size] for name, dl in self.dl.items()}
        scale = camb | {"te": np.sqrt(camb["tt"] * camb["ee"])}
        return {name: (spectrum.dl(name)[ell] - camb[name]) / scale[name] for name in camb}


def camb_table(case: str) -> Table:
    """The stored table of one of the ``CASES`` or ``RANDOM``, or of an extreme.

    Those are ``"high-ell"``, ``"foggy"`` (``tau_reio=0.8``) and ``"empty"`` (Ω₀h² = 0.015).
    """
    if case not in (known := (*CASES, *RANDOM, "high-ell", "foggy", "empty")):
        raise ValueError(f"case must be one of {', '.join(known)}, got {case!r}")
    lines = (files(__name__) / f"{case}.txt").read_text(encoding="utf-8").splitlines()
    header = json.loads(lines[0].lstrip("# "))
    ell, *columns = np.loadtxt(lines).T
    return Table(
        Cosmology(**header["cosmology"]),
        Boltzmann(neutrino_damping=header["neutrino_damping"]),
        PowerLaw(n_t=header["n_t"], running=header.get("running", 0.0)),
        ell.astype(int),
        dict(zip(("tt", "ee", "bb", "te"), columns, strict=True)),
    )
