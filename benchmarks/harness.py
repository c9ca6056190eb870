"""Timing and memory measurements shared by the benchmarks. Each target is a ratio to a baseline in the same run."""

import os
import subprocess
import sys
import time
from collections.abc import Callable


def best_time(work: Callable[[], object], repeats: int = 5, clock: Callable[[], float] = time.process_time) -> float:
    """The least time in seconds of several runs; CPU time unless another clock is given."""
    times = []
    for _ in range(repeats):
        start = clock()
        work()
        times.append(clock() - start)
    return min(times)


def peak_megabytes(program: str) -> float:
    """Peak resident memory of a Python program, run as a process of its own."""
    process = subprocess.Popen([sys.executable, "-c", program])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"the measured program failed: {program}")
    return usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def show(work: str, value: float, unit: str, *, at_least: float | None = None, at_most: float | None = None) -> None:
    """Print one measurement beside its target."""
    target = ""
    if at_least is not None:
        target = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        target = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"{work:<72} {value:>10.4g} {unit:<6} {target}", flush=True)
