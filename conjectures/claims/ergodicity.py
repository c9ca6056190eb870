"""Section V: which orbits cover the surface evenly."""

import math

import numpy as np

from ...numeric.fast.crossings import angle_histogram
from ...numeric.fast.segments import fixed_points
from ...numeric.fast.tables import Array, tables
from ...numeric.orbit import Orbit
from ...numeric.statistics.coverage import cell_areas, landing_angles, lengths_by_cell
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.surface import REGULAR
from ...numeric.theory.loops import AREA
from ...numeric.theory.pressure import small_angle_exponent
from ..claim import Run, claim
from ..evidence.samples import ensemble_of, over_draws, over_orbits, scope, sizes
from ..evidence.significance import Estimate, curve, middles, tested
from ..figures import Figure, OctagonMap, Plot
from ..findings import Comparison, Evidence, Finding, Verdict

_CELLS, _RINGS = 96, 6


def _coverage(run: Run, ensemble: Ensemble) -> tuple[Estimate, OctagonMap]:
    """The density in rings of whole cells, and on the whole grid."""
    areas, inside = cell_areas(REGULAR, _CELLS)
    centres = middles(np.linspace(-1, 1, _CELLS + 1))
    rings = np.where(
        inside == 1, np.minimum(np.hypot(centres, centres[:, None]) / 0.13, _RINGS - 1).astype(int), _RINGS
    )
    sums = over_orbits(run, "Coverage", ensemble, lambda p: lengths_by_cell(p, _CELLS))

    def density(grid: Array) -> Array:
        return (
            (np.bincount(rings.ravel(), grid.ravel()) / np.bincount(rings.ravel(), areas.ravel()))[:-1]
            * AREA
            / grid.sum()
        )

    total = sums.groups.sum(axis=0)
    cells = np.where(inside > 0.3, (total / np.maximum(areas, 1e-9) * AREA / total.sum()).round(3), np.array(None))
    title = {"random": "Random letters", "markov2": "Two-step Markov chain"}.get(ensemble.kind, "Trajectories")
    return Estimate.of(sums, density), OctagonMap(title, "density / mean", tuple(map(tuple, cells.tolist())))


@claim(
    "random-coverage",
    section="V",
    place="Fig. 5",
    title="Coverage of the octagon",
    recorded=Verdict.CONFIRMED,
    statement="Random letters cover the octagon very unevenly, a two-step Markov chain almost evenly, and words read "
    "off trajectories evenly.",
)
def random_coverage(run: Run, even: str = "trajectory") -> Finding:
    ensembles = [
        ensemble_of(run, kind, (40, 10_000), (100, 50_000), (100, 100_000)) for kind in ("random", "markov2", even)
    ]
    (uneven, first), (nearly, second), (flat, third) = (_coverage(run, ensemble) for ensemble in ensembles)
    test, control = flat.against(1, 1e-3), uneven.against(1, 1e-3)
    spreads = [float(abs(x.value - 1).max()) for x in (uneven, nearly, flat)]
    return Finding(
        tested(test.passed and spreads[1] < spreads[0] / 3, [control]),
        Evidence.STATISTICAL,
        "Trajectories cover the octagon evenly, and random letters do not.",
        scope(*ensembles),
        (
            f"The length per hyperbolic area is compared with its mean in {_RINGS} rings, with an allowance of 0.1% "
            "for the grid.",
            test.told("Trajectories"),
            control.told("Control, random letters"),
            "The Markov chain must stray less than a third as far as random letters.",
        ),
        comparisons=tuple(
            Comparison(f"largest deviation of a ring: {panel.title.lower()}", words, f"{spread:.1%}")
            for panel, words, spread in zip((first, second, third), ("extreme", "small", "none"), spreads, strict=True)
        ),
        figures=(Figure("coverage", "Length of orbit per hyperbolic area.", (first, second, third), 5),),
        data=sizes(*ensembles),
    )


