"""The weight of a Sieber-Richter pair in the form factor, and what Sieber's sum predicts for the total."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..fast.tables import Array
from . import loops
from .loops import Geodesics

# Beyond this many widths a window is below 1e-9.
_REACH = 7.0


class Window(NamedTuple):
    """The window w(x) = (1 + u) exp(-u) with u = (x / width)^2 / 2, for the phase x = k Delta L.

    It stands for an average over k. Without the factor 1 + u it is not `flat` at 0, and the average of 1/k then makes
    the coefficient too large by a share 1 / width^2. The pairs in L^2 cancel only as far as the window's Fourier
    transform vanishes at 1: that leaves about 1e-6 L in the coefficient at the width 6.
    """

    width: float
    flat: bool = True

    def __call__(self, phase: Array) -> Array:
        u = (phase / self.width) ** 2 / 2
        return np.exp(-u) * (1 + u if self.flat else 1)

    @property
    def reach(self) -> float:
        """The phase beyond which the window is negligible."""
        return _REACH * self.width


WINDOW = Window(6.0)


def largest_angle(wave: float, window: Window) -> float:
    """The angle at which the length difference of Eq. (7.20) leaves the window."""
    return 2 * math.acos(math.exp(-window.reach / wave / 4))


def pair_weights(length_difference: Array, waves: Array, window: Window) -> Array:
    """exp(Delta L / 2) w(k Delta L) cos(k Delta L), with a first axis for the wave numbers k."""
    phase = np.multiply.outer(waves, length_difference)
    return np.exp(length_difference / 2) * window(phase) * np.cos(phase)


@cache
def _nodes() -> tuple[Array, Array]:
    return leggauss(400)


def expected_coefficient(g: Geodesics, length: float, wave: float, window: Window, *, logarithm: bool = True) -> float:
    """The coefficient of tau^2 at a finite k, from Eqs. (6.3) and (6.6). With a flat window it nears -2 like 1/k.

    Without the `logarithm`, l_eff is taken to be the same at all angles.
    """
    # The variable is s = sin^2(eps/2). Nodes crowd towards s = 0, where l_eff has its logarithm.
    unit, unit_weights = _nodes()
    t = (unit + 1) / 2
    top = math.sin(largest_angle(wave, window) / 2) ** 2
    s = top * t**3
    ds = top * 3 * t**2 * unit_weights / 2
    waves = np.array([wave])
    for_long_loops = pair_weights(-2 * np.log1p(-s), waves, window)[0]

    if not logarithm:
        total = (length / 2 - loops.phi(g)) * for_long_loops
    else:
        effective = loops.effective_length(np.sqrt(s), loops.phi_at(g, 1 - s))
        total = (length / 2 - effective) * for_long_loops
        # A short loop l makes the length difference a little larger: s counts 1 + exp(-l) times.
        short = g.within(10.0)
        loop = loops.loop_length(short.lengths, 2 * np.arcsin(np.sqrt(s))[:, None])
        exact = pair_weights(-2 * np.log(abs(1 - s[:, None] * (1 + np.exp(-loop)))), waves, window)[0]
        total += (loops.sieber_terms(short, 1 - s[:, None]) * (exact - for_long_loops[:, None])).sum(axis=1)

    # Eq. (6.6) has L sin(eps) d(eps) / (pi A) = 2 L ds / (pi A), and 4 / tau is 4 A k / L.
    return float(8 * wave / math.pi * (total @ ds))
