"""Searches among words. They use no geometry, and all but `other_bank` none of the pruning that they test."""

from functools import lru_cache

import numpy as np

from ...exact.elements import right_multiplication
from ...exact.pruning import prune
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
    letters = word.letters
    return Word(min((letters[i:] + letters[:i] for i in range(len(letters))), default=letters))


def shortened(word: Word) -> Word:
    """The cyclic word with no letter beside its inverse, and no five letters of the identity in a row."""
    while shorter := [w for i in range(len(word)) if len(w := word.rotated(i).dehn_reduced()) < len(word)]:
        word = shorter[0]
    return necklace(word)


def by_flips(word: Word) -> set[Word]:
    """All cyclic words that reversing four-letter patterns makes of this one."""
    found = [necklace(word)]
    for current in found:
        flipped = {necklace(flip(current, place)) for place in reversible_places(current, cyclic=True)}
        found += sorted(flipped.difference(found))
    return set(found)


def other_bank(code: Word) -> Word:
    """The landing sides of an orbit that is pushed to its right: those of the reversed orbit, pushed to its left."""
    return necklace(prune(code.inverse()).word.inverse())
