"""The paper's statements, each measured under any number of readings.

One rule judges every number. It stands for all that rounds to its printed digits, and
if the paper gives it with ≃ or ∼, for 3% more on each side. A remark has no number to judge.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

import numpy as np

from ..cosmology import Cosmology
from ..waves.paper import TransferNotched
from . import measures
from .measures import Reading

ALLOWANCE = 0.03
READINGS = {
    "as stated": Reading(),
    "normalised": Reading(normalised=True),
    "1+z = 1100": Reading(z_lss=1099),
    "normalised and 1+z = 1100": Reading(normalised=True, z_lss=1099),
}
LAMBDA = {"h": 0.8, "Omega_m": 0.2, "Omega_b": 0.02}


@dataclass(frozen=True)
class Claim:
    """One statement of the paper. Made by :func:`audit`.

    Attributes
    ----------
    statement, where, paper : str
        What is measured, its place in the paper, and the paper's value.
    values : dict
        Our value under each reading of the paper; by default the first is ``"as stated"``.
    allowed : tuple
        The range of values that reproduces the statement. For a remark it is only our
        gloss on the paper's words, as is the verdict; the book gives remarks none.
    format : str
        A format specification that suits the values.
    number : float or None
        The paper's number, or ``None`` for a remark.
    """

    statement: str
    where: str
    paper: str
    values: dict[str, float]
    allowed: tuple[float, float]
    format: str
    number: float | None = None

    @property
    def ours(self) -> float:
        """Our value under the first reading."""
        return next(iter(self.values.values()))

    @property
    def reading(self) -> str | None:
        """The first reading that reproduces the statement, if any does."""
        low, high = self.allowed
        return next((name for name, value in self.values.items() if low <= value <= high), None)

    @property
    def verdict(self) -> str:
        """``"reproduced"``, ``"reproduced under an assumption"`` or ``"not reproduced"``."""
        if self.reading is None:
            return "not reproduced"
        first = next(iter(self.values))
        return "reproduced" if self.reading == first else "reproduced under an assumption"


def _by_rule(paper: str) -> tuple[float, tuple[float, float]]:
    """The number in a statement such as "< 2%" or "≃ 180", and the values that bear it out."""
    sign, _, printed = paper.rpartition(" ")
    digits, unit = printed.rstrip("%"), 0.01 if printed.endswith("%") else 1
    number = float(Fraction(digits)) * unit
    rounding = 0 if "/" in digits else 0.5 * unit / 10 ** len(digits.partition(".")[2])
    slack = rounding + ALLOWANCE * number * (sign in ("≃", "∼"))
    low, high = number - slack, number + slack
    return number, (-np.inf if sign == "<" else low, np.inf if sign == ">" else high)


def audit(readings: Mapping[str, Reading] | None = None) -> dict[str, Claim]:
    """Measure every claim under each of the named ``readings``. The keys are short names.

    The default readings are the paper as stated, normalised, with 1+z = 1100, and with both.
    """
    claims, named = {}, READINGS if readings is None else readings
    if not (isinstance(named, Mapping) and {type(r) for r in named.values()} == {Reading}):
        raise TypeError(f"readings must map one or more names to a Reading, got {named!r:.60}")

    def add(key: str, statement: str, where: str, paper: str, spec: str,
            measure: Callable[[Reading], float], gloss: tuple[float, float] | None = None,
            ) -> None:  # fmt: skip
        values = {name: float(measure(reading)) for name, reading in named.items()}
        number, allowed = (None, gloss) if gloss else _by_rule(paper)
        claims[key] = Claim(statement, where, paper, values, allowed, spec, number)

    vacuum, notched = Cosmology(**LAMBDA), TransferNotched()
    transfers = ("twl", "transfer-simple", "transfer-notched")
    fair, very_good, half = (-np.inf, 0.2), (-np.inf, 0.05), (-np.inf, 0.5)
    closer = "the approximate wave's rms error over the matter-era wave's"
    # fmt: off
    for lmax, bound in [(50, "< 2%"), (120, "< 10%"), (300, "< 20%")]:
        add(f"accuracy-{lmax}", f"Approximate wave: worst error, ℓ ≤ {lmax}", "§4", bound, ".1%",
            partial(Reading.worst, method="approximate", lmax=lmax))
    add("twl", "TWL: worst error, ℓ < 100", "§1", "> 30%", ".1%", lambda r: r.worst("twl", 99))
    add("simple", "Transfer function with the simple weight: worst error, ℓ ≤ 50", "§3",
        "“reasonably well”", ".1%", lambda r: r.worst("transfer-simple", 50), fair)
    add("notched", "Transfer function with the notched weight: worst error, ℓ ≤ 100", "§3",
        "“reasonably well”", ".1%", lambda r: r.worst("transfer-notched", 100), fair)
    add("transfer-limit", "Last ℓ up to which the best transfer function stays within 20%", "§3",
        "“good” to ≲ 120", ".0f", lambda r: max(r.reach(t, 0.20) for t in transfers), (90, 150))
    add("peak-boltzmann", "ℓ of the second peak: Boltzmann", "§4", "≃ 217", ".0f",
        lambda r: r.peak(r.boltzmann))
    add("peak-approximate", "ℓ of the second peak: approximate wave", "§4", "≃ 213", ".0f",
        lambda r: r.peak("approximate"))
    add("peak-twl", "ℓ of the second peak: TWL", "§4", "≃ 180", ".0f", lambda r: r.peak("twl"))
    add("peak-matter", "ℓ of the second peak: matter-era wave alone", "§4", "≃ 180", ".0f",
        lambda r: r.peak("matter"))
    add("two-thirds", "True time of last scattering, over its value without radiation", "§3",
        "≃ 2/3", ".3f", lambda r: r.cosmo.tau_lss / r.cosmo.tau_0 / r.cosmo.R_lss**0.5)
    add("rise-20", "Notched weight: rise at ℓ = 20 if the integral starts at the true time",
        "§3", "10%", ".1%", lambda r: measures.rise(r.cosmo, notched, 20))
    add("rise-100", "Notched weight: rise at ℓ = 100 if the integral starts at the true time",
        "§3", "300%", ".0%", lambda r: measures.rise(r.cosmo, notched, 100))
    add("transfer-today", "A wave's amplitude today, by Eq. (3.3): worst error, 0.1 ≤ y ≤ 10",
        "§3", "no accuracy given", ".1%",
        lambda r: measures.amplitude_error(r.cosmo, 0.1, r.cosmo.tau_now, False), very_good)
    add("transfer-early", "A wave's earlier amplitude, by Eq. (3.4): worst error, 1 ≤ y ≤ 10",
        "§3", "“very good”", ".1%",
        lambda r: measures.amplitude_error(r.cosmo, 1, r.cosmo.tau_lss, True), very_good)
    add("dominant-k", "kτ₀/ℓ of the waves that add most to the spectrum at ℓ = 50", "§3",
        "of order 1", ".2f", lambda r: measures.dominant_wavenumber(r.cosmo, 50), (0.75, 1.25))
    add("k-of-ell", "1000 hy/ℓ, for the wave with kτ₀ = ℓ", "§3", "∼ 2.678",
        ".3f", lambda r: 1e3 * r.cosmo.h / (r.cosmo.k_eq * r.cosmo.tau_0))
    add("closer-all-k", f"Figure 3: {closer}, in the least favourable octave of k", "§4",
        "“much closer”", ".2f", lambda r: measures.worst_octave(r.cosmo), half)
    add("closer-k-eq", f"Figure 4: {closer}", "§4", "“much closer”", ".2f",
        lambda r: measures.wave_error_ratio(
            r.cosmo, r.cosmo.k_eq, np.linspace(0, 25, 401) * r.cosmo.tau_eq), half)
    add("a-and-b", "Sensitivity of the spectrum to a and b, as a share of that to α and β",
        "§4", "less sensitive", ".2f", lambda r: measures.sensitivity_ratio(r.cosmo), (-np.inf, 1))
    add("tau-now", "Conformal time today over τ₀, in the universe of Figure 6 with Λ", "§5",
        "≃ 0.85", ".3f", lambda r: vacuum.tau_now / vacuum.tau_0)
    add("other-h", "Approximate wave with h = 0.8: worst error, ℓ ≤ 300", "§5", "“fairly good”",
        ".1%", lambda r: r.worst("approximate", 300, h=0.8), fair)
    add("other-baryons", "Approximate wave with twice the baryons: worst error, ℓ ≤ 300", "§5",
        "“fairly good”", ".1%", lambda r: r.worst("approximate", 300, Omega_b=0.1), fair)
    add("other-lambda", "Approximate wave with the Λ of Figure 6: worst error, ℓ ≤ 300", "§5",
        "“fairly good”", ".1%", lambda r: r.worst("approximate", 300, **LAMBDA), fair)
    # fmt: on
    return claims
