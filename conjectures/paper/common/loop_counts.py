"""Counts of loops per unit of an orbit's length, and their test against a prediction."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....numeric.fast.paths import Path
from ....numeric.geometry.tables import Array
from ....numeric.statistics.averages import Sums
from ....numeric.statistics.ensembles import Ensemble
from ...claim import Run
from ...evidence.sampling import less_closing, short_orbits
from ...evidence.significance import Estimate

LOOPS = np.linspace(0, 15, 151)
"""The edges of the bins of loop length."""


def coarse(counts: Array) -> Array:
    """Counts on `LOOPS` along the last axis, added up to bins of length 1."""
    return counts.reshape(*counts.shape[:-1], -1, 10).sum(axis=-1)


class LoopCounts(NamedTuple):
    ensemble: Ensemble
    sums: Sums
    shape: tuple[int, ...]

    def per_length(self, select: Callable[[Array], Array], expected: Array) -> Estimate:
        """Some of the counts per unit of length. Where few are `expected`, the error is at least Poisson's."""
        found = Estimate.of(self.sums, lambda mean: select(mean[:-1].reshape(self.shape) / mean[-1]))
        # The short orbits take their length away, and add their noise.
        long = self.ensemble.letters or 0
        short = short_orbits(self.ensemble).letters or 0
        exposure = self.sums.groups[:, -1].sum() * (long - short) / (long + short)
        return found.with_counting_error(expected, exposure)


def count_loops(
    run: Run, task: str, ensemble: Ensemble, histogram: Callable[[Path], Array], shape: tuple[int, ...]
) -> LoopCounts:
    return LoopCounts(ensemble, less_closing(run, task, ensemble, histogram), shape)
