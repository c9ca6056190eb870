"""Seeded families of orbits that aim at the borders between the classes of bisections."""

from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.random import Generator

from ...exact.reduction import REVERSIBLE_PATTERNS
from ...exact.words import Word
from ...support.errors import InputError, require_choice
from ...support.limits import MAX_LETTERS
from ..fast.compiled_pruning import pruned
from ..geometry.surface import REGULAR, Surface
from ..geometry.tables import Array
from .draws import random_letters
from .samples import Sample


def _short(rng: Generator) -> Word:
    return Word(random_letters(rng, int(rng.integers(1, 6))))


def _insertion(rng: Generator, letters: int) -> Word:
    """L Z R Z^TR with a long Z: F is close to 0."""
    z = Word(random_letters(rng, letters // 2))
    return _short(rng) * z * _short(rng) * z.inverse()


def _winding(rng: Generator, letters: int) -> Word:
    """Many rounds of a short closed geodesic, and a way out: F is close to 1."""
    loop = _short(rng)
    return loop ** max(2, letters // len(loop)) * _short(rng)


def _corner(rng: Generator, letters: int) -> Word:
    """The half-turn about a corner reverses a word, so a long palindrome about it passes the corner closely."""
    arm = Word(random_letters(rng, letters // 2))
    return arm[::-1] * REVERSIBLE_PATTERNS[rng.integers(16)] * arm * _short(rng)


FAMILIES = {"insertion": _insertion, "winding": _winding, "corner": _corner}


@dataclass(frozen=True)
class Family(Sample):
    """`count` primitive orbits of about `letters` letters."""

    kind: str
    letters: int
    count: int = 1
    seed: int = 0
    surface: Surface = REGULAR

    def __post_init__(self) -> None:
        require_choice(self.kind, FAMILIES, "family")
        if not 4 <= self.letters <= MAX_LETTERS // 2 or self.count < 1 or self.seed < 0:
            raise InputError(f"a family needs 4 to {MAX_LETTERS // 2:,} letters, a count from 1 and a seed from 0")

    def code(self, index: int) -> Array:
        rng = np.random.default_rng([self.seed, 100 + list(FAMILIES).index(self.kind), index])
        codes = (pruned(np.array(FAMILIES[self.kind](rng, self.letters))) for _ in count())
        return next(code for code, repetitions, _ in codes if repetitions == 1 and 2 * len(code) > self.letters)
