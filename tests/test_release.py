"""What each release offered and stored still works. See `data/record_release.py`."""

import contextlib
import importlib
import inspect
import json
import pickle
import pickletools
import runpy
import subprocess
import sys
from dataclasses import replace
from functools import reduce
from pathlib import Path

import numpy as np
import pytest

import gwcbr
from gwcbr import figures, reference
from gwcbr.cli import main

DATA = Path(__file__).parent / "data"
RELEASES = [f"release-{number}" for number in (1, 2, 3, 4, 5)]
# Inner names that went with the code that they stood for. None was public.
GONE = {
    "gwcbr.sky.convergence.check_tilts",
    "gwcbr.sky.features.sample",
    "gwcbr.inflation.tables.within_its_range",
    "gwcbr._changes.guarded",
    "gwcbr._changes.warn_of_no_effect",
    *(f"gwcbr._progress.{name}" for name in ("Item", "expect", "one_call", "paced", "rehearse")),
    "gwcbr.sky.projection.seconds",
}
PROGRAMS = runpy.run_path(DATA / "programs.py")
RESULTS = [json.loads((DATA / release / "programs.json").read_text()) for release in RELEASES]
# The releases that ran a program, but gave a wrong result.
WRONG_IN = {
    "the_fields_of_results_are_listed": [5],
    "a_response_is_relabelled": [5],
    "a_response_is_labelled_with_the_name_of_its_method": [5],
    "a_power_spectrum_is_called_only_for_the_result": [5],
    "a_copy_of_a_spectrum_keeps_its_note": [3, 4, 5],
}


@pytest.fixture(scope="module", params=RELEASES)
def record(request):
    return DATA / request.param


def breaks(old, function):
    """The released parameters that a call could no longer pass, or leave out, as it did."""
    new = list(inspect.signature(function).parameters.values())
    by_name = {p.name: p for p in new}
    broken = []
    for place, (name, kind, default) in enumerate(old):
        p = by_name.pop(name, None)
        if (
            p is None
            or p.kind.name not in (kind, "POSITIONAL_OR_KEYWORD")
            or (kind != "KEYWORD_ONLY" and new.index(p) != place)
            or (default is not None and repr(p.default) != default)
        ):
            broken.append(name)
    optional = (inspect.Parameter.VAR_KEYWORD, inspect.Parameter.VAR_POSITIONAL)
    return broken + [
        n for n, p in by_name.items() if p.default is p.empty and p.kind not in optional
    ]


def test_released_names_and_signatures_hold(record):
    for path, old in json.loads((record / "interface.json").read_text()).items():
        module, name = path.split(":")
        module, names = importlib.import_module(module), name.split(".")
        assert names[0] in module.__all__, path
        value = reduce(getattr, names, module)
        assert old is None or breaks(old, value) == [], path


@pytest.mark.parametrize(
    ("function", "broken"),
    [
        (lambda a, b=1, c=2, *, d=3: 0, []),
        (lambda a: 0, ["b"]),
        (lambda a, b=2: 0, ["b"]),
        (lambda a, *, b=1: 0, ["b"]),
        (lambda a, c=0, b=1: 0, ["b"]),
        (lambda a, b=1, *, c: 0, ["c"]),
    ],
)
def test_an_incompatible_signature_is_noticed(function, broken):
    old = [["a", "POSITIONAL_OR_KEYWORD", None], ["b", "POSITIONAL_OR_KEYWORD", "1"]]
    assert breaks(old, function) == broken


@pytest.mark.parametrize("line", ["import {0}; m = {0}", "from {1} import {2} as m"])
def test_old_module_paths_import_in_a_new_process(record, line):
    code = ""
    for path, names in json.loads((record / "modules.json").read_text()).items():
        code += line.format(path, *path.rsplit(".", 1)) + "\n"
        for name in names:
            if f"{path}.{name}" not in GONE:
                code += f"from {path} import {name}; assert m.{name} is {name}\n"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_an_unknown_name_is_still_an_error():
    assert not hasattr(gwcbr, "nothing")
    with pytest.raises(ModuleNotFoundError):
        importlib.import_module("gwcbr.nothing")


