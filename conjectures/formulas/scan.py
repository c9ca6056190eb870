"""The kernel of a sweep: it walks the cases of a batch of orbits and counts what the formula says of each.

Cases are loaded into the registers of `machine.py` until a chunk is full, and then decided together. What is counted is
each case's outcome, the bits of `outcome_bits.py`.
"""

import math
from typing import NamedTuple

import numpy as np

from ...exact.letters import inverse_letter
from ...numeric.enumeration.walk import Batch
from ...numeric.fast.jit import inline, lean
from ...numeric.fast.strand_pairs import crosses
from ...numeric.fast.traces import TraceTable, fill_traces
from ...numeric.geometry.tables import Array, Tables
from ..cases.case import RANGES
from .machine import CHUNK, Program, execute
from .nodes import Column
from .outcome_bits import FAILED, GIVEN, OPEN

ORBITS = RANGES.index("orbits")
CROSSINGS = RANGES.index("crossings")

CUT_BASE = 2**16
"""The cuts i and j of a case are held as the one number i * CUT_BASE + j."""

# The two parts of a program: the second also settles exact ties, and runs only if the first leaves a case open.
_PLAIN = 0
_WITH_TIES = 1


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
    rows: Array
    cuts: Array
    outcomes: Array


class Results(NamedTuple):
    """`counts[letters, outcome]`; for each row the cuts of a failure and of the closest call; and the open cases."""

    counts: Array
    failures: Array
    closest: Array
    margins: Array
    open_cases: Array


@lean
def _read_outcomes(outputs: Array, space: Workspace, outcomes: Array) -> None:
    """Gather the conditions of each case into its bits. A condition's registers hold the two bounds of its margin."""
    for k in range(CHUNK):
        outcomes[k] = 0
    for bit in range(len(outputs) - 1):
        low = space.values[outputs[bit]]
        high = space.radii[outputs[bit]]
        for k in range(CHUNK):
            # NaN, from an overflow, is neither above nor below zero.
            unless_true = 0 if high[k] < 0 else OPEN
            outcomes[k] |= (1 << bit) if low[k] > 0 else unless_true


@lean
def _decide(program: Program, space: Workspace, filled: int, batch: Batch, out: Results, left_open: int) -> int:
    """Count the cases in the registers. Returns the new number of open cases."""
    execute(program.steps[: program.split], space.values, space.radii)
    _read_outcomes(program.outputs[_PLAIN], space, space.outcomes[_PLAIN])
    ties_are_settled = False
    for k in range(filled):
        row = space.rows[k]
        cuts = space.cuts[k]
        outcome = space.outcomes[_PLAIN, k]
        margin = space.values[program.outputs[_PLAIN, -1], k]
        if outcome & OPEN:
            if not ties_are_settled:
                execute(program.steps[program.split :], space.values, space.radii)
                _read_outcomes(program.outputs[_WITH_TIES], space, space.outcomes[_WITH_TIES])
                ties_are_settled = True
            outcome = space.outcomes[_WITH_TIES, k]
            margin = space.values[program.outputs[_WITH_TIES, -1], k]
            if outcome & OPEN:
                out.open_cases[left_open, 0] = row
                out.open_cases[left_open, 1] = cuts
                left_open += 1
                continue

        out.counts[batch.sizes[row], outcome] += batch.weights[row]
        if outcome & FAILED:
            out.failures[row] = cuts
        holds = (outcome & (GIVEN | FAILED)) == GIVEN
        if holds & (margin < out.margins[row]):  # `&` needs no jump, unlike `and`.
            out.margins[row] = margin
            out.closest[row] = cuts
    return left_open


@inline
def _peeled(w: Array, n: int, start: int, size: int) -> int:
    """How many letters at the start of a loop are the inverses of those at its end. They belong to Z."""
    depth = 0
    last = start + size - 1
    while 2 * depth + 2 < size and w[(start + depth) % n] == inverse_letter(w[(last - depth) % n]):
        depth += 1
    return depth


