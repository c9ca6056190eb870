"""Listing orbits, and those with few crossings."""

from harness import best_time, peak_megabytes, show

import bolza

LETTERS = 11


def main() -> None:
    top = f"bolza.list_orbits('length', max_letters={LETTERS}, sort='-crossing_count', top=10).records()"
    show("Memory of the top 10", peak_megabytes(f"import bolza; {top}"), "MB", at_most=1000)
    groups = f"bolza.list_orbits('length', max_letters={LETTERS}, group_by='crossing_count').records()"
    show("Memory of groups", peak_megabytes(f"import bolza; {groups}"), "MB", at_most=1000)

    one_core = {"max_letters": LETTERS, "workers": 1}
    sweep = best_time(lambda: bolza.sweep("crossing_count < 100 * length", **one_core), 2)
    first = best_time(lambda: bolza.list_orbits("length", sort="-crossing_count", top=10, **one_core).records(), 2)
    show("The 10 orbits with most crossings: against a sweep", first / sweep, "times", at_most=2)
    grouped = best_time(lambda: bolza.list_orbits("length", group_by="crossing_count", **one_core).records(), 2)
    show("Lengths by the number of crossings: against a sweep", grouped / sweep, "times", at_most=2)

    simple = best_time(lambda: bolza.spectrum(30, max_crossings=0, workers=1), 2)
    every = best_time(lambda: bolza.spectrum(20, workers=1), 2)
    show("Simple geodesics to length 30: against all orbits to 20", simple / every, "times", at_most=1)


if __name__ == "__main__":
    main()
