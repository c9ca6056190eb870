"""How many words and orbits there are (section V A and appendix B)."""

from collections.abc import Iterator
from functools import cache

from flint import arb, fmpz, fmpz_mat, fmpz_poly

from ..numeric.balls.precision import working_precision
from ..numeric.enumeration.normal_forms import WALKS_ALONG_A_SIDE, normal_form_matrix, word_matrix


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
