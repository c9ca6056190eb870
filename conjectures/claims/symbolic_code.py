"""Sections II and IV: the code of an orbit, and how pruning finds it."""

from collections.abc import Callable, Sequence
from itertools import product

from ...exact.axes import corner_side, follows_geodesic
from ...exact.pruning import Code, prune
from ...exact.words import Word
from ...numeric.orbit import Orbit
from ..claim import Run, claim
from ..evidence.specimens import codes
from ..evidence.words import necklace, reachable, shortest_words
from ..findings import Comparison, Evidence, Finding, Verdict, Witness, judged


@claim(
    "code-shortest",
    section="II",
    place="before Fig. 4",
    title="The code is a shortest word",
    recorded=Verdict.CONFIRMED,
    statement="The landing sides of an orbit are a word with the fewest letters in its conjugacy class.",
)
def code_shortest(run: Run, code_of: Callable[[Word], Code] = prune) -> Finding:
    letters = run.pick(4, 6, 7)
    elements = [word for level in shortest_words(letters)[1:] for word in level]
    found = {word: code_of(word) for word in elements}
    longer = [word for word, code in found.items() if len(code.word) * code.repetitions > len(word)]
    # Rotating the octagon adds a constant to every letter, so the words that begin with 0 stand for all.
    first = {word: code for word, code in found.items() if word[0] == 0}
    changed = [word for word, code in first.items() if (code.word**code.repetitions).trace != word.trace]
    astray = [code for code in codes(letters) if not follows_geodesic(code_of(code).word)]
    return Finding(
        judged(not (longer or changed or astray)),
        Evidence.EXACT,
        "No word of a class is shorter than the landing sides.",
        f"Every class that has a word of at most {letters} letters: {len(elements):,} group elements.",
        (
            "A breadth-first search over exact matrices, with no geometry, gives each element a shortest word.",
            f"{len(longer)} of them are shorter than their code, and {len(changed)} differ from it in trace.",
            f"Exact signs at the corners show that the codes are the landing sides; {len(astray)} are not.",
        ),
        data={"letters": letters, "elements": len(elements)},
    )


@claim(
    "code-unique",
    section="II",
    place="before Fig. 4",
    title="The code is unique",
    recorded=Verdict.CORRECTED,
    statement="The word of landing sides is unique up to cyclic permutations.",
)
def code_unique(run: Run, orbits: Sequence[Word] = ()) -> Finding:
    letters = run.pick(4, 5, 6)
    words = orbits or codes(letters, folded=False)
    # The reversed orbit, pushed to its left, is this orbit pushed to its right.
    twofold = {code for code in words if necklace(prune(code.inverse()).word.inverse()) != code}
    axes = {
        code: [code.rotated(i).matrix for i in range(len(code))] for code in words if code[0] == 0 or code in twofold
    }
    at_corner = {code for code, ms in axes.items() if any(corner_side(m, k) == 0 for m in ms for k in range(8))}
    three = [code for code in words if len(code) == 3]
    return Finding(
        judged(not twofold, twofold == at_corner),
        Evidence.EXACT,
        "An orbit through the corner has two words of landing sides, one for each side on which it may pass.",
        f"All {len(words):,} orbits of at most {letters} letters; {len(twofold)} have two words.",
        ("The orbits with two words are exactly those whose axis, by an exact sign, hits a corner.",),
        repair="The word is unique for an orbit that misses the corner. Any other is first pushed slightly "
        "to its left.",
        comparisons=(
            Comparison("three-letter orbits with two words", "none", f"{len(twofold & {*three})} of {len(three)}"),
        ),
        witnesses=(
            Witness(
                ("052",),
                "`052` and `250` are one orbit, and neither is a rotation of the other.",
                "bolza orbit 052 250",
            ),
        ),
    )


@claim(
    "example-36",
    section="II",
    place="Fig. 4",
    title="The orbit (3,6)",
    recorded=Verdict.CONFIRMED,
    statement="The orbit `36` runs from side 2 to side 3 and from 7 to 6. Its time reverse is `27`.",
)
def example_36(run: Run, word: str = "36") -> Finding:
    orbit = Orbit(word)
    sides = [(segment.entry_side, segment.exit_side) for segment in orbit.segments]
    inside = follows_geodesic(orbit.code) and all(segment.length > 0 for segment in orbit.segments)
    return Finding(
        judged(inside and sides == [(2, 3), (7, 6)] and orbit.reversed() == Orbit("27")),
        Evidence.EXACT,
        "The example's segments and its time reverse are as printed.",
        "This orbit.",
        ("Exact signs at the corners give the side through which each axis leaves the octagon.",),
        comparisons=(
            Comparison("segments", "2 to 3, 7 to 6", ", ".join(f"{start} to {end}" for start, end in sides)),
            Comparison("time reverse", "`27`", f"`{orbit.reversed().code}`"),
        ),
    )


@claim(
    "local-pruning",
    section="IV",
    place="the whole section",
    title="Pruning is local",
    recorded=Verdict.CORRECTED,
    statement="Shortening a word, and then reversing four-letter patterns where needed, leads to its code.",
)
def local_pruning(run: Run, words: Sequence[Word] = ()) -> Finding:
    letters = run.pick(4, 6, 7)
    all_words = (Word((0, *rest)) for n in range(letters) for rest in product(range(8), repeat=n))
    tried = words or [*{necklace(w): None for w in all_words if not w.is_identity()}, Word("250"), Word("052753052")]

    def missed(candidates: Sequence[Word], repaired: bool) -> list[Word]:
        goals = ((word, prune(word)) for word in candidates)
        return [word for word, code in goals if code.word**code.repetitions not in reachable(word, repaired=repaired)]

    stuck = missed(tried, repaired=False)
    return Finding(
        judged(not stuck, not missed(stuck, repaired=True)),
        Evidence.EXACT,
        "The paper's two steps miss the code of some words; a flip can open a new shortening.",
        f"{len(tried):,} cyclic words: all with a letter 0 and at most {letters} letters, and the witnesses.",
        (f"Every choice of flips is tried. The printed steps miss the code of {len(stuck)} of these words.",),
        repair="Shorten again after every flip. A word that runs along a side, such as `250`, may also need to change "
        "to the other bank, `052`.",
        witnesses=(
            Witness(
                ("052753052",),
                "It cannot be shortened until a pattern is flipped. Its code has 7 letters.",
                "bolza orbit 052753052",
            ),
            Witness(("250",), "Its code is `052`, though it has no four-letter pattern.", "bolza orbit 250"),
        ),
        data={"words": len(tried), "missed": len(stuck)},
    )
