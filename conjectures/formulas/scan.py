"""The kernel of a sweep: it walks the cases of a batch of orbits and counts what the formula says of each.

A case's *outcome* has one bit for each condition. Bit 0 says that it meets the condition given, and bit 1 that it
then fails the claim. The last output is the claim itself, whose margin gives the closest calls.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numeric.enumeration.walk import Batch
from ...numeric.fast.jit import inline, lean
from ...numeric.fast.strands import crosses
from ...numeric.fast.traces import TraceTable, fill_traces
from ...numeric.geometry.tables import Array, Tables
from ..cases.case import RANGES
from .machine import CHUNK, Program, execute
from .nodes import Column

ORBITS, CROSSINGS = RANGES.index("orbits"), RANGES.index("crossings")
GIVEN, FAILED = 1, 2
_OPEN = 1 << 20


class Needs(NamedTuple):
    """What to range over, and which of the costlier columns the formula reads."""

    over: int
    links: bool
    crossing_count: bool
    insertion: bool


class Workspace(NamedTuple):
    """Registers, and for each case in them its row, its cuts and its outcome."""

    values: Array
    radii: Array
    cases: Array
    outcomes: Array


class Results(NamedTuple):
    """`counts[letters, outcome]`; for each row the cuts of a failure and of the closest call; and the open cases."""

    counts: Array
    failures: Array
    closest: Array
    margins: Array
    open_cases: Array


@lean
def _read(outputs: Array, space: Workspace, outcomes: Array) -> None:
    for k in range(CHUNK):
        outcomes[k] = 0
    for bit in range(len(outputs) - 1):
        low, high = space.values[outputs[bit]], space.radii[outputs[bit]]
        for k in range(CHUNK):
            outcomes[k] |= 1 << bit if low[k] > 0 else 0 if high[k] < 0 else _OPEN


@lean
def _decide(program: Program, space: Workspace, filled: int, batch: Batch, out: Results, left_open: int) -> int:
    """Count the cases in the registers. Returns the new number of open cases."""
    execute(program.steps[: program.split], space.values, space.radii)
    _read(program.outputs[0], space, space.outcomes[0])
    retried = False
    for k in range(filled):
        outcome, margin = space.outcomes[0, k], space.values[program.outputs[0, -1], k]
        row, cuts = space.cases[0, k], space.cases[1, k]
        if outcome >= _OPEN:
            if not retried:
                execute(program.steps[program.split :], space.values, space.radii)
                _read(program.outputs[1], space, space.outcomes[1])
                retried = True
            outcome, margin = space.outcomes[1, k], space.values[program.outputs[1, -1], k]
            if outcome >= _OPEN:
                out.open_cases[left_open, 0], out.open_cases[left_open, 1] = row, cuts
                left_open += 1
                continue
        out.counts[batch.sizes[row], outcome] += batch.weights[row]
        if outcome & FAILED:
            out.failures[row] = cuts
        if (outcome & 3 == GIVEN) & (margin < out.margins[row]):
            out.margins[row], out.closest[row] = margin, cuts
    return left_open


@inline
def _peeled(w: Array, n: int, start: int, size: int) -> int:
    depth = 0
    while 2 * depth + 2 < size and w[(start + depth) % n] == w[(start + size - 1 - depth) % n] ^ 4:
        depth += 1
    return depth


@inline
def _load_loops(v: Array, e: Array, k: int, table: TraceTable, w: Array, n: int, i: int, j: int, needs: Needs) -> None:
    """A is the loop with fewer letters, or else with the smaller trace."""
    size, other = j - i, n - j + i
    if needs.insertion:
        one, two = _peeled(w, n, i, size), _peeled(w, n, j, other)
        v[Column.LETTERS_Z.value, k] = one + two
        if needs.over == CROSSINGS:
            size, other = size - 2 * one, other - 2 * two
    a, ea, b, eb = (
        table.traces[j - i, i],
        table.errors[j - i, i],
        table.traces[n - j + i, j],
        table.errors[n - j + i, j],
    )
    bits_a, bits_b, scale_a, scale_b = 0.0, 0.0, 1.0, 1.0
    if table.bits[n]:
        bits_a, bits_b = table.bits[j] - table.bits[i], table.bits[n + i] - table.bits[j]
        scale_a, scale_b = math.ldexp(1.0, -int(bits_a)), math.ldexp(1.0, -int(bits_b))
    swap = size > other
    if size == other:
        ratio = math.ldexp(1.0, int(bits_a - bits_b)) if bits_a != bits_b else 1.0
        swap, doubt = a * ratio > b, ea * ratio + eb
        if not abs(a * ratio - b) > doubt:
            ea, eb = 3 * doubt / ratio, 3 * doubt
    first, second = (Column.B.value, Column.A.value) if swap else (Column.A.value, Column.B.value)
    v[first, k], e[first, k], v[second, k], e[second, k] = a, ea, b, eb
    v[Column.SCALE_A.value + first, k], v[Column.SCALE_A.value + second, k] = scale_a, scale_b
    v[Column.BITS_A.value + first, k], v[Column.BITS_A.value + second, k] = bits_a, bits_b
    v[Column.LETTERS_A.value, k], v[Column.LETTERS_B.value, k] = min(size, other), max(size, other)


@lean
def scan(
    t: Tables, per_letter: float, program: Program, needs: Needs, batch: Batch, row: int, table: TraceTable,
    space: Workspace, out: Results,
) -> tuple[int, int]:  # fmt: skip
    """Count the cases from `row` on, while there is room for open ones. Returns the next row, and how many are open."""
    v, e, k, left_open, whole = space.values, space.radii, 0, 0, needs.over == ORBITS
    while row < len(batch.sizes) and left_open + CHUNK + batch.sizes[row] ** 2 // 2 < len(out.open_cases):
        w, n, count = batch.letters[row], batch.sizes[row], 0
        fill_traces(t, per_letter, w, n, 1 if whole else n, table)
        for i in range(n if needs.crossing_count else 0):
            for j in range(i):
                count += crosses(w, n, j, i)
        for i in range(1 if whole else n):
            for j in range(0 if whole else i + 1, 1 if whole else n):
                linked = needs.links and crosses(w, n, i, j)
                if needs.over == CROSSINGS and not linked:
                    continue
                if whole:
                    v[Column.SCALE_A.value, k], v[Column.SCALE_B.value, k] = math.ldexp(1.0, -int(table.bits[n])), 1.0
                    v[Column.BITS_A.value, k] = table.bits[n]
                else:
                    _load_loops(v, e, k, table, w, n, i, j, needs)
                v[Column.C.value, k], e[Column.C.value, k] = table.traces[n, 0], table.errors[n, 0]
                v[Column.LETTERS.value, k], v[Column.CROSSING_COUNT.value, k] = n, count
                v[Column.LINKED.value, k], space.cases[0, k], space.cases[1, k] = linked, row, i << 16 | j
                k += 1
                if k == CHUNK:
                    left_open, k = _decide(program, space, k, batch, out, left_open), 0
        row += 1
    return row, _decide(program, space, k, batch, out, left_open)


def prepare(program: Program, batch: Batch) -> tuple[TraceTable, Workspace, Results]:
    n, rows, outcomes = int(batch.sizes.max()), len(batch.sizes), 1 << program.outputs.shape[1] - 1
    values, radii = np.repeat(program.constants[:, :, None], CHUNK, axis=2)
    space = Workspace(values, radii, np.empty((2, CHUNK), np.int64), np.empty((2, CHUNK), np.int64))
    failures, closest = np.full((2, rows), -1)
    open_cases = np.empty((n * n // 2 + 16 * CHUNK, 2), np.int64)
    results = Results(np.zeros((n + 1, outcomes), np.int64), failures, closest, np.full(rows, np.inf), open_cases)
    return TraceTable.for_letters(n, n), space, results
