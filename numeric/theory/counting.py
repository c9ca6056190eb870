"""How many words and orbits there are (section V A and appendix B)."""

import math
from collections.abc import Iterator
from functools import cache
from itertools import product

import numpy as np
from flint import arb, fmpz, fmpz_mat, fmpz_poly

from ...exact.letters import turn
from ...exact.shortening import AUTOMATON, CLOSED
from ..fast.tables import Array
from ..precision import working_precision

_THREE_SHARP_LEFT = 6
NO_STEP = -1
WALKS_ALONG_A_SIDE = 3
"""An orbit along a side is this many times as many closed walks as any other: two for one bank, one for the other."""


def normal_form_matrix() -> fmpz_mat:
    """The automaton of the shortest words with no three sharp left turns in a row: one word for each element."""
    counts = fmpz_mat(_THREE_SHARP_LEFT, _THREE_SHARP_LEFT)
    for state, step in product(range(_THREE_SHARP_LEFT), range(1, 8)):
        if (following := AUTOMATON[8 * state + step]) not in (_THREE_SHARP_LEFT, CLOSED):
            counts[state, following] += 1
    return counts


@cache
def word_automaton() -> Array:
    """The same automaton on letters: `following[node, letter]`, or `NO_STEP`. A node is 8 * state + last letter."""
    following = np.full((8 * _THREE_SHARP_LEFT, 8), NO_STEP)
    for state, last, letter in product(range(_THREE_SHARP_LEFT), range(8), range(8)):
        step = turn(last, letter)
        next_state = AUTOMATON[8 * state + step]
        if step != 0 and next_state not in (_THREE_SHARP_LEFT, CLOSED):
            following[8 * state + last, letter] = 8 * next_state + letter
    return following


def word_matrix() -> Array:
    """1 where a letter leads from one node of `word_automaton` to another."""
    following = word_automaton()
    return np.array([np.isin(np.arange(len(following)), row) for row in following], np.int64)


def orbits_with(letters: int) -> int:
    """The exact number of primitive orbits of this many letters, from the closed walks of the automaton.

    >>> [orbits_with(n) for n in range(1, 7)]
    [8, 24, 104, 580, 3312, 19208]
    """
    matrix = fmpz_mat(word_matrix().tolist())
    divisors = [d for d in range(1, letters + 1) if letters % d == 0]
    closed_walks = {d: sum((matrix**d)[k, k] for k in range(matrix.nrows())) for d in divisors}
    # Moebius inversion leaves the walks that repeat no shorter one.
    primitive = sum(fmpz(letters // d).moebius_mu() * closed_walks[d] for d in divisors)
    along_the_sides = 8 if letters == 3 else 0
    return int(primitive) // letters - (WALKS_ALONG_A_SIDE - 1) * along_the_sides


def elements_by_letters() -> Iterator[int]:
    """The number of group elements whose shortest words have 0, 1, 2, ... letters.

    >>> from itertools import islice
    >>> list(islice(elements_by_letters(), 5))
    [1, 8, 56, 392, 2736]
    """
    yield 1
    matrix = normal_form_matrix()
    row = fmpz_mat([[8] + [0] * (matrix.ncols() - 1)])
    while True:
        yield int(sum(row.entries()))
        row *= matrix


def growth_polynomial() -> fmpz_poly:
    """The minimal polynomial of p_eff."""
    factors = [factor for factor, _ in normal_form_matrix().charpoly().factor()[1]]
    with working_precision(64):
        return max(factors, key=lambda factor: float(largest_root(factor)))


def largest_root(polynomial: fmpz_poly) -> arb:
    """The largest modulus of a root, at Arb's precision."""
    return max((abs(root) for root, _ in polynomial.complex_roots()), key=float)


@cache
def growth_rate() -> float:
    """p_eff, the factor by which the number of orbits grows with each letter."""
    polynomial = growth_polynomial()
    with working_precision(64):
        return float(largest_root(polynomial))


def orbits_up_to(letters: int) -> float:
    """About how many orbits have at most this many letters, by Eq. (5.3)."""
    return sum(growth_rate() ** n / n for n in range(1, letters + 1))


def orbits_within(length: float) -> float:
    """About how many orbits are at most this long: Huber's law, Eq. (5.6), summed up."""
    length = max(length, 3.0)
    return math.exp(length) / (length - 1 - 1 / length)
