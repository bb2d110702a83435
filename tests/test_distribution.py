"""Each way of installing gives the whole package, and it works away from the checkout."""

import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).parents[1]
PIP = (sys.executable, "-m", "pip")
OFFLINE = ("--no-index", "--no-deps", "--no-build-isolation", "--no-cache-dir")
BUILD_FILES = ("pyproject.toml", "MANIFEST.in", "README.md", "LICENSE", "CITATION.cff")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files(folder):
    found = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return {path for path in found if not any(p.startswith((".", "__pyc")) for p in path.parts)}


def wheel(source):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", "dist", ".", cwd=source)
    return next(source.glob("dist/*.whl"))


def sdist(source):
    run(
        sys.executable, "-c", "import setuptools.build_meta as b; b.build_sdist('dist')", cwd=source
    )
    return next(source.glob("dist/*.tar.gz"))


def git(source):
    # With the ignore rules, so that a file that they hide from a clone is missed here too.
    shutil.copy(ROOT / ".gitignore", source)
    author = ("-c", "user.name=test", "-c", "user.email=test@example.org")
    for step in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "test"]):
        run("git", *author, *step, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("package", [wheel, sdist, git])
def test_an_installed_copy_is_whole_and_works_outside_the_checkout(package, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(ROOT / "gwcbr", source / "gwcbr", ignore=shutil.ignore_patterns("__pycache__"))
    for name in BUILD_FILES:
        shutil.copy(ROOT / name, source)
    run(*PIP, "install", *OFFLINE, "--no-compile", "--target", site, package(source))
    assert files(site / "gwcbr") == files(ROOT / "gwcbr")

    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    probe = "import gwcbr.reference as r; r.camb_table('planck'); print(r.__file__)"
    assert run(sys.executable, "-c", probe, **there).startswith(str(site))
    assert np.loadtxt(io.StringIO(run(site / "bin/gwcbr", "spectrum", **there))).shape == (299, 2)
    if package is not wheel:  # they have installed the same files, so one of them need draw
        return
    assert "[6/6]" in run(site / "bin/gwcbr", "figures", "--out", "out", **there)
    expected = {f"figure-{n}.{kind}" for n in range(1, 7) for kind in ("png", "pdf", "csv")}
    assert {path.name for path in (tmp_path / "out").iterdir()} == expected
