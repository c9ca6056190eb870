"""The effective length l_eff that counts of crossings or of avoided crossings imply, by Eq. (6.6) or (7.23)."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....numeric.fast.paths import Path
from ....numeric.geometry.surface import AREA
from ....numeric.geometry.tables import Array
from ....numeric.statistics.averages import Sums
from ....numeric.statistics.ensembles import Ensemble
from ...claim import Run
from ...evidence.sampling import less_closing
from ...evidence.significance import Estimate, Test, curve, middles
from ...figures import Plot

METHOD = (
    r"Each bin's count is turned into the effective length $l_{\mathrm{eff}}$ that it implies, which isolates the term "
    "of first order in $L$."
)


class EffectiveLengths(NamedTuple):
    """`weights` are the integrals of sin(eps), or of sinh(delta), over the bins."""

    ensemble: Ensemble
    edges: Array
    weights: Array
    sums: Sums

    def of(self, statistic: Callable[[Array], Array] = lambda lengths: lengths) -> Estimate:
        """A function of the effective lengths of all bins."""
        return Estimate.of(self.sums, lambda mean: statistic(mean[:-1] / mean[-1]))

    def against(self, expected: Any) -> Test:
        """Each bin is tested, and so is their mean, which shows a small error that all bins share."""
        shares = self.weights / self.weights.sum()
        return self.of(lambda lengths: np.append(lengths - expected, (lengths - expected) @ shares)).against(0)

    def panels(self, axis: str, length: float, laws: dict[str, Array]) -> tuple[Plot, Plot]:
        """The density at one length, and l_eff itself. Residuals are those from the first law."""
        found = self.of()
        centres = middles(self.edges)
        scale = length * self.weights / np.diff(self.edges) / (math.pi * AREA)
        name, expected = next(iter(laws.items()))
        density = found._replace(value=length / 2 - found.value).points("measured", centres, scale)
        return (
            Plot(
                f"Density at $L$ = {length:.0f}",
                axis,
                "number per unit",
                (density, curve(name, centres, (length / 2 - expected) * scale)),
            ),
            Plot(
                "The term of first order",
                axis,
                r"$l_{\mathrm{eff}}$",
                (found.points("measured", centres), *(curve(label, centres, law) for label, law in laws.items())),
                (found.residuals("measured", centres, expected),),
            ),
        )


def effective_lengths(
    run: Run, task: str, ensemble: Ensemble, edges: Array, weights: Array, count: Callable[[Path], Array]
) -> EffectiveLengths:
    def missing(p: Path) -> Array:
        """What the count lacks of its term in L^2. That is l_eff L, in these units."""
        return p.length**2 / 2 - count(p) * math.pi * AREA / weights

    return EffectiveLengths(ensemble, edges, weights, less_closing(run, task, ensemble, missing))
