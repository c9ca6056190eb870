"""Where an orbit spends its length, and at which angles it lands."""

import math
from functools import lru_cache

import numpy as np

from ..disc import klein
from ..fast.crossings import normals
from ..fast.segments import Path, point_at
from ..fast.tables import Array, side_normals, tables
from ..jit import kernel
from ..surface import Surface

_STEP = 0.02 * math.sqrt(2)
_SUBCELLS = 8


@kernel
def _sprinkle(p: Path, step: float, grid: Array) -> None:
    half, factor = len(grid) / 2, math.exp(step)
    for i in range(len(p.code)):
        first, last = math.ceil(p.entries[i] / step), math.ceil(p.entries[i + 1] / step)
        growth = math.exp(first * step - p.origins[i])
        for _ in range(last - first):
            z = point_at(p.unstable[i], p.stable[i], growth)
            grid[int((z.imag + 1) * half), int((z.real + 1) * half)] += step
            growth *= factor


def lengths_by_cell(p: Path, cells: int) -> Array:
    """The length of the orbit in each cell of a square grid over [-1, 1]^2, from points 0.03 apart along it."""
    grid = np.zeros((cells, cells))
    _sprinkle(p, _STEP, grid)
    return grid


@lru_cache(maxsize=8)
def cell_areas(surface: Surface, cells: int) -> tuple[Array, Array]:
    """The hyperbolic area of the octagon within each cell, by Eq. (2.1), and the share of the cell inside it."""
    side = (np.arange(cells * _SUBCELLS) + 0.5) / (cells * _SUBCELLS) * 2 - 1
    z = side + 1j * side[:, None]
    corners = tables(surface).klein_corners
    inside = abs(z) < 1
    for k in range(8):
        inside &= ((klein(z) - corners[k - 1]) * (corners[k] - corners[k - 1]).conjugate()).imag > 0
    density = inside * 4 / np.maximum(1 - abs(z) ** 2, 1e-9) ** 2 * (side[1] - side[0]) ** 2
    shape = cells, _SUBCELLS, cells, _SUBCELLS
    return density.reshape(shape).sum(axis=(1, 3)), inside.reshape(shape).mean(axis=(1, 3))


def landing_angles(p: Path, surface: Surface) -> Array:
    """The angle, from 0 to pi, between each segment and the side on which it lands."""
    (x, y, t), (z, height) = normals(p.unstable, p.stable), side_normals(tables(surface))[p.code].T
    return np.arccos(np.clip(x * z.real + y * z.imag - t * height.real, -1, 1))
