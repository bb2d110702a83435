"""One look for every figure: small enough to read on a phone, safe for colour-blind eyes."""

from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from .. import _checks

# The Okabe–Ito colours.
BLACK, BLUE, RED, GREEN = "#000000", "#0072B2", "#D55E00", "#009E73"
PINK, ORANGE, SKY, GREY = "#CC79A7", "#E69F00", "#56B4E9", "#AAAAAA"

#: Keyword arguments for ``plot``, so that a method looks the same everywhere.
STYLES: dict[str, dict[str, Any]] = {
    name: {"label": name, "color": color, "linestyle": line}
    for name, color, line in [
        ("matter", PINK, ":"),
        ("twl", RED, ":"),
        ("transfer-simple", ORANGE, "--"),
        ("transfer-notched", GREEN, "-."),
        ("approximate", BLUE, "--"),
        ("sudden", SKY, "-."),
        ("wkb", "#6B7A1E", (0, (4, 3))),  # olive: the explorer shows it beside all the others
        ("exact", GREY, "-"),
        ("boltzmann", BLACK, "-"),
        ("closed-form", GREEN, (0, (6, 2, 1, 2, 1, 2))),
    ]
}
STYLES["exact"]["linewidth"] = 3  # the others are compared with it, and drawn over it


def panels(*ylabels: str, xlabel: str = "multipole ℓ", equal: bool = False) -> tuple[Figure, Any]:
    """A figure with one panel for each y label, on a shared x axis.

    The lower of two is the smaller, unless ``equal``. Returns the figure
    and its axes, or a list of axes if there are several.
    """
    count = _checks.integer("the number of y labels", len(ylabels), 1, 6)
    figure = Figure(figsize=(5.2, 2.4 + 1.1 * count + 0.6 * equal), layout="constrained")
    ratios = [1.7, 1] if count == 2 and not equal else None
    grid = figure.subplots(count, sharex=True, squeeze=False, height_ratios=ratios)
    axes = list(grid[:, 0])
    for ax, label in zip(axes, ylabels, strict=True):
        ax.set_ylabel(label)
        ax.grid(alpha=0.25)
        ax.margins(x=0)
        ax.set_prop_cycle(
            color=[BLACK, BLUE, RED, GREEN, PINK, ORANGE],
            linestyle=["-", "--", "-.", ":", (0, (6, 2, 1, 2, 1, 2)), (0, (2, 2))],
        )
    axes[-1].set_xlabel(xlabel)
    return figure, axes if count > 1 else axes[0]


def ratio_scale(ax: Any) -> None:
    """Make the y axis logarithmic, with ticks at powers of two."""
    ax.set_yscale("log", base=2)
    ax.yaxis.set_major_locator(LogLocator(base=2, numticks=12))
    ax.yaxis.set_major_formatter("{x:g}")


def add_legend(figure: Figure) -> None:
    """Put one legend above the panels, where it can hide no curve, unless there is one."""
    entries: dict[str, Any] = {}
    for ax in figure.axes:
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True):
            entries.setdefault(label, handle)
    if entries and not figure.legends and not any(ax.get_legend() for ax in figure.axes):
        longest = max(len(label) for label in entries)
        columns = 3 if longest <= 16 and len(entries) != 4 else 2 if longest <= 26 else 1
        figure.legend(
            entries.values(),
            entries,
            loc="outside upper center",
            ncols=columns,
            frameon=False,
            columnspacing=1.2,
            handlelength=2.6,
        )
