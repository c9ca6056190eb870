"""The mean and the variance of the length per letter, which several claims of section V share."""

from typing import NamedTuple

import numpy as np

from ....numeric.fast.compiled_pruning import pruned
from ....numeric.fast.paths import orbit_length
from ....numeric.geometry.surface import REGULAR
from ....numeric.geometry.tables import Array, tables
from ....numeric.statistics.ensembles import Ensemble
from ...claim import Run, once_per_run
from ...evidence.sampling import SHORT, ensemble_of, open_letters, over_draws
from ...evidence.significance import Estimate

PRINTED_MEAN = "2.2568"
PRINTED_VARIANCE = "0.6283"
"""d_n and Delta of Eq. (5.2)."""

# The orbits and their letters, for each effort. The paper has 10^5 of each for its moments and its trajectories.
_LARGE = ((4000, 2000), (20_000, 10_000), (100_000, 100_000))
_SMALL = ((400, 5000), (1000, 20_000), (1000, 100_000))


class Moments(NamedTuple):
    """Per letter of the code."""

    ensemble: Ensemble
    mean: Estimate
    variance: Estimate


def closed_length(letters: Array) -> tuple[float, int]:
    """The length and the letters of a word's orbit, once it is closed and pruned."""
    code, repetitions, _ = pruned(letters)
    return repetitions * orbit_length(code, tables(REGULAR)), repetitions * len(code)


@once_per_run
def moments(run: Run, kind: str) -> Moments:
    """Closing a word adds a constant to the mean and to the variance. So those of its first letters are subtracted."""
    ensemble = ensemble_of(run, kind, *(_LARGE if kind in ("random-redrawn", "trajectory") else _SMALL))
    # A uniform word is closed as it is drawn, and its first letters are not.
    sizes = [ensemble.letters] if kind == "uniform" else [ensemble.letters, SHORT]

    def observe(index: int) -> Array:
        letters = open_letters(ensemble, index)
        rows = []
        for size in sizes:
            length, n = closed_length(letters[:size])
            rows.append((length, n, length * length, length * n, n * n))
        return np.array(rows)

    def per_letter(means: Array) -> Array:
        signs = np.array([1, -1][: len(sizes)])
        length, n, length_squared, mixed, n_squared = means.T
        mean = (signs @ length) / (signs @ n)
        # Pruning makes n vary, so the variance is that of L - mean * n.
        spread = length_squared - 2 * mean * mixed + mean**2 * n_squared - (length - mean * n) ** 2
        return np.array([mean, (signs @ spread) / (signs @ n)])

    both = Estimate.of(over_draws(run, "Lengths", ensemble, observe), per_letter)
    return Moments(ensemble, both.pick(0), both.pick(1))
