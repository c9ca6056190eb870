"""Running a sweep: each unit from the store, or else on a thread or a cluster, and then the examples."""

from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ...exact.errors import InputError
from ...exact.progress import Notice, Progress, silent, unheard
from ...numeric.enumeration.walk import Batch
from ...numeric.parallel import as_they_finish, worker_count
from ...numeric.surface import REGULAR, Surface
from ..formulas.classes import Classes
from ..formulas.formula import Formula
from ..formulas.ties import FAST_LETTERS
from ..store import open_store
from . import cluster
from .cases import Case
from .conjecture import Conjecture, Outcome
from .result import Example, SweepResult
from .shrinking import shrunk
from .sources import Source, Unit
from .tally import Tally

_SECONDS_PER_FAST_CASE, _SECONDS_PER_SLOW_CASE, _SYMMETRIES = 1.5e-8, 5e-4, 32


def run_unit(conjecture: Conjecture, surface: Surface, unit: Unit) -> Tally:
    orbits = Tally()

    def counted() -> Iterator[Batch]:
        for batch in unit.batches():
            for name, weights in (("orbits", batch.weights), ("through corner", batch.weights * batch.through_corner)):
                totals = np.bincount(batch.sizes, weights)
                orbits.counts.update({(int(n), name): int(totals[n]) for n in np.flatnonzero(totals)})
            yield batch

    orbits.add(conjecture.tally(counted(), surface))
    return orbits


def _days(conjecture: Conjecture, source: Source, folded: bool, workers: int) -> float:
    """A rough figure, from the cost of a case on one core."""
    fast = isinstance(conjecture, Formula) and source.letters <= FAST_LETTERS
    cases = source.orbits * (source.letters if conjecture.over == "orbits" else source.letters**2 / 2)
    seconds = cases * (_SECONDS_PER_FAST_CASE if fast else _SECONDS_PER_SLOW_CASE)
    return seconds / (_SYMMETRIES if folded else 1) / workers / 86400


def _example(case: Case, conjecture: Conjecture, surface: Surface, **more: Any) -> Example:
    return Example(case.code, case.words, conjecture.values(case, surface), case.command, **more)


def _counterexamples(tally: Tally, conjecture: Conjecture, source: Source, surface: Surface) -> Iterator[Example]:
    found: list[tuple[Case, int | None]] = [(case, None) for case in tally.failures]
    if found and not source.exhaustive and (small := shrunk(found[0][0], conjecture, surface)) not in tally.failures:
        found.insert(0, (small, found[0][0].letters))
    for case, origin in found:
        if conjecture.check(case, surface) != Outcome.FAILS:
            raise InputError(f"the conjecture failed at {' '.join(case.words)}, but not when it was checked again")
        yield _example(case, conjecture, surface, shrunk_from=origin)


def run_sweep(
    conjecture: Conjecture,
    source: Source,
    surface: Surface = REGULAR,
    *,
    use_symmetry: bool = True,
    store: Path | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
    notice: Notice = unheard,
) -> SweepResult:
    """Test a conjecture on every case of a source. The result does not depend on the workers, or on the store."""
    folded, count = use_symmetry and conjecture.symmetric and surface.is_regular, worker_count(workers)
    subject = {"conjecture": conjecture.description, "corners": surface.description["free_corners"], "folded": folded}
    total, work = Tally(), partial(run_unit, conjecture, surface)

    def add(part: Tally) -> None:
        total.add(part)
        progress("Sweep", total.total("orbits"), source.orbits)

    with ExitStack() as stack:
        kept = stack.enter_context(open_store(store, subject))
        client = stack.enter_context(cluster.connected(scheduler, notice)) if scheduler else None
        days = _days(conjecture, source, folded and source.exhaustive, cluster.threads(client) if client else count)
        if days > 1:
            advice = "It can be stopped and resumed" if store else "Name a store, so that it can be resumed"
            notice(f"This sweep would take about {days:,.0f} days. {advice}.")

        def missing() -> Iterator[Unit]:
            for unit in source.units(surface, folded):
                if (stored := kept.get(unit.key)) is None:
                    yield unit
                else:
                    add(Tally.from_json(stored))

        results = cluster.on_cluster(client, work, missing()) if client else as_they_finish(work, missing(), count)
        for unit, part in stack.enter_context(closing(results)):
            kept.put(unit.key, part.to_json())
            add(part)
    calls = () if isinstance(conjecture, Classes) else total.closest
    return SweepResult(
        conjecture.description,
        source.label,
        surface.description,
        tuple(_counterexamples(total, conjecture, source, surface)),
        tuple(_example(case, conjecture, surface, margin=margin) for margin, case in calls),
        total,
    )
