"""The crossings below a small angle and their partners, in time O(n log n + k) for k found.

Strands that cross at a small angle have nearly the same ends, exchanged. Floats only propose such pairs, with a
margin; the letters decide which cross. The bound on the time holds while floats can tell the strands apart.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...exact.bisections import Bisection
from ...exact.errors import InputError
from ...exact.limits import MAX_PAIRS
from ...exact.words import Word
from ..jit import inline, kernel
from ..orbit import Orbit
from ..surface import REGULAR, Surface
from ..tabular import Tabular
from .crossings import RESOLUTION, angles_and_loops, time_nearest
from .segments import SLANT_LIMIT, Path, norm, path, side_gaps
from .strands import NOT_LINKED, link_direction
from .tables import Array, Tables, tables

SMALL_ANGLE = 0.02
COLUMNS = ("first", "second", "angle", "loop_length", "insertion", "length_difference")


@dataclass(frozen=True, eq=False)
class Pairs(Tabular):
    """Sieber-Richter pairs, the smallest angle first. Cuts before the letters `first` and `second` give the loops.

    `insertion` counts the letters of Z in L Z R Z^TR; `length_difference` is the orbit's length less the partner's.
    """

    code: Word
    surface: Surface
    first: Array
    second: Array
    angle: Array
    loop_length: Array
    insertion: Array
    length_difference: Array

    def rows(self) -> Iterator[dict[str, float]]:
        return ({name: getattr(self, name)[k].item() for name in COLUMNS} for k in range(len(self)))

    def records(self) -> list[dict[str, float]]:
        return list(self.rows())

    def __len__(self) -> int:
        return len(self.angle)

    def __eq__(self, other: object) -> bool:
        return (
            (self.code, self.records()) == (other.code, other.records()) if isinstance(other, Pairs) else NotImplemented
        )

    def __hash__(self) -> int:
        return hash((self.code, len(self)))

    def partner(self, k: int) -> Word:
        """A word of the k-th partner orbit, in which the shorter loop is run backward."""
        cut = Bisection.at(self.code, int(self.first[k]), int(self.second[k]))
        shorter, longer = sorted((cut.a, cut.b), key=lambda loop: float(Orbit(loop, surface=self.surface).length))
        return shorter.inverse() * longer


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


def length_difference(angle: Array, loop: Array, length: float) -> Array:
    """L less the partner's length, for loops of any size: Eqs. (6.1) and (7.13), with no exponential that overflows."""
    lopsided = (np.exp(-loop) + np.exp(loop - length)) / (1 + math.exp(-length))
    loss = np.sin(angle / 2) ** 2 * (1 + lopsided)
    log_ratio = np.where(loss < 1, np.log1p(-np.minimum(loss, 1 - 1e-16)), np.log(np.maximum(loss - 1, 1e-300)))
    log_cosh = length / 2 + math.log1p(math.exp(-length)) - math.log(2)
    root, partner_root = (np.sqrt(-np.expm1(-2 * x)) for x in (log_cosh, log_cosh + log_ratio))
    return 2 * (np.log((1 + root) / (1 + partner_root)) - log_ratio)


def expected_pairs(length: float, max_angle: float) -> float:
    """The crossings below an angle of an ergodic orbit, by the leading term of Eq. (6.6)."""
    return (length * math.sin(max_angle / 2) / (2 * math.pi)) ** 2


def small_angle_pairs(code: Word, max_angle: float, surface: Surface = REGULAR) -> Pairs:
    """All crossings of a code with an angle below `max_angle`.

    >>> pairs = small_angle_pairs(Word("236645"), 1.0)
    >>> pairs.angle.round(8).tolist(), pairs.length_difference.round(8).tolist(), pairs.insertion.tolist()
    ([0.63337786], [0.2049919], [1])
    """
    if not 0 < max_angle <= math.pi / 2:
        raise InputError(f"a largest angle of {max_angle}: give one above 0 and up to pi/2, in radians")
    t = tables(surface)
    p = path(np.array(code), t)
    if (expected := expected_pairs(p.length, max_angle)) > MAX_PAIRS:
        raise InputError(
            f"an orbit of this length has about {expected:.1e} crossings below the angle {max_angle}, and at most "
            f"{MAX_PAIRS:,} pairs of one orbit are held: give a smaller angle, or let `bolza stats pairs` stream them"
        )
    strips = int(min(len(code), math.pi / max_angle)) + 1
    strip = ((np.angle(p.unstable) + math.pi) / (2 * math.pi) * strips).astype(np.int64) % strips
    heads = np.angle(p.stable)
    order = np.lexsort((heads, strip))
    links = _find(p, t, max_angle, strips, np.searchsorted(strip[order], np.arange(strips + 1)), heads[order], order)
    links = links[np.unique(links[:, 0] * len(code) + links[:, 1], return_index=True)[1]]
    angle, loop = angles_and_loops(p, links, surface, max_angle)
    kept = np.argsort(angle, kind="stable")[: np.count_nonzero(angle < max_angle)]
    first, second, _, insertion = links[kept].T
    difference = length_difference(angle[kept], loop[kept], p.length)
    return Pairs(code, surface, first, second, angle[kept], loop[kept], insertion, difference)
