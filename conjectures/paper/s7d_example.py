"""Section VII D: the example of a Sieber-Richter pair."""

import math

from ...exact.bisections import Kind
from ...exact.words import Word
from ...numeric.orbits.periodic_orbit import Orbit
from ..claim import Run, claim
from ..evidence.reading import ABOUT, is_about
from ..findings import Comparison, Evidence, Finding, Verdict, judged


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
    cut = crossing.bisection
    avoided = crossing.partner.avoided_crossings(2)[0]
    as_printed = (cut.a, cut.b, *cut.structure) == tuple(map(Word, ("36", "6452", "36", "6", "45")))
    avoids = crossing.partner == Orbit("276452", digits=8) and avoided.kind == cut.partner.kind == Kind.ANTIPARALLEL
    by_relation = 2 * math.acosh(1 / math.cos(float(crossing.angle) / 2))
    return Finding(
        judged(as_printed and avoids and is_about(float(crossing.angle), float(avoided.width))),
        Evidence.CERTIFIED,
        "The example's loops, structure and partner are as printed.",
        "This pair.",
        (
            "The crossing and the avoided crossing are found by geometry. Angle and width must agree within "
            f"{ABOUT:.0%}.",
        ),
        comparisons=(
            Comparison(r"$\epsilon$", "small", str(crossing.angle)),
            Comparison(r"$\delta$", f"{by_relation:.8f}, by Eq. (7.18)", str(avoided.width)),
            Comparison("$F'$", "negative", f"{float(cut.partner.f):.8f}"),
            Comparison(r"$\Delta L$", "", str(crossing.length_difference)),
        ),
    )
