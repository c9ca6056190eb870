"""Expressions as a graph in which equal parts are one node."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from fractions import Fraction
from operator import add, mul, sub, truediv
from typing import Any
from weakref import WeakValueDictionary


class Op(IntEnum):
    """Up to `ATAN` a node is a number; from `POSITIVE` on it is true or false.

    `QUOTIENT` is floor(x / y). `WHOLE` marks a number that is known to be an integer, so floats may round it.
    """

    COLUMN, RATIONAL, PI, SQRT2 = range(4)
    ADD, SUB, MUL, DIV, ABS, MIN, MAX, SNAP = range(4, 12)
    POWER, QUOTIENT, WHOLE = range(12, 15)
    SQRT, EXP, LOG, SIN, COS, ATAN = range(15, 21)
    POSITIVE, NOT_NEGATIVE, ZERO, NOT, AND, OR, GUARD = range(21, 28)


class Column(IntEnum):
    """What is known of a case. Tr A is `A / SCALE_A`, with `SCALE_A` = 2^-`BITS_A`, so that long words fit a float."""

    A, B, C, SCALE_A, SCALE_B, BITS_A, BITS_B = range(7)
    LETTERS, LETTERS_A, LETTERS_B, LETTERS_Z, CROSSING_COUNT, LINKED = range(7, 13)
    THROUGH_CORNER, SEPARATING, H0, H1, H2, H3 = range(13, 19)


HOMOLOGY = (Column.H0, Column.H1, Column.H2, Column.H3)


FOUR_OPERATIONS = {Op.ADD: add, Op.SUB: sub, Op.MUL: mul, Op.DIV: truediv}
_MAX_FOLDED_BITS = 10_000

_KNOWN: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


class Node:
    """`value` is a constant, or a column. On DIV, SQRT and LOG it marks an argument that needs no check.

    A node `is_whole` if its form alone shows it to be an integer.
    """

    __slots__ = ("__weakref__", "args", "is_whole", "op", "value")
    is_whole: bool
    op: Op
    args: tuple[Node, ...]
    value: Any

    def __new__(cls, op: Op, *args: Node | int, value: Any = None) -> Node:
        node = super().__new__(cls)
        node.op, node.value = op, value
        node.args = tuple(arg if isinstance(arg, Node) else constant(arg) for arg in args)
        node.is_whole = _is_whole(node)
        # Keys are still compared while Python shuts down, when a Fraction no longer can be.
        key = value.as_integer_ratio() if isinstance(value, Fraction) else value
        return _KNOWN.setdefault((op, key, *map(id, node.args)), node)

    @property
    def is_condition(self) -> bool:
        return self.op >= Op.POSITIVE

    def __add__(self, other: Node | int) -> Node:
        return Node(Op.ADD, self, other)

    def __sub__(self, other: Node | int) -> Node:
        return self if other is constant(0) or other == 0 else Node(Op.SUB, self, other)

    def __mul__(self, other: Node | int) -> Node:
        return Node(Op.MUL, self, other)

    def __truediv__(self, other: Node | int) -> Node:
        return Node(Op.DIV, self, other, value=True if isinstance(other, int) else None)

    __radd__ = __add__
    __rmul__ = __mul__

    def __rsub__(self, other: int) -> Node:
        return Node(Op.SUB, other, self)

    def __rtruediv__(self, other: int) -> Node:
        return Node(Op.DIV, other, self)

    def __neg__(self) -> Node:
        return constant(-self.value) if self.op == Op.RATIONAL else 0 - self

    def __abs__(self) -> Node:
        return Node(Op.ABS, self)

    def __mod__(self, other: Node) -> Node:
        """As in Python, the remainder has the sign of the divisor."""
        return self - other * Node(Op.QUOTIENT, rounded(self), rounded(other))

    def __pow__(self, exponent: int) -> Node:
        """By multiplication, which keeps a polynomial a polynomial."""
        if exponent < 0:
            return 1 / self**-exponent
        if exponent == 0:
            # The base stays in the graph, so the power is undefined wherever the base is.
            return 1 + 0 * self
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __and__(self, other: Node) -> Node:
        return Node(Op.AND, self, other)

    def __or__(self, other: Node) -> Node:
        return Node(Op.OR, self, other)

    def __invert__(self) -> Node:
        return Node(Op.NOT, self)


def constant(value: Fraction | int) -> Node:
    return Node(Op.RATIONAL, value=Fraction(value))


def _is_whole(node: Node) -> bool:
    match node.op:
        case Op.COLUMN:
            return bool(node.value >= Column.LETTERS)
        case Op.RATIONAL:
            return bool(node.value.denominator == 1)
        case Op.ADD | Op.SUB | Op.MUL | Op.ABS | Op.MIN | Op.MAX:
            return all(arg.is_whole for arg in node.args)
    return node.op in (Op.QUOTIENT, Op.WHOLE)


def rounded(x: Node) -> Node:
    """The same number. If it is an integer by its form, floats will hold it with no error."""
    return Node(Op.WHOLE, x) if x.is_whole and x.op not in (Op.COLUMN, Op.RATIONAL, Op.QUOTIENT, Op.WHOLE) else x


def floor(x: Node) -> Node:
    """A quotient of two integers is floored without dividing, since floats could not tell 3 from just below it."""
    if x.op == Op.DIV and all(arg.is_whole for arg in x.args):
        return Node(Op.QUOTIENT, *map(rounded, x.args))
    return x if x.is_whole else Node(Op.QUOTIENT, x, 1)


def in_order(roots: Iterable[Node]) -> list[Node]:
    """Each node under the roots once, after its arguments. A long formula is too deep for recursion."""
    done: dict[Node, None] = {}
    stack = list(roots)
    while stack:
        waiting = [arg for arg in stack[-1].args if arg not in done]
        stack += waiting
        if not waiting:
            done[stack.pop()] = None
    return list(done)


def rational_value(x: Node) -> Fraction | None:
    """The value of a node that is made of plain numbers and the four operations, unless it is undefined or huge."""
    values: dict[Node, Fraction] = {}
    for node in in_order([x]):
        if node.op == Op.RATIONAL:
            values[node] = node.value
        elif node.op in FOUR_OPERATIONS and (node.op != Op.DIV or values[node.args[1]]):
            values[node] = FOUR_OPERATIONS[node.op](*(values[arg] for arg in node.args))
        else:
            return None
        if max(abs(values[node].numerator), values[node].denominator).bit_length() > _MAX_FOLDED_BITS:
            return None
    return values[x]


def _domain(node: Node) -> Node | None:
    """The condition under which a node is defined, if its arguments are. None stands for always."""
    if node.op == Op.POWER:
        base, exponent = node.args
        at_zero = Node(Op.ZERO, base) & Node(Op.NOT_NEGATIVE, exponent)
        negative = Node(Op.POSITIVE, -base)
        if not exponent.is_whole:
            negative &= Node(Op.ZERO, exponent - floor(exponent))
        return Node(Op.POSITIVE, base) | at_zero | negative
    if node.op in (Op.SQRT, Op.LOG) and not node.value:
        return Node(Op.POSITIVE if node.op == Op.LOG else Op.NOT_NEGATIVE, node.args[0])
    if node.op in (Op.DIV, Op.QUOTIENT) and not node.value:
        return ~Node(Op.ZERO, node.args[1])
    return None


def sign_test(op: Op, x: Node) -> Node:
    """Whether x is positive, not negative, or zero. It is false where any part of x is not defined."""
    condition = Node(op, x)
    for node in in_order([x]):
        if (defined := _domain(node)) is not None:
            condition = Node(Op.GUARD, condition, defined)
    return condition


def where_defined(x: Node) -> Node | None:
    """The condition under which a number is defined. None stands for always."""
    condition = None
    for node in in_order([x]):
        if (defined := _domain(node)) is not None:
            # An outer part may be meaningless where an inner one is not defined, so the inner one guards it.
            condition = defined if condition is None else Node(Op.GUARD, defined, condition)
    return condition
