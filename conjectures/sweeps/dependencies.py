"""What a user's function depends on, as digests, so that a store can tell when its results are stale.

The walk starts at the function and follows all that its code can reach: globals, closures, defaults, the arguments of
a `partial`, and the user's own modules and classes. A library counts by its name and version. Any other object counts
by what pickle would save of it. The digests are those of the code that is loaded, whatever its file says by now.
"""

import dis
import hashlib
import importlib
import inspect
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property, partial
from pathlib import Path, PurePath
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import flint
import mpmath
import numpy as np

from ..cases.conjecture import Context

OWN_CODE = "the function's code"

_PLAIN = (type(None), type(...), bool, float, complex, str, bytes, range, Decimal, Fraction, PurePath, np.generic)
_FLINT_NUMBERS = (flint.fmpz, flint.fmpq, flint.arb, flint.acb)
# Code that uses one of these may read what no walk can reach.
_READERS = {
    "open",
    "read_text",
    "read_bytes",
    "read_csv",
    "loadtxt",
    "genfromtxt",
    "load",
    "read_words",
    "read_surface",
}
_READERS |= {"environ", "getenv", "input", "eval", "exec", "globals", "import_module", "__import__"}
_BOOKKEEPING = {"__dict__", "__weakref__", "__doc__", "__module__", "__firstlineno__", "__slotnames__", "_abc_impl"}
_BOOKKEEPING |= {"__annotations__", "__dataclass_fields__", "__dataclass_params__", "__orig_bases__"}


@cache
def _library_folders() -> tuple[Path, ...]:
    return tuple(Path(sysconfig.get_path(name)).resolve() for name in ("stdlib", "platstdlib", "purelib", "platlib"))


def is_library(name: str | None) -> bool:
    """Whether a module is installed, as against being the user's own."""
    top = (name or "").partition(".")[0]
    if top == "bolza" or top in sys.builtin_module_names:
        return True
    file = getattr(sys.modules.get(name or ""), "__file__", None)
    if top == "__main__" or not file:
        return False
    path = Path(file).resolve()
    return "site-packages" in path.parts or any(path.is_relative_to(folder) for folder in _library_folders())


def _library_state(name: str) -> object:
    """A library's version, and its global precision if it has one. Our own version does not outdate a store."""
    top = name.partition(".")[0]
    version = None if top == "bolza" else getattr(sys.modules.get(top), "__version__", None)
    return version, {"mpmath": mpmath.mp.prec, "flint": flint.ctx.prec}.get(top)


def _nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of its inner functions and comprehensions."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


def _used(code: CodeType, *operations: str) -> list[str]:
    """The names to which the code applies these operations."""
    steps = (step for inner in _nested(code) for step in dis.get_instructions(inner))
    return list(dict.fromkeys(step.argval for step in steps if step.opname in operations))


class _Walk:
    """Writes all that it meets into one digest. `attributes` are the names that the code asks of any module."""

    def __init__(self, name: str, attributes: set[str], unknown: dict[str, None]) -> None:
        self.name = name
        self.attributes = attributes
        self.unknown = unknown
        self.digest = hashlib.sha256()
        # The objects are kept alive, so that no other can take the same id.
        self.seen: dict[Any, tuple[int, Any]] = {}

    def write(self, *items: object) -> None:
        self.digest.update(ascii(items).encode())

    def is_new(self, key: Any, value: Any) -> bool:
        if key in self.seen:
            self.write("again", self.seen[key][0])
            return False
        self.seen[key] = len(self.seen), value
        return True

    def visit(self, value: Any) -> None:
        if type(value) is int:
            self.write(hex(value))
        elif isinstance(value, _PLAIN) and is_library(type(value).__module__):
            self.write(type(value).__name__, value)
        elif isinstance(value, _FLINT_NUMBERS):
            self.write(value.repr())
        elif type(value) in (tuple, list):
            if type(value) is tuple or self.is_new(id(value), value):
                self.write(type(value).__name__, len(value))
                for item in value:
                    self.visit(item)
        elif type(value) in (set, frozenset):
            # The order of a set of strings differs from one process to the next.
            self.write(sorted(digest_of(self.name, item, self.attributes, self.unknown) for item in value))
        elif isinstance(value, ModuleType):
            self.module(value)
        elif self.is_new(id(value), value):
            self.compound(value)

    def compound(self, value: Any) -> None:
        if type(value) is dict:
            self.visit(tuple(value.items()))
        elif isinstance(value, CodeType):
            self.visit((value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_freevars))
        elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
            self.write(str(value.dtype), value.shape, hashlib.sha256(value.tobytes()).hexdigest())
        elif isinstance(value, FunctionType | type | BuiltinFunctionType) and is_library(value.__module__):
            self.write(value.__module__, value.__qualname__, _library_state(value.__module__))
            # A library's decorator keeps the user's function in its closure.
            self.visit([x for _, x in _closure(value) if callable(x) and not is_library(getattr(x, "__module__", ""))])
        elif isinstance(value, FunctionType | MethodType | partial) or hasattr(value, "__wrapped__"):
            self.function(value)
        elif isinstance(value, type):
            self.visit((value.__bases__, {k: x for k, x in vars(value).items() if k not in _BOOKKEEPING}))
        elif isinstance(value, property | cached_property):
            self.visit(value.fget if isinstance(value, property) else value.func)
        elif inspect.isdatadescriptor(value) or isinstance(value, mpmath.ctx_base.StandardBaseContext):
            self.write(type(value).__name__, getattr(value, "prec", None))
        elif value is flint.ctx:
            self.write(_library_state("flint"))
        else:
            self.pickled(value)

    def function(self, value: Any) -> None:
        outer = self.attributes
        parts, self.attributes = _parts(value, self.unknown)
        self.attributes |= outer
        self.visit(tuple(parts.items()))
        self.attributes = outer

    def module(self, module: ModuleType) -> None:
        if is_library(module.__name__):
            self.write(module.__name__, _library_state(module.__name__))
            return
        used = sorted(name for name in vars(module) if name in self.attributes and not name.startswith("__"))
        if self.is_new((id(module), *used), module):
            self.visit(tuple((name, vars(module)[name]) for name in used))

    def pickled(self, value: Any) -> None:
        try:
            recipe = value.__reduce_ex__(4)
            # The last two parts, the items of a list and of a dict, are iterators.
            parts = recipe if isinstance(recipe, str) else (*recipe[:3], *(list(items or ()) for items in recipe[3:5]))
        except Exception:
            self.unknown[f"{self.name}, which holds a {type(value).__name__}"] = None
            parts = ()
        self.visit((type(value), parts))


