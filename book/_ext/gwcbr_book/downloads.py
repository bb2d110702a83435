"""Write the notebooks, the figures and the PDF into the site, where {site} links to them."""

import os
import re
import time
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import nbformat
from docutils import nodes
from isolation import timestamp
from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import ReferenceRole

from . import citations, equations, pandoc, pdf, running, wheel
from .contents import reading_order
from .markdown import link, plain_text
from .notebooks import plain_notebook
from .pictures import drawn, executed

Chapter = tuple[int, str, NotebookNode]  # its number, its page, and the page as it was executed


class SiteFile(ReferenceRole):
    """{site}`text <file>` links to a file at the top of the site, or to `wheel`."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        if self.target == pdf.NAME and not pdf.is_made():
            return [nodes.Text(f"{self.title} (not made for this copy)")], []
        path = f"_sources/notebooks/{wheel.NAME}" if self.target == "wheel" else self.target
        return [nodes.reference("", self.title, refuri=f"../{path}")], []


def _title(app: Sphinx, page: str) -> str:
    return re.findall(r"(?m)^# (.*)", Path(app.srcdir, f"{page}.md").read_text("utf-8"))[0]


def _contents(app: Sphinx) -> str:
    """The chapters in order, for the first notebook, since Jupyter lists files by the alphabet."""
    lines = ["## Contents"]
    for number, (page, part) in enumerate(reading_order(app)):
        if part:
            lines += ["", f"**{part}**", ""]
        if number:
            lines.append(f"{number}. {link(_title(app, page), Path(page).name)}")
    return "\n".join(lines)


def _notebook(app: Sphinx, page: str, chapter: NotebookNode, solutions: bool) -> NotebookNode:
    numbers: dict[str, Iterator[str]] = {
        kind: (".".join(map(str, number)) for number in sorted(found.values()))
        for kind, found in app.env.toc_fignumbers.get(page, {}).items()
    }
    convert = partial(
        plain_text,
        numbers=numbers | {"value": map(str, count())},
        sources=citations.entries(app),
        equations=equations.catalogue(app),
    )
    return plain_notebook(chapter, convert, app.env.metadata[page].get("values", []), solutions)


def _chapters(app: Sphinx) -> Iterator[Chapter]:
    """Each executed page, with its number in its title. The front page gets the contents."""
    for number, (page, _) in enumerate(reading_order(app)):
        if (notebook := executed(app, page)) is None:
            continue
        if number:
            opening = notebook.cells[0]
            opening.source = opening.source.replace("# ", f"# {number}. ", 1)
        else:
            notebook.cells.append(new_markdown_cell(_contents(app)))
        yield number, page, notebook


def write_archive(path: Path, files: dict[str, bytes]) -> None:
    """A zip file that holds one folder, of its own name."""
    with ZipFile(path, "w") as archive:
        for name, content in files.items():
            entry = ZipInfo(f"{path.stem}/{name}", time.gmtime(timestamp())[:6])
            entry.external_attr = 0o100644 << 16  # a plain file that all may read
            archive.writestr(entry, content, ZIP_DEFLATED)


def write_notebooks(app: Sphinx, chapters: list[Chapter]) -> None:
    site, package = Path(app.outdir), wheel.build()
    for raw in site.glob("_sources/book/*.ipynb"):  # the theme's copies, with MyST in their text
        raw.unlink()
    for edition, solutions in (("notebooks", True), ("notebooks-without-solutions", False)):
        files = {wheel.NAME: package}
        for _, page, chapter in chapters:
            notebook = nbformat.writes(_notebook(app, page, chapter, solutions))
            files[f"{Path(page).name}.ipynb"] = f"{notebook}\n".encode()
        (folder := site / "_sources" / edition).mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (folder / name).write_bytes(content)
        write_archive(site / f"{edition}.zip", files)


def write_figures(app: Sphinx, chapters: list[Chapter]) -> None:
    """One archive for slides, in which Fig. 5.2 is `fig-05-2-sachs-wolfe.png`."""
    files = {
        f"fig-{number:02}-{place}-{Path(page).name}.png": png
        for number, page, chapter in chapters
        for place, (png, _) in enumerate(drawn(chapter), 1)
    }
    write_archive(Path(app.outdir, "figures.zip"), files)


def require_pandoc(app: Sphinx) -> None:
    if os.environ.get("GWCBR_REQUIRE_PDF") and pandoc.program() is None:
        raise ExtensionError(f"no Pandoc can run here, and the PDF needs one: {pandoc.ADVICE}")


def write(app: Sphinx, error: Exception | None) -> None:
    if error or app.statuscode or app._warncount or app.builder.name != "html":
        return  # a chapter has failed, and its own message is the one to see
    Path(app.outdir, ".buildinfo").unlink()  # it depends on the folder, and we always build all
    chapters = list(_chapters(app))
    write_notebooks(app, chapters)
    write_figures(app, chapters)
    if pdf.is_made():
        pdf.write(app)
    elif not running.CHAPTER:
        print(f"The site is made without its PDF. For that, {pandoc.ADVICE}.")


def setup(app: Sphinx) -> None:
    app.add_role("site", SiteFile())
    app.connect("builder-inited", require_pandoc)
    app.connect("build-finished", write)
