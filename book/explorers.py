"""The numbers behind the book's moving figures, for ``_static/explorer.js``."""

import json
from collections.abc import Callable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
from IPython.display import HTML
from matplotlib import colormaps
from numpy.polynomial.chebyshev import chebpts2

import gwcbr
from gwcbr.notebook import STYLES

_DASHES = {"-": "", "--": "7 4", ":": "2 3", "-.": "8 3 2 3"}
_IN_EITHER_THEME = {"boltzmann": "currentColor", "exact": "grey"}  # for black and pale grey


def _series(names: list[str], shown: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "name": name,
            "color": _IN_EITHER_THEME.get(name, STYLES[name]["color"]),
            "dash": _DASHES.get(STYLES[name]["linestyle"], "4 4"),
            "shown": name in shown,
        }
        for name in names
    ]


def _all_shown(looks: list[tuple[str, str, str]]) -> list[dict[str, Any]]:
    """Series that are not methods, each from its name, colour and dashes."""
    return [{"name": name, "color": ink, "dash": dash, "shown": True} for name, ink, dash in looks]


def _rounded(values: Any, digits: int = 4) -> Any:
    return np.vectorize(lambda value: float(f"{value:.{digits}g}"))(values).tolist()


def _embed(**spec: Any) -> HTML:
    data = json.dumps(spec, separators=(",", ":"), ensure_ascii=False)
    return HTML(f'<div class="explorer"><script type="application/json">{data}</script></div>')


def _stored_chart(curves: Any, **spec: Any) -> HTML:
    """``curves`` is indexed by each control in turn, then by series, then by x."""
    return _embed(kind="chart", model="stored", digits=4, curves=_rounded(curves), **spec)


def _control(label: str, values: Any, start: float) -> dict[str, Any]:
    index = int(np.argmin(abs(np.asarray(values) - start)))
    return {"label": label, "values": _rounded(values, 3), "start": index}


def _log_axis(label: str, ends: list[float], ticks: list[float]) -> dict[str, Any]:
    return {"label": label, "log": True, "range": ends, "ticks": ticks}


def ring(rest: Any, strains: dict[str, Any]) -> HTML:
    """Particles at ``rest`` (particle × 2), moved by each 2 × 2 strain as the phase turns."""
    return _embed(
        kind="ring",
        title="Two rings of particles, stretched and squeezed along axes 45 degrees apart",
        phase=_control("phase in degrees", np.arange(0, 360, 5), 0),
        rest=rest.round(4).tolist(),
        rings=[
            {"name": name, "color": color, "shifts": (rest @ h / 2).round(4).tolist()}
            for (name, h), color in zip(strains.items(), ["#1F86C4", "#D55E00"], strict=True)
        ],
    )


def plane_wave(profile: Callable[[float, Any], Any], view: Any, start: float, limit: float) -> HTML:
    """The pattern ``profile(wavelength, μ)`` cos 2φ, from ``view``, in colours up to ``limit``."""
    control = _control("wavelength", np.geomspace(0.1, 10, 61), start)
    profiles = np.array([profile(w, np.linspace(0, 1, 121)) for w in control["values"]])
    return _embed(
        kind="planeWave",
        control=control,
        titles=["The wave, at first", "Its mark on the sky"],
        margin=1.15,
        view=view.T.round(5).tolist(),
        colors=colormaps["RdBu_r"](np.linspace(0, 1, 129), bytes=True).tolist(),
        strainColors=colormaps["PuOr_r"](np.linspace(0, 1, 129), bytes=True).tolist(),
        profiles=(1000 * profiles / limit).round().astype(int).tolist(),
        peaks=_rounded(abs(profiles).max(axis=1), 2),
    )


def b_modes(ell: Any, lensing: Any, dust: Callable[..., Any], noise: Any, edges: Any) -> HTML:
    """BB against its rivals, and σ(r) from the bands between ``edges``.

    ``lensing``, ``dust(ell, GHz)`` and the ``noise`` of 1 μK arcmin are Dℓ in μK², at each ``ell``.
    """
    frequencies = np.arange(70, 281, 5)
    drawn = np.unique(np.r_[np.geomspace(2, 80, 36), np.geomspace(80, 400, 40), edges].round())
    taus, tilts = 0.065 + 0.035 * chebpts2(6), 0.5 * chebpts2(5)
    laws = gwcbr.PowerLaw(r=1, n_t=tilts)
    cosmologies = [replace(gwcbr.PLANCK_2018, tau_reio=tau) for tau in taus]
    cl = np.array([gwcbr.response(c, "boltzmann", 400).batch(laws, "bb") for c in cosmologies])
    dl = cl[..., ell] * ell * (ell + 1) / (2 * np.pi) * (1e6 * gwcbr.PLANCK_2018.T_cmb) ** 2
    depths = [0.5, 0.7, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 20, 30]
    skies = [0.005, 0.007, 0.01, 0.014, 0.02, 0.028, 0.04, 0.056, 0.08, 0.1, 0.2, 0.3, 0.4, 0.7]
    looks = [
        ("waves", "#1F86C4", ""),
        ("lensing", "#D55E00", "7 4"),
        ("dust", "#009E73", "8 3 2 3"),
        ("noise", "grey", "4 2"),
        ("sum", "currentColor", "2 3"),
        ("error", "#CC79A7", ""),
    ]
    return _embed(
        kind="chart",
        model="bModes",
        digits=3,
        title="The B-mode spectra of gravitational waves, of lensing, of dust and of noise",
        controls=[
            _control("strength r", np.geomspace(1e-4, 0.1, 121), 0.01),
            _control("depth (μK arcmin)", depths, 3),
            _control("sky fraction f_sky", skies, 0.014),
            _control("lensing removed (%)", np.arange(100), 0),
            _control("frequency (GHz)", frequencies, 95),
            _control("optical depth", np.linspace(0.03, 0.1, 71), gwcbr.PLANCK_2018.tau_reio),
            _control("tilt n_t", np.linspace(-0.5, 0.5, 101).round(2), 0),
        ],
        ell=ell.tolist(),
        edges=edges.tolist(),
        taus=taus.tolist(),
        tilts=tilts.tolist(),
        logs=np.log(dl).round(4).tolist(),
        lensing=_rounded(lensing),
        noise=_rounded(noise),
        dust=_rounded(dust(ell, 353)),
        dustFactors=_rounded(dust(80, frequencies) / dust(80, 353)),
        series=_all_shown(looks),
        x=_control("multipole ℓ", drawn, 80) | {"symbol": "ℓ", "log": True},
        xTicks=[2, 10, 30, 100, 300],
        y=_log_axis("ℓ(ℓ+1)C_ℓ/2π (μK²)", [3e-7, 2], [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1]),
    )


