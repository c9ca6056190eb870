"""Running a sweep: each unit from the store, or else on a thread, in a process or on a cluster; then the examples."""

from collections.abc import Callable, Generator, Iterator
from contextlib import ExitStack, closing
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from ...exact.errors import InputError
from ...exact.progress import Notice, Progress, silent, unheard
from ...numeric.parallel import as_they_finish, worker_count
from ...numeric.surface import REGULAR, Surface
from ..formulas.classes import Classes
from ..store import open_store
from .cases import Case
from .conjecture import Conjecture, Outcome
from .functions import Function
from .pieces import pieces_of, run_unit
from .result import Example, SweepResult
from .shrinking import shrunk
from .sources import SYMMETRIES, Source, Unit
from .stored import StoredTallies, in_context
from .tally import Tally

_HOUR = 3600
_UNITS_TO_REPEAT = 5
_SECONDS_TO_REPEAT = 2


def estimated_seconds(conjecture: Conjecture, source: Source, folded: bool) -> float:
    """On one core. Each size is costed by itself, since one long word can outweigh all others."""
    seconds = sum(count * conjecture.seconds(letters).seconds for letters, count in source.sizes.items())
    return seconds / (SYMMETRIES if folded and source.exhaustive else 1)


def _warn_of_a_long_run(seconds: float, has_store: bool, notice: Notice) -> None:
    hours = seconds / _HOUR
    if hours >= 2:
        time = f"{hours:.0f} hours" if hours < 48 else f"{hours / 24:,.0f} days"
        advice = "It can be stopped and resumed" if has_store else "Name a store, so that it can be resumed"
        notice(f"This sweep would take about {time}. {advice}.")


def _local_results(
    conjecture: Conjecture, work: Callable[[Unit], Tally], units: Iterator[Unit], workers: int
) -> Generator[tuple[Unit, Tally], None, None]:
    if isinstance(conjecture, Function) and conjecture.in_processes:
        from .processes import in_processes

        return in_processes(work, units, workers)
    return as_they_finish(work, units, workers)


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
    folded = use_symmetry and conjecture.symmetric and surface.is_regular
    cores = worker_count(workers)
    if isinstance(conjecture, Function) and not conjecture.in_processes:
        cores = 1
    subject = {"conjecture": conjecture.description} | surface.identity | {"folded": folded}
    work = partial(run_unit, conjecture, surface)
    total = Tally()
    done = 0.0

    def add(unit: Unit, part: Tally) -> None:
        nonlocal done
        total.add(part)
        # One long orbit has many pieces, so a piece of a list counts as its share of the unit.
        done += part.total("orbits") if source.exhaustive else unit.orbits / unit.pieces
        progress("Sweep", round(done, 9), source.orbits)

    def repeats(kept: StoredTallies) -> bool:
        first = islice(source.units(surface, folded), _UNITS_TO_REPEAT)
        cheap = [x for x in first if x.orbits * conjecture.seconds(x.letters).seconds < _SECONDS_TO_REPEAT]
        return all(stored.counts == work(unit).counts for unit in cheap if (stored := kept.get(unit.key)))

    def missing(kept: StoredTallies) -> Iterator[Unit]:
        for unit in source.units(surface, folded):
            for piece in [unit] if kept.get(unit.key) else pieces_of(unit, conjecture):
                if (stored := kept.get(piece.key)) is None:
                    yield piece
                else:
                    add(piece, stored)

    with ExitStack() as stack:
        opened = stack.enter_context(open_store(store, subject))
        kept = in_context(opened, conjecture.context, repeats, notice) if store else StoredTallies(opened)
        if scheduler:
            from . import cluster

            client = stack.enter_context(cluster.connected(scheduler, notice))
            cores = cluster.threads(client)
            results = cluster.on_cluster(client, work, missing(kept))
        else:
            results = _local_results(conjecture, work, missing(kept), cores)
        _warn_of_a_long_run(estimated_seconds(conjecture, source, folded) / cores, store is not None, notice)
        for unit, part in stack.enter_context(closing(results)):
            kept.put(unit.key, part)
            add(unit, part)
    calls = () if isinstance(conjecture, Classes) else total.closest
    return SweepResult(
        conjecture.description,
        source.label,
        surface.description,
        tuple(_counterexamples(total, conjecture, source, surface)),
        tuple(_example(case, conjecture, surface, margin=margin) for margin, case in calls),
        total,
    )
