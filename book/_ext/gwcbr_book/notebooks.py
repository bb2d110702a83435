"""Turn an executed MyST chapter into a notebook that reads well and runs in any Jupyter."""

import re
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from pathlib import Path

import settings
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .sentences import CHECK, FOLDED, text_cells
from .values import Computed

SOLUTION = re.compile(r"(?s)(```\{solution-(?:start|end)\}.*?```)")
PROBLEM = re.compile(rf"(?s)(## Problem \d+\..*?{re.escape(CHECK)}.*?(?:\n\n|\Z))")
KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}
CARRIED = Path(__file__).with_name("carried.py").read_text("utf-8")
NOTE = (
    "*The figures and the numbers in the text follow these settings. "
    "The words around them were written for the defaults.*"
)

INSTALL = """\
# Install gwcbr, but only if it is missing.
import importlib.util
import subprocess
import sys

if importlib.util.find_spec("gwcbr") is None:
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "{}"], check=True)
    importlib.invalidate_caches()"""
EXPLAIN = """\
# Check that gwcbr is installed.
import importlib.util

if importlib.util.find_spec("gwcbr") is None:
    raise ImportError("This notebook needs gwcbr: run `pip install .` in a copy of its source.")"""


def _answers(text: str) -> Iterator[NotebookNode]:
    """An empty cell for each part of a problem, if the text is one."""
    if problem := re.match(r"## (Problem \d+)", text):
        for part in re.findall(r"(?m)^(\d+)\. ", text):
            yield new_code_cell(f"# {problem[1]}, part {part}")


def _settings_cells(cell: NotebookNode) -> list[NotebookNode]:
    """The settings with their tag, a check of their ranges, and a note on what follows them."""
    cell.metadata = {"tags": [settings.TAG]}
    checks = [f'_check_setting("{s.name}", {s.low}, {s.high})' for s in settings.read(cell.source)]
    check = new_code_cell("\n".join(["# Check the settings.", *checks]), metadata=FOLDED)
    return [cell, check, new_markdown_cell(NOTE)]


def _code_cells(cell: NotebookNode) -> Iterator[NotebookNode]:
    """A cell, after copies of the files that it reads."""
    tags = set(cell.metadata.get("tags", []))
    if "web-only" in tags:
        return
    cell.source = cell.source.strip()
    if settings.TAG in tags:
        yield from _settings_cells(cell)
    else:
        cell.metadata = FOLDED if tags & {"hide-input", "remove-input", "hide-cell"} else {}
        yield cell


def plain_notebook(
    chapter: NotebookNode,
    convert: Callable[[str], str],
    values: Sequence[Computed],
    requirement: str,
    solutions: bool,
) -> NotebookNode:
    """The notebook of a chapter, with its solutions or with an empty cell for each.

    ``convert`` rewrites its text, and ``requirement`` tells pip where the package is, if known.
    """
    first = INSTALL.format(requirement) if requirement else EXPLAIN
    cells = [new_code_cell(f"{first}\n\n{CARRIED}".strip(), metadata=FOLDED)]
    hidden = False
    for cell in deepcopy(chapter.cells):
        if cell.cell_type != "markdown":
            cells += [] if hidden else _code_cells(cell)
            continue
        for piece in SOLUTION.split(convert(cell.source)):
            if piece.startswith("```{solution-start}"):
                hidden = not solutions
                opening = (
                    new_code_cell("# Your answer") if hidden else new_markdown_cell("**Solution.**")
                )
                cells.append(opening)
            elif piece.startswith("```{solution-end}"):
                hidden = False
            elif not hidden:
                for text in PROBLEM.split(piece):
                    cells += [*text_cells(text, values), *_answers(text)]
    cells = [cell for cell in cells if cell.source]
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return new_notebook(cells=cells, metadata={"kernelspec": KERNEL})