@inline
def _load_loops(v: Array, e: Array, k: int, table: TraceTable, w: Array, n: int, i: int, j: int, needs: Needs) -> None:
    """Fill the values v and errors e of case k. A is the loop with fewer letters, or else with the smaller trace."""
    # The inner loop has the letters from i to j, and the outer one the rest.
    inner_size = j - i
    outer_size = n - inner_size
    inner = table.traces[inner_size, i]
    outer = table.traces[outer_size, j]
    inner_error = table.errors[inner_size, i]
    outer_error = table.errors[outer_size, j]
    if needs.insertion:
        inner_peeled = _peeled(w, n, i, inner_size)
        outer_peeled = _peeled(w, n, j, outer_size)
        v[Column.LETTERS_Z.value, k] = inner_peeled + outer_peeled
        if needs.over == CROSSINGS:
            inner_size -= 2 * inner_peeled
            outer_size -= 2 * outer_peeled

    inner_bits = outer_bits = 0.0
    inner_scale = outer_scale = 1.0
    if table.bits[n]:  # Only long words are scaled.
        inner_bits = table.bits[j] - table.bits[i]
        outer_bits = table.bits[n + i] - table.bits[j]
        inner_scale = math.ldexp(1.0, -int(inner_bits))
        outer_scale = math.ldexp(1.0, -int(outer_bits))

    outer_is_a = inner_size > outer_size
    if inner_size == outer_size:
        to_outer_scale = math.ldexp(1.0, int(inner_bits - outer_bits)) if inner_bits != outer_bits else 1.0
        excess = inner * to_outer_scale - outer
        doubt = inner_error * to_outer_scale + outer_error
        outer_is_a = excess > 0
        if not abs(excess) > doubt:
            # Floats cannot tell which trace is the smaller, so each error is widened to cover the other trace too.
            inner_error = 3 * doubt / to_outer_scale
            outer_error = 3 * doubt

    # Each column of B follows the same column of A.
    to_inner = 1 if outer_is_a else 0
    to_outer = 1 - to_inner
    v[Column.A.value + to_inner, k] = inner
    v[Column.A.value + to_outer, k] = outer
    e[Column.A.value + to_inner, k] = inner_error
    e[Column.A.value + to_outer, k] = outer_error
    v[Column.SCALE_A.value + to_inner, k] = inner_scale
    v[Column.SCALE_A.value + to_outer, k] = outer_scale
    v[Column.BITS_A.value + to_inner, k] = inner_bits
    v[Column.BITS_A.value + to_outer, k] = outer_bits
    v[Column.LETTERS_A.value, k] = min(inner_size, outer_size)
    v[Column.LETTERS_B.value, k] = max(inner_size, outer_size)


@lean
def scan(
    t: Tables, per_letter: float, program: Program, needs: Needs, batch: Batch, row: int, table: TraceTable,
    space: Workspace, out: Results,
) -> tuple[int, int]:  # fmt: skip
    """Count the cases from `row` on, while there is room for open ones. Returns the next row, and how many are open."""
    v = space.values
    e = space.radii
    k = 0  # The next free place in the registers.
    left_open = 0
    whole = needs.over == ORBITS
    while row < len(batch.sizes) and left_open + CHUNK + batch.sizes[row] ** 2 // 2 < len(out.open_cases):
        w = batch.letters[row]
        n = batch.sizes[row]
        # A whole orbit is one case, with the cuts (0, 0).
        places = 1 if whole else n
        fill_traces(t, per_letter, w, n, places, table)
        crossing_count = 0
        if needs.crossing_count:
            for j in range(n):
                for i in range(j):
                    crossing_count += crosses(w, n, i, j)

        for i in range(places):
            for j in range(0 if whole else i + 1, places):
                linked = needs.links and crosses(w, n, i, j)
                if needs.over == CROSSINGS and not linked:
                    continue
                if whole:
                    # The scale of the whole trace is that of A times that of B.
                    v[Column.SCALE_A.value, k] = math.ldexp(1.0, -int(table.bits[n]))
                    v[Column.SCALE_B.value, k] = 1.0
                    v[Column.BITS_A.value, k] = table.bits[n]
                else:
                    _load_loops(v, e, k, table, w, n, i, j, needs)
                v[Column.C.value, k] = table.traces[n, 0]
                e[Column.C.value, k] = table.errors[n, 0]
                v[Column.LETTERS.value, k] = n
                v[Column.CROSSING_COUNT.value, k] = crossing_count
                v[Column.LINKED.value, k] = linked
                space.rows[k] = row
                space.cuts[k] = i * CUT_BASE + j
                k += 1
                if k == CHUNK:
                    left_open = _decide(program, space, k, batch, out, left_open)
                    k = 0
        row += 1
    return row, _decide(program, space, k, batch, out, left_open)


def prepare(program: Program, batch: Batch) -> tuple[TraceTable, Workspace, Results]:
    """All the arrays that `scan` needs for a batch."""
    n = int(batch.sizes.max())
    values, radii = np.repeat(program.constants[:, :, None], CHUNK, axis=2)
    rows, cuts = np.empty((2, CHUNK), np.int64)
    space = Workspace(values, radii, rows, cuts, outcomes=np.empty((2, CHUNK), np.int64))

    possible_outcomes = 2 ** (program.outputs.shape[1] - 1)
    results = Results(
        counts=np.zeros((n + 1, possible_outcomes), np.int64),
        failures=np.full(len(batch.sizes), -1),
        closest=np.full(len(batch.sizes), -1),
        margins=np.full(len(batch.sizes), np.inf),
        open_cases=np.empty((n * n // 2 + 16 * CHUNK, 2), np.int64),
    )
    return TraceTable.for_letters(n, n), space, results
