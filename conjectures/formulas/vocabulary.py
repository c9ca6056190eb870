"""The quantities and functions that a formula may name."""

from collections.abc import Callable
from functools import partial

from .nodes import HOMOLOGY, Column, Node, Op, constant, floor

_READ = {column: Node(Op.COLUMN, value=column) for column in Column}
_A, _B, _C, _SCALE_A, _SCALE_B, _BITS_A, _BITS_B = (_READ[column] for column in Column if column < Column.LETTERS)
LINKED = _READ[Column.LINKED]
_SCALE, _BITS, _D = _SCALE_A * _SCALE_B, _BITS_A + _BITS_B, _A * _B - _C

_sqrt, _exp, _log, _sin, _cos, _atan = (partial(Node, op) for op in (Op.SQRT, Op.EXP, Op.LOG, Op.SIN, Op.COS, Op.ATAN))
_divided, _safe_sqrt, _safe_log = (partial(Node, op, value=True) for op in (Op.DIV, Op.SQRT, Op.LOG))
_min, _max = partial(Node, Op.MIN), partial(Node, Op.MAX)
_PI = Node(Op.PI)


def _parts_of_f(c: Node) -> tuple[Node, Node]:
    """The numerator of Eq. (7.2) and its denominator, which is positive, with the scales of the traces cancelled."""
    return _A * _B * c - ((_A * _SCALE_B) ** 2 + (_B * _SCALE_A) ** 2), c**2 - 4 * _SCALE**2


def _f(c: Node) -> Node:
    return _divided(*_parts_of_f(c))


PARTS_OF_F = (_parts_of_f(_C), _parts_of_f(_D))
"""Those of F, and those of the partner's F."""


def _length(trace: Node, scale: Node, bits: Node) -> Node:
    """Eq. (2.6) for a scaled trace."""
    half = abs(trace) / 2
    return 2 * (_safe_log(half + _safe_sqrt(half**2 - scale**2)) + bits * _safe_log(2))


def _acosh(x: Node) -> Node:
    return _safe_log(x + _sqrt(x - 1) * _safe_sqrt(x + 1))


def _asin(x: Node) -> Node:
    return 2 * _atan(_divided(x, 1 + _sqrt(1 - x**2)))


_F = _f(_C)
_SINE = _sqrt(_F)
_LOOPS = [_length(_divided(x, _SINE), *scale) for x, *scale in ((_A, _SCALE_A, _BITS_A), (_B, _SCALE_B, _BITS_B))]
_ANGLE = 2 * _atan(_divided(_SINE, _sqrt(1 - _F)))

CONSTANTS = {"pi": _PI, "sqrt2": Node(Op.SQRT2)}
OF_ORBITS = {
    "letters": _READ[Column.LETTERS],
    "trace": _divided(_C, _SCALE),
    "length": _length(_C, _SCALE, _BITS),
    "crossing_count": _READ[Column.CROSSING_COUNT],
    "through_corner": _READ[Column.THROUGH_CORNER],
    "separating": _READ[Column.SEPARATING],
    **{f"h{k}": _READ[column] for k, column in enumerate(HOMOLOGY)},
}
TRUTHS = (OF_ORBITS["through_corner"], OF_ORBITS["separating"])
"""These are 1 or 0 among numbers, and can also stand alone as a condition."""

OF_BISECTIONS = {
    "F": _F,
    "F_partner": _f(_D),
    "trace_a": _divided(_A, _SCALE_A),
    "trace_b": _divided(_B, _SCALE_B),
    "trace_partner": _divided(_D, _SCALE),
    "length_a": _length(_A, _SCALE_A, _BITS_A),
    "length_b": _length(_B, _SCALE_B, _BITS_B),
    "length_partner": _length(_D, _SCALE, _BITS),
    "length_difference": OF_ORBITS["length"] - _length(_D, _SCALE, _BITS),
    "letters_a": _READ[Column.LETTERS_A],
    "letters_b": _READ[Column.LETTERS_B],
    "letters_z": _READ[Column.LETTERS_Z],
    "angle": _ANGLE,
    "width": 2 * _acosh(_safe_sqrt(_max(_F, 1 - _F))),
    # The term 0 * angle leaves it undefined where there is no angle.
    "loop_length": _min(*_LOOPS) + 0 * _ANGLE,
}
ALIASES = {"a": "trace_a", "b": "trace_b", "c": "trace", "d": "trace_partner", "n": "letters", "L": "length"}

TRACE_PRODUCT = _A * _B * _C
"""Tr A Tr B Tr AB, up to a positive factor."""

FUNCTIONS: dict[str, Callable[[Node], Node]] = {
    "abs": abs,
    "floor": floor,
    "sqrt": lambda x: CONSTANTS["sqrt2"] if x is constant(2) else _sqrt(x),
    "exp": _exp,
    "log": _log,
    "ln": _log,
    "sin": _sin,
    "cos": _cos,
    "tan": lambda x: _sin(x) / _cos(x),
    "asin": _asin,
    "acos": lambda x: _PI / 2 - _asin(x),
    "atan": _atan,
    "sinh": lambda x: (_exp(x) - _exp(-x)) / 2,
    "cosh": lambda x: (_exp(x) + _exp(-x)) / 2,
    "tanh": lambda x: 1 - _divided(2, _exp(2 * x) + 1),
    "asinh": lambda x: _safe_log(x + _safe_sqrt(x**2 + 1)),
    "acosh": _acosh,
}
FOLDS = {"min": _min, "max": _max}

# What people write for a name, where the nearest spelling would be another one. The keys are in lower case.
USUAL_MISTAKES = {
    "eps": "angle",
    "epsilon": "angle",
    "delta": "width",
    "tr": "trace",
    "homology": "h0, h1, h2, h3",
    "simple": "crossing_count == 0",
    "crossings": "crossing_count",
    "e": "exp(1)",
    "mod": "x % y",
    "pow": "x^y",
    "ceil": "-floor(-x)",
    "arcosh": "acosh",
    "arsinh": "asinh",
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "sinh", "cosh")},
}
