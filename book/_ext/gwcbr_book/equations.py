"""Equation numbers. Each mention of one links to its equation.

The paper's are typed, with a W: `\\tag{W2.7}` and (W2.7). The book's own have labels, as
`$$ (label)` and {eq}`label`, and are numbered by chapter. Their numbers are written into a page's
source before it is parsed, so the site, the PDF and the notebooks cannot differ.
"""

import re
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import SphinxRole
from sphinx.util.nodes import make_refnode

from .contents import reading_order

TAG = re.compile(r"\\tag\{(W?\d+\.\d+)\}(?!`)")  # not one that is only quoted, as code
LABEL = re.compile(r"(?m)\n\$\$ \(([\w-]+)\)$")
MENTION = re.compile(r"\((W\d\.\d+)\)")
NOT_PROSE = (nodes.FixedTextElement, nodes.literal, nodes.math, nodes.reference, nodes.title)


class Equation(NamedTuple):
    page: str
    number: str


def anchor(number: str) -> str:
    return ("" if number.startswith("W") else "eq-") + number.lower().replace(".", "-")


@cache
def catalogue(app: Sphinx) -> dict[str, Equation]:
    """The book's equations by their labels, and the paper's by their numbers."""
    found: dict[str, Equation] = {}
    for chapter, (page, _) in enumerate(reading_order(app)):  # the front page is chapter 0
        text = Path(app.srcdir, f"{page}.md").read_text("utf-8")
        found |= {number: Equation(page, number) for number in TAG.findall(text)}
        for place, label in enumerate(LABEL.findall(text), 1):
            if label in found:
                raise ExtensionError(f"{page}: {found[label].page} has the label ({label}) too")
            found[label] = Equation(page, f"{chapter}.{place}")
    return found


def write_numbers(app: Sphinx, page: str, source: list[str]) -> None:
    source[0] = LABEL.sub(lambda m: f" \\tag{{{catalogue(app)[m[1]].number}}}\n$$", source[0])


def add_anchors(app: Sphinx, doctree: nodes.document) -> None:
    for equation in list(doctree.findall(nodes.math_block)):
        if tag := TAG.search(tex := equation.astext()):
            equation["ids"].append(anchor(tag[1]))
            entry = ("single", f"({tag[1]})", anchor(tag[1]), "", None)  # for the search
            equation.parent.insert(equation.parent.index(equation), addnodes.index(entries=[entry]))
            # Sphinx would put one of several lines in a `split`, which may hold no number.
            equation["nowrap"], equation[:] = True, [nodes.Text(f"\\[{tex}\\]")]


class Mention(SphinxRole):
    """{eq}`label` shows the number of one of the book's equations."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        if (equation := catalogue(self.env.app).get(self.text)) is None:
            raise ExtensionError(f"{self.env.docname}: no equation has the label ({self.text})")
        address = f"{Path(equation.page).name}.html#{anchor(equation.number)}"
        return [nodes.reference("", f"({equation.number})", refuri=address, internal=True)], []


def mark_docstring(app: Sphinx, *arguments: Any) -> None:
    """The package has no equation numbers but the paper's, so it writes them without the W."""
    lines, known = arguments[-1], catalogue(app)
    lines[:] = [
        re.sub(r"\((\d\.\d+)\)", lambda m: f"(W{m[1]})" if f"W{m[1]}" in known else m[0], line)
        for line in lines
    ]


def _is_prose(node: nodes.Node) -> bool:
    return node is None or (not isinstance(node, NOT_PROSE) and _is_prose(node.parent))


def link_mentions(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Make a link of each of the paper's numbers."""
    known = catalogue(app)

    def link(number: str) -> nodes.Node:
        if number not in known:
            raise ExtensionError(f"{page}: no page displays Eq. ({number})")
        text, hint = nodes.Text(f"({number})"), f"Equation ({number[1:]}) of Wang's paper"
        return make_refnode(app.builder, page, known[number].page, anchor(number), text, hint)

    for text in list(doctree.findall(nodes.Text)):
        first, *rest = MENTION.split(text.astext())
        if rest and _is_prose(text):
            pieces: list[nodes.Node] = [nodes.Text(first)]
            for number, words in zip(rest[::2], rest[1::2], strict=True):
                pieces += [link(number), nodes.Text(words)]
            text.parent.replace(text, pieces)


def setup(app: Sphinx) -> None:
    app.add_role("eq", Mention(), override=True)
    app.connect("source-read", write_numbers)
    app.connect("doctree-read", add_anchors)
    app.connect("autodoc-process-docstring", mark_docstring)
    app.connect("doctree-resolved", link_mentions)
