"""Certificates of reductions, and their checker. It shares no code with what it checks."""

from typing import NamedTuple


class Step(NamedTuple):
    """At index `position`, the letters `removed` give way to the letters `inserted`."""

    position: int
    removed: str
    inserted: str


class Certificate(NamedTuple):
    """A proof that the words `start` and `result` are one group element. It is plain JSON as it stands.

    >>> import bolza
    >>> bolza.Word("105274").certificate().result
    '1725'
    """

    start: str
    steps: tuple[Step, ...]
    result: str


_INVERSE = str.maketrans("01234567", "45670123")
_TRIVIAL = {"04", "15", "26", "37", "40", "51", "62", "73"} | {
    relator[i:] + relator[:i] for relator in ("05274163", "72503614") for i in range(8)
}


def replay(certificate: Certificate) -> bool:
    """Whether every step uses one defining relation, and the steps lead from the start to the result.

    >>> replay(Certificate("10527", (Step(1, "0527", "7250"),), "17250"))
    True
    >>> replay(Certificate("10527", (Step(1, "0527", "7205"),), "17205"))
    False
    """
    word, steps, result = certificate
    for position, removed, inserted in steps:
        if not 0 <= position <= len(word) or not word.startswith(removed, position):
            return False
        if removed + inserted[::-1].translate(_INVERSE) not in _TRIVIAL:
            return False
        word = word[:position] + inserted + word[position + len(removed) :]
    return word == result
