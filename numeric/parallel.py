"""Work on several threads. Kernels release the GIL, so threads use all cores and share what is compiled."""

import os
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import TypeVar

from ..exact.errors import InputError
from ..exact.limits import MAX_WORKERS

T = TypeVar("T")
R = TypeVar("R")


def worker_count(workers: int | None) -> int:
    """The number asked for, or that of the cores which this process may use."""
    if workers is None:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not 1 <= workers <= MAX_WORKERS:
        raise InputError(f"{workers} workers: give 1 to {MAX_WORKERS}")
    return workers


def as_they_finish(work: Callable[[T], R], items: Iterable[T], workers: int) -> Generator[tuple[T, R], None, None]:
    """Each item with its result. Only a few items are taken ahead, so there may be any number of them."""
    if workers == 1:
        yield from ((item, work(item)) for item in items)
        return
    pool, items = ThreadPoolExecutor(workers), iter(items)
    running: dict[Future[R], T] = {}
    try:
        while True:
            running |= {pool.submit(work, item): item for item in islice(items, 8 * workers - len(running))}
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
