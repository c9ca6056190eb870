"""A surface from four matrices that generate its group.

Two axes that cross do so at a fixed point of the half-turn, and the half-turn about it is AB - BA, up to a factor. That
gives the six points. Matrices are often rounded, and then keep their relation only roughly. So the last corner is moved
along its ray until the area is 4 pi, which makes an exact surface, and moves nothing if they are exact.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from flint import acb, acb_mat, arb

from ...support.errors import InputError
from ..balls.constants import constant
from ..balls.precision import Undecided, sign, working_precision
from .disc import half_turn_matrix, su11
from .polygons import last_corner
from .six_points import CENTRE, Points, corners_of, points_of

TOLERANCE = 1e-4
"""By this share at most, rounding may spoil a determinant, the form of a matrix, or a trace."""

_ROUGH_BITS = 256


class Relation(NamedTuple):
    """Generator k is the product of the half-turns about the points `products[k]`."""

    name: str
    products: tuple[tuple[int, int], ...]


OCTAGON = Relation("g0 g1^-1 g2 g3^-1 g0^-1 g1 g2^-1 g3", tuple((k, CENTRE) for k in range(4)))
_COMMUTATORS = Relation("g0 g1 g0^-1 g1^-1 g2 g3 g2^-1 g3^-1", ((0, 1), (2, 1), (3, 4), (5, 4)))
_INVERSE_COMMUTATORS = Relation("g0^-1 g1^-1 g0 g1 g2^-1 g3^-1 g2 g3", ((1, 0), (1, 2), (4, 3), (4, 5)))
_RELATIONS = (OCTAGON, _COMMUTATORS, _INVERSE_COMMUTATORS)


def _in_the_disc(entries: tuple[tuple[str, ...], ...]) -> list[acb_mat]:
    """The matrices in SU(1,1). Real ones act on the upper half-plane, and Cayley's map takes them there."""
    matrices = [acb_mat(2, 2, [constant(text, acb) for text in matrix]) for matrix in entries]
    if all(x.imag.is_zero() for matrix in matrices for x in matrix.entries()):
        cayley = acb_mat([[1, acb(0, -1)], [1, acb(0, 1)]])
        matrices = [cayley * matrix * cayley.inv() for matrix in matrices]
    for k, matrix in enumerate(matrices):
        alpha, beta = matrix[0, 0], matrix[0, 1]
        misfit = abs(matrix[1, 1] - alpha.conjugate()) + abs(matrix[1, 0] - beta.conjugate())
        if not (abs(alpha) < 1e30 and misfit < TOLERANCE * abs(alpha)):
            raise InputError(f"generator {k} is neither real nor of the form [[a, b], [conj(b), conj(a)]]")
        if not abs(matrix.det() - 1) < TOLERANCE * abs(alpha) ** 2:
            raise InputError(f"generator {k} has the determinant {float(matrix.det().real):.6g}: scale it to 1")
        if not abs(alpha.real) > 1:
            raise InputError(f"generator {k} is no translation: its trace must be beyond 2")
    return [su11(matrix[0, 0], matrix[0, 1]) for matrix in matrices]


def _fixed_point(matrix: acb_mat) -> acb:
    """Of a matrix that is a half-turn up to a real factor and rounding."""
    slope = acb(0, 1) * matrix[0, 1] / matrix[0, 0].imag
    if not abs(slope) < 1:
        raise Undecided("a half-turn")
    return slope / (1 + (1 - abs(slope) ** 2).sqrt())


def _half_turns(g: list[acb_mat], relation: Relation) -> list[acb_mat]:
    """Generators that share a point give the half-turn about it, and each of them then gives its other one."""
    found: dict[int, acb_mat] = {}
    for a, b in ((0, 1), (2, 3)):
        (shared,) = set(relation.products[a]) & set(relation.products[b])
        found.setdefault(shared, g[a] * g[b] - g[b] * g[a])
    for matrix, (left, right) in zip(g, relation.products, strict=True):
        if right in found:
            found[left] = matrix * found[right]
        else:
            found[right] = found[left] * matrix
    five = [found[k] for k in range(5)]
    return [*five, five[0] * five[1] * five[2] * five[3] * five[4]]


def _exact_points(g: list[acb_mat], relation: Relation) -> Points:
    """If the corners go clockwise, it is the mirror image's."""
    corners = corners_of(tuple(_fixed_point(matrix) for matrix in _half_turns(g, relation)))
    if sign(corners[0].imag) < 0:
        corners = [z.conjugate() for z in corners]
    rim = [*corners, -corners[0]]
    if not all((rim[k] * rim[j].conjugate()).imag > 0 for j, k in ((0, 1), (1, 2), (2, 3), (3, 4), (0, 2), (0, 3))):
        raise Undecided("the order of the corners")
    return points_of([*corners[:3], last_corner(corners[0], corners[1], corners[2], corners[3] / abs(corners[3]))])


def _have_the_same_traces(given: list[acb_mat], points: Points, relation: Relation) -> bool:
    """Those of the generators and of their products in pairs, which fix a surface."""
    ours = [half_turn_matrix(points[left]) * half_turn_matrix(points[right]) for left, right in relation.products]
    for j, k in combinations_with_replacement(range(4), 2):
        theirs, mine = (abs((g[j] * g[k]).trace().real) for g in (given, ours))
        if not abs(theirs / mine - 1) < arb(TOLERANCE):
            return False
    return True


@dataclass(frozen=True)
class GeneratorMatrices:
    """Each matrix is four exact expressions, row by row."""

    entries: tuple[tuple[str, ...], ...]

    @property
    def identity(self) -> dict[str, Any]:
        return {"generators": [[list(matrix[:2]), list(matrix[2:])] for matrix in self.entries]}

    @cached_property
    def relation(self) -> Relation:
        """The relation by which the matrices make a surface."""
        with working_precision(_ROUGH_BITS):
            given = _in_the_disc(self.entries)
            for relation in _RELATIONS:
                try:
                    if _have_the_same_traces(given, _exact_points(given, relation), relation):
                        return relation
                except (Undecided, InputError):
                    continue
        raise InputError(
            "these generators make no surface of genus 2, or have too few digits. Their group must be discrete, and "
            f"one of these products must be 1: {'; '.join(relation.name for relation in _RELATIONS)}"
        )

    def points(self) -> Points:
        """At Arb's precision."""
        return _exact_points(_in_the_disc(self.entries), self.relation)
