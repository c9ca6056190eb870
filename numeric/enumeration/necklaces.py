"""Whether a closed sequence of turns is a code, and how many orbits it stands for. Letters alone decide.

**The idea.** A *necklace* is a cyclic sequence, written as its least rotation. The eight rotations of the octagon add
a constant to each letter and keep the turns, so one necklace of turns stands for up to eight orbits. The other
symmetries act on the necklace itself:

    reflection                       exchanges left and right, t -> 8 - t
    time reversal                    does so too, and reads the turns backward
    reflection with time reversal    only reads them backward

**The invariant.** Of a necklace and its three images only the least is counted, with the number of all their orbits
as its weight. So the weights of a walk add up to the number of orbits. An orbit through the corner is pushed to its
left, and only the last of the three symmetries keeps that rule; so there only that image counts. Any other octagon has
just time reversal and the half-turn, which is the rotation by four eighths.

**An example.** The word 01 has the turns 5, 3, and the necklace 35 belongs to 07. All its images are rotations of it,
so it stands for just the eight rotations of the octagon. The word 0707 is not primitive.

>>> multiplicity(np.array([0, 7]), np.array([3, 5]), 2, 2, ALL_SYMMETRIES)
(8, False)
>>> multiplicity(np.array([0, 7, 0, 7]), np.array([3, 5, 3, 5]), 4, 2, ALL_SYMMETRIES)
(0, False)

**The source.** Keeping the least of a necklace and its reversal is how *bracelets* are listed: J. Sawada, SIAM J.
Comput. 31 (2001) 259. The weight is the orbit-stabiliser theorem.
"""

import math

import numpy as np

from ...exact import cycles, geodesics, letters, shortening
from ...exact.cycles import after, before, least_rotation
from ...exact.geodesics import code_in_place
from ...exact.letters import SHARP_LEFT, SHARP_RIGHT
from ..fast.jit import callable_from_kernels, inline, kernel, lean
from ..geometry.tables import Array

callable_from_kernels(letters, cycles, shortening, geodesics)

# The symmetries by which a walk is folded, each by their number.
NO_SYMMETRY = 1
HALF_TURN_AND_REVERSAL = 4
ALL_SYMMETRIES = 32

# How an image compares with the necklace.
_SMALLER = -1
_SAME = 0
_GREATER = 1

_TURNS_IN_A_NUMBER = 21


@inline
def _compare_as_numbers(turns: Array, n: int, backward: bool, mirrored: bool) -> int:
    """With three bits to a turn, a rotation is two shifts. That needs no jump which the processor could not foresee."""
    necklace = 0
    image = 0
    for k in range(n):
        necklace = necklace << 3 | turns[k]
        of_image = 8 - turns[k] if mirrored else turns[k]
        image = image | of_image << 3 * k if backward else image << 3 | of_image
    least = image
    for _ in range(n):
        last_turn = image & 7
        image = last_turn << 3 * (n - 1) | image >> 3
        least = min(least, image)
    return _SMALLER if least < necklace else _SAME if least == necklace else _GREATER


@inline
def _compare_with_image(turns: Array, n: int, backward: bool, mirrored: bool) -> int:
    """Whether the least rotation of the image is `_SMALLER` than the necklace turns[:n], the `_SAME` or `_GREATER`."""
    if n <= _TURNS_IN_A_NUMBER:
        return _compare_as_numbers(turns, n, backward, mirrored)
    for start in range(n):
        at = start
        difference = 0
        for k in range(n):
            of_image = 8 - turns[at] if mirrored else turns[at]
            difference = of_image - turns[k]
            if difference != 0:
                break
            at = before(at, n) if backward else after(at, n)
        if difference < 0:
            return _SMALLER
        if difference == 0:
            # The image is then the necklace itself, which has no smaller rotation.
            return _SAME
    return _GREATER


@inline
def _compare_read_back(turns: Array, m: int, mirrored: bool) -> int:
    """The first difference between the turns from m back to 0 and those from 0 on."""
    for k in range(m + 1):
        difference = (8 - turns[m - k] if mirrored else turns[m - k]) - turns[k]
        if difference != 0:
            return difference
    return 0


