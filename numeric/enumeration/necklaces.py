"""Whether a closed sequence of turns is a code, and how many orbits it stands for. Letters alone decide."""

import numpy as np

from ...exact.geodesics import code_in_place, least_rotation
from ..fast import compiled_pruning as pruning  # noqa: F401 - lets kernels call the exact pruning
from ..fast.jit import inline, kernel
from ..geometry.tables import Array


@inline
def _against_image(turns: Array, n: int, backward: bool, mirrored: bool) -> int:
    """-1 if a rotation of the image comes before turns[:n], 0 if one equals it, and 1 otherwise."""
    for start in range(n):
        at, lean = start, 0
        for k in range(n):
            lean = (8 - turns[at] if mirrored else turns[at]) - turns[k]
            if lean:
                break
            at = (at - 1 if at else n - 1) if backward else (at + 1 if at + 1 < n else 0)
        if lean <= 0:
            return -1 if lean else 0
    return 1


@inline
def _is_ambiguous(turns: Array, n: int) -> bool:
    """Whether the class may have another shortest word: it takes three sharp turns, or the turns 112 or 776."""
    found, before, last = n == 3, turns[max(n - 2, 0)], turns[n - 1]
    for k in range(n):
        found |= (before == last) & (last == turns[k]) & ((last == 1) | (last == 7))
        before, last = last, turns[k]
    return found


@kernel
def _is_code(w: Array, n: int) -> tuple[bool, bool]:
    code = np.empty(n, np.uint8)
    for k in range(n):
        code[k] = w[k]
    size, repetitions, through_corner = code_in_place(code)
    start, same = least_rotation(w, n)[0], size == n and repetitions == 1
    for k in range(n):
        same = same and code[k] == w[(start + k) % n]
    return same, through_corner


@inline
def multiplicity(w: Array, turns: Array, n: int, period: int, folded: bool) -> tuple[int, bool]:
    """How many orbits the word w[:n] stands for, and whether they hit the corner. Its turns are their least rotation.

    If `folded`, one word stands for all its images under the symmetries that keep codes, and the others count 0.
    """
    shift = (w[period] + 8 - w[0]) & 7 if period < n else 0
    rotations = shift & -shift if shift else 8
    if rotations * n != 8 * period or (not folded and w[0] >= rotations):
        return 0, False
    reverse = _against_image(turns, n, True, False) if folded else 1
    if reverse < 0:
        return 0, False
    is_code, through_corner = _is_code(w, n) if _is_ambiguous(turns, n) else (True, False)
    if not (is_code and folded):
        return int(is_code), through_corner
    if through_corner:
        return rotations * (1 + reverse), True
    mirror = _against_image(turns, n, False, True)
    both = _against_image(turns, n, True, True) if mirror >= 0 else -1
    return (4 * rotations // (4 - reverse - mirror - both) if both >= 0 else 0), False
