"""A sweep as two values: what is asked, which alone decides the result, and the means by which it is found."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...numeric.geometry.surface import REGULAR, Surface
from ...support.progress import Notice, Progress, silent, unheard
from ..cases.conjecture import Conjecture
from .sources import SYMMETRIES, Source


@dataclass(frozen=True)
class Sweep:
    """A conjecture, to be tested on every case of a source."""

    conjecture: Conjecture
    source: Source
    surface: Surface = REGULAR
    use_symmetry: bool = True

    @property
    def folded(self) -> bool:
        """Whether one orbit stands for all its symmetric images."""
        return self.use_symmetry and self.conjecture.symmetric and self.surface.is_regular

    @property
    def subject(self) -> dict[str, Any]:
        """What a store must agree on. The source is no part of it, so that a larger sweep can reuse a smaller one."""
        return {"conjecture": self.conjecture.description} | self.surface.identity | {"folded": self.folded}

    @property
    def seconds(self) -> float:
        """An estimate for one core. Each size is costed by itself, since one long word can outweigh all others."""
        sizes = self.source.sizes
        seconds = sum(count * self.conjecture.seconds(letters).seconds for letters, count in sizes.items())
        return seconds / (SYMMETRIES if self.folded and self.source.exhaustive else 1)


@dataclass(frozen=True)
class Means:
    """Where the work is kept, who does it, and who hears of it."""

    store: Path | None = None
    workers: int | None = None
    scheduler: str | None = None
    progress: Progress = silent
    notice: Notice = unheard
