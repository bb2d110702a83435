"""Record what a release offers and stores. It must be run with that release:

git archive COMMIT gwcbr | tar -x -C FOLDER
PYTHONPATH=FOLDER python tests/data/record_release.py NUMBER

Releases 1 to 5 are the commits c88276b, e624921, 8dd24a5, ca125dd and c784396.
"""

import contextlib
import importlib
import inspect
import json
import pickle
import pkgutil
import runpy
import sys
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

import gwcbr
from gwcbr import cli, figures, reference

PUBLIC = ["gwcbr", *(f"gwcbr.{n}" for n in ("claims", "figures", "fit", "notebook", "reference"))]
PUBLIC += [
    f"gwcbr.teaching.{path.stem}"
    for path in sorted(Path(gwcbr.__file__).parent.glob("teaching/[a-z]*.py"))
    if path.stem != "make_scalars"
]
SCRIPTS = ("gwcbr.__main__", "gwcbr.reference.make_tables", "gwcbr.teaching.make_scalars")
VERSIONS = {3: "0.3.0", 4: "0.4.0", 5: "0.5.0"}
ELL = np.r_[2:12, 12:301:12]
PRIMORDIAL = {
    "flat": None,
    "running": gwcbr.PowerLaw(r=0.1, n_t=-0.3, running=0.01),
    "red": gwcbr.PowerLaw(n_t=-2.5),
    "wavy": lambda k: 1 + 0.3 * np.cos(30 * np.log(k)),
    "bump": lambda k: 1 + 100 * np.exp(-(np.log(k / 1e-3) ** 2) / 0.08),
    "step": lambda k: np.where(k < 0.01, 2, 1),
}


def signature(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def interface():
    """Every public name, with its parameters if it takes any."""
    found = {}
    for module in map(importlib.import_module, PUBLIC):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}:{name}"
            made_by_us = name in ("Response", "Spectrum")  # users are given these
            takes = inspect.isfunction(value) or (inspect.isclass(value) and not made_by_us)
            found[path] = signature(value) if takes else None
            for key, member in inspect.getmembers(value) if inspect.isclass(value) else []:
                if not key.startswith("_"):
                    found[f"{path}.{key}"] = (
                        signature(member) if inspect.isfunction(member) else None
                    )
    return found


def modules():
    """Every module, with the functions and classes that it defines."""
    return {
        info.name: [
            name
            for name, value in vars(importlib.import_module(info.name)).items()
            if not name.startswith("_") and getattr(value, "__module__", None) == info.name
        ]
        for info in pkgutil.walk_packages(gwcbr.__path__, "gwcbr.")
        if info.name not in SCRIPTS
    }


def objects():
    cosmo, k = gwcbr.Cosmology(h=0.7, Omega_m=0.3), np.geomspace(1e-6, 10, 12)
    return {
        "cosmology": cosmo,
        "methods": dict(gwcbr.METHODS),
        "custom": gwcbr.Custom(gwcbr.Matter().hdot, start="matter-era"),
        "power law": gwcbr.PowerLaw(r=0.1, n_t=-0.1),
        "family": gwcbr.PowerLaw(r=[0.1, 0.2]),
        "table": gwcbr.Tabulated(k, k**-0.1),
        "inflation": gwcbr.slow_roll(gwcbr.Monomial(), efolds=10),
        "spectrum": gwcbr.spectrum(gwcbr.PLANCK_2018, "boltzmann", 10),
        "response": gwcbr.response(cosmo, "approximate", 10),
        "polarized response": gwcbr.response(gwcbr.PLANCK_2018, "boltzmann", 3),
    }


def later_objects():
    """What release 2 could store besides."""
    cosmo, wave = gwcbr.Cosmology(h=0.7, Omega_m=0.3), gwcbr.Matter().hdot
    k = np.geomspace(1e-6, 10, 12)
    return {
        "sampled response": gwcbr.response(cosmo, "exact", 45),
        "fitted response": gwcbr.response(cosmo, "closed-form", 3),
        "own response": gwcbr.response(cosmo, wave, 5),
        "lambda response": gwcbr.response(cosmo, lambda *arguments: wave(*arguments), 5),
        "doubtful spectrum": gwcbr.spectrum(cosmo, "boltzmann", 10, gwcbr.PowerLaw(n_t=2.5)),
        "spline spectrum": gwcbr.spectrum(cosmo, lmax=5, primordial=CubicSpline(k, 1 + 0 * k)),
        "other pivot": gwcbr.PowerLaw(r=0.1, pivot=0.002, n_t="consistency"),
        "own A_s": gwcbr.PowerLaw(r=0.1, A_s=3e-9),
        "tilt alone": gwcbr.PowerLaw(n_t=0.1),
        "beams": [gwcbr.GaussianBeam(sigma_deg=1), gwcbr.TwoAntenna(sigma_deg=1, separation_deg=2)],
        "potentials": [gwcbr.Monomial(), gwcbr.Starobinsky(), gwcbr.Natural()],
        "thermal history": gwcbr.ThermalHistory(gwcbr.PLANCK_2018),
    }


def latest_objects():
    """The other classes that hold arrays, which are recorded from release 3 on."""
    return {
        "plot": figures.figure_4(),
        "reference": reference.camb_table("high-ell"),
        "consistent family": gwcbr.PowerLaw(r=[0.08, 0.16], n_t="consistency"),
    }


def spectra(name):
    """Cℓ of one method at ``ELL``, as (primordial × spectrum × ℓ)."""
    polarized = name in ("boltzmann", "closed-form")
    cosmo = gwcbr.PLANCK_2018 if polarized else gwcbr.Cosmology(h=0.7, Omega_m=0.4)
    results = map(gwcbr.response(cosmo, name).spectrum, PRIMORDIAL.values())
    kinds = ("tt", "ee", "bb", "te") if polarized else ("tt",)
    return np.array([[result.cl(kind)[ELL] for kind in kinds] for result in results])


def results():
    """What each of the ordinary programs gives, if this release can run it."""
    found, programs = {}, runpy.run_path(Path(__file__).with_name("programs.py"))["PROGRAMS"]
    for name, program in programs.items():
        with contextlib.suppress(Exception):
            found[name] = json.loads(json.dumps(program(), default=lambda array: array.tolist()))
    return found


def record(release):
    assert hasattr(gwcbr, "waves") == (release >= 2), f"this is not release {release}"
    for number, version in VERSIONS.items():
        assert (gwcbr.__version__ == version) == (release == number), f"not release {release}"
    assert gwcbr.__version__ <= max(VERSIONS.values()), "this is not an earlier release"
    folder = Path(__file__).with_name(f"release-{release}")
    folder.mkdir(exist_ok=True)
    lists = {"interface": interface(), "modules": modules(), "programs": results()}
    for name, content in lists.items():
        rows = ",\n".join(f"{json.dumps(key)}: {json.dumps(v)}" for key, v in content.items())
        (folder / f"{name}.json").write_text(f"{{\n{rows}\n}}\n")
    stored = {}
    for make in (objects, later_objects, latest_objects)[:release]:
        stored |= make()
    (folder / "objects.pickle").write_bytes(pickle.dumps(stored))
    with (folder / "table.txt").open("w") as table, contextlib.redirect_stdout(table):
        cli.main(["spectrum", "--method=boltzmann", "--lmax=6", "--r=0.1", "--dl", "--muK2"])
    if release == 2:
        np.savez(folder / "spectra.npz", **{name: spectra(name) for name in gwcbr.METHODS})


if __name__ == "__main__":
    record(int(sys.argv[1]))
