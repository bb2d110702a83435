"""How a notebook gets the package: from a wheel beside it, or else from the repository."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from isolation import ROOT, timestamp
from sphinx.errors import ExtensionError

from gwcbr import __version__

from .links import BRANCH, REPOSITORY

NAME = f"gwcbr-{__version__}-py3-none-any.whl"
NEEDED = [int(number) for number in __version__.split(".")[:2]]


def first_cell() -> str:
    """The code with which every notebook starts."""
    otherwise = f' if os.path.exists(WHEEL) else "git+{REPOSITORY}@{BRANCH}"' if REPOSITORY else ""
    return f"""\
import importlib.util, os, subprocess, sys

WHEEL = "{NAME}"
SOURCE = WHEEL{otherwise}
if not getattr(importlib.util.find_spec("gwcbr"), "origin", None):
    if subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", SOURCE]).returncode:
        raise ImportError(f"gwcbr is missing. Put {{WHEEL}} from the book's site in this folder.")
    importlib.invalidate_caches()

import gwcbr

if [int(n) for n in gwcbr.__version__.split(".")[:2]] < {NEEDED}:
    raise ImportError(
        f"gwcbr {{gwcbr.__version__}} is too old for this notebook, which needs {__version__}. Run "
        f"`%pip install {{SOURCE}}` and restart the kernel. The book's site has the wheel."
    )
from gwcbr.teaching.settings import check_setting, yours"""


def build() -> bytes:
    """The wheel of this checkout. It is built in a copy, so that nothing is left behind."""
    with TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "gwcbr", Path(folder, "gwcbr"))
        for name in ("pyproject.toml", "README.md", "LICENSE"):
            shutil.copyfile(ROOT / name, Path(folder, name)).chmod(0o644)  # whatever the umask
        done = subprocess.run(
            [sys.executable, "-c", "from setuptools import build_meta as b; b.build_wheel('.')"],
            cwd=folder,
            env=os.environ | {"SOURCE_DATE_EPOCH": str(timestamp())},
            umask=0o022,
            capture_output=True,
        )
        if done.returncode:
            raise ExtensionError(f"the wheel could not be built: {done.stderr.decode()}")
        return Path(folder, NAME).read_bytes()
