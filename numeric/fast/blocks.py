"""Codes of one size, laid out so that all their bisections are computed side by side.

**The idea.** A *block* holds R codes of n letters. Letter i of code r has the place i R + r, and the block is written
out twice, since the codes are cyclic. A *lane* is such a place, taken as the first cut of a bisection. The letter m
further on is then m R places on for every lane alike. So each step of the work is one pass over neighbouring places,
whether the block has many short codes or a single long one.

**The invariant.** The column of a place has all that is known of one segment: its generator, its two sides, the turn
between them, and where the strand leads ahead and behind, as numbers in the order of `strands.py`.

**An example.** Of the pairs of segments of 0013 that are one letter apart, one crosses:

>>> from bolza.numeric.geometry.surface import REGULAR
>>> from bolza.numeric.geometry.tables import tables
>>> block = block_of(np.array([[0, 0, 1, 3]], np.uint8), tables(REGULAR))
>>> found = table(1, 4)
>>> are_linked(found, 4, block, block[:, 1:])
>>> found[0, :4].tolist()
[0.0, 0.0, 1.0, 0.0]
"""

import math
from typing import Any

import numpy as np

from ...exact.cycles import before
from ...exact.letters import inverse_letter, turn
from ..geometry.tables import Array, Tables
from .jit import WIDTH, callable_from_kernels, lean
from .lanes import choose, lanewise, table

callable_from_kernels(turn, inverse_letter, before)

# The rows of a block. The first three are the generator [[a, b], [conj(b), a]].
A, B_REAL, B_IMAG, BITS, ENTRY, EXIT, TURN, AHEAD, BEHIND = range(9)
_ROWS = 9

UNSCALED_LETTERS = 64
"""Beyond this, each generator is scaled by a power of two that keeps the product near 1, so nothing overflows. `BITS`
has the sum of those powers before a place."""

# A float holds so many turns of three bits each.
_TURNS_IN_A_KEY = 17


def empty_block(n: int, codes: int) -> Array:
    return table(_ROWS, (2 * n + 1) * codes + WIDTH)


@lean
def _slide(turns: Array, n: int, span: int, keys: Array) -> None:
    """keys[i] has the `span` turns from turns[i] on as its digits. `turns` goes on into a second round."""
    all_digits = (1 << 3 * span) - 1
    key = 0
    for i in range(span - 1):
        key = key << 3 | turns[i]
    last_digits = turns[span - 1 :]
    for i in range(n):
        key = (key << 3 | last_digits[i]) & all_digits
        keys[i] = key


@lean
def _fill_keys(letters: Array, rows: Array, n: int, turns: Array, keys: Array) -> None:
    """keys[k, 0, i] has the turns after segment i. keys[k, 1, i] has the like for the reversed word."""
    span = min(n, _TURNS_IN_A_KEY)
    forward = turns[0]
    backward = turns[1]
    forward_again = forward[n:]
    backward_again = backward[n:]
    for k in range(len(rows)):
        w = letters[rows[k]]
        following = w[0]
        for back in range(n):
            i = n - 1 - back
            forward[i] = forward_again[i] = turn(w[i], following)
            backward[back] = backward_again[back] = turn(following, w[i])
            following = w[i]
        _slide(forward, n, span, keys[k, 0])
        _slide(backward, n, span, keys[k, 1])


def strand_order(letters: Array, rows: Array, n: int) -> Array:
    """For these rows of n letters, numbers that order their strands from right to left.

    A long code's strands may agree for more turns than a key has. Two ranks, a span apart, then give the rank for
    twice the span.
    """
    keys = np.empty((len(rows), 2, n), np.int64)
    _fill_keys(letters, rows, n, np.empty((2, 2 * n), np.int64), keys)
    span = _TURNS_IN_A_KEY
    while span < n and (np.diff(np.sort(keys.reshape(len(rows), -1))) == 0).any():
        ranks = np.unique(keys, return_inverse=True)[1].reshape(keys.shape)
        keys = ranks * ranks.size + np.roll(ranks, -span, axis=2)
        span *= 2
    return keys


