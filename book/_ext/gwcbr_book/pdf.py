"""Set the built pages as one PDF: Pandoc turns them into Typst, which typesets them.

Starting from the pages means that no cell runs twice, and that the two editions cannot differ.
Both programs work offline. The look is in ``pdf.typ``.
"""

import subprocess
from html import escape
from pathlib import Path
from typing import Any

import matplotlib
import typst
from isolation import timestamp
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError

from . import beside, pandoc, printed, running
from .contents import reading_order

HERE = Path(__file__).parent
NAME = "gwcbr.pdf"
BACK = "At the back"  # the part that only the PDF has


def is_made() -> bool:
    return not running.CHAPTER and pandoc.program() is not None


def take_solutions(pages: list[Any]) -> Any:
    """Move the solutions to a chapter of their own, so that the exercises can be set."""
    back = printed.fragment('<article id="solutions"><h2>Solutions</h2></article>').article
    for page in pages:
        solutions = page.select("[data-kind=solution]")
        if solutions:
            back.append(printed.fragment(f"<h3>{escape(page.h2.get_text())}</h3>"))
        for exercise, solution in zip(page.select("[data-kind=exercise]"), solutions, strict=True):
            pointer = f'<p><a href="#{solution["id"]}" data-paged="yes">Solution</a></p>'
            exercise.append(printed.fragment(pointer))
            solution.a["data-paged"] = "yes"  # its title leads back to the exercise
            back.append(solution)
    return back


def shared_code(chapters: str) -> Any:
    """The tools that these chapters import, less the files that draw."""
    listings = "".join(
        f'<h3>{name}</h3><pre class="python">{escape(code)}</pre>'
        for name, code in beside.shared_code(chapters)
        if "matplotlib" not in code
    )
    return printed.fragment(f'<article id="code"><h2>Shared code</h2>{listings}</article>').article


def mark_targets(pages: list[Any]) -> None:
    """Replace each id that a link leads to by an anchor that Typst can find."""
    targets = {link["href"][1:] for page in pages for link in page.select("a[href^='#']")}
    for tag in [*pages, *(tag for page in pages for tag in page.select("[id]"))]:
        if (anchor := tag.attrs.pop("id")) in targets:
            marker = printed.fragment(f'<span data-anchor="{anchor}"></span>')
            is_panel = tag.has_attr("data-kind")
            (tag.find("div" if is_panel else ["h2", "h3", "p"]) or tag).append(marker)


def to_typst(html: str) -> str:
    command = [
        str(pandoc.program()),
        "--from=html+tex_math_single_backslash-auto_identifiers",
        "--to=typst",
        "--fail-if-warnings",
        "--wrap=none",
        f"--data-dir={HERE}",  # and not the user's
        f"--lua-filter={HERE / 'pdf.lua'}",
    ]
    done = subprocess.run(command, input=html, capture_output=True, encoding="utf-8")
    if done.returncode:
        raise ExtensionError(f"the pages could not be converted for the PDF: {done.stderr}")
    return done.stdout


def write(app: Sphinx) -> None:
    site, (names, parts) = Path(app.outdir), zip(*reading_order(app), strict=True)
    pages = [
        printed.article((site / f"{name}.html").read_text("utf-8"), Path(name).name)
        for name in names
    ]
    chapters = "".join(Path(app.srcdir, f"{name}.md").read_text("utf-8") for name in names)
    pages += [take_solutions(pages), shared_code(chapters)]
    for page, part in zip(pages, [*parts, BACK, ""], strict=True):
        if part:
            page.insert(0, printed.fragment(f"<h1>{escape(part)}</h1>"))
        printed.call(page, "chapter")
    mark_targets(pages)
    content = typst.compile(  # type: ignore[misc]  # its stub wants paths as bytes too
        ((HERE / "pdf.typ").read_text("utf-8") + to_typst("".join(map(str, pages)))).encode(),
        root=str(site),
        font_paths=[f"{matplotlib.get_data_path()}/fonts/ttf"],  # for the rarer symbols
        ignore_system_fonts=True,
        timestamp=timestamp(),
        sys_inputs={"title": app.config.html_title, "author": app.config.author},
    )
    (site / NAME).write_bytes(content)
