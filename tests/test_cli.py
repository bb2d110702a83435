import io
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import gwcbr
from gwcbr import figures
from gwcbr.cli import main


def test_spectrum_prints_a_table_with_its_settings(capsys):
    main(
        [
            "spectrum",
            "--method=boltzmann",
            "--lmax=20",
            "--h=0.7",
            "--r=0.1",
            "--n-t",
            "-0.2",
            "--dl",
            "--muK2",
        ]
    )
    text = capsys.readouterr().out
    s = gwcbr.spectrum(gwcbr.Cosmology(h=0.7), "boltzmann", 20, gwcbr.PowerLaw(r=0.1, n_t=-0.2))
    expected = [s.ell] + [s.dl(name, units="muK2") for name in ("tt", "ee", "bb", "te")]
    np.testing.assert_allclose(np.loadtxt(io.StringIO(text)), np.transpose(expected)[2:], rtol=1e-6)
    for setting in (gwcbr.__version__, "h=0.7", "n_t=-0.2", "muK2", "D_ell", "ell TT EE BB TE"):
        assert setting in text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("spectrum --h 67", "0.67"),
        ("spectrum --lmax 2.5", "lmax"),
        ("spectrum --method wang", "transfer-notched"),
        ("spectrum --n-t 5", "converge"),
        ("spectrum --Omega-m nan", "Omega_m"),
        ("spectrum --H0 67", "from_physical"),
        ("spectrum --omk=0.1", "out of scope"),
        ("spectrum --nt 0.1", "Did you mean --n-t"),
        ("spectrum --n_t=0.1", "Did you mean --n-t"),
        ("spectrum --tau 0.05", "Did you mean --tau-reio"),
        ("spectrum --omega_b 0.022", "Did you mean --Omega-b (baryon density fraction)"),
        ("spectrum --lmx 20", "Did you mean --lmax"),
        ("spectrum --out x.txt", "> file"),
        ("spectrum -o x.txt", "> file"),
        ("figures --output here", "Did you mean --out"),
        ("figures --lmax 20", "--lmax=20; see --help\n"),
        ("spectrum --r -1e-2", "linear in r"),
        ("spectrum --n-t -inf", "n_t must be finite"),
        ("spectrum --h half", "h must be a real number"),
        ("figures --out taken", "taken"),
        ("", "command"),
    ],
)
def test_bad_input_is_one_line_and_status_2(line, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("taken").touch()
    with pytest.raises(SystemExit) as caught:
        main(line.split())
    out, err = capsys.readouterr()
    assert (caught.value.code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(
    "line",
    [
        "--n-t -1.25e-3 --running -1E-2 --lmax 1e1 --r 1e-2",
        "--n-t -.001_25 --running=-1.e-2 --lmax 0xA --r +.01 --accuracy 1.",
        "--n-t consistency --running -0.01 --lmax 10.0 --r 0.01",
    ],
)
def test_any_way_to_write_a_number_will_do(line, capsys):
    main(["spectrum", "--n-t=-0.00125", "--running=-0.01", "--lmax=10", "--r=0.01"])
    plain = capsys.readouterr()
    main(["spectrum", *line.split()])
    assert capsys.readouterr() == plain


def test_a_warning_is_one_line_beside_the_table(capsys):
    main(["spectrum", "--lmax=3", "--tau-reio=0.05"])
    out, err = capsys.readouterr()
    assert np.loadtxt(io.StringIO(out)).shape == (2, 2)
    assert err.startswith("gwcbr: warning: tau_reio=0.05 is ignored")
    assert err.count("\n") == 1


def test_the_figures_ignore_the_users_style_and_leave_it_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(figures, "FIGURES", [figures.figure_4])
    main(["figures", "--out", str(tmp_path / "plain")])
    habits = {"figure.facecolor": "black", "text.usetex": True, "font.family": "Nowhere"}
    with matplotlib.rc_context(habits):
        main(["figures", "--out", str(tmp_path / "styled")])
        assert matplotlib.rcParams["text.usetex"]
    for name in ("figure-4.png", "figure-4.pdf"):
        assert (tmp_path / "plain" / name).read_bytes() == (tmp_path / "styled" / name).read_bytes()
