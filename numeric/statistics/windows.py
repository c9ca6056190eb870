"""The weight of a Sieber-Richter pair in the form factor."""

import math
from typing import NamedTuple

import numpy as np

from ..geometry.tables import Array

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
