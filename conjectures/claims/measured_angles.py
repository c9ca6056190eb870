"""Sections VI A and VII C: the densities of angles and widths."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...numeric.fast.avoided import avoided_histogram
from ...numeric.fast.crossings import angle_histogram
from ...numeric.fast.segments import Path
from ...numeric.fast.tables import Array
from ...numeric.statistics.averages import Sums
from ...numeric.statistics.ensembles import Ensemble
from ...numeric.surface import REGULAR
from ...numeric.theory import loops as theory
from ..claim import Run, claim
from ..evidence.samples import ensemble_of, geodesics, over_orbits, scope, sizes
from ..evidence.significance import Estimate, curve, middles, tested
from ..figures import Figure, Plot
from ..findings import Comparison, Evidence, Finding, Verdict

_ANGLES = np.concatenate([[0, 0.05, 0.1, 0.2, 0.35], np.linspace(0.55, math.pi, 10)])
_WIDTHS = np.array([0, 0.1, 0.2, 0.35, 0.55, 0.8, 1.05, 1.3, 1.5])
_CLOSING = 15.0
_METHOD = (
    r"Each bin's count is turned into the effective length $l_{\mathrm{eff}}$ that it implies, which isolates the term "
    f"of first order in $L$. The allowance is a share {_CLOSING:g}/L of it, for closing a word."
)


def _implied(
    run: Run, task: str, ensemble: Ensemble, weights: Array, count: Callable[[Path], Array]
) -> tuple[Sums, float]:
    """Sums of l_eff for each bin, by Eq. (6.6) solved for it, then of the total count and L^2; and the mean length."""

    def observe(p: Path) -> Array:
        counts = count(p)
        return np.append(
            p.length / 2 - counts * math.pi * theory.AREA / (p.length * weights), [counts.sum(), p.length**2]
        )

    sums = over_orbits(run, task, ensemble, observe)
    return sums, math.sqrt(sums.groups[:, -1].sum() / ensemble.count)


@lru_cache(maxsize=4)
def _angles(run: Run) -> tuple[Ensemble, Sums, float]:
    ensemble = ensemble_of(run, "trajectory", (2000, 500), (30_000, 500), (200_000, 500))
    weights = -np.diff(np.cos(_ANGLES))
    return ensemble, *_implied(
        run, "Crossing angles", ensemble, weights, lambda p: angle_histogram(p, _ANGLES, REGULAR)
    )


def _figure(
    name: str, axis: str, edges: Array, weights: Array, found: Estimate, expected: Array, length: float
) -> tuple[Plot, Plot]:
    at, scale = middles(edges), length * weights / np.diff(edges) / (math.pi * theory.AREA)
    density = found._replace(value=length / 2 - found.value).points("measured", at, scale)
    return (
        Plot(
            f"Density at $L$ = {length:.0f}",
            axis,
            "number per unit",
            (density, curve(name, at, (length / 2 - expected) * scale)),
        ),
        Plot(
            "The term of first order",
            axis,
            r"$l_{\mathrm{eff}}$",
            (found.points("measured", at), curve(name, at, expected)),
            (found.residuals("measured", at, expected),),
        ),
    )


@claim(
    "angle-density",
    section="VI A",
    place="Eqs. (6.6), (6.7)",
    title="The density of angles",
    recorded=Verdict.CONFIRMED,
    statement=r"$P(\epsilon|L) = L \sin\epsilon\,(L/2 - l_{\mathrm{eff}}) / (\pi A)$, with $l_{\mathrm{eff}} = "
    r"-2\ln\sin(\epsilon/2) + \phi(\epsilon)$.",
)
def angle_density(run: Run, shift: float = 0.0) -> Finding:
    (ensemble, sums, length), g = _angles(run), geodesics(run)
    found, expected = Estimate.of(sums, lambda mean: mean[:-2]), theory.mean_effective_length(g, _ANGLES) + shift
    test, control = (found.against(x, expected * _CLOSING / length) for x in (expected, theory.phi(g)))
    total = Estimate.of(sums, lambda mean: mean[-2] / mean[-1] * 4 * math.pi**2)
    panels = _figure("Eq. (6.6)", r"angle $\epsilon$", _ANGLES, -np.diff(np.cos(_ANGLES)), found, expected, length)
    return Finding(
        tested(test.passed, [control]),
        Evidence.STATISTICAL,
        "The density of crossing angles has the logarithmic term that the paper gives.",
        scope(ensemble),
        (
            _METHOD,
            test.told("Eq. (6.7), from our length spectrum"),
            control.told("Control, the same without its logarithm"),
        ),
        comparisons=(
            Comparison(
                r"all crossings, over $L^2/(4\pi^2)$",
                f"{1 - expected @ -np.diff(np.cos(_ANGLES)) / length:.5f}, by Eq. (6.6)",
                str(total),
            ),
        ),
        figures=(Figure("angle-density", "The crossing angles of ergodic orbits.", panels),),
        data=sizes(ensemble),
    )


@claim(
    "constant-c",
    section="VI A",
    place="Eq. (6.9)",
    title="The constant c",
    recorded=Verdict.CORRECTED,
    statement=r"$c = 2e^{\phi(0)/2} \approx 3.16$, from the orbits up to length 12.",
)
def constant_c(run: Run, printed: float = 3.16) -> Finding:
    g, (ensemble, sums, length) = geodesics(run), _angles(run)
    limit = theory.constant_c(theory.phi(g))
    others = (theory.phi(g, window=window, reach=g.reach - less) for window in (8, 10) for less in (0, 0.5, 1))
    error = 2 * max(abs(theory.constant_c(x) - limit) for x in others)
    cuts = np.linspace(9, 16, 701)
    sharp = np.array([theory.constant_c(theory.phi_sharp(g, cut)) for cut in cuts])
    near, weights = sharp[abs(cuts - 12) <= 0.5], -np.diff(np.cos(_ANGLES)) / 2
    expected = theory.mean_effective_length(g, _ANGLES)
    measured = Estimate.of(sums, lambda mean: limit * np.exp((mean[:-2] - expected) @ weights / 2))
    allowance = limit * expected @ weights * _CLOSING / length / 2
    test, control = measured.against(limit, allowance), measured.against(2, allowance)
    plot = Plot(
        "The cut",
        "largest length $L/2$ in the sum",
        "$c$",
        (curve("sharp cut", cuts, sharp), curve("limit", cuts[[0, -1]], [limit] * 2)),
        marks=(("the paper's cut", 12.0),),
    )
    value = Estimate(limit, error, 0)
    return Finding(
        tested(abs(printed - limit) <= 0.005 + error, [control], test.passed and error < 0.002),
        Evidence.STATISTICAL,
        f"The constant is $c = {limit:.{4 if error < 5e-5 else 3}f}$. The printed 3.16 is one value of a sum that "
        "still swings at length 12.",
        f"The length spectrum up to {g.reach:g}. " + scope(ensemble),
        (
            "The sum is averaged over its cut with a window that removes the oscillations. The error is twice "
            "the largest "
            "change over six windows: an estimate, not a bound.",
            test.told("The limit, against the $c$ that the counts of crossings imply"),
            control.told(r"Control, $\phi = 0$"),
        ),
        repair=f"$c$ = {value}.",
        comparisons=(
            Comparison("$c$", str(printed), str(value)),
            Comparison("sharp cut at 12", str(printed), f"{theory.constant_c(theory.phi_sharp(g, 12)):.4f}"),
            Comparison("sharp cuts from 11.5 to 12.5", "", f"{near.min():.3f} to {near.max():.3f}"),
            Comparison("from the counts of crossings", "", str(measured)),
        ),
        figures=(Figure("constant-c", "The constant $c$ as a function of where the sum is cut.", (plot,)),),
        data=sizes(ensemble) | {"c": limit, "error": error},
    )


@claim(
    "width-density",
    section="VII C",
    place="Eqs. (7.12), (7.23)",
    title="The density of widths",
    recorded=Verdict.CONFIRMED,
    statement=r"$P^a(\delta|L) = L \sinh\delta\,(L/2 - 2\ln(c / (2\sinh(\delta/2)))) / (\pi A)$: the density of "
    r"angles, continued.",
)
def width_density(run: Run, weight: Callable[[Array], Array] = np.cosh) -> Finding:
    ensemble, g = ensemble_of(run, "trajectory", (2500, 150), (8000, 250), (30_000, 250)), geodesics(run)
    weights, loops = np.diff(np.cosh(_WIDTHS)), np.array([0, np.inf])
    sums, length = _implied(
        run, "Widths", ensemble, weights, lambda p: avoided_histogram(p, _WIDTHS, loops, REGULAR)[0, :, 0]
    )
    found = Estimate.of(sums, lambda mean: mean[:-2])
    expected, continued = (theory.mean_effective_length(g, _WIDTHS, widths=True, constant=x) for x in (True, False))
    allowance = abs(expected) * _CLOSING / length + abs(continued - expected)
    implied = length / 2 - (length / 2 - expected) * abs(np.diff(weight(_WIDTHS))) / weights
    test, control = found.against(implied, allowance), found.against(theory.phi(g), allowance)
    panels = _figure("Eq. (7.23)", r"width $\delta$", _WIDTHS, weights, found, expected, length)
    return Finding(
        tested(test.passed, [control]),
        Evidence.STATISTICAL,
        "The measured widths of avoided crossings follow the analytic continuation of the density of angles.",
        scope(ensemble),
        (
            f"Every antiparallel encounter up to the width {_WIDTHS[-1]} is counted once, also across tiles.",
            _METHOD + r" To that is added what $\phi$ changes from its value at 0, which Eq. (6.9) neglects.",
            test.told("Eq. (7.23), with our $c$"),
            control.told("Control, the same without its logarithm"),
        ),
        figures=(Figure("width-density", "The widths of antiparallel avoided crossings in ergodic orbits.", panels),),
        data=sizes(ensemble),
    )
