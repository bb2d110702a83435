"""The notice of a long call. No test waits for the clock."""

import logging
import subprocess
import sys
import threading
from unittest.mock import Mock

import numpy as np
import pytest

import gwcbr
from gwcbr import _progress
from gwcbr.cli import main

COSMO = gwcbr.Cosmology()
RESPONSE = gwcbr.response(COSMO, lmax=10)
SPECTRUM = RESPONSE.spectrum()


@pytest.fixture
def slow(monkeypatch):
    """Let each timer run out as it starts."""
    monkeypatch.setattr(_progress, "Timer", lambda _, tell: Mock(start=tell))


@pytest.mark.usefixtures("slow")
@pytest.mark.parametrize(
    "call",
    [
        lambda: gwcbr.spectrum(COSMO, "exact", 10),
        lambda: gwcbr.response(COSMO, "boltzmann", 3),
        lambda: gwcbr.Boltzmann().derivative(COSMO, 0.01, 100),
        lambda: RESPONSE.spectrum(lambda k: k**0.1),
        lambda: RESPONSE.batch([lambda k: k**0.1] * 3),
        lambda: gwcbr.slow_roll(np.square, 19),
        lambda: gwcbr.rms_temperature(SPECTRUM, lambda ell: 0.5**ell),
    ],
)
def test_each_slow_call_says_so_once_unless_turned_off(call, caplog):
    call()
    assert [record.name for record in caplog.records] == ["gwcbr"]
    with caplog.at_level(logging.ERROR, "gwcbr"):
        caplog.handler.setLevel(0)
        call()
    assert len(caplog.records) == 1


def test_a_response_sets_a_timer_for_a_new_grid_but_not_for_a_power_law(request, caplog):
    response = gwcbr.response(COSMO, lmax=60)
    request.getfixturevalue("slow")
    response.spectrum(gwcbr.PowerLaw(r=0.1))
    response.batch(gwcbr.PowerLaw(r=[0.1, 0.2]))
    assert not caplog.records
    response.kernel()
    assert len(caplog.records) == 1


@pytest.mark.usefixtures("slow")
@pytest.mark.parametrize("terminal", [True, False])
def test_the_command_shows_it_on_a_terminal(terminal, monkeypatch, caplog):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    main(["spectrum", "--lmax=10"])
    assert bool(caplog.records) == terminal


def test_it_shows_without_any_setup_while_the_readers_function_is_busy():
    code = """
import sys, threading, gwcbr

def busy(k):
    for thread in set(threading.enumerate()) - {threading.main_thread()}:
        thread.join()
    print("done", file=sys.stderr)
    return k**0.1

gwcbr._progress.LONG = 0
gwcbr.spectrum(gwcbr.Cosmology(), lmax=10, primordial=busy)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stderr.startswith("gwcbr: ")
    assert done.stderr.count("gwcbr: ") == 1


def test_a_call_that_ends_or_fails_leaves_no_timer(monkeypatch, caplog):
    monkeypatch.setattr(_progress, "LONG", threading.TIMEOUT_MAX)
    before = threading.enumerate()
    RESPONSE.spectrum(np.sqrt)
    with pytest.raises(ValueError, match="negative"):
        RESPONSE.spectrum(np.negative)
    assert threading.enumerate() == before
    assert not caplog.records


def test_it_computes_where_no_thread_can_start(monkeypatch):
    monkeypatch.setattr(threading.Thread, "start", Mock(side_effect=RuntimeError))
    np.testing.assert_array_equal(gwcbr.spectrum(COSMO, lmax=10).tt, SPECTRUM.tt)
