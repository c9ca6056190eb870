"""Which strands of an orbit cross, from the order of their ends round the octagon. F plays no part.

Two strands whose four sides differ cross in that tile if the sides interleave. Two that share a run of sides, in the
same or in opposite directions, cross once in the run if they leave it in the other order than they entered. Both
orders are read from the letters, so the result is exact and the same on every octagon.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

from .letters import turn
from .words import Word


class Link(NamedTuple):
    """One crossing. It lies on the segments `first + t` and `second + direction * t`, for some t >= 0 in their run.

    `direction` is 1 if the strands run side by side, -1 if against each other, and 0 if they share this tile alone.
    """

    first: int
    second: int
    direction: int


def interleave(one: tuple[int, int], other: tuple[int, int]) -> bool:
    """Whether two pairs of sides are four different sides that alternate round the octagon."""
    low, high = sorted(one)
    return len({*one, *other}) == 4 and (low < other[0] < high) != (low < other[1] < high)


def _ranks_right_to_left(both: tuple[bytes, bytes]) -> list[int]:
    """Order the strands of two cyclic words by all their turns to come, doubling the number compared in each round."""
    n = len(both[0])
    ranks = [turn(w[i], w[(i + 1) % n]) for w in both for i in range(n)]
    span = 1
    while span < n and len(set(ranks)) < 2 * n:
        keys = [(ranks[base + i], ranks[base + (i + span) % n]) for base in (0, n) for i in range(n)]
        order = {key: rank for rank, key in enumerate(sorted(set(keys)))}
        ranks = [order[key] for key in keys]
        span *= 2
    return ranks


def _linked_groups(code: Word) -> Iterator[tuple[list[int], list[int], int]]:
    """Each segment of the first list crosses each of the second. The lists are valid until the next is yielded."""
    n, both = len(code), (code.letters, code.inverse().letters)
    chords = defaultdict(list)
    for i in range(n):
        chords[(code[i - 1] + 4) % 8, code[i]].append(i)
    for one, other in combinations(chords, 2):
        if interleave(one, other):
            yield chords[one], chords[other], 0

    # A strand that leaves further left, but came in from further right, has crossed. Seen from the other end of the
    # run the same holds with both strands reversed, so only a strand that runs forward is taken as the left one.
    passed: list[dict[tuple[int, int], list[int]]] = [defaultdict(list) for _ in range(8)]
    for strand in sorted(range(2 * n), key=_ranks_right_to_left(both).__getitem__):
        backward, i = divmod(strand, n)
        w = both[backward]
        arrival = turn(w[i - 1], w[i])
        if not backward:
            for (other_arrival, direction), segments in passed[w[i]].items():
                if other_arrival > arrival:
                    yield [i], segments, direction
        passed[w[i]][arrival, -1 if backward else 1].append(-i % n if backward else i)


def links(code: Word) -> list[Link]:
    """All crossings of the primitive orbit with this code, in time O(n log^2 n + crossings).

    >>> links(Word("11172"))[0]
    Link(first=0, second=3, direction=0)
    """
    return [Link(i, j, way) for firsts, seconds, way in _linked_groups(code) for i, j in product(firsts, seconds)]


def count_links(code: Word) -> int:
    """The number of crossings of the primitive orbit with this code, without listing them.

    >>> count_links(Word("236645"))
    5
    """
    return sum(len(firsts) * len(seconds) for firsts, seconds, _ in _linked_groups(code))
