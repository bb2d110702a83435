"""Fixtures for the built book. `make test` builds it first, unless it is of these sources."""

import contextlib
import functools
import http.server
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import pytest

ROOT = Path(__file__).parents[2]
sys.path[:0] = [str(ROOT / "book" / "_ext"), str(ROOT / "tests" / "book")]
pytest.register_assert_rewrite("student")
PAGES = sorted(path.stem for path in (ROOT / "book").glob("*.md"))
NOTEBOOKS = [p for p in PAGES if (ROOT / f"book/{p}.md").read_text("utf-8").startswith("---")]
BROWSER_FLAGS = ["--disable-quic", "--disable-gpu", "--disable-software-rasterizer"]
PATIENCE = 900_000  # ms: no machine is that slow, so it only ends a wait for what will never come


def pytest_generate_tests(metafunc):
    for name, values in (("page_name", PAGES), ("notebook_name", NOTEBOOKS)):
        if name in metafunc.fixturenames:
            metafunc.parametrize(name, values)


@pytest.fixture(scope="session")
def chapter():
    """Run a chapter's cells up to its exercises, and give what they define. Needs no build.

    Keywords change its settings.
    """
    import cells
    import student

    @functools.cache
    def run(name, with_solutions=False, **values):
        path, names = ROOT / f"book/{name}.md", {}
        text = path.read_text("utf-8")
        text = text if with_solutions else text.partition("## Exercises")[0]
        with contextlib.chdir(path.parent), mock.patch("gwcbr.notebook.show"):
            for cell in cells.read(text):
                if cell.is_settings:
                    exec(student.turned(cell.code, **values), names)
                elif cell.is_run and "web-only" not in cell.options:
                    exec(cell.code, names)
        assert all(names[setting] == value for setting, value in values.items())
        return SimpleNamespace(**names)

    return run


@pytest.fixture(scope="session")
def site():
    folder = ROOT / "_build" / "html"
    if not (folder / "book").exists():
        pytest.skip("the book is not built: run `make book`")
    if (ROOT / "_build/sources").exists():  # `make` built it
        is_stale = subprocess.run(["make", "book-is-current"], cwd=ROOT).returncode
        assert not is_stale, "the book is not of these sources: run `make book`"
    return folder


@pytest.fixture(scope="session")
def pdf(site):
    from pypdf import PdfReader

    if not (site / "gwcbr.pdf").exists():
        give_up = pytest.fail if os.environ.get("GWCBR_REQUIRE_PDF") else pytest.skip
        give_up("the site has no PDF: `make pdf` says why")
    return PdfReader(site / "gwcbr.pdf")


@pytest.fixture(scope="session")
def base_url(site, tmp_path_factory):
    """The site on loopback, under a sub-path as on GitHub Pages."""

    class Quiet(http.server.SimpleHTTPRequestHandler):
        def log_message(self, *_):
            pass

    root = tmp_path_factory.mktemp("server")
    shutil.copytree(site, root / "sub" / "path")
    handler = functools.partial(Quiet, directory=root)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/sub/path/"
        server.shutdown()


@pytest.fixture(scope="session")
def browser(site):
    names = [os.environ.get("CHROMIUM") or "chromium", "google-chrome", "chromium-browser"]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("GWCBR_REQUIRE_BROWSER") else pytest.skip
        give_up("no browser: run `apt-get install chromium`, or set CHROMIUM to Chrome's path")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, timeout=PATIENCE, args=BROWSER_FLAGS)


@pytest.fixture
def visit(browser, base_url, site):
    """Open a page at phone width. Afterwards, fail on any error or outside request."""
    problems, contexts = [], []

    def guard(route):
        if route.request.url.startswith((base_url, site.as_uri())):
            route.continue_()
        else:
            problems.append(f"outside request: {route.request.url}")
            route.abort()

    def open_page(name, base=base_url, **options):
        context = browser.new_context(**{"viewport": {"width": 375, "height": 700}} | options)
        contexts.append(context)
        context.set_default_timeout(PATIENCE)
        context.route("**/*", guard)
        page = context.new_page()
        page.on("pageerror", lambda error: problems.append(str(error)))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("response", lambda reply: reply.status >= 400 and problems.append(reply.url))
        page.goto(f"{base}{name}.html")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert problems == []
