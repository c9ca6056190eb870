"""A depth-first walk over the sequences of turns that begin a least rotation and hold no bracket."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import arb

from ...exact.letters import turn
from ...exact.shortening import AUTOMATON, CLOSED
from ..balls.precision import refine, sign
from ..fast.jit import inline, lean
from ..fast.paths import norm
from ..geometry.disc import length_of_trace
from ..geometry.surface import Surface
from ..geometry.tables import Array, Tables, side_normals, tables
from .branches import DEEPEST, Branch
from .necklaces import multiplicity

_ROWS = 4096
_MARGIN = 1e-6


class Batch(NamedTuple):
    """Codes, not yet in their least rotation: row k has `sizes[k]` letters, and stands for `weights[k]` orbits."""

    letters: Array
    sizes: Array
    weights: Array
    through_corner: Array

    def code(self, row: int) -> bytes:
        return bytes(self.letters[row, : self.sizes[row]])


class _Stack(NamedTuple):
    """The walk by depth: all that it needs to go on after a full batch."""

    turns: Array
    letters: Array
    periods: Array
    states: Array
    frames: Array


@inline
def _side_is_near(lines: Array, frames: Array, m: int, side: int, cosh_length: float) -> bool:
    """An orbit is at least as long as the way from the first side that it crosses to any side within one round."""
    z, normal = frames[m, 2], lines[side, 0]
    return abs(z.real * normal.real + z.imag * normal.imag - frames[m, 3].real * lines[side, 1].real) <= cosh_length


@inline
def _advance(t: Tables, frames: Array, m: int, letter: int) -> None:
    """A frame holds the product's alpha and beta, and the normal of the first side crossed, as seen from its tile."""
    alpha, beta, z, height = frames[m, 0], frames[m, 1], frames[m, 2], frames[m, 3].real
    a, b = t.a[letter], t.b[letter]
    frames[m + 1, 0], frames[m + 1, 1] = alpha * a + beta * b.conjugate(), alpha * b + beta * a
    frames[m + 1, 2] = a * a * z + b * b * z.conjugate() - 2 * a * height * b
    frames[m + 1, 3] = (a * a + norm(b)) * height - 2 * a * (b.conjugate() * z).real


@lean
def _walk(
    t: Tables, lines: Array, prefix: Array, sizes: tuple[int, int], length: float, folded: bool, stack: _Stack,
    m: int, out: Batch, traces: Array,
) -> tuple[int, int]:  # fmt: skip
    """Fill `out` from depth m on. Returns the rows filled, and the depth to go on from, or -1 at the end."""
    turns, w, periods, states, frames = stack
    rows, base, bounded, most = 0, len(prefix), length < math.inf, math.cosh(length / 2) * (1 + _MARGIN)
    # The orbit passes through every tile of its code, so their centres are at most length + 2 radius apart.
    near, reach = math.cosh(length) * (1 + _MARGIN), math.cosh(length / 2 + t.radius) ** 2 * (1 + _MARGIN)
    while m >= 0 and rows < len(traces):
        step, least = turns[m], turns[m - periods[m]] if m else 1
        if step == 0:
            if bounded:
                _advance(t, frames, m, w[m])
                if norm(frames[m + 1, 0]) > reach:
                    m -= 1
                    continue
            n, closing = m + 1, turn(w[m], w[0])
            if m >= base and n >= sizes[0] and closing >= least and not abs(frames[n, 0].real) > most:
                turns[m], period = closing, periods[m] if m and closing == least else n
                if period == n or n % period == 0:
                    weight, through_corner = multiplicity(w, turns, n, period, folded)
                    if weight:
                        for k in range(n):
                            out.letters[rows, k] = w[k]
                        out.sizes[rows], out.weights[rows], out.through_corner[rows] = n, weight, through_corner
                        traces[rows] = 2 * abs(frames[n, 0].real)
                        rows += 1
            if n == DEEPEST:
                raise OverflowError("the walk is deeper than its stack")
            step = 8 if n >= sizes[1] else prefix[m] if m < base else least
        else:
            step = 8 if m < base else step + 1
        while bounded and step < 8 and not _side_is_near(lines, frames, m + 1, (w[m] + step + 4) & 7, near):
            step = 8 if m < base else step + 1
        if step == 8:
            m -= 1
            continue
        turns[m], state = step, AUTOMATON[8 * states[m] + step]
        if state != CLOSED:
            periods[m + 1] = periods[m] if m and step == least else m + 1
            w[m + 1], states[m + 1], turns[m + 1] = (w[m] + step + 4) & 7, state, 0
            m += 1
    return rows, m


def _is_short_enough(code: bytes, length: float, surface: Surface) -> bool:
    """A length is the logarithm of an algebraic number, so it never equals the bound."""
    return refine(lambda: sign(arb(length) - length_of_trace(surface.trace(code)))) > 0


def walk(branch: Branch, surface: Surface, folded: bool) -> Iterator[tuple[Batch, Array]]:
    """The orbits of a branch in batches, with their absolute traces if it has a bound on the length.

    Only the regular octagon may be `folded` by its symmetries. An orbit within 1e-6 of the bound goes to balls.
    """
    t, width = tables(surface), branch.most_letters
    lines, sizes = side_normals(t), (branch.least_letters, width)
    for first in range(1 if folded else 8):
        turns, letters, periods, states = np.zeros((4, width + 1), np.int64)
        stack, depth = _Stack(turns, letters, periods, states, np.zeros((width + 1, 4), complex)), 0
        letters[0], stack.frames[0] = first, (1, 0, *lines[first])
        while depth >= 0:
            traces, counts = np.empty(_ROWS), np.empty((2, _ROWS), np.int64)
            out = Batch(np.empty((_ROWS, width), np.uint8), counts[0], counts[1], np.empty(_ROWS, bool))
            prefix = np.array(branch.prefix, np.int64)
            rows, depth = _walk(t, lines, prefix, sizes, branch.length, folded, stack, depth, out, traces)
            near = np.flatnonzero(traces[:rows] > 2 * math.cosh(branch.length / 2) * (1 - _MARGIN))
            beyond = [row for row in near if not _is_short_enough(out.code(int(row)), branch.length, surface)]
            kept = np.delete(np.arange(rows), beyond) if beyond else slice(rows)
            if rows > len(beyond):
                yield Batch(*(column[kept] for column in out)), traces[kept]
