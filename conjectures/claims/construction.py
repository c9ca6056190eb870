"""Section III: long orbits from truncated products."""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import islice

import numpy as np
import sympy
from flint import acb, acb_mat

from ...exact.words import Word
from ...numeric.disc import axis, length_of_trace
from ...numeric.fast.segments import fixed_points
from ...numeric.fast.tables import Array, tables
from ...numeric.precision import working_precision
from ...numeric.segments import stable_ends
from ...numeric.statistics.draws import follow
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.surface import REGULAR
from ..claim import Run, claim
from ..evidence.algebra import vanishes
from ..evidence.specimens import BITS
from ..findings import Comparison, Evidence, Finding, Verdict, Witness, judged

_FIFTEEN_DIGITS = 1e-15


@lru_cache(maxsize=4)
def _orbit(letters: int, seed: int, bits: int) -> tuple[Word, list[acb]]:
    code = Ensemble(letters=letters, seed=seed)[0]
    with working_precision(bits):
        return code, stable_ends(code, REGULAR)


def _truncations(code: Word, start: int) -> Iterator[acb_mat]:
    generators, product = REGULAR.generators(), REGULAR.matrix(b"")
    for i in range(start, start + len(code)):
        product *= generators[code[i % len(code)]]
        yield product


def _spread() -> float:
    """e^(2 R): the most by which a point of the octagon stretches the circle against the centre, squared."""
    return math.exp(2 * tables(REGULAR).radius)


@claim(
    "truncation",
    section="III",
    place="Eqs. (3.1), (3.2)",
    title="Truncated words converge",
    recorded=Verdict.CONFIRMED,
    statement="The stable points of truncated words converge to that of the whole word like $e^{-L_k}$.",
)
def truncation(run: Run, rate: float = 1.0) -> Finding:
    alpha, alpha_bar, beta_bar, l11, l12_bar = sympy.symbols("alpha alphabar betabar l11 l12bar")
    beta, below = (alpha * alpha_bar - 1) / beta_bar, beta_bar * l11 + alpha_bar * l12_bar
    step_holds = vanishes(alpha / beta_bar - (alpha * l11 + beta * l12_bar) / below - l12_bar / (beta_bar * below))
    (code, ends), starts = _orbit(run.pick(200, 1000, 5000), run.seed, 2 * BITS), run.pick(40, 400, 4000)
    with working_precision(2 * BITS):
        scaled = np.array(
            [
                [
                    float((abs(axis(m)[1] - ends[i]) * (rate * length_of_trace(2 * m[0, 0].real)).exp()).upper())
                    for m in islice(_truncations(code, i), 60)
                ]
                for i in range(starts)
            ]
        )
    bound, typical = 5 * _spread(), float(np.median(scaled[:, -10:]))
    return Finding(
        judged(step_holds and scaled.max() < bound and typical > 1 / bound),
        Evidence.CERTIFIED,
        "The error of a truncated word is of the order $e^{-L_k}$, neither more nor less.",
        f"Truncations of 1 to 60 letters, at {starts:,} segments of an ergodic orbit.",
        (
            "sympy checks Eq. (3.2).",
            f"The error times $e^{{L_k}}$ must stay below {bound:.0f}, which the octagon's size allows, and its median "
            f"above the inverse of that. Its largest value is {scaled.max():.1f}, and its median {typical:.2f}.",
        ),
    )


@claim(
    "eighteen-letters",
    section="III",
    place="after Eq. (3.2)",
    title="Eighteen letters for fifteen digits",
    recorded=Verdict.CORRECTED,
    statement="A product of about 18 matrices gives a segment to 15 digits.",
)
def eighteen_letters(run: Run, letters: int = 18) -> Finding:
    code, ends = _orbit(run.pick(200, 1000, 5000), run.seed, 2 * BITS)
    errors, needed, repaired, enough = [], [], True, _spread() / _FIFTEEN_DIGITS
    with working_precision(2 * BITS):
        for i, end in enumerate(ends):
            products = list(islice(_truncations(code, i), max(60, letters)))
            misses = [float(abs(m[0, 0] / m[1, 0] - end).upper()) for m in products]
            errors.append(misses[letters - 1])
            needed.append(1 + next(k for k, miss in enumerate(misses) if miss < _FIFTEEN_DIGITS))
            stop = next(k for k, m in enumerate(products) if abs(m[0, 0] * m[1, 0]) > enough)
            repaired &= misses[stop] < _FIFTEEN_DIGITS
    worst = int(np.argmax(errors))
    stretch = str(code.rotated(worst)[:40])
    return Finding(
        judged(float(np.median(errors)) < _FIFTEEN_DIGITS, repaired),
        Evidence.CERTIFIED,
        f"On an ergodic orbit 18 letters give about {-math.log10(np.median(errors)):.0f} digits, and at worst "
        f"{-math.log10(max(errors)):.0f}.",
        f"All {len(code):,} segments of an ergodic orbit, against balls.",
        (
            "The claim is taken to hold if the median error of Eq. (3.1) is below $10^{-15}$.",
            "Random letters are longer than ergodic ones, 2.26 against 1.61, so 18 of those do reach 15 "
            "digits as a rule.",
        ),
        repair=rf"Multiply until $|\alpha\beta| > {_spread():.0f} \cdot 10^{{15}}$. That gives 15 digits at "
        r"every segment.",
        comparisons=(
            Comparison("median error with 18 letters", "1e-15", f"{np.median(errors):.1e}"),
            Comparison("worst error with 18 letters", "", f"{max(errors):.1e}"),
            Comparison(
                "letters for 15 digits, median and most", "about 18", f"{np.median(needed):.0f} and {max(needed)}"
            ),
        ),
        witnesses=(
            Witness((stretch,), "The worst segment begins with these letters.", f"bolza orbit {stretch} --segments"),
        ),
    )


def by_locality(code: Array) -> Array:
    return fixed_points(code, tables(REGULAR))[1]


def by_folding(code: Array) -> Array:
    """The stable ends that follow from the first segment alone."""
    unstable, stable = fixed_points(code, tables(REGULAR))
    follow(tables(REGULAR), unstable[0], stable[0], np.empty_like(code), stable)
    return stable


@claim(
    "no-error-growth",
    section="III",
    place="last paragraphs",
    title="Errors do not add up",
    recorded=Verdict.CONFIRMED,
    statement="Segment by segment no inaccuracy accumulates, even over $10^5$ letters, whereas folding is unstable.",
)
def no_error_growth(run: Run, construct: Callable[[Array], Array] = by_locality) -> Finding:
    code, ends = _orbit(run.pick(20_000, 100_000, 100_000), run.seed, 128)
    truth = np.array([complex(z) for z in ends])
    tenths = abs(construct(np.array(code)) - truth).reshape(10, -1).max(axis=1)
    lost = np.flatnonzero(abs(by_folding(np.array(code)) - truth) > 0.1)
    return Finding(
        judged(tenths.max() <= 1e-14 and len(lost) > 0),
        Evidence.CERTIFIED,
        "The local construction keeps 14 digits along the whole orbit; folding loses all of them within "
        "some 30 letters.",
        f"One ergodic orbit of {len(code):,} letters in float64, against balls.",
        (
            "Every stable end must be within $10^{-14}$ of its ball, and the folded geodesic must stray by "
            "more than 0.1.",
        ),
        comparisons=(
            Comparison(
                "worst error in the first and the last tenth", "no growth", f"{tenths[0]:.1e} and {tenths[-1]:.1e}"
            ),
            Comparison("letters until folding fails", "", str(lost[0]) if len(lost) else "never"),
        ),
        data={"letters": len(code)},
    )
