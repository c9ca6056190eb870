"""Numbers from a user's own orbit code, against certified values."""

import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from flint import arb

from ...exact.errors import InputError, quoted
from ...exact.progress import Notice
from ...exact.quadratic import RealQuadratic
from ...exact.wordfiles import at_line, read_rows
from ...exact.words import Word
from ...numeric.orbit import Crossing, Orbit
from ...numeric.precision import to_arb, working_precision
from ...numeric.surface import Surface
from .outcome import Check

QUANTITIES = ("length", "trace", "crossing_count", "angle", "loop_length")
DOUBLE_TOLERANCE = 1e-12
_DOUBLE_DIGITS = 19


def _true_values(orbit: Orbit, quantity: str, crossings: Sequence[Crossing]) -> list[arb]:
    """An angle or a loop may be that of any crossing."""
    if quantity in ("angle", "loop_length"):
        return [
            ball.to_arb()
            for x in crossings or orbit.crossings
            for ball in ([x.angle] if quantity == "angle" else x.loop_lengths)
        ]
    value = getattr(orbit, quantity)
    return [
        arb(value) if isinstance(value, int) else to_arb(value) if isinstance(value, RealQuadratic) else value.to_arb()
    ]


def discrepancy(
    orbit: Orbit, quantity: str, given: Decimal, relative: float, absolute: Any = 0, crossings: Sequence[Crossing] = ()
) -> str | None:
    """What is wrong with a value, or None if it is certainly within either tolerance of the true one."""
    with working_precision(4 * orbit.digits + 64):
        value, true = arb(str(given)), _true_values(orbit, quantity, crossings)
        slack = (
            [0] * len(true)
            if quantity == "crossing_count"
            else [(relative * abs(x)).max(arb(str(absolute))) for x in true]
        )
        if any(abs(value - x) <= allowed for x, allowed in zip(true, slack, strict=True)):
            return None
        if not true:
            return f"{quantity} is given as {given}, but the orbit has no crossing"
        nearest = min(true, key=lambda x: float(abs(value / x - 1)) if x != 0 else 0)
        shown = orbit.crossing_count if quantity == "crossing_count" else nearest.str(orbit.digits - 5, radius=False)
        return f"{quantity} is given as {given}, but is {shown}"


def _number(text: str, column: str) -> Decimal:
    """Also with a decimal comma, a Unicode minus, or Fortran's D."""
    plain = re.sub("[dD]", "e", text).replace("\u2212", "-")
    if re.fullmatch(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}", plain):
        raise InputError(
            f"{column} {quoted(text)} may have a decimal comma or a thousands separator: write it with a point or "
            "with neither"
        )
    if not re.fullmatch(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,9})?", plain):
        raise InputError(f"{column} {quoted(text)} is not a number: write it like 3.0571418 or 3.05e0")
    return Decimal(plain.replace(",", "."))


def _discrepancies(
    word: Word, values: dict[str, Decimal], tolerance: float | None, surface: Surface
) -> Iterator[str | None]:
    orbit = Orbit(word, digits=max(20, *(len(x.as_tuple().digits) + 5 for x in values.values())), surface=surface)
    for quantity, value in values.items():
        _, digits, exponent = value.as_tuple()
        if tolerance is None:
            yield discrepancy(
                orbit, quantity, value, DOUBLE_TOLERANCE * (len(digits) <= _DOUBLE_DIGITS), f"1e{exponent}"
            )
        else:
            yield discrepancy(orbit, quantity, value, tolerance)


def check_values(path: Path, tolerance: float | None, surface: Surface, notice: Notice) -> list[Check]:
    """One check for each row of a table of words and numbers.

    With no relative `tolerance`, a number must be right to one unit of its last digit; or to 1e-12 of its size, if it
    has no more digits than a double prints.
    """
    if tolerance is not None and not 0 < tolerance < 1:
        raise InputError(f"a tolerance of {tolerance}: give one between 0 and 1, such as 1e-12")
    rows, parsed = read_rows(path, notice), []
    for name in sorted({name for row in rows for name in row.cells if name} - {*QUANTITIES}):
        notice(f"{path}: the column {quoted(name)} is not checked")
    for row in rows:
        with at_line(path, row.line):
            parsed.append({name: _number(text, name) for name in QUANTITIES if (text := row.cells.get(name))})
            if not parsed[-1]:
                raise InputError(
                    f'there is no number to check: name the columns "word" and any of {", ".join(QUANTITIES)}'
                )
    checks = []
    for number, (row, values) in enumerate(zip(rows, parsed, strict=True), start=1):
        with at_line(path, row.line):
            wrong = [text for text in _discrepancies(row.word, values, tolerance, surface) if text]
        message = f"line {row.line}: {'; '.join(wrong)}" if wrong else f"{', '.join(values)}: right"
        checks.append(Check(f"values.{number}", not wrong, message, word=str(row.word)))
    return checks
