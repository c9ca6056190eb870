"""Seeded ensembles of orbits (sections V and VII A). Orbit number k depends on the ensemble and on k alone."""

import math
from dataclasses import dataclass
from itertools import count

import numpy as np
from numpy.random import Generator

from ...exact.bisections import has_insertion
from ...support.errors import InputError, require_choice
from ...support.limits import MAX_LETTERS
from ..enumeration.normal_forms import WALKS_ALONG_A_SIDE
from ..fast.compiled_pruning import pruned
from ..fast.paths import orbit_length
from ..geometry.surface import REGULAR, Surface
from ..geometry.tables import Array, tables
from ..geometry.transitions import one_step_table, two_step_table
from . import draws
from .samples import Sample
from .uniform import closed_walk

# A kind's place in this list is part of its seed, so a new kind goes at the end.
ENSEMBLES = (
    "trajectory",
    "random",
    "markov1",
    "markov2",
    "selected",
    "purged",
    "random-redrawn",
    "markov1-redrawn",
    "markov2-redrawn",
    "uniform",
)

LENGTH_TOLERANCE = 1.0
_MAX_TRIES = 20_000
_MAX_SELECTED = 1_000_000


@dataclass(frozen=True)
class Ensemble(Sample):
    """`count` primitive orbits with exactly `letters` letters each, or with a length within 1 of `length`.

    `per_letter` is the length per letter of the kind "selected". The kind "purged" has no Z of `insertion` letters
    together with Z^TR.

    >>> [len(word) for word in Ensemble("random", letters=1000, count=2)]
    [1000, 1000]
    """

    kind: str = "trajectory"
    letters: int | None = None
    length: float | None = None
    count: int = 1
    seed: int = 0
    surface: Surface = REGULAR
    per_letter: float | None = None
    insertion: int | None = None

    def __post_init__(self) -> None:
        require_choice(self.kind, ENSEMBLES, "ensemble")
        if (self.letters is None) == (self.length is None):
            raise InputError("give the size of the orbits either in letters or as a length")
        if self.kind == "uniform" and self.letters is None:
            raise InputError('the ensemble "uniform" weighs all orbits of n letters alike: give its size in letters')
        most = _MAX_SELECTED if self.kind == "selected" else MAX_LETTERS
        if self.letters is not None and not 1 <= self.letters <= most:
            raise InputError(f"{self.letters} letters: give 1 to {most:,}")
        if self.length is not None and not 3 <= self.length <= most:
            raise InputError(f"a length of {self.length}: give 3 to {most:,}")
        if self.count < 1 or self.seed < 0:
            raise InputError("the count must be at least 1, and the seed at least 0")
        if (self.per_letter is None) == (self.kind == "selected"):
            raise InputError('a length per letter goes with the ensemble "selected", and that ensemble needs one')
        if self.per_letter is not None and not 1.2 <= self.per_letter <= 2.9:
            raise InputError(f"a length per letter of {self.per_letter}: give 1.2 to 2.9")
        if self.insertion is not None and (self.kind != "purged" or self.insertion < 1):
            raise InputError('an insertion, of at least 1 letter, goes with the ensemble "purged"')

    def generator(self, index: int) -> Generator:
        return np.random.default_rng([self.seed, ENSEMBLES.index(self.kind), index])

    def draw(self, rng: Generator, n: int) -> Array:
        """n letters, before they are closed and pruned."""
        if self.kind == "random":
            return draws.random_letters(rng, n)
        if self.kind == "uniform":
            return closed_walk(rng, n)
        chain, _, redrawn = self.kind.partition("-")
        if chain == "random":
            return draws.markov_letters(rng, n, draws.UNCORRELATED, redraw=True)
        if chain in ("markov1", "markov2"):
            table = (one_step_table if chain == "markov1" else two_step_table)(self.surface)
            return draws.markov_letters(rng, n, table, redraw=bool(redrawn))
        if self.per_letter:
            return draws.selected_letters(rng, n, tables(self.surface), self.per_letter)
        return draws.trajectory_letters(rng, n, tables(self.surface))

    def _uniform(self, rng: Generator) -> Array | None:
        """A closed walk needs no correction. One along a side is thinned, since such an orbit has several walks."""
        code, repetitions, through_corner = pruned(self.draw(rng, self.letters or 0))
        along_a_side = through_corner and len(code) == 3
        if repetitions != 1 or (along_a_side and rng.integers(WALKS_ALONG_A_SIDE) != 0):
            return None
        return code

    def _closed(self, rng: Generator) -> Array | None:
        """The first prefix of one draw that prunes to the size asked for, if a few corrections find it."""
        size = self.letters or max(1, round((self.length or 0) / (self.per_letter or 1.6)))
        letters = self.draw(rng, size + size // (16 if self.letters else 2) + 24)
        for _ in range(8):
            code, repetitions, _ = pruned(letters[: max(size, 1)])
            if repetitions != 1:
                return None
            if self.letters:
                missing = self.letters - len(code)
            else:
                length = orbit_length(code, tables(self.surface))
                gap = (self.length or 0) - length
                missing = (
                    0 if abs(gap) <= LENGTH_TOLERANCE else round(gap * len(code) / length) or round(gap / abs(gap))
                )
            if missing == 0:
                return code
            size += missing
        return None

    def _admits(self, code: Array) -> bool:
        if self.per_letter:
            gap = orbit_length(code, tables(self.surface)) - self.per_letter * len(code)
            return abs(gap) <= 1 + 0.005 * len(code)
        # By default Z is so long that about one trajectory in ten has none.
        insertion = self.insertion or max(2, math.ceil(math.log(len(code) ** 2 / 8) / 1.4))
        return self.kind != "purged" or not has_insertion(code.tobytes(), insertion)

    def code(self, index: int) -> Array:
        rng, drawn = self.generator(index), 0.0
        for tries in count(1):
            code = self._uniform(rng) if self.kind == "uniform" else self._closed(rng)
            if code is not None and self._admits(code):
                return code
            drawn += (self.letters or self.length or 0) * (50 if self.per_letter else 1) + (
                20_000 if self.per_letter else 0
            )
            if tries >= _MAX_TRIES or (tries >= 200 and drawn > 2e7):
                break
        remedy = (
            "allow a longer insertion, or ask for fewer letters" if self.kind == "purged" else "ask for another size"
        )
        raise InputError(f'none of {tries:,} draws of the ensemble "{self.kind}" met its conditions: {remedy}')
