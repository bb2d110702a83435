"""Time gwcbr and CAMB side by side, and print the tables of the book's performance page."""

import argparse
import json
import logging
import os
import platform
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import spherical_jn
from special_paths import special_paths
from workloads import STANDARD, camb_results, first_call, fresh, long_scan, run, scan, seconds

import gwcbr
from gwcbr._numerics import bessel
from gwcbr.notebook import table
from gwcbr.reference import camb_table

Table = list[list[str]]  # the first row is the header
MAIN = ("approximate", "exact", "boltzmann")


def spread(values: Any, digits: int = 1) -> str:
    """The median, and the quartiles in brackets."""
    return "{1:.{3}f} ({0:.{3}f}–{2:.{3}f})".format(*np.percentile(values, [25, 50, 75]), digits)


def race(codes: list[str], cosmo: gwcbr.Cosmology, rounds: int) -> dict[str, Any]:
    """The ms that each code takes in turn, on a new cosmology each round, after one to warm up."""
    times: dict[str, list[float]] = {code: [] for code in codes}
    for h in cosmo.h + np.linspace(0, 0.04, rounds + 1):
        for code in codes:
            times[code].append(1e3 * seconds(run, code, replace(cosmo, h=h)))
            time.sleep(0.03 * code.startswith("CAMB"))  # let its idle threads stop spinning
    return {code: np.array(values[1:]) for code, values in times.items()}


def new_cosmologies(points: dict[str, list[float]]) -> Table:
    """Also fills ``points`` with each code's median ms and its worst error."""
    times = race(["CAMB", *gwcbr.METHODS], STANDARD, 21)
    rows = [["Code", "Time, ms", "Speed over CAMB", "First call, ms", "Peak MB"]]
    for code, ms in times.items():
        repeats = range(3 if code in ("CAMB", *MAIN) else 1)
        first, memory, _ = zip(*(fresh(first_call, code)[0] for _ in repeats), strict=True)
        cells = spread(times["CAMB"] / ms), f"{1e3 * median(first):.0f}", f"{max(memory):.0f}"
        rows.append([code, spread(ms), *cells])
    for boost in (1.5, 2, 2.5):  # apart, or CAMB would remake its Bessel tables at each turn
        times |= race([f"CAMB, boost {boost}"], STANDARD, 2)
    truth = camb_table("standard").dl["tt"][:299]
    for code, ms in times.items():
        points[code] = [median(ms), abs(run(code)[0, 2:] / truth - 1).max()]
    return rows


def with_lambda() -> Table:
    """Each of ours runs straight after CAMB, and so finds the processor's cache cold."""
    rows = [["Code", "Time, ms", "Speed over CAMB", "CAMB, ms"]]
    for code in MAIN:
        cosmo = gwcbr.PLANCK_2018 if code == "boltzmann" else replace(gwcbr.PLANCK_2018, tau_reio=0)
        camb, ours = race(["CAMB", code], cosmo, 21).values()
        rows.append([code, spread(ours), spread(camb / ours), spread(camb)])
    return rows


def new_primordial_spectra() -> Table:
    results, response = camb_results(STANDARD, 300), gwcbr.response(STANDARD, "boltzmann")

    def camb_model(n_t: float) -> None:
        results.Params.InitPower.set_params(As=1, r=1, nt=n_t)
        results.power_spectra_from_transfer()

    def laws(count: int, spectra: tuple[str, ...] = ("tt", "ee", "bb", "te")) -> None:
        for which in spectra:
            response.batch(gwcbr.PowerLaw(n_t=np.linspace(-0.3, 0.1, count)), which)

    def ripples(count: int, frequency: float) -> None:
        response.batch([lambda k: 1 + 0.3 * np.cos(frequency * np.log(k))] * count)

    work: dict[str, tuple[Any, ...]] = {
        "Power laws, all four spectra": (laws, 10_000),
        "Power laws, TT": (laws, 10_000, ("tt",)),
        "Smooth functions, TT": (ripples, 100, 1),
        "Oscillating functions, TT": (ripples, 10, 30),
    }

    def one_round() -> list[float]:
        # CAMB's call is so short that waking its threads can cost far more, so it gets its best.
        camb = min(seconds(camb_model, n_t) for n_t in np.linspace(-0.3, 0.1, 300))
        return [camb, *(seconds(*job) / job[1] for job in work.values())]

    us = 1e6 * np.array([one_round() for _ in range(8)])[1:]
    names = ["CAMB, `power_spectra_from_transfer`, at its best", *work]
    rows = [[name, spread(t), spread(us[:, 0] / t, 2)] for name, t in zip(names, us.T, strict=True)]
    return [["Batch", "Each model, μs", "Speed over CAMB"], *rows]


