"""What a kernel must know of a case, beyond the table of traces: its two loops, its crossings and its homology."""

import math
from typing import NamedTuple

from ...exact.letters import inverse_letter
from ...numeric.fast.jit import inline, lean
from ...numeric.fast.strand_pairs import crosses
from ...numeric.fast.traces import TraceTable
from ...numeric.geometry.tables import Array
from ..cases.case import RANGES
from .nodes import Column

ORBITS = RANGES.index("orbits")
CROSSINGS = RANGES.index("crossings")


class Needs(NamedTuple):
    """What to range over, and which of the costlier columns the formula reads."""

    over: int
    links: bool
    crossing_count: bool
    insertion: bool
    topology: bool


@inline
def _peeled(w: Array, n: int, start: int, size: int) -> int:
    """How many letters at the start of a loop are the inverses of those at its end. They belong to Z."""
    depth = 0
    last = start + size - 1
    while 2 * depth + 2 < size and w[(start + depth) % n] == inverse_letter(w[(last - depth) % n]):
        depth += 1
    return depth


@inline
def load_loops(v: Array, e: Array, k: int, table: TraceTable, w: Array, n: int, i: int, j: int, needs: Needs) -> None:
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
def count_of_crossings(w: Array, n: int) -> int:
    count = 0
    for j in range(n):
        for i in range(j):
            count += crosses(w, n, i, j)
    return count


@lean
def fill_homology(w: Array, n: int, homology: Array) -> bool:
    """As `exact.homology` has it. Tells whether the class is zero."""
    for generator in range(4):
        homology[generator] = 0
    for i in range(n):
        homology[w[i] % 4] += 1 if w[i] < 4 else -1
    return homology[0] == 0 and homology[1] == 0 and homology[2] == 0 and homology[3] == 0
