"""What a subclass overrides is honoured, or a warning names it."""

import dataclasses
import pickle

import numpy as np
import pytest

import gwcbr
from gwcbr.claims import Reading
from gwcbr.interface import Source, Sources

COSMO, LMAX = gwcbr.Cosmology(h=0.7, Omega_m=0.3), 10
COUPLED = ("boltzmann", "closed-form")  # their sources need more of the wave than ḣ
each_method = pytest.mark.parametrize("name", gwcbr.METHODS)


def changed(name, **changes):
    """The method, as a subclass in which each named member is passed through a function."""
    base = type(gwcbr.METHODS[name])

    def member(key):
        return lambda self, *given: changes[key](getattr(base, key)(self, *given))

    return type("Mine", (base,), {key: member(key) for key in changes})()


def tt(method, **options):
    return gwcbr.spectrum(COSMO, method, LMAX, **options).tt


def half(values):
    return values / 2


def half_sources(sources):
    def at(rows, tau):
        return Source(*(s if s is None else s / 2 for s in sources.at(rows, tau)))

    return Sources(sources.breaks, at)


def test_these_tests_know_every_public_member():
    tested = {"hdot", "derivative", "needs", "caveats", "line_of_sight"}
    for method in gwcbr.METHODS.values():
        constants = {field.name for field in dataclasses.fields(method)}
        assert {key for key in dir(method) if key[0] != "_"} == tested | constants


@each_method
@pytest.mark.parametrize("member", ["hdot", "derivative"])
def test_half_the_wave_gives_a_quarter_of_the_spectrum_or_a_warning(name, member):
    mine, usual = changed(name, **{member: half}), gwcbr.METHODS[name]
    assert mine.derivative(COSMO, 0.01, 300) == usual.derivative(COSMO, 0.01, 300) / 2
    if name in COUPLED:
        with pytest.warns(UserWarning, match=f"Mine overrides {member}.*Exact.*line_of_sight"):
            np.testing.assert_allclose(tt(mine), tt(usual), rtol=3e-3)
    else:
        np.testing.assert_allclose(tt(mine), tt(usual) / 4, rtol=1e-3)


def test_a_subclass_inside_the_package_is_honoured_too():
    mine = changed("exact", hdot=half)
    type(mine).__module__ = "gwcbr.waves.mine"
    np.testing.assert_allclose(tt(mine), tt("exact") / 4, rtol=1e-3)


@each_method
def test_half_the_sources_give_a_quarter_of_the_spectrum(name):
    wave = {"hdot": half} if name in COUPLED else {}  # which may then be changed to match
    mine = changed(name, line_of_sight=half_sources, **wave)
    np.testing.assert_allclose(tt(mine), tt(name) / 4, rtol=3e-3)


@each_method
def test_the_integral_starts_where_needs_says(name):
    """Long after last scattering, each method is the Sachs–Wolfe integral of its wave."""
    mine = changed(name, needs=lambda needs: dataclasses.replace(needs, start=3000))
    if name == "boltzmann":  # without damping, its wave is the free one
        mine = dataclasses.replace(mine, neutrino_damping=False, photon_damping=False)
    wave = gwcbr.METHODS["exact" if name == "boltzmann" else name].hdot
    np.testing.assert_allclose(tt(mine), tt(gwcbr.Custom(wave, start=3000)), rtol=3e-3)


@each_method
def test_its_other_needs_and_its_caveats_are_heard(name):
    with pytest.raises(ValueError, match=r"accuracy must be between 1 and 1\.5"):
        tt(changed(name, needs=lambda n: dataclasses.replace(n, most_accuracy=1.5)), accuracy=2)
    with pytest.raises(ValueError, match=r"polarized=True"):
        tt(changed(name, needs=lambda n: dataclasses.replace(n, polarized=not n.polarized)))
    with pytest.raises(UserWarning, match="beware"):
        tt(changed(name, caveats=lambda caveats: [*caveats, "beware"]))


@each_method
def test_a_constant_set_in_the_body_warns_unless_it_takes_effect(name):
    base = type(gwcbr.METHODS[name])
    for field in dataclasses.fields(base):
        usual = field.default
        value = 300 if isinstance(usual, str) else False if usual is True else 0.9 * usual
        plain = type("Mine", (base,), {field.name: value})
        for use in (gwcbr.sky.catalog.as_method, lambda m: m.derivative(COSMO, 0.01, 300)):
            with pytest.warns(UserWarning, match=f"Mine sets {field.name} = .*dataclass"):
                use(plain())
        body = {field.name: value, "__annotations__": {field.name: float}}
        annotated = dataclasses.dataclass(type("Mine", (base,), body), frozen=True, kw_only=True)
        for mine in (annotated(), plain(**{field.name: value})):
            assert gwcbr.sky.catalog.as_method(mine) is mine
            assert getattr(mine, field.name) == value


