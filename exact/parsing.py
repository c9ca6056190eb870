"""Words as people type them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from .errors import InputError, quoted
from .letters import from_digits, inverted
from .limits import MAX_LETTERS, MAX_NESTING

_CLOSER = {"(": ")", "[": "]", "{": "}"}
_TOKEN = re.compile(
    r"""\s*(?:
        (?P<power>(?:\^|\*\*)\s*(?:(?P<bare>[-+\u2212]?[0-9]+)|[{(]\s*(?P<braced>[-+\u2212]?[0-9]+)\s*[)}]))
      | (?P<named>l_?(?:[0-9]+|\{[0-9]+\}))
      | (?P<digits>[0-9]+)
      | (?P<open>[(\[{]) | (?P<close>[)\]}]) | (?P<comma>,) | (?P<times>\*) | (?P<other>\S)
    )""",
    re.VERBOSE,
)
_ROUNDED = re.compile(r"\s*[0-9]+(?:[.,][0-9]+)?[eE][-+]?[0-9]+\s*")


@dataclass
class _Group:
    """A bracket and its power. Sizes are known before any letters are written out, so limits cost no memory."""

    opener: str = ""
    position: int = 0
    parts: list[bytes | _Group] = field(default_factory=list)
    size: int = 0
    exponent: int = 1

    def expand(self) -> bytes:
        if not (self.exponent and self.size):
            return b""
        letters = b"".join(part if isinstance(part, bytes) else part.expand() for part in self.parts)
        return (letters if self.exponent > 0 else inverted(letters)) * abs(self.exponent)


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.stack = [_Group()]
        self.previous = "open"

    def error(self, what: str, position: int, remedy: str) -> InputError:
        return InputError(f"{what} at position {position + 1} of {quoted(self.text)}: {remedy}")

    def add(self, part: bytes | _Group, position: int) -> None:
        group = self.stack[-1]
        group.parts.append(part)
        group.size += len(part) if isinstance(part, bytes) else part.size * abs(part.exponent)
        if group.size > MAX_LETTERS:
            raise self.error("too many letters", position, f"a word may have at most {MAX_LETTERS:,}")

    def digits(self, digits: str, position: int, single: bool) -> None:
        if single and len(digits) > 1:
            remedy = "letters are 0 to 7, one after each l and one between commas"
            raise self.error(f"letter {quoted(digits, 12)}", position, remedy)
        if bad := re.search("[89]", digits):
            raise self.error(f"letter {bad[0]}", position + bad.start(), "letters are 0 to 7")
        self.add(from_digits(digits), position)

    def power(self, exponent: str, position: int) -> None:
        if self.previous not in ("digits", "named", "close"):
            raise self.error("power", position, "it must follow a letter or a bracket, as in 0^3 or (36)^-2")
        # An exponent too long to read is over the limit in any case.
        value = int(exponent.replace("\u2212", "-")) if len(exponent) < 30 else MAX_LETTERS + 1
        group = self.stack[-1]
        base = group.parts.pop()
        if isinstance(base, bytes):
            group.parts.append(base[:-1])
            base = _Group(parts=[base[-1:]], size=1)
        group.size -= base.size
        base.exponent = value
        self.add(base, position)

    def bracket(self, symbol: str, position: int) -> None:
        if symbol in _CLOSER:
            if len(self.stack) > MAX_NESTING:
                raise self.error("bracket", position, f"brackets may be nested at most {MAX_NESTING} deep")
            self.stack.append(_Group(symbol, position))
        elif _CLOSER.get(self.stack[-1].opener) == symbol:
            self.add(self.stack.pop(), position)
        else:
            raise self.error(f'"{symbol}"', position, "it closes no bracket of its kind")

    def read(self, token: re.Match[str]) -> None:
        kind = str(token.lastgroup)
        symbol, position = token[kind], token.start(kind)
        if kind == "digits":
            listed = self.previous == "comma" or self.text.startswith(",", token.end())
            self.digits(symbol, position, single=listed)
        elif kind == "named":
            digits = symbol.strip("l_{}")
            self.digits(digits, position + symbol.index(digits), single=True)
        elif kind == "power":
            self.power(token["bare"] or token["braced"], position)
        elif kind in ("open", "close"):
            self.bracket(symbol, position)
        elif kind == "other":
            remedy = "a power needs a whole number" if symbol == "^" else "letters are 0 to 7, as in 366452 or (36)^2"
            raise self.error(f"character {quoted(symbol)}", position, remedy)
        elif self.previous in ("open", "comma", "times"):
            raise self.error(f'"{symbol}"', position, "a letter is missing before it")
        self.previous = kind


def parse(text: str) -> bytes:
    """The letters of a word in any of its spellings. A power binds to the one letter or bracket before it.

    >>> [list(parse(text)) for text in ("366", "{3, 6, 6}", "l3 l2^-2", "(36)^2")]
    [[3, 6, 6], [3, 6, 6], [3, 6, 6], [3, 6, 3, 6]]
    >>> parse("368")
    Traceback (most recent call last):
    bolza.exact.errors.InputError: letter 8 at position 3 of "368": letters are 0 to 7
    """
    if len(text) < 60 and _ROUNDED.fullmatch(text):
        raise InputError(
            f"{quoted(text)} is a word that a spreadsheet took for a number, which loses leading zeros and later "
            "letters: format the column as text, or write the word in braces, and enter it again"
        )
    parser = _Parser(text)
    for token in _TOKEN.finditer(text.rstrip()):
        parser.read(token)
    group = parser.stack[-1]
    if group.opener:
        raise parser.error(f'"{group.opener}"', group.position, f'close it with "{_CLOSER[group.opener]}"')
    return group.expand()
