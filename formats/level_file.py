"""A user's levels, from a list, a table, or the JSON of `bolza levels`. docs/formats.md gives the forms."""

import json
import math
import re
from collections.abc import Iterator
from pathlib import Path

from ..support.cells import split
from ..support.errors import InputError, quoted, require_format
from ..support.limits import MAX_LEVELS_IN_A_FILE
from ..support.progress import Notice
from ..support.textfiles import reading

_VALUE = ("value", "eigenvalue", "level", "energy", "lambda", "e")
_PARITIES = {"1": 1, "+1": 1, "1.0": 1, "+": 1, "even": 1, "-1": -1, "-1.0": -1, "-": -1, "odd": -1}
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([ed][-+]?[0-9]+)?")

Row = dict[str, str]


def _plain(cell: str) -> str:
    return cell.lower().replace("\u2212", "-").strip()


def _number(cell: str) -> float:
    """Also with a decimal comma, or with Fortran's exponent D."""
    text = _plain(cell).replace(",", ".")
    if not _NUMBER.fullmatch(text) or not math.isfinite(value := float(text.replace("d", "e"))):
        raise InputError(f"{quoted(cell)} is no number")
    return value


def _is_a_row(line: str) -> bool:
    """Whether it begins with a number or a parity, or is a few cells of which the last is a number."""
    cells = [_plain(cell) for cell in split(line, "\t;,|")]
    first = cells[0].partition(" ")[0]
    ends_in_a_number = len(cells) > 1 and _NUMBER.fullmatch(cells[-1]) and not _header(line)
    return first in _PARITIES or bool(re.match(r"[-+]?\.?[0-9]", first) or ends_in_a_number)


def _header(line: str) -> tuple[list[str], str] | None:
    """The names and the separator, if the line names a column of levels. That column is then called "value"."""
    line = line.lstrip("# ")
    separator = next((x for x in "\t;,|" if x in line), " ")
    names = [_plain(cell) for cell in split(line, separator)]
    found = [name for name in _VALUE if name in names]
    return (["value" if name == found[0] else name for name in names], separator) if found else None


def _rows_of_text(text: str, notice: Notice) -> Iterator[tuple[str, Row]]:
    lines = [(number, line) for number, line in enumerate(text.split("\n"), start=1) if line.strip(" \t;,\u00a0")]
    first = next((k for k, (_, line) in enumerate(lines) if _is_a_row(line)), len(lines))
    header = _header(lines[first - 1][1]) if first else None
    if header and first < len(lines) and len(split(lines[first][1], header[1])) != len(header[0]):
        header = None  # It was a title that happens to have one of the names.
    for number, line in lines[: first - bool(header)]:
        if not line.lstrip().startswith("#"):
            notice(f"Line {number}, {quoted(line)}, is taken as a title.")
    names, separator = header or (["value"], " \t;,|")
    for number, line in lines[first:]:
        if not line.lstrip().startswith("#"):
            cells = split(line, separator)
            if len(cells) != len(names):
                remedy = (
                    "" if header else ': name the columns in a header, such as "value,parity", and use decimal points'
                )
                raise InputError(f"line {number} has {len(cells)} cells, and not {len(names)}{remedy}")
            yield f"line {number}", dict(zip(names, cells, strict=True))


def _rows_of_json(text: str) -> Iterator[tuple[str, Row]]:
    try:
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not JSON: {error}") from None
    if isinstance(data, dict):
        require_format(data.get("format", 1), 1, "it")
        data = data.get("levels")
    if not isinstance(data, list):
        raise InputError('it has no list of "levels"')
    for number, item in enumerate(data, start=1):
        row = item if isinstance(item, dict) else {"value": item}
        yield f"level {number}", {"value": ""} | {key: str(value) for key, value in row.items()}


def _add(classes: dict[int, list[float]], row: Row) -> None:
    parity = _PARITIES.get(_plain(row["parity"])) if "parity" in row else 0
    if parity is None:
        raise InputError(f"the parity {quoted(row['parity'])}: give 1 or -1")
    if classes and (parity == 0) != (0 in classes):
        raise InputError("some levels have a parity, and some have none")
    copies = _number(row.get("multiplicity", "1"))
    if not (copies.is_integer() and copies >= 1):
        raise InputError(f"the multiplicity {quoted(row['multiplicity'])}: give a whole number from 1 on")
    if sum(map(len, classes.values())) + copies > MAX_LEVELS_IN_A_FILE:
        raise InputError(f"there are more than {MAX_LEVELS_IN_A_FILE:,} levels: give fewer")
    classes.setdefault(parity, []).extend([_number(row["value"])] * int(copies))


def read_levels(path: Path, notice: Notice) -> list[list[float]]:
    """The levels of each parity, or all in one list if the file gives none."""
    classes: dict[int, list[float]] = {}
    with reading(path, notice) as text:
        try:
            for place, row in _rows_of_json(text) if text.lstrip()[:1] in ("{", "[") else _rows_of_text(text, notice):
                try:
                    _add(classes, row)
                except InputError as error:
                    raise InputError(f"{place}: {error}") from None
            if not classes:
                raise InputError("it has no level")
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
    return [classes[parity] for parity in sorted(classes, reverse=True)]
