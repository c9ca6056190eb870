"""Words as people type them."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from itertools import pairwise

from ..support.errors import InputError, quoted
from ..support.limits import MAX_LETTERS, MAX_NESTING
from .letters import from_digits, inverted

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
_COMMA = re.compile(r"\s*,")
_ROUNDED = re.compile(r"\s*[0-9]+(?:[.,][0-9]+)?[eE][-+]?[0-9]+\s*")


@dataclass
class _Group:
    """A bracket and its power. Sizes are known before any letters are written out, so limits cost no memory."""

    opener: str = ""
    position: int = 0
    parts: list[bytes | _Group] = field(default_factory=list)
    size: int = 0
    exponent: int = 1
    # The items between this bracket's commas: where each begins in `parts`.
    items: list[int] = field(default_factory=lambda: [0])
    has_names: bool = False
    has_power: bool = False

    def expand(self) -> bytes:
        if not (self.exponent and self.size):
            return b""
        letters = b"".join(part if isinstance(part, bytes) else part.expand() for part in self.parts)
        return (letters if self.exponent > 0 else inverted(letters)) * abs(self.exponent)


def _size(part: bytes | _Group) -> int:
    return len(part) if isinstance(part, bytes) else part.size * abs(part.exponent)


def _plain_bracket(item: list[bytes | _Group]) -> str:
    """The opening bracket of an item that is one bracket with no power."""
    return item[0].opener if len(item) == 1 and isinstance(item[0], _Group) and not item[0].has_power else ""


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
        group.size += _size(part)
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
            group.parts += [base[:-1]] if len(base) > 1 else []
            base = _Group(parts=[base[-1:]], size=1)
        group.size -= base.size
        base.exponent = value
        base.has_power = True
        self.add(base, position)

    def bracket(self, symbol: str, position: int) -> None:
        if symbol in _CLOSER:
            if len(self.stack) > MAX_NESTING:
                raise self.error("bracket", position, f"brackets may be nested at most {MAX_NESTING} deep")
            self.stack.append(_Group(symbol, position))
        elif _CLOSER.get(self.stack[-1].opener) == symbol:
            group = self.stack.pop()
            self.stack[-1].has_names |= group.has_names
            self.add(self.closed(group), position)
        else:
            raise self.error(f'"{symbol}"', position, "it closes no bracket of its kind")

    def closed(self, group: _Group) -> _Group:
        """A bracket whose commas are understood: they list letters, or make a commutator."""
        if len(group.items) == 1:
            return group
        items = [group.parts[start:stop] for start, stop in pairwise([*group.items, len(group.parts)])]
        if group.opener == "[" and group.has_names:
            return self.commutator(group, [item for item in items if item])
        openers = [_plain_bracket(item) for item in items]
        if "[" in openers or "{" in openers or openers.count("(") > 1:
            raise InputError(
                f"{quoted(self.text)} lists several words, or a word and a number: give one word at a time, or write "
                '"*" for a product'
            )
        return group

    def commutator(self, group: _Group, items: list[list[bytes | _Group]]) -> _Group:
        """[a, b] is a b a^-1 b^-1, as in curver. GAP's a^-1 b^-1 a b is conjugate to it, and so the same orbit."""
        if len(items) != 2:
            remedy = "square brackets round names are a commutator of two words; for a list of letters use ( ) or { }"
            raise self.error('"["', group.position, remedy)
        first, second = (_Group(parts=item, size=sum(map(_size, item))) for item in items)
        factors: list[bytes | _Group] = [first, second, replace(first, exponent=-1), replace(second, exponent=-1)]
        return _Group(position=group.position, parts=factors, size=2 * group.size)

    def read(self, token: re.Match[str]) -> None:
        kind = str(token.lastgroup)
        symbol, position = token[kind], token.start(kind)
        if kind == "digits":
            listed = self.previous == "comma" or _COMMA.match(self.text, token.end()) is not None
            self.digits(symbol, position, single=listed)
        elif kind == "named":
            digits = symbol.strip("l_{}")
            self.stack[-1].has_names = True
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
        elif kind == "comma":
            self.stack[-1].items.append(len(self.stack[-1].parts))
        self.previous = kind


def parse(text: str) -> bytes:
    """The letters of a word in any of its spellings. A power binds to the one letter or bracket before it.

    >>> [list(parse(text)) for text in ("366", "{3, 6, 6}", "l3 l2^-2", "(36)^2")]
    [[3, 6, 6], [3, 6, 6], [3, 6, 6], [3, 6, 3, 6]]
    >>> list(parse("[l0, l1]")), list(parse("[0, 1]"))
    ([0, 1, 4, 5], [0, 1])
    >>> parse("368")
    Traceback (most recent call last):
    bolza.support.errors.InputError: letter 8 at position 3 of "368": letters are 0 to 7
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
    return parser.closed(group).expand()
