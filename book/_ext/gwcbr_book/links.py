"""The buttons at the top of a page. Those that need the repository's address come only with it."""

import os
import re
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.errors import ExtensionError

from . import pdf

REPOSITORY = os.environ.get("GWCBR_REPOSITORY", "").strip().rstrip("/").removesuffix(".git")
BRANCH = os.environ.get("GWCBR_BRANCH") or "main"
# Binder and Colab open only files that are in a repository, so GitHub's workflow pushes the built
# notebooks to this branch.
NOTEBOOK_BRANCH = "built-notebooks"


def link_repository(app: Sphinx, config: Config) -> None:
    """Turn on the source, Binder and Colab buttons if the environment names a repository."""
    if REPOSITORY and not re.fullmatch(r"https://git(hub|lab)\.com/[\w.-]+/[\w.-]+", REPOSITORY):
        raise ExtensionError(
            "GWCBR_REPOSITORY must be https://github.com/OWNER/NAME or gitlab.com's, "
            f"got {REPOSITORY!r}"
        )
    launch = {
        "binderhub_url": "https://mybinder.org",
        "notebook_interface": "jupyterlab",
        "colab_url": "https://colab.research.google.com",
    }
    config.html_theme_options |= {
        "repository_url": REPOSITORY,
        "repository_branch": BRANCH,
        "use_repository_button": bool(REPOSITORY),
        "use_source_button": bool(REPOSITORY),
        "launch_buttons": launch if REPOSITORY.startswith("https://github.com/") else {},
    }


def offer_notebook(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Ask for a notebook's download button, and load only the scripts that are used."""
    # The thebe scripts are unused, and clash with each other in the console.
    context["script_files"][:] = [
        script
        for script in context["script_files"]
        if "thebe" not in f"{script.filename} {script.attributes}".lower()
    ]
    for script in ("keyboard.js", "moved.js", "reading.js"):
        app.add_js_file(script, defer="defer")
    if page == "search":
        app.add_js_file("search.js")
    if "body" in context:  # screen readers do not take the older role for an item of a list
        context["body"] = context["body"].replace('role="doc-biblioentry"', 'role="listitem"')
    if 'class="explorer"' in context.get("body", ""):
        for script in ("charts.js", "scenes.js", "explorer.js"):
            app.add_js_file(script, defer="defer")
    if "kernelspec" in app.env.metadata.get(page, {}):
        context["ipynb_source"] = f"{page}.ipynb"  # the theme then makes a download button


def redirect_buttons(app: Sphinx, page: str, template: str, context: Any, doctree: Any) -> None:
    """Lead every button to the plain notebook and not the raw one, and offer the PDF."""
    notebook = f"{Path(page).name}.ipynb"
    for button in context.get("header_buttons", []):
        for link in button.get("buttons", [button]):
            url = link.get("url", "")
            if link.get("label") == "download-notebook-button":
                link["url"] = context["pathto"](f"_sources/notebooks/{notebook}", 1)
            elif link.get("label") == "download-pdf-button" and pdf.is_made():
                del link["javascript"]  # which would print this one page
                link.update(
                    type="link", url=context["pathto"](pdf.NAME, 1), tooltip="The whole book"
                )
            elif "mybinder.org" in url:
                binder = f"{NOTEBOOK_BRANCH}?urlpath=lab/tree/{notebook}"
                link["url"] = re.sub(r"(/gh/[^/]+/[^/]+/).*", rf"\g<1>{binder}", url)
            elif "colab.research" in url:
                link["url"] = url.replace(f"{BRANCH}/{page}.md", f"{NOTEBOOK_BRANCH}/{notebook}")


def setup(app: Sphinx) -> None:
    app.connect("config-inited", link_repository)
    # The theme makes its buttons at priority 501.
    app.connect("html-page-context", offer_notebook, priority=500)
    app.connect("html-page-context", redirect_buttons, priority=502)