@inline
def has_a_smaller_image(turns: Array, matched: Array, m: int, symmetries: int) -> bool:
    """Whether every necklace that begins with turns[: m + 1] counts 0, since a stretch of an image is smaller.

    Only the stretches that end with the new turn m are looked at. `matched[m]` is how many turns before it mirror the
    first ones. As for the period, only the longest such match matters; this fills in the next.
    """
    # An orbit through the corner has the turns 111, which then begin its necklace, or else just three letters. Its
    # mirror images do not count.
    sharp_start = m < 2 or turns[0] + turns[1] + turns[2] == 3 * SHARP_RIGHT
    is_regular = symmetries == ALL_SYMMETRIES
    mirrored = 8 - turns[m] - turns[matched[m]]
    matched[m + 1] = matched[m] + 1 if mirrored == 0 else 0
    if is_regular and mirrored < 0 and not sharp_start:
        return True
    if is_regular and _compare_read_back(turns, m, False) < 0:
        return True
    return not sharp_start and _compare_read_back(turns, m, True) < 0


@inline
def _may_have_a_rival(turns: Array, n: int) -> bool:
    """Whether the class may have another word that is as short or shorter.

    A flip and a bracket each need three equal sharp turns in a row. An orbit along a side has three letters.
    """
    found = n == 3
    first = turns[max(n - 2, 0)]
    second = turns[n - 1]
    for k in range(n):
        third = turns[k]
        # `&` and `|` need no jump, unlike `and` and `or`, and the processor cannot predict these jumps.
        is_sharp = (second == SHARP_RIGHT) | (second == SHARP_LEFT)
        found |= is_sharp & (first == second) & (second == third)
        first = second
        second = third
    return found


@kernel
def _survives_pruning(w: Array, n: int) -> tuple[bool, bool]:
    """Whether exact pruning gives back the cyclic word w[:n], and whether its orbit hits the corner."""
    code = np.empty(n, np.uint8)
    for k in range(n):
        code[k] = w[k]
    size, repetitions, through_corner = code_in_place(code)
    start, _ = least_rotation(w, n)
    same = size == n and repetitions == 1
    for k in range(n):
        same = same and code[k] == w[(start + k) % n]
    return same, through_corner


@lean
def _on_any_octagon(turns: Array, n: int, distinct_rotations: int, through_corner: bool) -> int:
    """The weight of a code that begins with a letter below 4, under the half-turn and time reversal."""
    # With fewer than eight different rotations, the half-turn gives the same orbit.
    weight = 2 if distinct_rotations == 8 else 1
    time_reversed = _SAME if through_corner else _compare_with_image(turns, n, backward=True, mirrored=True)
    if time_reversed == _SMALLER:
        return 0
    return weight if time_reversed == _SAME else 2 * weight


@inline
def multiplicity(w: Array, turns: Array, n: int, period: int, symmetries: int) -> tuple[int, bool]:
    """How many orbits the word w[:n] stands for, and whether they hit the corner.

    Its turns are a necklace with the least period `period`. One word stands for all its images under the
    `symmetries`, and the others count 0.
    """
    distinct_rotations = 8
    if period < n:
        # After one period of its turns the word is itself, turned by `shift` eighths. Such turns give the same
        # orbit, so of the eight rotations only gcd(shift, 8) are different orbits.
        shift = (w[period] - w[0]) % 8
        distinct_rotations = math.gcd(shift, 8)
        # The letters repeat once the shifts add up to a full turn. If that is before the end, the word is a power.
        if period * (8 // distinct_rotations) != n:
            return 0, False
    folded = symmetries == ALL_SYMMETRIES
    if not folded and w[0] >= distinct_rotations:
        return 0, False

    # The cheap test comes before the pruning, since it discards half of all necklaces.
    read_backward = _compare_with_image(turns, n, backward=True, mirrored=False) if folded else _GREATER
    if read_backward == _SMALLER:
        return 0, False

    is_code = True
    through_corner = False
    if _may_have_a_rival(turns, n):
        is_code, through_corner = _survives_pruning(w, n)
    if is_code and symmetries == HALF_TURN_AND_REVERSAL:
        return _on_any_octagon(turns, n, distinct_rotations, through_corner), through_corner
    if not (is_code and folded):
        return int(is_code), through_corner
    if through_corner:
        images = 1 if read_backward == _SAME else 2
        return distinct_rotations * images, True

    reflected = _compare_with_image(turns, n, backward=False, mirrored=True)
    if reflected == _SMALLER:
        return 0, False
    time_reversed = _compare_with_image(turns, n, backward=True, mirrored=True)
    if time_reversed == _SMALLER:
        return 0, False
    keep_the_necklace = 1 + (read_backward == _SAME) + (reflected == _SAME) + (time_reversed == _SAME)
    return distinct_rotations * 4 // keep_the_necklace, False