def wave() -> HTML:
    """ḣ/k against time, with a slider over k."""
    cosmo, names = gwcbr.Cosmology(), ["exact", "approximate", "matter"]
    y = np.array([0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3])
    k, tau = y[:, None] * cosmo.k_eq, np.arange(0, 801, 4)
    curves = np.stack([gwcbr.METHODS[name].derivative(cosmo, k, tau) / k for name in names], 1)
    return _stored_chart(
        curves.round(6),
        title="A gravitational wave entering the horizon",
        controls=[{"label": "wavenumber k/k_eq", "values": y.tolist(), "start": 9}],
        series=_series(names, names),
        x={"label": "conformal time τ (Mpc)", "symbol": "τ", "values": tau.tolist(), "start": 56},
        xTicks=[0, 200, 400, 600, 800],
        y={"label": "rate of change ḣ/k", "range": [-0.46, 0.2], "ticks": [-0.4, -0.2, 0, 0.2]},
        marks={"equality": cosmo.tau_eq, "last scattering": cosmo.tau_lss},
    )


def spectra() -> HTML:
    """Dℓ of the paper's methods and their rivals, with sliders over h, Ω₀ and the tilt."""
    hs, omegas, tilts = [0.5, 0.6, 0.7, 0.8], [0.2, 0.3, 0.5, 1.0], [-0.4, -0.2, 0.0, 0.2, 0.4]
    names = [name for name in gwcbr.METHODS if name != "closed-form"]  # fitted to a smaller range
    ell = np.r_[2, 3, 5:301:5]
    laws = [gwcbr.PowerLaw(n_t=n_t, pivot=0.002) for n_t in tilts]
    cl = [
        np.stack([gwcbr.response(cosmo, name).batch(laws)[:, ell] for name in names], 1)
        for cosmo in (gwcbr.Cosmology(h=h, Omega_m=omega) for h, omega in product(hs, omegas))
    ]
    dl = np.array(cl) * ell * (ell + 1) / (2 * np.pi)
    return _stored_chart(
        dl.reshape(len(hs), len(omegas), *dl.shape[1:]),
        title="The tensor temperature spectrum",
        controls=[
            {"label": "Hubble constant h", "values": hs, "start": 0},
            {"label": "matter density Ω₀", "values": omegas, "start": 3},
            {"label": "tilt n_t", "values": tilts, "start": 2},
        ],
        series=_series(names, ["twl", "approximate", "boltzmann"]),
        x={"label": "multipole ℓ", "symbol": "ℓ", "values": ell.tolist(), "start": 21},
        xTicks=[2, 100, 200, 300],
        y=_log_axis("ℓ(ℓ+1)C_ℓ/2π", [1e-5, 0.12], [1e-4, 1e-3, 1e-2, 0.1]),
        ratio=_log_axis("ratio to boltzmann", [0.1, 10], [0.2, 0.5, 1, 2, 5]) | {"to": "boltzmann"},
    )


def energy_today(
    spectrum: Callable[[Any, float], Any], published: dict[str, Any], most_area: float
) -> HTML:
    """Ω_GW h² = ``spectrum(f, n_t)``, with a slider over the tilt.

    ``published`` gives each result's frequency, its one or two levels, and the side of its label.
    """
    f, tilts = np.logspace(-17.75, 3, 84), np.linspace(-0.1, 1.2, 131).round(2)
    looks = [("waves", "#1F86C4", ""), ("limit on area", "#009E73", "2 3")]
    anchors = {"left": "start", "center": "middle", "right": "end"}
    return _stored_chart(
        [[spectrum(f, n_t), np.full(f.size, most_area)] for n_t in tilts],
        title="The waves' energy today, against the results of the CMB, pulsars, LISA and LIGO",
        controls=[_control("tilt n_t", tilts, 0)],
        series=_all_shown(looks),
        results=[
            {"name": name, "x": x, "ys": _rounded(ys), "color": "#D55E00", "anchor": anchors[side]}
            for name, (x, ys, side) in published.items()
        ],
        x=_control("frequency f (Hz)", f, published["pulsars"][0]) | {"symbol": "f", "log": True},
        xTicks=[1e-15, 1e-10, 1e-5, 1],
        y=_log_axis("Ω_GW h²", [1e-19, 1e-4], [1e-18, 1e-15, 1e-12, 1e-9, 1e-6]),
    )