def agree(new, old):
    if isinstance(old, list):
        return len(new) == len(old) and all(map(agree, new, old))
    return new == (pytest.approx(old, rel=1e-3, abs=0) if isinstance(old, float) else old)


@pytest.mark.parametrize("name", PROGRAMS["PROGRAMS"])
def test_an_ordinary_program_gives_what_it_gave(name):
    subject = PROGRAMS["MISTAKES"].get(name)
    with pytest.warns(UserWarning, match=subject) if subject else contextlib.nullcontext():
        new = PROGRAMS["PROGRAMS"][name]()
    old = [
        results[name]
        for release, results in enumerate(RESULTS, 1)
        if name in results and release not in WRONG_IN.get(name, ())
    ]
    assert old
    for result in old:
        assert agree(new, result)


def load(record):
    return gwcbr.load(record / "objects.pickle")


@pytest.fixture(scope="module", params=["as stored", "stored again"])
def stored(record, request):
    return (
        load(record) if request.param == "as stored" else pickle.loads(pickle.dumps(load(record)))
    )


def test_stored_values_equal_new_ones(stored):
    assert stored["cosmology"] == gwcbr.Cosmology(h=0.7, Omega_m=0.3)
    assert stored["power law"] == gwcbr.PowerLaw(r=0.1, n_t=-0.1)
    assert len(stored["methods"]) >= 9
    for name, method in [*stored["methods"].items(), ("matter", stored["custom"])]:
        old, new = (gwcbr.spectrum(stored["cosmology"], m, 5).tt for m in (method, name))
        np.testing.assert_allclose(old, new, rtol=1e-3 if method is stored["custom"] else 1e-12)


def test_stored_primordial_spectra_work(stored):
    response = gwcbr.response(stored["cosmology"], lmax=10)
    inflation = gwcbr.slow_roll(gwcbr.Monomial(), efolds=10)
    assert stored["inflation"].A_squared(0.01) == pytest.approx(inflation.A_squared(0.01), 1e-5, 0)
    for old, new in [
        (stored["table"], lambda k: k**-0.1),
        (stored["inflation"].primordial, inflation.primordial),
    ]:
        np.testing.assert_allclose(response.spectrum(old).tt, response.spectrum(new).tt, rtol=1e-4)
    np.testing.assert_allclose(stored["family"](0.05), [2.1e-10, 4.2e-10])


def test_stored_results_work(stored):
    new = gwcbr.spectrum(gwcbr.PLANCK_2018, "boltzmann", 10)
    assert stored["spectrum"].cosmo == new.cosmo
    np.testing.assert_allclose(stored["spectrum"].dl("bb"), new.dl("bb"), rtol=3e-3)
    np.testing.assert_allclose(stored["polarized response"].spectrum().ee, new.ee[:4], rtol=3e-3)

    old, law = stored["response"], gwcbr.PowerLaw(n_t=-0.2)
    expected = gwcbr.spectrum(old.cosmo, "approximate", 10, law).tt
    for cl in (old.spectrum(law).tt, old.batch(law)[0], old.batch([lambda k: law(k)])[0]):
        np.testing.assert_allclose(cl, expected, rtol=1e-3)
    assert old.kernel().shape == (old.k.size, 11)


def test_the_commands_table_keeps_its_form(record, capsys):
    main(["spectrum", "--method=boltzmann", "--lmax=6", "--r=0.1", "--dl", "--muK2"])
    new, old = capsys.readouterr().out.splitlines(), (record / "table.txt").read_text().splitlines()
    assert new[1:6] == old[1:6]  # the first line is the version
    assert list(map(len, new[6:])) == list(map(len, old[6:]))
    np.testing.assert_allclose(np.loadtxt(new), np.loadtxt(old), rtol=6e-3)


def step(k):
    return np.where(k < 4e-4, 2, 1)


@pytest.mark.filterwarnings("ignore:closed-form was fitted")
@pytest.mark.parametrize("release", RELEASES[1:])
def test_stored_responses_still_refine_their_grids(release):
    stored = load(DATA / release)
    for name, method in [("sampled", "exact"), ("fitted", "closed-form"), ("own", gwcbr.Matter())]:
        old = stored[f"{name} response"]
        method = replace(method, start="true") if name == "own" else method
        new = gwcbr.response(old.cosmo, method, int(old.ell[-1]))
        np.testing.assert_allclose(old.spectrum(step).tt, new.spectrum(step).tt, rtol=1.5e-3)
        assert old.kernel().shape == (old.k.size, old.ell.size)
    with pytest.warns(UserWarning, match="Call response again"):
        stored["lambda response"].spectrum(step)


