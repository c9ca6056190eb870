"""The form factor, the spacings and the number variance of some spectra, beside those of random matrices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...numeric.geometry.tables import Array
from ...numeric.levels.level_list import Levels
from ...numeric.statistics import unfolded
from ...support.errors import InputError
from ...support.tabular import Tabular
from ...theory import random_matrices
from ...theory.random_matrices import ENSEMBLES
from ..figures import Figure, Plot
from .significance import Estimate, curve, middles

FORMAT = 1
WINDOW = 0.01

_LATEST = 2.0
_SPACING_EDGES = np.linspace(0, 4, 21)
_SIZES = np.arange(1, 21) / 2

# The title of each quantity's plot, and its two axes.
_LABELS = {
    "form_factor": ("Form factor", r"$\tau$", r"$K(\tau)$"),
    "spacings": ("Spacings", "$s$", "$P(s)$"),
    "number_variance": ("Number variance", "$L$", r"$\Sigma^2(L)$"),
}


class Row(NamedTuple):
    """One point of a quantity, with its standard error and the three predictions."""

    x: float
    value: float
    error: float
    goe: float
    gue: float
    poisson: float


def _rows(x: Array, measured: tuple[Array, Array], predicted: list[Array]) -> tuple[Row, ...]:
    """A window that holds no value has no row."""
    table = np.column_stack([x.round(12), *measured, *predicted])
    return tuple(Row(*row) for row in table[np.isfinite(table).all(axis=1)].tolist())


@dataclass(frozen=True)
class Fluctuations(Tabular):
    """Three tables with the columns `x`, `value`, `error`, `goe`, `gue` and `poisson`. `levels` counts each class.

    >>> import bolza
    >>> picket_fence = bolza.fluctuations(range(1000))
    >>> round(picket_fence.number_variance[0].value, 2)
    0.25
    """

    levels: tuple[int, ...]
    window: float
    form_factor: tuple[Row, ...] = field(repr=False)
    spacings: tuple[Row, ...] = field(repr=False)
    number_variance: tuple[Row, ...] = field(repr=False)

    def records(self) -> list[dict[str, Any]]:
        return [{"quantity": name} | row._asdict() for name in _LABELS for row in getattr(self, name)]

    def to_json(self) -> dict[str, Any]:
        """What `bolza fluctuations --json` prints."""
        tables = {name: [row._asdict() for row in getattr(self, name)] for name in _LABELS}
        return {"format": FORMAT, "levels": list(self.levels), "window": self.window} | tables


def require_window(window: float) -> None:
    if not 0.001 <= window <= 1:
        raise InputError(f"a window of {window:g} in tau: give one from 0.001 to 1")


def fluctuations_of(spectra: Sequence[Array], window: float = WINDOW) -> Fluctuations:
    """Of unfolded spectra, all taken together."""
    edges = window * np.arange(round(_LATEST / window) + 1)
    taus = middles(edges)
    # The predictions are averaged over each window too.
    inside = taus[:, None] + window * middles(np.linspace(-0.5, 0.5, 21))
    return Fluctuations(
        tuple(map(len, spectra)),
        window,
        _rows(
            taus,
            unfolded.form_factor(spectra, edges),
            [random_matrices.form_factor(name, inside).mean(axis=1) for name in ENSEMBLES],
        ),
        _rows(
            middles(_SPACING_EDGES),
            unfolded.spacing_density(spectra, _SPACING_EDGES),
            [random_matrices.spacing_density(name, _SPACING_EDGES) for name in ENSEMBLES],
        ),
        _rows(
            _SIZES,
            unfolded.number_variance(spectra, _SIZES),
            [random_matrices.number_variance(name, _SIZES) for name in ENSEMBLES],
        ),
    )


def plot_of(found: Fluctuations, quantity: str, ensembles: Sequence[str] = ENSEMBLES) -> Plot:
    x, value, error, *predicted = np.array(getattr(found, quantity)).T
    series = [Estimate(value, error, unfolded.BLOCKS).points("levels", x)]
    for name, y in zip(ENSEMBLES, predicted, strict=True):
        # Poisson's number variance would soon dwarf all the others.
        shown = y <= 1.5 * max(value.max(), 1)
        series += [curve(name, x[shown], y[shown])] * (name in ensembles)
    return Plot(*_LABELS[quantity], tuple(series))


def figure_of(found: Fluctuations) -> Figure:
    return Figure("fluctuations", "The fluctuations of the levels.", tuple(plot_of(found, name) for name in _LABELS))


def levels_figure(levels: Levels) -> Figure:
    """The staircase, and what each parity has beyond Weyl's law."""
    values = levels.to_numpy()
    counted = curve("levels", values, np.arange(1, len(values) + 1), steps=True)
    staircase = Plot("Levels", r"$\lambda$", r"$N(\lambda)$", (counted, curve("Weyl's law", values, values - 1 / 3)))
    beyond = tuple(curve(name, levels.to_numpy(x), levels.beyond_weyl(x)) for name, x in (("even", 1), ("odd", -1)))
    return Figure("levels", "The levels.", (staircase, Plot("Less Weyl's law", r"$\lambda$", "levels", beyond)))
