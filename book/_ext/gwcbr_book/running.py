"""How the chapters are executed: side by side, over private sockets, or one alone.

Nothing here may depend on the machine's speed, so a kernel has all the time that it takes.
"""

import os
import re
import sys
import uuid
from functools import partial
from pathlib import Path
from tempfile import gettempdir
from typing import Any

import matplotlib.font_manager  # noqa: F401  (builds the font cache, which a cell would report)
import myst_nb.core.execute.inline
import sphinx.builders
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from myst_nb.core.execute.inline import ModifiedNotebookClient
from nbformat import NotebookNode
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.parallel import make_chunks

CHAPTER = os.environ.get("GWCBR_CHAPTER")  # if set, only this page is built in full
# The package's notice of a long call goes to stderr, which fails the build. Warnings still do.
NO_NOTICE = "__import__('logging').getLogger('gwcbr').setLevel('ERROR')"
PATIENCE = 3600  # seconds, where Jupyter insists on a limit: it only ends a run that has hung


class Client(ModifiedNotebookClient):  # type: ignore[misc]
    """Runs a chapter for the build."""

    def __init__(self, notebook: NotebookNode, **options: Any) -> None:
        limits = {"timeout": None, "startup_timeout": PATIENCE, "iopub_timeout": PATIENCE}
        first_line = [f"--IPKernelApp.exec_lines={NO_NOTICE}"]
        super().__init__(notebook, **options | limits, extra_arguments=first_line)
        # A slow loop prints in pieces. myst-nb's own merging would repeat them in the notebook.
        self.coalesce_streams = True

    def create_kernel_manager(self) -> AsyncKernelManager:
        """This Python's own kernel, over socket files, which cannot clash as ports can.

        It still binds one local port, on which ipykernel collects its subprocesses' output.
        """
        own = {"kernel_spec_manager": KernelSpecManager(kernel_dirs=[])}
        if sys.platform == "win32":
            return AsyncKernelManager(transport_encryption="auto", **own)
        socket = Path(gettempdir(), uuid.uuid4().hex[:12])
        return AsyncKernelManager(transport="ipc", ip=str(socket), **own)


def use_every_core(app: Sphinx, *_: Any) -> None:
    app.parallel = min(os.cpu_count() or 1, 8)
    # These keep no state while pages are read, but do not declare it.
    for name in ("sphinx-mathjax-offline", "sphinx_multitoc_numbering", "sphinx_jupyterbook_latex"):
        if name in app.extensions:
            app.extensions[name].parallel_read_safe = True


def outline_the_others(app: Sphinx, page: str, source: list[str]) -> None:
    """Cut every other page down to its headings, which is all that links need."""
    if not Path(app.srcdir, "book", f"{CHAPTER}.md").exists():
        raise ExtensionError(f"there is no chapter book/{CHAPTER}.md")
    if page not in (f"book/{CHAPTER}", "book/references"):
        prose = re.sub(r"(?ms)^```.*?^```", "", source[0])
        source[0] = "\n\n".join(re.findall(r"(?m)^##? .*", prose))


def setup(app: Sphinx) -> None:
    # Neither myst-nb nor Jupyter Book has a setting for these.
    myst_nb.core.execute.inline.ModifiedNotebookClient = Client
    vars(sphinx.builders)["make_chunks"] = partial(make_chunks, maxbatch=1)  # even shares of work
    if CHAPTER:
        app.connect("source-read", outline_the_others)
        app.connect(
            "warn-missing-reference", lambda *given: given[-1]["reftype"] == "numref" or None
        )
    else:
        app.connect("env-before-read-docs", use_every_core)
