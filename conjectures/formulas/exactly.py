"""A formula at one case, with no floats in any decision: exactly where it is rational, and with balls elsewhere."""

import math
from collections.abc import Mapping
from operator import add, mul, sub, truediv
from typing import Any

from flint import arb

from ...exact.quadratic import RealQuadratic, rational
from ...numeric.precision import to_arb
from .nodes import Column, Node, Op

Margin = tuple[float, float]
"""Bounds of a condition's margin, as in `machine`."""

_TIE = 5e-324
_MAX_EXACT_BITS = 1 << 24
_BINARY = {Op.ADD: add, Op.SUB: sub, Op.MUL: mul, Op.DIV: truediv}


def as_arb(x: RealQuadratic | arb) -> arb:
    return to_arb(x) if isinstance(x, RealQuadratic) else x


def _is_exact(*values: Any) -> bool:
    """A power of a power can outgrow any memory, and is then left to balls."""
    return all(isinstance(x, RealQuadratic) and x.m.height_bits() + x.n.height_bits() < _MAX_EXACT_BITS for x in values)


def _number(node: Node, args: list[Any]) -> RealQuadratic | arb:
    match node.op:
        case Op.RATIONAL:
            return RealQuadratic(rational(node.value))
        case Op.SQRT2:
            return RealQuadratic(0, 1)
        case Op.PI:
            return arb.pi()
        case Op.ABS:
            return abs(args[0])
        case Op.MIN | Op.MAX if _is_exact(*args):
            return (min if node.op == Op.MIN else max)(args)
        case Op.ADD | Op.SUB | Op.MUL | Op.DIV:
            exact = _is_exact(*args) and (node.op != Op.DIV or args[1])
            return _BINARY[node.op](*(args if exact else map(as_arb, args)))
    return getattr(arb, node.op.name.lower())(*map(as_arb, args))


def _margin(op: Op, x: RealQuadratic | arb) -> Margin:
    x = -abs(as_arb(x)) if op == Op.ZERO else as_arb(x)
    if x.is_zero():
        return (-_TIE, -_TIE) if op == Op.POSITIVE else (_TIE, _TIE)
    if x > 0 or x < 0:
        size = math.copysign(max(abs(float(x)), _TIE), 1 if x > 0 else -1)
        return size, size
    return -math.inf, math.inf


def _condition(op: Op, args: list[Any]) -> Margin:
    if op <= Op.ZERO:
        return _margin(op, args[0])
    (low, high), (other_low, other_high) = args[0], args[-1]
    if op == Op.NOT:
        return -high, -low
    if op == Op.GUARD:
        return low if other_low > 0 else -math.inf, -math.inf if other_high < 0 else high
    pick = min if op == Op.AND else max
    return pick(low, other_low), pick(high, other_high)


def evaluate(nodes: list[Node], columns: Mapping[Column, Any]) -> dict[Node, Any]:
    """The values of nodes that are in order, at Arb's precision. An exact number keeps its sign at any precision."""
    values: dict[Node, Any] = {}
    for node in nodes:
        args = [values[arg] for arg in node.args]
        if node.op == Op.COLUMN:
            value = columns[node.value]
            values[node] = RealQuadratic(value) if isinstance(value, int) else value
        else:
            values[node] = _condition(node.op, args) if node.is_condition else _number(node, args)
    return values
