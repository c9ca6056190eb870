"""Searches among words that use no geometry and none of the pruning that they test."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from ...exact.elements import right_multiplication
from ...exact.letters import turn
from ...exact.reduction import flip, reversible_places
from ...exact.words import Word


@lru_cache(maxsize=2)
def shortest_words(letters: int) -> list[list[Word]]:
    """A shortest word of each group element, by its letters: a breadth-first search over exact matrices."""
    steps = np.array([right_multiplication(bytes([k])).tolist() for k in range(8)], np.int64)
    rows, levels = np.eye(8, dtype=np.int64)[:1], [[Word()]]
    seen = {rows[0].tobytes()}
    for _ in range(letters):
        images = np.einsum("ri,kij->rkj", rows, steps).reshape(-1, 8)
        fresh = [k for k, row in enumerate(images) if not (row.tobytes() in seen or seen.add(row.tobytes()))]  # type: ignore[func-returns-value]
        levels.append([Word(levels[-1][k // 8].letters + bytes([k % 8])) for k in fresh])
        rows = images[fresh]
    return levels


def necklace(word: Word) -> Word:
    return min((word.rotated(i) for i in range(len(word))), default=word)


def shortened(word: Word) -> Word:
    """The cyclic word with no letter beside its inverse, and no five letters of the identity in a row."""
    while shorter := [w for i in range(len(word)) if len(w := word.rotated(i).dehn_reduced()) < len(word)]:
        word = shorter[0]
    return necklace(word)


def _flipped(word: Word) -> Iterator[Word]:
    return (flip(word, place) for place in reversible_places(word, cyclic=True))


def reachable(word: Word, *, repaired: bool) -> set[Word]:
    """What the moves of section IV make of a word: it is shortened, and then its patterns are flipped.

    If `repaired`, it is shortened again after each flip, and a word that runs along a side may change to its other
    bank, as `250` does to `052`.
    """
    found = [shortened(word)]
    for current in found:
        moves = [shortened(w) if repaired else necklace(w) for w in _flipped(current)]
        if repaired and len(current) % 3 == 0 and current.rotated(3) == current and _runs_along_a_side(current):
            moves.append(necklace(current[::-1]))
        found += [w for w in moves if w not in found]
    return set(found)


def _runs_along_a_side(word: Word) -> bool:
    return sorted(turn(word[i - 1], word[i]) for i in range(3)) in ([1, 1, 2], [6, 7, 7])
