"""A book from which a teacher has cut chapters, by deleting them from the table of contents.

A link to one of them becomes plain words, and so does the number of one of Wang's equations, which
her paper still has. A page that cites one of their other equations needs that chapter.
"""

import re
from functools import cache
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from .contents import reading_order
from .equations import LABEL, TAG

ABSENT = "(not in this edition)"


@cache
def _cut(app: Sphinx) -> dict[str, str]:
    """The text of each page that was cut, by its name."""
    kept = {Path(page).name for page, _ in reading_order(app)}
    paths = sorted(Path(app.srcdir, "book").glob("*.md"))
    return {path.stem: path.read_text("utf-8") for path in paths if path.stem not in kept}


def refuse_what_is_needed(app: Sphinx) -> None:
    faults = []
    for page, _ in reading_order(app):
        kept = Path(app.srcdir, f"{page}.md").read_text("utf-8")
        for name, text in _cut(app).items():
            offered = [f"{{eq}}`{label}`" for label in LABEL.findall(text)]
            offered += ["{cite:"] if "{bibliography}" in text else []
            if cited := [mention for mention in offered if mention in kept]:
                faults.append(f"{page} needs book/{name}, for {', '.join(cited)}")
    if faults:
        advice = "In _toc.yml, put back each page that is needed, or cut the one that needs it."
        raise ExtensionError("\n".join([advice, *faults]))


def unlink(app: Sphinx, page: str, source: list[str]) -> None:
    for name, text in _cut(app).items():
        link = rf"\[([^\]]*)\]\({name}\.md(?:#[^)]*)?\)"
        source[0] = re.sub(link, lambda match: f"{match[1]} {ABSENT}".strip(), source[0])
        for number in TAG.findall(text):
            source[0] = source[0].replace(f"({number})", f"(Wang {number[1:]})")
        for target in re.findall(r"(?m)^:(?:name|label): (\S+)", text):
            source[0] = re.sub(rf"\{{numref\}}`(?:[^`]*<)?{target}>?`", ABSENT, source[0])


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", refuse_what_is_needed)
    app.connect("source-read", unlink)
