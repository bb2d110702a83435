"""Properties of all that is public. The classes, their members and the functions are discovered.

A new class needs an entry in `examples`, and a new required argument one in `arguments`.
"""

import copy
import dataclasses
import importlib
import inspect
import pickle
from functools import partial

import numpy as np
import pytest
from matplotlib.figure import Figure

import gwcbr
from gwcbr import figures, reference
from gwcbr.interface import Source, Sources

COSMO, H = gwcbr.PLANCK_2018, 0.7
DRY = dataclasses.replace(COSMO, tau_reio=0)  # for the methods that know no reionization
MODULES = ["gwcbr", *(f"gwcbr.{n}" for n in ("claims", "figures", "fit", "notebook", "reference"))]
PUBLIC = {
    name: getattr(module, name)
    for module in map(importlib.import_module, MODULES)
    for name in module.__all__
}
CLASSES = [name for name, v in PUBLIC.items() if inspect.isclass(v) and not inspect.isabstract(v)]
# These take no arrays and give none, and some take seconds or write files.
NO_ARRAYS = {"audit", "code_and_data", "panels", "ratio_scale", "refit", "save", "show", "table"}
NO_ARRAYS |= {"load"}
FUNCTIONS = [name for name, v in PUBLIC.items() if inspect.isfunction(v) and name not in NO_ARRAYS]


def examples(name):
    """How to make objects of a class: pairs of a function and its arguments, arrays among them."""
    k, ramp, kind = np.geomspace(1e-7, 10, 9), np.array([0.1, 0.2]), PUBLIC[name]
    table, plot = reference.camb_table("planck"), figures.figure_4()
    curve = partial(dataclasses.replace, plot.curves[0])
    family = {"n_t": -ramp, "running": ramp / 10, "pivot": ramp / 2}
    return {
        "Claim": [(partial(kind, "this", "§1", "1", {"as stated": 1.0}, (0, 2), "g"), {})],
        "Custom": [(kind, {"function": gwcbr.Matter().hdot})],
        "GaussianBeam": [(kind, {"sigma_deg": np.array(1.0)})],
        "TwoAntenna": [(kind, {"sigma_deg": 1, "separation_deg": np.array(2.0)})],
        "Inflation": [(gwcbr.slow_roll, {"potential": gwcbr.Monomial(), "efolds": np.array(50.0)})],
        "Plot": [
            (figures.figure_5, {}),
            (
                lambda x, y: dataclasses.replace(plot, x=x, curves=[curve(y=y)]),
                {"x": ramp.copy(), "y": ramp**2},
            ),
        ],
        "PowerLaw": [
            (kind, {"amplitude": ramp.copy(), **family}),
            (kind, {"r": ramp.copy(), "n_t": "consistency", "pivot": ramp / 2}),
            (partial(dataclasses.replace, gwcbr.PowerLaw(r=ramp)), {"A_s": 1e-8 * ramp}),
        ],
        "Response": [(partial(gwcbr.response, DRY, m, 60), {}) for m in ("exact", "closed-form")],
        "Spectrum": [(partial(gwcbr.spectrum, COSMO, "closed-form"), {"primordial": (k, k**0.1)})],
        "Table": [(partial(dataclasses.replace, table), {"ell": table.ell, "dl": table.dl})],
        "Tabulated": [(kind, {"k": k, "power": k**0.1}), (kind, {"k": np.c_[k, k < 1]})],
        "ThermalHistory": [(kind, {"cosmo": COSMO})],
    }.get(name, [(kind, {})])


SPECTRUM = gwcbr.spectrum(DRY, "closed-form", 30)


def arguments(function):
    """New values for the arguments of a function that are required, or may be None."""
    k = np.geomspace(1e-7, 10, 9)
    known = {
        **{"cosmo": DRY, "method": "approximate", "spectrum": SPECTRUM, "target": SPECTRUM},
        **{"k": np.array([1e-3, 0.05]), "tau": np.array([20.0, 900]), "R": np.array([1e-3, 0.5])},
        **{"z": np.array([5.0, 1100]), "ell": np.array([2.0, 3000]), "phi": np.array([3.0, 5])},
        **{"primordials": [(k, k**0.1), np.c_[k, k**-0.1]], "window": 1.0 * (np.arange(40) < 9)},
        **{"H0": np.array(67.0), "ombh2": 0.022, "omch2": 0.12, "potential": gwcbr.Starobinsky()},
        **{"accuracy": 1, "each_k": False, "lmax": 30, "limit": 0.02, "case": "planck"},
        "primordial": (k, k**0.2),
    }
    if function is gwcbr.spheroidal:
        known |= {"cosmo": gwcbr.Cosmology(), "k": 0.01}
    return {
        name: known[name]
        for name, p in inspect.signature(function).parameters.items()
        if p.kind is not p.VAR_KEYWORD
        if p.default is p.empty or (p.default is None and name in known)
    }


def members(value):
    names = [name for name in dir(value) if not name.startswith("_") and name not in NO_ARRAYS]
    return [name for name in [*names, "__call__"] if hasattr(value, name)]


def contents(value):
    """All arrays and numbers that the public attributes of ``value`` lead to."""
    if isinstance(value, Figure):
        value = [line.get_data() for ax in value.axes for line in ax.lines]
    elif isinstance(value, dict):
        value = list(value.values())
    elif type(value).__module__.startswith("gwcbr") and not isinstance(value, tuple):
        value = [getattr(value, name) for name in members(value)]
    if isinstance(value, list | tuple):
        return [leaf for part in value for leaf in contents(part)]
    return [value] if isinstance(value, np.ndarray | float | int | str) else []