def growth() -> Table:
    codes, rows = [*MAIN, "CAMB"], []
    for lmax in (300, 1535, 3071):
        runs = [fresh(first_call, code, STANDARD, lmax)[0] for code in codes]
        rows.append([str(lmax), *(f"{time:.2f} s, {memory:.0f} MB" for time, memory, _ in runs)])
    return [["`lmax`", *codes], *rows]


def maps() -> Table:
    truth, rows = camb_table("high-ell"), []
    for code in ("boltzmann", "CAMB", "CAMB, boost 1", "CAMB, fine k"):
        time, memory, dl = fresh(first_call, code, truth.cosmo, 3071, truth.primordial)[0]
        errors = [abs(dl[i, truth.ell] / truth.dl[n] - 1).max() for i, n in ((1, "ee"), (2, "bb"))]
        rows.append([code, f"{time:.1f} s", f"{memory:.0f} MB", f"{max(errors):.1%}"])
    return [["Code", "First call", "Peak memory", "Worst error in EE or BB"], *rows]


def busy() -> Table:
    ways: list[dict[str, Any]] = [{"alone": True}, {"copies": 2}]
    rows = [["Code", "One thread, ms", "Two at once, ms", "Ratio", "Peak MB at 100", "At 1,000"]]
    for code in MAIN:
        alone, both = np.transpose(
            [[max(fresh(scan, code, time.time() + 2, 1, **how)) for how in ways] for _ in range(5)]
        )
        cells = spread(1e3 * alone), spread(1e3 * both), spread(both / alone, 2)
        rows.append([code, *cells, *(f"{peak:.0f}" for peak in fresh(long_scan, code)[0])])
    return rows


def own_routines() -> Table:
    cosmo, x, z = gwcbr.Cosmology(), np.arange(0.5, 3200), np.linspace(0, 1000, 200_000)
    k, star = np.linspace(1e-4, 0.1, 400), cosmo.tau_0 * cosmo.R_eq**0.5

    def equation(tau: float, y: Any) -> Any:
        h, hdot = y.reshape(2, -1)
        return np.append(hdot, -(2 / tau + 2 / (tau + 2 * star)) * hdot - k**2 * h)

    start, span = np.append(np.ones_like(k), 0 * k), (1e-3, cosmo.tau_now)
    pairs: dict[str, list[Callable[[], object]]] = {
        "Table of jℓ, against `spherical_jn`": [
            lambda: bessel.table(300, x),
            lambda: spherical_jn(np.arange(301)[:, None], x),
        ],
        "j₁ and j₂, against `spherical_jn`": [
            lambda: bessel.reduced(z**2),
            lambda: spherical_jn([[1], [2]], z),
        ],
        "400 exact waves, against `solve_ivp`": [
            lambda: gwcbr.Exact().derivative(cosmo, k, cosmo.tau_now),
            lambda: solve_ivp(equation, span, start, "DOP853", span, rtol=1e-7, atol=1e-14),
        ],
    }
    rows = []
    for label, pair in pairs.items():
        ours, scipy = (median(seconds(work) for _ in range(3)) for work in pair)
        rows.append([label, f"{scipy / ours:.0f}×"])
    return [["Routine", "Speed over SciPy"], *rows]


def machine() -> str:
    import camb

    cpu, info = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if info.exists() and "model name" in (text := info.read_text()):
        cpu = text.split("model name")[1].splitlines()[0].strip(" \t:")
    threads = os.environ.get("OMP_NUM_THREADS", os.cpu_count())
    return (
        f"Measured on {cpu} ({platform.machine()}, {os.cpu_count()} cores, {threads} threads), "
        f"with Python {platform.python_version()}, NumPy {np.__version__} "
        f"and CAMB {camb.__version__}."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", action="store_true", help="store the results for the book")
    save = parser.parse_args().save
    logging.getLogger("gwcbr").setLevel(logging.ERROR)
    results: dict[str, Any] = {"machine": machine(), "points": {}}
    print(results["machine"])
    measure: Callable[[], Table]
    for title, measure in (
        ("A new cosmology", partial(new_cosmologies, results["points"])),
        ("Today's universe", with_lambda),
        ("One more primordial spectrum", new_primordial_spectra),
        ("Growth with lmax", growth),
        ("Accuracy at lmax = 3071", maps),
        ("Scans", busy),
        ("Special paths", special_paths),
        ("Own routines", own_routines),
    ):
        header, *rows = results[title] = measure()
        print(f"\n{title}\n\n{table(header, rows)}", flush=True)
    if save:
        text = json.dumps(results, ensure_ascii=True, indent=1)
        stored = Path(__file__).parents[1] / "gwcbr/reference/benchmarks.json"
        stored.write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    main()
