"""Rewriting words step by step: free reduction, Dehn's algorithm, and flips of four letters."""

from .certificates import Certificate, Step
from .errors import InputError
from .letters import inverted
from .words import Word

RELATOR = Word("05274163")
"""The group identity, Eq. (B1)."""

RELATORS = tuple(word.rotated(i) for word in (RELATOR, RELATOR.inverse()) for i in range(8))

REVERSIBLE_PATTERNS = tuple(relator[:4] for relator in RELATORS)
"""The sixteen words of four letters that equal their own reverse, such as 0527."""

_FREE_RULES = {bytes([k, (k + 4) % 8]): b"" for k in range(8)}
_DEHN_RULES = _FREE_RULES | {relator.letters[:5]: inverted(relator.letters[5:]) for relator in RELATORS}


def _rewrite(word: Word, rules: dict[bytes, bytes]) -> Certificate:
    """Apply the leftmost rule until none is left. Each rule shortens, so the time is linear."""
    done, pending, steps = bytearray(), bytearray(word.letters[::-1]), []
    while pending:
        done.append(pending.pop())
        for removed in (bytes(done[-2:]), bytes(done[-5:])):
            if removed in rules:
                del done[-len(removed) :]
                pending += rules[removed][::-1]
                steps.append(Step(len(done), str(Word(removed)), str(Word(rules[removed]))))
                break
    return Certificate(str(word), tuple(steps), str(Word(done)))


def free_certificate(word: Word) -> Certificate:
    """The steps of `free_reduce`."""
    return _rewrite(word, _FREE_RULES)


def dehn_certificate(word: Word) -> Certificate:
    """The steps of `dehn_reduce`.

    >>> dehn_certificate(Word("105274"))
    Certificate(start='105274', steps=(Step(position=1, removed='05274', inserted='725'),), result='1725')
    """
    return _rewrite(word, _DEHN_RULES)


def free_reduce(word: Word) -> Word:
    """The word with no letter beside its inverse.

    >>> free_reduce(Word("120465"))
    Word('')
    """
    return Word(free_certificate(word).result)


def dehn_reduce(word: Word) -> Word:
    """The word freely reduced, and with no five letters of a relator in a row. It is empty only for the identity."""
    return Word(dehn_certificate(word).result)


def reversible_places(word: Word, *, cyclic: bool = False) -> list[int]:
    """The indices at which a reversible pattern begins.

    >>> reversible_places(Word("270527")), reversible_places(Word("27305"), cyclic=True)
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
