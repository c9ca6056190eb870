"""An eigenfunction in the octagon."""

from collections.abc import Callable

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.patches import Polygon
from scipy.ndimage import binary_dilation

from ...numeric.geometry.disc import klein
from ...numeric.geometry.surface import Surface
from ...numeric.geometry.tables import Array, tables
from .octagon import outline

_PIXELS = 700

# The image lies above the octagon's fill, and beneath the orbits.
_LAYER = 1.7


def draw_wave(ax: Axes, surface: Surface, wave: Callable[[Array], Array], title: str) -> None:
    """Red where it is positive and blue where negative, on axes that already show the octagon."""
    t = tables(surface)
    side = np.linspace(-1, 1, _PIXELS)
    z = side + 1j * side[:, None]
    inside = abs(z) < 1
    for start, end in zip(np.roll(t.klein_corners, 1), t.klein_corners, strict=True):
        inside &= ((klein(z) - start) * np.conj(end - start)).imag > 0
    # A rim of pixels beyond the sides lets the outline cut the image cleanly.
    wanted = binary_dilation(inside, iterations=2) & (abs(z) < 0.999)
    values = np.full(z.shape, np.nan)
    values[wanted] = wave(z[wanted])

    limits = ax.get_xlim(), ax.get_ylim()
    peak = float(np.nanmax(abs(values)))
    reach = 1 + 1 / (_PIXELS - 1)
    extent = (-reach, reach, -reach, reach)
    colours = colormaps["RdBu_r"]
    image = ax.imshow(values, colours, origin="lower", extent=extent, vmin=-peak, vmax=peak, zorder=_LAYER, alpha=0.8)
    border = outline(t.corners)
    image.set_clip_path(Polygon(np.column_stack([border.real, border.imag]), transform=ax.transData))
    ax.set(xlim=limits[0], ylim=limits[1])
    ax.text(0, 1, title, transform=ax.transAxes, va="top", fontsize=10)
