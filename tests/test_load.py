"""Files that `gwcbr.load` is given. `test_release.py` opens each release's objects with it."""

import gzip
import io
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import CubicSpline, PchipInterpolator

import gwcbr

DATA = Path(__file__).parent / "data"
K = np.geomspace(1e-6, 10, 12)
TABLE = gwcbr.Tabulated(K, K**-0.1)


@pytest.fixture
def other_scipy(monkeypatch):
    """Whichever SciPy this is, it cannot read a stored spline."""

    def refuse(self, state):
        raise ValueError("too many values to unpack")

    for kind in (CubicSpline, PchipInterpolator):
        monkeypatch.setattr(kind, "__setstate__", refuse, raising=False)


@pytest.mark.usefixtures("other_scipy")
def test_old_splines_are_made_again_from_a_path_or_any_binary_file(tmp_path):
    path = DATA / "release-2" / "objects.pickle"
    (tmp_path / "packed.gz").write_bytes(gzip.compress(path.read_bytes()))
    with path.open("rb") as plain, gzip.open(tmp_path / "packed.gz") as packed:
        for file in (path, str(path), plain, packed):
            stored = gwcbr.load(file)
            assert stored["table"](0.01) == pytest.approx(0.01**-0.1)
    history = gwcbr.ThermalHistory(gwcbr.PLANCK_2018)
    assert stored["thermal history"].x_e(1100) == history.x_e(1100)
    assert vars(stored["thermal history"]).keys() == vars(history).keys()


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_a_file_gives_its_objects_in_turn_with_the_readers_own_splines(protocol):
    file = io.BytesIO(b"".join(pickle.dumps(v, protocol) for v in (TABLE, gwcbr.PLANCK_2018)))
    assert gwcbr.load(file)(0.01) == TABLE(0.01)
    assert gwcbr.load(file) == gwcbr.PLANCK_2018
    assert gwcbr.load(io.BytesIO(pickle.dumps(CubicSpline(K, 2 * K))))(3) == pytest.approx(6)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("core", ["core", "_core"])
def test_the_arrays_of_numpy_1_and_2_are_read(core):
    stored = f"cnumpy.{core}.numeric\n_frombuffer\n."
    assert callable(gwcbr.load(io.BytesIO(stored.encode())))


def test_a_pipe_is_read():
    out, into = os.pipe()
    with open(into, "wb") as file:
        pickle.dump(TABLE, file)
    with open(out, "rb") as file:
        assert gwcbr.load(file)(0.01) == TABLE(0.01)


@pytest.mark.usefixtures("other_scipy")
def test_the_readers_own_spline_says_so_if_it_is_lost():
    table, spline = gwcbr.load(io.BytesIO(pickle.dumps([TABLE, CubicSpline(K, K)])))
    assert table(0.01) == TABLE(0.01)
    with pytest.raises(RuntimeError, match="SciPy"):
        spline(0.01)


@pytest.mark.parametrize("name", ["figure-1.csv", "release-1/table.txt", "release-2/spectra.npz"])
def test_another_kind_of_file_is_refused_by_name(name):
    with pytest.raises(ValueError, match=f"{Path(name).name}.*pickle"):
        gwcbr.load(DATA / name)


@pytest.mark.parametrize("size", [0, 100])
def test_a_file_that_is_cut_short_is_refused(size):
    with pytest.raises(ValueError, match="pickle"):
        gwcbr.load(io.BytesIO(pickle.dumps(TABLE)[:size]))


@pytest.mark.parametrize("file", [io.StringIO("text"), pickle.dumps(1), None])
def test_what_is_no_binary_file_is_refused(file):
    with pytest.raises(TypeError, match=r"file must be .*'rb'"):
        gwcbr.load(file)
