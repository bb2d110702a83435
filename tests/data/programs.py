"""Ordinary programs, which subclass, copy, replace and assign. Each returns numbers or strings.

`record_release.py` runs them with each release, and `tests/test_release.py` with this one.
None may be stopped, and only the `MISTAKES` may be warned.
"""

import copy
import dataclasses
import pickle
from dataclasses import dataclass, replace

import numpy as np

import gwcbr

COSMO, LMAX = gwcbr.Cosmology(h=0.7, Omega_m=0.3), 6
K = np.geomspace(1e-7, 10, 17)
POWER = K**0.1
PROGRAMS, MISTAKES = {}, {}


def program(function):
    PROGRAMS[function.__name__] = function
    return function


def mistake(subject):
    """A program whose change does not reach its result. Its warning must name the ``subject``."""

    def mark(function):
        MISTAKES[function.__name__] = subject
        return program(function)

    return mark


def tt(cosmo=COSMO, method="approximate", primordial=None):
    return gwcbr.spectrum(cosmo, method, LMAX, primordial).tt[2:]


def copies(value):
    return [copy.copy(value), copy.deepcopy(value), pickle.loads(pickle.dumps(value))]


# Subclasses


@program
def a_cosmology_passes_on_its_own_default():
    class Mine(gwcbr.Cosmology):
        h = 0.7

        def __init__(self, h=h, **others):
            super().__init__(h=h, **others)

    return [Mine().tau_now, Mine(h=0.5).tau_now, replace(Mine(), h=0.5).tau_now]


@program
def a_cosmology_passes_on_its_constants_among_keywords():
    class Mine(gwcbr.Cosmology):
        h, Omega_m = 0.7, 0.3

        def __init__(self, **given):
            super().__init__(**{"h": Mine.h, "Omega_m": Mine.Omega_m} | given)

    return [Mine().tau_now, Mine(Omega_m=1.0).tau_now]


@program
def a_power_law_passes_on_its_own_default():
    class Blue(gwcbr.PowerLaw):
        n_t = 0.3

        def __init__(self, n_t=n_t, **others):
            super().__init__(n_t=n_t, **others)

    return [tt(primordial=Blue()), tt(primordial=Blue(n_t=0))]


@program
def a_method_passes_on_its_own_default():
    class Late(gwcbr.Exact):
        start = 500.0

        def __init__(self, start=start):
            super().__init__(start=start)

    return [tt(method=Late()), tt(method=Late("true"))]


@program
def a_potential_passes_on_its_own_default():
    class Quartic(gwcbr.Monomial):
        power = 4.0

        def __init__(self, power=power):
            super().__init__(power=power)

    return [gwcbr.slow_roll(Quartic()).r, gwcbr.slow_roll(Quartic(2.0)).r]


@program
def a_constant_is_passed_by_its_user():
    class Mine(gwcbr.Cosmology):
        h = 0.7

    return Mine(h=Mine.h).tau_now


@program
def a_dataclass_has_other_defaults():
    @dataclass(frozen=True, kw_only=True)
    class Today(gwcbr.Cosmology):
        h: float = 0.7
        Omega_m: float = 0.3

    return [tt(Today()), tt(Today(h=0.5))]


def table_with_its_grid(grid):
    class Mine(gwcbr.Tabulated):
        k = grid

        def __init__(self, tilt):
            super().__init__(self.k, self.k**tilt)

    return tt(primordial=Mine(0.1))


@program
def a_table_keeps_its_grid_in_its_class():
    return table_with_its_grid(K)


@program
def a_table_keeps_a_falling_grid_in_its_class():
    return table_with_its_grid(K[::-1])


@program
def a_table_keeps_a_grid_from_zero_in_its_class():
    return table_with_its_grid(np.append(0, K))


@program
def a_table_sets_its_columns_before_it_is_made():
    class Mine(gwcbr.Tabulated):
        def __init__(self):
            self.k, self.power = K, POWER
            super().__init__(self.k, self.power)

    return tt(primordial=Mine())


@program
def a_table_makes_itself_anew():
    class Adjustable(gwcbr.Tabulated):
        def scale(self, factor):
            super().__init__(self.k, factor * self.power)

    table = Adjustable(K, POWER)
    table.scale(2)
    return tt(primordial=table)


@program
def a_table_reads_its_own_columns():
    class Linear(gwcbr.Tabulated):
        def __call__(self, k):
            return np.interp(k, self.k, self.power)

    table = Linear(K, POWER)
    table.power = 2 * POWER
    return table(0.01)


