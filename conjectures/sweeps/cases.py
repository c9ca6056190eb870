"""One case of a sweep: an orbit, or an orbit with two cuts."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from ...exact.bisections import Bisection
from ...exact.geodesics import least_rotation
from ...exact.linking import links
from ...exact.words import Word

RANGES = ("orbits", "bisections", "crossings")


class Case(NamedTuple):
    """Cases sort by their letters. `cuts` are the two segments of a bisection or a crossing; an orbit has none."""

    letters: int
    code: str
    cuts: tuple[int, ...] = ()

    @staticmethod
    def of(letters: bytes, cuts: tuple[int, ...] = ()) -> "Case":
        """The case on any rotation of a code."""
        start, n = least_rotation(letters, len(letters))[0], len(letters)
        return Case(n, str(Word(letters).rotated(start)), tuple(sorted((cut - start) % n for cut in cuts)))

    @property
    def bisection(self) -> Bisection:
        return Bisection.at(Word(self.code), *self.cuts)

    @property
    def words(self) -> tuple[str, ...]:
        """The code, or its two loops with the one of fewer letters first."""
        if not self.cuts:
            return (self.code,)
        return tuple(sorted((str(self.bisection.a), str(self.bisection.b)), key=len))

    @property
    def command(self) -> str:
        return f"bolza {'bisect' if self.cuts else 'orbit'} {' '.join(self.words)}"


def cases_of(code: Word, over: str) -> Iterator[Case]:
    """All cases of a code that is in its least rotation."""
    n, text = len(code), str(code)
    if over == "orbits":
        return iter([Case(n, text)])
    pairs = combinations(range(n), 2) if over == "bisections" else sorted(tuple(sorted(x[:2])) for x in links(code))
    return (Case(n, text, cuts) for cuts in pairs)
