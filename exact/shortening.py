"""Shortest words, in linear time. These functions work in place on a bytearray, and numba compiles them as they are.

A word is shortest if and only if it has no turn 0 and no *bracket*: the turns 1 11 (2 11)^k 1, or their mirror image
7 77 (6 77)^k 7. A bracket runs along a row of k + 1 corners, and the way along their other side is two letters
shorter. The converse is the classical theory of shortest words in surface groups; the claim `code-shortest` tests it.
"""

from typing import Any

from .letters import turn

Letters = Any
"""A bytearray, or a numpy array of uint8."""

CLOSED = 7


def _next_state(state: int, step: int) -> int:
    """0 is outside a bracket; 1 to 3 count the sharp right turns towards one, and 4 to 6 the sharp left turns."""
    for first, sharp, wide in ((1, 1, 2), (4, 7, 6)):
        if step == sharp:
            return CLOSED if state == first + 2 else state + 1 if first <= state < first + 2 else first
        if step == wide and state == first + 2:
            return first
    return 0


AUTOMATON = bytes(_next_state(state, step) for state in range(7) for step in range(8))
"""The state after a turn is `AUTOMATON[8 * state + turn]`, and `CLOSED` where a bracket ends."""


def wrap(i: int, n: int) -> int:
    """i modulo n, with no division, for an i that is within a few rounds of the word."""
    while i >= n:
        i -= n
    while i < 0:
        i += n
    return i


def turn_at(w: Letters, n: int, i: int) -> int:
    """The turn from letter i to letter i + 1 of the cyclic word w[:n]."""
    return turn(w[wrap(i, n)], w[wrap(i + 1, n)])


def rotate(w: Letters, n: int, start: int, scratch: Letters) -> None:
    """Permute w[:n] cyclically so that it begins with its letter `start`."""
    for i in range(n):
        scratch[i] = w[i]
    for i in range(n - start):
        w[i] = scratch[start + i]
    for i in range(start):
        w[n - start + i] = scratch[i]


def reduce_path(w: Letters, n: int, states: Letters) -> int:
    """Make w[:n] a shortest word for the same element, and return its number of letters.

    The letters before `top` are always shortest. A replaced bracket is read again, but has lost its opening turn and
    is never replaced twice, so the time is linear.
    """
    top = read = 0
    while read < n:
        letter = w[read]
        read += 1
        step, state = 4, 0
        if top:
            step = turn(w[top - 1], letter)
            if step == 0:
                top -= 1
                continue
            state = AUTOMATON[8 * states[top - 1] + step]
        w[top] = letter
        states[top] = state
        top += 1
        if state == CLOSED:
            start = top - 5
            while turn(w[start], w[start + 1]) != step:
                start -= 3
            mirror = 2 * (w[start + 1] + step) + 8
            for i in range(top - 2, start, -1):
                read -= 1
                w[read] = (mirror - w[i]) & 7
            top = start
    return top


def _better_start(w: Letters, n: int, state: int) -> int:
    """Where to begin the shortest path w[:n] so that a flaw across its two ends comes inside; 0 if there is none."""
    middle = n // 2
    for i in range(n - 1, 2 * n - 1):
        step = turn_at(w, n, i)
        state = AUTOMATON[8 * state + step]
        if step == 0:
            return middle
        if state == CLOSED:
            start = i - 3
            while turn_at(w, n, start) != step:
                start -= 3
            return middle if middle <= start and i + 2 - n <= middle else wrap(i + 2, n)
        if state == 0:
            break
    return 0


def reduce_cycle(w: Letters, scratch: Letters) -> int:
    """Make the start of w a shortest word of its conjugacy class, and return its number of letters.

    The middle of a shortest path lies near the axis, so one turn by half undoes a conjugation of any depth.
    """
    n = len(w)
    while True:
        n = reduce_path(w, n, scratch)
        start = _better_start(w, n, scratch[n - 1]) if n else 0
        if start == 0:
            return n
        rotate(w, n, start, scratch)
