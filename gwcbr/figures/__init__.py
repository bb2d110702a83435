"""The paper redrawn. In: a cosmology. Out: its six figures. May import: every stage.

``paper`` computes the curves, ``plot`` holds and writes them, ``style`` gives them one look, and
``ground`` keeps that legible in a dark style.
"""

from .paper import FIGURES, figure_1, figure_2, figure_3, figure_4, figure_5, figure_6
from .plot import Plot

__all__ = [
    "FIGURES",
    "Plot",
    "figure_1",
    "figure_2",
    "figure_3",
    "figure_4",
    "figure_5",
    "figure_6",
]
