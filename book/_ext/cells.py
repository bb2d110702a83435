"""Run ruff on the code in the chapters, and lay it out as ruff would.

Each page is checked as one notebook, for which ruff allows imports in any cell and a last
expression that is only displayed. The cells that the reader sees are checked again by themselves,
since the PDF prints no others: they may use no name that a folded cell defines. Students go back
to a cell, so none may rebind a setting, or a name that a cell or a number above it needs.

Give it the pages to check, or none for all. With ``--format`` it first lays out their code.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import names
import settings

ROOT = Path(__file__).parents[2]
BOOK = ROOT / "book"
VISIBLE_WIDTH, FOLDED_WIDTH = 80, 100  # the first fits the page on a screen 1280 px wide
CELL = re.compile(
    r"^```(?P<kind>\{code-cell\} ipython3|python)\n(?P<options>(?::\w+:.*\n)*)\n?"
    r"(?P<code>(?s:.*?))^```$",
    re.MULTILINE,
)
VALUE = re.compile(r"\{value\}`([^`]+)`")


class Cell(NamedTuple):
    code: str
    options: str
    line: int  # of the page, on which the code starts
    span: tuple[int, int]  # of the code, in the page's text
    is_run: bool  # else it is a listing, which stands alone

    @property
    def is_visible(self) -> bool:
        return not re.search("hide-input|remove-input", self.options)

    @property
    def is_settings(self) -> bool:
        return re.search(rf":tags:.*\b{settings.TAG}\b", self.options) is not None

    @property
    def width(self) -> int:
        return VISIBLE_WIDTH if self.is_visible else FOLDED_WIDTH


def read(text: str) -> list[Cell]:
    """The cells and the Python listings of a page."""
    return [
        Cell(
            code=match["code"],
            options=match["options"],
            line=text.count("\n", 0, match.start("code")) + 1,
            span=match.span("code"),
            is_run=match["kind"] != "python",
        )
        for match in CELL.finditer(text)
    ]


def _ruff(*arguments: str, source: str) -> str:
    command = [sys.executable, "-m", "ruff", *arguments, "-"]
    done = subprocess.run(command, input=source, capture_output=True, encoding="utf-8", cwd=ROOT)
    if not done.stdout and done.returncode:
        raise SystemExit(f"{done.stderr}\n{source}")
    return done.stdout


def formatted(cell: Cell) -> str:
    return _ruff("format", f"--line-length={cell.width}", source=cell.code)


def _check(cells: list[Cell], *options: str) -> Iterator[tuple[int, str]]:
    blank: dict[str, object] = {"metadata": {}, "outputs": [], "execution_count": None}
    notebook = {
        "cells": [
            blank | {"cell_type": "code", "source": cell.code.rstrip("\n")} for cell in cells
        ],
        "metadata": {},
        "nbformat": 4,
        "nbformat_minor": 4,
    }
    found = _ruff(
        "check",
        "--stdin-filename=page.ipynb",
        "--output-format=json",
        *options,
        source=json.dumps(notebook),
    )
    for fault in json.loads(found):
        line = cells[fault["cell"] - 1].line + fault["location"]["row"] - 1
        yield line, f"{fault['code']} {fault['message']}"


def _rebound(cells: list[Cell], text: str) -> Iterator[tuple[int, str]]:
    needed: set[str] = set()
    end = 0  # of the cell before
    for cell in cells:
        for value in VALUE.findall(text, end, cell.span[0]):
            needed |= names.needed(f'f"""{{{value}}}"""')
        for name in names.bound(cell.code) & needed:
            yield cell.line, f"the cell rebinds `{name}`, which is needed above it"
        needed |= names.bound(cell.code) if cell.is_settings else names.needed(cell.code)
        end = cell.span[1]


def _settings(cells: list[Cell]) -> Iterator[tuple[int, str]]:
    for cell in cells:
        if cell.is_settings:
            if cell is not cells[0] or not cell.is_visible:
                yield cell.line, "a chapter has one cell of settings: its first, and it is visible"
            yield from ((cell.line + row, fault) for row, fault in settings.faults(cell.code))


def faults(text: str) -> list[tuple[int, str]]:
    """What is wrong with the code of a page, by line."""
    cells = read(text)
    run = [cell for cell in cells if cell.is_run]
    found = {*_check(run), *_rebound(run, text), *_settings(run)}
    for line, message in _check([cell for cell in run if cell.is_visible], "--select=F821"):
        if (line, message) not in found:
            found.add((line, f"{message}: only a folded cell defines it"))
    for cell in cells:
        if cell.code != formatted(cell):
            found.add((cell.line, "the cell is not formatted: run `make format`"))
        for row, line_of_code in enumerate(cell.code.splitlines()):
            if len(line_of_code) > cell.width:
                found.add((cell.line + row, f"the line is longer than {cell.width} columns"))
        if not cell.is_run:
            # A listing may go on from the one before it.
            found.update(_check([cell], "--ignore=F821"))
    return sorted(found)


def reformatted(text: str) -> str:
    for cell in reversed(read(text)):
        start, end = cell.span
        text = text[:start] + formatted(cell) + text[end:]
    return text


def main(arguments: list[str]) -> int:
    count = 0
    named = [Path(argument) for argument in arguments if argument != "--format"]
    for path in named or sorted(BOOK.glob("*.md")):
        if "--format" in arguments:
            path.write_text(reformatted(path.read_text("utf-8")), "utf-8", newline="\n")
        for line, message in faults(path.read_text("utf-8")):
            print(f"book/{path.name}:{line}: {message}")
            count += 1
    print(f"The chapters have {count} faults.")
    return 1 if count else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
