"""The kernel of a sweep: it walks the cases of a batch of orbits and counts what the formula says of each.

Cases are loaded into the registers of `machine.py` until a chunk is full, and then decided together. What is counted is
each case's outcome, the bits of `outcome_bits.py`.
"""

import math
from typing import NamedTuple

import numpy as np

from ...numeric.enumeration.walk import Batch
from ...numeric.fast.jit import inline, lean
from ...numeric.fast.strand_pairs import crosses
from ...numeric.fast.traces import TraceTable, fill_traces
from ...numeric.geometry.tables import Array, Tables
from .loading import CROSSINGS, ORBITS, Needs, count_of_crossings, fill_homology, load_loops
from .machine import CHUNK, Program, execute
from .nodes import Column
from .outcome_bits import FAILED, GIVEN, OPEN

CUT_BASE = 2**16
"""The cuts i and j of a case are held as the one number i * CUT_BASE + j."""

# The two parts of a program: the second also settles exact ties, and runs only if the first leaves a case open.
_PLAIN = 0
_WITH_TIES = 1

_KEPT_AT_ONCE = 100_000


class Workspace(NamedTuple):
    """Registers, and for each case in them its row, its cuts and its outcome. Last, the class of the present orbit."""

    values: Array
    radii: Array
    rows: Array
    cuts: Array
    outcomes: Array
    homology: Array


class Results(NamedTuple):
    """`counts[letters, outcome]`; for each row the cuts of a failure and of the closest call; and the open cases."""

    counts: Array
    failures: Array
    closest: Array
    margins: Array
    open_cases: Array


class Kept(NamedTuple):
    """For a list, the cases are kept instead of counted: `filled[0]` of them, in the columns of these arrays.

    `cases` has three lines, for the row, the cuts and the outcome. The others have one for each number shown.
    """

    filled: Array
    cases: Array
    values: Array
    radii: Array

    @staticmethod
    def of_size(size: int, shown: int) -> "Kept":
        values, radii = np.empty((2, shown, size))
        return Kept(np.zeros(1, np.int64), np.empty((3, size), np.int64), values, radii)

    @staticmethod
    def nothing() -> "Kept":
        return Kept.of_size(0, 0)

    @staticmethod
    def with_room_for(batch: Batch, shown: int, whole_orbits: bool) -> "Kept":
        of_one_orbit = 1 if whole_orbits else int(batch.sizes.max()) ** 2 // 2
        return Kept.of_size(min(len(batch.sizes) * of_one_orbit, _KEPT_AT_ONCE) + of_one_orbit + 2 * CHUNK, shown)


@inline
def _keep(program: Program, space: Workspace, k: int, outcome: int, kept: Kept) -> None:
    at = kept.filled[0]
    kept.cases[0, at] = space.rows[k]
    kept.cases[1, at] = space.cuts[k]
    kept.cases[2, at] = outcome
    for place in range(len(program.shown)):
        kept.values[place, at] = space.values[program.shown[place], k]
        kept.radii[place, at] = space.radii[program.shown[place], k]
    kept.filled[0] += 1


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
def _decide(
    program: Program, space: Workspace, filled: int, batch: Batch, out: Results, kept: Kept, left_open: int
) -> int:
    """Count or keep the cases in the registers. Returns the new number of open cases."""
    execute(program.steps[: program.split], space.values, space.radii)
    _read_outcomes(program.outputs[_PLAIN], space, space.outcomes[_PLAIN])
    ties_are_settled = False
    is_a_list = kept.cases.shape[1] > 0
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

        if is_a_list:
            if outcome & (GIVEN | OPEN):
                _keep(program, space, k, outcome, kept)
            continue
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


@lean
def scan(
    t: Tables, per_letter: float, program: Program, needs: Needs, batch: Batch, row: int, table: TraceTable,
    space: Workspace, out: Results, kept: Kept,
) -> tuple[int, int]:  # fmt: skip
    """Count the cases from `row` on, while there is room for open ones. Returns the next row, and how many are open."""
    v = space.values
    e = space.radii
    k = 0  # The next free place in the registers.
    left_open = 0
    whole = needs.over == ORBITS
    while row < len(batch.sizes):
        w = batch.letters[row]
        n = batch.sizes[row]
        still_to_come = CHUNK + (1 if whole else n * n // 2)
        if (
            left_open + still_to_come >= len(out.open_cases)
            or 0 < kept.cases.shape[1] <= kept.filled[0] + still_to_come
        ):
            break
        # A whole orbit is one case, with the cuts (0, 0).
        places = 1 if whole else n
        fill_traces(t, per_letter, w, n, places, table)
        is_a_boundary = needs.topology and fill_homology(w, n, space.homology)
        crossing_count = count_of_crossings(w, n) if needs.crossing_count or is_a_boundary else 0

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
                    load_loops(v, e, k, table, w, n, i, j, needs)
                v[Column.C.value, k] = table.traces[n, 0]
                e[Column.C.value, k] = table.errors[n, 0]
                v[Column.LETTERS.value, k] = n
                v[Column.CROSSING_COUNT.value, k] = crossing_count
                v[Column.LINKED.value, k] = linked
                if needs.topology:
                    v[Column.THROUGH_CORNER.value, k] = batch.through_corner[row]
                    v[Column.SEPARATING.value, k] = is_a_boundary and crossing_count == 0
                    for generator in range(4):
                        v[Column.H0.value + generator, k] = space.homology[generator]
                space.rows[k] = row
                space.cuts[k] = i * CUT_BASE + j
                k += 1
                if k == CHUNK:
                    left_open = _decide(program, space, k, batch, out, kept, left_open)
                    k = 0
        row += 1
    return row, _decide(program, space, k, batch, out, kept, left_open)


def prepare(program: Program, batch: Batch, counting: bool = True) -> tuple[TraceTable, Workspace, Results]:
    """All the arrays that `scan` needs for a batch."""
    n = int(batch.sizes.max())
    values, radii = np.repeat(program.constants[:, :, None], CHUNK, axis=2)
    rows, cuts = np.empty((2, CHUNK), np.int64)
    space = Workspace(
        values, radii, rows, cuts, outcomes=np.empty((2, CHUNK), np.int64), homology=np.empty(4, np.int64)
    )

    possible_outcomes = 2 ** (program.outputs.shape[1] - 1) if counting else 0
    results = Results(
        counts=np.zeros((n + 1, possible_outcomes), np.int64),
        failures=np.full(len(batch.sizes), -1),
        closest=np.full(len(batch.sizes), -1),
        margins=np.full(len(batch.sizes), np.inf),
        open_cases=np.empty((n * n // 2 + 16 * CHUNK, 2), np.int64),
    )
    return TraceTable.for_letters(n, n), space, results
