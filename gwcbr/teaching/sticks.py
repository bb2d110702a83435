"""Tools for drawing a flat patch of sky, and polarization on it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage

from .._checks import Array
from .patch import Complex

__all__ = ["draw_patch", "draw_sticks"]


def draw_patch(
    ax: Axes, values: Array, size: float, limit: float, colors: str = "RdBu_r"
) -> AxesImage:
    """Colour a square of the given size by ``values[y, x]``."""
    ax.set(xticks=[], yticks=[], xlim=(0, size), ylim=(0, size))
    extent = (0, size, 0, size)
    return ax.imshow(values, colors, vmin=-limit, vmax=limit, origin="lower", extent=extent)


def draw_sticks(ax: Axes, x: Array, y: Array, P: Complex, width: float = 1.2) -> None:
    """Draw P = Q + iU as sticks of length |P|, with axis 1 to the right and axis 2 upward."""
    half = np.ravel(abs(P) * np.exp(0.5j * np.angle(P)) / 2)
    ends = np.ravel(x + 1j * y) + np.array([-half, half, np.nan * half])  # NaN lifts the pen
    ax.plot(ends.T.real.ravel(), ends.T.imag.ravel(), color="black", lw=width)
