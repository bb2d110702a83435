"""Imports run one way, in the order of the paper."""

import ast
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import gwcbr

PACKAGE = Path(gwcbr.__file__).parent
BACKGROUND = {"constants", "gas", "cosmology"}
MAY_IMPORT = {
    "constants": set(),
    "gas": BACKGROUND,  # the cosmology only as a type
    "cosmology": BACKGROUND,
    "interface": BACKGROUND,
    "waves": BACKGROUND | {"interface"},
    "boltzmann": BACKGROUND | {"interface", "waves"},
    "inflation": set(),
    "sky": BACKGROUND | {"interface", "waves", "boltzmann", "inflation"},
    "teaching": set(),
}
# These know no physics.
HELPERS = {"_changes", "_checks", "_errstate", "_numerics", "_progress", "_values"}
SCRIPTS = {"fit_closed_form", "make_scalars", "make_tables"}  # imported by nothing


def nodes(part):
    """Each node of the syntax of a module or folder of the package, with its file."""
    for path in [*PACKAGE.glob(f"{part}.py"), *PACKAGE.glob(f"{part}/**/*.py")]:
        if path.stem not in SCRIPTS:
            yield from ((path, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def imports(part):
    """The dotted names that it imports."""
    for path, node in nodes(part):
        package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", [*MAY_IMPORT, *sorted(HELPERS)])
def test_a_stage_imports_only_those_before_it(part):
    names = list(imports(part))
    assert names
    assert not {piece for name in names for piece in name.split(".")} & SCRIPTS
    ours = {
        n.split(".")[1] for n in set(names) - {"gwcbr._compat.pickles"} if n.startswith("gwcbr.")
    }
    assert ours <= MAY_IMPORT.get(part, set()) | HELPERS | {part}
    assert part == "teaching" or not [name for name in names if name.startswith("matplotlib")]


def test_the_sky_reaches_for_no_private_name_of_another_object():
    reached = {
        node.attr
        for _, node in nodes("sky")
        if isinstance(node, ast.Attribute) and node.attr.startswith("_")
        if getattr(node.value, "id", "") != "self" and not node.attr.endswith("__")
    }
    assert reached <= {"_replace", "_asdict"}  # a NamedTuple's, which are public


def test_each_folder_lists_its_files():
    for folder in (
        "waves",
        "boltzmann",
        "inflation",
        "sky",
        "sky/refinement",
        "teaching",
        "_numerics",
        "_compat",
    ):
        listed = (PACKAGE / folder / "__init__.py").read_text("utf-8")
        for path in (PACKAGE / folder).glob("[a-z]*.py"):
            assert f"\n{path.stem} " in listed or path.stem in SCRIPTS, path


def test_importing_the_package_loads_nothing_that_only_the_chapters_need():
    probe = "import sys, gwcbr; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert "gwcbr.sky" in loaded
    assert not {"gwcbr.teaching", "matplotlib", "scipy.stats"} & set(loaded)
