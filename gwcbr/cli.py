"""The ``gwcbr`` command."""

import argparse
import logging
import os
import re
import sys
import time
import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from . import METHODS, Cosmology, PowerLaw, __version__, spectrum
from ._progress import logger
from .cosmology import NAMES_OUT_OF_SCOPE, PHYSICAL_NAMES, advice, bare

_HELP = {
    "h": "Hubble constant over 100 km/s/Mpc",
    "Omega_m": "matter density fraction; a cosmological constant makes up the rest",
    "Omega_b": "baryon density fraction",
    "z_lss": "redshift of last scattering (default: Eq. 5.1)",
    "tau_reio": "optical depth of reionization; boltzmann and closed-form only",
    "T_cmb": "temperature today, in K",
    "N_eff": "number of massless neutrino species",
    "Y_He": "helium mass fraction; boltzmann only",
    "amplitude": "P_T at the pivot (default: 1)",
    "r": "tensor-to-scalar ratio, instead of --amplitude",
    "A_s": "scalar amplitude to go with --r (default: 2.1e-9 at 0.05/Mpc, carried to the pivot)",
    "n_t": "tensor tilt, or 'consistency' for -r/8",
    "running": "running of the tilt",
    "pivot": "pivot wavenumber, in 1/Mpc",
}
_OUTPUT_NAMES = {"o", "out", "output", "outfile", "file", "save"}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"gwcbr: error: {message}\n")


def _number(text: str) -> Any:
    """Any real number as Python writes it. Other text is left for the checks to name."""
    for read in (lambda text: int(text, 0), float):
        with suppress(ValueError):
            return int(value) if (value := read(text)) % 1 == 0 and abs(value) < 1e9 else value
    return text


def _joined(words: Sequence[str]) -> list[str]:
    """``--n-t -1e-3`` as ``--n-t=-1e-3``, since argparse would take that number for a flag."""
    result: list[str] = []
    for word in words:
        if result and re.fullmatch("--[^=]+", result[-1]) and _number(word) is not word:
            word = f"{result.pop()}={word}"
        result.append(word)
    return result


def _parser() -> _Parser:
    parser = _Parser(prog="gwcbr", description="Gravitational waves in the CMB, after Wang (1995).")
    parser.add_argument("--version", action="version", version=f"gwcbr {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    # Without allow_abbrev, a later flag could break a command line that works today.
    figures = commands.add_parser("figures", help="write Figures 1 to 6", allow_abbrev=False)
    figures.add_argument(
        "--out", default="figures", metavar="DIR", help="folder to write to (default: figures)"
    )
    figures.set_defaults(run=_figures)
    _add_fields(figures, Cosmology)

    table = commands.add_parser("spectrum", help="print a spectrum", allow_abbrev=False)
    table.add_argument(
        "--method", default="approximate", help=f"{', '.join(METHODS)} (default: approximate)"
    )
    table.add_argument("--lmax", type=_number, default=300, help="last multipole (default: 300)")
    table.add_argument(
        "--accuracy", type=_number, default=1, help="refine all grids by this factor"
    )
    table.add_argument("--dl", action="store_true", help="print l(l+1)C_l/2pi instead of C_l")
    table.add_argument("--muK2", action="store_true", help="in microkelvin squared")
    table.set_defaults(run=_spectrum)
    _add_fields(table, Cosmology)
    _add_fields(table, PowerLaw)
    return parser


def _add_fields(parser: argparse.ArgumentParser, kind: type) -> None:
    group = parser.add_argument_group(kind.__name__)
    for field in fields(kind):
        default = "" if field.default is None else f" (default: {field.default})"
        group.add_argument(
            "--" + field.name.replace("_", "-"),
            type=_number,
            default=field.default,
            metavar="X",
            help=_HELP[field.name] + default,
        )


def _build(kind: type, args: argparse.Namespace) -> Any:
    return kind(**{field.name: getattr(args, field.name) for field in fields(kind)})


def _figures(args: argparse.Namespace) -> None:
    import matplotlib  # only drawing pays for it

    from .figures import FIGURES

    cosmo = _build(Cosmology, args)
    Path(args.out).mkdir(parents=True, exist_ok=True)
    for number, figure in enumerate(FIGURES, 1):
        start = time.perf_counter()
        with matplotlib.rc_context():
            matplotlib.rcdefaults()  # the same figures, whatever the user's matplotlibrc
            stem = figure(cosmo).save(args.out)[0].with_suffix("")
        seconds = time.perf_counter() - start
        print(f"[{number}/{len(FIGURES)}] {stem}.png, .pdf, .csv ({seconds:.1f} s)", flush=True)


def _spectrum(args: argparse.Namespace) -> None:
    cosmo, primordial = _build(Cosmology, args), _build(PowerLaw, args)
    result = spectrum(cosmo, args.method, args.lmax, primordial, accuracy=args.accuracy)
    names = [name for name in ("tt", "ee", "bb", "te") if hasattr(result, name)]
    quantity, units = result.dl if args.dl else result.cl, "muK2" if args.muK2 else "dimensionless"
    columns = [quantity(name, units=units) for name in names]  # type: ignore[arg-type]
    header = [
        f"gwcbr {__version__}",
        f"cosmology: {result.cosmo}",
        f"method: {args.method}, {result.method}; lmax={args.lmax}, accuracy={args.accuracy:g}",
        f"primordial: {result.primordial}",
        f"quantity: {'D_ell = ell(ell+1)C_ell/2pi' if args.dl else 'C_ell'}; units: {units}",
        " ".join(["ell", *(name.upper() for name in names)]),
    ]
    rows = np.column_stack([result.ell, *columns])[2:]
    np.savetxt(sys.stdout, rows, fmt=["%4d"] + ["% .6e"] * len(names), header="\n".join(header))
    sys.stdout.flush()


def _hint(word: str, args: argparse.Namespace) -> str:
    """What may have been meant by a word that the command does not know."""
    flags = {bare(name): name for name in vars(args) if name not in ("command", "run")}
    if bare(word) in NAMES_OUT_OF_SCOPE | PHYSICAL_NAMES:
        return f". In Python, {advice([word])}"
    if args.command == "spectrum" and bare(word) in _OUTPUT_NAMES:
        return ". The table is printed: to save it, end the command with > file"
    if not (nearest := get_close_matches(bare(word), flags, n=1)):
        return ""
    name = flags[nearest[0]]
    meaning = f" ({_HELP[name]})" if name in _HELP else ""
    return f". Did you mean --{name.replace('_', '-')}{meaning}?"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command. Bad input gives one line and the exit status 2."""
    parser = _parser()
    args, unknown = parser.parse_known_args(_joined(sys.argv[1:] if argv is None else argv))
    if unknown:
        hint = _hint(unknown[0].partition("=")[0], args)
        parser.error(f"unrecognized arguments: {' '.join(unknown)}; see --help{hint}")
    level = logger.level
    if not sys.stderr.isatty():  # nobody is waiting at a file or a pipe
        logger.setLevel(logging.ERROR)
    with warnings.catch_warnings():
        warnings.simplefilter("default", UserWarning)
        warnings.showwarning = lambda text, *_, **__: print(
            f"gwcbr: warning: {text}", file=sys.stderr
        )
        try:
            args.run(args)
        except BrokenPipeError:  # a reader such as `head` has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except (ValueError, TypeError, OSError) as error:
            parser.error(str(error))
        finally:
            logger.setLevel(level)
    return 0
