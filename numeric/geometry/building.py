"""From lengths and twists, or from matrices, to a surface with a compact octagon."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from ...support.errors import InputError, quoted
from ...support.limits import MAX_RADIUS
from ..balls.precision import working_precision
from .fenchel_nielsen import FenchelNielsen
from .generator_matrices import OCTAGON, GeneratorMatrices
from .six_points import compacting_moves
from .surface import Built, Surface

_SEARCH_BITS = 256


def _items(given: Any, count: int, what: str, example: str) -> Sequence[Any]:
    """The members of a list, a tuple, or an array or matrix of any library."""
    items = given.tolist() if hasattr(given, "tolist") else given
    if not isinstance(items, list | tuple) or len(items) != count:
        raise InputError(f"{what} holds {quoted(str(items))}: give {count} of them, as in {example}")
    return items


def _entry(given: Any) -> str:
    """A number, an expression, or [real part, imaginary part]."""
    if isinstance(given, list | tuple):
        return "({}) + ({})*i".format(*_items(given, 2, "a complex number", "[1.5, -2]"))
    return str(given)


@lru_cache(maxsize=64)
def _compact(recipe: FenchelNielsen | GeneratorMatrices) -> Built:
    with working_precision(_SEARCH_BITS):
        built = Built(recipe, compacting_moves(recipe.points()))
    if (radius := Surface(built=built).radius) > MAX_RADIUS:
        raise InputError(
            f"this surface is too thin: its most compact octagon has the radius {radius:.1f}, and the limit is "
            f"{MAX_RADIUS:g}. Lengths from 0.5 to 8 always work"
        )
    return built


def from_lengths_and_twists(lengths: Any, twists: Any, name: str) -> Surface:
    recipe = FenchelNielsen(
        tuple(map(str, _items(lengths, 3, "lengths", "[2, 2.5, 3]"))),
        tuple(map(str, _items(twists, 3, "twists", "[0, 0.25, 0.5]"))),
    )
    return Surface(name=name, built=_compact(recipe))


def from_generators(generators: Any, name: str) -> Surface:
    """Generators that glue the opposite sides of an octagon within the limit stay the letters 0 to 3."""
    example = "[[a, b], [c, d]]"
    matrices = [
        _items(matrix, 2, "a matrix", example) for matrix in _items(generators, 4, "generators", "[A, B, C, D]")
    ]
    recipe = GeneratorMatrices(
        tuple(tuple(_entry(x) for row in matrix for x in _items(row, 2, "a row", example)) for matrix in matrices)
    )
    as_given = Surface(name=name, built=Built(recipe, ()))
    if recipe.relation == OCTAGON and as_given.radius <= MAX_RADIUS:
        return as_given
    return Surface(name=name, built=_compact(recipe))
