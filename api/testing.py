"""An assertion for testing your own orbit code against certified values."""

import math
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from .conjectures.checks.own_values import DOUBLE_TOLERANCE, discrepancy
from .exact.words import Word
from .numeric.surface import REGULAR, Surface
from .orbit import Orbit

__all__ = ["assert_orbit"]


def _decimal(value: Any) -> Decimal:
    """mpmath prints only as many digits as its global precision, so its numbers are asked for more."""
    return Decimal(value.context.nstr(value, 20 + value.bc // 3) if hasattr(value, "_mpf_") else str(value))


def assert_orbit(
    word: Word | str | Iterable[int],
    *,
    length: Any = None,
    trace: Any = None,
    crossing_count: int | None = None,
    angles: Iterable[Any] | None = None,
    rtol: float = DOUBLE_TOLERANCE,
    surface: Surface = REGULAR,
) -> None:
    """Raise AssertionError unless each number given is within `rtol` of the truth. `angles` are all, in any order.

    >>> assert_orbit("0013", length=9.644065648624525, angles=[1.971466372802343] * 2)
    >>> assert_orbit("0013", length=9.6440656)
    Traceback (most recent call last):
    AssertionError: 0013: length is given as 9.6440656, but is 9.6440656486245253153
    """
    __tracebackhide__ = True
    given = {"length": length, "trace": trace, "crossing_count": crossing_count}
    values = {name: _decimal(value) for name, value in given.items() if value is not None}
    if (not values and angles is None) or not 0 < rtol < 1:
        raise ValueError("give a length, a trace, a crossing count or angles to check, and an rtol between 0 and 1")
    orbit = Orbit(word, digits=max(25, 10 - int(math.log10(rtol))), surface=surface)
    wrong = [discrepancy(orbit, name, value, rtol) for name, value in values.items()]
    if angles is not None:
        theirs = sorted(map(_decimal, angles), key=float)
        if len(theirs) != orbit.crossing_count:
            wrong.append(f"{len(theirs)} angles are given, but the orbit has {orbit.crossing_count} crossings")
        else:
            wrong += [
                discrepancy(orbit, "angle", x, rtol, crossings=[y])
                for x, y in zip(theirs, orbit.crossings, strict=True)
            ]
    if any(wrong):
        raise AssertionError(f"{Word(word)[:60]}: " + "; ".join(filter(None, wrong)))
