"""Certified numbers that can be printed, compared, hashed and stored, as Arb's own cannot."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from flint import acb, arb, fmpz

from ..exact.quadratic import rational
from .precision import Undecided, refine, working_precision

_GUARD_DIGITS = 8


def _decimal(mantissa: fmpz, exponent: int) -> Decimal:
    return Decimal(f"{mantissa}E{exponent}")


def _scaled(x: arb, exponent: int) -> arb:
    return x / arb(10) ** exponent if exponent > 0 else x * arb(10) ** -exponent


def _nearest(x: arb, digits: int) -> fmpz:
    """A value that still straddles a tie at far more than twice the digits is taken to be that tie."""
    nearest = (x + 0.5).floor().unique_fmpz()
    if nearest is None and x.rel_accuracy_bits() < 8 * digits + 400:
        raise Undecided("the last digit is not yet known")
    return (x.mid() + 0.5).floor().unique_fmpz() if nearest is None else nearest


@dataclass(frozen=True, repr=False)
class Ball:
    """A real number that lies between `lower` and `upper`. It prints as `value`, which is correctly rounded.

    `<` and `>` answer for the true number, or raise `Undecided`; `==` compares the printed values.
    Arithmetic keeps the enclosure, and prints the digits that are still certain.

    >>> root = certified(lambda: arb(2).sqrt(), 10)
    >>> print(root, round(float(root), 14), root > 1.414)
    1.414213562 1.4142135623731 True
    """

    value: Decimal
    lower: Decimal = field(compare=False)
    upper: Decimal = field(compare=False)

    @staticmethod
    def of(x: arb, digits: int, *, floor: int | None = None) -> Ball:
        """Round inside `refine`. A number that may be zero needs a `floor`: below 10^-floor it prints as 0E-floor."""
        if x.is_zero():
            return Ball(Decimal(0), Decimal(0), Decimal(0))
        if floor is not None and abs(_scaled(x, -floor - 1)) < 1:
            return Ball(_decimal(fmpz(0), -floor), _decimal(fmpz(-1), -floor - 1), _decimal(fmpz(1), -floor - 1))
        fine = max(digits, 12) + _GUARD_DIGITS
        if not x.is_finite() or x.rel_accuracy_bits() < 10 * fine // 3:
            raise Undecided("too few digits are known")
        leading = int((abs(x).log() / arb(10).log()).lower().floor().unique_fmpz())
        while len(str(abs(mantissa := _nearest(_scaled(x, leading + 1 - digits), digits)))) > digits:
            leading += 1
        wide = _scaled(x, leading + 1 - fine)
        ends = (wide.lower().floor().unique_fmpz(), wide.upper().ceil().unique_fmpz())
        return Ball(_decimal(mantissa, leading + 1 - digits), *(_decimal(end, leading + 1 - fine) for end in ends))

    def to_arb(self) -> arb:
        """An Arb ball that encloses the number, whatever flint's precision is."""
        with working_precision(4 * len(self.upper.as_tuple().digits) + 64):
            return arb(str(self.lower)).union(arb(str(self.upper)))

    def to_mpmath(self) -> Any:
        """The middle of the ball as an mpf with all its digits, whatever mpmath's precision is."""
        import mpmath

        mantissa, exponent = self.to_arb().mid().man_exp()
        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(int(mantissa), int(exponent)))

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        return self.to_mpmath()

    def to_sympy(self) -> Any:
        import sympy

        return sympy.Float(self.to_mpmath(), len(self.value.as_tuple().digits))

    _sympy_ = to_sympy

    def to_json(self) -> dict[str, str]:
        return {"value": str(self), "lower": str(self.lower), "upper": str(self.upper)}

    @staticmethod
    def from_json(data: Mapping[str, str]) -> Ball:
        return Ball(Decimal(data["value"]), Decimal(data["lower"]), Decimal(data["upper"]))

    def __contains__(self, number: Decimal | Fraction | float | str) -> bool:
        return self.lower <= (Decimal(number) if isinstance(number, str) else number) <= self.upper

    def _side_of(self, other: Any) -> int:
        lower, upper = (other.lower, other.upper) if isinstance(other, Ball) else (other, other)
        if self.upper < lower or self.lower > upper:
            return -1 if self.upper < lower else 1
        if self.lower == self.upper == lower == upper:
            return 0
        raise Undecided(f"{self} cannot be told from {other}: ask for more digits")

    def __lt__(self, other: Any) -> bool:
        return self._side_of(other) < 0

    def __le__(self, other: Any) -> bool:
        return self._side_of(other) <= 0

    def __gt__(self, other: Any) -> bool:
        return self._side_of(other) > 0

    def __ge__(self, other: Any) -> bool:
        return self._side_of(other) >= 0

    def _combined(self, operation: Callable[[arb, arb], arb], other: Any) -> Any:
        if not isinstance(other, Ball | Decimal | Fraction | float | int):
            return NotImplemented
        digits = len(self.value.as_tuple().digits)
        with working_precision(4 * len(self.upper.as_tuple().digits) + 64):
            second = other.to_arb() if isinstance(other, Ball) else arb(rational(Fraction(other)))
            return _enclosing(operation(self.to_arb(), second), digits)

    def __add__(self, other: Any) -> Ball:
        return self._combined(operator.add, other)

    def __sub__(self, other: Any) -> Ball:
        return self._combined(operator.sub, other)

    def __mul__(self, other: Any) -> Ball:
        return self._combined(operator.mul, other)

    def __truediv__(self, other: Any) -> Ball:
        return self._combined(operator.truediv, other)

    def __pow__(self, other: Any) -> Ball:
        return self._combined(operator.pow, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: Any) -> Ball:
        return self._combined(lambda x, y: y - x, other)

    def __rtruediv__(self, other: Any) -> Ball:
        return self._combined(lambda x, y: y / x, other)

    def __neg__(self) -> Ball:
        return Ball(self.value.copy_negate(), self.upper.copy_negate(), self.lower.copy_negate())

    def __abs__(self) -> Ball:
        return self._combined(lambda x, _: abs(x), 0)

    def __float__(self) -> float:
        return float(self.upper) / 2 + float(self.lower) / 2

    def __format__(self, spec: str) -> str:
        if not re.search(r"\.|[eEfFgG%]$", spec):
            return format(str(self), spec)
        if (text := format(self.lower, spec)) != format(self.upper, spec):
            raise Undecided(f"{self} is not known to the digits of the format {spec}: ask for more digits")
        return text

    def __str__(self) -> str:
        return str(self.value).replace("E", "e")

    def __repr__(self) -> str:
        return str(self)

    def _repr_latex_(self) -> str:
        mantissa, _, exponent = str(self).partition("e")
        return rf"${mantissa} \times 10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"


