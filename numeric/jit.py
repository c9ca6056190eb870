"""The one place where numba compiles a function. Importing this module loads numba."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.extending import register_jitable

F = TypeVar("F", bound=Callable[..., Any])


def _compile(function: F, **options: Any) -> F:
    options.update(nogil=True, error_model="numpy")
    try:
        return cast(F, numba.njit(function, cache=True, **options))
    except RuntimeError:  # A read-only install with no writable home has no place for the cache.
        return cast(F, numba.njit(function, **options))


def kernel(function: F) -> F:
    """Compile on first use, with strict IEEE arithmetic. The kernel releases the GIL, so threads run it at once."""
    return _compile(function)


def inline(function: F) -> F:
    """Like `kernel`, for a small function in a hot loop: it is compiled into its callers."""
    return _compile(function, inline="always")


def callable_from_kernels(*functions: Callable[..., Any]) -> None:
    """Let kernels call these plain functions, so that an integer algorithm of `exact` is written only once."""
    for function in functions:
        register_jitable(function)