def spoil(leaves):
    """Change each array in place, as `k /= h` does. A read-only one would raise an error."""
    for leaf in leaves:
        if isinstance(leaf, np.ndarray):
            leaf *= 3
            leaf += 1


def use(function):
    """What a function gives, as it was before its arguments and its result were spoiled."""
    given = arguments(function)
    result = function(**given)
    np.testing.assert_equal(contents(given), contents(arguments(function)))
    seen = copy.deepcopy(contents(result))
    spoil(contents(given))
    np.testing.assert_equal(contents(result), seen)
    spoil(contents(result))
    return seen


def behaviour(value):
    """What each member of an object gives. All arrays that pass are then spoiled."""
    seen = {"repr": repr(value).partition(" at 0x")[0]}
    for name in members(value):
        member = getattr(value, name)
        is_ours = inspect.ismethod(member) and member.__self__ in (value, type(value))
        seen[name] = use(member if is_ours else lambda read=member: read)
    return seen


@pytest.mark.parametrize("name", CLASSES)
def test_no_array_that_passes_in_or_out_changes_an_object(name):
    for i, (make, given) in enumerate(examples(name)):
        value = make(**given)
        assert type(value) is PUBLIC[name]
        saved = pickle.dumps(value)
        spoil(contents(given))
        first = behaviour(value)
        make, given = examples(name)[i]
        for other in (value, pickle.loads(pickle.dumps(value)), pickle.loads(saved), make(**given)):
            np.testing.assert_equal(behaviour(other), first)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_no_array_that_passes_in_or_out_changes_what_a_function_gives(name):
    np.testing.assert_equal(use(PUBLIC[name]), use(PUBLIC[name]))


def test_assigning_to_an_array_runs_and_changes_no_result():
    k = np.geomspace(1e-6, 10, 9)
    response, table = gwcbr.response(DRY, "exact", 60), gwcbr.Tabulated(k, k**0.2)
    before = response.batch([table])
    response.k /= H
    response.ell = response.ell[2:]
    with pytest.warns(UserWarning, match="new k"):
        table.k /= H
    with pytest.warns(UserWarning, match="new power"):
        table.power *= 2
    np.testing.assert_array_equal(table.k, k / H)
    for ours, model in [(response, table), pickle.loads(pickle.dumps((response, table)))]:
        np.testing.assert_array_equal(ours.batch([model]), before)


def test_a_family_equals_itself_and_the_class_keeps_its_defaults():
    family = gwcbr.PowerLaw(r=[0.1, 0.2])
    assert family == family == gwcbr.PowerLaw(r=[0.1, 0.2]) != gwcbr.PowerLaw(r=[0.1, 0.3])
    assert (gwcbr.PowerLaw.pivot, gwcbr.PowerLaw.r) == (0.05, None)
    assert len({gwcbr.PowerLaw(r=0.1), gwcbr.PowerLaw(r=0.1)}) == 1


def thrifty(function):
    """The same function, but it spoils its arguments, and answers in one array again and again."""
    buffer = np.empty(10**6)

    def careless(*given):
        values = np.asarray(function(*given))
        spoil(given)
        buffer[: values.size] = values.ravel()
        return buffer[: values.size].reshape(values.shape)

    return careless


@dataclasses.dataclass(frozen=True)
class Wrapped(gwcbr.Matter):
    """A method that passes its wavenumbers and its source through ``wrap``."""

    wrap: object = None

    def line_of_sight(self, cosmo, k, accuracy, each_k):
        ours = super().line_of_sight(cosmo, self.wrap(np.copy)(k).copy(), accuracy, each_k)
        source = self.wrap(lambda rows, tau: ours.at(rows, tau).temperature)
        return Sources(ours.breaks, lambda rows, tau: Source(source(rows, tau)))


def wavy(k):
    return 1 + 0.3 * np.cos(30 * np.log(k))


USES = {
    "primordial": lambda wrap: gwcbr.response(DRY, lmax=9).batch([wrap(wavy), wrap(np.tanh)]),
    "one number": lambda wrap: gwcbr.rms_temperature(SPECTRUM, wrap(lambda ell: 0.5 ** int(ell))),
    "window": lambda wrap: gwcbr.rms_temperature(SPECTRUM, wrap(lambda ell: 1.0 * (ell < 9))),
    "mode function": lambda wrap: gwcbr.spectrum(DRY, wrap(gwcbr.Matter().hdot), 9).tt,
    "sources": lambda wrap: gwcbr.spectrum(DRY, Wrapped(wrap), 9).tt,
    "potential": lambda wrap: gwcbr.slow_roll(wrap(np.square), 19).primordial.power,
}


@pytest.mark.parametrize("case", USES)
def test_the_readers_function_may_change_its_arguments_and_reuse_its_result(case):
    np.testing.assert_array_equal(USES[case](thrifty), USES[case](lambda function: function))


@pytest.mark.parametrize("name", [*CLASSES, *FUNCTIONS])
def test_all_runs_the_same_when_numpy_raises_its_errors(name):
    def run():
        if name in FUNCTIONS:
            return use(PUBLIC[name])
        made = [make(**given) for make, given in examples(name)]
        return [behaviour(pickle.loads(pickle.dumps(value))) for value in made]

    with np.errstate(all="raise"):
        strict = run()
    np.testing.assert_equal(strict, run())
