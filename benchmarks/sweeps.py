"""The speed and memory of sweeps."""

from baselines import plain_classes
from harness import best_time, peak_megabytes, show

import bolza

LETTERS = 10


def main() -> None:
    for letters in (9, 11):
        megabytes = peak_megabytes(f"import bolza; bolza.sweep(max_letters={letters})")
        show(f"Memory of a sweep up to {letters} letters", megabytes, "MB", at_most=1000)
    codes, covered = list(bolza.sample("random", letters=LETTERS, count=300)), bolza.sweep(max_letters=LETTERS).cases
    plain = best_time(lambda: [plain_classes(code) for code in codes], 3) / (len(codes) * LETTERS * (LETTERS - 1) / 2)
    built_in = best_time(lambda: bolza.sweep(max_letters=LETTERS, workers=1), 3)
    show("Classes, per bisection covered: against a plain loop", plain * covered / built_in, "times", at_least=2000)
    formula = best_time(lambda: bolza.sweep("F_partner < 0", given="0 < F < 1", max_letters=LETTERS, workers=1), 3)
    show("A user's polynomial formula: against the built-in sweep", formula / built_in, "times", at_most=3)


if __name__ == "__main__":
    main()
