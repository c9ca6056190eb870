"""Sums over an ensemble for one run, on its workers, with its progress and its checkpoints."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from ...numeric.fast.segments import Path, path
from ...numeric.fast.tables import tables
from ...numeric.spectrum import spectrum
from ...numeric.statistics.averages import Sums, sum_over
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.theory.loops import Geodesics
from ..claim import Run
from ..store import open_store


def over_draws(run: Run, task: str, ensemble: Ensemble, observe: Callable[[int], Any]) -> Sums:
    """`observe` takes the number of an orbit."""
    place = run.checkpoints and run.checkpoints / f"{task.replace(' ', '-').lower()}-{ensemble.kind}.sqlite"
    with open_store(place, {"ensemble": repr(ensemble)}) as store:
        return sum_over(observe, ensemble.count, run.workers, task=task, progress=run.progress, memo=store)


def over_orbits(run: Run, task: str, ensemble: Ensemble, observe: Callable[[Path], Any]) -> Sums:
    t = tables(ensemble.surface)
    return over_draws(run, task, ensemble, lambda index: observe(path(ensemble.code(index), t)))


def ensemble_of(run: Run, kind: str, *sizes: tuple[int, int], **more: Any) -> Ensemble:
    """`sizes` are the orbits and their letters, for each effort."""
    count, letters = run.pick(*sizes)
    return Ensemble(kind, letters=letters, count=max(1, int(count * run.share)), seed=run.seed, **more)


def scope(*ensembles: Ensemble) -> str:
    return (
        "; ".join(f'{e.count:,} orbits of {e.letters:,} letters from the ensemble "{e.kind}"' for e in ensembles) + "."
    )


def sizes(*ensembles: Ensemble) -> dict[str, Any]:
    return {"samples": [{"ensemble": e.kind, "orbits": e.count, "letters": e.letters} for e in ensembles]}


@lru_cache(maxsize=4)
def geodesics(run: Run) -> Geodesics:
    return Geodesics.of(spectrum(run.pick(16.0, 20.0, 22.0), workers=run.workers, progress=run.progress))
