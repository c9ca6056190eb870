"""The field Q(zeta) with zeta = exp(i pi / 4), where the entries of group elements live."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from flint import fmpq, fmpq_poly

from .quadratic import RealQuadratic, rational

_MINIMAL_POLYNOMIAL = fmpq_poly([1, 0, 0, 0, 1])


@dataclass(frozen=True, init=False)
class Cyclotomic:
    """The number c0 + c1 zeta + c2 zeta^2 + c3 zeta^3 with rational coefficients.

    >>> z = Cyclotomic.zeta(1)
    >>> print((z + z.conjugate()).real)
    sqrt2
    >>> z * z * z * z == Cyclotomic(-1)
    True
    """

    coefficients: tuple[fmpq, ...]

    def __init__(self, c0: Any = 0, c1: Any = 0, c2: Any = 0, c3: Any = 0) -> None:
        object.__setattr__(self, "coefficients", (rational(c0), rational(c1), rational(c2), rational(c3)))

    @staticmethod
    def zeta(power: int) -> Cyclotomic:
        """exp(i pi power / 4)."""
        return Cyclotomic(*((power % 8 == k) - (power % 8 == k + 4) for k in range(4)))

    @staticmethod
    def from_real(x: RealQuadratic) -> Cyclotomic:
        """Q(sqrt2) inside this field: sqrt2 = zeta - zeta^3."""
        return Cyclotomic(x.m, x.n, 0, -x.n)

    @property
    def real(self) -> RealQuadratic:
        c0, c1, _, c3 = self.coefficients
        return RealQuadratic(c0, (c1 - c3) / 2)

    @property
    def imag(self) -> RealQuadratic:
        _, c1, c2, c3 = self.coefficients
        return RealQuadratic(c2, (c1 + c3) / 2)

    def conjugate(self) -> Cyclotomic:
        """The complex conjugate."""
        c0, c1, c2, c3 = self.coefficients
        return Cyclotomic(c0, -c3, -c2, -c1)

    def abs_squared(self) -> RealQuadratic:
        return (self * self.conjugate()).real

    def __add__(self, other: Cyclotomic) -> Cyclotomic:
        return Cyclotomic(*(x + y for x, y in zip(self.coefficients, other.coefficients, strict=True)))

    def __neg__(self) -> Cyclotomic:
        return Cyclotomic(*(-x for x in self.coefficients))

    def __sub__(self, other: Cyclotomic) -> Cyclotomic:
        return self + -other

    def __mul__(self, other: Cyclotomic) -> Cyclotomic:
        polynomial = fmpq_poly(list(self.coefficients)) * fmpq_poly(list(other.coefficients))
        return Cyclotomic(*(polynomial % _MINIMAL_POLYNOMIAL).coeffs())

    def __truediv__(self, other: Cyclotomic) -> Cyclotomic:
        return self * other.conjugate() * Cyclotomic.from_real(1 / other.abs_squared())
