"""Claims on the surface as a whole: its Laplace spectrum, and other octagons."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import combinations

from flint import arb

from ...exact.bisections import f_of_traces
from ...exact.linking import count_links
from ...exact.reduction import RELATOR
from ...exact.words import Word
from ...numeric.disc import cross_ratio, moebius, time_nearest
from ...numeric.precision import Undecided, refine, sign, working_precision
from ...numeric.segments import Track
from ...numeric.spectrum import spectrum
from ...numeric.surface import Surface
from ...numeric.surface_file import EXAMPLE, read_surface
from ...numeric.theory.heat_trace import EIGENVALUES, from_eigenvalues, from_lengths
from ..claim import Run, claim
from ..evidence.specimens import BITS, agrees, codes, hold_at, specimen_letters, specimens
from ..findings import Comparison, Evidence, Finding, Verdict, judged
from ..formulas.classes import Classes
from ..sweeps.runner import run_sweep
from ..sweeps.sources import up_to_letters

_TIMES = ("0.5", "0.8", "1", "1.2")


@claim(
    "selberg",
    section="I",
    place="first paragraph",
    title="Selberg's trace formula",
    recorded=Verdict.CONFIRMED,
    statement="Selberg's trace formula ties the lengths of the orbits to the eigenvalues of the Laplacian.",
)
def selberg(run: Run, eigenvalues: Sequence[tuple[str, int]] = EIGENVALUES) -> Finding:
    lines = spectrum(16, workers=run.workers)
    with working_precision(128):
        sides = [(from_eigenvalues(eigenvalues, lines, arb(t)), from_lengths(lines, arb(t))) for t in _TIMES]
        agree = all(theirs.overlaps(ours) and (theirs - ours).rad() < 1e-6 for theirs, ours in sides)
        sharpest = min(float((theirs - ours).rad()) for theirs, ours in sides)
        rows = [
            Comparison(f"heat trace at $t = {t}$: eigenvalues, and lengths", f"`{theirs.str(18)}`", f"`{ours.str(18)}`")
            for t, (theirs, ours) in zip(_TIMES, sides, strict=True)
        ]
    return Finding(
        judged(agree),
        Evidence.CERTIFIED,
        "The heat trace from our lengths meets that of the published eigenvalues, to "
        f"{-math.log10(sharpest):.0f} decimals.",
        f"{lines.orbits:,} orbits up to length 16, and the {sum(k for _, k in eigenvalues)} eigenvalues below 40, at "
        f"{len(_TIMES)} times.",
        (
            "The eigenvalues are those of A. Strohmaier and V. Uski, Commun. Math. Phys. 317 (2013), taken as "
            "complete below 40.",
            "Longer orbits are bounded by counting tiles in a disc, and higher eigenvalues by the trace at an "
            "earlier time.",
            "The two balls must overlap, and be narrower than $10^{-6}$. The sums feel the orbits up to a length "
            "of about 12.",
        ),
        comparisons=tuple(rows),
    )


def chords_that_cross(code: Word, surface: Surface) -> int:
    """The crossings of an orbit with none on a side, from its segments as balls. The order of strands plays no part."""

    def count() -> int:
        track, total = Track(code, surface), 0
        for (i, one), (_, other) in combinations(enumerate(track.geodesics), 2):
            if sign(cross_ratio(one, other)) == sign(cross_ratio(one, other[::-1])):
                time = time_nearest(one, other)
                total += sign(time - track.entries[i]) > 0 and sign(track.exits[i] - time) > 0
        return total

    return refine(count, max_bits=256)


def _counts_agree(run: Run, surface: Surface) -> tuple[int, int]:
    """How many orbits could be counted by their chords, and for how many of them the regular count differs."""
    counted = differ = 0
    for code in codes(specimen_letters(run)):
        with suppress(Undecided):
            differ += chords_that_cross(code, surface) != count_links(code)
            counted += 1
    return counted, differ


@claim(
    "irregular-octagon",
    section="II",
    place="last paragraph; section VII A",
    title="Irregular octagons",
    recorded=Verdict.CONFIRMED,
    statement=r"An irregular octagon's generators obey the same identity and keep the symmetry $z \to -z$. $F$ and the "
    "rules for partners hold there too.",
)
def irregular_octagon(run: Run, identity: Word = RELATOR) -> Finding:
    surface, letters = read_surface(EXAMPLE), run.pick(6, 8, 9)
    with working_precision(BITS):
        generators, product = surface.generators(), surface.matrix(identity.letters)
        group = agrees(abs(product[0, 0] - 1), abs(product[0, 1]))
        symmetric = agrees(
            *(
                abs(moebius(generators[k - 4], -z) + moebius(generators[k], z))
                for k in range(8)
                for z in surface.corners()
            )
        )
        lopsided = not any(one[0, 0].overlaps(other[0, 0]) for one, other in combinations(generators[:4], 2))
    found = specimens(run, surface=surface)
    angles = hold_at(found, lambda x: f_of_traces(x.a, x.b, x.c) - (x.gap / 2).sin() ** 2)
    sweep = run_sweep(Classes(), up_to_letters(letters), surface, workers=run.workers, progress=run.progress)
    pairs = {"parallel>parallel", "antiparallel>crossing", "crossing>antiparallel", "crossing>crossing"}
    rules = sweep.status == "holds" and set(sweep.classes("bisections")) <= pairs
    counted, differ = _counts_agree(run, surface)
    return Finding(
        judged(group and symmetric and lopsided and angles and rules and counted > 0 and not differ),
        Evidence.CERTIFIED,
        "The identity, the symmetry, $F$, the sign and rules (i) and (ii) hold on a fully desymmetrised octagon.",
        f"One octagon; all {sweep.orbits:,} of its orbits up to {letters} letters.",
        (
            "Its four generators have distinct traces. The identity and the half-turn hold to 20 digits.",
            rf"$F$ is $\sin^2(\epsilon/2)$ to 20 digits at {len(found):,} crossings found by geometry.",
            f"The sweep decides {sweep.cases:,} bisections with bounded floats and balls, and {sweep.tested:,} signs "
            "at crossings.",
            f"For {counted:,} orbits the chords that cross are counted with balls; {differ} differ from the regular "
            "octagon's count.",
        ),
        data={"surface": surface.description, "orbits": sweep.orbits},
    )
