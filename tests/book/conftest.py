"""Fixtures for the built book. `make test` builds it first, unless it is of these sources."""

import contextlib
import functools
import http.server
import os
import shutil
import subprocess
import sys
import threading
from collections import defaultdict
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
BROWSER_FLAGS += ["--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]
BROWSER_FLAGS += ["--js-flags=--no-turbofan --no-maglev"]  # no script runs long enough to gain
PHONE = {"width": 375, "height": 700}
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
    (root / "favicon.ico").touch()  # which a browser asks of every server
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


@pytest.fixture(scope="session")
def spare_tabs():
    """By their options. A tab that is used again need not fetch and compile the scripts again."""
    return defaultdict(list)


@pytest.fixture
def visit(browser, spare_tabs, base_url, site):
    """Open a page at phone width. Afterwards, fail on any error or outside request."""
    problems, tabs = [], []
    inside = (base_url, site.as_uri(), "data:", "blob:")
    listeners = {
        "request": lambda ask: ask.url.startswith(inside) or problems.append(ask.url),
        "pageerror": lambda error: problems.append(str(error)),
        "console": lambda line: line.type == "error" and problems.append(line.text),
        "response": lambda reply: reply.status >= 400 and problems.append(reply.url),
    }

    def open_page(name, base=base_url, viewport=PHONE, color_scheme="light", **options):
        spare = spare_tabs[repr(options)]
        page = spare.pop() if spare else browser.new_context(**options).new_page()
        tabs.append((page, spare))
        page.set_default_timeout(PATIENCE)
        page.set_viewport_size(viewport)
        page.emulate_media(media="null", color_scheme=color_scheme)
        for event, listener in listeners.items():
            page.on(event, listener)
        page.goto(f"{base}{name}.html")
        return page

    open_page.problems = problems
    yield open_page
    for page, spare in tabs:
        page.evaluate("localStorage.clear(), sessionStorage.clear()")
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
        page.goto("about:blank")
        page.mouse.move(0, 0)
        spare.append(page)
    assert problems == []
