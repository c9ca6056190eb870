"""Appendix B: how many words and orbits there are."""

from functools import lru_cache
from itertools import islice

import numpy as np

from ...numeric.ball import certified
from ...numeric.fast.tables import Array
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.theory.counting import elements_by_letters, growth_polynomial, growth_rate, largest_root
from ..claim import Run, claim
from ..evidence.samples import ensemble_of, over_draws, scope, sizes
from ..evidence.significance import Estimate, tested
from ..evidence.specimens import classes
from ..evidence.words import shortest_words
from ..findings import Comparison, Evidence, Finding, Verdict, judged


@lru_cache(maxsize=4)
def _runs(run: Run) -> tuple[Ensemble, Estimate]:
    """The shares of letters that begin just 4 letters of the identity (three sharp turns), and that begin more."""
    ensemble = ensemble_of(run, "random", (100, 500_000), (200, 1_000_000), (1000, 1_000_000))

    def observe(index: int) -> Array:
        turns = (np.diff(ensemble.draw(ensemble.generator(index), (ensemble.letters or 0) + 5)) + 4) & 7
        same = turns[1:] == turns[:-1]
        three = ((turns[1:-3] == 1) | (turns[1:-3] == 7)) & ~same[:-3] & same[1:-2] & same[2:-1]
        return np.array([(three & ~same[3:]).mean(), (three & same[3:]).mean()])

    return ensemble, Estimate.of(over_draws(run, "Patterns", ensemble, observe), lambda mean: mean)


@claim(
    "alpha",
    section="Appendix B",
    place="before Eq. (B2)",
    title="Reversible patterns",
    recorded=Verdict.CORRECTED,
    statement=r"A letter begins a reversible pattern with the probability $\alpha$: 0.00446 by counting, and 0.00425 "
    r"as measured.",
)
def alpha(run: Run, counted: float = (7 / 8) ** 2 * 16 / (8 * 7**3)) -> Finding:
    (ensemble, shares), exact = _runs(run), (6 / 7) ** 2 * 2 / 7**3
    found = shares.pick(0)
    printed, repair, control = found.against(counted, 5e-6), found.against(exact), found.against(exact * 1.04, 5e-6)
    return Finding(
        tested(printed.passed, [control], repair.passed),
        Evidence.STATISTICAL,
        rf"The junction factor is $(6/7)^2$, not $(7/8)^2$, which makes $\alpha = {exact:.6f}$ exactly.",
        scope(ensemble),
        (
            "A pattern counts if neither neighbour lengthens it; each of the 7 letters that may stand there "
            "is as likely.",
            printed.told("The printed count"),
            repair.told("The repaired count"),
            control.told("Control, a value 4% higher"),
            found.against(0.00425, 5e-6).told("The paper's measurement"),
        ),
        repair=r"$\alpha = (6/7)^2 \cdot 16/(8 \cdot 7^3) = 72/16807$.",
        comparisons=(
            Comparison("by counting", "0.00446", f"{exact:.7f}"),
            Comparison("measured", "0.00425", str(found)),
        ),
        data=sizes(ensemble),
    )


@claim(
    "beta",
    section="Appendix B",
    place="after Eq. (B2)",
    title="Patterns that can be shortened",
    recorded=Verdict.CORRECTED,
    statement=r"A letter begins a pattern that can be shortened with the probability $\beta = (7/8)^2 \sum_{m=4}^{7} "
    r"16/(7 \cdot 8^m) = 0.00074$; as measured, 0.000716.",
)
def beta(run: Run, counted: float = (7 / 8) ** 2 * sum(16 / (7 * 8**m) for m in range(4, 8))) -> Finding:
    (ensemble, shares), exact = _runs(run), 6 / 7 * 2 / 7**4
    found, swapped = shares.pick(1), (7 / 8) ** 2 * sum(16 / (8 * 7**m) for m in range(4, 8))
    printed, repair, control = found.against(counted, 5e-7), found.against(exact), found.against(0.7 * exact)
    return Finding(
        tested(printed.passed, [control], repair.passed),
        Evidence.STATISTICAL,
        rf"The printed sum is {counted:.5f}, because 7 and 8 are swapped. Exactly, $\beta = {exact:.6f}$.",
        scope(ensemble),
        (
            printed.told("The printed sum"),
            repair.told("The exact count"),
            control.told("Control, a value 30% lower"),
            found.against(0.000716, 5e-7).told("The paper's measurement"),
        ),
        repair=rf"Read $16/(8 \cdot 7^m)$, which gives {swapped:.5f}. With the right junction factor, $\beta "
        r"= 12/16807$.",
        comparisons=(
            Comparison("the printed sum", "0.00074", f"{counted:.6f}"),
            Comparison("by counting", "0.00074", f"{exact:.7f}"),
            Comparison("measured", "0.000716", str(found)),
        ),
        data=sizes(ensemble),
    )


@claim(
    "p-eff",
    section="Appendix B",
    place="Eq. (B4)",
    title="The effective number of letters",
    recorded=Verdict.CONFIRMED,
    statement=r"The number of words grows by the factor $p_{\mathrm{eff}} = 6.98$ with each letter.",
)
def p_eff(run: Run, printed: float = 6.98) -> Finding:
    letters, polynomial = run.pick(4, 6, 7), growth_polynomial()
    root, searched = certified(lambda: largest_root(polynomial), 10), [len(level) for level in shortest_words(letters)]
    spelled = " ".join(f"{int(k):+d}x^{n}" for n, k in reversed(list(enumerate(polynomial.coeffs()))))
    spelled = spelled.replace("+1x^4", "x^4").replace("x^1", "x").replace("x^0", "")
    return Finding(
        judged(searched == list(islice(elements_by_letters(), letters + 1)) and abs(float(root) - printed) <= 0.005),
        Evidence.EXACT,
        rf"$p_{{\mathrm{{eff}}}} = {root}$ is the largest root of ${spelled}$.",
        f"The counts are checked up to {letters} letters.",
        (
            "An automaton accepts one shortest word for each group element. The polynomial is a factor of its "
            "characteristic one.",
            f"A search over exact matrices finds the same numbers of elements: {', '.join(map(str, searched))}.",
        ),
        comparisons=(Comparison(r"$p_{\mathrm{eff}}$", str(printed), str(root)),),
    )


@claim(
    "orbit-count",
    section="V A",
    place="Eq. (5.3)",
    title="The number of orbits",
    recorded=Verdict.CONFIRMED,
    statement=r"There are about $p_{\mathrm{eff}}^n / n$ orbits of $n$ letters.",
)
def orbit_count(run: Run, growth: float = 0.0) -> Finding:
    rows = classes(run).records()
    ratios = [row["orbits"] * row["letters"] / (growth or growth_rate()) ** row["letters"] for row in rows]
    return Finding(
        judged(all(abs(ratio - 1) < 0.002 for ratio in ratios[6:])),
        Evidence.EXACT,
        "The count of orbits follows Eq. (5.3) closely.",
        f"All orbits of 7 to {len(rows)} letters.",
        ("The exact counts of the sweep must be within 0.2% of the formula.",),
        comparisons=tuple(
            Comparison(f"{row['letters']} letters", f"{row['orbits'] / ratio:,.0f}", f"{row['orbits']:,}")
            for row, ratio in zip(rows[6:], ratios[6:], strict=True)
        ),
    )
