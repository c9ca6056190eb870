"""Widths and loops of the avoided crossings of an orbit, streamed into a histogram.

An encounter belongs to the two segments on which its shortest path ends, so it is counted once, also when that path
spans several tiles.
"""

import math

import numpy as np

from ...exact.bisections import Kind
from ...exact.words import Word
from ..geometry.avoided import avoided_crossings, checked_width
from ..geometry.neighbours import neighbours
from ..geometry.segments import SHIFT
from ..geometry.surface import Surface
from ..geometry.tables import Array, tables
from .crossing_histograms import RESOLUTION, add_to_bin, normals, time_nearest
from .jit import inline, kernel
from .paths import Path, norm, point_at

KINDS = (Kind.ANTIPARALLEL, Kind.PARALLEL)

# The margins of 1e-9 are 1,000 times the rounding of a cosine on the regular octagon, which grows like the square of
# the coarseness.
_COARSEST = 30


@inline
def _moved(alpha: complex, beta: complex, z: complex) -> complex:
    below = beta.conjugate() * z + alpha.conjugate()
    return (alpha * z + beta) * below.conjugate() * (1 / norm(below))


@kernel
def _same_lift(p: Path, i: int, j: int, alpha: complex, beta: complex) -> bool:
    """Whether the tile is one that the orbit itself passes on its way from segment i to segment j, or back."""
    v, t = _moved(alpha, beta, p.unstable[j]), _moved(alpha, beta, p.stable[j])
    if norm(v - p.unstable[i]) > norm(t - p.unstable[i]):
        return False
    # The middle of the lift lies this far along the geodesic of segment i, and as far along the orbit if they are one.
    middle = _moved(alpha, beta, point_at(p.unstable[j], p.stable[j], 1.0))
    time = math.log(norm(middle - v) / norm(middle - t)) / 2
    return abs((p.origins[j] - p.origins[i] - time + 1) % p.length - 1) < 1e-6


@kernel
def _tally(p: Path, own: Array, tiles: Array, radius: float, widths: Array, loops: Array, counts: Array) -> int:
    """Follow the orbit backward from each lift of each segment. Returns how many pairs floats could not tell apart."""
    n, widest, longest = len(p.code), math.cosh(widths[-1]), min(loops[-1], p.length / 2 + 1e-9)
    least_chord, unresolved = (2 / math.cosh(radius + widths[-1] + 0.01)) ** 2, 0
    times = np.concatenate((p.entries[:n] - p.length, p.entries))
    for j in range(n):
        first = max(np.searchsorted(times, p.entries[j] - longest - 1e-6) - 1, j)
        for g in range(len(tiles)):
            alpha, beta = tiles[g, 0, 0], tiles[g, 0, 1]
            v, t = _moved(alpha, beta, p.unstable[j]), _moved(alpha, beta, p.stable[j])
            if norm(t - v) < least_chord:
                continue
            scale = 2 / norm(t - v)
            x, y, z = (t - v).imag * scale, (v - t).real * scale, (v.conjugate() * t).imag * scale
            for k in range(min(first, n + j), n + j + 1):
                i = k - n if k >= n else k
                cosh = x * own[0, i] + y * own[1, i] - z * own[2, i]
                if not 1 - 1e-9 < abs(cosh) < widest + 1e-9:
                    continue
                u, s = p.unstable[i], p.stable[i]
                behind, ahead = (u - v, s - t) if cosh > 0 else (u - t, s - v)
                if min(norm(behind), norm(ahead)) < RESOLUTION**2:
                    unresolved += max(norm(behind), norm(ahead)) < 1e-11 and not _same_lift(p, i, j, alpha, beta)
                    continue
                here = time_nearest(u, s, v, t)[0] + p.origins[i]
                if not p.entries[i] <= here - SHIFT < p.entries[i + 1]:
                    continue
                tail, head = _moved(alpha.conjugate(), -beta, u), _moved(alpha.conjugate(), -beta, s)
                there = time_nearest(p.unstable[j], p.stable[j], tail, head)[0] + p.origins[j]
                sinh_squared = (behind * ahead / ((u - s) * (v - t))).real * (-1 if cosh > 0 else 1)
                loop = there - here + (p.length if k < n else 0)
                if p.entries[j] <= there - SHIFT < p.entries[j + 1] and -1e-9 < loop < longest and sinh_squared > 0:
                    # With two equal loops, or an empty one, the encounter turns up from both its ends.
                    weight = 0.5 if min(loop, p.length / 2 - loop) < 1e-9 else 1.0
                    width = 2 * math.asinh(math.sqrt(sinh_squared))
                    add_to_bin(counts[int(cosh > 0)], widths, loops, width, max(loop, 0.0), weight)
    return unresolved


def avoided_histogram(p: Path, widths: Array, loops: Array, surface: Surface) -> Array:
    """The number of avoided crossings by kind (as in `KINDS`), width and length of the shorter loop.

    An orbit with two strands that floats cannot tell apart is handed to balls as a whole. So is every orbit of an
    octagon so long that the kernel's margins do not cover its rounding.
    """
    counts = np.zeros((2, len(widths) - 1, len(loops) - 1))
    tiles = neighbours(surface, checked_width(widths[-1]) + 0.01)[1]
    t = tables(surface)
    if t.coarseness > _COARSEST or _tally(p, normals(p.unstable, p.stable), tiles, t.radius, widths, loops, counts):
        found = avoided_crossings(Word(p.code), widths[-1], 17, surface)
        for index, kind in enumerate(KINDS):
            values = np.array([(float(a.width), float(a.loop_lengths[0])) for a in found if a.kind == kind])
            counts[index] = np.histogramdd(values.reshape(-1, 2), [widths, loops])[0]
    return counts
