"""Formulas as trees, and their meaning in plain Fractions and mpmath. Nothing here comes from bolza.

A tree is a number's text, a name, or a tuple of an operator and its arguments.
"""

import math
import operator
from fractions import Fraction

from mpmath.ctx_mp import MPContext

mp = MPContext()
mp.dps = 120


class Undefined(Exception):
    pass


class Unsure(Exception):
    """The value is too near to a jump, or too large, for these digits to tell."""


def real(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else x


def sign(x):
    if not isinstance(x, Fraction) and abs(x) < mp.mpf("1e-50"):
        raise Unsure
    return (x > 0) - (x < 0)


def floor(x):
    if isinstance(x, Fraction):
        return Fraction(math.floor(x))
    sign(x - mp.nint(x))
    return Fraction(int(mp.floor(x)))


def require(condition):
    if not condition:
        raise Undefined


def mixed(operation):
    return lambda *xs: operation(*(xs if all(isinstance(x, Fraction) for x in xs) else map(real, xs)))


def divide(x, y):
    require(sign(y) != 0)
    return mixed(operator.truediv)(x, y)


def power(x, y):
    if abs(y) > 300:
        raise Unsure
    if sign(x) == 0:
        require(sign(y) >= 0)
        return Fraction(y == 0)
    if isinstance(y, Fraction) and y.denominator == 1:
        return x ** int(y)
    if x < 0:
        floor(y)  # This is unsure for what may be an integer.
        raise Undefined
    return mp.exp(real(y) * mp.log(real(x)))


def within(low, high, function):
    def checked(x):
        require((low is None or sign(x - low) >= 0) and (high is None or sign(high - x) >= 0))
        return function(real(x))

    return checked


def logarithm(x):
    require(sign(x) > 0)
    return mp.log(real(x))


def moderate(function):
    def checked(x):
        if abs(x) > 60:
            raise Unsure
        return function(real(x))

    return checked


subtract = mixed(operator.sub)
FUNCTIONS = {
    "abs": abs,
    "floor": floor,
    "sqrt": within(0, None, mp.sqrt),
    "log": logarithm,
    "ln": logarithm,
    "asin": within(-1, 1, mp.asin),
    "acos": within(-1, 1, mp.acos),
    "acosh": within(1, None, mp.acosh),
    "tan": lambda x: divide(mp.sin(real(x)), mp.cos(real(x))),
    **{name: within(None, None, getattr(mp, name)) for name in ("sin", "cos", "atan", "asinh")},
    **{name: moderate(getattr(mp, name)) for name in ("exp", "sinh", "cosh", "tanh")},
}
FOLDS = {"min": mixed(min), "max": mixed(max)}
ARITHMETIC = {
    "+": mixed(operator.add),
    "-": subtract,
    "*": mixed(operator.mul),
    "/": divide,
    "%": lambda x, y: subtract(x, mixed(operator.mul)(y, floor(divide(x, y)))),
    "^": power,
}
RELATIONS = {"<": {-1}, "<=": {-1, 0}, "==": {0}, "!=": {-1, 1}, ">=": {0, 1}, ">": {1}}


def matrix(word):
    a = 1 + mp.sqrt(2)
    product = mp.eye(2)
    for letter in word:
        b = mp.sqrt(2 * a) * mp.expjpi(mp.mpf(int(letter)) / 4)
        product = product * mp.matrix([[a, b], [mp.conj(b), a]])
    return product


def quantities(code, cuts, crossing_count):
    """Each name of a bisection, as a function that gives its value."""
    first, second = code[cuts[0] : cuts[1]], code[cuts[1] :] + code[: cuts[0]]

    def trace(m):
        return mp.re(m[0, 0] + m[1, 1])

    def length(t):
        return 2 * mp.acosh(abs(t) / 2)

    def peeled(w):
        return 1 + peeled(w[1:-1]) if len(w) > 2 and abs(int(w[0]) - int(w[-1])) == 4 else 0

    first, second = sorted((first, second), key=lambda w: (len(w), trace(matrix(w))))
    a, b, c = (trace(matrix(w)) for w in (first, second, first + second))
    d = trace(matrix(first) * matrix(second) ** -1)
    f, f_partner = ((a * b * t - a * a - b * b) / (t * t - 4) for t in (c, d))

    def angle():
        require(0 < f < 1)
        return 2 * mp.asin(mp.sqrt(f))

    def width():
        require(not 0 < f < 1)
        return mp.acosh(abs(2 * f - 1))

    counts = {"letters": len(code), "n": len(code), "letters_a": len(first), "letters_b": len(second)}
    counts |= {"letters_z": peeled(first) + peeled(second), "crossing_count": crossing_count}
    values = {name: Fraction(count) for name, count in counts.items()}
    values |= {"a": a, "b": b, "c": c, "d": d, "trace_a": a, "trace_b": b, "trace": c, "trace_partner": d}
    values |= {"F": f, "F_partner": f_partner, "pi": +mp.pi, "sqrt2": mp.sqrt(2), "L": length(c), "length": length(c)}
    values |= {"length_a": length(a), "length_b": length(b), "length_partner": length(d)}
    values |= {"(10 + 6 sqrt2)": 10 + 6 * mp.sqrt(2), "(3/4 sqrt2)": mp.sqrt(2) * 3 / 4}
    return {name: (lambda value=value: value) for name, value in values.items()} | {
        "angle": angle,
        "width": width,
        "loop_length": lambda: length(min(abs(a), abs(b)) / mp.sin(angle() / 2)),
    }


NAMES = list(quantities("013", (0, 1), 0))


def number(tree, names):
    if isinstance(tree, str):
        return names[tree]() if tree in names else Fraction(tree)
    head, *arguments = tree
    values = [number(argument, names) for argument in arguments]
    value = -values[0] if head == "minus" else (FUNCTIONS | FOLDS | ARITHMETIC)[head](*values)
    if abs(value) > 10**30 or (isinstance(value, Fraction) and value.denominator > 10**300):
        raise Unsure
    return value


def truth(tree, names):
    head, *arguments = tree
    if head in ("not", "and", "or"):
        values = [truth(argument, names) for argument in arguments]
        return {"not": not values[0], "and": all(values), "or": any(values)}[head]
    if head == "chain":
        x, first, y, second, z = arguments
        return all([truth((first, x, y), names), truth((second, y, z), names)])
    try:
        return sign(subtract(*(number(argument, names) for argument in arguments))) in RELATIONS[head]
    except Undefined:
        return False


BINDING = {"or": 1, "and": 2, "not": 3, "chain": 4, **dict.fromkeys(RELATIONS, 4), "+": 5, "-": 5}
BINDING |= {"*": 6, "/": 6, "%": 6, "minus": 7, "^": 8}


def spelled(tree, least=0):
    """The text with no more brackets than the manual's rules need."""
    if isinstance(tree, str):
        return tree
    head, *arguments = tree
    if head not in BINDING:
        return f"{head}({', '.join(map(spelled, arguments))})"
    own = BINDING[head]
    if head in ("not", "minus"):
        text = ("not " if head == "not" else "-") + spelled(arguments[0], own)
    elif head == "chain":
        text = " ".join(x if k % 2 else spelled(x, own + 1) for k, x in enumerate(arguments))
    elif head == "^":
        text = f"{spelled(arguments[0], own + 1)}^{spelled(arguments[1], BINDING['minus'])}"
    else:
        text = f"{spelled(arguments[0], own)} {head} {spelled(arguments[1], own + 1)}"
    return f"({text})" if own < least else text
