"""What a sweep asks of a conjecture."""

from collections.abc import Iterator
from enum import StrEnum
from typing import Any, Protocol

from ...numeric.enumeration.walk import Batch
from ...numeric.surface import Surface
from .cases import Case
from .tally import Tally


class Outcome(StrEnum):
    """What one case says about a conjecture. The values name the counts of a tally."""

    SKIPPED = "skipped"
    HOLDS = "holds"
    FAILS = "fails"
    UNDECIDED = "undecided"


class Conjecture(Protocol):
    """It must pickle, to reach the workers of a cluster."""

    @property
    def over(self) -> str:
        """What it ranges over: one of `RANGES`."""

    @property
    def symmetric(self) -> bool:
        """Whether one orbit may stand for its images under the regular octagon's symmetries."""

    @property
    def description(self) -> dict[str, Any]:
        """All that its results depend on, as JSON."""

    def tally(self, batches: Iterator[Batch], surface: Surface) -> Tally:
        """Test every case of the batches."""

    def check(self, case: Case, surface: Surface) -> Outcome:
        """Test one case again, with no fast path."""

    def values(self, case: Case, surface: Surface) -> dict[str, str]:
        """The quantities to show beside a case."""