@claim(
    "two-thirds-law",
    section="V",
    place="Fig. 6",
    title="Small angles of random letters",
    recorded=Verdict.CORRECTED,
    statement=r"For random letters the density of small crossing angles goes like $\epsilon^{2/3}$, not "
    r"like $\epsilon$.",
)
def two_thirds_law(run: Run, exponent: float = 2 / 3) -> Finding:
    ensemble, period = (
        ensemble_of(run, "random", (40, 6000), (100, 20_000), (100, 100_000)),
        float(Orbit("0").length) / 2,
    )
    small, wide = 0.1 * np.exp(period * np.arange(-12, 7) / 6), np.linspace(0, math.pi, 37)
    edges = np.unique(np.concatenate([small, wide]))
    sums = over_orbits(run, "Angles", ensemble, lambda p: np.cumsum([0, *angle_histogram(p, edges, REGULAR)]))
    at_small, at_wide = np.searchsorted(edges, small), np.searchsorted(edges, wide)
    fitted = Estimate.of(sums, lambda below: np.log(below[at_small[12]] / below[at_small[0]]) / (2 * period) - 1)
    theory, allowance = small_angle_exponent(), 0.015
    printed, repair, control = (fitted.against(x, allowance) for x in (exponent, theory, 1))
    near, whole = (
        Estimate.of(sums, lambda n, at=at: np.diff(n[at]) / np.diff(edges[at]) / n[-1]) for at in (at_small, at_wide)
    )
    x = np.sqrt(small[1:] * small[:-1])
    laws = [
        curve(rf"$\epsilon^{{{name}}}$", x, near.value[11] * (x / x[11]) ** power)
        for name, power in ((f"{theory:.3f}", theory), ("2/3", 2 / 3))
    ]
    axes = r"angle $\epsilon$", r"$P(\epsilon)$, normalised"
    panels = (
        Plot(
            "All angles",
            *axes,
            (whole.points("random letters", middles(wide)), curve(r"$\sin(\epsilon)/2$", wide, np.sin(wide) / 2)),
        ),
        Plot("Small angles", *axes, (near.points("random letters", x), *laws), log_x=True, log_y=True),
    )
    return Finding(
        tested(printed.passed, [control, fitted.against(fitted.value + 2 / 3 - theory, allowance)], repair.passed),
        Evidence.STATISTICAL,
        f"The exponent is {theory:.3f}, not 2/3. It follows from the correlation dimension of the strands' ends.",
        scope(ensemble),
        (
            f"The exponent is read from the counts below {small[0]:.4f} and below 0.1. The density ripples "
            "with the period "
            r"$L_0/2$ in $\ln\epsilon$, so that range is two whole periods.",
            f"The allowance is {allowance}: for the finite angles, and because the theory weighs all orbits of "
            "$n$ letters "
            "alike, which random letters do only nearly.",
            printed.told("The printed exponent"),
            repair.told("The theory"),
            control.told("Control, the ergodic exponent 1"),
        ),
        repair=rf"$P(\epsilon) \sim \epsilon^{{2D - 1}} = \epsilon^{{{theory:.4f}}}$, where the pressure $P$ of the "
        r"lengths has $P(-D) = 2P(0)$.",
        comparisons=(
            Comparison("exponent, measured", "2/3", str(fitted)),
            Comparison("exponent, from theory", "", f"{theory:.6f}"),
        ),
        figures=(
            Figure(
                "random-angles",
                "The crossing angles of random letters depart from the ergodic law, most of all at small angles.",
                panels,
                6,
            ),
        ),
        data=sizes(ensemble),
    )


