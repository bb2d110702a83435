"""The paper's six figures, with the curves and line styles of its captions and text."""

from dataclasses import replace

import numpy as np

# The imports are absolute, so that a reader can run a copy of this code.
from gwcbr import BOLTZMANN_1995, METHODS, Cosmology, _checks, spectrum
from gwcbr._checks import Array
from gwcbr.figures.plot import Axes, Curve, Plot
from gwcbr.sky.catalog import MethodLike

STANDARD = Cosmology()
ELL = np.arange(2.0, 301)
SPECTRUM = Axes(
    "ell", "Dl", r"multipole $\ell$", r"$\ell(\ell+1)C_\ell/2\pi$ for $P_T=1$", log=True
)
HDOT_LABEL = r"$\tau_\mathrm{eq}\,\dot h$"


def _dl(cosmo: Cosmology, method: MethodLike) -> Array:
    return spectrum(cosmo, method, lmax=300).dl()[2:]


def _waves(cosmo: Cosmology, k: Array | float, tau: Array | float) -> list[Curve]:
    return [
        Curve(name, label, style, cosmo.tau_eq * METHODS[name].derivative(cosmo, k, tau))
        for name, label, style in [
            ("exact", "true", "-"),
            ("approximate", "approximate", "--"),
            ("matter", "matter era", ":"),
        ]
    ]


def figure_1(cosmo: Cosmology = STANDARD) -> Plot:
    """Figure 1: the three transfer functions against the Boltzmann result."""
    curves = [
        Curve("boltzmann", "Boltzmann", "-", _dl(cosmo, BOLTZMANN_1995)),
        Curve("twl", "TWL, Eq. (3.3)", ":", _dl(cosmo, "twl")),
        Curve("transfer_simple", "simple weight, Eq. (3.7)", "--", _dl(cosmo, "transfer-simple")),
        Curve(
            "transfer_notched", "notched weight, Eq. (3.8)", "-.", _dl(cosmo, "transfer-notched")
        ),
    ]
    alt = (
        "Spectra from three transfer functions and their ratios to the Boltzmann spectrum. "
        "They follow its plateau, but fall off too early and put the second peak too low in ℓ."
    )
    return Plot(1, SPECTRUM, ELL, curves, alt, _ratio=True)


def figure_2(cosmo: Cosmology = STANDARD) -> Plot:
    """Figure 2: the approximate mode function and TWL against the Boltzmann result."""
    curves = [
        Curve("boltzmann", "Boltzmann", "-", _dl(cosmo, BOLTZMANN_1995)),
        Curve("twl", "TWL", ":", _dl(cosmo, "twl")),
        Curve("approximate", "approximate", "--", _dl(cosmo, "approximate")),
    ]
    alt = (
        "The approximate and TWL spectra and their ratios to the Boltzmann spectrum. "
        "The approximate one follows it through the dip and the second peak; TWL does not."
    )
    return Plot(2, SPECTRUM, ELL, curves, alt, _ratio=True)


def figure_3(cosmo: Cosmology = STANDARD) -> Plot:
    """Figure 3: ḣ at last scattering, against k."""
    _checks.instance("cosmo", cosmo, Cosmology)
    y = np.linspace(0.02, 8, 400)
    axes = Axes("k_over_k_eq", "tau_eq_hdot", r"wavenumber $k/k_\mathrm{eq}$", HDOT_LABEL)
    alt = (
        "The wave's rate of change at last scattering against wavenumber. The true and "
        "approximate curves keep oscillating, while the matter-era one dies away."
    )
    return Plot(3, axes, y, _waves(cosmo, y * cosmo.k_eq, cosmo.tau_lss), alt)


def figure_4(cosmo: Cosmology = STANDARD) -> Plot:
    """Figure 4: ḣ of the wave with k = k_eq, against time."""
    _checks.instance("cosmo", cosmo, Cosmology)
    t = np.linspace(0, min(25, cosmo.tau_now / cosmo.tau_eq), 401)
    axes = Axes("tau_over_tau_eq", "tau_eq_hdot", r"time $\tau/\tau_\mathrm{eq}$", HDOT_LABEL)
    alt = (
        "The rate of change of the wave that enters the horizon at equality, against time. "
        "All three curves are damped oscillations; the matter-era one is too weak and too late."
    )
    return Plot(4, axes, t, _waves(cosmo, cosmo.k_eq, t * cosmo.tau_eq), alt)


def figure_5(cosmo: Cosmology = STANDARD) -> Plot:
    """Figure 5: the approximate spectrum of ``cosmo`` (dashed), and of it with h = 0.8.

    If its own h is 0.8, the dashed curve has the paper's h = 0.5.
    """
    _checks.instance("cosmo", cosmo, Cosmology)
    base = replace(cosmo, h=STANDARD.h) if cosmo.h == 0.8 else cosmo
    dashed = Curve("base", f"h = {base.h:g}", "--", _dl(base, "approximate"))
    solid = Curve("h_0.8", "h = 0.8", "-", _dl(replace(cosmo, h=0.8), "approximate"))
    alt = "Approximate spectra for two Hubble constants. They differ only beyond the plateau."
    return Plot(5, SPECTRUM, ELL, [solid, dashed], alt)


def figure_6(cosmo: Cosmology = STANDARD) -> Plot:
    """Figure 6: the approximate spectrum of ``cosmo`` (dashed), and of the paper's Λ model.

    If it is that model, the dashed curve is the paper's model without Λ.
    """
    _checks.instance("cosmo", cosmo, Cosmology)
    vacuum = replace(cosmo, h=0.8, Omega_m=0.2, Omega_b=0.02)
    if cosmo == vacuum:
        cosmo = replace(cosmo, h=STANDARD.h, Omega_m=STANDARD.Omega_m, Omega_b=STANDARD.Omega_b)
    label = "h = {c.h:g}, Ω₀ = {c.Omega_m:g}"
    if label.format(c=cosmo) == label.format(c=vacuum):  # only the baryons differ
        label += ", baryons {c.Omega_b:g}"
    curves = [
        Curve(name, label.format(c=c), style, _dl(c, "approximate"))
        for name, c, style in [("lambda", vacuum, "-"), ("base", cosmo, "--")]
    ]
    contrast = "with and without a" if cosmo.Omega_m == 1 else "of two universes with a"
    alt = f"Approximate spectra {contrast} cosmological constant. Their plateaus are much alike."
    return Plot(6, SPECTRUM, ELL, curves, alt)


#: The six functions, in order.
FIGURES = (figure_1, figure_2, figure_3, figure_4, figure_5, figure_6)
