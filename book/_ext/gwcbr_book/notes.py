"""Set a notebook's text as Markdown, with the book's numbers.

Beneath a passage whose numbers depend on the settings, a folded cell gives the reader's.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import names
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell

from .values import Computed

PLACE = re.compile(r"⟦(\d+)⟧")  # stands for the nth value of the page
# Between two paragraphs, unless the second is indented, an equation, or goes on with a sentence.
GAP = re.compile(r"\n\n+(?=[^\sa-z])(?!\$\$)")
SENTENCE_START = re.compile(r"(?:\A|[.?!|*]\n)[->\s]*(?:\d\. )?")  # and any list marker
WORD = re.compile(r"(?:`[^`]*`|\$[^$]*\$|\S)+")  # code and mathematics are never broken
LABEL_WORDS = 12


def folded(title: str, code: str, **cell: Any) -> NotebookNode:
    """A cell that JupyterLab and Colab fold, and that nbconvert can leave out by its tag."""
    metadata = {"tags": ["hide-input"], "jupyter": {"source_hidden": True}, "cellView": "form"}
    return new_code_cell(f"# @title {title}\n{code}", metadata=metadata, **cell)


def _label(before: str) -> str:
    """The last words of the sentence before a number, as a string of Python."""
    line = PLACE.sub("…", SENTENCE_START.split(before)[-1])
    line = re.sub(r"\[([^\]]+)\]\(\S+\)", r"\1", line)  # a link keeps its words
    line = re.sub(r'(\$[^$]*\$)|[*|"]', lambda m: m[1] or "", line)  # mathematics stays whole
    words = WORD.findall(line)
    if len(words) > LABEL_WORDS:
        words = ["…", *words[-LABEL_WORDS:]]
    label = " ".join(words).replace("… …", "…")
    return f'r"{label}"' if "\\" in label else f'"{label}"'


def _entries(paragraph: str, values: Sequence[Computed], reached: set[str]) -> Iterator[str]:
    for place in PLACE.finditer(paragraph):
        value = values[int(place[1])]
        own = 'f"{' + value.expression.replace('"', "'") + '}"'
        if names.needed(own) & reached:
            yield f'    ({_label(paragraph[: place.start()])}, "{value.text}", {own}),\n'


def text_cells(text: str, values: Sequence[Computed], reached: set[str]) -> Iterator[NotebookNode]:
    """The cells for some Markdown. ``reached`` has the names that depend on a setting."""
    passages: list[tuple[list[str], list[str]]] = []  # paragraphs, and the entries of their note
    for paragraph in GAP.split(text.strip()):
        entries = list(_entries(paragraph, values, reached))
        note_is_due = passages and passages[-1][1] and not entries
        if not passages or note_is_due or paragraph.startswith("## "):
            passages.append(([], []))
        passages[-1][0].append(PLACE.sub(lambda m: values[int(m[1])].text, paragraph))
        passages[-1][1].extend(entries)
    for paragraphs, entries in passages:
        yield new_markdown_cell("\n\n".join(paragraphs))
        if entries:
            yield folded("Your numbers", f"yours(\n{''.join(entries)})")
