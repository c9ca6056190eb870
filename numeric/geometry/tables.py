"""A surface as float64 tables, which kernels take as an argument."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..balls.precision import working_precision
from .disc import klein
from .surface import Surface

Array = NDArray[Any]

EPSILON = 2.0**-53


class Tables(NamedTuple):
    """Generator k is [[a[k], b[k]], [conj(b[k]), a[k]]]. No point of the octagon is further than `radius` from 0."""

    a: Array
    b: Array
    corners: Array
    klein_corners: Array
    radius: float

    def matrix(self, k: int) -> Array:
        return np.array([[self.a[k], self.b[k]], [self.b[k].conjugate(), self.a[k]]])


@lru_cache(maxsize=16)
def tables(surface: Surface) -> Tables:
    """Each entry is the nearest float to its true value."""
    with working_precision(128):
        generators, corners = surface.generators(), surface.corners()
        return Tables(
            np.array([float(g[0, 0].real) for g in generators]),
            np.array([complex(g[0, 1]) for g in generators]),
            np.array([complex(z) for z in corners]),
            np.array([complex(klein(z)) for z in corners]),
            max(2 * math.atanh(float(abs(z))) for z in corners),
        )


def side_normals(t: Tables) -> Array:
    """For each side x + iy and t of its unit normal on the hyperboloid."""
    p, q = np.roll(t.klein_corners, 1), t.klein_corners
    z, height = -1j * (q - p), (p.conj() * q).imag
    return np.column_stack([z, height]) / np.sqrt(abs(z) ** 2 - height**2)[:, None]
