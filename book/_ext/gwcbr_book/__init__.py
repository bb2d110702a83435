"""The book's Sphinx extension.

contents    the order of the pages
shorter     a book from which chapters were cut
running     how the chapters are executed
values      computed numbers in the prose
pictures    captions and alt text
beside      what the site shows beside a cell
equations   equation numbers: the paper's, and the book's own
citations   how sources are named
markdown    from MyST to a notebook's Markdown
notes       from that Markdown to cells, with notes on the reader's numbers
wheel       how a notebook gets the package
notebooks   from a chapter to a plain notebook
pandoc      which Pandoc can run
printed     from a web page to a printed one
pdf         from those pages to one PDF
downloads   the notebooks, the figures and the PDF, written into the site
links       the buttons that lead to them, and to the repository
"""

from importlib import import_module

from isolation import isolate
from sphinx.application import Sphinx

PARTS = "shorter running values pictures beside equations citations downloads links"


def setup(app: Sphinx) -> dict[str, bool]:
    isolate()  # before the parts import Matplotlib and the package
    for part in PARTS.split():
        import_module(f".{part}", __name__).setup(app)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
