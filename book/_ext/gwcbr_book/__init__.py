"""The book's Sphinx extension.

contents    the order of the pages
running     how the chapters are executed
values      computed numbers in the prose
pictures    captions and alt text
beside      what the site shows beside a cell
equations   equation numbers: the paper's, and the book's own
citations   how sources are named
markdown    from MyST to a notebook's Markdown
sentences   from that Markdown to cells that recompute its numbers
carried     the code that those cells need, copied into each notebook
notebooks   from a chapter to a plain notebook
pandoc      which Pandoc can run
printed     from a web page to a printed one
pdf         from those pages to one PDF
downloads   the notebooks, the figures and the PDF, written into the site
links       the buttons that lead to them, and to the repository
"""

from sphinx.application import Sphinx

from . import beside, citations, downloads, equations, links, pictures, running, values


def setup(app: Sphinx) -> dict[str, bool]:
    for part in (running, values, pictures, beside, equations, citations, downloads, links):
        part.setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
