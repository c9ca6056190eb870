"""Section VII C: the three rules for the partner of a bisection."""

from collections.abc import Sequence
from typing import Any

from sympy import cos, cosh, sin, tanh

from ...exact.bisections import Bisection, Kind, f_numerator
from ...exact.linking import links
from ...exact.pruning import prune
from ...exact.words import Word
from ...numeric.crossings import loops_of
from ..claim import Run, claim
from ..evidence.algebra import AT_CROSSING, F_PARTNER, F, a, b, c, d, eps, l_a, l_b, vanishes
from ..evidence.specimens import classes, is_true_crossing, sweep_letters, swept
from ..findings import Comparison, Evidence, Finding, Verdict, Witness, judged, proved
from ..formulas.formula import Formula

_HYPERBOLIC = "Every element but 1 of a closed surface's group has a trace above 2 in size (textbook)."
_NOTATION = r"Write $a, b, c, d$ for the traces of $A$, $B$, $AB$ and $AB^{-1}$, and $F'$ for the partner's $F$."
_CRITERION = "cos(angle/2) > (tanh((L - loop_length)/2) - tanh(loop_length/2))/2"
SHORTEST_WITNESS = ("174746", "1747461746")


def _same_side_of_one(f_partner: Any) -> bool:
    return vanishes((1 - F) * (c**2 - 4) - (1 - f_partner) * (d**2 - 4))


def _swept(run: Run, kind: Kind, partner: Kind) -> tuple[int, int]:
    """How many bisections of a class the sweep met, and how many of them have another partner than this."""
    counts = {pair: n for pair, n in classes(run).classes("bisections").items() if pair.startswith(f"{kind}>")}
    return sum(counts.values()), sum(counts.values()) - counts.get(f"{kind}>{partner}", 0)


def _scope(run: Run, met: int, exceptions: int) -> str:
    return (
        f"Every bisection on a closed hyperbolic surface. Also swept: {met:,} such bisections, of all orbits up to "
        f"{sweep_letters(run)} letters, with {exceptions} exceptions."
    )


@claim(
    "partner-parallel",
    section="VII C",
    place="rule (i)",
    title="Partner rule (i)",
    recorded=Verdict.PROVED,
    headline=True,
    statement="Conjecture: if $F > 1$, the partner also has $F' > 1$.",
)
def partner_parallel(run: Run, f_partner: Any = F_PARTNER) -> Finding:
    met, exceptions = _swept(run, Kind.PARALLEL, Kind.PARALLEL)
    return Finding(
        proved(_same_side_of_one(f_partner) and met > 0 and not exceptions),
        Evidence.SYMBOLIC,
        "Rule (i) has no exception: a parallel avoided crossing stays parallel in the partner.",
        _scope(run, met, exceptions),
        (
            _NOTATION,
            "sympy checks that $(1 - F)(c^2 - 4) = (1 - F')(d^2 - 4)$.",
            _HYPERBOLIC + " So $1 - F$ and $1 - F'$ have the same sign.",
        ),
        data={"bisections": met, "exceptions": exceptions},
    )


@claim(
    "partner-antiparallel",
    section="VII C",
    place="rule (ii)",
    title="Partner rule (ii)",
    recorded=Verdict.PROVED,
    headline=True,
    statement="Conjecture: if $F < 0$, the partner has $0 < F' < 1$.",
)
def partner_antiparallel(run: Run, f_partner: Any = F_PARTNER) -> Finding:
    met, exceptions = _swept(run, Kind.ANTIPARALLEL, Kind.CROSSING)
    numerators = vanishes(F * (c**2 - 4) + f_partner * (d**2 - 4) - ((a**2 - 2) * (b**2 - 2) - 4))
    return Finding(
        proved(numerators and _same_side_of_one(f_partner) and met > 0 and not exceptions),
        Evidence.SYMBOLIC,
        "Rule (ii) has no exception: an antiparallel avoided crossing becomes a crossing.",
        _scope(run, met, exceptions),
        (
            _NOTATION,
            "sympy checks that the numerators of $F$ and $F'$ add up to $(a^2 - 2)(b^2 - 2) - 4$.",
            _HYPERBOLIC + " So that sum is positive, and $F < 0$ gives $F' > 0$.",
            "As for rule (i), $F < 1$ gives $F' < 1$.",
        ),
        data={"bisections": met, "exceptions": exceptions},
    )


