"""The values of a column: as float bounds for many cases at once, and with every digit correct for those shown.

A value depends only on the traces and counts that its formula reads. On the regular octagon a short word's trace can
be read exactly off its float, and few different ones occur. So each value is computed only once.
"""

from decimal import Decimal

import numpy as np

from ...exact.quadratic import RealQuadratic
from ...numeric.balls.ball import Ball, zero_floor
from ...numeric.balls.precision import DIGITS_TO_COMPARE, Undecided, refine
from ...numeric.enumeration.length_spectrum import TRACE_TOLERANCE, exact_traces
from ...numeric.fast.blocks import UNSCALED_LETTERS
from ...numeric.geometry.surface import Surface
from ...numeric.geometry.tables import EPSILON, Array
from ...support.errors import InputError, quoted
from ..cases.case import Case
from ..formulas.exactly import evaluate
from ..formulas.nodes import Column, in_order
from ..formulas.powers import as_arb
from .selection import Chunk, Quantity, Selection

Cell = Ball | int | bool | None
"""None stands for a value that is not defined."""

Rank = Decimal | int

LAST = Decimal("Infinity")
"""The rank of what is not defined."""

_TRACES = (Column.A, Column.B, Column.C)
_MOST_REMEMBERED = 200_000
_MOST_BITS = 2**16


class Cells:
    """The values of one selection on one surface."""

    def __init__(self, selection: Selection, surface: Surface) -> None:
        self.selection = selection
        self.surface = surface
        self._known: dict[tuple[object, ...], Cell] = {}

    def of_case(self, quantity: Quantity, case: Case, digits: int) -> Ball | int:
        """A number that is defined, from the letters of the case, with no floats."""

        def compute() -> Ball | int:
            value = evaluate(in_order([quantity.node]), self.selection.inputs(case, self.surface))[quantity.node]
            if not quantity.node.is_whole:
                return Ball.of(as_arb(value), digits, floor=zero_floor(digits) + 4 * case.letters)
            whole = int(value.m) if isinstance(value, RealQuadratic) else value.unique_fmpz()
            if whole is None:
                raise Undecided("a whole number")
            return int(whole)

        try:
            return refine(compute, digits, max_bits=_MOST_BITS + 64 * (digits + case.letters))
        except Undecided:
            raise InputError(
                f"the column {quoted(quantity.text)} cannot be decided at {' '.join(case.words)}: it is too large, or "
                "it floors a value that may be a whole number"
            ) from None

    def _inputs(self, quantity: Quantity, chunk: Chunk) -> tuple[Array, Array]:
        """A row of integers for each case that fixes its value, and whether floats are good enough to give that row."""
        parts = [np.zeros(chunk.size, np.int64)]
        is_known = np.ones(chunk.size, bool)
        for place in quantity.inputs:
            column = self.selection.shown[place].value
            values = chunk.values[place]
            is_known &= chunk.radii[place] < TRACE_TOLERANCE
            if column in _TRACES:
                # The kernel scales the traces of long words, which are then no longer of the form m + n sqrt2.
                is_known &= self.surface.is_regular & (chunk.batch.sizes[chunk.rows] <= UNSCALED_LETTERS)
                parts += exact_traces(np.where(is_known, values, 0))
            else:
                parts.append(values.astype(np.int64))
        return np.column_stack(parts), is_known

    def column(self, quantity: Quantity, chunk: Chunk, digits: int) -> list[Cell]:
        """The value at each case of a chunk."""
        tagged = is_tagged(quantity, chunk)
        if quantity.node.is_condition:
            return list(tagged.tolist())
        is_whole = quantity.node.is_whole & (chunk.radii[quantity.place] == 0)
        inputs, is_known = self._inputs(quantity, chunk)
        cells: list[Cell] = []
        for k, (value, row) in enumerate(zip(chunk.values[quantity.place].tolist(), inputs.tolist(), strict=True)):
            if not tagged[k]:
                cells.append(None)
            elif is_whole[k]:
                cells.append(int(value))
            elif not is_known[k]:
                cells.append(self.of_case(quantity, chunk.case(k), digits))
            else:
                key = (quantity.text, digits, *row)
                if (cell := self._known.get(key)) is None:
                    cell = self._remember(key, self.of_case(quantity, chunk.case(k), digits))
                cells.append(cell)
        return cells

    def _remember(self, key: tuple[object, ...], cell: Cell) -> Cell:
        if len(self._known) > _MOST_REMEMBERED:
            self._known.clear()
        self._known[key] = cell
        return cell

    def ranks(self, quantity: Quantity, chunk: Chunk) -> list[Rank]:
        """Numbers that are in the true order of the values, and equal where those are."""
        cells = self.column(quantity, chunk, DIGITS_TO_COMPARE)
        return [LAST if cell is None else cell.value if isinstance(cell, Ball) else cell for cell in cells]

    def floats(self, quantity: Quantity, chunk: Chunk) -> tuple[Array, Array]:
        """Midpoints and radii that enclose the values. What is not defined is infinite, and so comes last."""
        tagged = is_tagged(quantity, chunk)
        if quantity.node.is_condition:
            return tagged.astype(float), np.zeros(chunk.size)
        values = chunk.values[quantity.place]
        radii = chunk.radii[quantity.place]
        if quantity.tag:
            values = np.where(tagged, values, np.inf)
            radii = np.where(tagged, radii, 0)
        unusable = np.flatnonzero(~(radii == 0 if quantity.is_exact else radii < np.inf) | np.isnan(values))
        if len(unusable) > 0:
            values, radii = values.copy(), radii.copy()
            for k, rank in zip(unusable, self.ranks(quantity, chunk.take(unusable)), strict=True):
                # A value beyond the range of floats has an infinite radius, so it is never ruled out by them.
                fits = -(10**300) < rank < 10**300
                values[k] = float(rank) if fits else 0
                radii[k] = 0 if quantity.is_exact and values[k] == rank else _radius(values[k]) if fits else np.inf
        return values, radii


def _radius(value: float) -> float:
    return 4 * EPSILON * abs(value) + 1e-300


def is_tagged(quantity: Quantity, chunk: Chunk) -> Array:
    """Where a number is defined, or a condition true."""
    return chunk.outcomes & quantity.tag == quantity.tag
