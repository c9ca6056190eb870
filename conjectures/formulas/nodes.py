"""Expressions as a graph in which equal parts are one node."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum
from fractions import Fraction
from typing import Any
from weakref import WeakValueDictionary


class Op(IntEnum):
    """Up to `ATAN` a node is a number; from `POSITIVE` on it is true or false."""

    COLUMN, RATIONAL, PI, SQRT2 = range(4)
    ADD, SUB, MUL, DIV, ABS, MIN, MAX, SNAP = range(4, 12)
    SQRT, EXP, LOG, SIN, COS, ATAN = range(12, 18)
    POSITIVE, NOT_NEGATIVE, ZERO, NOT, AND, OR, GUARD = range(18, 25)


class Column(IntEnum):
    """What is known of a case. Tr A is `A / SCALE_A`, with `SCALE_A` = 2^-`BITS_A`, so that long words fit a float."""

    A, B, C, SCALE_A, SCALE_B, BITS_A, BITS_B = range(7)
    LETTERS, LETTERS_A, LETTERS_B, LETTERS_Z, CROSSING_COUNT, LINKED = range(7, 13)


_KNOWN: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


class Node:
    """`value` is a constant, or a column. On DIV, SQRT and LOG it marks an argument that needs no check."""

    __slots__ = ("__weakref__", "args", "op", "value")
    op: Op
    args: tuple[Node, ...]
    value: Any

    def __new__(cls, op: Op, *args: Node | int, value: Any = None) -> Node:
        node = super().__new__(cls)
        node.op, node.value = op, value
        node.args = tuple(arg if isinstance(arg, Node) else constant(arg) for arg in args)
        return _KNOWN.setdefault((op, value, *map(id, node.args)), node)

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

    def __pow__(self, exponent: int) -> Node:
        if exponent <= 1:
            return self if exponent == 1 else constant(1) if exponent == 0 else 1 / self**-exponent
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


def sign_test(op: Op, x: Node) -> Node:
    """Whether x is positive, not negative, or zero. It is false where x is not defined."""
    condition = Node(op, x)
    for node in in_order([x]):
        if node.op in (Op.SQRT, Op.LOG) and not node.value:
            defined = Node(Op.POSITIVE if node.op == Op.LOG else Op.NOT_NEGATIVE, node.args[0])
        elif node.op == Op.DIV and not node.value:
            defined = ~Node(Op.ZERO, node.args[1])
        else:
            continue
        condition = Node(Op.GUARD, condition, defined)
    return condition
