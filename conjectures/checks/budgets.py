"""How far the float path may be off, to first order in the rounding. docs/precision.md derives them."""

import numpy as np

from ...numeric.fast.crossing_histograms import RESOLUTION
from ...numeric.fast.paths import SLANT_LIMIT, side_gaps
from ...numeric.geometry.tables import EPSILON, Array, Tables


def _denominators(code: Array, stable: Array, t: Tables) -> Array:
    return abs(t.b[code].conj() * np.roll(stable, -1) + t.a[code])


def for_stable_ends(code: Array, stable: Array, t: Tables) -> float:
    """Each map adds its rounding to the error before it, which it multiplies by its derivative."""
    q = _denominators(code, stable, t)
    rounding, error, worst = EPSILON * (8 * (t.a + abs(t.b))[code] / q + 6), 0.0, 0.0
    for i in range(-1, -len(code) - 100, -1):
        error = error / q[i % len(code)] ** 2 + rounding[i % len(code)]
        worst = max(worst, error)
    return worst


def for_ends(code: Array, unstable: Array, stable: Array, t: Tables) -> float:
    """The unstable ends are the stable ones of the reversed word."""
    return max(for_stable_ends(code, stable, t), for_stable_ends(code[::-1] ^ 4, np.roll(unstable[::-1], 1), t))


def for_segments(code: Array, unstable: Array, stable: Array, t: Tables, ends: float) -> Array:
    """For the entry, the exit and the length of each segment. One that went to balls is right to the last bit."""
    gaps = np.array(
        [
            [side_gaps(t, k, u, s) for k, u, s in zip(sides, unstable, stable, strict=True)]
            for sides in (np.roll(code, 1) ^ 4, code)
        ]
    )
    by_floats = gaps.sum(axis=2).min(axis=0) > SLANT_LIMIT / 2
    return 8 * ends + by_floats * ends * (1 / np.maximum(gaps, 1e-300)).sum(axis=(0, 2))


def for_length(code: Array, stable: Array, t: Tables, ends: float) -> float:
    q = _denominators(code, stable, t)
    terms = 2 * (abs(t.b[code]) * ends + 4 * EPSILON * (t.a + abs(t.b))[code]) / q
    return float(terms.sum() + 4 * EPSILON * (len(code) + abs(2 * np.log(q)).sum()))


def for_crossings(angles: Array, ends: float) -> Array:
    """For the logarithm of tan(eps/2), and for the time of a crossing on either strand."""
    return 4 * ends / np.maximum(RESOLUTION, np.sin(angles) ** 2 / 70)
