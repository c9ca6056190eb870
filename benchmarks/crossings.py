"""Histograms of all crossings, and the search for small angles."""

import time
from functools import partial

from baselines import all_pairs
from harness import best_time, peak_megabytes, show

import bolza


def main() -> None:
    program = "import bolza; bolza.measure('angles', bolza.sample(letters=10**5), workers=2)"
    bolza.measure("angles", bolza.sample(letters=100))
    show("Angle histogram, 10^5 letters: memory", peak_megabytes(program), "MB", at_most=500)
    word = bolza.sample(letters=10**5)[0]
    ours = best_time(lambda: bolza.measure("angles", word, workers=2), 3, time.perf_counter)
    show(
        "Angle histogram on two cores: against counting all pairs",
        best_time(lambda: all_pairs(word), 1) / ours,
        "times",
        at_least=4,
    )

    # With the angle in proportion to 1/sqrt(n), k is in proportion to n, and n log n grows 12 times.
    costs = {}
    for letters, angle in ((10**5, 0.01), (10**6, 0.01 / 10**0.5), (10**6, 0.01)):
        search = partial(bolza.pairs, bolza.Orbit(bolza.sample(letters=letters)[0]), angle)
        found, costs[letters, angle] = len(search()), best_time(search, 3)
        show(
            f"Small angles: {found:,} pairs of {letters:,} letters, per letter and pair",
            costs[letters, angle] / (letters + found) * 1e9,
            "ns",
        )
    small, large, _ = costs.values()
    show("Small angles: ten times the letters and the pairs", large / small, "times", at_most=20)


if __name__ == "__main__":
    main()
