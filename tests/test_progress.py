"""The notice of a long call, on a clock that the tests set."""

import itertools
import logging
import subprocess
import sys
from dataclasses import replace

import pytest

import gwcbr
from gwcbr import _progress
from gwcbr.cli import main


def tick(monkeypatch, seconds):
    """Let each look at the clock take this long."""
    clock = itertools.count(0, seconds)
    monkeypatch.setattr(_progress, "perf_counter", lambda: next(clock))


@pytest.mark.parametrize(("items", "told_at"), [(60, 2), (9, None)])
def test_a_long_loop_is_announced_early_and_once(items, told_at, monkeypatch, caplog):
    tick(monkeypatch, 0.5)  # an item looks twice
    with _progress.one_call():
        told = [len(caplog.records) for _ in _progress.paced(range(items), [1] * items)]
    assert told == [int(told_at is not None and i >= told_at) for i in range(items)]


class Told(Exception):
    pass


@pytest.mark.parametrize(
    ("cosmo", "options"),
    [
        (replace(gwcbr.PLANCK_2018, tau_reio=0.8), {"accuracy": 3}),
        (gwcbr.PLANCK_2018, {"lmax": 3071, "primordial": lambda k: 1.0 * (k > 0.01)}),
    ],
)
def test_the_longest_calls_are_announced_before_their_work(cosmo, options, monkeypatch):
    def stop(*_):
        raise Told

    tick(monkeypatch, 0)
    monkeypatch.setattr(_progress.logger, "warning", stop)
    with pytest.raises(Told):
        gwcbr.spectrum(cosmo, "boltzmann", **options)


@pytest.mark.parametrize(
    "call",
    [
        lambda r: gwcbr.spectrum(r.cosmo, "exact", primordial=lambda k: 1.0 * (k > 0.01)),
        lambda r: gwcbr.response(r.cosmo, "boltzmann"),
        lambda r: gwcbr.Boltzmann().derivative(r.cosmo, 0.01, 100),
        lambda r: r.batch([lambda k: k**0.1] * 9),
        lambda r: r.spectrum(lambda k: 1.0 * (k > 0.01)),
        lambda r: r.kernel(),
    ],
)
def test_each_slow_call_says_so_unless_turned_off(call, monkeypatch, caplog):
    first, second = (gwcbr.response(gwcbr.Cosmology()) for _ in range(2))
    tick(monkeypatch, 3)
    call(first)
    assert [record.name for record in caplog.records] == ["gwcbr"]
    with caplog.at_level(logging.ERROR, "gwcbr"):
        caplog.handler.setLevel(0)
        call(second)
    assert len(caplog.records) == 1


@pytest.mark.parametrize("terminal", [True, False])
def test_the_command_shows_it_on_a_terminal(terminal, monkeypatch, caplog):
    tick(monkeypatch, 3)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    main(["spectrum"])
    assert ("will take a while" in caplog.text) == terminal


def test_it_shows_without_any_setup():
    code = "import gwcbr; gwcbr._progress.LONG = 0; gwcbr.spectrum(gwcbr.Cosmology())"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stderr.startswith("gwcbr: this will take a while")
