import io

import numpy as np
import pytest
from scipy import interpolate

import gwcbr

RESPONSE = gwcbr.response(gwcbr.Cosmology(), lmax=30)
K = np.geomspace(1e-5, 1, 200)
POWER = K**-0.2


def plain(k, power):
    rows = np.column_stack([k, power])
    named = np.rec.fromarrays([power, k], names="P,k")
    twice = np.vstack([rows, rows[:3]])
    return [rows, rows.T, rows.tolist(), [list(k), list(power)], {"P": power, "k": k}, named, twice]


def of_pandas(k, power):
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"k": k, "P": power}, index=np.arange(k.size)[::-1])
    others = [frame.astype(object), frame.convert_dtypes(), frame.set_index("k").P]
    return [frame, (frame.k, frame.P), (frame[["k"]], frame[["P"]]), *others]


def of_astropy(k, power):
    tables, units = (pytest.importorskip(f"astropy.{name}") for name in ("table", "units"))
    table = tables.Table({"k": k / units.Mpc, "P": power}, masked=True)
    in_gpc = tables.QTable({"k": 1000 * k / units.Gpc, "P": power})
    return [table, (table["k"], table["P"]), in_gpc]


@pytest.mark.parametrize("layouts", [plain, of_pandas, of_astropy])
@pytest.mark.parametrize("seed", range(3))
def test_the_order_and_layout_of_a_table_do_not_matter(layouts, seed):
    rng = np.random.default_rng(seed)
    law = gwcbr.PowerLaw(n_t=rng.uniform(-0.4, 0.4), running=rng.uniform(-0.02, 0.02))
    for k in (K[::-1], rng.permutation(K)):
        for cl in RESPONSE.batch(layouts(k, law(k))):
            np.testing.assert_allclose(cl, RESPONSE.spectrum(law).tt, rtol=1e-5)


def with_numpy(header, k, power):
    text = "\n".join([";".join(header), *(f"{a};{b}" for a, b in zip(k, power, strict=True))])
    table = dict(zip(header, (k, power), strict=True))
    fields = np.rec.fromarrays([k, power], dtype=[(name, float) for name in header])
    read = np.genfromtxt(io.StringIO(text), delimiter=";", names=True)  # which drops the signs
    return [table, dict(reversed(table.items())), fields, read]


def with_pandas(header, k, power):
    frame = pytest.importorskip("pandas").DataFrame(with_numpy(header, k, power)[1])
    return [frame, frame.set_index(header[0])[header[1]]]


def with_astropy(header, k, power):
    tables = pytest.importorskip("astropy.table")
    return [kind([k, power], names=header) for kind in (tables.Table, tables.QTable)]


each_container = pytest.mark.parametrize("make", [with_numpy, with_pandas, with_astropy])
H, EXPECTED = RESPONSE.cosmo.h, RESPONSE.spectrum(gwcbr.PowerLaw(n_t=-0.2, pivot=1)).tt


@each_container
@pytest.mark.parametrize(
    "name",
    [
        *("k (h/Mpc)", "1:k (h/Mpc)", "#  k/h", "kh", "k_h", "KH", "k_over_h", "k/h [Mpc^-1]"),
        *("k [h Mpc^-1]", "k [h Mpc⁻¹]", "k_hMpc", "k in h per Mpc", "Wavenumber [h/Mpc]"),
        *("kh [h/Mpc]", "k (units of h/Mpc)", "k (Mpc/h)^-1"),
    ],
)
def test_a_table_in_h_per_mpc_is_converted_where_h_is_known(make, name):
    tables = make((name, "P_T"), K / H, POWER)
    for table in tables:
        np.testing.assert_allclose(RESPONSE.spectrum(table).tt, EXPECTED, rtol=1e-5)
        with pytest.raises(ValueError, match=r"h/Mpc.*primordial"):
            gwcbr.Tabulated(table)
    np.testing.assert_allclose(RESPONSE.batch(tables)[-1], EXPECTED, rtol=1e-5)


def test_the_b_modes_of_a_table_in_h_per_mpc_are_those_of_its_power_law():
    cosmo, law = gwcbr.PLANCK_2018, gwcbr.PowerLaw(r=0.01, n_t=1)
    k = np.geomspace(1e-6, 100, 50)
    table = {r"$k\ [h\,\mathrm{Mpc}^{-1}]$": k / cosmo.h, "P_tensor(k)": law(k)}
    ours, expected = (gwcbr.spectrum(cosmo, "boltzmann", 10, p).bb for p in (table, law))
    np.testing.assert_allclose(ours, expected, rtol=1e-4)


@pytest.mark.parametrize(
    "header",
    [
        *((k, "P") for k in ("k [1/Mpc]", "1:k [1/Mpc]", "k (Mpc^-1)", "k*h", "k_H", "k=aH", "x")),
        *((k, "P") for k in ("k_phys", "k [1/Mpc] (h=0.5)", "k_horizon [1/Mpc]")),
        *((k, "P") for k in ("kh [1/Mpc]", "kh [Mpc^-1]", "k_th [1/Mpc]")),
        *(("k", p) for p in ("P_tensor(k)", "P_t", "P_h", "Delta_h^2", "PS", "powers", "r*P_s")),
        *(("k", p) for p in ("P (r=0.01)", "P_r0.1", "scalar-induced", "P_smooth", "P_T(k Mpc)")),
    ],
)
def test_other_names_are_taken_as_they_are(header):
    table = dict(zip(header, (K, POWER), strict=True))
    np.testing.assert_array_equal(gwcbr.Tabulated(table)(K), gwcbr.Tabulated(K, POWER)(K))