@program
def a_cosmology_counts_the_calls_of_its_expansion_rate():
    calls = []

    class Watched(gwcbr.Cosmology):
        def expansion_rate(self, R):
            calls.append(R)
            return super().expansion_rate(R)

    return tt(Watched(h=0.7, Omega_m=0.3), "exact")


@program
def a_cosmology_has_its_own_friedmann_equation_for_the_same_universe():
    class ByHand(gwcbr.Cosmology):
        def expansion_rate(self, R):
            density = self.Omega_m * (R + self.R_eq) / (1 + self.R_eq) + (1 - self.Omega_m) * R**4
            return self.h / 2997.92458 * np.sqrt(density) / R

    return tt(ByHand(h=0.7, Omega_m=0.3), "exact")


@program
def a_cosmology_has_another_time_of_last_scattering():
    class Early(gwcbr.Cosmology):
        @property
        def R_lss(self):
            return 1 / 1500

    return tt(Early())


def with_a_note(kind):
    @dataclass(frozen=True, kw_only=True)
    class Noted(kind):
        note: str = "mine"

    return Noted


@program
def a_cosmology_has_a_note():
    cosmo = replace(with_a_note(gwcbr.Cosmology)(), h=0.7)
    return [[cosmo.note, copy.deepcopy(cosmo).note], tt(cosmo)]


@program
def a_power_law_has_a_note():
    law = replace(with_a_note(gwcbr.PowerLaw)(n_t=0.1), note="blue")
    return [[law.note, copy.deepcopy(law).note], tt(primordial=law)]


@program
def a_wave_has_a_note():
    return tt(method=with_a_note(gwcbr.Approximate)())


# Replace


@program
def a_model_gets_an_array_for_r():
    return replace(gwcbr.slow_roll(gwcbr.Monomial()), r=np.array([0.1, 0.2])).r


@program
def a_model_gets_another_table():
    model = replace(gwcbr.slow_roll(gwcbr.Monomial()), primordial=gwcbr.Tabulated(K, POWER))
    return [model.A_squared(0.01), tt(primordial=model.primordial)]


@program
def a_spectrum_gets_another_temperature():
    spectrum = replace(gwcbr.spectrum(COSMO, lmax=LMAX), cosmo=replace(COSMO, T_cmb=2.0))
    return spectrum.dl(units="muK2")[2:]


@program
def a_spectrum_gets_other_labels():
    spectrum = replace(gwcbr.spectrum(COSMO, "exact", LMAX), method="exact", primordial="flat")
    return [[spectrum.method, spectrum.primordial], spectrum.tt[2:]]


@program
def parameters_are_replaced():
    law, method = gwcbr.PowerLaw(amplitude=2), gwcbr.Approximate()
    return tt(replace(COSMO, h=0.6), replace(method, start=400), replace(law, n_t=0.2))


@program
def the_fields_of_results_are_listed():
    spectrum, model = gwcbr.spectrum(COSMO, lmax=LMAX), gwcbr.slow_roll(gwcbr.Monomial())
    held = [name in vars(spectrum) for name in spectrum.__dataclass_fields__]
    return [all(held), list(model.__dataclass_fields__)]


@program
def a_cosmology_goes_through_a_dict():
    return gwcbr.Cosmology(**dataclasses.asdict(COSMO) | {"h": 0.6}).tau_now


# Assignments


@program
def a_response_is_relabelled():
    response = gwcbr.response(COSMO, lmax=LMAX)
    response.method = "my label"
    return [each.spectrum().method for each in [response, *copies(response)]]


@program
def a_response_is_labelled_with_the_name_of_its_method():
    response = gwcbr.response(COSMO, gwcbr.Exact(start=400), LMAX)
    response.method = "exact"
    return response.spectrum().method


@program
def equal_values_are_assigned():
    response, table = gwcbr.response(COSMO, lmax=LMAX), gwcbr.Tabulated(K, POWER)
    response.cosmo, table.k, table.power = replace(COSMO), K.copy(), POWER.copy()
    return response.spectrum(table).tt[2:]


@program
def a_response_shows_its_wavenumbers_in_other_units():
    response = gwcbr.response(COSMO, lmax=LMAX)
    before = response.k.copy()
    response.k = response.k / COSMO.h
    return (response.k / before).mean()


@program
def a_history_gets_an_equal_cosmology():
    history = gwcbr.ThermalHistory(gwcbr.PLANCK_2018)
    history.cosmo, history.z_reio = replace(gwcbr.PLANCK_2018), history.z_reio
    return history.optical_depth(1000)


# Copies


def labels_of_copies(value):
    value.label = "mine"
    return [each.label for each in copies(value)]


