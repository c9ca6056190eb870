"""When no orbit that begins with some letters can be short enough. These tests cut the branches of `walk.py`.

An orbit of length L passes through every tile of its code, and crosses the side of every letter, within one round. So

1. the centres of two of those tiles are at most L + 2 R apart, where R is the radius of the octagon;
2. the lines of two of those sides are at most L apart.

The first bound ends every branch. The second ends most of them much sooner.

Rounding must cut no branch. A product of m letters is off by at most m times `traces.error_per_letter` of its size,
which grows like exp(2 R). Where that is too much for the margin, the products are kept with twice the digits.
"""

import math
from typing import NamedTuple

import numpy as np

from ...support.errors import InputError
from ..fast.double_floats import combined
from ..fast.jit import inline, lean
from ..fast.paths import norm
from ..fast.traces import error_per_letter
from ..geometry.surface import Surface
from ..geometry.tables import EPSILON, Array, Tables, generator_rests, side_normals

MARGIN = 1e-6
"""Each bound is widened by this share."""

# Past this radius even the rounding of a finished product to floats would spoil the second bound.
_LONGEST_OCTAGON = 11.0

# No walk on an octagon that floats suffice for gets this deep: a short geodesic would make the octagon long.
_LETTERS_IN_FLOATS = 1000


class Bound(NamedTuple):
    """A bound L on the length, as the three numbers that floats are compared with. All are infinite if L is.

    `error` bounds that of alpha and beta, as a share of |alpha|.
    """

    is_finite: bool
    half_trace: float
    alpha_squared: float
    cosh_of_distance: float
    needs_more_digits: bool
    error: float

    @staticmethod
    def of(length: float, t: Tables) -> "Bound":
        if length < math.inf and t.radius > _LONGEST_OCTAGON:
            raise InputError(
                f"this octagon has the radius {t.radius:.1f}, and a bound on the length needs at most "
                f"{_LONGEST_OCTAGON:g}: give the lengths and twists that `bolza surface` shows for it"
            )
        in_floats = error_per_letter(t) * _LETTERS_IN_FLOATS
        # The trace is read off alpha, which may be exp(R) times as large.
        needs_more_digits = in_floats * math.exp(t.radius) > MARGIN
        # For [[alpha, beta], [conj(beta), conj(alpha)]], |Re alpha| is cosh of half the length, and |alpha| is cosh of
        # half the distance by which the centre moves.
        return Bound(
            is_finite=length < math.inf,
            half_trace=math.cosh(length / 2) * (1 + MARGIN),
            alpha_squared=math.cosh(length / 2 + t.radius) ** 2 * (1 + MARGIN),
            cosh_of_distance=math.cosh(length) * (1 + MARGIN),
            needs_more_digits=needs_more_digits,
            error=EPSILON * (2 + 100 * in_floats) if needs_more_digits else in_floats,
        )


class Frames(NamedTuple):
    """Entry m is for the first m letters: their product, and the first side crossed as seen from the tile reached.

    A line is given by its unit normal on the hyperboloid, (x + iy, height). `sides` has those of the eight sides.
    `rests` has what the floats of alpha and beta miss, and `of_generators` what those of a and b miss.
    """

    alpha: Array
    beta: Array
    normal: Array
    height: Array
    rests: Array
    sides: Array
    of_generators: Array

    @staticmethod
    def starting_with(letter: int, letters: int, surface: Surface) -> "Frames":
        sides = side_normals(surface)
        alpha, beta, normal = np.zeros((3, letters + 1), complex)
        height = np.zeros(letters + 1)
        alpha[0] = 1
        normal[0] = sides[letter, 0]
        height[0] = sides[letter, 1].real
        return Frames(alpha, beta, normal, height, np.zeros((letters + 1, 2), complex), sides, generator_rests(surface))

    def deepened(self) -> "Frames":
        """With room for twice the letters."""
        alpha, beta, normal, height, rests = (np.concatenate([x, np.zeros_like(x)]) for x in self[:5])
        return self._replace(alpha=alpha, beta=beta, normal=normal, height=height, rests=rests)


@lean
def _multiply_with_rests(frames: Frames, m: int, letter: int, a: float, b: complex) -> None:
    """The product of two rests is too small to matter."""
    alpha = frames.alpha[m]
    beta = frames.beta[m]
    alpha_rest = frames.rests[m, 0]
    beta_rest = frames.rests[m, 1]
    a_rest = frames.of_generators[letter, 0]
    b_rest = frames.of_generators[letter, 1]

    small = alpha_rest * a + alpha * a_rest + beta_rest * b.conjugate() + beta * b_rest.conjugate()
    frames.alpha[m + 1], frames.rests[m + 1, 0] = combined(alpha, a, beta, b.conjugate(), small)
    small = beta_rest * a + beta * a_rest + alpha_rest * b + alpha * b_rest
    frames.beta[m + 1], frames.rests[m + 1, 1] = combined(beta, a, alpha, b, small)


@inline
def advance(frames: Frames, m: int, letter: int, t: Tables, bound: Bound) -> None:
    """Fill entry m + 1: multiply by the generator, and move the first side by the inverse of the product."""
    a = t.a[letter]
    b = t.b[letter]
    if bound.needs_more_digits:
        _multiply_with_rests(frames, m, letter, a, b)
    else:
        frames.alpha[m + 1] = frames.alpha[m] * a + frames.beta[m] * b.conjugate()
        frames.beta[m + 1] = frames.alpha[m] * b + frames.beta[m] * a

    # The inverse has the entries p and -q.
    p = frames.alpha[m + 1].conjugate()
    q = frames.beta[m + 1]
    normal = frames.normal[0]
    height = frames.height[0]
    frames.normal[m + 1] = p * p * normal + q * q * normal.conjugate() - 2 * height * p * q
    frames.height[m + 1] = (norm(p) + norm(q)) * height - 2 * (p * q.conjugate() * normal).real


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
    # The product has eight terms, each at most |alpha|^2 times the sizes of the two normals, and of second degree in
    # alpha and beta. A normal's size is at most 1 plus that of its height.
    sizes = (1 + abs(frames.height[0])) * (1 + abs(frames.sides[side, 1].real))
    return abs(product) > bound.cosh_of_distance + 32 * bound.error * norm(frames.alpha[m]) * sizes


@inline
def half_trace(frames: Frames, m: int) -> float:
    """cosh of half the length, if the word closes after m letters."""
    return abs(frames.alpha[m].real)
