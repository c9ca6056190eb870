"""Whether a condition holds, without the margin by which it does.

`float_balls.py` carries a condition as the bounds of its margin, which the closest calls need. The bits of an outcome
need only the signs of those bounds, and logic on signs is cheaper than arithmetic. Each function here gives the signs
of what its namesake there would give.

>>> sure, open_case = Truth.of_sign(-3.0, 1.0), Truth.of_sign(0.5, 1.0)
>>> both(sure, open_case), either(sure, open_case)
(Truth(holds=False, fails=True), Truth(holds=False, fails=False))
"""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

from .nodes import Op


class Truth(NamedTuple):
    """In each lane: whether a condition surely holds, and whether it surely fails. With a NaN it does neither."""

    holds: Any
    fails: Any

    @classmethod
    def of_margin(cls, low: Any, high: Any) -> Self:
        return cls(holds=low > 0, fails=high < 0)

    @classmethod
    def of_sign(cls, x: Any, radius: Any) -> Self:
        """That x is positive, if it cannot be exactly zero."""
        return cls(holds=x > radius, fails=x < -radius)


def negation(truth: Truth) -> Truth:
    return Truth(holds=truth.fails, fails=truth.holds)


def both(one: Truth, other: Truth) -> Truth:
    return Truth(holds=one.holds & other.holds, fails=one.fails | other.fails)


def either(one: Truth, other: Truth) -> Truth:
    return Truth(holds=one.holds | other.holds, fails=one.fails & other.fails)


CONNECTIVES: dict[Op, Callable[..., Truth]] = {Op.NOT: negation, Op.AND: both, Op.OR: either}