def digest_of(name: str, value: Any, attributes: set[str], unknown: dict[str, None]) -> str:
    walk = _Walk(name, attributes, unknown)
    try:
        walk.visit(value)
    except RecursionError:
        unknown[f"{name}, which is nested too deeply"] = None
        return ""
    return walk.digest.hexdigest()[:24]


def _closure(function: Any) -> Iterator[tuple[str, Any]]:
    cells = getattr(function, "__closure__", None) or ()
    for name, cell in zip(function.__code__.co_freevars if cells else (), cells, strict=True):
        try:
            yield name, cell.cell_contents
        except ValueError:  # The variable has no value yet.
            continue


def _imported_inside(code: CodeType, unknown: dict[str, None]) -> Iterator[tuple[str, ModuleType]]:
    """The modules that the code imports as it runs. It would import them in any case."""
    for name in _used(code, "IMPORT_NAME"):
        try:
            yield f"the module {name}", importlib.import_module(name)
        except Exception:
            unknown[f"the module {name or 'that it imports'}"] = None


def _parts(function: Any, unknown: dict[str, None]) -> tuple[dict[str, Any], set[str]]:
    """What a callable is made of, by names that its author would know; and the attributes that its code asks for."""
    if isinstance(function, partial):
        parts, attributes = _parts(function.func, unknown)
        arguments = {f"the argument {name}": value for name, value in function.keywords.items()}
        return parts | arguments | ({"the arguments of partial": function.args} if function.args else {}), attributes
    if isinstance(function, MethodType):
        parts, attributes = _parts(function.__func__, unknown)
        return parts | {"the method's object": function.__self__}, attributes
    if not isinstance(function, FunctionType) or is_library(function.__module__):
        if hasattr(function, "__wrapped__"):
            return _parts(function.__wrapped__, unknown)
        return {"the callable object": function}, set()

    code = function.__code__
    attributes = {name for inner in _nested(code) for name in inner.co_names}
    unknown |= {f"what it reads through {name}": None for name in sorted(attributes & _READERS)}
    # getattr(module, "name") asks for an attribute too.
    attributes |= {x for inner in _nested(code) for x in inner.co_consts if isinstance(x, str)}
    positional = code.co_varnames[: code.co_argcount]
    defaults: Mapping[str, Any] = dict(zip(positional[::-1], (function.__defaults__ or ())[::-1], strict=False))
    scope = function.__globals__
    parts = {OWN_CODE: code}
    parts |= {name: scope[name] for name in _used(code, "LOAD_GLOBAL", "LOAD_NAME") if name in scope}
    parts |= dict(_closure(function))
    parts |= {
        f"the default of {name}": value for name, value in {**defaults, **(function.__kwdefaults__ or {})}.items()
    }
    parts |= {f"its attribute {name}": value for name, value in vars(function).items() if not name.startswith("__")}
    return parts | dict(_imported_inside(code, unknown)), attributes


def context_of(function: Any) -> Context:
    """A digest for the function's code, and one for each thing that it names."""
    unknown: dict[str, None] = {}
    parts, attributes = _parts(function, unknown)
    digests = {name: digest_of(name, value, attributes, unknown) for name, value in parts.items()}
    return Context(digests, tuple(unknown))
