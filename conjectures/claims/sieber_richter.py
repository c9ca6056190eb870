"""Sections VII C and VII D, and appendix A: the two orbits of a Sieber-Richter pair."""

import math
from typing import Any

import sympy
from flint import arb
from sympy import Matrix, cos, cosh, exp, oo, sin, sinh, tan, tanh

from ...exact.bisections import Bisection, Kind
from ...exact.words import Word
from ...numeric.orbit import Orbit
from ...numeric.surface import REGULAR
from ..claim import Run, claim
from ..evidence.algebra import AT_CROSSING, F_PARTNER, F, L, a, b, c, d, delta, eps, l_a, l_b, vanishes
from ..evidence.specimens import Specimen, hold_at, specimens, tried_on
from ..findings import Comparison, Evidence, Finding, Verdict, Witness, judged, proved

_EXAMPLE = Witness(("36", "6452"), "The paper's own example.", "bolza bisect 36 6452")
_SINH = sympy.Symbol("s", positive=True)
"""sinh(delta/2), which for long loops is tan(eps/2)."""


def _example() -> tuple[float, float, float]:
    """The example's angle, its partner's width, and their difference in length."""
    crossing = Orbit("366452").crossings[0]
    return (
        float(crossing.angle),
        float(crossing.partner.avoided_crossings()[0].width),
        float(crossing.length_difference),
    )


def _partner_trace(x: Specimen) -> arb:
    return REGULAR.trace((Word(x.words[0]) * Word(x.words[1]).inverse()).letters)


@claim(
    "trace-identity",
    section="VII C",
    place="Eqs. (7.13), (7.16)",
    title="The trace identity",
    recorded=Verdict.PROVED,
    statement=r"$\mathrm{Tr}AB + \mathrm{Tr}AB^{-1} = \mathrm{Tr}A\,\mathrm{Tr}B$, and $\cos(\epsilon/2) / "
    r"\cosh(\delta/2) = \sinh(L_\delta/2) / \sinh(L_\epsilon/2)$.",
)
def trace_identity(run: Run, partner_trace: Any = d) -> Finding:
    first, second = (Matrix(2, 2, sympy.symbols(f"{name}:4")) for name in "AB")
    traces = {a: first.trace(), b: second.trace(), c: (first * second).trace()}
    identity = vanishes((first * second.adjugate()).trace() - partner_trace.subs(traces))
    ratio = vanishes((1 - F) / (1 - F_PARTNER) - (partner_trace**2 - 4) / (c**2 - 4))
    on_orbits = hold_at(specimens(run), lambda x: x.c + _partner_trace(x) - x.a * x.b)
    return Finding(
        proved(identity and ratio and on_orbits),
        Evidence.SYMBOLIC,
        "The identity and the ratio of lengths are exact.",
        "All matrices of determinant 1; the ratio wherever the partner avoids the crossing.",
        (
            "sympy checks the identity for general matrices, with the adjugate as the inverse.",
            r"The ratio squared is $(1 - F)/(1 - F')$, and $\mathrm{Tr}^2 - 4 = 4\sinh^2(L/2)$.",
            tried_on(run),
        ),
    )


@claim(
    "angle-width-traces",
    section="VII C",
    place="Eq. (7.14)",
    title="Angle and width from four traces",
    recorded=Verdict.CORRECTED,
    statement=r"$\cos^2(\epsilon/2)$ and $\cosh^2(\delta/2)$ have the numerator $(\mathrm{Tr}A)^2 + "
    r"(\mathrm{Tr}A)^2 - 4 "
    r"- \mathrm{Tr}AB\,\mathrm{Tr}AB^{-1}$.",
)
def angle_width_traces(run: Run, squares: Any = a**2 + a**2) -> Finding:
    def holds(top: Any) -> bool:
        return vanishes((top - 4 - c * d) / (c**2 - 4) - (1 - F), (top - 4 - c * d) / (d**2 - 4) - (1 - F_PARTNER))

    on_orbits = hold_at(
        specimens(run),
        lambda x: (x.a**2 + x.b**2 - 4 - x.c * _partner_trace(x)) / (x.c**2 - 4) - (x.gap / 2).cos() ** 2,
    )
    traces = dict(zip((a, b, c), Bisection("36", "6452").traces, strict=True))
    printed = float(((squares - 4 - c * d) / (c**2 - 4)).subs(traces))
    return Finding(
        proved(holds(squares), holds(a**2 + b**2) and on_orbits),
        Evidence.SYMBOLIC,
        r"Eq. (7.14) prints $\mathrm{Tr}A$ twice; one of them is $\mathrm{Tr}B$.",
        "All bisections.",
        ("sympy compares both lines with $1 - F$ and $1 - F'$.", tried_on(run)),
        repair=r"Read $(\mathrm{Tr}A)^2 + (\mathrm{Tr}B)^2$ in both lines.",
        comparisons=(
            Comparison(
                r"$\cos^2(\epsilon/2)$ of `36`, `6452`", f"{printed:.6f}", f"{math.cos(_example()[0] / 2) ** 2:.6f}"
            ),
        ),
        witnesses=(_EXAMPLE,),
    )