@claim(
    "partner-crossing",
    section="VII C",
    place="rule (iii)",
    title="Partner rule (iii)",
    recorded=Verdict.CORRECTED,
    headline=True,
    statement="Conjecture: if $0 < F < 1$, the partner has $F' < 0$, with very rare exceptions.",
)
def partner_crossing(run: Run, threshold: Any = (tanh(l_a / 2) - tanh(l_b / 2)) / 2) -> Finding:
    factor = 16 * (sin(eps / 2) * cosh(l_a / 2) * cosh(l_b / 2)) ** 2
    exact = vanishes(AT_CROSSING.at(f_numerator(a, b, d)) - factor * (threshold**2 - cos(eps / 2) ** 2))
    letters = run.pick(7, 9, 10)
    either = f"(F_partner < 0 and {_CRITERION}) or (F_partner > 0 and not {_CRITERION})"
    tested = swept(run, Formula(either, over="crossings"), letters, "criterion")
    (met, exceptions), sweep, n = _swept(run, Kind.CROSSING, Kind.ANTIPARALLEL), classes(run), sweep_letters(run)
    first = min((row["letters"] for row in sweep.records() if row.get("crossing>crossing")), default=0)

    def share(of: str) -> str:
        counts = sweep.classes(of, n)
        return f"{counts['crossing>crossing'] / (counts['crossing>crossing'] + counts['crossing>antiparallel']):.2%}"

    return Finding(
        proved(not exceptions, exact and tested.status == "holds"),
        Evidence.SYMBOLIC,
        rf"Rule (iii) holds exactly when $2\cos(\epsilon/2) > |\tanh(l_A/2) - \tanh(l_B/2)|$. It fails at "
        f"{share('crossings')} of the crossings of {n}-letter orbits.",
        f"The criterion: every crossing on a hyperbolic surface. The counts: all orbits up to {n} letters.",
        (
            r"sympy factors the numerator of $F'$ into a positive number times $(\tanh(l_A/2) - \tanh(l_B/2))^2 - "
            r"4\cos^2(\epsilon/2)$. So an exception has $\pi - \epsilon$ below about $2e^{-l}$, for the "
            r"shorter loop $l$.",
            f"A sweep finds the criterion right at all {tested.tested:,} crossings of the orbits up to "
            f"{letters} letters.",
            f"{exceptions:,} of {met:,} bisections with $0 < F < 1$ are exceptions; their partners are crossings too.",
        ),
        repair=r"$F' < 0$ if and only if $2\cos(\epsilon/2) > |\tanh(l_A/2) - \tanh(l_B/2)|$, or in traces "
        r"$\mathrm{Tr}A\,\mathrm{Tr}B\,\mathrm{Tr}AB^{-1} < (\mathrm{Tr}A)^2 + (\mathrm{Tr}B)^2$.",
        comparisons=(
            Comparison(
                f"exceptions among bisections with $0 < F < 1$, at {n} letters", "very rare", share("bisections")
            ),
            Comparison(f"exceptions among true crossings, at {n} letters", "very rare", share("crossings")),
            Comparison("letters of the first exception", "", str(first)),
        ),
        witnesses=(Witness(("1", "1172"), "A crossing whose partner is a crossing.", "bolza bisect 1 1172"),),
        data={"bisections": met, "exceptions": exceptions, "true_crossings": sweep.classes("crossings")},
    )


def winding_word(zeros: int) -> Word:
    """Three rounds of the closed geodesic 0...01, and a way out. Its crossing cuts off one round."""
    return Word(f"(0^{zeros} 1)^3 16")


def _has_exception(word: Word, letters: int) -> bool:
    code = prune(word).word
    cuts = (
        loops_of(code, x)
        for x in links(code)
        if letters in ((x.first - x.second) % len(code), (x.second - x.first) % len(code))
    )
    return any(min(len(cut.a), len(cut.b)) >= letters and cut.partner.kind == Kind.CROSSING for cut in cuts)


@claim(
    "exceptions-short",
    section="VII C",
    place="after rule (iii)",
    title="Exceptions need a short loop",
    recorded=Verdict.REFUTED,
    headline=True,
    statement="Exceptions to rule (iii) occur only for loops of at most 5 letters.",
)
def exceptions_short(run: Run, loops: Sequence[str] = SHORTEST_WITNESS) -> Finding:
    cut, longest = Bisection(*loops), run.pick(20, 60, 200)
    is_exception = min(map(len, loops)) > 5 and cut.kind == cut.partner.kind == Kind.CROSSING
    family = [zeros + 1 for zeros in range(5, longest) if _has_exception(winding_word(zeros), zeros + 1)]
    return Finding(
        judged(not (is_exception and is_true_crossing(*loops))),
        Evidence.EXACT,
        f"Exceptions to rule (iii) are not confined to loops of 5 letters: one has loops of {len(loops[0])} and "
        f"{len(loops[1])}, "
        f"and a family reaches {max(family, default=0)}.",
        f"One witness, and the family for loops of 6 to {longest} letters, of which {len(family)} are exceptions.",
        (
            "The witness is a code, its two strands cross by their order, and both $F$ are exact.",
            "In the family `(0^k 1)^3 16` a crossing cuts off one round, of $k + 1$ letters. The strands run "
            "side by side "
            r"for two rounds, which keeps $\pi - \epsilon$ small enough for the criterion of rule (iii).",
        ),
        repair="The criterion of rule (iii) says which crossings are exceptions. It names no number of letters.",
        open_question="Is 16 letters the shortest exception with both loops above 5 letters? Complete "
        "sweeps end at 13.",
        comparisons=(
            Comparison("$F$ of the witness", "", f"{float(cut.f):.11f}"),
            Comparison("$F'$ of the witness", "negative", f"{float(cut.partner.f):.4f}"),
        ),
        witnesses=(
            Witness(tuple(loops), "A true crossing whose partner is a crossing.", f"bolza bisect {' '.join(loops)}"),
        ),
        data={"family_loop_letters": family},
    )