@each_container
@pytest.mark.parametrize(
    "name",
    [
        *("P_scalar(k)", "2:P_scalar(k)", "P_s", "P_S(k)", "P_R", "P_zeta", "scalar_power"),
        *("Delta_R^2", "Pk_scalar", "Scalar power spectrum", "P (Mpc/h)^3", "P_m"),
        "P_s [dimensionless]",
    ],
)
def test_a_scalar_spectrum_is_refused(make, name):
    for table in make(("k", name), K, POWER):
        lone = getattr(table, "name", None) == name  # r times a Series would have its name too
        with pytest.warns(match="P_T") if lone else pytest.raises(ValueError, match="P_T"):
            RESPONSE.spectrum(table)


def test_another_unit_is_refused_and_an_unclear_name_warns():
    with pytest.raises(ValueError, match=r"h/kpc.*1/Mpc"):
        RESPONSE.spectrum({"k [h/kpc]": K, "P": POWER})
    for table in ({"k [h^-1 Mpc]": K, "P": POWER}, {"k": K, "Ps": POWER}):
        with pytest.warns(UserWarning, match="is taken"):
            np.testing.assert_allclose(RESPONSE.spectrum(table).tt, EXPECTED, rtol=1e-5)


@pytest.mark.parametrize("make", [with_pandas, with_astropy])
def test_columns_that_the_reader_has_converted_are_not_converted_again(make):
    table = make(("k (h/Mpc)", "P_s"), K / H, POWER / 0.1)[0]
    with pytest.warns(UserWarning) as caught:
        ours = RESPONSE.spectrum((H * table["k (h/Mpc)"], 0.1 * table["P_s"]))
    np.testing.assert_allclose(ours.tt, EXPECTED, rtol=1e-5)
    assert [warning.filename for warning in caught] == [__file__] * 2


def test_a_unit_counts_for_more_than_a_name():
    units = pytest.importorskip("astropy.units")
    table = {"kh": K / units.Mpc, "P": POWER}
    np.testing.assert_allclose(RESPONSE.spectrum(table).tt, EXPECTED, rtol=1e-5)


def test_zeros_are_kept():
    def bump(k):
        return np.maximum(1 - (np.log(k / 0.002) / 3) ** 2, 0) ** 4

    table = gwcbr.Tabulated(K, bump(K))
    assert table(2e-5) == table(0.5) == 0
    np.testing.assert_allclose(RESPONSE.spectrum(table).tt, RESPONSE.spectrum(bump).tt, rtol=1e-4)
    spline, from_zero = (
        interpolate.CubicSpline(K, bump(K)),
        (np.append(0, K), np.append(0, bump(K))),
    )
    for cl in RESPONSE.batch([spline, from_zero]):
        np.testing.assert_allclose(cl, RESPONSE.spectrum(bump).tt, rtol=1e-4)
    assert not RESPONSE.spectrum((K, 0 * K)).tt.any()


def in_logarithms(k, power):
    line = interpolate.interp1d(np.log(k), np.log(power))
    return lambda k: np.exp(line(np.log(k)))


@pytest.mark.parametrize(
    "make",
    [
        interpolate.CubicSpline,
        interpolate.Akima1DInterpolator,
        interpolate.make_interp_spline,
        interpolate.InterpolatedUnivariateSpline,
        interpolate.interp1d,
        lambda k, power: interpolate.interp1d(k, power, "cubic", bounds_error=False),
        in_logarithms,
    ],
)
def test_an_interpolator_ends_where_its_table_does(make):
    expected = RESPONSE.spectrum((K, POWER)).tt
    np.testing.assert_allclose(RESPONSE.spectrum(make(K, POWER)).tt, expected, rtol=2e-4)
    with pytest.raises(ValueError, match="must cover"):
        RESPONSE.spectrum(make(K[:100], POWER[:100]))


def test_the_result_of_slow_roll_is_a_primordial_spectrum():
    model = gwcbr.slow_roll(gwcbr.Monomial())
    np.testing.assert_array_equal(*RESPONSE.batch([model, model.primordial]))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (np.ones((2, 2)), r"shape \(2, 2\)"),
        (np.ones((9, 3)), r"shape \(9, 3\).*CLASS.*the first and the last"),
        ((K, POWER, POWER), "CLASS.*the first and the last"),
        (POWER, r"shape \(200,\)"),
        ({"k": K, "P_S": POWER, "P_T": POWER}, "two columns.*the first and the last"),
        ((K, np.ma.masked_greater(POWER, 5)), "power has masked entries"),
    ],
)
def test_an_unclear_table_is_refused(table, message):
    with pytest.raises(ValueError, match=message):
        RESPONSE.spectrum(table)
