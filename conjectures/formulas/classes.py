"""The built-in sweep: the class of every bisection and of its partner, and the sign of the traces at every crossing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...exact.bisections import Kind
from ..cases.tally import Tally
from .formula import Formula
from .nodes import Node, Op, sign_test
from .outcome_bits import GIVEN, tags_of
from .parser import Condition
from .vocabulary import LINKED, PARTS_OF_F, TRACE_PRODUCT

# F has one tag for each of these classes, and then F_partner has.
_TAGGED = (Kind.ANTIPARALLEL, Kind.CROSSING, Kind.PARALLEL)


def _kind(tags: list[bool]) -> Kind:
    return _TAGGED[tags.index(True)] if any(tags) else Kind.DEGENERATE


@dataclass(frozen=True)
class Classes(Formula):
    """The crossings are found from the order of the strands. Found by F, they could not fail the test of the sign."""

    claim: str = "trace_a * trace_b * trace > 0"
    given: str | None = "the two segments cross"
    over: str = "bisections"

    @property
    def description(self) -> dict[str, Any]:
        return super().description | {"built_in": "classes"}

    @cached_property
    def _parsed(self) -> tuple[Condition, Condition]:
        names = ("trace_a", "trace_b", "trace", "F", "F_partner")
        return Condition(sign_test(Op.POSITIVE, LINKED)), Condition(sign_test(Op.POSITIVE, TRACE_PRODUCT), names)

    def _tags(self) -> list[Node]:
        """Signs of polynomials, which need no division."""
        tags = []
        for numerator, denominator in PARTS_OF_F:
            above_one = sign_test(Op.POSITIVE, numerator - denominator)
            below_one = ~sign_test(Op.NOT_NEGATIVE, numerator - denominator)
            tags += [~sign_test(Op.NOT_NEGATIVE, numerator), sign_test(Op.POSITIVE, numerator) & below_one, above_one]
        return tags

    def _widest_call(self, tally: Tally) -> float:
        """The product of three traces is never near zero, so there is no close call to report."""
        return 0.0

    def _names(self, outcome: int) -> list[str]:
        tags = tags_of(outcome, 2 * len(_TAGGED))
        pair = f"{_kind(tags[: len(_TAGGED)])}>{_kind(tags[len(_TAGGED) :])}"
        names = [*super()._names(outcome), f"bisections {pair}"]
        # What is given here is that the two segments cross.
        return [*names, f"crossings {pair}"] if outcome & GIVEN else names
