"""Sequences of orbits, whether drawn or given."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...exact.errors import InputError
from ...exact.words import Word
from ..fast.pruning import prune
from ..fast.tables import Array
from ..orbit import Orbit
from ..surface import REGULAR, Surface


class Sample:
    """A sequence of codes, each drawn when it is asked for."""

    count: int
    surface: Surface

    def code(self, index: int) -> Array:
        """The letters of orbit number `index`."""
        raise NotImplementedError

    def __len__(self) -> int:
        return self.count

    def __getitem__(self, index: int) -> Word:
        return Word(self.code(range(self.count)[index]))

    def __iter__(self) -> Iterator[Word]:
        return (self[index] for index in range(self.count))


@dataclass(frozen=True)
class Given(Sample):
    """The primitive orbits of a user's words."""

    codes: tuple[Word, ...]
    count: int
    surface: Surface

    def code(self, index: int) -> Array:
        return np.array(self.codes[index])


Orbits = Sample | Iterable[Orbit | Word | str] | Orbit | Word | str


def as_sample(orbits: Orbits, surface: Surface | None) -> Sample:
    """Unless a surface is named, it is the orbits' own."""
    if isinstance(orbits, Sample):
        if surface not in (None, orbits.surface):
            raise InputError("this sample is drawn on another surface: name the surface in `sample`, or pass a list")
        return orbits
    items = [orbits] if isinstance(orbits, Orbit | Word | str) else list(orbits)
    own = {item.surface for item in items if isinstance(item, Orbit)}
    if not items or (surface is None and len(own) > 1):
        raise InputError("the orbits lie on different surfaces" if items else "no orbit is given: name at least one")
    codes = tuple(item.code if isinstance(item, Orbit) else prune(Word(item)).word for item in items)
    return Given(codes, len(codes), surface or next(iter(own), REGULAR))
