"""A surface from a TOML file: by free corners, by lengths and twists, or by matrices.

docs/surfaces.md gives the formats.
"""

import re
import tomllib
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..numeric.balls.precision import working_precision
from ..numeric.geometry.building import from_generators, from_lengths_and_twists
from ..numeric.geometry.surface import Pair, Surface
from ..support.errors import InputError, quoted, require_choice, require_format
from ..support.progress import Notice, unheard
from ..support.textfiles import reading

FORMAT = 2
EXAMPLE = Path(__file__).with_name("example_octagon.toml")
"""A fully desymmetrised octagon."""

_OF_CORNERS = ("z0", "z1", "z2", "z3", "z3_direction", "side0")
_OF_PANTS = ("lengths", "twists")
_OF_MATRICES = ("generators",)
_WAYS = (_OF_CORNERS, _OF_PANTS, _OF_MATRICES)
_Z3_TOLERANCE = 1e-3


def _number(value: Any, key: str) -> Fraction:
    """A decimal, or a fraction in quotes."""
    parts = []
    for text in str(value).replace("\u2212", "-").split("/", 1):
        try:
            parts.append(Decimal(text.strip()))
        except InvalidOperation:
            parts.append(Decimal("NaN"))
    is_small = all(x.is_finite() and abs(x.adjusted()) <= 1000 and len(x.as_tuple().digits) <= 1000 for x in parts)
    if not is_small or 0 in parts[1:]:
        raise InputError(
            f'{key} holds {quoted(str(value))}: give a decimal number such as 0.84, or a fraction such as "21/25"'
        )
    return Fraction(parts[0]) / Fraction(parts[1] if parts[1:] else 1)


def _first_corner(table: dict[str, Any]) -> int:
    """The corner at which side 0 ends."""
    given = table.get("side0", ["z7", "z0"])
    ends = {int(k) for k in re.findall(r"\bz([0-7])\b", str(given))}
    for corner in ends:
        if ends == {(corner - 1) % 8, corner}:
            return corner
    raise InputError(
        f'side0 holds {quoted(str(given))}: name the two neighbouring corners of side 0, such as ["z0", "z1"]. They '
        "are z0 to z7"
    )


def _corner(table: dict[str, Any], key: str) -> Pair:
    if key not in table:
        raise InputError(f"{key} is missing: give z0, z1, z2, and z3 or z3_direction, each as [x, y]")
    parts = table[key] if isinstance(table[key], list) else [table[key], 0]
    if len(parts) != 2:
        raise InputError(f"{key} holds {len(parts)} numbers: give [x, y], with decimal points")
    return _number(parts[0], key), _number(parts[1], key)


def _parsed(text: str) -> dict[str, Any]:
    """A title above the first key is passed over, and [x; y] or [x y] is read as [x, y]."""
    lines = text.replace("\u00a0", " ").split("\n")
    for index, line in enumerate(lines):
        if (
            "=" in line
            or line.lstrip().startswith("[")
            or re.match(r"\s*(z[0-9]|(lengths|twists|generators)\W*\[)", line)
        ):
            break
        lines[index] = ""
    listed = r"(?m)^(\s*z\w+\s*=\s*\[\s*[-+.\w]+)(?:\s*;\s*|[ \t]+)(?=[-+.\w]+\s*\])"
    try:
        return tomllib.loads(re.sub(listed, r"\1, ", "\n".join(lines)), parse_float=Decimal)
    except (ValueError, ArithmeticError, RecursionError) as error:
        hint = '. A fraction needs quotes, as in "87/100"' if re.search(r"[=\[,]\s*-?[0-9]+\s*/", text) else ""
        raise InputError(f"this is not TOML: {error}{hint}") from None


def _by_corners(table: dict[str, Any], name: str) -> Surface:
    if "z3" in table and "z3_direction" in table:
        raise InputError("give z3 or z3_direction, not both")
    keys = ("z0", "z1", "z2", "z3" if "z3" in table else "z3_direction")
    surface = Surface(tuple(_corner(table, key) for key in keys), name)
    with working_precision(128):
        z3 = complex(surface.corners()[3])
    if "z3" in table and abs(z3 - complex(*(float(x) if abs(x) < 2 else 2.0 for x in surface.free[3]))) > _Z3_TOLERANCE:
        raise InputError(
            f"these corners make no surface: their area is not 4 pi. In its direction z3 must be "
            f"[{z3.real:.6f}, {z3.imag:.6f}]; write that, or call it z3_direction"
        )
    return replace(surface, first_corner=_first_corner(table))


def _surface(table: dict[str, Any], default_name: str) -> Surface:
    if str(version := table.get("format", FORMAT)) != "1":
        require_format(version, FORMAT, "it")
    for key in table:
        require_choice(key, ("format", "name", *(key for way in _WAYS for key in way)), "key")
    ways = [way for way in _WAYS if table.keys() & way]
    if len(ways) != 1:
        raise InputError(
            "give the surface in one way: by the corners z0 to z3, by lengths and twists, or by generators"
        )
    name = str(table.get("name") or default_name)
    if ways == [_OF_CORNERS]:
        return _by_corners(table, name)
    if str(version) == "1":
        raise InputError(f"{ways[0][0]} need format = 2")
    if ways == [_OF_MATRICES]:
        return from_generators(table["generators"], name)
    for key in _OF_PANTS:
        if key not in table:
            raise InputError(f"{key} is missing: give three lengths and three twists, such as twists = [0, 0, 0]")
    return from_lengths_and_twists(table["lengths"], table["twists"], name)


def read_surface(path: Path | str, notice: Notice = unheard) -> Surface:
    """The octagon that a file describes. Its decimals are taken as exact.

    >>> read_surface(EXAMPLE).is_regular
    False
    """
    with reading(Path(path), notice) as text:
        try:
            return _surface(_parsed(text), Path(path).stem)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
