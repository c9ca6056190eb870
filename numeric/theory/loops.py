"""Loops and crossing angles of an ergodic orbit, from the length spectrum (section VI A)."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..fast.tables import Array
from ..spectrum import Spectrum

AREA = 4 * math.pi


class Geodesics(NamedTuple):
    """All closed geodesics up to `reach`, repetitions too. A weight is the multiplicity times L / r."""

    lengths: Array
    weights: Array
    reach: float

    @staticmethod
    def of(spectrum: Spectrum) -> "Geodesics":
        primitive, multiplicities = spectrum.to_numpy()
        lengths = np.arange(1, spectrum.max_length // primitive[0] + 1)[:, None] * primitive
        within = lengths <= spectrum.max_length
        weights = np.broadcast_to(multiplicities * primitive, lengths.shape)
        return Geodesics(lengths[within], weights[within], spectrum.max_length)

    def within(self, reach: float) -> "Geodesics":
        return Geodesics(self.lengths[self.lengths <= reach], self.weights[self.lengths <= reach], reach)


def loop_length(orbit_length: Any, angle: Any) -> Any:
    """The length of the loop with this angle that deforms to a closed geodesic, Eq. (6.1)."""
    return 2 * np.arccosh(np.cosh(orbit_length / 2) / np.sin(angle / 2))


def staircase(g: Geodesics, loops: Array, max_angle: float) -> Array:
    """p(l | eps_max, L) cosh^2(l/2) / L of Eq. (6.5)."""
    reached = loop_length(g.lengths, max_angle) <= loops[:, None]
    return reached @ (g.weights / np.tanh(g.lengths / 2)) / (2 * math.pi * AREA)


def loops_below(g: Geodesics, loops: Array, max_angle: float) -> Array:
    """The loops shorter than each of `loops` with angles up to `max_angle`, per unit of L: Eq. (6.5), integrated."""
    spans = np.tanh(loops[:, None] / 2) - np.tanh(loop_length(g.lengths, max_angle) / 2)
    return np.maximum(spans, 0) @ (g.weights / np.tanh(g.lengths / 2)) / (math.pi * AREA)


def sieber_terms(g: Geodesics, cos_squared: Any) -> Array:
    """Each geodesic's term of Sieber's sum, Eq. (6.3), in units of L sin(eps) / (pi A), for cos^2(eps/2)."""
    excess = np.cosh(g.lengths) - 1
    return g.weights / (2 * np.sqrt(excess * (excess + 2 * cos_squared)))


def sieber_counts(g: Geodesics, angles: Array, loops: Array) -> Array:
    """Eq. (6.3) integrated over the bins of angle (rows) and loop length (columns), per unit of L."""
    unit, weights = leggauss(12)
    counts = np.zeros((len(angles) - 1, len(loops) - 1))
    for column in range(len(loops) - 1):
        # Each geodesic's loop lies in this bin for one interval of angles.
        low, high = (
            2 * np.arcsin(np.minimum(np.cosh(g.lengths / 2) / math.cosh(x / 2), 1))
            for x in loops[column : column + 2][::-1]
        )
        for row in range(len(angles) - 1):
            start, stop = np.clip([low, high], angles[row], angles[row + 1])
            angle = (start + stop + (stop - start) * unit[:, None]) / 2
            terms = sieber_terms(g, np.cos(angle / 2) ** 2) * np.sin(angle) * (stop - start) / 2
            counts[row, column] = weights @ terms.sum(axis=1) / (math.pi * AREA)
    return counts


def phi_sharp(g: Geodesics, cut: float, cos_squared: float = 1.0) -> float:
    """phi of Eq. (6.7) with the sum cut sharply at L/2 = `cut`, as the paper does."""
    return cut - float(sieber_terms(g, cos_squared) @ (g.lengths <= cut))


def phi(g: Geodesics, cos_squared: float = 1.0, *, window: float = 10.0, reach: float | None = None) -> float:
    """The limit of phi: `phi_sharp` averaged over the cuts in a window that ends at `reach`.

    The sharp cut oscillates with the frequencies sqrt(lambda - 1/4) of the Laplace spectrum, the least of which is
    1.89, and dies out like exp(-cut/2). A Kaiser window that passes nothing above 1.85, tilted to match, removes them.
    """
    end = reach or g.reach
    cuts = np.linspace(end - window, end, 20_001)
    density = np.kaiser(len(cuts), 1.85 * window / 2) * np.exp(cuts / 2)
    shares = (density[1:] + density[:-1]) / (density[1:] + density[:-1]).sum()
    included = 1 - np.interp(g.lengths, cuts, np.concatenate(([0], np.cumsum(shares))))
    return float(shares @ (cuts[1:] + cuts[:-1]) / 2 - sieber_terms(g, cos_squared) @ included)


def constant_c(phi_at_zero: float) -> float:
    """Eq. (6.9)."""
    return 2 * math.exp(phi_at_zero / 2)


def effective_length(half_sine: Any, phi_value: Any) -> Any:
    """l_eff of Eq. (6.7), for sin(eps/2); or, continued as in Eq. (7.23), for sinh(delta/2)."""
    return phi_value - 2 * np.log(half_sine)


def mean_effective_length(g: Geodesics, edges: Array, *, widths: bool = False, constant: bool = False) -> Array:
    """l_eff averaged over bins of the angle with the weight sin(eps), or of the width with sinh(delta).

    With `constant`, phi(0) stands for phi(eps), as in Eq. (6.9).
    """
    squares = np.sinh(edges / 2) ** 2 if widths else np.sin(edges / 2) ** 2
    logarithms = np.diff(squares * (np.log(np.maximum(squares, 1e-300)) - 1)) / np.diff(squares)
    middles = (squares[1:] + squares[:-1]) / 2 * (0 if constant else -1 if widths else 1)
    return effective_length(np.exp(logarithms / 2), np.array([phi(g, 1 - x) for x in middles]))
