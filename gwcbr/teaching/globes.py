"""Tools for drawing a whole sky, and patterns on a globe."""

from collections.abc import Callable, Iterable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import AxesImage
from matplotlib.patches import Circle, Ellipse
from scipy.ndimage import map_coordinates

from .._checks import Array

__all__ = ["draw_globe", "draw_patterns", "draw_sky", "view_from"]


def draw_sky(ax: Axes, sky: Array, limit: float) -> AxesImage:
    """Draw ``sky[latitude, longitude]`` in Mollweide's projection, which keeps areas."""
    x, y = np.meshgrid(np.linspace(-2, 2, 1100), np.linspace(-0.9999, 0.9999, 550))
    angle = np.arcsin(y)
    latitude = np.arcsin((2 * angle + np.sin(2 * angle)) / np.pi)
    longitude = np.pi * x / (2 * np.cos(angle))
    rows = (latitude / np.pi + 0.5) * (sky.shape[0] - 1)
    columns = longitude / (2 * np.pi) * sky.shape[1]
    picture = map_coordinates(sky, [rows, columns], order=1, mode="grid-wrap")
    return _draw(ax, picture, Ellipse((0, 0), 4, 2), limit, "RdBu_r")


def view_from(theta_deg: float, phi_deg: float) -> Array:
    """The directions right, up and towards us, for a globe seen from (θ, φ) with z upward."""
    theta, phi = np.radians([theta_deg, phi_deg])
    out = np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])
    right = np.array([-np.sin(phi), np.cos(phi), 0])
    return np.array([right, np.cross(out, right), out])


def draw_globe(
    ax: Axes, pattern: Callable[..., Array], view: Array, limit: float, colors: str = "RdBu_r"
) -> AxesImage:
    """Draw ``pattern(x, y, z)`` on the near side of the unit sphere."""
    right, up = np.meshgrid(*2 * [np.linspace(-1, 1, 400)])
    out = np.sqrt(np.maximum(1 - right**2 - up**2, 0))
    picture = pattern(*np.tensordot(view.T, [right, up, out], 1))
    return _draw(ax, picture, Circle((0, 0), 1), limit, colors)


def draw_patterns(axes: Iterable[Axes], titles: list[str], bands: Callable[[Array], Array]) -> None:
    """Draw a + wave's patterns for T, Q and U on three globes, each times ``bands(μ)``."""

    def patterns(x: Array, y: Array, mu: Array) -> Array:
        cos, sin = np.cos(2 * np.arctan2(y, x)), np.sin(2 * np.arctan2(y, x))
        return bands(mu) * np.array([(1 - mu**2) * cos, (1 + mu**2) * cos, -2 * mu * sin])

    for i, (ax, title) in enumerate(zip(axes, titles, strict=True)):
        draw_globe(ax, lambda *n, i=i: patterns(*n)[i], view_from(70, 25), 1.8)
        ax.set_title(title, size=10)


def _draw(ax: Axes, picture: Array, outline: Ellipse, limit: float, colors: str) -> AxesImage:
    width = outline.width / 2
    extent = (-width, width, -1, 1)
    image = ax.imshow(picture, colors, vmin=-limit, vmax=limit, origin="lower", extent=extent)
    outline.set(fill=False, linewidth=0.8)
    image.set_clip_path(ax.add_patch(outline))
    ax.set(xlim=(-1.02 * width, 1.02 * width), ylim=(-1.02, 1.02))
    ax.set_axis_off()
    return image
