"""When no orbit that begins with some letters can be short enough. These tests cut the branches of `walk.py`.

An orbit of length L passes through every tile of its code, and crosses the side of every letter, within one round. So

1. the centres of two of those tiles are at most L + 2 R apart, where R is the radius of the octagon;
2. the lines of two of those sides are at most L apart.

The first bound ends every branch. The second ends most of them much sooner.
"""

import math
from typing import NamedTuple

import numpy as np

from ..fast.jit import inline
from ..fast.paths import norm
from ..geometry.tables import Array, Tables, side_normals

MARGIN = 1e-6
"""Each bound is widened by this share. A product of 250 letters, the most that a walk takes, is off by less than 1e-7
of it on the regular octagon: see `traces.error_per_letter`."""


class Bound(NamedTuple):
    """A bound L on the length, as the three numbers that floats are compared with. All are infinite if L is."""

    is_finite: bool
    half_trace: float
    alpha_squared: float
    cosh_of_distance: float

    @staticmethod
    def of(length: float, t: Tables) -> "Bound":
        # For [[alpha, beta], [conj(beta), conj(alpha)]], |Re alpha| is cosh of half the length, and |alpha| is cosh of
        # half the distance by which the centre moves.
        return Bound(
            is_finite=length < math.inf,
            half_trace=math.cosh(length / 2) * (1 + MARGIN),
            alpha_squared=math.cosh(length / 2 + t.radius) ** 2 * (1 + MARGIN),
            cosh_of_distance=math.cosh(length) * (1 + MARGIN),
        )


class Frames(NamedTuple):
    """Entry m is for the first m letters: their product, and the first side crossed as seen from the tile reached.

    A line is given by its unit normal on the hyperboloid, (x + iy, height). `sides` has those of the eight sides.
    """

    alpha: Array
    beta: Array
    normal: Array
    height: Array
    sides: Array

    @staticmethod
    def starting_with(letter: int, letters: int, t: Tables) -> "Frames":
        sides = side_normals(t)
        alpha, beta, normal = np.zeros((3, letters + 1), complex)
        height = np.zeros(letters + 1)
        alpha[0] = 1
        normal[0] = sides[letter, 0]
        height[0] = sides[letter, 1].real
        return Frames(alpha, beta, normal, height, sides)


@inline
def advance(frames: Frames, m: int, letter: int, t: Tables) -> None:
    """Fill entry m + 1: multiply by the generator, and move the line by its inverse."""
    a = t.a[letter]
    b = t.b[letter]
    alpha = frames.alpha[m]
    beta = frames.beta[m]
    frames.alpha[m + 1] = alpha * a + beta * b.conjugate()
    frames.beta[m + 1] = alpha * b + beta * a

    normal = frames.normal[m]
    height = frames.height[m]
    frames.normal[m + 1] = a * a * normal + b * b * normal.conjugate() - 2 * a * height * b
    frames.height[m + 1] = (a * a + norm(b)) * height - 2 * a * (b.conjugate() * normal).real


@inline
def tile_is_too_far(frames: Frames, m: int, bound: Bound) -> bool:
    """Bound 1, for the first tile and the one after m letters."""
    return norm(frames.alpha[m]) > bound.alpha_squared


@inline
def side_is_too_far(frames: Frames, m: int, side: int, bound: Bound) -> bool:
    """Bound 2, for the first side and one of the tile after m letters.

    The Lorentz product of two unit normals is plus or minus cosh of the distance of their lines, if those do not meet.
    """
    first = frames.normal[m]
    other = frames.sides[side, 0]
    product = first.real * other.real + first.imag * other.imag - frames.height[m] * frames.sides[side, 1].real
    return abs(product) > bound.cosh_of_distance


@inline
def half_trace(frames: Frames, m: int) -> float:
    """cosh of half the length, if the word closes after m letters."""
    return abs(frames.alpha[m].real)
