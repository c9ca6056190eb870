"""The whole large-deviation function of the length per letter on the regular octagon, from a transfer operator.

**The idea.** The pressure P(beta) is the rate at which the sum of exp(-beta L) over all orbits of n letters grows
with n. Cut the unit circle into eight arcs, one for each letter, each behind its side. The Bowen-Series map applies to
each arc the inverse of its generator, and so reads a shortest word off every point. Its periodic points are the ends
of the orbits, and its derivative over a period is exp(L). So exp(P) is the leading eigenvalue of the operator

    (T f)(x) = sum over the points y that the map takes to x of  |dy/dx|^beta f(y).

By the octagon's symmetry it is enough to know f on the arc of the letter 0. No orbit enters.

**The invariant.** That arc is cut into pieces whose ends the map takes to ends of pieces. So T keeps the functions
that are analytic on each piece. We hold such a function by its values at Chebyshev nodes, which makes T a matrix, with
an error that falls exponentially with their number. All is in floats, with no proved bound.

**An example.** P(0) counts words, so it is ln p_eff. Huber's law says that P(1) = 0. Neither is put in:

>>> round(math.exp(pressure(0)), 7), abs(pressure(1)) < 1e-12
(6.9798358, True)

**The source.** R. Bowen and C. Series, *Markov maps associated with Fuchsian groups*, Publ. Math. IHES 50 (1979) 153.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander
from scipy.optimize import brentq
from scipy.sparse.linalg import eigs

from ..numeric.geometry.surface import REGULAR
from ..numeric.geometry.tables import Array, tables

_ARC = math.pi / 4
_NODES = 16

# The ends of two pieces are either the same, up to rounding, or more than 0.01 apart.
_SAME_END = 1e-9

# The steps in beta for the second and third derivatives. Each balances the truncation against the rounding.
_SECOND_STEP = 1e-4
_THIRD_STEP = 1e-2


def _moved(letter: int, angle: Array) -> tuple[Array, Array]:
    """Where a generator takes the points of the circle with these arguments, and its derivative there."""
    a = tables(REGULAR).a[letter]
    b = tables(REGULAR).b[letter]
    z = np.exp(1j * angle)
    denominator = b.conjugate() * z + a
    return np.angle((a * z + b) / denominator), abs(denominator) ** -2


def _ends_of_pieces() -> Array:
    """The arc of the letter 0 begins where the line of side 0 meets the circle. The images of its ends cut it up."""
    t = tables(REGULAR)
    start = -math.acos(t.b[0].real / t.a[0])
    ends = [start, start + _ARC]
    for end in ends:  # The list grows while it is read, until no image is new.
        image, _ = _moved(4, np.array(end))
        turned_into_the_arc = (float(image) - start) % _ARC + start
        if min(abs(turned_into_the_arc - known) for known in ends) > _SAME_END:
            ends.append(turned_into_the_arc)
    return np.sort(ends)


class _Branches(NamedTuple):
    """For each of the eight branches, at each node x: ln |dx/dy|, and the row that interpolates f(y) from the nodes."""

    lengths: Array
    interpolation: Array


@cache
def _branches(nodes: int) -> _Branches:
    """By symmetry, the branches at x are the generator 0 at the eight rotations of x, where it lands in its own arc."""
    pieces = list(pairwise(_ends_of_pieces()))
    unit_nodes = chebpts1(nodes)
    points = np.concatenate([(low + high + (high - low) * unit_nodes) / 2 for low, high in pieces])
    values_to_coefficients = np.linalg.inv(chebvander(unit_nodes, nodes - 1))

    lengths = np.zeros((8, len(points)))
    interpolation = np.zeros((8, len(points), len(points)))
    for rotation in range(8):
        images, derivatives = _moved(0, points + rotation * _ARC)
        lengths[rotation] = -np.log(derivatives)
        # An image outside the arc lies in no piece, so its row stays zero.
        for piece, (low, high) in enumerate(pieces):
            inside = (low <= images) & (images < high)
            on_unit_interval = (2 * images[inside] - low - high) / (high - low)
            columns = slice(piece * nodes, (piece + 1) * nodes)
            interpolation[rotation, inside, columns] = chebvander(on_unit_interval, nodes - 1) @ values_to_coefficients
    return _Branches(lengths, interpolation)


def _leading(operator: Array) -> tuple[float, Array]:
    """The leading eigenvalue and its function. That is positive, so a constant is a good start."""
    [eigenvalue], functions = eigs(operator, k=1, which="LR", v0=np.ones(len(operator)))
    return float(eigenvalue.real), functions[:, 0].real


def _pressure_and_mean_length(beta: float, nodes: int) -> tuple[float, float]:
    branches = _branches(nodes)
    lengths = branches.lengths[:, :, None]
    terms = np.exp(-beta * lengths) * branches.interpolation
    operator = terms.sum(axis=0)
    eigenvalue, right = _leading(operator)
    _, left = _leading(operator.T)

    # By first-order perturbation theory the eigenvalue changes by <left, dT right> / <left, right>.
    minus_derivative = (lengths * terms).sum(axis=0)
    mean = (left @ minus_derivative @ right) / (left @ operator @ right)
    return math.log(eigenvalue), float(mean)


def pressure(beta: float, nodes: int = _NODES) -> float:
    """P(beta), from so many nodes on each piece."""
    return _pressure_and_mean_length(beta, nodes)[0]


def mean_length(beta: float, nodes: int = _NODES) -> float:
    """-P'(beta): the length per letter of the orbits that dominate the sum."""
    return _pressure_and_mean_length(beta, nodes)[1]


def variance(beta: float, nodes: int = _NODES) -> float:
    """P''(beta): the variance of the length per letter."""
    return (mean_length(beta - _SECOND_STEP, nodes) - mean_length(beta + _SECOND_STEP, nodes)) / (2 * _SECOND_STEP)


def third_cumulant(beta: float, nodes: int = _NODES) -> float:
    """Minus the third derivative of P: the third cumulant of the length per letter."""
    return (variance(beta - _THIRD_STEP, nodes) - variance(beta + _THIRD_STEP, nodes)) / (2 * _THIRD_STEP)


def rate(beta: float, nodes: int = _NODES) -> tuple[float, float]:
    """A point (d, I) of the large-deviation function: a share exp(-n I) of the n-letter orbits has length n d.

    I is the Legendre transform of the pressure.
    """
    value, per_letter = _pressure_and_mean_length(beta, nodes)
    return per_letter, pressure(0, nodes) - value - beta * per_letter


def growth_exponent(nodes: int = _NODES) -> float:
    """eta of Eq. (5.6): the zero of the pressure."""
    return float(brentq(pressure, 0.5, 1.5, args=(nodes,), xtol=1e-14))


def small_angle_exponent(nodes: int = _NODES) -> float:
    """The exponent of P(eps) at small angles, where all orbits of n letters are equally likely.

    Two strands cross at less than eps if both pairs of their ends lie within about eps. That has the probability
    eps^(2 D), where the correlation dimension D of the ends solves P(-D) = 2 P(0).
    """
    return 2 * float(brentq(lambda d: pressure(-d, nodes) - 2 * pressure(0, nodes), 0.1, 1.0)) - 1


def gaussian_saddle(mean: float, spread: float, growth: float) -> tuple[float, float]:
    """eta and d_L from a Gaussian with mean d_n and variance Delta per letter, Eqs. (5.7) and (5.8)."""
    per_letter = math.sqrt(mean**2 - 2 * spread * math.log(growth))
    return (mean - per_letter) / spread, per_letter
