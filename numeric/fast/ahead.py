"""Compiling on a second core. numba compiles one kernel at a time, so that takes a second process."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from ...support.parallel import worker_count
from .kernel_cache import cache_folder


@contextmanager
def compiled_ahead(rehearsal: Callable[[], object], workers: int | None) -> Iterator[None]:
    """While the block compiles the kernels that it needs first, another process rehearses those that come later.

    That fills the cache. If it is still at a kernel when the block gets there, the block waits, and compiles nothing
    twice. Whatever becomes of the process, no result depends on it. It is started only once for each cache.
    """
    helper = None
    folder = cache_folder()
    if folder and min(worker_count(workers), worker_count(None)) > 1 and "numba" not in sys.modules:
        name = f"{rehearsal.__module__}.{rehearsal.__name__}"
        with suppress(OSError):
            (folder / f"{name}.begun").touch(exist_ok=False)
            # -P keeps the user's folder off the path, so that no file there is taken for a module.
            command = [sys.executable, "-P", "-c", f"import {rehearsal.__module__}; {name}()"]
            nowhere = subprocess.DEVNULL
            helper = subprocess.Popen(command, stdin=nowhere, stdout=nowhere, stderr=nowhere)
    try:
        yield
    finally:
        if helper:
            helper.kill()
            helper.wait()
