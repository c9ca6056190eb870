"""Octagons of area 4 pi whose opposite sides are glued (section II). Side k runs from corner k - 1 to corner k."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from operator import mul
from typing import Any

from flint import acb, acb_mat, arb, ctx

from ...exact.elements import GENERATORS, RHO_SQUARED, Element, balanced_product
from ...exact.quadratic import rational
from ...support.errors import InputError
from ..balls.precision import Undecided, refine, sign, to_arb
from .disc import su11

Pair = tuple[Fraction, Fraction]

AREA = 4 * math.pi
"""The area of every surface of genus 2, by the Gauss-Bonnet theorem."""


@dataclass(frozen=True)
class Surface:
    """An octagon, by exact corners z0, z1, z2 and the direction of z3; z(k+4) = -z(k). The area fixes |z3|.

    Side 0 ends at the corner z(`first_corner`), and the sides and corners are numbered on from there.

    With no corners it is the regular octagon, on which traces are exact. The methods work at Arb's precision.

    >>> import bolza
    >>> bolza.Orbit("0").surface.name
    'regular octagon'
    """

    free: tuple[Pair, ...] = ()
    name: str = field(default="regular octagon", compare=False)
    first_corner: int = 0

    def __post_init__(self) -> None:
        if self.free:
            _require_anticlockwise(self.free)
            try:
                refine(self.corners, max_bits=4096)
            except Undecided:
                raise InputError("these corners make no surface: z3 would lie at 0 or on the unit circle") from None

    @property
    def is_regular(self) -> bool:
        return not self.free

    @property
    def identity(self) -> dict[str, Any]:
        """What tells this surface from any other, as JSON."""
        numbering = {"side0": [f"z{(self.first_corner - k) % 8}" for k in (1, 0)]} if self.first_corner else {}
        return {"corners": [[str(x), str(y)] for x, y in self.free]} | numbering

    @property
    def description(self) -> dict[str, Any]:
        """What a result records about its surface."""
        identity = self.identity
        corners = identity.pop("corners")
        return {"name": self.name, "free_corners": corners, **identity, "arithmetic": "balls" if self.free else "exact"}

    def corners(self) -> tuple[acb, ...]:
        return _corners(self, ctx.prec)

    def generators(self) -> tuple[acb_mat, ...]:
        """l_k takes side k + 4 onto side k."""
        return _generators(self, ctx.prec)

    def matrix(self, letters: bytes) -> acb_mat:
        """The product of the letters, in linear time. Only a word that cancels costs precision."""
        blocks = _Blocks(self.generators())
        return balanced_product((blocks[letters[i : i + 4]] for i in range(0, len(letters) or 1, 4)), mul)

    def trace(self, letters: bytes) -> arb:
        return 2 * self.matrix(letters)[0, 0].real


class _Blocks(dict[bytes, acb_mat]):
    def __init__(self, generators: tuple[acb_mat, ...]) -> None:
        super().__init__({bytes([k]): generators[k] for k in range(8)} | {b"": su11(acb(1), acb(0))})

    def __missing__(self, letters: bytes) -> acb_mat:
        return self.setdefault(letters, self[letters[:-1]] * self[letters[-1:]])


def element_matrix(element: Element) -> acb_mat:
    """An exact element of the regular octagon's group, at Arb's precision."""
    alpha, b = (acb(to_arb(x.real), to_arb(x.imag)) for x in (element.a, element.b))
    return su11(alpha, to_arb(RHO_SQUARED).sqrt() * b)


def side_pairing(z: acb, w: acb) -> acb_mat:
    """The translation that takes the side opposite to the side from z to w onto it."""
    zz, ww = abs(z) ** 2, abs(w) ** 2
    middle = (z * (1 - ww) + w * (1 - zz)) / (1 - zz * ww)
    return su11(acb(1), middle) / (1 - abs(middle) ** 2).sqrt()


def area(corners: tuple[acb, ...]) -> arb:
    """The hyperbolic area of a polygon round the origin, as a sum of triangles."""
    return sum(2 * (1 - corners[k - 1] * corners[k].conjugate()).arg() for k in range(len(corners)))


@lru_cache(maxsize=64)
def _generators(surface: Surface, bits: int) -> tuple[acb_mat, ...]:
    if surface.is_regular:
        return tuple(element_matrix(element) for element in GENERATORS)
    corners = surface.corners()
    return tuple(side_pairing(corners[k - 1], corners[k]) for k in range(8))


@lru_cache(maxsize=64)
def _corners(surface: Surface, bits: int) -> tuple[acb, ...]:
    if surface.is_regular:
        return tuple((acb(2 * k + 1) / 8).exp_pi_i() / arb(2).root(4) for k in range(8))
    z0, z1, z2, towards = (acb(arb(rational(x)), arb(rational(y))) for x, y in surface.free)
    half = (z0, z1, z2, _last_corner(z0, z1, z2, towards / abs(towards)))
    named = half + tuple(-z for z in half)
    return named[surface.first_corner :] + named[: surface.first_corner]


def _last_corner(z0: acb, z1: acb, z2: acb, direction: acb) -> acb:
    """The area grows with |z3|, and is 4 pi where the product of the four triangles' factors is real."""
    fixed = (1 - z0 * z1.conjugate()) * (1 - z1 * z2.conjugate())
    p, q = -z2 * direction.conjugate(), direction * z0.conjugate()
    c, b, a = fixed.imag, (fixed * (p + q)).imag, (fixed * p * q).imag
    if sign(a + b + c) >= 0:
        largest = float(area((z0, z1, z2, direction, -z0, -z1, -z2, -direction)) / arb.pi())
        raise InputError(
            f"these corners make no surface: the area must be 4 pi, and stays below {largest:.3f} pi wherever z3 "
            "lies; move z0, z1 or z2 outwards"
        )
    radius = 2 * c / ((b * b - 4 * a * c).sqrt() - b)
    if not 0 < radius < 1:
        raise Undecided("the radius of z3")
    return radius * direction


def _require_anticlockwise(free: tuple[Pair, ...]) -> None:
    for k, (x, y) in enumerate(free[:3]):
        if not 0 < x * x + y * y < 1:
            raise InputError(f"these corners make no surface: z{k} must lie inside the unit disc, and not at 0")
    half_turn = (*free, (-free[0][0], -free[0][1]))
    for j, k in ((0, 1), (1, 2), (2, 3), (3, 4), (0, 2)):
        if half_turn[j][0] * half_turn[k][1] <= half_turn[j][1] * half_turn[k][0]:
            raise InputError(
                f"these corners make no surface: z{k} must follow z{j} anticlockwise, by less than half a turn "
                "(z4 is -z0)"
            )


REGULAR = Surface()
