import base64
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import student

ROOT = Path(__file__).parents[2]
UNSET = dict.fromkeys(["GWCBR_REPOSITORY", "GWCBR_BRANCH", "GWCBR_REQUIRE_PDF"], "")
MADE = ("book/index.html", "_sources/notebooks/index.ipynb")  # of a book of one page
CHAPTER_OF_FIGURE = [
    "transfer",
    "approximate",
    "derivatives",
    "derivatives",
    "parameters",
    "parameters",
]


@pytest.mark.parametrize(("number", "chapter"), list(enumerate(CHAPTER_OF_FIGURE, 1)))
@pytest.mark.parametrize("in_gallery", [False, True])
def test_each_figure_was_regenerated_with_the_stored_data(site, number, chapter, in_gallery):
    html = (site / "book" / f"{'paper' if in_gallery else chapter}.html").read_text("utf-8")
    link = re.search(rf'download="figure-{number}.csv" href="data:text/csv;base64,([^"]+)"', html)
    picture = re.findall(r'<img [^>]*src="([^"]+)"', html[: link.start()])[-1]
    caption = html[html.rindex("<figcaption>", 0, link.start()) : link.start()]
    assert f"Wang’s Figure {number}." in caption  # it comes before the download
    assert not in_gallery or f'href="{chapter}.html"' in caption
    assert f'def</span><span class="w"> </span><span class="nf">figure_{number}<' in html
    assert (site / "book" / picture).read_bytes().startswith(b"\x89PNG")

    built = base64.b64decode(link[1]).decode()
    stored = (ROOT / f"tests/data/figure-{number}.csv").read_text("utf-8")
    assert built.splitlines()[0] == stored.splitlines()[0]
    built, stored = (np.loadtxt(io.StringIO(t), delimiter=",", skiprows=1) for t in (built, stored))
    # Spectra are held to their convergence. ḣ passes through zero, so it needs a floor.
    np.testing.assert_allclose(
        built, stored, rtol=1e-3, atol=1e-6 if chapter == "derivatives" else 0
    )


def test_the_contributing_pages_recipes_run():
    recipes = re.findall(
        r"(?s)```python\n(.*?)```", (ROOT / "book/contributing.md").read_text("utf-8")
    )
    assert len(recipes) == 3
    for recipe in recipes:
        exec(recipe, names := {"__name__": "__main__"})
        assert names["s"].tt[2:].min() > 0


def test_explorer_data_stay_under_a_megabyte(site):
    for name in ("pictures", "background", "explorer", "detectors"):
        assert (site / f"book/{name}.html").stat().st_size < 1e6


def build_one_page(folder, body, **environment):
    """Build a book of one page with the real configuration."""
    shutil.copy(ROOT / "_config.yml", folder)
    for part in ("book/_ext", "book/_static"):
        shutil.copytree(ROOT / part, folder / part)
    for path in ROOT.glob("book/*.bib"):
        shutil.copy(path, folder / "book")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    front = "---\nfile_format: mystnb\nkernelspec:\n  name: python3\n  display_name: Python 3\n---"
    (folder / "book/index.md").write_text(f"{front}\n\n# Title\n\n{body}\n", "utf-8")
    return subprocess.run(
        [Path(sys.executable).with_name("jupyter-book"), "build", folder, "-W", "--keep-going"],
        env=os.environ | UNSET | environment,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
    )


@pytest.mark.usefixtures("site")
@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("```{code-cell} ipython3\n1 / 0\n```", "ZeroDivisionError"),
        ("```{code-cell} ipython3\nimport warnings\nwarnings.warn('a')\n```", "stderr was found"),
        ("{value}`oops`", "oops"),
        (":::{caption}\nOf nothing.\n:::", "no picture before the caption"),
        ("See Eq. (W9.9).", "no page displays Eq. (W9.9)"),
        ("See Eq. {eq}`nowhere`.", "no equation has the label (nowhere)"),
        ("$$\na\n$$ (twice)\n\n$$\nb\n$$ (twice)", "has the label (twice) too"),
    ],
)
def test_a_failure_in_a_chapter_fails_the_build(tmp_path, body, cause):
    result = build_one_page(tmp_path, body)
    assert result.returncode != 0
    assert cause in result.stdout + result.stderr


@pytest.mark.usefixtures("site")
@pytest.mark.parametrize("repository", ["", "https://github.com/example/book"])
def test_repository_buttons_follow_the_environment(tmp_path, repository):
    body = "{value}`2 / 3:.1%`"
    result = build_one_page(tmp_path, body, GWCBR_REPOSITORY=repository, GWCBR_BRANCH="master")
    assert result.returncode == 0, result.stderr
    site = tmp_path / "_build/html"
    html = (site / "book/index.html").read_text("utf-8")
    assert "66.7%" in html
    assert "without encryption" not in result.stdout + result.stderr
    assert 'href="../_sources/notebooks/index.ipynb"' in html
    assert not list(site.glob("_sources/book/*.ipynb"))
    notebook = (site / "_sources/notebooks/index.ipynb").read_text("utf-8")
    assert (f"git+{repository}@master" in notebook) == bool(repository)
    links = set(re.findall(r'href="(https://(?:github.com|mybinder.org|colab)[^"]*)"', html))
    expected = {
        repository,
        f"{repository}/blob/master/book/index.md?plain=1",
        "https://mybinder.org/v2/gh/example/book/master?urlpath=lab/tree/notebooks/index.ipynb",
        "https://colab.research.google.com/github/example/book/blob/built-notebooks/index.ipynb",
    }
    assert links == (expected if repository else set())


