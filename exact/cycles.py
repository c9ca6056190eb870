"""Cyclic words, held as the first n letters of a buffer. numba compiles these functions as they are."""

from typing import Any

from .letters import turn

Letters = Any
"""A bytearray, or a numpy array of uint8."""


def wrap(i: int, n: int) -> int:
    """i modulo n, with no division, for an i that is within a few rounds of the word."""
    while i >= n:
        i -= n
    while i < 0:
        i += n
    return i


def turn_at(w: Letters, n: int, i: int) -> int:
    """The turn from letter i to letter i + 1 of the cyclic word w[:n]."""
    here = wrap(i, n)
    return turn(w[here], w[after(here, n)])


def rotate(w: Letters, n: int, start: int, scratch: Letters) -> None:
    """Permute w[:n] cyclically so that it begins with its letter `start`."""
    for i in range(n):
        scratch[i] = w[i]
    for i in range(n - start):
        w[i] = scratch[start + i]
    for i in range(start):
        w[n - start + i] = scratch[i]


def least_rotation(w: Letters, n: int) -> tuple[int, int]:
    """The start of the least cyclic permutation of w[:n], and the word's least period.

    Two starts are compared letter by letter. If they differ after k equal letters, the greater one loses, and so do
    the k starts after it: each is beaten by its counterpart. So no start before `rival` but `best` can be the least.

    >>> least_rotation(b"6363", 4)
    (1, 2)
    """
    best = 0
    rival = 1
    equal = 0
    while rival < n and equal < n:
        of_best = w[wrap(best + equal, n)]
        of_rival = w[wrap(rival + equal, n)]
        if of_best == of_rival:
            equal += 1
            continue
        if of_best < of_rival:
            rival += equal + 1
        else:
            best = max(best + equal + 1, rival)
            rival = best + 1
        equal = 0
    # Two starts that agree for a whole round are one period apart.
    period = rival - best if equal == n else n
    return best, period


def before(i: int, n: int) -> int:
    """The place before i, round a cycle of n places."""
    return i - 1 if i > 0 else n - 1


def after(i: int, n: int) -> int:
    """The place after i, round a cycle of n places."""
    return i + 1 if i + 1 < n else 0
