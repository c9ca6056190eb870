"""First runs and sweeps, against commit 21f1a73. Give the two Pythons: against_release.py RELEASE PRESENT [WORD...]

`make benchmarks` installs both in the same way. With words, only the lines that hold one of them are measured.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial

from harness import show

ROUNDS = 3

# A command with nothing compiled, and how many times as fast it should be.
COLD = {
    "sweep --max-letters 4": 10,
    "sweep --max-letters 9": 3,
    "check": 3,
    "spectrum --max-length 8": 3,
    "stats angles --letters 100 --count 10": 3,
    "verify --effort quick": 2,
}

# A call on one core, after a smaller one that loads its kernels.
WARM = {
    "sweep(max_letters={}, workers=1)": (8, 11, 5),
    "sweep('F_partner < 0', given='0 < F < 1', max_letters={}, workers=1)": (8, 11, 4),
    "spectrum({}, workers=1)": (14, 21, 3),
}


def cold_seconds(python: str, command: str) -> float:
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        empty_cache = os.environ | {"NUMBA_CACHE_DIR": folder}
        subprocess.run(
            [python, "-m", "bolza", *command.split()], cwd=folder, env=empty_cache, check=True, capture_output=True
        )
        return time.perf_counter() - start


def warm_seconds(python: str, first: str, timed: str) -> float:
    program = (
        f"from bolza import *; import time; {first}; t = time.perf_counter(); {timed}; print(time.perf_counter() - t)"
    )
    with tempfile.TemporaryDirectory() as folder:
        return float(subprocess.check_output([python, "-c", program], cwd=folder))


def compare(line: str, seconds: Callable[[str], float], pythons: tuple[str, str], target: float) -> None:
    """A shared machine changes its speed from minute to minute. So the two take turns, and the median ratio counts."""
    rounds = [[seconds(python) for python in pythons] for _ in range(ROUNDS)]
    times = "; ".join(f"{before:.1f} s, {now:.1f} s" for before, now in rounds)
    show(f"{line} ({times})", statistics.median(before / now for before, now in rounds), "times", at_least=target)


def two_cores(python: str, call: str, small: int, large: int) -> float:
    ratios = []
    for _ in range(5):
        one, two = (warm_seconds(python, call.format(small, 1), call.format(large, k)) for k in (1, 2))
        ratios.append(one / two)
    return statistics.median(ratios)


def main(release: str, present: str, *words: str) -> None:
    def is_wanted(line: str) -> bool:
        return not words or any(word in line for word in words)

    for command, target in COLD.items():
        if is_wanted(line := f"Nothing compiled: {command}"):
            compare(line, partial(cold_seconds, command=command), (release, present), target)
    for call, (small, large, target) in WARM.items():
        if is_wanted(line := f"Warm: {call.format(large)}"):
            seconds = partial(warm_seconds, first=call.format(small), timed=call.format(large))
            compare(line, seconds, (release, present), target)
    if is_wanted(line := "Two cores against one: all classes"):
        show(line, two_cores(present, "sweep(max_letters={}, workers={})", 8, 11), "times", at_least=1.8)
    if is_wanted(line := "Two cores against one: a Python function"):
        call = "sweep(lambda orbit: orbit.length > 3, max_letters={}, processes=True, workers={})"
        show(line, two_cores(present, call, 2, 7), "times", at_least=1.8)
    if is_wanted(line := "Bisections of 20,000 letters: against 2,000"):
        call = "sweep(orbits=sample(letters={}, count={}), workers=1)"
        short, long = (warm_seconds(present, call.format(2000, 1), call.format(*x)) for x in ((2000, 10), (20_000, 1)))
        show(f"{line} ({long:.1f} s)", long / (short / 10), "times", at_most=150)


if __name__ == "__main__":
    main(*sys.argv[1:])