@pytest.mark.parametrize(
    "base",
    [gwcbr.Cosmology, gwcbr.PowerLaw, gwcbr.Monomial, gwcbr.Starobinsky, gwcbr.Natural, Reading],
)
def test_a_constant_of_any_other_class_warns_unless_it_takes_effect(base):
    for field in dataclasses.fields(base):
        value = field.default * 0.9 if isinstance(field.default, float) and field.default else 0.05
        plain = type("Mine", (base,), {field.name: value})
        with pytest.warns(UserWarning, match=f"Mine sets {field.name} = .*dataclass") as caught:
            assert getattr(plain(), field.name) == getattr(base(), field.name)
        assert [warning.filename for warning in caught] == [__file__]
        type("Same", (base,), {field.name: field.default})()


@each_method
def test_a_dataclass_may_add_a_field_of_any_kind(name):
    @dataclasses.dataclass(frozen=True, kw_only=True)
    class Noted(type(gwcbr.METHODS[name])):
        note: str = "mine"
        offset: float = -1.0

    assert (Noted().note, Noted().offset) == ("mine", -1)
    np.testing.assert_allclose(tt(Noted()), tt(name), rtol=3e-3)


@pytest.mark.parametrize("member", ["expansion_rate", "conformal_time", "scale_factor"])
def test_another_background_warns_but_a_look_at_this_one_does_not(member):
    def subclass(change):
        body = {member: lambda self, at: change(getattr(gwcbr.Cosmology, member)(self, at))}
        return type("Mine", (gwcbr.Cosmology,), body)(h=0.7, Omega_m=0.3)

    with pytest.warns(UserWarning, match=f"Mine overrides {member}.*out of scope"):
        gwcbr.spectrum(subclass(lambda values: 0.99 * values), "exact", LMAX)
    np.testing.assert_array_equal(gwcbr.spectrum(subclass(np.copy), "exact", LMAX).tt, tt("exact"))


def test_a_whole_background_of_ones_own_is_followed_without_a_warning():
    class Borrowed(gwcbr.Cosmology):
        expansion_rate = staticmethod(COSMO.expansion_rate)
        conformal_time = staticmethod(COSMO.conformal_time)
        scale_factor = staticmethod(COSMO.scale_factor)

    mine = gwcbr.spectrum(Borrowed(h=0.6, Omega_m=0.3), "exact", LMAX)
    np.testing.assert_allclose(mine.tt, tt("exact"), rtol=1e-3)


def test_an_object_keeps_to_the_cosmology_that_made_it():
    response, history = gwcbr.response(COSMO, lmax=LMAX), gwcbr.ThermalHistory(COSMO)
    depth = history.optical_depth([1, 300])
    for value in (response, history):
        with pytest.warns(UserWarning, match="cosmo"):
            value.cosmo = dataclasses.replace(COSMO, h=0.6)
        assert value.cosmo.h == 0.6
        assert pickle.loads(pickle.dumps(value)).cosmo == COSMO
    assert response.spectrum().cosmo == COSMO
    np.testing.assert_array_equal(history.optical_depth([1, 300]), depth)
    response.cosmo = history.cosmo = COSMO  # to put it back is harmless


K, RESPONSE = np.geomspace(1e-7, 10, 30), gwcbr.response(COSMO, lmax=LMAX)


@pytest.mark.parametrize("model", [gwcbr.PowerLaw(n_t=0.1), gwcbr.Tabulated(K, K**0.1)])
def test_a_primordial_spectrum_is_called_in_its_own_way(model):
    class Half(type(model)):
        def __call__(self, k):
            return super().__call__(k) / 2

    mine = Half(n_t=0.1) if isinstance(model, gwcbr.PowerLaw) else Half(K, K**0.1)
    for cl in (RESPONSE.spectrum(mine).tt, RESPONSE.batch([model, mine])[1]):
        np.testing.assert_allclose(cl, RESPONSE.spectrum(model).tt / 2, rtol=1e-6)


def test_a_table_may_be_continued_or_moved():
    class Continued(gwcbr.Tabulated):
        def __call__(self, k):
            return super().__call__(np.minimum(k, 1e-3)) * np.maximum(k / 1e-3, 1) ** 0.1

    class Moved(gwcbr.Tabulated):
        def __call__(self, k):
            return super().__call__(2 * k)

    short, expected = np.geomspace(1e-7, 1e-3, 9), RESPONSE.spectrum(lambda k: k**0.1).tt
    for mine in (Continued(short, short**0.1), Moved(K, (K / 2) ** 0.1)):
        np.testing.assert_allclose(RESPONSE.spectrum(mine).tt, expected, rtol=1e-5)


def test_a_function_that_holds_a_table_is_not_taken_for_it():
    class Damped:
        primordial = gwcbr.Tabulated(K, K**0)

        def __call__(self, k):
            return self.primordial(k) / 2

    np.testing.assert_allclose(RESPONSE.spectrum(Damped()).tt, RESPONSE.spectrum().tt / 2, 1e-6)
