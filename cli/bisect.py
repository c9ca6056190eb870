"""bolza bisect"""

from typing import Annotated, Any

from typer import Argument

from ..exact.bisections import Bisection, Kind
from ..exact.words import Word
from ..numeric.geometry.cuts import Cut
from ..support.errors import InputError
from . import options
from .terminal import print_facts, print_json

EXAMPLES = ("bolza bisect 36 6452", "bolza bisect 174746 1747461746 --digits 30 --json")


def _described(cut: Cut | None, prefix: str) -> dict[str, Any]:
    """With equal loops the partner is the identity, and has no F."""
    values: dict[str, Any] = {"f": None, "class": Kind.DEGENERATE}
    if cut:
        values = {"f": str(cut.f), "class": cut.kind}
        if cut.separation is not None:
            values["angle" if cut.kind == Kind.CROSSING else "width"] = str(cut.separation)
        if cut.exact_f is not None:
            values["f_exact"] = cut.exact_f
    return {prefix + name: value for name, value in values.items()}


def command(
    a: Annotated[str, Argument(help="The first loop.")],
    b: Annotated[str, Argument(help="The second loop.")],
    digits: options.Digits = 15,
    surface: options.SurfaceFile = None,
    json: options.Json = False,
) -> None:
    """F and the class of the word AB cut into the loops A and B, and of its partner with B reversed."""
    cut = Cut(Word(a), Word(b), options.surface_from(surface), digits)
    if not (cut.a and cut.b):
        raise InputError("a loop is the empty word: give each loop at least one letter, 0 to 7")
    data = _described(cut, "") | _described(None if cut.a.equals(cut.b) else cut.partner, "partner_")
    structure = dict(zip("LZR", map(str, Bisection(cut.a, cut.b).structure), strict=True))
    if json:
        data = {name: value.to_strings() if name.endswith("exact") else value for name, value in data.items()}
        print_json(data | {"structure": structure} | ({"surface": cut.surface.description} if surface else {}))
    else:
        data["structure"] = ", ".join(f"{name} = {word or 'empty'}" for name, word in structure.items())
        print_facts(data | ({"surface": f"{cut.surface.name}, by balls"} if surface else {}))
