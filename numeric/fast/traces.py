"""The traces of all subwords of a code, in floats with a proved bound on their error (docs/sweeps.md).

Long products are scaled by powers of two, so nothing overflows.
"""

import math
from typing import NamedTuple

import numpy as np

from ..geometry.tables import EPSILON, Array, Tables
from .jit import lean

UNSCALED_LETTERS = 64


class TraceTable(NamedTuple):
    """The m letters from letter i on have the trace `traces[m, i]` 2^(`bits[i + m] - bits[i]`), within `errors[m, i]`
    times the same power."""

    traces: Array
    errors: Array
    bits: Array
    work: Array

    @staticmethod
    def for_letters(n: int, starts: int) -> "TraceTable":
        traces, errors = np.empty((2, n + 1, starts))
        return TraceTable(traces, errors, np.empty(2 * n + 1), np.ones((7, 2 * n)))


def error_per_letter(t: Tables) -> float:
    """The error of a trace is at most this, times the letters, times |Re alpha| + |Im alpha|."""
    return 32 * EPSILON * float(np.max(t.a + abs(t.b))) * math.exp(2 * t.radius)


@lean
def fill_traces(t: Tables, per_letter: float, w: Array, n: int, starts: int, table: TraceTable) -> None:
    """Fill the table for the code w[:n], for subwords that begin at its first `starts` letters."""
    work, bits = table.work, table.bits
    alpha, beta, bits[0] = 1 + 0j, 0j, 0
    for i in range(n):
        a, b, shift = t.a[w[i]], t.b[w[i]], 0
        if n > UNSCALED_LETTERS:
            alpha, beta = alpha * a + beta * b.conjugate(), alpha * b + beta * a
            shift = math.frexp(abs(alpha))[1]
            scale = math.ldexp(1.0, -shift)
            a, b, alpha, beta = a * scale, b * scale, alpha * scale, beta * scale
        bits[i + 1] = bits[i] + shift
        work[4, i], work[5, i], work[6, i] = work[4, n + i], work[5, n + i], work[6, n + i] = a, b.real, b.imag
        work[0, i], work[1, i], work[2, i], work[3, i] = 1, 0, 0, 0
    for i in range(n):
        bits[n + i + 1] = bits[n] + bits[i + 1]
    p, q, r, s = work[0], work[1], work[2], work[3]
    for m in range(1, n + 1):
        real, x, y, traces, errors = (
            work[4, m - 1 :],
            work[5, m - 1 :],
            work[6, m - 1 :],
            table.traces[m],
            table.errors[m],
        )
        for i in range(starts):
            p[i], q[i], r[i], s[i] = (
                p[i] * real[i] + r[i] * x[i] + s[i] * y[i],
                q[i] * real[i] + s[i] * x[i] - r[i] * y[i],
                r[i] * real[i] + p[i] * x[i] - q[i] * y[i],
                s[i] * real[i] + q[i] * x[i] + p[i] * y[i],
            )
            traces[i], errors[i] = 2 * p[i], per_letter * m * (abs(p[i]) + abs(q[i]))
