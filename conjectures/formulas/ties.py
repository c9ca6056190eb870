"""Telling an exact tie from a close call without leaving floats.

The numerator of a rational comparison is a polynomial in traces and counts, so its value lies in Z[sqrt2]. On the
regular octagon the Galois conjugate of a trace is at most 2 in size, which bounds the conjugate of that value. A
number of Z[sqrt2] times its conjugate is a whole number, so a value below the inverse of that bound is zero.
"""

from fractions import Fraction
from functools import reduce
from operator import add, mul
from typing import Any

from flint import fmpz_mpoly_ctx

from .nodes import Column, Node, Op, constant, in_order, rounded
from .vocabulary import CONSTANTS, OF_BISECTIONS, OF_ORBITS

FAST_LETTERS = 2000
"""The longest word that the kernels take."""

_UNKNOWNS: dict[Any, tuple[Node, int]] = {
    Op.SQRT2: (CONSTANTS["sqrt2"], 2),
    "A": (OF_BISECTIONS["trace_a"], 2),
    "B": (OF_BISECTIONS["trace_b"], 2),
    "C": (OF_ORBITS["trace"], 2),
    **{k.name: (Node(Op.COLUMN, value=k), FAST_LETTERS**2) for k in Column if k >= Column.LETTERS},
}
_RING = fmpz_mpoly_ctx.get(("x", len(_UNKNOWNS)), "lex")
_GENERATORS = dict(zip(_UNKNOWNS, _RING.gens(), strict=True))
_MAX_TERMS, _MAX_DEGREE, _MAX_BITS = 400, 40, 300


def _fraction(node: Node, known: dict[Node, Any]) -> tuple[Any, Any] | None:
    """The numerator and denominator of a node, unless it is not rational or has grown too large."""
    one = _RING.constant(1)
    if node.op == Op.RATIONAL:
        return node.value.numerator * one, node.value.denominator * one
    if node.op in (Op.COLUMN, Op.SQRT2):
        name = node.value.name if node.op == Op.COLUMN else node.op
        return _GENERATORS.get(name, one * (node.value in (Column.SCALE_A, Column.SCALE_B))), one
    if node.op not in (Op.ADD, Op.SUB, Op.MUL, Op.DIV) or not all(known[arg] for arg in node.args):
        return None
    (p, q), (r, s) = (known[arg] for arg in node.args)
    top = (
        p * s + r * q
        if node.op == Op.ADD
        else p * s - r * q
        if node.op == Op.SUB
        else p * (r if node.op == Op.MUL else s)
    )
    top, bottom = (x % (_GENERATORS[Op.SQRT2] ** 2 - 2) for x in (top, q * (r if node.op == Op.DIV else s)))
    for x in (top, bottom):
        if len(x) > _MAX_TERMS or x.total_degree() > _MAX_DEGREE or any(k.bit_length() > _MAX_BITS for k in x.coeffs()):
            return None
    return top, bottom


def _snapped(difference: Node, numerator: Any, regular: bool) -> Node:
    if numerator == 0:
        return constant(0)
    if not regular and any(degree > 0 for degree in numerator.degrees()[1:4]):
        return difference
    terms, bound = [], 0
    for powers, coefficient in numerator.terms():
        factors = [(*unknown, int(power)) for unknown, power in zip(_UNKNOWNS.values(), powers, strict=True) if power]
        terms.append(reduce(mul, (node**power for node, _, power in factors), constant(int(coefficient))))
        bound += reduce(mul, (size**power for _, size, power in factors), abs(int(coefficient)))
    whole = not any(degree > 0 for degree in numerator.degrees()[:4])
    return Node(Op.SNAP, difference, reduce(add, terms) / constant(Fraction(1, 2 if whole else 2 * bound)))


def with_ties(roots: list[Node], regular: bool) -> list[Node]:
    """The same conditions, with each rational comparison snapped to zero where its numerator must vanish."""
    fractions: dict[Node, Any] = {}
    rebuilt: dict[Node, Node] = {}
    for node in in_order(roots):
        fractions[node] = _fraction(node, fractions)
        if node.op in (Op.POSITIVE, Op.NOT_NEGATIVE, Op.ZERO) and (fraction := fractions[node.args[0]]):
            rebuilt[node] = Node(node.op, _snapped(node.args[0], fraction[0], regular))
        elif node.op in (Op.POSITIVE, Op.NOT_NEGATIVE, Op.ZERO):
            rebuilt[node] = Node(node.op, rounded(node.args[0]))
        else:
            rebuilt[node] = Node(node.op, *(rebuilt[arg] for arg in node.args), value=node.value)
    return [rebuilt[root] for root in roots]