@claim(
    "action-difference",
    section="VII C",
    place="Eqs. (7.18), (7.20)",
    title="The length difference of a pair",
    recorded=Verdict.PROVED,
    statement=r"For long loops $\cosh(\delta/2) = 1/\cos(\epsilon/2)$ and $\Delta L = -4 \ln \cos(\epsilon/2)$.",
)
def action_difference(run: Run, ratio: Any = cos(eps / 2) ** 2) -> Finding:
    lopsided = cosh((l_a - l_b) / 2) / cosh(L / 2)
    exact = vanishes(AT_CROSSING.at(-d / c) - (ratio - sin(eps / 2) ** 2 * lopsided))
    dies_out = sympy.limit(lopsided.rewrite(exp).subs(l_b, l_a + sympy.Symbol("excess", positive=True)), l_a, oo) == 0

    def difference(x: Specimen) -> arb:
        finite = (x.gap / 2).sin() ** 2 * ((x.l_a - x.l_b) / 2).cosh() / ((x.l_a + x.l_b) / 2).cosh()
        return -_partner_trace(x) / x.c - ((x.gap / 2).cos() ** 2 - finite)

    angle, _, shift = _example()
    return Finding(
        proved(exact and dies_out and hold_at(specimens(run), difference)),
        Evidence.SYMBOLIC,
        r"The length difference holds to all orders in $\epsilon$, with the error "
        r"$2\tan^2(\epsilon/2)\,e^{-l}$ for the "
        "shorter loop $l$.",
        "Every crossing, in the limit of long loops at a fixed angle.",
        (
            r"Exactly, $\cosh(L_\delta/2) = |\cos^2(\epsilon/2) \cosh(L/2) - \sin^2(\epsilon/2) \cosh((l_A "
            r"- l_B)/2)|$.",
            r"So $\Delta L = -4\ln\cos(\epsilon/2) + 2\tan^2(\epsilon/2)(e^{-l_A} + e^{-l_B})$, up to higher powers of "
            "these exponentials. Eq. (7.16) then gives the width.",
            tried_on(run),
        ),
        comparisons=(
            Comparison(r"$\Delta L$ of `36`, `6452`", f"{-4 * math.log(math.cos(angle / 2)):.6f}", f"{shift:.6f}"),
        ),
    )


def _at_long_loops(expression: Any) -> Any:
    """An expression in eps and delta, as a function of sinh(delta/2) = tan(eps/2) alone."""
    return sympy.simplify(
        sympy.expand_trig(expression.subs({eps: 2 * sympy.atan(_SINH), delta: 2 * sympy.asinh(_SINH)}))
    )


@claim(
    "conversion",
    section="VII C",
    place="Eq. (7.21)",
    title="From angles to widths",
    recorded=Verdict.CORRECTED,
    statement=r"$d\epsilon/d\delta = \tanh(\delta/2) / \tanh(\epsilon/2)$.",
)
def conversion(run: Run, derivative: Any = tanh(delta / 2) / tanh(eps / 2)) -> Finding:
    relation = cos(eps / 2) * cosh(delta / 2) - 1
    true, repaired = -relation.diff(delta) / relation.diff(eps), tanh(delta / 2) / tan(eps / 2)
    weight = _at_long_loops(repaired * sin(eps) / cos(eps / 2) ** 4 - sinh(delta)) == 0
    point = {eps: _example()[0], delta: 2 * math.acosh(1 / math.cos(_example()[0] / 2))}
    return Finding(
        proved(vanishes(derivative - true), vanishes(repaired - true) and weight),
        Evidence.SYMBOLIC,
        r"Eq. (7.21) needs $\tan(\epsilon/2)$ in place of $\tanh(\epsilon/2)$.",
        "All angles.",
        (
            "sympy differentiates Eq. (7.18).",
            r"With the repair, $e^{\Delta L} (d\epsilon/d\delta) \sin\epsilon = \sinh\delta$, as the paper "
            r"goes on to use.",
        ),
        repair=r"$d\epsilon/d\delta = \tanh(\delta/2) / \tan(\epsilon/2)$.",
        comparisons=(
            Comparison(
                rf"$d\epsilon/d\delta$ at $\epsilon = {point[eps]:.4f}$",
                f"{float(derivative.subs(point)):.6f}",
                f"{float(true.subs(point)):.6f}",
            ),
        ),
    )


