"""How many words and orbits there are (section V A and appendix B)."""

import math
from collections.abc import Iterator
from itertools import product

from flint import arb, fmpz_mat, fmpz_poly

from ...exact.shortening import AUTOMATON, CLOSED
from ..precision import working_precision

_THREE_SHARP_LEFT = 6


def normal_form_matrix() -> fmpz_mat:
    """The automaton of the shortest words with no three sharp left turns in a row: one word for each element."""
    counts = fmpz_mat(_THREE_SHARP_LEFT, _THREE_SHARP_LEFT)
    for state, step in product(range(_THREE_SHARP_LEFT), range(1, 8)):
        if (following := AUTOMATON[8 * state + step]) not in (_THREE_SHARP_LEFT, CLOSED):
            counts[state, following] += 1
    return counts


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
