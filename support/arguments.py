"""A caller's numbers, of any library, as Python's own."""

import math
import operator
from collections.abc import Callable
from decimal import Decimal
from numbers import Integral
from typing import Any, TypeVar

from .errors import InputError

T = TypeVar("T")


def whole(number: Any, what: str) -> int:
    """An argument as Python's own integer, from that of any library."""
    try:
        if not isinstance(number, bool):
            return operator.index(number)
    except TypeError:
        pass
    raise InputError(f"{what} is {number!r}: give a whole number")


def real(number: Any, what: str) -> float:
    """An argument as Python's own number. A ball counts as its upper end, so that a bound includes the number."""
    if isinstance(number, Integral):
        return whole(number, what)
    if isinstance(number, str | bytes) or not hasattr(number, "__float__"):
        raise InputError(f"{what} is {number!r}: give a real number")
    if isinstance(getattr(number, "upper", None), Decimal):
        return math.nextafter(float(number.upper), math.inf)
    return float(number)


def optional(convert: Callable[[Any, str], T], number: Any, what: str) -> T | None:
    """`whole` or `real`, for an argument that may be left out."""
    return None if number is None else convert(number, what)
