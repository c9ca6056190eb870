"""Sections VII A and VII B: F, the angle and the widths."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from sympy import cosh, sin, sinh

from ...exact.bisections import Kind, f_of_traces
from ...exact.linking import links
from ...exact.words import Word
from ...numeric.crossings import loops_of
from ...numeric.orbit import Orbit
from ..claim import Run, claim
from ..evidence.algebra import AT_ANTIPARALLEL, AT_CROSSING, AT_PARALLEL, F, L, a, b, c, delta, eps, l_a, l_b, vanishes
from ..evidence.specimens import classes, codes, hold_at, specimen_letters, specimens, sweep_letters, tried_on
from ..findings import Evidence, Finding, Verdict, Witness, judged, proved


@claim(
    "angle-formula",
    section="VII A",
    place="Eqs. (7.2), (7.3)",
    title="The crossing angle from traces",
    recorded=Verdict.PROVED,
    statement=r"$\sin^2(\epsilon/2) = F(A,B)$, which for long loops is $\mathrm{Tr}A\,\mathrm{Tr}B / \mathrm{Tr}AB$.",
)
def angle_formula(run: Run, f: Any = F) -> Finding:
    exact = vanishes(AT_CROSSING.at(f) - sin(eps / 2) ** 2)
    ratio = 1 + cosh((l_a - l_b) / 2) / cosh(L / 2)
    long_loops = vanishes(AT_CROSSING.at(a * b / c) - sin(eps / 2) ** 2 * ratio)
    on_orbits = hold_at(specimens(run), lambda x: f_of_traces(x.a, x.b, x.c) - (x.gap / 2).sin() ** 2)
    return Finding(
        proved(exact and long_loops and on_orbits),
        Evidence.SYMBOLIC,
        r"$F$ is exactly $\sin^2(\epsilon/2)$, with no modulus.",
        "Every crossing on a hyperbolic surface.",
        (
            "sympy puts the traces of the two loops into $F$.",
            r"Eq. (7.3) is too large by the factor $1 + \cosh((l_A - l_B)/2) / \cosh(L/2)$, about $1 + e^{-l}$ for the "
            "shorter loop $l$.",
            tried_on(run),
        ),
    )


@claim(
    "trace-sign",
    section="VII A",
    place="after Eq. (7.2)",
    title="The sign conjecture",
    recorded=Verdict.PROVED,
    headline=True,
    statement=r"Conjecture: $\mathrm{Tr}AB\,\mathrm{Tr}A\,\mathrm{Tr}B \geq 0$ whenever the loops arise "
    r"from a crossing.",
)
def trace_sign(run: Run, product: Any = a * b * c) -> Finding:
    positive = 8 * cosh(l_a / 2) * cosh(l_b / 2) * cosh(L / 2) * sin(eps / 2) ** 2
    sweep = classes(run)
    return Finding(
        proved(vanishes(AT_CROSSING.at(product) - positive) and sweep.status == "holds"),
        Evidence.SYMBOLIC,
        r"The sign conjecture is true: $\mathrm{Tr}A\,\mathrm{Tr}B\,\mathrm{Tr}AB > 0$ at every crossing.",
        f"Every crossing on a hyperbolic surface. Also swept: all {sweep.tested:,} crossings of the "
        f"{sweep.orbits:,} orbits up to {sweep_letters(run)} letters.",
        (
            "An isometry is fixed by what it does to one unit vector (textbook). So, up to their signs, $A$ is the "
            "translation along its loop times a rotation about the crossing, and $B$ the opposite rotation times its "
            "translation.",
            r"The signs of $A$ and $B$ enter the product twice. sympy finds it to be "
            r"$8 \cosh(l_A/2) \cosh(l_B/2) \cosh(L/2) \sin^2(\epsilon/2)$.",
            f"The sweep finds crossings from the order of the strands, not from $F$, and meets {sweep.failures} "
            "wrong signs.",
        ),
        data={"letters": sweep_letters(run), "orbits": sweep.orbits, "crossings": sweep.tested, "routes": sweep.routes},
    )


@claim(
    "one-crossing-per-angle",
    section="VII A",
    place="after Eq. (7.3)",
    title="One crossing for each value of F",
    recorded=Verdict.REFUTED,
    statement="Where several bisections of a word have the same $F$, the orbit has one and only one crossing "
    "with that angle.",
)
def one_crossing_per_angle(run: Run, orbits: Sequence[Word] = ()) -> Finding:
    words = orbits or [Word("0013"), *codes(specimen_letters(run))]
    repeated = [
        code for code in words if max(Counter(loops_of(code, x).f for x in links(code)).values(), default=0) > 1
    ]
    witnesses = []
    for code in repeated[:1]:
        angle, count = Counter(str(x.angle) for x in Orbit(code, digits=8).crossings).most_common(1)[0]
        witnesses.append(
            Witness(
                (str(code),),
                f"It has {count} crossings, each with the angle {angle}.",
                f"bolza orbit {code} --crossings",
            )
        )
    return Finding(
        judged(not repeated),
        Evidence.EXACT,
        "Distinct crossings of one orbit can have exactly the same angle; `0013` has two.",
        f"{len(repeated)} of {len(words):,} orbits tried, up to {specimen_letters(run)} letters, have such crossings.",
        ("The crossings are found from the order of the strands, and their values of $F$ are compared exactly.",),
        repair="A value of $F$ between 0 and 1 belongs to at least one crossing. Only geometry can count them.",
        witnesses=tuple(witnesses),
    )


@claim(
    "width-formulas",
    section="VII B",
    place="Eqs. (7.9), (7.10)",
    title="The widths from traces",
    recorded=Verdict.PROVED,
    statement=r"$\sinh^2(\delta/2) = -F$ at an antiparallel avoided crossing, and $\cosh^2(\delta/2) = F$ at a "
    r"parallel one.",
)
def width_formulas(run: Run, f: Any = F) -> Finding:
    exact = vanishes(AT_ANTIPARALLEL.at(f) + sinh(delta / 2) ** 2, AT_PARALLEL.at(f) - cosh(delta / 2) ** 2)
    antiparallel = hold_at(
        specimens(run, Kind.ANTIPARALLEL), lambda x: f_of_traces(x.a, x.b, x.c) + (x.gap / 2).sinh() ** 2
    )
    parallel = hold_at(specimens(run, Kind.PARALLEL), lambda x: f_of_traces(x.a, x.b, x.c) - (x.gap / 2).cosh() ** 2)
    return Finding(
        proved(exact and antiparallel and parallel),
        Evidence.SYMBOLIC,
        "Both widths follow from $F$ exactly.",
        "Every avoided crossing on a hyperbolic surface.",
        ("sympy puts the traces of the two loops into $F$.", tried_on(run, Kind.ANTIPARALLEL, Kind.PARALLEL)),
    )
