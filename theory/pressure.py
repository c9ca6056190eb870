"""The whole large-deviation function of the length per letter on the regular octagon, from a transfer operator.

The pressure P(beta) is the rate at which the sum of exp(-beta L) over all orbits of n letters grows with n. It is the
logarithm of the leading eigenvalue of the operator of the Bowen-Series map, which reads a shortest word off each
point of the unit circle. The operator acts on piecewise analytic functions, so Chebyshev interpolation converges
exponentially. No orbit enters.
"""

import math
from functools import cache
from itertools import pairwise

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.optimize import brentq

from ..numeric.geometry.surface import REGULAR
from ..numeric.geometry.tables import Array, tables

_SECTOR = math.pi / 4


def _image(angle: Array, way: int) -> tuple[Array, Array]:
    """The angle of l_0 (`way` 1) or l_4 (-1) applied to a point of the circle, and the map's derivative there."""
    a, b = tables(REGULAR).a[0], way * tables(REGULAR).b[0].real
    z = np.exp(1j * angle)
    return np.angle((a * z + b) / (b * z + a)), abs(b * z + a) ** -2


def _pieces() -> Array:
    """The ends of the Markov intervals in the arc that letter 0 reads. Rotations give all others."""
    start = -math.acos(tables(REGULAR).b[0].real / tables(REGULAR).a[0])
    ends = [start, start + _SECTOR]
    for end in ends:
        image = (float(_image(np.array(end), -1)[0]) - start) % _SECTOR + start
        if min(abs(image - known) for known in ends) > 1e-9:
            ends.append(image)
    return np.sort(ends)


@cache
def _branches(nodes: int) -> tuple[Array, Array]:
    """For each of the eight letters: the length that it adds at each node, and the interpolation at its image."""
    ends, unit = _pieces(), np.cos(math.pi * (np.arange(nodes) + 0.5) / nodes)
    points = np.concatenate([(low + high + (high - low) * unit) / 2 for low, high in pairwise(ends)])
    to_coefficients = np.linalg.inv(chebvander(unit, nodes - 1))
    lengths, weights = np.zeros((8, len(points))), np.zeros((8, len(points), len(points)))
    for k in range(8):
        images, derivatives = _image(points + k * _SECTOR, 1)
        lengths[k] = -np.log(derivatives)
        for piece, (low, high) in enumerate(pairwise(ends)):
            inside = (low <= images) & (images < high)
            values = chebvander((2 * images[inside] - low - high) / (high - low), nodes - 1) @ to_coefficients
            weights[k, inside, piece * nodes : (piece + 1) * nodes] = values
    return lengths, weights


def _with_slope(beta: float, nodes: int) -> tuple[float, float]:
    lengths, weights = _branches(nodes)
    terms = np.exp(-beta * lengths)[:, :, None] * weights
    matrix = terms.sum(axis=0)
    power = matrix
    for _ in range(12):
        power = power @ power
        power /= abs(power).max()
    right, left = power.sum(axis=1), power.sum(axis=0)
    total = left @ matrix @ right
    return math.log(total / (left @ right)), float(left @ (lengths[:, :, None] * terms).sum(axis=0) @ right / total)


def pressure(beta: float, nodes: int = 16) -> float:
    """P(beta). P(0) is ln p_eff, and Huber's law says that P(1) = 0.

    >>> round(math.exp(pressure(0)), 7)
    6.9798358
    """
    return _with_slope(beta, nodes)[0]


def mean_length(beta: float, nodes: int = 16) -> float:
    """-P'(beta): the length per letter of the orbits that dominate the sum."""
    return _with_slope(beta, nodes)[1]


def variance(beta: float, nodes: int = 16) -> float:
    """P''(beta): the variance of the length per letter."""
    return (mean_length(beta - 1e-4, nodes) - mean_length(beta + 1e-4, nodes)) / 2e-4


def third_cumulant(beta: float, nodes: int = 16) -> float:
    """Minus the third derivative of P: the third cumulant of the length per letter."""
    return (variance(beta - 1e-2, nodes) - variance(beta + 1e-2, nodes)) / 2e-2


def rate(beta: float, nodes: int = 16) -> tuple[float, float]:
    """A point (d, I) of the large-deviation function: a share exp(-n I) of the n-letter orbits has length n d."""
    value, d = _with_slope(beta, nodes)
    return d, pressure(0, nodes) - value - beta * d


def growth_exponent(nodes: int = 16) -> float:
    """eta of Eq. (5.6): the zero of the pressure."""
    return float(brentq(pressure, 0.5, 1.5, args=(nodes,), xtol=1e-14))


def small_angle_exponent(nodes: int = 16) -> float:
    """The exponent of P(eps) at small angles, where all orbits of n letters are equally likely.

    Two strands cross at less than eps if both pairs of their ends lie within about eps. That has the probability
    eps^(2 D), where the correlation dimension D of the ends solves P(-D) = 2 P(0).
    """
    return 2 * float(brentq(lambda d: pressure(-d, nodes) - 2 * pressure(0, nodes), 0.1, 1.0)) - 1


def gaussian_saddle(mean: float, spread: float, growth: float) -> tuple[float, float]:
    """eta and d_L from a Gaussian with mean d_n and variance Delta per letter, Eqs. (5.7) and (5.8)."""
    per_letter = math.sqrt(mean**2 - 2 * spread * math.log(growth))
    return (mean - per_letter) / spread, per_letter
