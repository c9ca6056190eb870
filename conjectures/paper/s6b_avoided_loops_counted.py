"""Section VI B: how many loops of each length the avoided crossings of an ergodic orbit have."""

import math

import numpy as np

from ...exact.bisections import Kind
from ...numeric.fast.avoided_histograms import KINDS, avoided_histogram
from ...numeric.fast.crossing_histograms import joint_histogram
from ...numeric.fast.paths import Path
from ...numeric.geometry.surface import REGULAR
from ...numeric.geometry.tables import Array
from ...theory import loops as theory
from ..claim import Run, claim, once_per_run
from ..evidence.reading import ABOUT
from ..evidence.sampling import JOIN_REMOVED, ensemble_of, geodesics, scope, sizes
from ..evidence.significance import Test, curve, middles, tested
from ..figures import Figure, Plot
from ..findings import Comparison, Evidence, Finding, Verdict
from .common.loop_counts import LOOPS, LoopCounts, coarse, count_loops

_WIDTHS = math.pi * np.array([0, 1 / 18, 1 / 16])
_ROWS = (*KINDS, Kind.CROSSING)
_TITLES = {
    Kind.CROSSING: "Crossings",
    Kind.ANTIPARALLEL: "Antiparallel avoided crossings",
    Kind.PARALLEL: "Parallel avoided crossings",
}
_SINGLE_PEAKS = 9.0
"""Below this length the peaks of different orbits stand apart."""
_FLOAT_ERROR = 1e-9


def _peaks(run: Run) -> Array:
    """For each short orbit, the interval in which Eq. (6.13) puts its parallel loops."""
    lengths = np.unique(geodesics(run).within(_SINGLE_PEAKS + 1).lengths.round(12))
    shortest = 2 * np.arccosh(np.cosh(lengths / 2) / math.cosh(_WIDTHS[-1] / 2))
    return np.column_stack([shortest - _FLOAT_ERROR, lengths + _FLOAT_ERROR])


@once_per_run
def _counts(run: Run) -> LoopCounts:
    """By kind, by largest width and by bin of `LOOPS`. One more bin holds the short loops that lie in no peak."""
    ensemble = ensemble_of(run, "trajectory", (500, 1000), (10_000, 1000), (40_000, 1000))
    peaks = _peaks(run)
    edges = np.unique(np.append(LOOPS, peaks))
    centres = middles(edges)[:, None]
    stray = (centres[:, 0] < _SINGLE_PEAKS) & ~((peaks[:, 0] < centres) & (centres < peaks[:, 1])).any(axis=1)

    def histogram(p: Path) -> Array:
        by_kind = [*avoided_histogram(p, _WIDTHS, edges, REGULAR), joint_histogram(p, _WIDTHS, edges, REGULAR)]
        below = np.cumsum(by_kind, axis=1)
        binned = np.add.reduceat(below, np.searchsorted(edges, LOOPS[:-1]), axis=2)
        return np.dstack([binned, below @ stray])

    return count_loops(run, "Avoided crossings", ensemble, histogram, (len(_ROWS), len(_WIDTHS) - 1, len(LOOPS)))


def _figure(run: Run, laws: dict[Kind, Array]) -> Figure:
    panels = []
    for kind, title in _TITLES.items():
        law = laws[kind][-1] if kind in laws else np.zeros(len(LOOPS) - 1)
        found = _counts(run).per_length(lambda counts, row=_ROWS.index(kind): counts[row, -1, :-1], law)  # type: ignore[misc]
        series = [found.points("measured", middles(LOOPS), 1 / LOOPS[1])]
        series += [curve("Sieber's sum", LOOPS[:-1], law / LOOPS[1], steps=True)] if kind in laws else []
        marks = tuple(("", float(length)) for length in _peaks(run)[:6, 1]) if kind == Kind.PARALLEL else ()
        panels.append(Plot(title, "loop length $l$", "$p(l) / L$", tuple(series), marks=marks))
    caption = r"Loops at angles and widths below $\pi/16$. Dotted lines mark the first six orbit lengths."
    return Figure("avoided-loops", caption, tuple(panels), 14)


@claim(
    "avoided-loops",
    section="VI B",
    place="Fig. 14",
    title="Loops at avoided crossings",
    recorded=Verdict.CONFIRMED,
    statement="At small widths, antiparallel avoided crossings have practically the same loops as crossings. The loops "
    "of parallel ones peak at the lengths of periodic orbits.",
)
def avoided_loops(run: Run, like_crossings: Kind = Kind.ANTIPARALLEL) -> Finding:
    counts = _counts(run)
    g = geodesics(run).within(LOOPS[-1])
    laws = {
        kind: np.cumsum(theory.sieber_counts(g, _WIDTHS, LOOPS, widths=kind != Kind.CROSSING), axis=0)
        for kind in (Kind.CROSSING, Kind.ANTIPARALLEL)
    }

    def against_law(kind: Kind, law: Kind) -> Test:
        expected = coarse(laws[law])
        return counts.per_length(lambda found: coarse(found[_ROWS.index(kind), :, :-1]), expected).against(expected)

    crossings = against_law(Kind.CROSSING, Kind.CROSSING)
    test = against_law(like_crossings, Kind.ANTIPARALLEL)
    control = against_law(Kind.PARALLEL, Kind.ANTIPARALLEL)
    apart = float(abs(laws[Kind.CROSSING] - laws[Kind.ANTIPARALLEL])[-1].sum() / laws[Kind.CROSSING][-1].sum())

    widest = counts.sums.groups.sum(axis=0)[:-1].reshape(counts.shape)[:, -1]
    short = widest[:, :-1] @ (middles(LOOPS) < _SINGLE_PEAKS)
    in_peaks = dict(zip(_ROWS, 1 - widest[:, -1] / np.maximum(short, 1), strict=True))
    return Finding(
        tested(test.passed and apart < ABOUT and in_peaks[Kind.PARALLEL] == 1, [control], sound=crossings.passed),
        Evidence.STATISTICAL,
        "Antiparallel loops match those of crossings, and parallel ones sit at the lengths of periodic orbits.",
        scope(counts.ensemble),
        (
            r"The text gives the largest width as $\pi/18$ and the caption as $\pi/16$; both are tested.",
            JOIN_REMOVED,
            crossings.told("Crossings, against Sieber's sum"),
            test.told("Antiparallel avoided crossings, against that sum continued to widths"),
            control.told("Control, parallel ones against the same"),
            f'"Practically the same" means that the two sums differ by less than {ABOUT:.0%}, summed over all bins.',
            f"Every parallel loop shorter than {_SINGLE_PEAKS:g} must lie where Eq. (6.13) puts it, just below the "
            "length of an orbit.",
        ),
        comparisons=(
            Comparison("difference between the two sums", "practically none", f"{apart:.1%}"),
            Comparison("short parallel loops at an orbit's length", "spikes", f"{in_peaks[Kind.PARALLEL]:.1%}"),
            Comparison("short loops of crossings at an orbit's length", "", f"{in_peaks[Kind.CROSSING]:.1%}"),
        ),
        figures=(_figure(run, laws),),
        data=sizes(counts.ensemble),
    )
