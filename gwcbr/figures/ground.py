"""Keep a figure legible in a reader's dark style. Our colours are chosen for white paper."""

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection, QuadMesh
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.text import Text

DARK, LIGHT = 0.4, 0.6  # greys beyond these would be lost in a dark ground, or hide a light ink


def _mirror(artist: Any, part: str, is_ink: bool) -> None:
    """Make a dark grey ink light, or a light grey filling dark."""
    for red, green, blue, alpha in to_rgba_array(getattr(artist, f"get_{part}")())[:1]:
        if red == green == blue and (red < DARK if is_ink else red > LIGHT):
            artist.set(**{part: (1 - red, 1 - red, 1 - red, alpha)})


def suit_the_ground(figure: Figure) -> None:
    """On a dark ground, swap the light greys and the dark, except where they lie on a map."""
    if np.mean(to_rgba(figure.get_facecolor())[:3]) > DARK:
        return
    maps = figure.findobj(lambda artist: isinstance(artist, AxesImage | QuadMesh | ContourSet))
    for artist in figure.findobj():
        if isinstance(artist, Text) and artist.get_bbox_patch():
            _mirror(artist.get_bbox_patch(), "facecolor", is_ink=False)
        elif artist.axes in [picture.axes for picture in maps]:
            continue
        elif isinstance(artist, Line2D | LineCollection | Text):
            _mirror(artist, "color", is_ink=True)
        elif isinstance(artist, PolyCollection | Patch):
            _mirror(artist, "facecolor", is_ink=False)
