"""Section V: the length per letter, from random words to ergodic orbits."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache

import numpy as np
import sympy
from flint import arb
from scipy.special import ndtr

from ...numeric.ball import certified
from ...numeric.enumeration.branches import by_letters
from ...numeric.enumeration.walk import walk
from ...numeric.fast.segments import orbit_length
from ...numeric.fast.tables import Array, tables
from ...numeric.orbit import Orbit
from ...numeric.surface import REGULAR
from ...numeric.theory import pressure
from ...numeric.theory.counting import growth_rate
from ...numeric.theory.transitions import ergodic_length
from ..claim import Run, claim
from ..evidence.lengths import CLOSING, lengths
from ..evidence.samples import scope, sizes
from ..evidence.significance import Estimate, curve, middles, tested
from ..figures import Figure, Plot
from ..findings import Comparison, Evidence, Finding, Verdict, judged

_PRINTED_MOMENTS = (2.2568, 0.6283)
_ROUNDING = 5e-5


def _wing(mean: float, spread: float) -> tuple[Plot, Plot]:
    """The large-deviation function I(d), and its slope: ergodic orbits lie where that is -1."""
    betas = np.linspace(-2, 3, 31)
    d, rate = np.array([pressure.rate(beta) for beta in betas]).T
    marks = ("ergodic", round(pressure.mean_length(1), 9)), ("typical", round(pressure.mean_length(0), 9))
    true, gaussian = (
        curve("transfer operator", d, rate),
        curve("the paper's Gaussian", d, (d - mean) ** 2 / (2 * spread)),
    )
    gap = curve("Gaussian less true", d, (mean - d) / spread - betas)
    return (
        Plot(
            "The wing",
            "length per letter $d$",
            "$I$, for a share $e^{-nI}$ of the orbits",
            (true, gaussian),
            marks=marks,
        ),
        Plot(
            "The Gaussian's error",
            "length per letter $d$",
            "error of $-dI/dd$",
            (gap, curve("", d, 0 * d)),
            marks=marks,
        ),
    )


@claim(
    "gaussian",
    section="V A",
    place="Eq. (5.1), Fig. 7",
    title="Lengths are Gaussian",
    recorded=Verdict.CORRECTED,
    statement=r"At $n$ letters the length has the density $(2\pi n\Delta)^{-1/2} \exp((L - n d_n)^2 / (2n\Delta))$.",
)
def gaussian(run: Run, sign: int = 1) -> Finding:
    x = sympy.Symbol("x", real=True)
    normalised = sympy.integrate(sympy.exp(sign * x**2 / 2), (x, -sympy.oo, sympy.oo)) == sympy.sqrt(2 * sympy.pi)
    sample = lengths(run, "random")

    def shares(mean: Array, below: Callable[[Array], Array]) -> Array:
        return np.diff(below((sample.edges - mean[0]) / np.sqrt(mean[2] - mean[0] ** 2)))

    def laplace(z: Array) -> Array:
        return 0.5 - np.sign(z) * np.expm1(-math.sqrt(2) * abs(z)) / 2

    expected, allowance = sample.sums.estimate(lambda mean: shares(mean, ndtr))[0], 0.1 / math.sqrt(sample.letters)
    test, control = (
        Estimate.of(sample.sums, lambda mean, law=law: mean[5:] - shares(mean, law))
        .with_counting_error(np.nan_to_num(expected), sample.ensemble.count)
        .against(0, allowance)
        for law in (ndtr, laplace)
    )
    seen, at = Estimate.of(sample.sums, lambda mean: mean[5:]), middles(sample.edges) + sample.centre
    scale = 1 / np.diff(sample.edges)
    centre = Plot(
        f"The centre, $n$ = {sample.letters:,}",
        "length $L$",
        "density",
        (seen.points("random letters", at, scale), curve("Gaussian", at, expected * scale)),
        (seen.residuals("random letters", at, expected),),
    )
    return Finding(
        tested(normalised and test.passed, [control], test.passed),
        Evidence.STATISTICAL,
        "The exponent of Eq. (5.1) lacks its minus sign. With it, the centre is Gaussian; the wing is not.",
        scope(sample.ensemble),
        (
            "As printed, the integral of the density diverges.",
            r"The histogram is compared with the Gaussian of its own mean and variance. The allowance for skewness is "
            r"$0.1/\sqrt{n}$.",
            test.told("The Gaussian"),
            control.told("Control, a Laplace distribution"),
        ),
        repair=r"Read $\exp(-(L - n d_n)^2 / (2n\Delta))$, for $L - n d_n$ of the order $\sqrt{n}$.",
        figures=(
            Figure(
                "gaussian",
                "The lengths at a fixed number of letters. Ergodic orbits lie far out in the wing, "
                "where a Gaussian is only roughly right.",
                (centre, *_wing(*_PRINTED_MOMENTS)),
                7,
            ),
        ),
        data=sizes(sample.ensemble),
    )


@lru_cache(maxsize=2)
def _enumerated_moments(n: int) -> Array:
    """The mean and the variance of the length per letter, over all orbits of n letters."""
    batches = (
        batch for branch in by_letters(n) if branch.most_letters == n for batch, _ in walk(branch, REGULAR, True)
    )
    rows = [(orbit_length(w, tables(REGULAR)), k) for b in batches for w, k in zip(b.letters, b.weights, strict=True)]
    values, weights = np.array(rows).T
    mean = np.average(values, weights=weights)
    return np.array([mean, np.average((values - mean) ** 2, weights=weights)]) / n


@claim(
    "length-moments",
    section="V A",
    place="Eq. (5.2)",
    title="Mean and variance per letter",
    recorded=Verdict.CORRECTED,
    statement=r"With all allowed words equally likely, $d_n = 2.2568$ and $\Delta = 0.6283$.",
)
def length_moments(run: Run, printed: Sequence[float] = _PRINTED_MOMENTS) -> Finding:
    sample, n = lengths(run, "random"), run.pick(8, 9, 10)
    uniform, counted = np.array([pressure.mean_length(0), pressure.variance(0)]), _enumerated_moments(n)
    drawn, kept = sample.moments(after_pruning=False), sample.moments(after_pruning=True)
    allowance = _ROUNDING + CLOSING / sample.letters
    tests = [estimate.against(printed, allowance) for estimate in (drawn, kept)]
    control = kept.against(uniform, allowance)
    rows = (
        ("all orbits alike", [f"{x:.6f}" for x in uniform]),
        ("random letters, $n$ as drawn", [drawn.pick(0), drawn.pick(1)]),
        ("random letters, $n$ after pruning", [kept.pick(0), kept.pick(1)]),
    )
    return Finding(
        tested(
            bool(abs(uniform - printed).max() <= _ROUNDING),
            [control],
            bool((abs(counted - uniform) < (1e-3, 1e-2)).all()),
        ),
        Evidence.STATISTICAL,
        f"The printed moments are near those of random letters. With all orbits equally likely, as Eq. (5.4) needs, "
        f"they are {uniform[0]:.6f} and {uniform[1]:.4f}.",
        scope(sample.ensemble) + f" All orbits of {n} letters.",
        (
            "The moments for all orbits alike come from a transfer operator, in floats. The complete list of "
            "orbits must "
            f"give them within 0.001 and 0.01, and gives {counted[0]:.6f} and {counted[1]:.4f}.",
            f"For random letters the allowance is the rounding, and {CLOSING:g}/n for closing a word.",
            tests[0].told("The printed values, against $n$ as drawn"),
            tests[1].told("The printed values, against $n$ after pruning"),
            control.told("Control, random letters against all orbits alike"),
        ),
        repair="Name the ensemble. Random letters favour the orbits that have many spellings, which are shorter.",
        comparisons=tuple(
            Comparison(f"{symbol}, {name}", str(printed[k]), str(values[k]))
            for k, symbol in enumerate(("$d_n$", r"$\Delta$"))
            for name, values in rows
        ),
        data=sizes(sample.ensemble),
    )


@claim(
    "huber-rate",
    section="V A",
    place="Eqs. (5.7), (5.8)",
    title="Huber's law and the ergodic length",
    recorded=Verdict.CORRECTED,
    headline=True,
    statement=r"The saddle point gives the growth rate $\eta = 1.00026$, and the ergodic length per letter "
    r"$d_L = 1.6283$.",
)
def huber_rate(run: Run, printed: float = 1.6283) -> Finding:
    eta, chord = pressure.growth_exponent(), float(certified(ergodic_length))
    per_letter, coarse = pressure.mean_length(eta), pressure.mean_length(eta, nodes=12)
    theirs = pressure.gaussian_saddle(*_PRINTED_MOMENTS, 6.98)
    true_moments = pressure.gaussian_saddle(pressure.mean_length(0), pressure.variance(0), growth_rate())
    return Finding(
        judged(abs(printed - chord) <= _ROUNDING, max(abs(eta - 1), abs(per_letter - chord)) < 5e-7),
        Evidence.STATISTICAL,
        r"The paper's 1.6283 per letter comes from using a Gaussian far out in its tail. The whole large-deviation "
        r"function gives "
        rf"$\eta = {eta:.6f}$ and $d_L = {per_letter:.6f}$.",
        "A transfer operator in floats, with no sample. Its digits are converged, not certified.",
        (
            r"The pressure $P(\beta)$ is the growth rate of $\sum e^{-\beta L}$ over orbits of $n$ letters. "
            r"$\eta$ is its "
            r"zero, and $d_L = -P'(\eta)$. A Gaussian cuts $P$ off after $\beta^2$, and is then used at $\beta = 1$.",
            f"With 12 and 16 nodes a piece, $d_L$ differs by {max(abs(coarse - per_letter), 1e-12):.0e} at most.",
            r"The test: $\eta$ must be 1, and $d_L$ the mean chord $\pi^2/(2L_0)$, each within $5 \cdot 10^{-7}$.",
            rf"Control: the Gaussian with the true moments fails it, with $\eta = {true_moments[0]:.4f}$ and "
            rf"$d_L = {true_moments[1]:.4f}$. So the closeness of the printed $\eta$ to 1 is an accident.",
        ),
        repair=r"$\eta = 1$ and $d_L = \pi^2/(2L_0)$.",
        comparisons=(
            Comparison(r"$\eta$", "1.00026", f"{eta:.8f}"),
            Comparison("$d_L$", str(printed), f"{per_letter:.8f}"),
            Comparison(
                "both, by the paper's formulas and numbers", "1.00026, 1.6283", f"{theirs[0]:.5f}, {theirs[1]:.4f}"
            ),
        ),
    )


@claim(
    "ergodic-length",
    section="V B",
    place="before Fig. 9",
    title="The paper's open question",
    recorded=Verdict.CONFIRMED,
    headline=True,
    statement="Words read off trajectories have the length 1.614 per letter. The gap to 1.628 is left unexplained.",
)
def trajectory_length(run: Run, printed: float = 1.614) -> Finding:
    sample, chord = lengths(run, "trajectory"), certified(ergodic_length, 9)
    measured, allowance = sample.moments(after_pruning=True).pick(0), CLOSING / sample.letters
    is_closed_form = str(chord) == str(certified(lambda: arb.pi() ** 2 / 2 / Orbit("0", digits=30).length.to_arb(), 9))
    test, control = measured.against(float(chord), allowance), measured.against(1.6283, allowance + _ROUNDING)
    return Finding(
        tested(test.passed and is_closed_form and abs(printed - float(chord)) <= 5e-4, [control]),
        Evidence.STATISTICAL,
        rf"The ergodic length per letter is exactly $\pi^2/(2L_0) = {float(chord):.6f}$, which closes the paper's "
        r"open question.",
        scope(sample.ensemble),
        (
            r"An ergodic orbit's mean segment is the octagon's mean chord, $\pi$ times the area over the perimeter "
            r"(Santalo's formula, textbook). Each side has the length $L_0$.",
            f"The allowance for closing a word is {CLOSING:g}/n.",
            test.told("The closed form"),
            control.told("Control, the saddle point's 1.6283"),
        ),
        comparisons=(Comparison("measured", str(printed), str(measured)), Comparison("closed form", "", str(chord))),
        data=sizes(sample.ensemble),
    )
