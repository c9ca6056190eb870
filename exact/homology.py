"""The homology class of a word, and the algebraic intersection number. They are the same on every octagon."""

from itertools import combinations

from .words import Word

Homology = tuple[int, ...]


def homology(word: Word) -> Homology:
    """How often each of the generators 0 to 3 occurs, less its inverse. The relator has each letter once.

    >>> homology(Word("236645"))
    (-1, -1, -1, 1)
    """
    return tuple(word.letters.count(k) - word.letters.count(k + 4) for k in range(4))


def algebraic_intersection(a: Homology, b: Homology) -> int:
    """The axes of the generators i < j cross once, at the centre, where j points to the left of i.

    >>> algebraic_intersection((1, 0, 0, 0), (0, 1, 0, 0))
    1
    """
    return sum(a[i] * b[j] - a[j] * b[i] for i, j in combinations(range(4), 2))