@claim(
    "landing-sine-law",
    section="V B",
    place="Eq. (5.9), Fig. 9",
    title="The sine law of landing angles",
    recorded=Verdict.CONFIRMED,
    statement=r"An ergodic orbit lands on a side with the density $\sin\phi$. Random words near that law as their "
    "length per letter nears $d_L$.",
)
def landing_sine_law(run: Run, ergodic: str = "trajectory") -> Finding:
    edges = np.linspace(0, math.pi, 19)
    law = -np.diff(np.cos(edges)) / 2 / np.diff(edges)
    ensembles = [
        ensemble_of(run, "random", (50, 4000), (100, 20_000), (100, 100_000)),
        *(ensemble_of(run, "selected", (20, 2000), (100, 4000), (100, 20_000), per_letter=d) for d in (1.95, 1.7)),
        ensemble_of(run, ergodic, (50, 10_000), (100, 50_000), (1000, 100_000)),
    ]
    found = [
        Estimate.of(
            over_orbits(run, f"Landing angles {k}", e, lambda p: np.histogram(landing_angles(p, REGULAR), edges)[0]),
            lambda counts: counts / counts.sum() / np.diff(edges),
        )
        for k, e in enumerate(ensembles)
    ]
    labels = ("random, $d = 2.26$", "$d = 1.95$", "$d = 1.70$", "trajectories")
    distances = [float(abs(x.value - law) @ np.diff(edges) / 2) for x in found]
    test, control = (found[k].against(law, 5 / (ensembles[k].letters or 1)) for k in (3, 0))
    plot = Plot(
        "Landing angles",
        r"angle $\phi$",
        "density",
        (
            *(x.points(label, middles(edges)) for x, label in zip(found, labels, strict=True)),
            curve(r"$\sin(\phi)/2$", middles(edges), law),
        ),
        (found[3].residuals(labels[3], middles(edges), law),),
    )
    return Finding(
        tested(test.passed and distances[:3] == sorted(distances[:3], reverse=True), [control]),
        Evidence.STATISTICAL,
        "Trajectories obey the sine law, and random words approach it as their length per letter falls.",
        scope(*ensembles),
        (
            "The allowance is 5/n, for closing a word of $n$ letters. The distance from the law must fall with $d$.",
            test.told("Trajectories"),
            control.told("Control, random letters"),
        ),
        comparisons=tuple(
            Comparison(f"total variation from the law: {label}", "", f"{x:.4f}")
            for label, x in zip(labels, distances, strict=True)
        ),
        figures=(Figure("landing-angles", "The angle between a segment and the side on which it lands.", (plot,), 9),),
        data=sizes(*ensembles),
    )


@claim(
    "closing",
    section="V B",
    place="after Eq. (5.10)",
    title="Closing a trajectory",
    recorded=Verdict.CONFIRMED,
    statement="The periodic orbit with a trajectory's letters leaves it for only a dozen or so segments.",
)
def closing(run: Run, tolerance: float = 1e-4) -> Finding:
    ensemble, margin, t = (
        ensemble_of(run, "trajectory", (200, 1000), (2000, 1000), (2000, 100_000)),
        100,
        tables(REGULAR),
    )

    def moved(index: int) -> list[int]:
        letters = ensemble.draw(ensemble.generator(index), (ensemble.letters or 0) + 2 * margin)
        ends, counts = np.array(fixed_points(letters, t)), []
        for stop in (3 * margin, len(letters) - margin):
            shift = abs(np.array(fixed_points(letters[margin:stop], t)) - ends[:, margin:stop]).max(axis=0)
            counts += [int((shift > tolerance).sum()), int((shift > 1e-13).sum())]
        return counts

    sums = over_draws(run, "Closing", ensemble, moved)
    counts, growth = Estimate.of(sums, lambda mean: mean[2:]), Estimate.of(sums, lambda mean: mean[2] - mean[0])
    test, steady, control = counts.pick(0).against(12, 4), growth.against(0), counts.pick(1).against(12, 4)
    return Finding(
        tested(test.passed and steady.passed, [control]),
        Evidence.STATISTICAL,
        "Closing moves about a dozen segments by more than $10^{-4}$, however long the word is.",
        scope(ensemble),
        (
            f"A segment counts as moved if an end of its geodesic shifts by more than {tolerance:g}. A dozen is "
            "taken as 8 to 16.",
            test.told("A dozen"),
            steady.told(f"The same number for words of {2 * margin} letters"),
            control.told("Control, a dozen at the tolerance $10^{-13}$"),
        ),
        comparisons=(
            Comparison("segments moved", "a dozen or so", str(counts.pick(0))),
            Comparison("segments moved by more than $10^{-13}$", "", str(counts.pick(1))),
        ),
        data=sizes(ensemble),
    )
