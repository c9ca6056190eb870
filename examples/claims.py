"""bolza verify --claims examples/claims.py --out my-report"""

import bolza
from bolza.conjectures.claim import Run, claim
from bolza.conjectures.findings import Evidence, Finding, Verdict, Witness, judged

FORMAT = 1
TITLE = "How the shortest orbits meet"


@claim(
    "systoles-meet-once",
    title="Two systoles meet at most once",
    statement="Two different shortest closed geodesics have at most one point in common.",
    recorded=Verdict.CONFIRMED,
)
def systoles_meet_once(run: Run, most: int = 1) -> Finding:
    systoles = [row["word"] for row in bolza.list_orbits(max_length=3.1)]
    counts = {(a, b): bolza.intersect(a, b).count for a in systoles for b in systoles}
    failures = [pair for pair, count in counts.items() if count > most]
    return Finding(
        judged(not failures),
        Evidence.EXACT,
        summary=f"The largest number of intersections is {max(counts.values())}.",
        scope=f"All pairs of the {len(systoles)} oriented systoles.",
        witnesses=tuple(Witness((str(a),), f"It meets `{b}`.", f"bolza intersect {a} {b}") for a, b in failures[:3]),
    )
