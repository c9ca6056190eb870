"""A number that is written as an expression, such as "2*acosh(1 + sqrt2)", to any precision.

Python's parser reads it, and nothing of it is ever run. A decimal stands for itself, not for the nearest float.
"""

import ast
import operator
import re
from functools import lru_cache
from typing import Any

from flint import acb, arb

from ...support.errors import InputError, quoted, require_choice
from ...support.limits import MAX_FORMULA_CHARACTERS

_TRIGONOMETRIC = ("sin", "cos", "tan", "sinh", "cosh", "tanh")
_FUNCTIONS = ("sqrt", "exp", "log", *_TRIGONOMETRIC, *("a" + name for name in _TRIGONOMETRIC))
_OPERATORS = {ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv}
_IMAGINARY_UNITS = ("i", "j", "I")
_NUMBER = r"(?<![\w.])((?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
_HINT = 'give a number, or an expression such as "2*acosh(1 + sqrt2)"'


@lru_cache(maxsize=256)
def _parsed(text: str) -> ast.expr:
    """Each number becomes a string, which keeps its digits. One before a name is a factor, as in 6 sqrt2."""
    if len(text) > MAX_FORMULA_CHARACTERS or not re.fullmatch(r"[\w\s.+\-\u2212*/^()]+", text):
        raise InputError(f"{quoted(text)} is no number: {_HINT}")
    source = " ".join(text.replace("\u2212", "-").replace("^", "**").split())
    source = re.sub(_NUMBER, r"('\1')", source)
    source = re.sub(r"'\) ?(?=[a-zA-Z])", "')*", source)
    source = re.sub(r"\barc?(?=(sin|cos|tan))", "a", source)
    try:
        return ast.parse(source, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise InputError(f"{quoted(text)} is no number: {_HINT}") from None


def _value(node: ast.expr, kind: Any) -> Any:
    match node:
        case ast.Constant(value=str(digits)) if len(digits.lower().partition("e")[2]) <= 6:
            return kind(arb(digits))
        case ast.Name(id=name) if name in _IMAGINARY_UNITS and kind is acb:
            return acb(0, 1)
        case ast.Name(id=name):
            require_choice(name, ("pi", "sqrt2"), "constant")
            return kind(arb.pi() if name == "pi" else arb(2).sqrt())
        case ast.UnaryOp(op=ast.USub() | ast.UAdd() as sign, operand=operand):
            return _value(operand, kind) * (-1 if isinstance(sign, ast.USub) else 1)
        case ast.BinOp(left=base, op=ast.Pow(), right=exponent):
            power = _value(exponent, kind)
            return _value(base, kind) ** power if abs(power) < 10**6 else kind(arb("nan"))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return _OPERATORS[type(op)](_value(left, kind), _value(right, kind))
        case ast.Call(func=ast.Name(id=name), args=[argument], keywords=[]):
            require_choice(name, _FUNCTIONS, "function")
            return getattr(_value(argument, kind), name)()
    raise SyntaxError


def constant(text: str, kind: Any = arb) -> Any:
    """The value at Arb's precision, as an `arb` or an `acb`. It is not finite where it is undefined.

    >>> round(float(constant("2 arcosh(1 + sqrt2)")), 6), complex(constant("(1+2j)^2", acb))
    (3.057142, (-3+4j))
    """
    try:
        return _value(_parsed(text), kind)
    except (SyntaxError, RecursionError):
        raise InputError(f"{quoted(text)} is no number: {_HINT}") from None
