"""The crossings below a small angle and their partners, in time O(n log n + k) for k found.

Strands that cross at a small angle have nearly the same ends, exchanged. Floats only propose such pairs, with a
margin; the letters decide which cross. The bound on the time holds while floats can tell the strands apart.
"""

import math

import numpy as np

from ...support.moved import former_classes
from ..geometry.tables import Array, Tables
from .crossing_histograms import RESOLUTION, time_nearest
from .jit import inline, kernel
from .paths import SLANT_LIMIT, Path, norm, side_gaps
from .strands import NOT_LINKED, link_direction

__getattr__ = former_classes(__name__)


@kernel
def _antiparallel_run(w: Array, i: int, j: int) -> int:
    """How many letters from i on are the inverses of the letters before j."""
    n = len(w)
    run = 0
    while w[(i + run) % n] == w[(j - run - 1) % n] ^ 4:
        run += 1
    return run


@kernel
def insertion_letters(w: Array, links: Array) -> Array:
    """The letters of Z in L Z R Z^TR, for each link."""
    letters = np.empty(len(links), np.int64)
    for k in range(len(links)):
        letters[k] = _antiparallel_run(w, links[k, 0], links[k, 1])
    return letters


@kernel
def _link_of(w: Array, i: int, j: int) -> tuple[int, int, int, int]:
    """The link of the run in which two segments lie, or `NOT_LINKED`, and the letters of an antiparallel run."""
    n = len(w)
    if w[i] == w[j] or w[i - 1] == w[j - 1]:
        while w[i - 1] == w[j - 1]:
            i, j = (i - 1) % n, (j - 1) % n
    while w[i - 1] ^ 4 == w[j]:
        i, j = (i - 1) % n, (j + 1) % n
    way = link_direction(w, n, i, j)
    run = _antiparallel_run(w, i, j)
    if way != NOT_LINKED:
        return i, j, way, run
    i, j = (j - run) % n, (i + run) % n
    return i, j, link_direction(w, n, i, j), run


@inline
def _window(angle: float, stretch: float, most: float) -> float:
    """How far round the circle an end can move when its geodesic turns by `angle` about a point of the octagon."""
    chord = angle * (min(most, stretch / (1 - angle * most)) if angle * most < 1 else most)
    return 2 * math.asin(min(1.0, chord / 2)) + 1e-12


@kernel
def _find(p: Path, t: Tables, angle: float, strips: int, starts: Array, heads: Array, order: Array) -> Array:
    """`order` sorts the segments by the strip of their unstable end, then by the argument `heads` of the stable one."""
    found, full, most = [(0, 0, 0, 0) for _ in range(0)], 2 * math.pi, math.exp(t.radius)
    unstable, stable = p.unstable[order], p.stable[order]
    for i in order:
        u, s = p.unstable[i], p.stable[i]
        enter, leave = p.entries[i] - p.origins[i] - 1e-4, p.entries[i + 1] - p.origins[i] + 1e-4
        if min(sum(side_gaps(t, p.code[i - 1] ^ 4, u, s)), sum(side_gaps(t, p.code[i], u, s))) < SLANT_LIMIT:
            enter, leave = -t.radius, t.radius
        half_chord = math.sqrt(norm(s - u)) / 2
        behind = _window(angle, half_chord * math.exp(leave), most)
        ahead = _window(angle, half_chord * math.exp(-enter), most)
        tail, head = math.atan2(u.imag, u.real), math.atan2(s.imag, s.real) + math.pi
        low = math.floor((head - ahead) / full * strips)
        for strip in range(low, min(math.floor((head + ahead) / full * strips) + 1, low + strips)):
            start, stop = starts[strip % strips], starts[strip % strips + 1]
            lowest = (tail - behind + math.pi) % full - math.pi
            first = np.searchsorted(heads[start:stop], lowest)
            for step in range(first, first + stop - start):
                k = start + (step if step < stop - start else step - (stop - start))
                if heads[k] + (full if step >= stop - start else 0) > lowest + 2 * behind:
                    break
                v, e = unstable[k], stable[k]
                if (
                    order[k] <= i
                    or norm(u - e) * norm(s - v) > (angle / 2) ** 4 * 1.001 * norm(u - s) * norm(v - e) + 1e-28
                ):
                    continue
                if min(norm(u - e), norm(s - v)) < RESOLUTION**2 or enter < time_nearest(u, s, v, e)[0] < leave:
                    link = _link_of(p.code, i, order[k])
                    if link[2] != NOT_LINKED:
                        found.append(link)
    links = np.empty((len(found), 4), np.int64)
    for k in range(len(found)):
        links[k] = found[k]
    return links


def nearly_opposite_links(p: Path, t: Tables, max_angle: float) -> Array:
    n = len(p.code)
    strips = int(min(n, math.pi / max_angle)) + 1
    strip = ((np.angle(p.unstable) + math.pi) / (2 * math.pi) * strips).astype(np.int64) % strips
    heads = np.angle(p.stable)
    order = np.lexsort((heads, strip))
    links = _find(p, t, max_angle, strips, np.searchsorted(strip[order], np.arange(strips + 1)), heads[order], order)
    return links[np.unique(links[:, 0] * n + links[:, 1], return_index=True)[1]]
