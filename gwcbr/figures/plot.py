"""A figure as data, which can be drawn or written out."""

import csv
import io
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .._checks import Array
from .._values import owns
from . import style
from .ground import suit_the_ground

_COLORS = {"-": style.BLACK, "--": style.BLUE, ":": style.RED, "-.": style.GREEN}


@owns("y")
@dataclass(frozen=True, eq=False)
class Curve:
    """One line: its CSV column ``name``, legend ``label``, Matplotlib ``style`` and values."""

    name: str
    label: str
    style: str
    y: Array


@dataclass(frozen=True, eq=False)
class Axes:
    """Labels for a kind of plot. ``x_name`` and ``y_name`` are for the CSV file."""

    x_name: str
    y_name: str
    xlabel: str
    ylabel: str
    log: bool = False


@owns("x")
@dataclass(frozen=True, eq=False)
class Plot:
    """One of the paper's figures. Made by ``figure_1`` … ``figure_6``.

    Attributes
    ----------
    number : int
    x : ndarray
    curves : list
        Each has a ``name``, ``label``, ``style`` and ``y``. The first is the solid line.
    alt : str
        A description for those who cannot see the picture.
    """

    number: int
    _axes: Axes
    x: Array
    curves: list[Curve]
    alt: str
    _ratio: bool = False

    def draw(self) -> Figure:
        """The Matplotlib figure."""
        labels = [self._axes.ylabel] + ["ratio to solid line"] * self._ratio
        figure, _ = style.panels(*labels, xlabel=self._axes.xlabel)
        for curve in self.curves:
            values = [curve.y] + ([curve.y / self.curves[0].y] if self._ratio else [])
            for ax, y in zip(figure.axes, values, strict=True):
                ax.plot(self.x, y, ls=curve.style, color=_COLORS[curve.style], label=curve.label)
        if self._axes.log:
            figure.axes[0].set_yscale("log")
        if self._ratio:
            style.ratio_scale(figure.axes[1])
        style.add_legend(figure)
        suit_the_ground(figure)
        return figure

    def csv(self) -> str:
        """The curves as CSV, under one row of column names."""
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(
            [self._axes.x_name] + [f"{self._axes.y_name}_{c.name}" for c in self.curves]
        )
        for row in np.column_stack([self.x] + [curve.y for curve in self.curves]):
            writer.writerow(f"{value:.7g}" for value in row)
        return text.getvalue()

    def save(self, folder: str | os.PathLike[str]) -> list[Path]:
        """Write ``figure-N`` as PNG, PDF and CSV, and return the paths."""
        figure, contents = self.draw(), {"csv": self.csv().encode()}
        for kind, undated in (("png", None), ("pdf", {"CreationDate": None})):
            figure.savefig(buffer := io.BytesIO(), format=kind, dpi=200, metadata=undated)
            contents[kind] = buffer.getvalue()
        Path(folder).mkdir(parents=True, exist_ok=True)
        paths = [Path(folder, f"figure-{self.number}.{kind}") for kind in contents]
        for path, content in zip(paths, contents.values(), strict=True):
            partial = path.with_name(f".{path.name}.{os.getpid()}")  # never leave half a file
            try:
                partial.write_bytes(content)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)
        return paths
