"""Sources are named by author and year, in round brackets, on the page and in the notebooks."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import pybtex.plugin
from pybtex.database import Entry, Person, parse_file
from pybtex.richtext import Tag, Text
from pybtex.style.sorting.author_year_title import SortingStyle
from pybtex.style.template import node
from sphinx.application import Sphinx
from sphinxcontrib.bibtex.plugin import register_plugin
from sphinxcontrib.bibtex.style.referencing import BracketStyle, PersonStyle
from sphinxcontrib.bibtex.style.referencing.author_year import AuthorYearReferenceStyle


def _authors(entry: Entry) -> Text:
    """One name, two, or the first and "et al.", which also stands for BibTeX's "others"."""
    names = [Text.from_latex(" ".join(person.last_names)) for person in entry.persons["author"]]
    if len(names) > 2 or str(names[-1]) == "others":
        return Text(names[0], " ", Tag("em", "et al."))
    return Text(" and ").join(names)


class Authors(PersonStyle):
    def author_or_editor_or_title(self, full: bool) -> Any:
        return node(lambda _, data: _authors(data["entry"]))


def _round() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class Round(AuthorYearReferenceStyle):
    bracket_parenthetical: BracketStyle = field(default_factory=_round)
    bracket_textual: BracketStyle = field(default_factory=_round)
    person: PersonStyle = field(default_factory=Authors)


class Alphabetical(SortingStyle):  # type: ignore[misc]
    def person_key(self, person: Person) -> str:
        """Without the braces of a collaboration's name, which would sort after every letter."""
        return str(Text.from_latex(super().person_key(person)))


@cache
def entries(app: Sphinx) -> dict[str, Entry]:
    """The book's bibliography, by key."""
    files = (parse_file(Path(app.srcdir, name)) for name in app.config.bibtex_bibfiles)
    return {key: entry for file in files for key, entry in file.entries.items()}


def markdown(entry: Entry, textual: bool) -> str:
    """A citation for a notebook, which has no bibliography and so links to the source itself."""
    who = str(_authors(entry))
    text = f"{who} ({entry.fields['year']})" if textual else f"{who}, {entry.fields['year']}"
    for name, site in (("eprint", "https://arxiv.org/abs/"), ("doi", "https://doi.org/")):
        if name in entry.fields:
            return f"[{text}](<{site}{entry.fields[name]}>)"
    return text


def setup(app: Sphinx) -> None:
    register_plugin("sphinxcontrib.bibtex.style.referencing", "round", Round)
    pybtex.plugin.register_plugin("pybtex.style.sorting", "author_year_title", Alphabetical, True)
