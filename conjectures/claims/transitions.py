"""Section V B: correlations between the letters of an ergodic orbit."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from ...numeric.ball import certified
from ...numeric.fast.tables import Array
from ...numeric.statistics.averages import Sums
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.statistics.plans import transition_counts
from ...numeric.theory.transitions import ergodic_length, one_step_table, two_step_table
from ..claim import Run, claim
from ..evidence.lengths import CLOSING, lengths
from ..evidence.samples import ensemble_of, over_draws, scope, sizes
from ..evidence.significance import Estimate, tested
from ..findings import Comparison, Evidence, Finding, Verdict


@lru_cache(maxsize=4)
def _triples(run: Run) -> tuple[Ensemble, Sums]:
    """Runs of three letters, turned so that each begins with 4."""
    ensemble = ensemble_of(run, "trajectory", (100, 20_000), (500, 100_000), (10_000, 100_000))

    def observe(index: int) -> Array:
        counts = transition_counts(ensemble.code(index), 2)
        return sum((np.roll(counts[k], 4 - k, axis=(0, 1)) for k in range(8)), np.zeros((8, 8)))

    return ensemble, over_draws(run, "Transitions", ensemble, observe)


@claim(
    "one-step-table",
    section="V B",
    place="Eq. (5.10)",
    title="One-step transition probabilities",
    recorded=Verdict.CORRECTED,
    statement="The letter 4 is followed by 1, 2, 3 and 4 with the probabilities 0.6201, 0.2089, 0.1200 and 0.0510.",
)
def one_step(run: Run, printed: Sequence[float] = (0.6201, 0.2089, 0.1200, 0.0510)) -> Finding:
    (ensemble, sums), theory = _triples(run), one_step_table()[4, 1:5]
    measured = Estimate.of(sums, lambda counts: counts.sum(axis=1)[1:5] / counts.sum())
    allowance = 3 / (ensemble.letters or 1)
    test, control = measured.against(theory, allowance), measured.against(1 / 7, allowance)
    as_printed, as_sums = (bool(abs(theory * factor - printed).max() <= 5e-5) for factor in (1, np.array([2, 2, 2, 1])))
    return Finding(
        tested(as_printed and test.passed, [control], as_sums and test.passed),
        Evidence.STATISTICAL,
        r"The table's first three entries are sums over two sides: $P_{4 \to 1}$ is " f"{theory[0]:.6f}, not 0.6201.",
        scope(ensemble),
        (
            "By Crofton's formula each probability is a sum of four distances between corners, over twice a side.",
            "The allowance for closing a word is 3/n.",
            test.told("The closed form, against trajectories"),
            control.told("Control, uncorrelated letters"),
        ),
        repair=r"Head the columns $P_{4 \to 1} + P_{4 \to 7}$, $P_{4 \to 2} + P_{4 \to 6}$, $P_{4 \to 3} + "
        r"P_{4 \to 5}$ "
        r"and $P_{4 \to 4}$. All printed digits are then right.",
        comparisons=tuple(
            Comparison(rf"$P_{{4 \to {k + 1}}}$", f"{printed[k]:.4f}", f"{theory[k]:.8f}; measured {measured.pick(k)}")
            for k in range(4)
        ),
        data=sizes(ensemble),
    )


@claim(
    "markov-lengths",
    section="V B",
    place="after Eq. (5.10)",
    title="Markov chains",
    recorded=Verdict.CORRECTED,
    statement="One-step and two-step chains have the lengths 1.694 and 1.643 per letter. The two-step "
    "probabilities are "
    "16 numbers, up to 30% off the products of one-step ones.",
)
def markov_lengths(run: Run, printed: Sequence[float] = (1.694, 1.643)) -> Finding:
    (ensemble, sums), one, chord = _triples(run), one_step_table(), float(certified(ergodic_length))
    joint, products = (one[4, 1:, None] * table for table in (two_step_table()[4, 1:], one[1:]))
    numbers, off = (
        len(np.unique(joint[joint > 0].round(12))),
        float(abs(joint[joint > 0] / products[joint > 0] - 1).max()),
    )
    measured, closing = Estimate.of(sums, lambda counts: counts[1:] / counts.sum()), 3 / (ensemble.letters or 1)
    table, control = measured.against(joint, closing), measured.against(products, closing)
    chains = [lengths(run, kind) for kind in ("markov1", "markov2")]
    found = {after: [chain.moments(after_pruning=after).pick(0) for chain in chains] for after in (True, False)}
    allowance = 5e-4 + CLOSING / chains[0].letters
    tests = {after: [x.against(p, allowance) for x, p in zip(found[after], printed, strict=True)] for after in found}
    rest = table.passed and numbers == 16 and 0.25 <= off <= 0.3
    return Finding(
        tested(
            rest and any(all(test.passed for test in pair) for pair in tests.values()),
            [control],
            rest and chord < found[True][1].value < found[True][0].value,
        ),
        Evidence.STATISTICAL,
        f"The chains have {found[True][0].value:.3f} and {found[True][1].value:.3f} per letter of the code, not "
        "1.694 and 1.643.",
        scope(*(chain.ensemble for chain in chains), ensemble),
        (
            "The probabilities come from Crofton's formula, on one tile and on two.",
            table.told("The two-step table, against trajectories"),
            control.told("Control, the products of one-step probabilities"),
            f"For lengths the allowance is the rounding and {CLOSING:g}/n.",
            *(
                test.told(f"{p}, with letters counted {'after pruning' if after else 'as drawn'}")
                for after in tests
                for p, test in zip(printed, tests[after], strict=True)
            ),
        ),
        repair="The chains draw words that can be shortened, so say how letters are counted. Per letter of "
        "the code, the "
        "lengths do fall towards the ergodic one.",
        open_question="How did the paper count letters? Its Markov lengths lie between our values before and "
        "after pruning.",
        comparisons=(
            *(
                Comparison(f"{name}, {'after pruning' if after else 'as drawn'}", str(printed[k]), str(found[after][k]))
                for k, name in enumerate(("one step", "two steps"))
                for after in found
            ),
            Comparison("distinct two-step numbers", "16", str(numbers)),
            Comparison("largest departure from the product", "up to 30%", f"{off:.1%}"),
        ),
        data=sizes(*(chain.ensemble for chain in chains), ensemble),
    )
