"""Change a chapter's settings and run it again, as a student does."""

import re
from pathlib import Path

import cells
import papermill
import pytest
import settings
import student
from gwcbr_book.running import PATIENCE

from gwcbr.notebook import panels

PROBLEMS_CHECK = re.compile(r"(?s)\*\*Check\.\*\*.*?(?:\n\n|\Z)")  # always for the defaults
SETTINGS = {
    path.stem: settings.read(cell.code)
    for path in sorted(cells.BOOK.glob("*.md"))
    for cell in cells.read(path.read_text("utf-8"))
    if cell.is_settings
}


def download(site, name):
    return site / f"_sources/notebooks/{name}.ipynb"


@pytest.mark.parametrize("name", SETTINGS)
def test_a_notebook_is_right_at_both_ends_of_its_ranges(site, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = download(site, name)
    low, high = (student.run_all(student.code_of(path, end)) for end in ("low", "high"))
    student.check_ends(name, low, high)

    # A number of the text is in a note, or else no setting moves it.
    text = PROBLEMS_CHECK.sub("", (cells.BOOK / f"{name}.md").read_text("utf-8"))
    code = "".join(student.code_of(path))
    for value in cells.VALUE.findall(text):
        own = 'f"{' + value.replace('"', "'") + '}"'
        assert own in code or eval(own, low.names) == eval(own, high.names), value


@pytest.mark.parametrize("name", SETTINGS)
def test_a_setting_outside_its_range_stops_the_notebook_by_name(site, name):
    for setting in SETTINGS[name]:
        bad = [float(setting.low) - 1, float(setting.high) + 1, None, "float('nan')", "'1'"]
        for value in bad + [float(setting.low) + 0.5] * setting.whole:
            code = student.code_of(download(site, name), **{setting.name: value})
            with pytest.raises(ValueError, match=f"^{setting.name} .*{setting.high}") as error:
                student.run_all(code[:3])
            assert len(error.value._render_traceback_()) == 1


@pytest.mark.parametrize("name", SETTINGS)
def test_a_setting_that_is_cut_to_a_whole_number_must_be_one(name):
    text = (cells.BOOK / f"{name}.md").read_text("utf-8")
    assert [s.name for s in SETTINGS[name] if f"int({s.name})" in text and not s.whole] == []


@pytest.mark.parametrize("name", SETTINGS)
def test_papermill_finds_every_setting(site, name):
    found = papermill.inspect_notebook(download(site, name))
    assert {key: entry["default"] for key, entry in found.items()} == {
        setting.name: setting.default for setting in SETTINGS[name]
    }


def test_papermill_runs_a_notebook_with_a_students_numbers(site, tmp_path):
    done = papermill.execute_notebook(
        download(site, "problems-physics"),
        tmp_path / "own.ipynb",
        {"efolds": 61},
        cwd=tmp_path,
        progress_bar=False,
        start_timeout=PATIENCE,
    )
    outputs = [output for cell in done.cells for output in cell.get("outputs", [])]
    (note,) = (output["data"]["text/markdown"] for output in outputs)
    assert sorted(re.findall(r"\b\d\d\b", note))[-2:] == ["55", "61"]


def test_every_check_in_ends_belongs_to_a_chapter_with_settings():
    text = "".join(path.read_text("utf-8") for path in Path(__file__).parent.glob("ends/*.py"))
    checks = re.findall(r"(?m)^def (\w+)\(low, high\):", text)
    assert sorted(checks) == sorted(name.replace("-", "_") for name in SETTINGS)


@pytest.mark.parametrize(
    ("y", "style", "scale", "fault"),
    [
        ([1, 2, 3], {}, "linear", None),
        ([1, 2, 9], {}, "log", "leaves at the top"),
        ([0.1, 2, 3], {}, "linear", "leaves at the bottom"),
        ([0.1, 2, 3], {}, "log", None),
        ([0.1, 2, 3], {"linestyle": "", "marker": "o"}, "log", "leaves at the bottom"),
        ([1, 2, 9], {"gid": "cropped"}, "linear", None),
        ([7, 8, 9], {"gid": "cropped"}, "linear", "is out of view"),
    ],
)
def test_a_curve_that_leaves_its_axes_is_noticed(y, style, scale, fault):
    figure, ax = panels("y")
    ax.plot(y, label="a", **style)
    ax.set(yscale=scale, ylim=(0.5, 4))
    assert student.strays([figure]) == ([f"figure 1, 'y': 'a' {fault}"] if fault else [])
