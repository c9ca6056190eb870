"""Checking the paper's claims."""

import hashlib
import platform
import shutil
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from ..exact.errors import InputError, require_choice
from ..numeric.tabular import Tabular
from .claim import Claim, Effort, Run
from .findings import Finding, Verdict
from .registry import all_claims

FORMAT = 1

PAPER = (
    "P. A. Braun, S. Heusler, S. Müller and F. Haake, Statistics of Self-Crossings and Avoided Crossings of Periodic "
    "Orbits in the Hadamard-Gutzwiller Model (2002), arXiv:nlin/0206023"
)
NOT_CHECKED = ("Fig. 1, the form factor of an asymmetric octagon: it rests on the eigenvalues of Aurich and Steiner.",)

_LIBRARIES = ("bolza", "python-flint", "sympy", "mpmath", "numpy", "numba", "scipy")


class Result(NamedTuple):
    """The finding on one claim, and the command that repeats it."""

    id: str
    finding: Finding
    command: str

    @property
    def claim(self) -> Claim:
        return all_claims()[self.id]

    @property
    def verdict(self) -> Verdict:
        return self.finding.verdict

    @property
    def as_recorded(self) -> bool:
        return self.verdict == self.claim.recorded


@dataclass(frozen=True)
class Verification(Tabular):
    """The results of one run, in the order of the paper. `verification["trace-sign"]` gives one of them."""

    results: tuple[Result, ...] = field(repr=False)
    effort: str
    seed: int
    versions: dict[str, str] = field(hash=False, repr=False)

    def __getitem__(self, id: str) -> Result:
        return {result.id: result for result in self.results}[id]

    @property
    def as_recorded(self) -> bool:
        """Whether every verdict is the one that the project has published."""
        return all(result.as_recorded for result in self.results)

    @property
    def summary(self) -> str:
        counts = Counter(result.verdict for result in self.results)
        return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) + "."

    def records(self) -> list[dict[str, Any]]:
        return [
            {"id": r.id, "section": r.claim.section, "verdict": str(r.verdict), "evidence": str(r.finding.evidence)}
            for r in self.results
        ]

    def to_json(self) -> dict[str, Any]:
        claims = [
            {name: getattr(r.claim, name) for name in ("id", "section", "place", "title", "statement", "recorded")}
            | asdict(replace(r.finding, figures=()))
            | {"figures": [figure.id for figure in r.finding.figures], "command": r.command}
            for r in self.results
        ]
        run = {"effort": self.effort, "seed": self.seed, "versions": self.versions}
        return {"format": FORMAT, "paper": PAPER, **run, "claims": claims, "not_checked": NOT_CHECKED}


def checked(claim: Claim, run: Run, **under_test: Any) -> Finding:
    """The claim's finding. Its summary and its repair are written for the recorded verdict, and go only with that."""
    finding = claim.check(run, **under_test)
    if finding.verdict == claim.recorded:
        return finding
    summary = f"This run finds the claim {finding.verdict}, where {claim.recorded} is recorded. See its evidence."
    if finding.verdict == Verdict.INCONCLUSIVE:
        summary = "The sample is too small to tell: a control that must fail did not. A higher effort would tell."
    return replace(finding, summary=summary, repair="", witnesses=())


def selected(ids: Iterable[str]) -> list[Claim]:
    """The claims with these ids, or all for none."""
    wanted = list(ids)
    for id in wanted:
        require_choice(id, all_claims(), "claim")
    return [claim for claim in all_claims().values() if claim.id in wanted or not wanted]


@contextmanager
def resumable(run: Run, folder: Path, claims: list[Claim]) -> Iterator[Run]:
    """At the effort "paper", the run with checkpoints in the folder. They are removed only if the block succeeds."""
    if run.effort != Effort.PAPER:
        yield run
        return
    name = f"{version('bolza')} {run.seed} {[claim.id for claim in claims]}"
    place = folder / f"checkpoints-{hashlib.sha256(name.encode()).hexdigest()[:12]}"
    place.mkdir(exist_ok=True)
    yield replace(run, checkpoints=place)
    shutil.rmtree(place)


def verify(claims: list[Claim], run: Run) -> Verification:
    if run.seed < 0:
        raise InputError(f"the seed {run.seed}: give a whole number from 0 on")
    results = []
    for done, claim in enumerate(claims):
        run.progress("Claims", done, len(claims))
        command = f"bolza verify {claim.id} --effort {run.effort} --seed {run.seed}"
        results.append(Result(claim.id, checked(claim, run), command))
    versions = {name: version(name) for name in _LIBRARIES} | {"Python": platform.python_version()}
    return Verification(tuple(results), str(run.effort), run.seed, versions)
