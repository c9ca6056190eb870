"""The length spectrum of any surface, by balls. Two lengths count as one if they agree to 40 digits."""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from ...exact.cycles import least_rotation
from ...exact.words import Word
from ...support.errors import InputError
from ...support.limits import MAX_IRREGULAR_SPECTRUM
from ...support.parallel import as_they_finish
from ...support.progress import Progress
from ..balls.ball import Ball
from ..balls.precision import DIGITS_TO_COMPARE
from ..fast.jit import small_work
from ..geometry.disc import length_of_trace
from ..geometry.surface import Surface
from ..geometry.tables import Array
from .branches import Branch, by_length, orbits_within
from .length_spectrum import Spectrum
from .walk import walk

# Up to here a plain walk is quicker than compiling it. A long octagon has more letters for each length.
_PLAIN_REACH = 10


class BallLine(NamedTuple):
    """`multiplicity` counts the primitive, oriented orbits with this length. `word` is the code of one of them."""

    trace: Ball
    length: Ball
    multiplicity: int
    word: Word


class Found(NamedTuple):
    """`length` has the digits by which lengths are compared."""

    length: Decimal
    multiplicity: int
    code: bytes


@dataclass(frozen=True, kw_only=True)
class IrregularSpectrum(Spectrum):
    """Its traces are no m + n sqrt2, so `counts` is empty."""

    surface: Surface
    found: tuple[Found, ...] = field(repr=False)

    @cached_property
    def lines(self) -> tuple[Any, ...]:
        """A `BallLine` for each distinct length."""
        ball = partial(self.surface.of_traces, digits=self.digits)
        return tuple(
            BallLine(ball(abs, code), ball(length_of_trace, code), multiplicity, Word(code))
            for _, multiplicity, code in self.found
        )

    @property
    def orbits(self) -> int:
        return sum(line.multiplicity for line in self.found)

    def to_numpy(self) -> tuple[Array, Array]:
        return np.array([float(x.length) for x in self.found]), np.array([x.multiplicity for x in self.found], np.int64)

    def records(self) -> list[dict[str, Any]]:
        return [
            {"trace": float(x.trace), "length": float(x.length), "multiplicity": x.multiplicity, "word": str(x.word)}
            for x in self.lines
        ]


def _orbits_of(surface: Surface, branch: Branch) -> list[Found]:
    found = []
    for batch, _ in walk(branch, surface, folded=True):
        for row, weight in enumerate(batch.weights.tolist()):
            code = batch.code(row)
            start, _ = least_rotation(code, len(code))
            length = surface.of_traces(length_of_trace, code, digits=DIGITS_TO_COMPARE)
            found.append(Found(length.value, weight, code[start:] + code[:start]))
    return found


def irregular_spectrum(
    surface: Surface, max_length: float, max_crossings: int | None, digits: int, workers: int, progress: Progress
) -> IrregularSpectrum:
    branches = by_length(max_length, False, max_crossings)
    expected = orbits_within(max_length, max_crossings)
    if expected > orbits_within(MAX_IRREGULAR_SPECTRUM):
        raise InputError(
            f"a length of at most {max_length:g}: on an irregular octagon that gives millions of lines. The limit is "
            f"{MAX_IRREGULAR_SPECTRUM:g}, or more with few crossings"
        )
    lines: dict[Decimal, Found] = {}
    orbits = 0
    with small_work(max_length + surface.radius / 2 <= _PLAIN_REACH):
        for _, part in as_they_finish(partial(_orbits_of, surface), branches, workers):
            for new in part:
                old = lines.get(new.length, new._replace(multiplicity=0))
                shortest = min(old.code, new.code, key=lambda code: (len(code), code))
                lines[new.length] = Found(new.length, old.multiplicity + new.multiplicity, shortest)
                orbits += new.multiplicity
            progress("Length spectrum", orbits, expected)
    return IrregularSpectrum(
        max_length, (), digits, max_crossings, surface=surface, found=tuple(sorted(lines.values()))
    )
