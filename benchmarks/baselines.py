"""The plain methods that the targets are measured against."""

import numpy as np
from flint import fmpz_poly

from bolza.exact.words import Word
from bolza.numeric.fast.paths import segments
from bolza.numeric.geometry.disc import klein
from bolza.numeric.geometry.surface import REGULAR
from bolza.numeric.geometry.tables import Array, tables


def eighteen_matrices(code: Array) -> list[Array]:
    """The paper's method, vectorised over all segments: each end from a product of 18 matrices."""
    t, ends = tables(REGULAR), []
    for letters in (code[::-1] ^ 4, code):
        cyclic = np.resize(letters, len(code) + 17)
        a, b = t.a[cyclic], t.b[cyclic]
        conjugate, alpha, beta = b.conj(), a[: len(code)] + 0j, b[: len(code)]
        for k in range(1, 18):
            part = slice(k, k + len(code))
            alpha, beta = alpha * a[part] + beta * conjugate[part], alpha * b[part] + beta * a[part]
        ends.append(alpha / beta.conj())
    return ends


def all_pairs(code: Word) -> int:
    """The number of pairs of chords whose ends interleave on the octagon's boundary."""
    found = segments(code)
    low, high = np.sort(np.angle([klein(found.entry), klein(found.exit)]), axis=0)
    return sum(
        int(
            np.count_nonzero(((low[i] < low[:i]) & (low[:i] < high[i])) != ((low[i] < high[:i]) & (high[:i] < high[i])))
        )
        for i in range(len(code))
    )


_MODULUS, _RHO_SQUARED, _ALPHA = fmpz_poly([1, 0, 0, 0, 1]), fmpz_poly([2, 2, 0, -2]), fmpz_poly([1, 1, 0, -1])
_ZETA = [fmpz_poly([0] * k + [1]) % _MODULUS for k in range(8)]


def _traces(letters: bytes) -> list[fmpz_poly]:
    """The traces of all prefixes, in Z[zeta]."""
    a, b, traces = fmpz_poly([1]), fmpz_poly([0]), []
    for k in letters:
        a, b = (a * _ALPHA + _RHO_SQUARED * b * _ZETA[-k]) % _MODULUS, (a * _ZETA[k] + b * _ALPHA) % _MODULUS
        traces.append(fmpz_poly([2 * a[0], a[1] - a[3], 0, a[3] - a[1]]))
    return traces


def _sign(x: fmpz_poly) -> int:
    x %= _MODULUS
    m, n = x[0], x[1]
    leading = m + n if m * n >= 0 else m if m * m > 2 * n * n else n
    return int(leading > 0) - int(leading < 0)


def plain_classes(code: Word) -> list[tuple[int, ...]]:
    """The signs of F and of 1 - F for each bisection and its partner, in a plain loop with python-flint."""
    n, signs = len(code), []
    table = [_traces(code.rotated(i).letters) for i in range(n)]
    for i in range(n):
        for j in range(i + 1, n):
            a, b, c = table[i][j - i - 1], table[j][n - j + i - 1], table[0][-1]
            tops = [(a * b * x - a * a - b * b, x) for x in (c, a * b - c)]
            signs.append(tuple(_sign(y) for top, x in tops for y in (top, x * x - 4 - top)))
    return signs