@claim(
    "example-pair",
    section="VII D",
    place="Figs. 17, 18",
    title="The example pair",
    recorded=Verdict.CONFIRMED,
    statement="The orbit `366452` has a small-angle crossing with the loops `36` and `6452`, where $L$ is `36`, $Z$ is "
    "`6` and $R$ is `45`. Its partner `276452` avoids it by about that angle.",
)
def example_pair(run: Run, word: str = "366452") -> Finding:
    crossing = Orbit(word, digits=8).crossings[0]
    cut, avoided = crossing.bisection, crossing.partner.avoided_crossings(2)[0]
    as_printed = (cut.a, cut.b, *cut.structure) == tuple(map(Word, ("36", "6452", "36", "6", "45")))
    avoids = crossing.partner == Orbit("276452", digits=8) and avoided.kind == cut.partner.kind == Kind.ANTIPARALLEL
    by_relation = 2 * math.acosh(1 / math.cos(float(crossing.angle) / 2))
    return Finding(
        judged(as_printed and avoids and abs(float(avoided.width) / by_relation - 1) < 0.01),
        Evidence.CERTIFIED,
        "The example's loops, structure and partner are as printed.",
        "This pair.",
        ("The crossing and the avoided crossing are found by geometry. The width must meet Eq. (7.18) within 1%.",),
        comparisons=(
            Comparison(r"$\epsilon$", "small", str(crossing.angle)),
            Comparison(r"$\delta$", f"{by_relation:.8f}, by Eq. (7.18)", str(avoided.width)),
            Comparison("$F'$", "negative", f"{float(cut.partner.f):.8f}"),
            Comparison(r"$\Delta L$", "", str(crossing.length_difference)),
        ),
    )


@claim(
    "triangle",
    section="Appendix A",
    place="Eq. (A3)",
    title="The length difference from a triangle",
    recorded=Verdict.CORRECTED,
    statement=r"$\cos(\epsilon/2) = \sinh L_1 / \sinh L_2$ for $L_1 = PD$ and $L_2 = FD$, and so $\Delta L = "
    r"4\ln\cos(\epsilon/2)$.",
)
def triangle(run: Run, power: int = 1) -> Finding:
    # The right angle is at F. Pythagoras gives PD, and the law of cosines the angle at P, which is pi/2 - eps/2.
    leg, far = delta / 2, l_a
    hypotenuse = cosh(leg) * cosh(far)
    cos_squared = 1 - (cosh(leg) * hypotenuse - cosh(far)) ** 2 / (sinh(leg) ** 2 * (hypotenuse**2 - 1))
    ratio_squared = (hypotenuse**2 - 1) / sinh(far) ** 2
    angle, _, shift = _example()
    return Finding(
        proved(vanishes(cos_squared - ratio_squared**power), vanishes(cos_squared - 1 / ratio_squared) and shift > 0),
        Evidence.SYMBOLIC,
        r"Eq. (A3) has its ratio upside down, and so the wrong sign of $\Delta L$.",
        "Every right-angled hyperbolic triangle.",
        (
            "The hyperbolic law of cosines (textbook) gives the hypotenuse $L_1$ and the angle at $P$; sympy compares.",
            "The hypotenuse is the longest side, so the printed ratio would make a cosine exceed 1.",
        ),
        repair=r"$\cos(\epsilon/2) = \sinh L_2 / \sinh L_1$, and $\Delta L = -4\ln\cos(\epsilon/2)$, as in Eq. (7.20).",
        comparisons=(
            Comparison(r"$\Delta L$ of `36`, `6452`", f"{4 * math.log(math.cos(angle / 2)):.4f}", f"{shift:.4f}"),
        ),
        witnesses=(_EXAMPLE,),
    )
