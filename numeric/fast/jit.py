"""The one place where numba compiles a function. Importing this module loads numba."""

from collections.abc import Callable
from types import FunctionType, ModuleType
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])

_REGISTERED: set[FunctionType] = set()


def _compile(function: F, **options: Any) -> F:
    options.update(nogil=True, error_model="numpy")
    try:
        return cast(F, numba.njit(function, cache=True, **options))
    except RuntimeError:  # A read-only install with no writable home has no place for the cache.
        return cast(F, numba.njit(function, **options))


def kernel(function: F) -> F:
    """Compile on first use, with strict IEEE arithmetic. The kernel releases the GIL, so threads run it at once."""
    return _compile(function, _nrt=True)


def lean(function: F) -> F:
    """Like `kernel`, for a function that makes no array. It counts no references, which would cost most of its time."""
    return _compile(function, _nrt=False)


def inline(function: F) -> F:
    """Like `kernel`, for a small function in a hot loop: it is compiled into its callers."""
    return _compile(function, inline="always")


def callable_from_kernels(*sources: ModuleType | Callable[..., Any]) -> None:
    """Let kernels call these plain functions, or all of a module's, so that an algorithm is written only once."""
    for source in sources:
        for function in vars(source).values() if isinstance(source, ModuleType) else [source]:
            if isinstance(function, FunctionType) and function not in _REGISTERED:
                _REGISTERED.add(function)
                # Small helpers are compiled into their callers: pruning calls them for every letter.
                register_jitable(error_model="numpy", forceinline=function.__code__.co_nlocals <= 6)(function)
