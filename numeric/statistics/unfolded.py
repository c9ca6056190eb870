"""The fluctuations of spectra. Each is *unfolded* first: measured in units of its own mean spacing."""

import warnings
from collections.abc import Sequence

import numpy as np
from numpy.polynomial import Chebyshev

from ...support.errors import InputError
from ..geometry.tables import Array
from ..levels.level_list import Levels, weyl_count
from ..levels.slices import PARITIES

LEAST_LEVELS = 100
"""With fewer, a window of 0.01 in tau would hold no independent value of the form factor."""

BLOCKS = 16

_MODES_AT_ONCE = 256


def _require_enough(values: Array) -> None:
    if (distinct := len(np.unique(values))) < LEAST_LEVELS:
        raise InputError(f"a class has {distinct} different levels: statistics need at least {LEAST_LEVELS} in each")


def by_weyl(levels: Levels) -> list[Array]:
    """The even and the odd levels, each by its own law."""
    for parity in PARITIES:
        _require_enough(levels.to_numpy(parity))
    return [weyl_count(levels.to_numpy(parity), parity) for parity in PARITIES]


def by_a_fit(values: Array, degree: int) -> Array:
    """Levels whose law is not known, by the polynomial that fits their staircase best."""
    _require_enough(values)
    values = np.sort(values)
    with warnings.catch_warnings(action="ignore"):  # Of a fit that is poorly conditioned, which is refused below.
        unfolded = Chebyshev.fit(values, np.arange(len(values)) + 0.5, degree)(values)
    # Even levels with no correlation stray by only about the root of their number.
    strays = abs(unfolded - np.arange(len(values))).max() > 3 * np.sqrt(len(values))
    if strays or not (np.diff(unfolded) >= 0).all():
        raise InputError(
            f"no rising polynomial of degree {degree} follows the staircase of these levels: give another degree, or "
            "leave out the ends of the spectrum"
        )
    return unfolded


def form_factor_modes(spectra: Sequence[Array], latest: float) -> tuple[Array, Array]:
    """tau, and |sum of exp(2 pi i tau x)|^2 / n, at every tau = j / n up to `latest`, for each spectrum of the span n.

    At these times the mean density has no part in the sum, and the values are nearly independent.
    """
    times, values = [], []
    for x in spectra:
        span = x[-1] - x[0] + 1
        taus = np.arange(1, int(latest * span) + 1) / span
        for some in np.split(taus, range(_MODES_AT_ONCE, len(taus), _MODES_AT_ONCE)):
            values.append(abs(np.exp(2j * np.pi * np.outer(some, x - x[0])).sum(axis=1)) ** 2 / len(x))
        times.append(taus)
    return np.concatenate(times), np.concatenate(values)


def form_factor(spectra: Sequence[Array], edges: Array) -> tuple[Array, Array]:
    """The mean of the modes in each window, and its error. Each mode scatters by as much as its mean."""
    taus, values = form_factor_modes(spectra, edges[-1])
    counts = np.histogram(taus, edges)[0]
    with np.errstate(invalid="ignore"):
        means = np.histogram(taus, edges, weights=values)[0] / counts
        return means, means / np.sqrt(counts)


def spacing_density(spectra: Sequence[Array], edges: Array) -> tuple[Array, Array]:
    """The density of the spacings between neighbours, and its error by counting."""
    spacings = np.concatenate([np.diff(x) for x in spectra])
    counts = np.histogram(spacings, edges)[0]
    exposure = len(spacings) * np.diff(edges)
    return counts / exposure, np.sqrt(np.maximum(counts, 1)) / exposure


def number_variance(spectra: Sequence[Array], sizes: Array) -> tuple[Array, Array]:
    """The mean square of the count in an interval less its size. The error is from blocks of neighbouring intervals."""
    blocks = []
    for size in sizes:
        squares = []
        for x in spectra:
            starts = np.arange(x[0], x[-1] - size, 0.1)
            squares.append((np.searchsorted(x, starts + size) - np.searchsorted(x, starts) - size) ** 2)
        blocks.append([block.mean() for block in np.array_split(np.concatenate(squares), BLOCKS)])
    return np.mean(blocks, axis=1), np.std(blocks, axis=1, ddof=1) / np.sqrt(BLOCKS)
