"""The lengths of drawn words, which several claims of section V share."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...numeric.fast.pruning import pruned
from ...numeric.fast.segments import orbit_length
from ...numeric.fast.tables import Array, tables
from ...numeric.statistics.averages import Sums
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.surface import REGULAR
from ..claim import Run
from .samples import ensemble_of, over_draws
from .significance import Estimate

CLOSING = 3.0
"""The allowance for the length that closing a word adds or takes away."""

_PILOT = 40


class Lengths(NamedTuple):
    """Each word gives x, m, x^2, x m, m^2, and its bin of x: its length less `centre`, and its letters after pruning
    less those drawn."""

    ensemble: Ensemble
    centre: float
    edges: Array
    sums: Sums

    @property
    def letters(self) -> int:
        return self.ensemble.letters or 0

    def moments(self, *, after_pruning: bool) -> Estimate:
        """The mean length and the variance per letter, with letters counted as drawn or after pruning."""

        def statistic(mean: Array) -> Array:
            x, m, xx, xm, mm = mean[:5] * (1, after_pruning, 1, after_pruning, after_pruning)
            d = (self.centre + x) / (self.letters + m)
            return np.array([d, (xx - x * x - 2 * d * (xm - x * m) + d * d * (mm - m * m)) / (self.letters + m)])

        return Estimate.of(self.sums, statistic)


@lru_cache(maxsize=16)
def lengths(run: Run, kind: str) -> Lengths:
    many = kind in ("random", "trajectory")
    ensemble = ensemble_of(
        run,
        kind,
        *((4000, 2000), (20_000, 10_000), (100_000, 100_000))
        if many
        else ((100, 10_000), (200, 100_000), (1000, 100_000)),
    )
    n, t = ensemble.letters or 0, tables(REGULAR)

    def measured(index: int) -> tuple[float, int]:
        code, repetitions, _ = pruned(ensemble.draw(ensemble.generator(index), n))
        return repetitions * orbit_length(code, t), repetitions * len(code) - n

    # Words beyond the sample place the bins, so that the bins do not depend on the sample.
    pilot = np.array([measured(ensemble.count + k)[0] for k in range(_PILOT)])
    centre, edges = float(pilot.mean()), np.linspace(-2.8, 2.8, 15) * math.sqrt(0.65 * n)

    def observe(index: int) -> Array:
        length, m = measured(index)
        x = length - centre
        return np.concatenate(((x, m, x * x, x * m, m * m), (edges[:-1] <= x) & (x < edges[1:])))

    return Lengths(ensemble, centre, edges, over_draws(run, "Lengths", ensemble, observe))
