"""Section VII A: the pattern of letters behind a small angle."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from flint import arb
from sympy import Matrix

from ...exact.bisections import Bisection
from ...exact.pruning import prune
from ...exact.words import Word
from ...numeric.balls.ball import certified
from ...numeric.fast.crossing_histograms import angle_histogram
from ...numeric.geometry.surface import REGULAR
from ...numeric.geometry.tables import Array, tables
from ...numeric.geometry.transitions import ergodic_length
from ...numeric.orbits.pairs import small_angle_pairs
from ...numeric.orbits.periodic_orbit import Crossing, Orbit
from ...numeric.statistics.averages import Sums
from ...numeric.statistics.ensembles import Ensemble
from ...theory import pressure
from ..claim import Run, claim, once_per_run
from ..evidence.algebra import general_matrices, vanishes
from ..evidence.reading import ABOUT
from ..evidence.sampling import ensemble_of, over_draws, over_orbits, scope, sizes
from ..evidence.significance import Estimate, middles, tested
from ..evidence.specimens import Specimen, hold_at, specimens, tried_on
from ..figures import Figure, Plot
from ..findings import Comparison, Evidence, Fault, Finding, Verdict, Witness, proved

_PURGED = 3
_BORDERS = (0.002, 0.03)
_CORNER_WITNESS = "025025025030520520520521641641641636146146146125"
_PLAIN_EXAMPLE = "01 0^10 12 4^10"


@claim(
    "insertion-traces",
    section="VII A",
    place="Eqs. (7.5), (7.6)",
    title="Insertions drop out of the loops",
    recorded=Verdict.PROVED,
    statement=r"For $A = Z_1 L Z_1^{-1}$ and $B = Z_2 R Z_2^{-1}$, the traces of $A$, $B$ and $AB$ are those of $L$, "
    r"$R$ and $L Z R Z^{-1}$, with $Z = Z_1^{-1} Z_2$.",
)
def insertion_traces(
    run: Run, joined: Callable[[Matrix, Matrix], Matrix] = lambda first, second: first.adjugate() * second
) -> Finding:
    left, right, first, second = general_matrices("LRYZ")
    loop_a = first * left * first.adjugate()
    loop_b = second * right * second.adjugate()
    z = joined(first, second)
    holds = vanishes(
        loop_a.trace() - first.det() * left.trace(), (loop_a * loop_b - left * z * right * z.adjugate()).trace()
    )

    def differences(x: Specimen) -> arb:
        parts = Bisection(*x.words).structure
        words = parts.left, parts.right, parts.left * parts.insertion * parts.right * parts.insertion.inverse()
        return sum(abs(REGULAR.trace(word.letters) - trace) for word, trace in zip(words, (x.a, x.b, x.c), strict=True))

    return Finding(
        proved(holds, sound=hold_at(specimens(run), differences)),
        Evidence.SYMBOLIC,
        "The insertions cancel in the traces of the loops, and leave one $Z$ in that of the orbit.",
        "All matrices of determinant 1.",
        ("sympy checks it for general matrices, with the adjugate as the inverse.", tried_on(run)),
    )


class _Insertion(NamedTuple):
    """The letters of Z at one crossing: as the code shows them, as they cancel, and the fewest that it can have."""

    angle: float
    shown: int
    cancelled: float
    least: float


def cancelled_letters(cut: Bisection) -> float:
    """Half the letters that drop out when both loops are pruned to their own orbits."""
    kept = sum(len(code.word) * code.repetitions for code in (prune(cut.a), prune(cut.b)))
    return (len(cut.word) - kept) / 2


def _insertion(crossing: Crossing) -> _Insertion:
    # The axes of A and B lie on opposite sides of the crossing, each as far away as its loop's length says.
    apart = sum(
        math.acosh(max(1, math.sinh(float(length) / 2) / math.sinh(float(Orbit(loop).length) / 2)))
        for loop, length in zip(crossing.loops, crossing.loop_lengths, strict=True)
    )
    # If L and R are codes, their axes pass the octagon and its image under Z. A letter moves its centre by L_0.
    least = (apart - 2 * tables(REGULAR).radius) / float(Orbit("0").length)
    cut = crossing.bisection
    return _Insertion(float(crossing.angle), len(cut.structure.insertion), cancelled_letters(cut), least)


@once_per_run
def _drawn_insertions(run: Run) -> tuple[Ensemble, list[_Insertion]]:
    """The smallest angle of each of some ergodic orbits."""
    ensemble = ensemble_of(run, "trajectory", (10, 60), (100, 100), (500, 100))
    return ensemble, [_insertion(Orbit(word, digits=5).crossings[0]) for word in ensemble]


@once_per_run
def _slope(run: Run) -> tuple[Ensemble, Estimate]:
    """How much -ln(eps^2/4) grows with each letter of Z."""
    ensemble = ensemble_of(run, "trajectory", (30, 20_000), (100, 50_000), (200, 100_000))

    def observe(index: int) -> Array:
        pairs = small_angle_pairs(ensemble[index], _BORDERS[1])
        rows = np.array([np.ones_like(pairs.angle), pairs.insertion, -np.log(pairs.angle**2 / 4)])
        return np.array([rows[:, pairs.angle < border].sum(axis=1) for border in _BORDERS])

    def slope(sums: Array) -> float:
        narrow, wide = sums[:, 1:] / sums[:, :1]
        letters, logarithm = narrow - wide
        return logarithm / letters

    return ensemble, Estimate.of(over_draws(run, "Small angles", ensemble, observe), slope)


class _Purging(NamedTuple):
    """`remains` is the share of the angles below each border that purged orbits keep, against the others."""

    ensembles: tuple[Ensemble, Ensemble]
    borders: Array
    remains: Estimate
    figure: Figure


@once_per_run
def _purging(run: Run) -> _Purging:
    # By Eq. (7.7), an angle below this one calls for a longer Z than a purged orbit has.
    small = 2 * math.exp(-_PURGED * float(certified(ergodic_length)) / 2)
    near = np.linspace(0, 3 * small, 10)
    edges = np.append(near, np.linspace(near[-1], math.pi, 19)[1:])
    size = (600, 30), (4000, 30), (50_000, 30)
    ensembles = ensemble_of(run, "trajectory", *size), ensemble_of(run, "purged", *size, insertion=_PURGED)
    sums = [over_orbits(run, "Short orbits", e, lambda p: angle_histogram(p, edges, REGULAR)) for e in ensembles]
    both = Sums(np.stack([x.groups for x in sums], axis=1), sums[0].orbits)
    borders = near[[1, 3]]
    below = edges[1:, None] <= borders
    remains = Estimate.of(both, lambda counts: (counts[1] @ below) / (counts[0] @ below))

    density = Estimate.of(both, lambda counts: counts / np.diff(edges))
    panels = tuple(
        Plot(
            title,
            r"angle $\epsilon$",
            "crossings per orbit and unit",
            tuple(
                density.pick((k, part)).points(name, middles(edges)[part])
                for k, name in enumerate(("ergodic", "purged"))
            ),
            marks=(("Eq. (7.7)", round(small, 9)),),
        )
        for title, part in (("All angles", slice(None)), ("Small angles", slice(len(near) - 1)))
    )
    caption = f"Orbits of 30 letters, and those with no $Z$ of {_PURGED} letters together with its time reverse."
    return _Purging(ensembles, borders, remains, Figure("purged-angles", caption, panels, 16))


@claim(
    "small-angle-pattern",
    section="VII A",
    place="Eqs. (7.7), (7.8), Fig. 16",
    title="Small angles and the pattern L Z R Z",
    recorded=Verdict.CORRECTED,
    statement=r"A small angle needs the code $L Z R Z^{\mathrm{TR}}$ with a long $Z$, and $\epsilon^2/4$ is roughly "
    r"$e^{-n_Z d_L}$.",
    quote="the corresponding symbol sequences cannot help being locally identical",
    fault=Fault.ERROR,
)
def small_angle_pattern(run: Run, in_the_letters: bool = True) -> Finding:
    ensemble, slope = _slope(run)
    chord = float(certified(ergodic_length))
    law = slope.against(chord, ABOUT * chord)
    control = slope.against(pressure.mean_length(0), ABOUT * chord)
    purging = _purging(run)
    purging_control = purging.remains.pick(1).against(1)

    orbit = Orbit(_CORNER_WITNESS, digits=5)
    witness = _insertion(orbit.crossings[0])
    plain = _insertion(Orbit(_PLAIN_EXAMPLE, digits=5).crossings[0])
    drawn_from, drawn = _drawn_insertions(run)
    cases = [witness, plain, *drawn]
    repaired = law.passed and all(x.cancelled >= x.least for x in cases)
    printed = repaired and (not in_the_letters or all(x.shown >= x.least for x in cases))
    return Finding(
        tested(printed, [control, purging_control], repaired, sound=plain.shown == plain.cancelled >= plain.least > 0),
        Evidence.STATISTICAL,
        "The law for small angles holds on average, but two strands on either side of the corner need share no $Z$.",
        scope(ensemble, *purging.ensembles, drawn_from),
        (
            f"Between the crossings below {_BORDERS[0]} and those below {_BORDERS[1]}, the rise of the mean of "
            r"$-\ln(\epsilon^2/4)$ is divided by that of $n_Z$. The paper calls its law crude, so "
            f"{ABOUT:.0%} is allowed.",
            law.told("The slope $d_L$"),
            control.told("Control, the slope $d_n$"),
            purging_control.told("Control, purging that removes no small angles"),
            "If the axes of the loops lie $h$ apart, $Z$ has at least $(h - 2R)/L_0$ letters, for the octagon's radius "
            "$R$. The witness shows fewer.",
            "For the repair, the letters of $Z$ are counted as those that cancel when both loops are pruned. That "
            f"number must reach the bound at the witness and at the smallest angle of {len(cases) - 1} other orbits.",
            f"Control: for `{Word(_PLAIN_EXAMPLE)}`, both counts must agree. They are {plain.shown} and "
            f"{plain.cancelled:g}.",
            'The paper only says that the pattern "seems" necessary, and nothing of its later results needs it to be.',
        ),
        repair="The pattern holds for group elements, as in Eq. (7.5), and not always for the letters, as in "
        "Eq. (7.8). Flips can hide $Z$.",
        comparisons=(
            Comparison("slope", "close to 1.6", str(slope)),
            *(
                Comparison(
                    f"share of the angles below {border:.2f} left by purging", "none", str(purging.remains.pick(k))
                )
                for k, border in enumerate(purging.borders)
            ),
            Comparison("the witness: letters of $Z$ in the code", f"at least {witness.least:.1f}", str(witness.shown)),
            Comparison("the witness: letters of $Z$ that cancel", "", f"{witness.cancelled:g}"),
        ),
        witnesses=(
            Witness(
                (str(orbit.code),),
                f"It has a crossing of angle {witness.angle:.1e}, whose loops show a $Z$ of {witness.shown} letters.",
                f"bolza orbit {orbit.code} --crossings",
            ),
        ),
        figures=(purging.figure,),
        data=sizes(ensemble, *purging.ensembles, drawn_from),
    )