@pytest.mark.parametrize("release", RELEASES[1:])
def test_the_other_stored_objects_are_whole(release):
    stored = load(DATA / release)
    assert stored["doubtful spectrum"].bb[2] > 0
    with pytest.warns(UserWarning, match="TT may be off"):
        _ = stored["doubtful spectrum"].tt
    assert replace(stored["other pivot"], r=0.2, pivot=0.05) == gwcbr.PowerLaw(r=0.2, n_t=-0.025)
    assert replace(stored["own A_s"], pivot=0.002).A_s == 3e-9
    assert replace(stored["tilt alone"], r=0.1) == gwcbr.PowerLaw(r=0.1, n_t=0.1)
    assert stored["beams"][1] == gwcbr.TwoAntenna(sigma_deg=1, separation_deg=2)
    assert stored["potentials"][2] == gwcbr.Natural()
    assert stored["thermal history"].z_reio == gwcbr.ThermalHistory(gwcbr.PLANCK_2018).z_reio


@pytest.mark.parametrize("release", RELEASES[2:])
def test_stored_plots_tables_and_families_are_whole(release):
    stored, table = load(DATA / release), reference.camb_table("high-ell")
    old, new = (
        np.loadtxt(plot.csv().splitlines()[1:], delimiter=",")
        for plot in (stored["plot"], figures.figure_4())
    )
    np.testing.assert_allclose(old, new, rtol=1e-5)
    np.testing.assert_array_equal(stored["reference"].ell, table.ell)
    np.testing.assert_array_equal(stored["reference"].dl["bb"], table.dl["bb"])
    np.testing.assert_allclose(stored["consistent family"].n_t, [-0.01, -0.02])
    np.testing.assert_allclose(replace(stored["consistent family"], r=[0.8]).n_t, [-0.1])


@pytest.mark.filterwarnings("ignore:closed-form was fitted")
@pytest.mark.parametrize("name", list(np.load(DATA / "release-2" / "spectra.npz")))
def test_the_spectra_of_release_2_stay_within_their_accuracy(name):
    new = runpy.run_path(DATA / "record_release.py")["spectra"](name)
    old = np.load(DATA / "release-2" / "spectra.npz")[name]
    scale = abs(old)
    if old.shape[1] > 1:
        scale[:, 3] = np.sqrt(old[:, 0] * old[:, 1])  # TE passes through zero
    stated = {"boltzmann": 3e-3, "closed-form": 6e-3}.get(name, 1e-3)
    assert (abs(new - old) / scale).max() < stated


def test_new_pickles_hold_only_public_classes_and_plain_data():
    response, k = gwcbr.response(gwcbr.PLANCK_2018, "boltzmann", 50), np.geomspace(1e-7, 9, 9)
    doubtful = response.spectrum(gwcbr.PowerLaw(n_t=2.5))
    inflation, history = gwcbr.slow_roll(gwcbr.Monomial()), gwcbr.ThermalHistory(response.cosmo)
    for value in (response, doubtful, gwcbr.PowerLaw(r=k), inflation.primordial, history):
        assert value.__getstate__()["format"] == 4
        assert not value.__getstate__().get("added")
        for opcode, argument, _ in pickletools.genops(pickle.dumps(value, protocol=3)):
            if opcode.name == "GLOBAL":
                module, name = argument.split()
                assert module.startswith("numpy") or name in gwcbr.__all__, argument
    with pytest.raises(ValueError, match="format 5: it needs a later gwcbr"):
        history.__setstate__({"format": 5})


def test_this_release_has_its_own_number():
    released = {table.read_text().split()[2] for table in DATA.glob("release-*/table.txt")}
    assert "0.5.0" in released
    assert gwcbr.__version__ not in released
    assert f"version: {gwcbr.__version__}\n" in (DATA.parents[1] / "CITATION.cff").read_text()