@program
def copies_of_a_table_keep_its_label():
    return labels_of_copies(gwcbr.Tabulated(K, POWER))


@program
def copies_of_a_response_keep_its_label():
    return labels_of_copies(gwcbr.response(COSMO, lmax=LMAX))


@program
def copies_of_a_history_keep_its_label():
    return labels_of_copies(gwcbr.ThermalHistory(COSMO))


@program
def a_copy_of_a_table_keeps_what_its_subclass_added():
    class Scaled(gwcbr.Tabulated):
        def __init__(self, factor):
            super().__init__(K, POWER)
            self._factor = factor

        def __call__(self, k):
            return self._factor * super().__call__(k)

    return copy.deepcopy(Scaled(2))(0.01)


@program
def a_copy_of_a_spectrum_keeps_its_note():
    spectrum = with_a_note(gwcbr.Spectrum)(**vars(gwcbr.spectrum(COSMO, lmax=LMAX)), note="first")
    return copy.deepcopy(spectrum).note


@program
def a_table_that_holds_a_lambda_is_pickled():
    table = gwcbr.Tabulated(K, POWER)
    table.formula = lambda k: k**0.1
    return pickle.loads(pickle.dumps(table))(0.01)


@program
def a_table_that_holds_its_own_method_is_copied():
    table = gwcbr.Tabulated(K, POWER)
    table.at = table.__call__
    return [each(0.01) for each in copies(table)]


@program
def tables_that_know_their_family_are_copied():
    family = [gwcbr.Tabulated(K, factor * POWER) for factor in range(1, 13)]
    for table in family:
        table.family = family
    return [each[-1](0.01) for each in copies(family)]


@program
def copies_of_parameters_are_equal_and_can_be_keys():
    values = [COSMO, gwcbr.PowerLaw(r=0.1), gwcbr.Exact(), gwcbr.Boltzmann(), gwcbr.Natural()]
    return [len({value, *copies(value)}) for value in values]


# The reader's functions and tables


@program
def a_power_spectrum_is_called_only_for_the_result():
    calls = []

    def counted(k):
        calls.append(np.size(k))
        return k**0.1

    gwcbr.response(COSMO, lmax=LMAX).spectrum(counted)
    return calls.count(2) <= 1  # a probe for the ends of a table, and no trial of its speed


@program
def tables_have_everyday_names():
    names = ["P", "power", "Pk", "P_T", "P(k)", "PS", "spectrum"]
    return [tt(primordial={"k": K, name: POWER}) for name in names]


# Mistakes


@mistake("h = 0.7")
def a_constant_of_a_cosmology_is_passed_over():
    return tt(type("Mine", (gwcbr.Cosmology,), {"h": 0.7})())


@mistake("n_t = 0.3")
def a_constant_of_a_power_law_is_passed_over():
    return tt(primordial=type("Blue", (gwcbr.PowerLaw,), {"n_t": 0.3})())


@mistake("start = 500")
def a_constant_of_a_method_is_passed_over():
    return tt(method=type("Late", (gwcbr.Exact,), {"start": 500})())


@mistake("expansion_rate")
def a_cosmology_expands_faster():
    class Faster(gwcbr.Cosmology):
        def expansion_rate(self, R):
            return super().expansion_rate(R) * (1 + 0.1 * R)

    return tt(Faster(), "exact")


@mistake("expansion_rate")
def a_cosmology_knows_only_its_late_expansion():
    class Measured(gwcbr.Cosmology):
        def expansion_rate(self, R):
            return {0.5: 2.1e-4, 1.0: 2.3e-4}[R]

    return tt(Measured())


@mistake("hdot")
def a_closed_form_has_another_wave():
    class Weak(gwcbr.ClosedForm):
        def hdot(self, cosmo, k, tau):
            return super().hdot(cosmo, k, tau) / 2

    return tt(method=Weak())


@mistake("power")
def a_table_is_doubled_by_assignment():
    table = gwcbr.Tabulated(K, POWER)
    table.power = 2 * table.power
    return table(0.01)


@mistake("cosmo")
def a_response_gets_another_cosmology():
    response = gwcbr.response(COSMO, lmax=LMAX)
    response.cosmo = replace(COSMO, h=0.6)
    return response.spectrum().tt[2:]


@mistake("method")
def a_response_gets_another_method():
    response = gwcbr.response(COSMO, lmax=LMAX)
    response.method = "exact"
    return response.spectrum().tt[2:]


@mistake("z_reio")
def a_history_gets_another_reionization():
    history = gwcbr.ThermalHistory(gwcbr.PLANCK_2018)
    history.z_reio = 15
    return history.x_e(8)
