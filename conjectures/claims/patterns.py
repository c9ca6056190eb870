"""Section VII A: the pattern of letters behind a small angle."""

import math

import numpy as np

from ...numeric.ball import certified
from ...numeric.fast.crossings import angle_histogram
from ...numeric.fast.small_angles import small_angle_pairs
from ...numeric.fast.tables import Array
from ...numeric.orbit import Orbit
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.surface import REGULAR
from ...numeric.theory.transitions import ergodic_length
from ..claim import Run, claim
from ..evidence.samples import ensemble_of, over_draws, over_orbits, scope, sizes
from ..evidence.significance import Estimate, curve, middles, tested
from ..figures import Figure, Plot
from ..findings import Comparison, Evidence, Finding, Verdict, Witness

_PURGED = 3
_CORNER_WITNESS = "025025025030520520520521641641641636146146146125"


def _purged_figure(run: Run) -> tuple[Figure, float, tuple[Ensemble, ...]]:
    """The densities of angles with and without the pattern, and the share of angles below 0.1 that remains."""
    edges, size = (
        np.concatenate([np.linspace(0, 0.5, 11), np.linspace(0.5, math.pi, 19)[1:]]),
        ((300, 30), (4000, 30), (50_000, 30)),
    )
    ensembles = ensemble_of(run, "trajectory", *size), ensemble_of(run, "purged", *size, insertion=_PURGED)
    generic, purged = (
        Estimate.of(
            over_orbits(run, "Short orbits", e, lambda p: angle_histogram(p, edges, REGULAR)),
            lambda n: n / np.diff(edges),
        )
        for e in ensembles
    )
    law = np.sin(middles(edges)) / 2 * (generic.value @ np.diff(edges))
    remains = float(purged.value[:2].sum() / law[:2].sum())
    panels = tuple(
        Plot(
            title,
            r"angle $\epsilon$",
            "crossings per orbit and unit",
            (
                generic.pick(part).points("ergodic", middles(edges)[part]),
                purged.pick(part).points("purged", middles(edges)[part]),
                curve("sine law", middles(edges)[part], law[part]),
            ),
        )
        for title, part in (("All angles", slice(None)), ("Small angles", slice(10)))
    )
    caption = f"Orbits of 30 letters, and those with no $Z$ of {_PURGED} letters together with its time reverse."
    return Figure("purged-angles", caption, panels, 16), remains, ensembles


@claim(
    "small-angle-pattern",
    section="VII A",
    place="Eqs. (7.7), (7.8), Fig. 16",
    title="Small angles and the pattern L Z R Z",
    recorded=Verdict.CORRECTED,
    statement=r"A small angle needs the code $L Z R Z^{\mathrm{TR}}$ with a long $Z$, and $\epsilon^2/4$ is about "
    r"$e^{-n_Z d_L}$.",
)
def small_angle_pattern(run: Run, witness: str = _CORNER_WITNESS) -> Finding:
    ensemble, borders = ensemble_of(run, "trajectory", (30, 20_000), (100, 50_000), (200, 100_000)), (0.002, 0.03)

    def observe(index: int) -> Array:
        pairs = small_angle_pairs(ensemble[index], borders[1])
        rows = np.array([np.ones_like(pairs.angle), pairs.insertion, -np.log(pairs.angle**2 / 4)])
        return np.array([rows[:, pairs.angle < borders[0]].sum(axis=1), rows.sum(axis=1)])

    sums = over_draws(run, "Small angles", ensemble, observe)
    slope = Estimate.of(sums, lambda mean: np.divide(*(mean[0, :0:-1] / mean[0, 0] - mean[1, :0:-1] / mean[1, 0])))
    chord = float(certified(ergodic_length))
    test, control = slope.against(chord, 0.02), slope.against(2.2568, 0.02)
    orbit = Orbit(witness, digits=3)
    angle, longest = orbit.crossings[0].angle, len(orbit.crossings[0].bisection.structure.insertion)
    has_pattern = math.log(4 / float(angle) ** 2) < chord * (longest + 8)
    figure, remains, short = _purged_figure(run)
    on_average = test.passed and remains < 0.5
    return Finding(
        tested(on_average and has_pattern, [control], on_average),
        Evidence.STATISTICAL,
        "The law for small angles holds on average, but two strands on either side of the corner need share "
        "no long $Z$.",
        scope(ensemble, *short),
        (
            f"Between the crossings below {borders[0]} and those below {borders[1]}, the rise of the mean of "
            r"$-\ln(\epsilon^2/4)$ is divided by that of $n_Z$. The allowance is 0.02.",
            test.told("The slope $d_L$"),
            control.told("Control, the slope $d_n$"),
            "Purged orbits must keep less than half of the angles below 0.1 that the sine law gives.",
            "A crossing has the pattern if its $Z$ is within 8 letters of what its angle calls for.",
        ),
        repair="The pattern holds for group elements, not for the letters of the code: a flip can hide $Z$.",
        comparisons=(
            Comparison("slope", "about 1.6", str(slope)),
            Comparison("angles below 0.1 left by purging", "none", f"{remains:.0%}"),
        ),
        witnesses=(
            Witness(
                (str(orbit.code),),
                f"It has a crossing of angle {angle}, whose loops have a $Z$ of {longest} letters.",
                f"bolza orbit {orbit.code} --crossings",
            ),
        ),
        figures=(figure,),
        data=sizes(ensemble, *short),
    )
