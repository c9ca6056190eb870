"""Section VII C: partners whose words are not pruned."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from flint import arb

from ...exact.bisections import Bisection
from ...exact.pruning import prune
from ...exact.words import Word
from ...numeric.balls.precision import to_arb, working_precision
from ..claim import Run, claim
from ..evidence.algebra import general_matrices, vanishes
from ..evidence.specimens import BITS, Specimen, f_from_axes, hold_at, specimen_letters, specimens
from ..findings import Comparison, Evidence, Fault, Finding, Verdict, Witness, judged, proved

_QUARTERS = np.linspace(0, math.pi, 5)


def _with_common_end(run: Run) -> list[Specimen]:
    """The crossings with loops A = L Z and B = R Z, for a Z of one letter and an L and R of at least one."""
    return [x for x in specimens(run) if x.words[0][-1] == x.words[1][-1] and min(map(len, x.words)) > 1]


def _parts(x: Specimen) -> tuple[Word, Word, Word]:
    """L, R and Z."""
    first, second = map(Word, x.words)
    return first[:-1], second[:-1], first[-1:]


def _geometric_f_of_partner(x: Specimen) -> arb:
    first, second = map(Word, x.words)
    return f_from_axes(first, second.inverse())


@claim(
    "unpruned-partner",
    section="VII C",
    place="after the rules",
    title="The partner need not be pruned",
    recorded=Verdict.CONFIRMED,
    statement=r"For $A = LZ$ and $B = RZ$ the partner's word cancels to $L R^{\mathrm{TR}}$, yet $Z$ may not be "
    r"dropped from $F$. Such shorter partners are the more frequent, the closer the angle is to $\pi$.",
)
def unpruned_partner(run: Run, z_matters: bool = True) -> Finding:
    found = _with_common_end(run)
    cancels = 0
    changes_f = 0
    for x in found:
        left, right, z = _parts(x)
        partner = Bisection(left * z, right * z).partner
        cancels += partner.word.equals(left * right.inverse())
        changes_f += partner.f != Bisection(left, right).partner.f

    def has_fewer_letters(x: Specimen) -> bool:
        partner = Bisection(*x.words).partner.word
        code = prune(partner)
        return len(code.word) * code.repetitions < len(partner)

    angles = [float(x.gap) for x in specimens(run)]
    shorter = np.histogram(angles, _QUARTERS, weights=[float(has_fewer_letters(x)) for x in specimens(run)])[0]
    shares = shorter / np.maximum(np.histogram(angles, _QUARTERS)[0], 1)
    rises = all(low <= high for low, high in pairwise(shares)) and shares[0] < shares[-1]
    geometry_agrees = hold_at(found, lambda x: to_arb(Bisection(*x.words).partner.f) - _geometric_f_of_partner(x))
    return Finding(
        judged(cancels == len(found) and (changes_f > 0) == z_matters and rises, sound=geometry_agrees),
        Evidence.EXACT,
        f"Partners with fewer letters are {shares[0]:.0%} of those in the lowest quarter of angles, and "
        f"{shares[-1]:.0%} in the highest.",
        f"The {len(angles):,} crossings of the orbits up to {specimen_letters(run)} letters, symmetric images aside.",
        (
            f"{len(found)} crossings have loops that end in the same letter. The partner's word cancels for {cancels} "
            f"of them, and dropping that letter changes $F$ for {changes_f}.",
            "With $Z$ kept, $F$ agrees to 20 digits with the geometry of the partner's two axes.",
        ),
        comparisons=tuple(
            Comparison(f"partners with fewer letters, in quarter {k + 1} of the angles", "", f"{share:.1%}")
            for k, share in enumerate(shares)
        ),
    )


@claim(
    "insertion-inverse",
    section="VII C",
    place="after the rules",
    title="The reversed loop R Z",
    recorded=Verdict.CORRECTED,
    statement=r"For $A = LZ$ and $B = RZ$ the partner's width follows from $F(LZ, Z^{-1}R)$.",
    quote=r"$F(LZ, Z^{-1}R)$",
    fault=Fault.MISPRINT,
)
def insertion_inverse(run: Run, printed: Callable[[Any, Any], Any] = lambda r, r_inverse: r) -> Finding:
    right, z = general_matrices("RZ")

    def reverses_the_loop(last_factor: Any) -> bool:
        return vanishes((right * z).adjugate() - z.adjugate() * last_factor)

    def f_with(x: Specimen, choose: Callable[[Any, Any], Any]) -> arb:
        left, right, z = _parts(x)
        return to_arb(Bisection(left * z, z.inverse() * choose(right, right.inverse())).f)

    found = _with_common_end(run)
    repair_agrees = hold_at(found, lambda x: f_with(x, lambda r, r_inverse: r_inverse) - _geometric_f_of_partner(x))
    example = found[0]
    with working_precision(BITS):
        values = float(f_with(example, printed)), float(_geometric_f_of_partner(example))
    return Finding(
        proved(
            reverses_the_loop(printed(right, right.adjugate())),
            reverses_the_loop(right.adjugate()),
            sound=repair_agrees,
        ),
        Evidence.SYMBOLIC,
        "The inverse on $R$ is missing. The sentence before has it.",
        "All matrices of determinant 1.",
        (
            "sympy inverts $RZ$ for general matrices.",
            f"Independently, the repaired $F$ agrees to 20 digits with the geometry of the partner's axes, at "
            f"{len(found)} crossings of this form.",
        ),
        repair=r"Read $F(LZ, Z^{-1}R^{-1})$.",
        comparisons=(Comparison("$F'$ of `{}`, `{}`".format(*example.words), *(f"{value:.6f}" for value in values)),),
        witnesses=(
            Witness(example.words, "Its loops end in the same letter.", "bolza bisect {} {}".format(*example.words)),
        ),
    )
