import json
import re
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import cells
import pytest
import student
from bs4 import BeautifulSoup

import gwcbr

BOOK = Path(__file__).parents[2] / "book"

# What a notebook would show as it is typed: roles, directives and their options, links to pages,
# an equation's label, a target, a comment, a cell break, a footnote, attributes; and our own marks.
MYST = re.compile(
    r"(?m)\{[\w:-]+\}`|```\{|:::|^:\w+:|\.md[)#]|\$\$ ?\(.*\)$|^\(\S+\)=$|^% |^\+\+\+|\[\^\w+\]"
    r"|\]\{[.#]|^> \$\$$|⟦"
)


@pytest.mark.parametrize(
    "text",
    [
        "$$ W = 1 $$ (label)\n",
        "$$\nW = 1\n$$(label)\n",
        "```{math}\n:label: a\nW\n```\n",
        "```{exercise} A title\n:label: a\n\nDo.\n```\n",
        "```{exercise}\n:label: a\n:nonumber:\n\nDo.\n```\n",
        ":::{exercise}\n:label: a\n\nDo.\n:::\n",
        "```{admonition} Title\nText.\n```\n",
        ":::{note}\nText.\n:::\n",
        "See {ref}`there`.\n",
        "(target)=\n## Title\n",
        "A note.[^one]\n",
    ],
)
def test_myst_that_a_notebook_cannot_show_would_be_noticed(text):
    from gwcbr_book.markdown import plain_text

    assert MYST.findall(plain_text(text, {"exercise": iter("1")}, {}, {}))


def test_no_equation_has_sphinxs_own_number(site, page_name):
    assert 'class="eqno"' not in (site / f"book/{page_name}.html").read_text("utf-8")


