"""The declaration of a claim, and the settings that its check receives."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import wraps
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from ..support.progress import Progress, silent
from .findings import Fault, Finding, Verdict

T = TypeVar("T")
P = ParamSpec("P")


class Effort(StrEnum):
    """How large the sweeps and samples of a run are."""

    QUICK = "quick"
    STANDARD = "standard"
    PAPER = "paper"


@dataclass(frozen=True)
class Run:
    """The settings of one verification. Findings depend on `effort`, `seed` and `share` alone.

    Long work keeps its finished parts in the folder `checkpoints`, if there is one, and resumes from them.
    `share` scales the number of orbits in every statistical sample. `shared` holds what `once_per_run` has computed.
    """

    effort: Effort = Effort.STANDARD
    seed: int = 0
    workers: int = field(default=1, compare=False)
    checkpoints: Path | None = field(default=None, compare=False)
    progress: Progress = field(default=silent, compare=False)
    share: float = 1.0
    shared: dict[tuple[Any, ...], Any] = field(default_factory=dict, init=False, compare=False, repr=False)

    def pick(self, quick: T, standard: T, paper: T) -> T:
        """The one of three sizes that belongs to this run's effort."""
        return {Effort.QUICK: quick, Effort.STANDARD: standard, Effort.PAPER: paper}[self.effort]


def once_per_run(compute: Callable[Concatenate[Run, P], T]) -> Callable[Concatenate[Run, P], T]:
    """Let several claims share a piece of evidence. It lives as long as its run, so no other run can see it."""

    @wraps(compute)
    def remembered(run: Run, /, *args: P.args, **kwargs: P.kwargs) -> T:
        key = (compute.__qualname__, compute.__module__, *args, *sorted(kwargs.items()))
        if key not in run.shared:
            run.shared[key] = compute(run, *args, **kwargs)
        return run.shared[key]

    return remembered


@dataclass(frozen=True)
class Claim:
    """A statement of the paper and the function that checks it.

    `recorded` is the verdict that the project has published. A run never reads it to reach its own verdict: it is
    only compared afterwards, for the exit status. A `headline` claim leads its list in the report.

    An erratum has a `quote`, the few words or symbols at fault, and says which kind of `fault` they are.
    """

    id: str
    section: str
    place: str
    title: str
    statement: str
    recorded: Verdict
    check: Callable[..., Finding]
    headline: bool = False
    quote: str = ""
    fault: Fault = Fault.ERROR


def claim(
    id: str,
    *,
    section: str = "",
    place: str = "",
    title: str,
    statement: str,
    recorded: Verdict,
    headline: bool = False,
    quote: str = "",
    fault: Fault = Fault.ERROR,
) -> Callable[[Callable[..., Finding]], Claim]:
    """Declare the function below as the check of a claim.

    The function takes a `Run`. What is under test (the paper's formula, number or ensemble) is a keyword argument
    with a default, so that a test can pass a wrong one and see the verdict change.

    `section` is as printed ("VII C", "Appendix B"), and `place` gives printed numbers ("Eq. (7.2)", "Fig. 5").
    """
    return lambda check: Claim(id, section, place, title, statement, recorded, check, headline, quote, fault)
