"""What the site shows beside a cell: the shared code that it imports, or where to change it."""

import re
from collections.abc import Iterator
from importlib.resources import files
from pathlib import Path

import settings
from docutils import nodes
from sphinx.application import Sphinx

IMPORT = re.compile(r"(?m)^from gwcbr\.teaching\.(\w+) import")
TO_CHANGE = (
    '<p class="web-only">To change these, download <a href="../_sources/notebooks/{}.ipynb" '
    'download>this notebook</a> and <a href="index.html#run-a-chapter">run it</a>.</p>'
)


def shared_code(text: str) -> Iterator[tuple[str, str]]:
    """The name and the source of each module of ``gwcbr.teaching`` that some text imports."""
    for module in sorted(set(IMPORT.findall(text))):
        source = (files("gwcbr.teaching") / f"{module}.py").read_text("utf-8")
        yield f"gwcbr.teaching.{module}", source.strip()


def _folded(name: str, source: str) -> nodes.Element:
    """A listing that myst-nb folds like one of its cells."""
    listing = nodes.literal_block(source, source, language="python")
    code = nodes.container("", listing, nb_element="cell_code_source", classes=["cell_input"])
    prompts = {"prompt_show": f"Show {name}", "prompt_hide": f"Hide {name}"}
    return nodes.container(
        "", code, nb_element="cell_code", classes=["cell"], hide_mode="input", **prompts
    )


def add_to_cells(app: Sphinx, doctree: nodes.document) -> None:
    shown = set()
    for cell in [box for box in doctree.findall(nodes.container) if "cell" in box["classes"]]:
        for name, source in shared_code(cell.astext()):
            if name not in shown:
                shown.add(name)
                cell.parent.insert(cell.parent.index(cell), _folded(name, source))
        if f"tag_{settings.TAG}" in cell["classes"]:
            line = nodes.raw("", TO_CHANGE.format(Path(app.env.docname).name), format="html")
            cell.parent.insert(cell.parent.index(cell) + 1, line)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", add_to_cells)
