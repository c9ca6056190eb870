"""The built-in sweep: the class of every bisection and of its partner, and the sign of the traces at every crossing."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...exact.bisections import Kind
from .formula import Formula
from .nodes import Node, Op, sign_test
from .parser import Condition
from .scan import GIVEN
from .vocabulary import LINKED, OF_BISECTIONS, TRACE_PRODUCT

_KINDS = {1: Kind.ANTIPARALLEL, 2: Kind.CROSSING, 4: Kind.PARALLEL, 0: Kind.DEGENERATE}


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
        tags = []
        for f in (OF_BISECTIONS["F"], OF_BISECTIONS["F_partner"]):
            below, above = ~sign_test(Op.NOT_NEGATIVE, f), sign_test(Op.POSITIVE, f - 1)
            tags += [below, sign_test(Op.POSITIVE, f) & ~sign_test(Op.NOT_NEGATIVE, f - 1), above]
        return tags

    def _names(self, outcome: int) -> list[str]:
        pair = f"{_KINDS[outcome >> 2 & 7]}>{_KINDS[outcome >> 5]}"
        return [*super()._names(outcome), f"bisections {pair}", *[f"crossings {pair}"] * (outcome & GIVEN)]
