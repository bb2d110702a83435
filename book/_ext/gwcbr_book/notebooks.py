"""Turn an executed MyST chapter into a notebook that reads well and runs in any Jupyter."""

import re
from collections.abc import Callable, Iterator, Sequence

import names
import settings
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from . import wheel
from .notes import folded, text_cells
from .values import Computed

SOLUTION = re.compile(r"(?s)(```\{solution-(?:start|end)\}.*?```)")
PROBLEM = re.compile(r"(?s)(## Problem \d+\..*?\*\*Check\.\*\*.*?(?:\n\n|\Z))")
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python", "file_extension": ".py", "pygments_lexer": "ipython3"},
}
WHOSE_NUMBERS = (
    "*The text is the book's, written for the default settings. "
    "The figures follow yours, and so do the notes that appear beneath the text.*"
)


def _answers(text: str) -> Iterator[NotebookNode]:
    """An empty cell for each part of a problem, if the text is one."""
    if problem := re.match(r"## (Problem \d+)", text):
        for part in re.findall(r"(?m)^(\d+)\. ", text):
            yield new_code_cell(f"# {problem[1]}, part {part}")


def _check(code: str) -> NotebookNode:
    """The cell that holds some settings to their ranges."""
    lines = [
        f'check_setting("{s.name}", {s.name}, {s.low}, {s.high}{", whole=True" * s.whole})'
        for s in settings.read(code)
    ]
    return folded("Check the settings", "\n".join(lines))


def _code_cells(cell: NotebookNode, tags: set[str]) -> list[NotebookNode]:
    code, shown = cell.source.strip(), {key: cell[key] for key in ("outputs", "execution_count")}
    if settings.TAG in tags:
        own = new_code_cell(code, metadata={"tags": [settings.TAG]})
        return [own, _check(code), new_markdown_cell(WHOSE_NUMBERS)]
    if tags & {"hide-input", "remove-input"}:
        return [folded("Draw" if "show(" in code else "Compute", code, **shown)]
    return [new_code_cell(code, **shown)]


def plain_notebook(
    chapter: NotebookNode,
    convert: Callable[[str], str],
    values: Sequence[Computed],
    solutions: bool,
) -> NotebookNode:
    """The notebook of a chapter, with its solutions or with an empty cell for each.

    ``convert`` rewrites its text.
    """
    cells: list[NotebookNode] = []
    reached: set[str] = set()  # the names that depend on a setting
    hidden = False
    for cell in chapter.cells:
        if cell.cell_type != "markdown":
            tags = set(cell.metadata.get("tags", []))
            if not hidden and "web-only" not in tags:
                cells += _code_cells(cell, tags)
                is_settings = settings.TAG in tags
                reached = (
                    names.bound(cell.source) if is_settings else names.spread(reached, cell.source)
                )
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
                    cells += [*text_cells(text, values, reached), *_answers(text)]
    cells = [cell for cell in cells if cell.source]
    cells.insert(1, folded("Install gwcbr if it is missing, and import it", wheel.first_cell()))
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
    return new_notebook(cells=cells, metadata=METADATA)
