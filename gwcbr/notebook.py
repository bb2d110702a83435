"""What the chapters display: pictures with alt text, tables, and a figure's code and data."""

import base64
import inspect
import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.figure import Figure

from .figures import FIGURES, paper
from .figures.ground import suit_the_ground
from .figures.plot import Plot
from .figures.style import STYLES, add_legend, panels, ratio_scale

__all__ = ["STYLES", "code_and_data", "panels", "ratio_scale", "show", "table"]


@dataclass(frozen=True)
class _Output:
    """Something that Jupyter can display."""

    data: dict[str, str]
    metadata: dict[str, Any]

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        return self.data, self.metadata

    def __repr__(self) -> str:
        return self.data.get("text/markdown") or str(self.metadata["image/png"]["alt"])


def show(figure: Figure | Plot, alt: str = "") -> object:
    """A picture to end a cell with. A Matplotlib figure is given its legend."""
    if isinstance(figure, Plot):
        return show(figure.draw(), alt or figure.alt)
    add_legend(figure)
    suit_the_ground(figure)
    figure.savefig(png := io.BytesIO(), format="png", dpi=200)
    data = {"image/png": base64.b64encode(png.getvalue()).decode()}
    return _Output(data, {"image/png": {"alt": alt, "width": 620}})


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> object:
    """A Markdown table to end a cell with."""
    lines = [
        "| " + " | ".join(map(str, row)) + " |" for row in (header, ["--"] * len(header), *rows)
    ]
    return _Output({"text/markdown": "\n".join(lines)}, {})


def code_and_data(plot: Plot) -> object:
    """A link to the CSV file of a paper's figure, and its code, folded. For a web page."""
    name, data = f"figure-{plot.number}.csv", base64.b64encode(plot.csv().encode()).decode()
    function = FIGURES[plot.number - 1]
    # A whole program: the module's imports and constants, the helpers that are used, and a call.
    head = inspect.getsource(paper).split("\n\n", 1)[1].partition("\ndef ")[0]
    source = inspect.getsource(function)
    helpers = [inspect.getsource(f) for f in (paper._dl, paper._waves) if f.__name__ in source]
    call = f'{function.__name__}().save(".")  # as PNG, PDF and CSV\n'
    code = "\n\n".join([head.rstrip() + "\n", *helpers, source, call])
    text = (
        f'<p><a download="{name}" href="data:text/csv;base64,{data}">Download {name}</a></p>\n\n'
        f"<details><summary>The code of Figure {plot.number}</summary>\n\n"
        f"```python\n{code}```\n\n</details>\n"
    )
    return _Output({"text/markdown": text}, {})