def _enclosing(x: arb, digits: int) -> Ball:
    """The ball with as many of `digits` as its two ends share. If they share none, it prints as a zero."""
    if not x.is_finite():
        raise Undecided("the result is not defined for every number in the ball")
    middle, radius, exponent = x.mid_rad_10exp(digits + _GUARD_DIGITS)
    lower, upper = (_decimal(end, int(exponent)) for end in (middle - radius, middle + radius))
    for kept in range(digits, 0, -1):
        context = Context(prec=kept, Emax=MAX_EMAX, Emin=MIN_EMIN)
        if context.plus(lower) == context.plus(upper):
            return Ball(context.plus(upper), lower, upper)
    return Ball(_decimal(fmpz(0), max(lower.adjusted(), upper.adjusted()) + 2), lower, upper)


def certified(compute: Callable[[], arb], digits: int = 15, *, floor: int | None = None) -> Ball:
    """The value of `compute`, correctly rounded to `digits` significant digits."""
    return refine(lambda: Ball.of(compute(), digits, floor=floor), digits)


def zero_floor(digits: int) -> int:
    """The decimals to which a coordinate or a segment's length is followed before it prints as zero."""
    return 2 * digits + 20


class Point(NamedTuple):
    """A point of the Poincare disc."""

    x: Ball
    y: Ball

    @staticmethod
    def of(z: acb, digits: int) -> Point:
        return Point(*(Ball.of(part, digits, floor=zero_floor(digits)) for part in (z.real, z.imag)))

    def __complex__(self) -> complex:
        return complex(float(self.x), float(self.y))
