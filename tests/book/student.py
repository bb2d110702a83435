"""Run a notebook as a student's Run All does, with no Jupyter, and keep all that it shows."""

import ast
import contextlib
import io
import json
import re
import runpy
from pathlib import Path
from types import FunctionType, SimpleNamespace
from unittest import mock

import numpy as np
import settings
from matplotlib.figure import Figure

from gwcbr import notebook
from gwcbr.figures.style import add_legend

MARGIN = 0.005  # of the axes: a curve that ends on the frame has not left it


def code_of(path, end=None, **values):
    """The code cells of a notebook, with all settings at one end, "low" or "high", or as given."""
    code = []
    for cell in json.loads(path.read_text("utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            source = "".join(cell["source"])
            is_settings = settings.TAG in cell["metadata"].get("tags", [])
            code.append(turned(source, end, **values) if is_settings else source)
    return code


def text_of(cell):
    return "".join(cell["source"]) if cell["cell_type"] == "markdown" else ""


def turned(source, end=None, **values):
    """A cell of settings as a reader would leave it, with other numbers."""
    known = {setting.name: setting for setting in settings.read(source)}
    assert values.keys() <= known.keys()
    ends = {name: getattr(setting, end) for name, setting in known.items() if end}
    for name, value in (ends | values).items():
        source = re.sub(rf"(?m)^{name} = \S+", f"{name} = {value}", source)
    return source


def lay_out(figure):
    """All that drawing can fail at, without the cost of the pixels."""
    add_legend(figure)
    figure.draw_without_rendering()


def run_all(code, draw=lay_out):
    """The names that the cells define, what they print or tabulate, their notes, their figures."""
    run = SimpleNamespace(names={"__name__": "__main__"}, printed=[], notes=[], figures=[])

    def show(figure, alt=""):
        run.figures.append(figure if isinstance(figure, Figure) else figure.draw())
        draw(run.figures[-1])

    with mock.patch.object(notebook, "show", show):
        for source in code:
            with contextlib.redirect_stdout(io.StringIO()) as printed:
                result = _execute(source, run.names)
            run.printed += printed.getvalue().splitlines()
            if hasattr(result, "_repr_markdown_"):
                run.notes.append(result._repr_markdown_())
            elif result is not None and repr(result).startswith("|"):
                run.printed += repr(result).splitlines()
    return run


def _execute(source, names):
    """Run a cell, and give the value of its last line."""
    tree = ast.parse(source)
    last = tree.body.pop() if tree.body and isinstance(tree.body[-1], ast.Expr) else None
    exec(compile(tree, "<cell>", "exec"), names)
    return last and eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)


def has_its_settings(run):
    return (run.cosmo.h, run.cosmo.Omega_m) == (run.h, run.Omega_m)


def not_numbers(run):
    return [line for line in run.printed + run.notes if re.search(r"\b(nan|inf)\b", line)]


def strays(figures):
    """The curves that leave their axes.

    A line may run out at the sides, and on a logarithmic axis its tail may sink through the floor.
    One that is cut off by design has the gid "cropped", or its axes have. Part of each must show.
    """
    return [
        f"figure {number}, {ax.get_ylabel()!r}: {line.get_label()!r} {fault}"
        for number, figure in enumerate(figures, 1)
        for ax in figure.axes
        for line in ax.lines
        if ax.axison and (fault := _fault(ax, line))
    ]


def _fault(ax, line):
    points = line.get_xydata()
    points = points[np.isfinite(points).all(axis=1)]
    if not len(points):  # only an entry for the legend
        return None
    x, y = ax.transAxes.inverted().transform(line.get_transform().transform(points)).T
    is_curve = line.get_linestyle() != "None"
    if is_curve and len(points) == 2:  # a straight line, which may show with both ends outside
        x, y = np.linspace(*x, 100), np.linspace(*y, 100)
    beside, above, below = abs(x - 0.5) > 0.5 + MARGIN, y > 1 + MARGIN, y < -MARGIN
    if np.all(beside | above | below):
        return "is out of view"
    if "cropped" in (line.get_gid(), ax.get_gid()):
        return None
    if np.any(above & ~beside):
        return "leaves at the top"
    if np.any(below & ~beside) and not (is_curve and ax.get_yscale() == "log"):
        return "leaves at the bottom"
    return "leaves at a side" if np.any(beside) and not is_curve else None


def check_ends(name, low, high):
    """All that must hold between the runs at the two ends of a chapter's ranges."""
    for run in (low, high):
        assert not_numbers(run) == []
        assert strays(run.figures) == []
    assert low.printed + low.notes != high.printed + high.notes
    assert _drawn(low) != _drawn(high) or not low.figures
    _own_check(name)(SimpleNamespace(**low.names), SimpleNamespace(**high.names))


def _drawn(run):
    """The numbers behind every curve and image."""
    axes = [ax for figure in run.figures for ax in figure.axes]
    curves = [line.get_xydata() for ax in axes for line in ax.lines]
    images = [part.get_array() for ax in axes for part in [*ax.images, *ax.collections]]
    return [np.asarray(data).tobytes() for data in curves + images if data is not None]


def _own_check(name):
    """The function in `ends/` that says what must not move in a chapter, and what is right."""
    files = Path(__file__).with_name("ends").glob("*.py")
    defined = [runpy.run_path(path).get(name.replace("-", "_")) for path in files]
    (check,) = (found for found in defined if isinstance(found, FunctionType))
    return check
