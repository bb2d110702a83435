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
from isolation import CONFIGURATION_FOLDERS

ROOT = Path(__file__).parents[2]
UNSET = dict.fromkeys(["GWCBR_REPOSITORY", "GWCBR_BRANCH", "GWCBR_REQUIRE_PDF"], "")
ISOLATED = {*CONFIGURATION_FOLDERS, "PYTHONPATH", "SOURCE_DATE_EPOCH"}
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


FRONT = "---\nfile_format: mystnb\nkernelspec:\n  name: python3\n  display_name: Python 3\n---"


def build_one_page(folder, body, umask=0o022, **environment):
    """Build a book of one page with the real configuration."""
    for part in ("gwcbr", "book/_ext", "book/_static"):
        shutil.copytree(ROOT / part, folder / part, dirs_exist_ok=True)
    for name in ("_config.yml", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    for path in ROOT.glob("book/*.bib"):
        shutil.copy(path, folder / "book")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: book/index\n")
    (folder / "book/index.md").write_text(f"{FRONT}\n\n# Title\n\n{body}\n", "utf-8")
    # The tests' own isolation must not stand in for the build's.
    inherited = {name: os.environ[name] for name in os.environ.keys() - ISOLATED}
    return subprocess.run(
        [Path(sys.executable).with_name("jupyter-book"), "build", folder, "-W", "--keep-going"],
        umask=umask,
        env=inherited | UNSET | environment,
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


# One short chapter with something of everything.
SAMPLER = """\
```{code-cell} ipython3
import builtins
import logging

import gwcbr
from gwcbr.figures import figure_4
from gwcbr.notebook import show
from gwcbr.teaching.sphere import random_sky  # Σ aℓm Yℓm

logging.getLogger("gwcbr").warning("This will take a while.")
for n in range(3):
    print("line", n, flush=True)
print(gwcbr.__version__, hasattr(builtins, "habit"), getattr(gwcbr, "home", None))
show(figure_4())
```

:::{caption}
{value}`2 / 3:.1%` of {value}`'ℓ'` and Ψ
:::

```{code-cell} ipython3
print("own" if gwcbr.__file__.startswith(__import__("os").path.abspath("..")) else "another's")
```
"""
PUBLISHED = {"GWCBR_REPOSITORY": "https://github.com/example/book", "GWCBR_BRANCH": "master"}


@pytest.fixture(scope="module")
def sampler(site, tmp_path_factory):
    folder = tmp_path_factory.mktemp("sampler")
    result = build_one_page(folder, SAMPLER, **PUBLISHED)
    assert result.returncode == 0, result.stdout + result.stderr
    assert "without encryption" not in result.stdout + result.stderr
    return folder / "_build/html"


def addresses(html):
    return set(re.findall(r'href="(https://(?:github.com|mybinder.org|colab)[^"]*)"', html))


def test_repository_buttons_follow_the_environment(sampler):
    html, notebook = ((sampler / made).read_text("utf-8") for made in MADE)
    repository = PUBLISHED["GWCBR_REPOSITORY"]
    assert 'href="../_sources/notebooks/index.ipynb"' in html
    assert not list(sampler.glob("_sources/book/*.ipynb"))
    assert f"git+{repository}@master" in notebook
    assert addresses(html) == {
        repository,
        f"{repository}/blob/master/book/index.md?plain=1",
        "https://mybinder.org/v2/gh/example/book/built-notebooks?urlpath=lab/tree/index.ipynb",
        "https://colab.research.google.com/github/example/book/blob/built-notebooks/index.ipynb",
    }


def test_a_slow_machine_builds_the_book_and_only_a_rerun_says_that_it_is_slow(sampler):
    page, notebook = (sampler / made for made in MADE)
    assert "stderr" not in page.read_text("utf-8") + notebook.read_text("utf-8")
    code = "\n".join(student.code_of(notebook))
    rerun = subprocess.run([sys.executable, "-"], input=code.encode(), capture_output=True)
    assert b"take a while" in rerun.stderr


def test_what_a_slow_loop_prints_in_pieces_is_shown_once_and_in_one_box(sampler):
    page, notebook = ((sampler / made).read_text("utf-8") for made in MADE)
    assert "line 0\nline 1\nline 2\n" in page
    assert page.count("line 2") == notebook.count("line 2") == 1


def test_a_page_shows_its_numbers_and_the_shared_code_that_it_imports(sampler):
    page, notebook = ((sampler / made).read_text("utf-8") for made in MADE)
    assert "66.7% of ℓ and Ψ" in notebook
    assert "66.7%" in page
    assert (
        "random_sky" in re.search(r"(?s)<details.*?</details>", page[page.index("<article") :])[0]
    )


def test_a_copy_of_the_folder_is_built_with_its_own_package(sampler):
    assert "<span></span>own\n" in (sampler / MADE[0]).read_text("utf-8")


def habits(home):
    """The environment of a user with years of configuration, and an ASCII locale."""
    spoil = "import builtins; builtins.habit = True"
    files = {
        ".config/matplotlib/matplotlibrc": "figure.facecolor: black\nfont.family: Nowhere",
        "matplotlibrc": "text.usetex: True\nfont.size: 30",
        ".ipython/profile_default/startup/habit.py": spoil,
        ".ipython/profile_default/ipython_config.py": f"c.IPKernelApp.code_to_run = {spoil!r}",
        "startup.py": spoil,
        ".local/share/jupyter/kernels/python3/kernel.json": '{"argv": ["false"]}',
        ".local/share/pandoc/init.lua": "error('habit')",
        "packages/gwcbr/__init__.py": "raise ImportError('another gwcbr')",
    }
    for name, text in files.items():
        (home / name).parent.mkdir(parents=True, exist_ok=True)
        (home / name).write_text(text)
    return {
        "HOME": str(home),
        "MATPLOTLIBRC": str(home / "matplotlibrc"),
        "MPLBACKEND": "nowhere",
        "PYTHONSTARTUP": str(home / "startup.py"),
        "PYTHONPATH": str(home / "packages"),
        "JUPYTER_PATH": str(home / ".local/share/jupyter"),
        "TZ": "Asia/Tokyo",
        **{"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"},
    }


def test_another_user_in_another_folder_builds_the_same_bytes(sampler, tmp_path):
    (folder := tmp_path / "book").mkdir()
    result = build_one_page(folder, SAMPLER, 0o077, **PUBLISHED, **habits(tmp_path / "home"))
    assert result.returncode == 0, result.stdout + result.stderr
    theirs, ours = (
        {path.relative_to(top): path.read_bytes() for path in top.rglob("*") if path.is_file()}
        for top in (folder / "_build/html", sampler)
    )
    assert [name for name in theirs | ours if theirs.get(name) != ours.get(name)] == []
    assert Path(".buildinfo") not in ours  # both builds used one environment, whose path it hashes


def test_the_date_is_the_one_that_is_given_or_else_the_commits(tmp_path, monkeypatch):
    import isolation

    timestamp = isolation.timestamp.__wrapped__
    monkeypatch.setattr(isolation, "ROOT", tmp_path)
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    assert timestamp() == isolation.EARLIEST
    monkeypatch.setenv("GIT_COMMITTER_DATE", "1500000000 +0900")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for step in (["init"], ["commit", "--allow-empty", "--message=test"]):
        subprocess.run(["git", *author, *step], cwd=tmp_path, check=True)
    assert timestamp() == 1_500_000_000
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1600000000")
    assert timestamp() == 1_600_000_000


@pytest.mark.skipif(not shutil.which("make"), reason="no make")
def test_a_book_is_reused_only_if_it_was_built_whole_from_these_sources(tmp_path):
    def make(*words):
        command = ["make", "--old-file=.venv/book-installed", *words]
        return subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0

    shutil.copy(ROOT / "Makefile", tmp_path)
    (table := tmp_path / "gwcbr/teaching/scalars.txt").parent.mkdir(parents=True)
    table.write_text("1")
    assert not make("book", "BUILD=false")
    assert not make("book-is-current")
    assert make("book", "BUILD=true")
    assert make("book-is-current")
    table.write_text("2")
    assert not make("book-is-current")


@pytest.mark.skipif(not shutil.which("make"), reason="no make")
@pytest.mark.parametrize("fate", ["kept", "moved or copied", "its Python is gone"])
def test_a_stale_environment_is_made_again(tmp_path, fate):
    for name in ("Makefile", "requirements.txt", "pyproject.toml"):
        shutil.copy2(ROOT / name, tmp_path)
    (python := tmp_path / ".venv/bin/python").parent.mkdir(parents=True)
    python.symlink_to(tmp_path / "gone" if fate == "its Python is gone" else sys.executable)
    made_for = ROOT if fate == "moved or copied" else tmp_path.resolve()
    (tmp_path / ".venv/book-installed").write_text(f"{made_for}\n")
    steps = subprocess.check_output(["make", "--dry-run", "book"], cwd=tmp_path, text=True)
    assert ("-m venv" in steps) == (fate != "kept")


CUT_CHAPTER = (
    "# Cut\n\n$$\na\n$$ (gone)\n\n$$\nb \\tag{W2.7}\n$$\n\n:::{caption}\n:name: fig-cut\n:::\n"
)


def build_shorter(folder, body):
    (folder / "book").mkdir()
    (folder / "book/cut.md").write_text(CUT_CHAPTER)
    return build_one_page(folder, body)


@pytest.mark.usefixtures("site")
def test_a_book_without_a_chapter_keeps_no_link_to_it(tmp_path):
    body = "See [a chapter](cut.md), [](cut.md#cut), {numref}`fig-cut` and Eq. (W2.7)."
    body += "\n\n```{glossary}\nterm\n  Its meaning.\n  [](cut.md#cut)\n```"
    result = build_shorter(tmp_path, body)
    assert result.returncode == 0, result.stdout + result.stderr
    page, notebook = ((tmp_path / "_build/html" / made).read_text("utf-8") for made in MADE)
    for text in (page, notebook):
        assert "See a chapter" in text
        assert not re.findall(r"cut\.\w|fig-cut|_downloads", text)
    assert addresses(page) == set()  # nor has it the buttons that need a repository
    assert "git+" not in notebook


@pytest.mark.usefixtures("site")
def test_a_page_that_needs_a_chapter_that_was_cut_is_named(tmp_path):
    result = build_shorter(tmp_path, "By Eq. {eq}`gone`.")
    assert result.returncode != 0
    assert re.search(r"book/index .*book/cut.*gone", result.stdout + result.stderr)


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
