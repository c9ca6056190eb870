"""From any word to the landing sides of its geodesic, by letters alone and in linear time.

The shortest words of a class differ by flips: each passes a corner on one side or the other. The half-turn about a
corner is a symmetry of the tiling, and takes the word behind the corner to its plain reverse. The geodesic and its
image do not meet, so comparing the letters ahead with the letters behind tells on which side the corner lies. If they
agree for ever, the geodesic hits it. Nothing here depends on the shape of the octagon.

These functions work in place on a bytearray, and numba compiles them as they are.
"""

from .letters import turn
from .shortening import Letters, reduce_cycle, rotate, turn_at, wrap

_CORNER, _CORNER_ON_THE_LEFT = 1, 2


def _flip(w: Letters, n: int, i: int) -> None:
    for k in range(2):
        first, last = wrap(i + k, n), wrap(i + 3 - k, n)
        w[first], w[last] = w[last], w[first]


def _flip_all(w: Letters, n: int, sharp: int) -> list[int]:
    """Flip every pattern of three turns `sharp`, and those that this brings about. Returns their places in order."""
    places = []
    i, end = 0, n
    while i < end:
        if turn_at(w, n, i + 2) != sharp:
            i += 3
        elif turn_at(w, n, i + 1) != sharp or turn_at(w, n, i) != sharp:
            i += 1
        else:
            _flip(w, n, i)
            places.append(wrap(i, n))
            end = max(end, i + 4)
            i -= 3
    return places


def _mark_sides(left: Letters, right: Letters, n: int, marks: Letters) -> bool:
    """Mark the corners that lie to the left of the geodesic, and tell whether it hits one.

    `left` and `right` are the outermost shortest words. The half-turn exchanges them, so each is read forward against
    the other read backward. Manacher's method finds all first differences in linear time: inside a palindrome, a
    centre starts from the radius of its mirror image. The first of two rounds only prepares those radii.
    """
    centres = [i for i in range(n) if marks[i]] * 2
    for k in range(len(centres) // 2, len(centres)):
        centres[k] += n
    radii = [0] * len(centres)
    widest, reach, hit = 0, 0, False
    for k in range(len(centres)):
        centre, radius, image = centres[k], 0, 2 * widest - k
        if centre < reach and image >= 0 and centres[image] == 2 * centres[widest] - centre:
            radius = min(radii[image], reach - centre)
        lean = 0
        while radius < min(centre, n):
            last, ahead, behind = wrap(centre + radius - 1, n), wrap(centre + radius, n), wrap(centre - radius - 1, n)
            lean = turn(left[last], left[ahead]) - turn(left[last], right[behind])
            if lean == 0:
                lean = turn(right[last], right[ahead]) - turn(right[last], left[behind])
            if lean:
                break
            radius += 1
        radii[k] = radius
        if centre + radius >= reach:
            widest, reach = k, centre + radius
        if centre >= n:
            hit = hit or lean == 0
            if lean < 0:
                marks[centre - n] = _CORNER_ON_THE_LEFT
    return hit


def _straighten(w: Letters, n: int, marks: Letters) -> bool:
    """Turn the shortest cyclic word w[:n] into the landing sides. Tells whether the geodesic hits a corner."""
    _flip_all(w, n, 7)
    right = w[:n].copy()
    places = _flip_all(right, n, 1)
    if len(places) == 0:
        return False
    for i in range(n):
        marks[i] = 0
    for i in places:
        marks[wrap(i + 2, n)] = _CORNER
    hit = _mark_sides(w, right, n, marks)
    for i in places:
        if marks[wrap(i + 2, n)] == _CORNER_ON_THE_LEFT:
            _flip(w, n, i)
    return hit


def least_rotation(w: Letters, n: int) -> tuple[int, int]:
    """The start of the least cyclic permutation of w[:n], and the word's least period.

    >>> least_rotation(b"6363", 4)
    (1, 2)
    """
    best, rival, k = 0, 1, 0
    while rival < n and k < n:
        x, y = w[wrap(best + k, n)], w[wrap(rival + k, n)]
        if x == y:
            k += 1
            continue
        if x < y:
            rival += k + 1
        else:
            best = max(best + k + 1, rival)
            rival = best + 1
        k = 0
    return best, rival - best if k == n else n


def code_in_place(w: Letters) -> tuple[int, int, bool]:
    """Write the code of the word's primitive orbit over the start of w.

    Returns its number of letters (0 for the identity), the repetitions, and whether the orbit hits the corner.
    """
    scratch = w.copy()
    n = reduce_cycle(w, scratch)
    if n == 0:
        return 0, 0, False
    through_corner = _straighten(w, n, scratch)
    start, period = least_rotation(w, n)
    if period == 3:
        # The turns 112 and 776 run along the two banks of a side, and no flip leads from one to the other.
        turns = turn_at(w, 3, 0) + turn_at(w, 3, 1) + turn_at(w, 3, 2)
        through_corner = through_corner or turns == 4 or turns == 20
        if turns == 20:
            w[0], w[2] = w[2], w[0]
            start, _ = least_rotation(w, 3)
    rotate(w, period, start, scratch)
    return period, n // period, through_corner
