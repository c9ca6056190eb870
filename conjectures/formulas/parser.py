"""From a formula's text to its graph. Nothing that the user wrote is ever run as code."""

import re
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from operator import add, and_, mul, or_, sub, truediv

from ...exact.errors import InputError, quoted, require_choice
from ...exact.limits import MAX_FORMULA_CHARACTERS, MAX_NESTING
from .nodes import Node, Op, constant, sign_test
from .vocabulary import ALIASES, CONSTANTS, FOLDS, FUNCTIONS, OF_BISECTIONS, OF_ORBITS

QUANTITIES = OF_ORBITS | OF_BISECTIONS

_TOKEN = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?|[A-Za-z_][A-Za-z_0-9]*'?|\*\*|[<>=!]=|\S")
_SPELLINGS = {"**": "^", "=": "==", "F'": "F_partner", "\u2264": "<=", "\u2265": ">=", "\u2260": "!=", "\u2212": "-"}
_COMPARISONS: dict[str, Callable[[Node, Node], Node]] = {
    "<": lambda x, y: sign_test(Op.POSITIVE, y - x),
    ">": lambda x, y: sign_test(Op.POSITIVE, x - y),
    "<=": lambda x, y: sign_test(Op.NOT_NEGATIVE, y - x),
    ">=": lambda x, y: sign_test(Op.NOT_NEGATIVE, x - y),
    "==": lambda x, y: sign_test(Op.ZERO, x - y),
    "!=": lambda x, y: sign_test(Op.POSITIVE, x - y) | sign_test(Op.POSITIVE, y - x),
}
_BINARY = {"or": or_, "and": and_, "+": add, "-": sub, "*": mul, "/": truediv}
_NOT, _COMPARE, _SIGN = 3, 4, 7
_BINDING = {"or": 1, "and": 2, **dict.fromkeys(_COMPARISONS, _COMPARE), "+": 5, "-": 5, "*": 6, "/": 6, "^": 8}
_MAX_EXPONENT = 1000


class _Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = [(_SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)] + [("", len(text))]
        self.at = self.depth = 0
        self.names: dict[str, None] = {}

    def error(self, cause: str, at: int) -> InputError:
        token, position = self.tokens[at]
        what = f"{quoted(token)} at position {position + 1}" if token else "the end"
        return InputError(f"{what} of the formula {quoted(self.text, 70)}: {cause}")

    def take(self, token: str) -> bool:
        found = self.tokens[self.at][0] == token
        self.at += found
        return found

    def expect(self, token: str) -> None:
        if not self.take(token):
            raise self.error(f'"{token}" or an operator is missing here', self.at)

    def typed(self, node: Node, condition: bool, at: int) -> Node:
        if node.is_condition != condition:
            raise self.error(f"it needs {'a comparison, such as F > 0' if condition else 'a number'}", at)
        return node

    def expression(self, binding: int) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise self.error(f"a formula may be nested at most {MAX_NESTING} deep", self.at)
        left, chained = self.operand(), None
        while (strength := _BINDING.get(token := self.tokens[self.at][0], 0)) > binding:
            at, logical = self.at, strength < _NOT
            self.at += 1
            right = self.typed(self.expression(_SIGN if token == "^" else strength), logical, at)
            if token in _COMPARISONS:
                link = _COMPARISONS[token](chained or self.typed(left, False, at), right)
                left, chained = left & link if chained else link, right
            else:
                left, chained = self.typed(left, logical, at), None
                left = self.power(left, right, at) if token == "^" else _BINARY[token](left, right)
        self.depth -= 1
        return left

    def power(self, base: Node, exponent: Node, at: int) -> Node:
        if exponent.op != Op.RATIONAL or exponent.value.denominator != 1:
            return FUNCTIONS["exp"](exponent * FUNCTIONS["log"](base))
        if abs(exponent.value) > _MAX_EXPONENT:
            raise self.error(f"a power may be at most {_MAX_EXPONENT}", at)
        return base ** int(exponent.value)

    def operand(self) -> Node:
        at, token = self.at, self.tokens[self.at][0]
        self.at += 1
        if token == "not":
            return ~self.typed(self.expression(_NOT), True, at)
        if token in ("-", "+"):
            node = self.typed(self.expression(_SIGN), False, at)
            return -node if token == "-" else node
        if token == "(":
            node = self.expression(0)
            self.expect(")")
            return node
        if re.match(r"\.?[0-9]", token):
            if abs(int(token.lower().partition("e")[2] or 0)) > _MAX_EXPONENT:
                raise self.error(f"a power may be at most {_MAX_EXPONENT}", at)
            return constant(Fraction(token))
        if not re.match("[A-Za-z_]", token) or token in _BINDING:
            raise self.error("a number, a name or a bracket is needed here", at)
        return self.named(ALIASES.get(token, token), at)

    def named(self, name: str, at: int) -> Node:
        try:
            require_choice(name, [*QUANTITIES, *CONSTANTS, *FUNCTIONS, *FOLDS], "name")
        except InputError as error:
            raise self.error(str(error), at) from None
        if name in QUANTITIES:
            self.names[name] = None
            return QUANTITIES[name]
        if name in CONSTANTS:
            return CONSTANTS[name]
        self.expect("(")
        arguments = [self.typed(self.expression(0), False, at)]
        while name in FOLDS and self.take(","):
            arguments.append(self.typed(self.expression(0), False, at))
        self.expect(")")
        return reduce(FOLDS[name], arguments) if name in FOLDS else FUNCTIONS[name](arguments[0])


def parse_condition(text: str) -> tuple[Node, tuple[str, ...]]:
    """A formula that is true or false of each case, and the quantities that it names.

    >>> parse_condition("0 < F < 1 and a*b*c > 0")[1]
    ('F', 'trace_a', 'trace_b', 'trace')
    """
    if len(text) > MAX_FORMULA_CHARACTERS:
        raise InputError(f"the formula {quoted(text)} is too long: at most {MAX_FORMULA_CHARACTERS:,} characters")
    parser = _Parser(text)
    node = parser.expression(0)
    if not parser.take(""):
        raise parser.error("an operator is missing before it", parser.at)
    if not node.is_condition:
        raise InputError(f"the formula {quoted(text, 70)} is a number: compare it with something, as in F > 0")
    return node, tuple(parser.names)
