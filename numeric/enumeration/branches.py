"""The tree of all codes, cut into branches of a second or so each. The cuts depend on no machine and no worker."""

import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from ...exact.shortening import CLOSED, state_after
from ...support.errors import InputError
from ...support.limits import MAX_SWEEP_LENGTH, MAX_SWEEP_LETTERS

DEEPEST = 250


class Branch(NamedTuple):
    """The codes whose turns, in their least rotation, begin with `prefix`, within bounds on letters and length."""

    prefix: tuple[int, ...]
    least_letters: int
    most_letters: int
    length: float = math.inf

    @property
    def key(self) -> str:
        bound = "" if self.length == math.inf else f" within {self.length!r}"
        return f"letters {self.least_letters}-{self.most_letters}{bound} from {''.join(map(str, self.prefix))}"


def _prefixes(size: int, turns: tuple[int, ...] = (), period: int = 1, state: int = 0) -> Iterator[tuple[int, ...]]:
    if len(turns) == size:
        yield turns
        return
    least = turns[-period] if turns else 1
    for step in range(least, 8):
        if (following := state_after(state, step)) != CLOSED:
            yield from _prefixes(size, (*turns, step), period if step == least else len(turns) + 1, following)


def by_letters(most: int, folded: bool = True) -> Iterator[Branch]:
    """A smaller `most` gives the first of these branches, so a larger sweep can reuse its results.

    >>> [branch.key for branch in by_letters(2)]
    ['letters 1-1 from ', 'letters 2-2 from ']
    """
    if not 1 <= most <= MAX_SWEEP_LETTERS:
        raise InputError(f"at most {most} letters: give 1 to {MAX_SWEEP_LETTERS}")
    free = 8 if folded else 4
    return (Branch(prefix, n, n) for n in range(1, most + 1) for prefix in _prefixes(max(0, n - free)))


def by_length(length: float, folded: bool = True) -> Iterator[Branch]:
    if not 0 < length <= MAX_SWEEP_LENGTH:
        raise InputError(f"a length of at most {length}: give one above 0 and up to {MAX_SWEEP_LENGTH:g}")
    size = max(1, round((length - (14 if folded else 7)) / 1.5))
    deep = (Branch(prefix, size + 1, DEEPEST, float(length)) for prefix in _prefixes(size))
    return chain([Branch((), 1, size, float(length))], deep)


def orbits_within(length: float) -> float:
    """About how many orbits are at most this long: Huber's law, Eq. (5.6), summed up."""
    length = max(length, 3.0)
    return math.exp(length) / (length - 1 - 1 / length)
