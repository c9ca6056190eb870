"""Fixed points, pruning, counting, memory and start-up, on one core."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
from baselines import all_pairs, eighteen_matrices
from harness import best_time, peak_megabytes, show

import bolza
from bolza.numeric.balls.precision import working_precision
from bolza.numeric.fast.compiled_pruning import pruned
from bolza.numeric.fast.paths import fixed_points
from bolza.numeric.fast.strands import count_crossings
from bolza.numeric.geometry.segments import stable_ends
from bolza.numeric.geometry.surface import REGULAR
from bolza.numeric.geometry.tables import Array, tables

MILLION = 10**6


def hard_words(n: int) -> dict[str, Array]:
    noise = np.random.default_rng(0).integers(0, 8, n, dtype=np.uint8)
    arm = bolza.sample("random", letters=n // 2)[0]
    words = {
        "(052)^k": bolza.Word(f"(052)^{n // 3}"),
        "a chain of flips": bolza.Word(f"7 (250)^{n // 3} 1"),
        "a deep conjugation": arm * bolza.Word("36") * arm.inverse(),
    }
    return {"random letters": noise} | {name: np.array(word) for name, word in words.items()}


def construction() -> None:
    word, t = bolza.sample(letters=MILLION)[0], tables(REGULAR)
    code = np.array(word)
    ours = best_time(lambda: fixed_points(code, t), 15)
    show(
        "Fixed points, 10^6 letters: against 18 matrices",
        best_time(lambda: eighteen_matrices(code), 3) / ours,
        "times",
        at_least=30,
    )
    with working_precision(100):
        behind, ahead = (np.array([complex(z) for z in stable_ends(w, REGULAR)]) for w in (word.inverse(), word))
    error = abs(np.array(fixed_points(code, t)) - [np.roll(behind[::-1], 1), ahead]).max()
    show("Fixed points, 10^6 letters: worst error against balls", error, "", at_most=1e-14)
    for (name, small), large in zip(hard_words(MILLION).items(), hard_words(10 * MILLION).values(), strict=True):
        cost = best_time(partial(pruned, small))
        show(f"Pruning {name}, 10^6 letters: against the fixed points", cost / ours, "times", at_most=5)
        show(
            f"Pruning {name}: 10^7 against 10^6 letters",
            best_time(partial(pruned, large), 3) / cost,
            "times",
            at_most=15,
        )


def counting() -> None:
    word = bolza.sample(letters=10**5)[0]
    if count_crossings(word) != all_pairs(word):
        raise RuntimeError("the two counts differ")
    ratio = best_time(lambda: all_pairs(word), 1) / best_time(lambda: count_crossings(word), 15)
    show("Counting crossings, 10^5 letters: against all pairs", ratio, "times", at_least=300)
    program = (
        "import bolza; from bolza.numeric.fast.paths import segments; word = bolza.sample(letters=10**7)[0]; "
        "found = segments(word); bolza.Orbit(word).crossing_count"
    )
    show("All segments of 10^7 letters, with the crossing count", peak_megabytes(program), "MB", at_most=2000)


def start_up() -> None:
    commands = (
        [str(Path(sys.executable).with_name("bolza")), "orbit", "366452"],
        [sys.executable, "-c", "import flint, mpmath"],
    )
    ours, bare = (
        best_time(partial(subprocess.run, x, check=True, capture_output=True), 15, time.perf_counter) for x in commands
    )
    show("bolza orbit 366452: against importing flint and mpmath", ours / bare, "times", at_most=4)


if __name__ == "__main__":
    counting()
    construction()
    start_up()
