"""A formula run on many cases at once, in floats that carry a bound on their error.

A number is a midpoint and a radius. A condition is an interval that holds its margin: above zero it is true, below
zero false, and otherwise open. Overflow gives NaN or an infinite radius, so it leaves the case open too.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from flint import arb

from ...exact.quadratic import rational
from ...numeric.balls.precision import working_precision
from ...numeric.fast.jit import inline, lean
from ...numeric.geometry.tables import EPSILON, Array
from .nodes import Column, Node, Op, in_order

CHUNK = 256
TIE = 1e-300
"""The margin of an exact tie."""

_ROUNDING = 2 * EPSILON
_SLACK = 1 + 16 * EPSILON
# Library functions are taken to be right to 16 units in the last place; the manual of glibc promises a few.
_LIBRARY = 32 * EPSILON
# A float holds every integer below this.
_LARGEST_INTEGER = 2.0**53


class Program(NamedTuple):
    """Steps (operation, result, first, second) on registers. `outputs[0, k]` and `outputs[1, k]` hold condition k
    after the steps before `split`, and after all steps. `shown` are the registers of the numbers that a list wants."""

    steps: Array
    split: int
    outputs: Array
    constants: Array
    shown: Array


def compile_program(first: list[Node], second: list[Node], shown: Sequence[Node] = ()) -> Program:
    """`second` decides more cases than `first`, at a higher cost."""
    early = in_order([*first, *shown])
    columns = [Node(Op.COLUMN, value=k) for k in Column]
    registers = {node: k for k, node in enumerate(dict.fromkeys([*columns, *early, *in_order(second)]))}
    steps = [
        (node.op, k, registers[node.args[0]], registers[node.args[-1]]) for node, k in registers.items() if node.args
    ]
    constants = np.zeros((2, len(registers)))
    with working_precision(128):
        for node, k in registers.items():
            if node.op in (Op.RATIONAL, Op.PI, Op.SQRT2):
                x = (
                    arb(rational(node.value))
                    if node.op == Op.RATIONAL
                    else arb.pi()
                    if node.op == Op.PI
                    else arb(2).sqrt()
                )
                constants[:, k] = float(x), 0 if x == float(x) else abs(float(x)) * _ROUNDING + TIE
    outputs = np.array([[registers[node] for node in roots] for roots in (first, second)])
    split = sum(bool(node.args) for node in early)
    return Program(np.array(steps), split, outputs, constants, np.array([registers[node] for node in shown], np.int64))


@inline
def _rounded(value: float, radius: float) -> tuple[float, float]:
    return value, radius * _SLACK + abs(value) * _ROUNDING


@inline
def _between(low: float, high: float) -> tuple[float, float]:
    return (low + high) / 2, (high - low) / 2 + (abs(low) + abs(high)) * _LIBRARY + TIE


@lean
def _arithmetic(op: int, v: Array, e: Array, x: Array, ex: Array, y: Array, ey: Array) -> None:
    if op == Op.ADD:
        for k in range(CHUNK):
            v[k], e[k] = _rounded(x[k] + y[k], ex[k] + ey[k])
    elif op == Op.SUB:
        for k in range(CHUNK):
            v[k], e[k] = _rounded(x[k] - y[k], ex[k] + ey[k])
    elif op == Op.MUL:
        for k in range(CHUNK):
            v[k], e[k] = _rounded(x[k] * y[k], abs(x[k]) * ey[k] + (abs(y[k]) + ey[k]) * ex[k] + TIE)
    elif op == Op.DIV:
        for k in range(CHUNK):
            ratio, least = x[k] / y[k], abs(y[k]) - ey[k]
            v[k], e[k] = _rounded(ratio, (ex[k] + abs(ratio) * ey[k]) / least + TIE if least > 0 else np.inf)
    elif op == Op.ABS:
        for k in range(CHUNK):
            v[k], e[k] = abs(x[k]), ex[k]
    elif op == Op.SNAP:
        for k in range(CHUNK):
            v[k], e[k] = (0.0, 0.0) if abs(y[k]) + ey[k] < 1 else (x[k], ex[k])
    else:
        for k in range(CHUNK):
            first = (x[k] < y[k]) == (op == Op.MIN)
            v[k], e[k] = x[k] if first else y[k], ex[k] + ey[k] + 0 * (x[k] + y[k])


@lean
def _is_integer(x: float, radius: float) -> bool:
    return radius == 0 and abs(x) < _LARGEST_INTEGER and x == np.floor(x)


@lean
def _integer_power(x: float, y: float) -> float:
    """x^y by squaring, for integers with y >= 0. It is exact if it stays below `_LARGEST_INTEGER`."""
    result = 1.0
    left = int(y)
    while left:
        if left % 2:
            result *= x
        left //= 2
        x *= x
    return result


@lean
def _power(x: float, ex: float, y: float, ey: float) -> tuple[float, float]:
    """Where the power is not defined, or floats cannot tell, the radius is infinite."""
    whole_exponent = _is_integer(y, ey)
    if whole_exponent and y == 0:
        return 1.0, 0.0
    if x == 0 and ex == 0 and y > ey:
        return 0.0, 0.0
    if whole_exponent and y > 0 and _is_integer(x, ex):
        exact = _integer_power(x, y)
        if abs(exact) < _LARGEST_INTEGER:
            return exact, 0.0
    if not (abs(x) > 2 * ex and (x > 0 or whole_exponent)):
        return 0.0, np.inf
    sign = -1.0 if x < 0 and y % 2 == 1 else 1.0
    if abs(x) == 1 and ex == 0 and abs(y) + ey < np.inf:
        return sign, 0.0

    # |x|^y = exp(y ln|x|). The logarithm moves by at most ex / (|x| - ex) within the ball.
    logarithm = math.log(abs(x))
    logarithm_radius = ex / (abs(x) - ex) + abs(logarithm) * _LIBRARY
    product, radius = _rounded(y * logarithm, abs(y) * logarithm_radius + (abs(logarithm) + logarithm_radius) * ey)
    radius += abs(product) * _ROUNDING
    value, error = _between(math.exp(product - radius), math.exp(product + radius))
    return sign * value, error


@lean
def _quotient(x: float, ex: float, y: float, ey: float) -> tuple[float, float]:
    """floor(x / y), which is exact wherever the ball of x / y holds no integer."""
    if _is_integer(x, ex) and _is_integer(y, ey) and y != 0:
        return float(int(x) // int(y)), 0.0
    if not abs(y) > 2 * ey:
        return 0.0, np.inf
    ratio, radius = _rounded(x / y, (ex + abs(x / y) * ey) / (abs(y) - ey) + TIE)
    radius += abs(ratio) * _ROUNDING
    low = np.floor(ratio - radius)
    high = np.floor(ratio + radius)
    return (low, 0.0) if low == high and abs(low) < _LARGEST_INTEGER else _between(low, high)


@lean
def _with_integers(op: int, v: Array, e: Array, x: Array, ex: Array, y: Array, ey: Array) -> None:
    for k in range(CHUNK):
        if op == Op.POWER:
            v[k], e[k] = _power(x[k], ex[k], y[k], ey[k])
        elif op == Op.QUOTIENT:
            v[k], e[k] = _quotient(x[k], ex[k], y[k], ey[k])
        else:
            # The true value is an integer, and a ball this narrow holds no other.
            v[k], e[k] = (np.rint(x[k]), 0.0) if ex[k] < 1 / 2 else (x[k], ex[k])


@lean
def _function(op: int, v: Array, e: Array, x: Array, ex: Array) -> None:
    for k in range(CHUNK):
        radius = ex[k] + abs(x[k]) * _ROUNDING
        low, high = x[k] - radius, x[k] + radius
        if op == Op.SQRT:
            v[k], e[k] = _between(math.sqrt(0.0 if low < 0 <= high else low), math.sqrt(high))
        elif op == Op.EXP:
            v[k], e[k] = _between(math.exp(low), math.exp(high))
        elif op == Op.LOG:
            v[k], e[k] = _between(math.log(low), math.log(high))
        elif op == Op.ATAN:
            v[k], e[k] = _between(math.atan(low), math.atan(high))
        else:
            value = math.sin(x[k]) if op == Op.SIN else math.cos(x[k])
            v[k], e[k] = _between(value - radius, value + radius)


@lean
def _logic(op: int, low: Array, high: Array, x: Array, ex: Array, y: Array, ey: Array) -> None:
    if op <= Op.ZERO:
        tie, equality = -TIE if op == Op.POSITIVE else TIE, op == Op.ZERO
        for k in range(CHUNK):
            margin = -abs(x[k]) if equality else x[k]
            margin = tie if (margin == 0) & (ex[k] == 0) else margin
            known = abs(margin) + ex[k] < np.inf
            low[k], high[k] = margin - ex[k] if known else -np.inf, margin + ex[k] if known else np.inf
    elif op == Op.NOT:
        for k in range(CHUNK):
            low[k], high[k] = -ex[k], -x[k]
    elif op == Op.AND:
        for k in range(CHUNK):
            low[k], high[k] = x[k] if x[k] < y[k] else y[k], ex[k] if ex[k] < ey[k] else ey[k]
    elif op == Op.OR:
        for k in range(CHUNK):
            low[k], high[k] = x[k] if x[k] > y[k] else y[k], ex[k] if ex[k] > ey[k] else ey[k]
    else:
        for k in range(CHUNK):
            low[k], high[k] = x[k] if y[k] > 0 else -np.inf, -np.inf if ey[k] < 0 else ex[k]


@lean
def execute(steps: Array, values: Array, radii: Array) -> None:
    for step in range(len(steps)):
        op, out, x, y = steps[step, 0], steps[step, 1], steps[step, 2], steps[step, 3]
        if op < Op.POWER:
            _arithmetic(op, values[out], radii[out], values[x], radii[x], values[y], radii[y])
        elif op < Op.SQRT:
            _with_integers(op, values[out], radii[out], values[x], radii[x], values[y], radii[y])
        elif op < Op.POSITIVE:
            _function(op, values[out], radii[out], values[x], radii[x])
        else:
            _logic(op, values[out], radii[out], values[x], radii[x], values[y], radii[y])
