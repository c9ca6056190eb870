"""Every numbered equation and figure of the paper, with its claims or the reason for having none."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..claim import Claim

# The prefix of each section's equations, and how many it numbers.
_EQUATIONS = {"2.": 9, "3.": 2, "5.": 10, "6.": 15, "7.": 23, "A": 3, "B": 4}
_FIGURES = 18

_WITHOUT_A_CLAIM = {
    "Eq. (6.15)": "It defines a marginal density, which Fig. 14 shows.",
    "Fig. 10": "A sketch of the deformation behind Eq. (6.1).",
    "Fig. 12": "A sketch that defines the angle and the width of Eqs. (6.10) and (6.11).",
    "Fig. 13": "A sketch that defines the loops of Eqs. (6.12) to (6.14).",
    "Fig. 15": "A sketch that defines the loops as subwords.",
}


class Entry(NamedTuple):
    """An equation or a figure, and the ids of its claims. One that has none has a `reason`."""

    item: str
    claims: tuple[str, ...]
    reason: str


class Slip(NamedTuple):
    """A slip of the pen that alters no statement. It is found by reading, so it has no verdict and is not counted."""

    place: str
    printed: str
    meant: str


SLIPS = (
    Slip("II, before Eq. (2.9)", r"$\tilde z \neq 1$", r"$|\tilde z| \neq 1$"),
    Slip("II, after Eq. (2.9)", r"the word $j_1, l_2, \ldots l_n$", r"$j_1, j_2, \ldots j_n$"),
    Slip("IV", "estimated in Appendix A", "Appendix B"),
    Slip("Fig. 14", r"$\pi/16$ in the caption, $\pi/18$ in the text", "one of them; both are tested"),
    Slip("VII C, rule (iii)", '"less than 5" symbols, and then "at most 5"', "one of them; the wider is tested"),
    Slip("VII C", "pruned in the sense of Sect. III", "Sect. IV"),
    Slip("VII D", "the loop $A$ in Fig. 17(c)", "Fig. 17(b), by the caption"),
)


def items_in(place: str) -> list[str]:
    """The equations and figures that a claim is about. One that only says where the claim stands does not count.

    >>> items_in("Eqs. (7.7), (7.8), Fig. 16"), items_in("after Eq. (2.8), Fig. 2")
    (['Eq. (7.7)', 'Eq. (7.8)', 'Fig. 16'], ['Fig. 2'])
    """
    own = re.sub(r"(after|before) (Eq\. \S+|Fig\. \d+)", "", place)
    equations = re.findall(r"\((\d\.\d+|[AB]\d)\)", own)
    figures = [number for listed in re.findall(r"Figs?\. ([\d, ]+)", own) for number in re.findall(r"\d+", listed)]
    return [f"Eq. ({number})" for number in equations] + [f"Fig. {number}" for number in figures]


def contents(claims: Iterable[Claim]) -> list[Entry]:
    """The table, read off the places that the claims declare."""
    items = [f"Eq. ({prefix}{k})" for prefix, count in _EQUATIONS.items() for k in range(1, count + 1)]
    items += [f"Fig. {k}" for k in range(1, _FIGURES + 1)]
    about = {claim.id: items_in(claim.place) for claim in claims}
    return [
        Entry(item, tuple(id for id in about if item in about[id]), _WITHOUT_A_CLAIM.get(item, "")) for item in items
    ]