@lean
def _scale(block: Array, n: int, codes: int, r: int) -> None:
    alpha = 1 + 0j
    beta = 0j
    block[BITS, r] = 0
    for x in range(r, n * codes, codes):
        a = block[A, x]
        b = complex(block[B_REAL, x], block[B_IMAG, x])
        product = alpha * a + beta * b.conjugate()
        shift = math.frexp(abs(product))[1]
        scale = math.ldexp(1.0, -shift)
        beta = (alpha * b + beta * a) * scale
        alpha = product * scale
        for row in range(A, B_IMAG + 1):
            block[row, x] *= scale
        block[BITS, x + codes] = block[BITS, x] + shift
    for x in range(r + codes, (n + 1) * codes, codes):
        block[BITS, n * codes + x] = block[BITS, n * codes + r] + block[BITS, x]


@lean
def fill_block(block: Array, t: Tables, letters: Array, rows: Array, n: int, order: Array) -> None:
    """With the codes in these rows. `order` is their `strand_order`, or is empty if no crossing is asked for."""
    codes = len(rows)
    for i in range(n):
        here = block[:, i * codes :]
        # Unsigned, since an index that may be negative would cost a test.
        this = np.uint64(i)
        last = np.uint64(before(i, n))
        # In the reversed word, the segment that lies before letter i is followed by the turns from this place on.
        reversed_place = np.uint64((n + 1 - i) % n)
        for r in range(codes):
            w = letters[np.uint64(rows[r])]
            letter = w[this]
            here[A, r] = t.a[letter]
            here[B_REAL, r] = t.b[letter].real
            here[B_IMAG, r] = t.b[letter].imag
            if len(order) > 0:
                here[ENTRY, r] = inverse_letter(w[last])
                here[EXIT, r] = letter
                here[TURN, r] = turn(w[last], letter)
                here[AHEAD, r] = order[r, 0, this]
                here[BEHIND, r] = order[r, 1, reversed_place]
    if n > UNSCALED_LETTERS:
        for r in range(codes):
            _scale(block, n, codes, r)
    for row in range(_ROWS if len(order) > 0 else BITS):
        if row != BITS:
            once = block[row, : n * codes]
            again = block[row, n * codes :]
            for place in range(len(once)):
                again[place] = once[place]


def block_of(letters: Array, t: Tables) -> Array:
    """The block of all rows of `letters`."""
    codes, n = letters.shape
    block = empty_block(n, codes)
    fill_block(block, t, letters, np.arange(codes), n, strand_order(letters, np.arange(codes), n))
    return block


def _cross_in_a_run(turn_in: Any, leading: Any, other_turn_in: Any, other_leading: Any) -> Any:
    """Of two strands that leave a tile by one side: whether the first came from the right, and goes off to the left."""
    return (turn_in < other_turn_in) & (leading > other_leading)


@lanewise
def are_linked(one: Any, other: Any) -> tuple[Any]:
    """1 if two segments stand for a crossing, and else 0. It is `strand_pairs.crosses` without a branch."""
    # The product is negative just if the four sides differ, and alternate round the octagon.
    to_entry = (one[ENTRY] - other[ENTRY]) * (one[EXIT] - other[ENTRY])
    linked = to_entry * (one[ENTRY] - other[EXIT]) * (one[EXIT] - other[EXIT]) < 0
    for x, y in ((one, other), (other, one)):
        side_by_side = _cross_in_a_run(x[TURN], x[AHEAD], y[TURN], y[AHEAD])
        # Read backward, a segment leaves by its entry, and left and right are exchanged.
        against = _cross_in_a_run(x[TURN], x[AHEAD], 8 - y[TURN], y[BEHIND])
        linked = linked | ((x[EXIT] == y[EXIT]) & side_by_side) | ((x[EXIT] == y[ENTRY]) & against)
    return (choose(linked, 1.0, 0.0),)
