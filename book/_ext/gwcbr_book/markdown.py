"""Turn a chapter's MyST into the Markdown of a notebook. A test refuses any that is left."""

import re
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path

from pybtex.database import Entry

from . import citations
from .equations import Equation

BOOK = Path(__file__).parents[2]


def link(words: str, page: str) -> str:
    is_notebook = (BOOK / f"{page}.md").read_text("utf-8").startswith("---")
    return f"[{words}]({page}.ipynb)" if is_notebook else f"{words} (in the book)"


def plain_text(
    text: str,
    numbers: Mapping[str, Iterator[str]],
    sources: dict[str, Entry],
    equations: Mapping[str, Equation],
) -> str:
    """The iterators run in reading order. The nth computed value becomes ⟦n⟧."""

    def cite(match: re.Match[str]) -> str:
        textual, keys = match[1] == "t", re.split(r",\s*", match[2])
        names = "; ".join(citations.markdown(sources[key], textual) for key in keys)
        return names if textual else f"({names})"

    def caption(match: re.Match[str]) -> str:
        return f"**Fig. {next(numbers['figure'])}** {match[1]}" if "figure" in numbers else match[1]

    def box(match: re.Match[str]) -> str:
        # Jupyter would take the quotation marks inside an equation for part of it.
        body = re.sub(r"(?s)\$\$.*?\$\$", lambda m: m[0].replace("\n", " "), match[2])
        return "\n".join(f"> {line}" for line in [f"**{match[1]}**", "", *body.splitlines()])

    rules: dict[str, Callable[[re.Match[str]], str]] = {
        r"\{value\}`[^`]+`": lambda _: f"⟦{next(numbers['value'])}⟧",
        r"\{eq\}`([^`]+)`": lambda m: f"({equations[m[1]].number})",
        r"\{site\}`([^`]+?)\s*<[^`]+>`": lambda m: f"{m[1]} (on the book's site)",
        r"\{cite:([tp])\}`([^`]+)`": cite,
        r"\[([^\]]+)\]\((\w[\w-]*)\.md(?:#[\w-]+)?\)": lambda m: link(m[1], m[2]),
        r":::\{caption\}\n(?::name: \S+\n\n)?(.*?):::": caption,
        r"```\{exercise\}\n:label: \S+\n(.*?)```": (
            lambda m: f"### Exercise {next(numbers['exercise'])}\n{m[1]}"
        ),
        r":::\{admonition\} ([^\n]+)\n(?::class: [^\n]+\n)?\n*(.*?):::": box,
    }
    for pattern, replacement in rules.items():
        text = re.sub(pattern, replacement, text, flags=re.DOTALL)
    return text