FAST_CLOCK = """```{code-cell} ipython3
import itertools
import gwcbr

gwcbr._progress.perf_counter = itertools.count(0, 100).__next__
s = gwcbr.spectrum(gwcbr.Cosmology(), lmax=10)
```"""


@pytest.mark.usefixtures("site")
def test_a_slow_machine_builds_the_book_and_only_a_rerun_says_that_it_is_slow(tmp_path):
    result = build_one_page(tmp_path, FAST_CLOCK)
    assert result.returncode == 0, result.stdout + result.stderr
    page, notebook = (tmp_path / "_build/html" / made for made in MADE)
    assert "take a while" not in page.read_text("utf-8") + notebook.read_text("utf-8")
    code = "\n".join(student.code_of(notebook))
    rerun = subprocess.run([sys.executable, "-"], input=code.encode(), capture_output=True)
    assert b"take a while" in rerun.stderr


@pytest.mark.usefixtures("site")
def test_what_a_slow_loop_prints_in_pieces_is_shown_once_and_in_one_box(tmp_path):
    body = "```{code-cell} ipython3\nfor n in range(3):\n    print('line', n, flush=True)\n```"
    result = build_one_page(tmp_path, body)
    assert result.returncode == 0, result.stderr
    page, notebook = ((tmp_path / "_build/html" / made).read_text("utf-8") for made in MADE)
    assert "line 0\nline 1\nline 2\n" in page
    assert page.count("line 2") == notebook.count("line 2") == 1


@pytest.mark.usefixtures("site")
def test_the_build_needs_no_utf8_locale(tmp_path):
    code = "from gwcbr.teaching.sphere import random_sky  # Σ aℓm Yℓm"
    body = f"```{{code-cell}} ipython3\n{code}\n```\n\n{{value}}`'ℓ'` and Ψ"
    ascii_only = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    result = build_one_page(tmp_path, body, **ascii_only)
    assert result.returncode == 0, result.stderr
    for made in MADE:
        text = (tmp_path / "_build/html" / made).read_text("utf-8")
        assert "Σ aℓm Yℓm" in text
        assert " and Ψ" in text


@pytest.fixture
def broken_pandoc(tmp_path):
    """An environment in which pip's Pandoc is for another processor, and the PATH is empty."""
    files = tmp_path / "packages" / "pypandoc" / "files"
    files.mkdir(parents=True)
    files.with_name("__init__.py").touch()
    (files / "pandoc").write_bytes(b"\xcf\xfa\xed\xfe")
    (files / "pandoc").chmod(0o755)
    (tmp_path / "bin").mkdir()
    return {"PYTHONPATH": str(tmp_path / "packages"), "PATH": str(tmp_path / "bin")}


@pytest.mark.usefixtures("site")
def test_with_no_pandoc_the_site_is_made_and_has_no_dead_link(tmp_path, broken_pandoc):
    result = build_one_page(tmp_path, "A {site}`PDF <gwcbr.pdf>`.", **broken_pandoc)
    assert result.returncode == 0, result.stderr
    assert (result.stdout + result.stderr).count("install Pandoc") == 1
    assert "gwcbr.pdf" not in (tmp_path / "_build/html/book/index.html").read_text("utf-8")
    assert (tmp_path / "_build/html/notebooks.zip").exists()


@pytest.mark.usefixtures("site")
def test_with_no_pandoc_a_build_that_needs_the_pdf_fails(tmp_path, broken_pandoc):
    result = build_one_page(tmp_path, "Text.", GWCBR_REQUIRE_PDF="1", **broken_pandoc)
    assert result.returncode != 0
    assert "install Pandoc" in result.stdout + result.stderr


@pytest.mark.usefixtures("pdf")
def test_a_pandoc_on_the_path_stands_in(tmp_path, broken_pandoc):
    from gwcbr_book import pandoc

    (tmp_path / "bin" / "pandoc").symlink_to(pandoc.program())
    result = build_one_page(tmp_path, "A {site}`PDF <gwcbr.pdf>`.", **broken_pandoc)
    assert result.returncode == 0, result.stderr
    assert (tmp_path / "_build/html/gwcbr.pdf").read_bytes().startswith(b"%PDF")
    assert 'href="../gwcbr.pdf"' in (tmp_path / "_build/html/book/index.html").read_text("utf-8")