def read(site, name, folder="notebooks"):
    """A download, with all its text and all its code."""
    import nbformat

    notebook = nbformat.read(site / f"_sources/{folder}/{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    text = "\n".join(map(student.text_of, notebook.cells))
    code = "\n".join(cell.source for cell in notebook.cells if not student.text_of(cell))
    assert not MYST.findall(text)
    return notebook, text, code


def test_a_download_has_all_its_text_as_markdown(site, notebook_name):
    html = (site / f"book/{notebook_name}.html").read_text("utf-8")
    assert f'href="../_sources/notebooks/{notebook_name}.ipynb"' in html
    notebook, text, code = read(site, notebook_name)
    for value in re.findall(r'<span class="computed">([^<]+)<', html):
        assert value in text
    assert re.findall(r"\*\*(Fig\. [\d.]+)\*\*", text) == re.findall(r'number">(Fig\S+ \S+)', html)
    source = cells.CELL.sub("", (BOOK / f"{notebook_name}.md").read_text("utf-8"))
    sentences = re.findall(r"(?m)^[A-Z][\w ,;']+[.?]$", source)
    assert [sentence for sentence in sentences if sentence not in text] == []

    imported = set(re.findall(r"^\s*(?:from|import) (\w+)", code, re.MULTILINE))
    assert imported <= {"gwcbr", "numpy", "scipy", "matplotlib", *sys.stdlib_module_names}
    assert "eval(" not in code
    assert "data:text/csv" not in json.dumps(notebook)  # JupyterLab would strip such a link


def test_a_download_opens_with_its_title_its_installer_and_its_settings(site, notebook_name):
    notebook, _, _ = read(site, notebook_name)
    assert notebook.metadata.language_info.name == "python"
    title, installer, *rest = notebook.cells
    assert title.source.startswith("# ")
    assert "import gwcbr" in installer.source
    tags = [cell.metadata.get("tags") for cell in rest if cell.cell_type == "code"]
    assert ["parameters"] not in tags[1:]
    html = (site / f"book/{notebook_name}.html").read_text("utf-8")
    assert ('index.html#run-a-chapter"' in html) >= (tags[0] == ["parameters"])
    for cell in notebook.cells:
        marks = {
            "hide-input" in cell.metadata.get("tags", []),
            cell.metadata.get("jupyter") == {"source_hidden": True},
            cell.metadata.get("cellView") == "form" and cell.source.startswith("# @title "),
        }
        assert len(marks) == 1  # a cell is folded in every viewer, or in none


def test_a_download_runs_in_an_empty_folder_as_the_build_did(
    site, notebook_name, tmp_path, monkeypatch, capsys
):
    """The build has run these cells in a kernel, and has drawn their figures."""
    monkeypatch.chdir(tmp_path)
    notebook, _, _ = read(site, notebook_name)
    code = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    run = student.run_all(code, draw=lambda figure: None)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    stored = (out.get("text") or out.data.get("text/markdown", "") for out in outputs)
    assert run.printed == [line for text in stored for line in text.splitlines()]
    assert len(run.figures) == sum("image/png" in out.get("data", {}) for out in outputs)
    assert run.notes == []
    assert capsys.readouterr().err == ""


def test_the_handout_has_the_text_and_the_figures_and_no_folded_code(site, tmp_path):
    manual = (BOOK / "instructors.md").read_text("utf-8").replace("\\\n", "")
    _, name, *_ = command = shlex.split(re.search(r"jupyter (nbconvert .*)", manual)[1])
    shutil.copy(site / "_sources/notebooks" / name, tmp_path)
    subprocess.run([sys.executable, "-m", *command], cwd=tmp_path, check=True)
    page = BeautifulSoup(next(tmp_path.glob("*.html")).read_text("utf-8"), "html.parser").body
    notebook, text, _ = read(site, Path(name).stem)
    assert len(page.select("img")) == text.count("**Fig. ")
    shown = page.get_text()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            is_folded = "hide-input" in cell.metadata.get("tags", [])
            assert (max(cell.source.splitlines(), key=len) in shown) != is_folded
    for sentence in re.findall(r"(?m)^[A-Z][\w ,;]+[.?]$", text):
        assert shown.count(sentence) == text.count(sentence)


def test_a_problem_has_an_empty_cell_for_each_part(site, notebook_name):
    _, _, code = read(site, notebook_name)
    source = (BOOK / f"{notebook_name}.md").read_text("utf-8")
    problems = re.findall(r"(?s)## (Problem \d+)\.(.*?)\*\*Hint", source)
    parts = [(name, n) for name, body in problems for n in re.findall(r"(?m)^(\d)\. ", body)]
    assert re.findall(r"(?m)^# (Problem \d+), part (\d)$", code) == parts


def test_the_first_notebook_lists_the_others_in_order_by_their_own_titles(site):
    listed = re.findall(r"(?m)^(\d+)\. \[(.+)\]\((.+)\.ipynb\)$", read(site, "index")[1])
    assert len(listed) == len(list(site.glob("_sources/notebooks/*.ipynb"))) - 1
    assert [int(number) for number, *_ in listed] == sorted(int(number) for number, *_ in listed)
    for number, title, name in listed:
        assert read(site, name)[1].lstrip().startswith(f"# {number}. {title}\n")
        assert f'<h1><span class="section-number">{number}.' in (
            site / f"book/{name}.html"
        ).read_text("utf-8")


def test_the_students_edition_has_the_exercises_and_no_solutions(site, notebook_name):
    _, whole, _ = read(site, notebook_name)
    _, text, code = read(site, notebook_name, "notebooks-without-solutions")
    source = (BOOK / f"{notebook_name}.md").read_text("utf-8")
    solutions = re.findall(r"(?s)\{solution-start\}.*?```(.*?)```\{solution-end\}", source)
    assert text.count("### Exercise") == code.count("# Your answer") == len(solutions)
    assert whole.count("**Solution.**") == len(solutions)
    assert text.partition("## Exercises")[0] == whole.partition("## Exercises")[0]
    for solution in solutions:
        assert max(solution.splitlines(), key=len) not in text + code


@pytest.mark.parametrize("name", ["notebooks", "notebooks-without-solutions"])
def test_an_archive_holds_every_notebook_and_the_wheel_that_they_name(site, name):
    archive = zipfile.ZipFile(site / f"{name}.zip")
    on_the_site = {f"{name}/{path.name}" for path in site.glob("_sources/notebooks/*")}
    assert set(archive.namelist()) == on_the_site
    (wheel,) = re.findall(r'"(\S+\.whl)"', read(site, "index", name)[2])
    package = zipfile.ZipFile(archive.open(f"{name}/{wheel}"))
    for path in [*BOOK.parent.glob("gwcbr/**/*.py"), *BOOK.parent.glob("gwcbr/**/*.txt")]:
        assert package.read(path.relative_to(BOOK.parent).as_posix()) == path.read_bytes()


def test_the_archive_of_figures_has_each_under_its_number(site, notebook_name):
    archive = zipfile.ZipFile(site / "figures.zip")
    html = (site / f"book/{notebook_name}.html").read_text("utf-8")
    shown = re.findall(
        r'(?s)<figure.*?<img [^>]*src="([^"]+)".*?(?:Fig\. (\d+)\.(\d+)|</figure>)', html
    )
    expected = {
        f"figures/fig-{int(chapter or 0):02}-{place or 1}-{notebook_name}.png": source
        for source, chapter, place in shown
    }
    held = {name for name in archive.namelist() if name.split("-", 3)[3] == f"{notebook_name}.png"}
    assert held == set(expected)
    for name, source in expected.items():
        assert archive.read(name) == (site / "book" / source).read_bytes()


def test_the_plans_lead_to_figures_by_their_numbers_and_to_single_problems(site):
    html = (site / "book/instructors.html").read_text("utf-8")
    figures = re.findall(r'href="([\w-]+\.html)#([\w-]+)"><span[^>]*>(Fig\. [\d.]+)<', html)
    exercises = re.findall(r'href="([\w-]+\.html)#([\w-]+)"><span[^>]*>(Exercise [\d.]+)<', html)
    plans = (BOOK / "instructors.md").read_text("utf-8")
    assert len(figures) + len(exercises) == plans.count("{numref}")
    assert figures and exercises
    for page, anchor, number in figures + exercises:
        target = (site / "book" / page).read_text("utf-8").partition(f'id="{anchor}"')[2]
        assert re.search(r'caption-number">(\S+ [\d.]+)', target)[1] == number
    problems = re.findall(r'href="problems-\w+\.html([^"]*)"><span[^>]*>Problems? (\d+)', html)
    assert problems
    assert all(anchor.startswith(f"#problem-{number}-") for anchor, number in problems)


@pytest.fixture
def first_cell(monkeypatch, tmp_path):
    """Run it in an empty folder, and give what it asks pip to install."""
    from gwcbr_book import wheel

    def run(missing, repository=""):
        installed = []

        def pip(command):
            installed.append(source := command[-1])
            is_there = source.startswith("git+address") or Path(source).exists()
            return subprocess.CompletedProcess(command, returncode=not is_there)

        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(wheel, "REPOSITORY", repository)
        monkeypatch.setattr("subprocess.run", pip)
        monkeypatch.setattr("importlib.util.find_spec", lambda _: not missing and gwcbr.__spec__)
        exec(wheel.first_cell(), {})
        return installed

    return run


def test_the_first_cell_installs_only_a_missing_package_and_prefers_the_wheel(first_cell, tmp_path):
    from gwcbr_book.wheel import BRANCH, NAME

    assert first_cell(missing=False) == []
    for repository in ("", "out-of-reach"):
        with pytest.raises(ImportError, match=NAME):
            first_cell(missing=True, repository=repository)
    assert first_cell(missing=True, repository="address") == [f"git+address@{BRANCH}"]
    (tmp_path / NAME).touch()
    assert first_cell(missing=True) == first_cell(missing=True, repository="address") == [NAME]


def test_the_first_cell_names_a_package_that_is_too_old_and_the_cure(first_cell, monkeypatch):
    from gwcbr_book.wheel import NAME

    monkeypatch.setattr(gwcbr, "__version__", "0.4.0")
    with pytest.raises(ImportError, match=rf"0\.4\.0.*pip install {NAME}"):
        first_cell(missing=False)
    monkeypatch.setattr(gwcbr, "__version__", "0.100.0")
    assert first_cell(missing=False) == []


def test_no_raw_notebook_is_on_the_site(site):
    folders = {path.parent.name for path in site.rglob("*.ipynb")}
    assert folders == {"notebooks", "notebooks-without-solutions"}
    for page in site.glob("book/*.html"):
        links = re.findall(r'href="([^":]+\.ipynb)"', page.read_text("utf-8"))
        assert all(link.endswith(f"notebooks/{page.stem}.ipynb") for link in links)
