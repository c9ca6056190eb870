"""Which strands cross, by the rule of `bolza.exact.linking`, compiled. Letters alone decide, so it is exact.

Strand i < n is segment i run forward, and strand n + i is segment i of the reversed word. A *bundle* holds the
strands with one direction, one exit side and one turn into it. Counts stay below n^2, which fits 64 bits.
"""

from typing import NamedTuple

import numpy as np

from ...exact.letters import turn
from ...exact.linking import interleave
from ...exact.words import Word
from ..geometry.tables import Array
from .jit import callable_from_kernels, inline, kernel

callable_from_kernels(turn)

NOT_LINKED = 2
_SIDES = [((side + 8 - arrival) % 8, side) for side in range(8) for arrival in range(8)]
INTERLEAVED = np.array([[interleave(one, other) for other in _SIDES] for one in _SIDES])
"""Whether the strands of two forward bundles cross in their one common tile."""
_MAY_SHARE_A_RUN = np.array([[len({*p, *q}) == 3 and p[0] != q[0] for q in _SIDES] for p in _SIDES])


class Strands(NamedTuple):
    """The strands from right to left as they leave: the bundle of each, and its segment."""

    bundles: Array
    segments: Array


@inline
def _bundle(before: int, letter: int) -> int:
    return 8 * letter + turn(before, letter)


@kernel
def _keys(w: Array, index_bits: int, keys: Array) -> None:
    """Each strand's next turns, three bits apiece, above its number."""
    n, span = len(w), (64 - index_bits) // 3
    forward = backward = np.uint64(0)
    three, top, low = np.uint64(3), np.uint64(3 * span - 3), np.uint64(index_bits)
    for step in range(n + span - 1, -1, -1):
        i, back = step % n if step >= n else step, n - 1 - (step % n if step >= n else step)
        forward = forward >> three | np.uint64(turn(w[i], w[i + 1 - n])) << top
        backward = backward >> three | np.uint64(turn(w[back], w[back - 1])) << top
        keys[i], keys[n + i] = forward << low | np.uint64(i), backward << low | np.uint64(n + i)


def _break_ties(order: Array, starts: Array, n: int, span: int) -> None:
    """Sort each run of equal keys by the ranks of the strands `span` letters on, and double the span."""
    tied = np.flatnonzero(~(starts[:-1] & starts[1:]))
    if not len(tied):
        return
    ranks = np.empty(2 * n, np.int32)
    ranks[order] = np.arange(2 * n, dtype=np.int32)
    first = starts[tied]
    while True:
        strands = order[tied]
        ranks[strands] = groups = np.maximum.accumulate(np.where(first, tied, 0))
        still = ~(first & np.append(first[1:], True))
        if span >= n or not still.any():
            return
        tied, strands, groups = tied[still], strands[still], groups[still]
        keys = groups << 32 | ranks[strands // n * n + (strands + span) % n]
        resorted = np.argsort(keys, kind="stable")
        order[tied], first = strands[resorted], np.diff(keys[resorted], prepend=-1) != 0
        span *= 2


@kernel
def _label(w: Array, order: Array, bundles: Array) -> None:
    """Find each strand's bundle, and put its segment in the place of its number."""
    n = len(w)
    for place in range(2 * n):
        i = order[place]
        if i < n:
            bundles[place] = _bundle(w[i - 1], w[i])
        else:
            order[place] = j = 2 * n - i if i > n else 0
            bundles[place] = 64 + _bundle(w[j] ^ 4, w[j - 1] ^ 4)


def strands(code: Array) -> Strands:
    n = len(code)
    index_bits, keys = (2 * n).bit_length(), np.empty(2 * n, np.uint64)
    _keys(code, index_bits, keys)
    keys.sort()
    order = keys.astype(np.int32) & ((1 << index_bits) - 1)
    keys >>= np.uint64(index_bits)
    starts = np.concatenate(([True], keys[1:] != keys[:-1], [True]))
    del keys
    _break_ties(order, starts, n, (64 - index_bits) // 3)
    bundles = np.empty(2 * n, np.uint8)
    _label(code, order, bundles)
    return Strands(bundles, order)


@kernel
def _count(bundles: Array) -> int:
    passed, total = np.zeros(128, np.int64), 0
    for bundle in bundles:
        if bundle < 64:
            for other in range(bundle + 1, (bundle | 7) + 1):
                total += passed[other] + passed[64 + other]
        passed[bundle] += 1
    for one in range(64):
        for other in range(one):
            total += INTERLEAVED[one, other] * passed[one] * passed[other]
    return total


def count_crossings(code: Word | Array) -> int:
    """The number of crossings of a code.

    >>> count_crossings(Word("236645"))
    5
    """
    return int(_count(strands(np.array(code)).bundles))


@inline
def link_direction(w: Array, n: int, i: int, j: int) -> int:
    """The direction of the link (i, j) of the code w[:n], or `NOT_LINKED`. This tests one pair without sorting."""
    enter_i, enter_j = w[i - 1 if i else n - 1] ^ 4, w[j - 1 if j else n - 1] ^ 4
    if w[i] == w[j]:
        way, came_from = 1, enter_j
    elif w[i] == enter_j:
        way, came_from = -1, w[j]
    else:
        return 0 if i < j and INTERLEAVED[_bundle(enter_i ^ 4, w[i]), _bundle(enter_j ^ 4, w[j])] else NOT_LINKED
    if turn(came_from ^ 4, w[i]) <= turn(enter_i ^ 4, w[i]):
        return NOT_LINKED
    for _ in range(n):
        last = w[i]
        i = i + 1 if i + 1 < n else 0
        j = (j + 1 if j + 1 < n else 0) if way > 0 else (j - 1 if j else n - 1)
        other = w[j] if way > 0 else w[j - 1 if j else n - 1] ^ 4
        if w[i] != other:
            return way if turn(last, w[i]) > turn(last, other) else NOT_LINKED
    return NOT_LINKED


@inline
def crosses(w: Array, n: int, i: int, j: int) -> bool:
    """Whether the segments i < j make a link, in either order. Each crossing has one such pair."""
    one, other = _bundle(w[i - 1 if i else n - 1], w[i]), _bundle(w[j - 1], w[j])
    if not _MAY_SHARE_A_RUN[one, other]:
        return INTERLEAVED[one, other]
    return link_direction(w, n, i, j) != NOT_LINKED or link_direction(w, n, j, i) != NOT_LINKED
