"""Section VI: the lengths of loops at crossings and at avoided crossings."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...numeric.fast.avoided import avoided_histogram
from ...numeric.fast.crossings import joint_histogram
from ...numeric.fast.segments import Path
from ...numeric.fast.tables import Array
from ...numeric.statistics.averages import Sums
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.surface import REGULAR
from ...numeric.theory import loops as theory
from ..claim import Run, claim
from ..evidence.samples import ensemble_of, geodesics, over_orbits, scope, sizes
from ..evidence.significance import Estimate, Test, curve, middles, tested
from ..figures import Figure, Plot
from ..findings import Comparison, Evidence, Finding, Verdict

_ANGLES = math.pi * np.array([0, 1 / 36, 1 / 6, 1 / 3, 1 / 2, 2 / 3, 5 / 6, 1])
_LOOPS, _COARSE = np.linspace(0, 15, 151), 10
_CLOSING = 15.0
_ALLOWANCE = f"The allowance is a share {_CLOSING:g}/L, for the stretch that closing a word disturbs."


@lru_cache(maxsize=4)
def _crossings(run: Run) -> tuple[Ensemble, Sums, float]:
    """The joint histogram followed by the length, and the length of all orbits together."""
    ensemble = ensemble_of(run, "trajectory", (1200, 1000), (30_000, 1000), (1_000_000, 1000))

    def observe(p: Path) -> Array:
        return np.append(joint_histogram(p, _ANGLES, _LOOPS, REGULAR), p.length)

    sums = over_orbits(run, "Loops", ensemble, observe)
    return ensemble, sums, float(sums.groups[:, -1].sum())


def _per_length(mean: Array) -> Array:
    return mean[:-1].reshape(len(_ANGLES) - 1, -1) / mean[-1]


def _against(found: Estimate, expected: Array, ensemble: Ensemble, total: float) -> Test:
    return found.with_counting_error(expected, total).against(expected, expected * _CLOSING * ensemble.count / total)


@claim(
    "loop-density",
    section="VI A",
    place="Eqs. (6.3), (6.4)",
    title="Sieber's sum",
    recorded=Verdict.CONFIRMED,
    statement=r"The density of angles and loop lengths is Sieber's sum over periodic orbits. For long loops it is $L "
    r"\sin\epsilon / (\pi A)$.",
)
def loop_density(run: Run, area: float = theory.AREA) -> Finding:
    (ensemble, sums, total), coarse = _crossings(run), _LOOPS[::_COARSE]
    found = Estimate.of(sums, lambda mean: _per_length(mean).reshape(len(_ANGLES) - 1, -1, _COARSE).sum(axis=2))
    sieber = theory.sieber_counts(geodesics(run).within(_LOOPS[-1]), _ANGLES, coarse) * theory.AREA / area
    ergodic = -np.diff(np.cos(_ANGLES))[:, None] * np.diff(coarse) / (math.pi * area)
    test, control = (_against(found, expected, ensemble, total) for expected in (sieber, ergodic))
    limit = sieber[2:, -3:].sum(axis=1) / ergodic[2:, -3:].sum(axis=1)
    return Finding(
        tested(test.passed and bool(abs(limit - 1).max() < 0.03), [control]),
        Evidence.STATISTICAL,
        "The loops of ergodic orbits follow Sieber's sum, which tends to the ergodic law.",
        scope(ensemble),
        (
            "The sum is taken over our own length spectrum, and integrated over bins of angle and of length up to 15.",
            _ALLOWANCE,
            test.told("Sieber's sum"),
            control.told("Control, the ergodic law at all lengths"),
            r"For lengths from 12 to 15 and angles above $\pi/6$ the sum must be within 3% of the ergodic law.",
        ),
        comparisons=(
            Comparison(
                "the sum over the ergodic law, at lengths 12 to 15", "1", f"{limit.min():.3f} to {limit.max():.3f}"
            ),
        ),
        data=sizes(ensemble),
    )


@claim(
    "staircase",
    section="VI A",
    place="Eq. (6.5), Fig. 11",
    title="The staircase and its gaps",
    recorded=Verdict.CONFIRMED,
    statement=r"The density of loop lengths times $\cosh^2(l/2)$ is a staircase. It begins at 3.06 for all angles, and "
    r"at 9.41 for angles below $\pi/36$.",
)
def staircase(run: Run, gaps: Sequence[float] = (3.06, 9.41)) -> Finding:
    (ensemble, sums, total), g = _crossings(run), geodesics(run).within(_LOOPS[-1])
    angles, at, step = (math.pi, _ANGLES[1]), middles(_LOOPS), _LOOPS[1]
    found = Estimate.of(sums, lambda mean: np.array([_per_length(mean).sum(axis=0), _per_length(mean)[0]]))
    expected = np.array([np.diff(theory.loops_below(g, _LOOPS, angle)) for angle in angles])
    starts = [float(theory.loop_length(g.lengths.min(), angle)) for angle in angles]
    test, control = (_against(found, x, ensemble, total) for x in (expected, np.roll(expected, 1, axis=1)))
    empty = not found.value[expected == 0].any()
    found, fine = found.with_counting_error(expected, total), np.linspace(2, 8.5, 651)
    densities = [
        Plot(
            title,
            "loop length $l$",
            "$p(l) / L$",
            (
                found.pick(k).points("measured", at, 1 / step),
                curve("Eq. (6.5)", _LOOPS[:-1], expected[k] / step, steps=True),
            ),
            (found.pick(k).residuals("measured", at, expected[k]),),
            ((f"{starts[k]:.3f}", starts[k]),),
        )
        for k, title in enumerate(("All angles", r"Angles below $\pi/36$"))
    ]
    stairs = Plot(
        "The staircase",
        "loop length $l$",
        r"$p(l) \cosh^2(l/2) / L$",
        (
            found.pick((0, slice(20, 85))).points("measured", at[20:85], 0.5 / np.diff(np.tanh(_LOOPS[20:86] / 2))),
            curve("Eq. (6.5)", fine, theory.staircase(g, fine, math.pi), steps=True),
        ),
    )
    return Finding(
        tested(test.passed and empty and bool(abs(np.subtract(starts, gaps)).max() <= 0.005), [control]),
        Evidence.STATISTICAL,
        "The loop lengths follow the staircase, and no loop falls in either gap.",
        scope(ensemble),
        (_ALLOWANCE, test.told("Eq. (6.5)"), control.told("Control, the same moved by 0.1")),
        comparisons=tuple(
            Comparison(name, str(gap), f"{start:.6f}")
            for name, gap, start in zip(("gap for all angles", r"gap below $\pi/36$"), gaps, starts, strict=True)
        ),
        figures=(
            Figure("loop-lengths", "The lengths of loops at crossings.", (densities[0], stairs, densities[1]), 11),
        ),
        data=sizes(ensemble),
    )


@claim(
    "avoided-loops",
    section="VI B",
    place="Fig. 14",
    title="Loops at avoided crossings",
    recorded=Verdict.CONFIRMED,
    statement="At small widths, antiparallel avoided crossings have the same loops as crossings. The loops of parallel "
    "ones peak at the lengths of periodic orbits.",
)
def avoided_loops(run: Run, like_crossings: int = 0) -> Finding:
    ensemble = ensemble_of(run, "trajectory", (500, 1000), (10_000, 1000), (40_000, 1000))
    widths, peaks = math.pi * np.array([0, 1 / 18, 1 / 16]), np.unique(geodesics(run).within(9).lengths.round(9))
    # Eq. (6.13) puts a loop at most about delta^2/4 below its orbit's length.
    edges = np.unique(np.concatenate([_LOOPS, peaks - 0.011, peaks + 1e-6]))
    at_peak = (abs(middles(edges)[:, None] - peaks + 0.0055) < 0.0056).any(axis=1)
    starts, short = np.searchsorted(edges, _LOOPS[:-1]), middles(edges) < 9

    def observe(p: Path) -> Array:
        counts = np.concatenate(
            [avoided_histogram(p, widths, edges, REGULAR), [joint_histogram(p, widths, edges, REGULAR)]]
        )
        return counts.cumsum(axis=1) / p.length

    sums = over_orbits(run, "Avoided crossings", ensemble, observe)
    coarse = Estimate.of(sums, lambda mean: np.add.reduceat(mean, starts[::_COARSE], axis=2))
    test, control = (
        Estimate.of(sums, lambda mean, k=k: np.add.reduceat(mean[k] - mean[2], starts[::_COARSE], axis=1))
        .with_counting_error(2 * coarse.value[2], 1600.0 * ensemble.count)
        .against(0, 0.03 * coarse.value[2])
        for k in (like_crossings, 1)
    )
    total = sums.groups.sum(axis=0)[:, 1]
    peaked = total[:, at_peak].sum(axis=1) / np.maximum(total[:, short].sum(axis=1), 1e-300)
    found = Estimate.of(sums, lambda mean: np.add.reduceat(mean[:, 1], starts, axis=1) / _LOOPS[1])
    law = curve(
        "Eq. (6.5)",
        _LOOPS[:-1],
        np.diff(theory.loops_below(geodesics(run).within(15), _LOOPS, widths[2])) / _LOOPS[1],
        steps=True,
    )
    panels = tuple(
        Plot(
            title,
            "loop length $l$",
            "$p(l) / L$",
            (found.pick(k).points("measured", middles(_LOOPS)), *[law] * (k != 1)),
            marks=tuple(("", float(x)) for x in peaks[:6]) * (k == 1),
        )
        for k, title in ((2, "Crossings"), (0, "Antiparallel avoided crossings"), (1, "Parallel avoided crossings"))
    )
    return Finding(
        tested(test.passed and peaked[1] > 0.999, [control]),
        Evidence.STATISTICAL,
        "Antiparallel loops match those of crossings, and parallel ones sit at the lengths of periodic orbits.",
        scope(ensemble),
        (
            r"The text gives the largest width as $\pi/18$ and the caption as $\pi/16$; both are tested.",
            r"The allowance is 3%, for terms of the order $\delta^2$.",
            test.told("Antiparallel loops against those of crossings"),
            control.told("Control, parallel loops against those of crossings"),
            "Of the parallel loops shorter than 9, over 99.9% must lie within 0.011 below the length of an orbit.",
        ),
        comparisons=(
            Comparison("short parallel loops at an orbit's length", "spikes", f"{peaked[1]:.1%}"),
            Comparison("short loops of crossings at an orbit's length", "", f"{peaked[2]:.1%}"),
        ),
        figures=(
            Figure(
                "avoided-loops",
                r"Loops at angles and widths below $\pi/16$. Dotted lines mark the first six orbit lengths.",
                panels,
                14,
            ),
        ),
        data=sizes(ensemble),
    )
