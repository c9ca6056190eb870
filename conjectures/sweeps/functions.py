"""A conjecture given as a Python function, for what no formula can say. It runs as the user's own code."""

import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from ...exact.errors import InputError, require_choice
from ...exact.textfiles import read_text
from ...exact.words import Word
from ...numeric.cuts import Cut
from ...numeric.enumeration.walk import Batch
from ...numeric.orbit import Orbit
from ...numeric.precision import Undecided
from ...numeric.surface import Surface
from .cases import RANGES, Case
from .conjecture import Outcome
from .tally import Tally


def _failure(error: BaseException, filename: str) -> str:
    lines = [frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == filename]
    return f"{type(error).__name__}: {error}" + (f" (line {lines[-1]})" if lines else "")


@dataclass(frozen=True)
class FromFile:
    """A function in a file. It carries the file's text, so the workers of a cluster need no copy of it."""

    filename: str
    name: str
    source: str

    @staticmethod
    def read(place: str) -> "FromFile":
        """`FILE.py:NAME`, or `FILE.py` for the name "conjecture"."""
        filename, _, name = place.rpartition(":")
        if not (filename and name.isidentifier()):
            filename, name = place, "conjecture"
        return FromFile(filename, name, read_text(Path(filename)))

    @cached_property
    def __wrapped__(self) -> Callable[[Any], Any]:
        module = sys.modules["bolza_conjecture"] = ModuleType("bolza_conjecture")
        module.__file__ = self.filename
        sys.path.append(str(Path(self.filename).absolute().parent))
        try:
            exec(compile(self.source, self.filename, "exec"), vars(module))
        except (Exception, SystemExit) as error:
            raise InputError(f"{self.filename} cannot be loaded: {_failure(error, self.filename)}") from None
        if not callable(function := vars(module).get(self.name)):
            raise InputError(f'{self.filename} has no function "{self.name}": name one as FILE.py:NAME')
        return function

    def __call__(self, case: Any) -> Any:
        return self.__wrapped__(case)

    def __reduce__(self) -> tuple[type, tuple[str, ...]]:
        return FromFile, (self.filename, self.name, self.source)


@dataclass(frozen=True)
class Function:
    """The function returns True, False, or None for a case that it does not speak of.

    Unless told, it ranges over what its parameter is named: `orbit`, `bisection` or `crossing`.
    """

    function: Callable[[Any], Any]
    over: str = ""
    symmetric: bool = False
    orbit_type: type[Orbit] = Orbit

    def __post_init__(self) -> None:
        named = "".join(list(inspect.signature(inspect.unwrap(self.function)).parameters)[:1]) + "s"
        object.__setattr__(self, "over", self.over or (named if named in RANGES else "orbits"))
        require_choice(self.over, RANGES, "range")

    @cached_property
    def source(self) -> str | None:
        try:
            return self.function.source if isinstance(self.function, FromFile) else inspect.getsource(self.function)
        except (OSError, TypeError):
            return None

    @property
    def description(self) -> dict[str, Any]:
        name = getattr(inspect.unwrap(self.function), "__name__", "function")
        digest = self.source and hashlib.sha256(self.source.encode()).hexdigest()
        return {"claim": f"{name}()", "given": None, "over": self.over, "source_sha256": digest}

    def _subjects(self, code: str, surface: Surface, digits: int) -> Iterator[tuple[Case, Any]]:
        if self.over == "bisections":
            for cuts in combinations(range(len(code)), 2):
                cut = (case := Case(len(code), code, cuts)).bisection
                yield case, cut if surface.is_regular else Cut(cut.a, cut.b, surface, digits)
            return
        orbit = self.orbit_type(code, digits=digits, surface=surface)
        if self.over == "orbits":
            yield Case(len(code), code), orbit
        else:
            yield from ((Case(len(code), code, tuple(sorted(x.segments))), x) for x in orbit.crossings)

    def _ask(self, case: Case, subject: Any) -> Outcome:
        try:
            answer = self.function(subject)
        except Undecided:
            return Outcome.UNDECIDED
        except (Exception, SystemExit) as error:
            cause = _failure(error, getattr(self.function, "filename", ""))
            raise InputError(f"the conjecture's function failed at {' '.join(case.words)}: {cause}") from error
        if not (answer is None or isinstance(answer, bool | np.bool_)):
            raise InputError(f"the conjecture's function returned {type(answer).__name__}: return True, False or None")
        return Outcome.SKIPPED if answer is None else Outcome.HOLDS if answer else Outcome.FAILS

    def tally(self, batches: Iterator[Batch], surface: Surface) -> Tally:
        tally = Tally()
        for batch in batches:
            for row, weight in enumerate(batch.weights.tolist()):
                for case, subject in self._subjects(Case.of(batch.code(row)).code, surface, 15):
                    outcome = self._ask(case, subject)
                    tally.counts.update({(case.letters, outcome): weight, (case.letters, "route exact"): weight})
                    if outcome == Outcome.FAILS:
                        tally.note_failure(case)
        return tally

    def check(self, case: Case, surface: Surface) -> Outcome:
        return next(self._ask(*pair) for pair in self._subjects(case.code, surface, 50) if pair[0] == case)

    def values(self, case: Case, surface: Surface) -> dict[str, str]:
        if not case.cuts:
            return {"length": str(Orbit(Word(case.code), surface=surface).length)}
        return {"F": str(Cut(case.bisection.a, case.bisection.b, surface).f)}
