"""The relators, and the four-letter patterns that they let one reverse (section IV)."""

from ..support.errors import InputError
from .rewriting import IDENTITY_LETTERS, RELATOR_LETTERS
from .words import Word

RELATOR = Word(IDENTITY_LETTERS)
RELATORS = tuple(map(Word, RELATOR_LETTERS))

REVERSIBLE_PATTERNS = tuple(relator[:4] for relator in RELATORS)
"""The sixteen words of four letters that equal their own reverse, such as 0527."""


def reversible_places(word: Word, *, cyclic: bool = False) -> list[int]:
    """The indices at which a reversible pattern begins.

    >>> reversible_places(Word("270527")), reversible_places(Word("27105"), cyclic=True)
    ([2], [3])
    """
    letters = word.letters + word.letters[:3] if cyclic and len(word) >= 4 else word.letters
    patterns = {pattern.letters for pattern in REVERSIBLE_PATTERNS}
    return [i for i in range(len(letters) - 3) if letters[i : i + 4] in patterns]


def flip(word: Word, place: int) -> Word:
    """Reverse the pattern that begins at `place`. One that runs over the end gives a conjugate word.

    >>> flip(Word("105273"), 1)
    Word('172503')
    """
    front = word.rotated(place)
    if front[:4] not in REVERSIBLE_PATTERNS:
        raise InputError(f"{front[:4]} at index {place} is not a reversible pattern, such as 0527")
    return (front[3::-1] * front[4:]).rotated(-place)
