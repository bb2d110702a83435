import io
from pathlib import Path

import matplotlib.style
import numpy as np
import pytest
from matplotlib.colors import to_rgb

import gwcbr
from gwcbr import figures
from gwcbr.notebook import code_and_data, panels, show

CAPTIONS = [
    {"boltzmann": "-", "twl": ":", "transfer_simple": "--", "transfer_notched": "-."},
    {"boltzmann": "-", "twl": ":", "approximate": "--"},
    {"exact": "-", "approximate": "--", "matter": ":"},
    {"exact": "-", "approximate": "--", "matter": ":"},
    {"h_0.8": "-", "base": "--"},
    {"lambda": "-", "base": "--"},
]


@pytest.mark.parametrize("number", range(1, 7))
def test_what_is_drawn_is_the_caption_and_the_csv(number):
    plot = figures.FIGURES[number - 1]()
    assert {curve.name: curve.style for curve in plot.curves} == CAPTIONS[number - 1]
    x, *columns = np.loadtxt(io.StringIO(plot.csv()), delimiter=",", skiprows=1).T
    main, *lower = plot.draw().axes
    assert len(lower) == (number <= 2)
    for i, (style, y) in enumerate(zip(CAPTIONS[number - 1].values(), columns, strict=True)):
        assert main.lines[i].get_linestyle() == style
        np.testing.assert_allclose(main.lines[i].get_xydata().T, [x, y], rtol=1e-6)
        for ax in lower:
            np.testing.assert_allclose(ax.lines[i].get_ydata(), y / columns[0], rtol=1e-5)


# Figure 4 is left out: in units of τ_eq, it is the same in every cosmology.
@pytest.mark.parametrize("figure", figures.FIGURES[:3] + figures.FIGURES[4:])
def test_each_figure_follows_its_cosmology(figure):
    assert figure(gwcbr.Cosmology(h=0.7, Omega_m=0.3)).csv() != figure().csv()


def test_figure_6_says_truly_which_universes_it_compares():
    assert "with and without" in figures.figure_6().alt
    plot = figures.figure_6(gwcbr.Cosmology(h=0.8, Omega_m=0.2))
    assert "without" not in plot.alt
    assert [text.get_text() for text in plot.draw().legends[0].texts] == [
        "h = 0.8, Ω₀ = 0.2, baryons 0.02",
        "h = 0.8, Ω₀ = 0.2, baryons 0.05",
    ]


@pytest.mark.parametrize("figure", [figures.figure_5, figures.figure_6])
def test_a_universe_is_never_compared_with_itself(figure):
    solid, dashed = figure(gwcbr.Cosmology(h=0.8, Omega_m=0.2, Omega_b=0.02)).curves
    assert solid.label != dashed.label
    assert abs(solid.y / dashed.y - 1).max() > 0.1


@pytest.mark.parametrize("number", [3, 5])  # one for each helper
def test_the_code_that_is_shown_runs_when_it_is_copied(number, tmp_path, monkeypatch):
    plot = figures.FIGURES[number - 1]()
    monkeypatch.chdir(tmp_path)
    exec(repr(code_and_data(plot)).split("```")[1].removeprefix("python"), {})
    assert (tmp_path / f"figure-{number}.csv").read_text("utf-8") == plot.csv()


def test_no_curve_or_label_vanishes_in_any_stock_style():
    plot = figures.figure_4()
    for name in matplotlib.style.available:
        with matplotlib.style.context(name):
            figure = plot.draw()
            (ax,), (legend,) = figure.axes, figure.legends
            for parts, ground in [(ax.lines, ax), ([*legend.get_lines(), *legend.texts], figure)]:
                for part in parts:
                    contrast = np.subtract(to_rgb(part.get_color()), to_rgb(ground.get_facecolor()))
                    assert abs(contrast).max() > 0.3, (name, part)


def test_a_dark_style_keeps_dark_ink_on_a_map_and_light_ink_off_light_bands():
    with matplotlib.style.context("dark_background"):
        figure, (plain, mapped) = panels("a", "b")
        bars = plain.errorbar([1], [1], [1], fmt="o", color="black")
        band = plain.fill_between([0, 1], [1, 1], color="0.9")
        box = plain.text(0, 0, "a", bbox={"color": "white"}).get_bbox_patch()
        mapped.imshow([[0, 1]])
        (stick,) = mapped.plot([0, 1], color="black")
        show(figure, "A picture.")
    assert to_rgb(bars[0].get_markerfacecolor()) == to_rgb(bars[2][0].get_color()[0]) == (1, 1, 1)
    assert to_rgb(band.get_facecolor()[0]) == pytest.approx((0.1, 0.1, 0.1))
    assert to_rgb(box.get_facecolor()) == to_rgb(stick.get_color()) == (0, 0, 0)


def test_a_failed_write_leaves_no_partial_file(tmp_path, monkeypatch):
    def full_disk(path, content):
        path.write_text("half")
        raise OSError("no space")

    monkeypatch.setattr(Path, "write_bytes", full_disk)
    with pytest.raises(OSError, match="no space"):
        figures.figure_4().save(tmp_path)
    assert not list(tmp_path.iterdir())
