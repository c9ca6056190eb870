"""The paper's measurements on any orbits, each as one array with standard errors."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from ...exact.errors import InputError, printable, require_choice
from ...exact.progress import Progress, silent
from ...exact.words import Word
from ..avoided import checked_width
from ..fast import avoided, crossings
from ..fast.segments import Path, path
from ..fast.small_angles import SMALL_ANGLE, small_angle_pairs
from ..fast.tables import Array, tables
from ..parallel import worker_count
from ..surface import Surface
from ..tabular import Tabular
from ..theory.loops import AREA
from .averages import sum_over
from .coverage import cell_areas, landing_angles, lengths_by_cell
from .samples import Orbits, as_sample

_MAX_BINS = 300


class Settings(NamedTuple):
    surface: Surface
    bins: int
    max_angle: float
    max_width: float
    max_loop: float
    threads: int

    def edges(self, top: float) -> Array:
        return np.linspace(0, top, self.bins + 1)


class Plan(NamedTuple):
    """`observe` gives an amount and an exposure. A measurement is the ratio of their sums over the orbits."""

    meaning: str
    edges: dict[str, Array]
    observe: Callable[[Path], tuple[Any, Any]]


def _length(s: Settings) -> Plan:
    return Plan("length per letter", {}, lambda p: (p.length, len(p.code)))


def _coverage(s: Settings) -> Plan:
    areas, inside = cell_areas(s.surface, s.bins)
    even, edges = np.where(inside > 0.3, areas, np.nan) / AREA, np.linspace(-1, 1, s.bins + 1)
    meaning = "length per hyperbolic area, over its mean"
    return Plan(meaning, {"y": edges, "x": edges}, lambda p: (lengths_by_cell(p, s.bins), p.length * even))


def _landing(s: Settings) -> Plan:
    edges = s.edges(math.pi)
    return Plan(
        "density of landing angles",
        {"angle": edges},
        lambda p: (np.histogram(landing_angles(p, s.surface), s.bins, (0, math.pi))[0], len(p.code) * np.diff(edges)),
    )


def transition_counts(code: Array, steps: int = 1) -> Array:
    """How often each run of `steps` + 1 letters occurs in a cyclic word."""
    runs = sum(np.roll(code, -k).astype(np.int16) << 3 * (steps - k) for k in range(steps + 1))
    return np.bincount(runs, minlength=8 ** (steps + 1)).reshape((8,) * (steps + 1))


def _transitions(s: Settings) -> Plan:
    edges = np.arange(9) - 0.5
    return Plan(
        "probability of the next letter",
        {"letter": edges, "next_letter": edges},
        lambda p: (transition_counts(p.code), np.bincount(p.code, minlength=8)[:, None]),
    )


def _angles(s: Settings) -> Plan:
    edges = s.edges(s.max_angle)
    return Plan(
        "crossings per unit of angle and of L^2",
        {"angle": edges},
        lambda p: (crossings.angle_histogram(p, edges, s.surface, s.threads), p.length**2 * np.diff(edges)),
    )


def _joint(what: str, axis: str, edges: Array, s: Settings, count: Callable[[Path, Array], Array]) -> Plan:
    loops = s.edges(s.max_loop)
    return Plan(
        f"{what} per unit of {axis}, of loop length and of L",
        {axis: edges, "loop_length": loops},
        lambda p: (count(p, loops), p.length * edges[1] * loops[1]),
    )


def _loops(s: Settings) -> Plan:
    edges = s.edges(s.max_angle)
    return _joint(
        "crossings",
        "angle",
        edges,
        s,
        lambda p, loops: crossings.joint_histogram(p, edges, loops, s.surface, s.threads),
    )


def _avoided(kind: int) -> Callable[[Settings], Plan]:
    def plan(s: Settings) -> Plan:
        edges, what = s.edges(s.max_width), f"{avoided.KINDS[kind]} avoided crossings"
        return _joint(
            what, "width", edges, s, lambda p, loops: avoided.avoided_histogram(p, edges, loops, s.surface)[kind]
        )

    return plan


def _pairs(s: Settings) -> Plan:
    edges = s.edges(s.max_angle)

    def observe(p: Path) -> tuple[Array, Array]:
        pairs = small_angle_pairs(Word(p.code), s.max_angle, s.surface)
        return np.histogram(pairs.angle, edges, weights=pairs.length_difference)[0], np.histogram(pairs.angle, edges)[0]

    return Plan("mean length difference to the partner", {"angle": edges}, observe)


PLANS: dict[str, Callable[[Settings], Plan]] = {
    "length": _length,
    "coverage": _coverage,
    "landing": _landing,
    "transitions": _transitions,
    "angles": _angles,
    "loops": _loops,
    "antiparallel": _avoided(0),
    "parallel": _avoided(1),
    "pairs": _pairs,
}


@dataclass(frozen=True, eq=False)
class Measurement(Tabular):
    """`values`, their standard `errors` and the raw sums `counts`, with one axis for each entry of `edges`.

    Errors come from the scatter between orbits, so a single orbit gives NaN.
    """

    quantity: str
    meaning: str
    orbits: int
    surface: Surface = field(repr=False)
    edges: dict[str, Array] = field(repr=False)
    values: Array = field(repr=False)
    errors: Array = field(repr=False)
    counts: Array = field(repr=False)

    @property
    def summary(self) -> str:
        return f"Orbits: {self.orbits:,}, on the {printable(self.surface.name)}. Values: {self.meaning}."

    @property
    def centres(self) -> dict[str, Array]:
        return {name: (edges[1:] + edges[:-1]) / 2 for name, edges in self.edges.items()}

    def records(self) -> list[dict[str, float]]:
        """A row for each bin that has a value, with the bin's centre."""
        centres = self.centres
        return [
            {name: float(centres[name][k]) for name, k in zip(centres, at, strict=True)}
            | {"value": float(self.values[at]), "error": float(self.errors[at]), "count": float(self.counts[at])}
            for at in product(*map(range, self.values.shape))
            if math.isfinite(self.values[at])
        ]

    def to_json(self) -> dict[str, Any]:
        arrays = {"values": self.values, "errors": self.errors, "counts": self.counts}
        return (
            {"format": 1, "quantity": self.quantity, "meaning": self.meaning, "orbits": self.orbits}
            | {
                "surface": self.surface.description,
                "edges": {name: edges.tolist() for name, edges in self.edges.items()},
            }
            | {name: np.where(np.isfinite(array), array, np.array(None)).tolist() for name, array in arrays.items()}
        )

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.array(self.values, dtype=dtype, copy=copy)

    def __eq__(self, other: object) -> bool:
        return self.to_json() == other.to_json() if isinstance(other, Measurement) else NotImplemented

    def __hash__(self) -> int:
        return hash((self.quantity, self.orbits, self.values.shape))


def measure(
    quantity: str,
    orbits: Orbits,
    bins: int,
    max_angle: float | None = None,
    max_width: float = 1.0,
    max_loop: float = 1.0,
    surface: Surface | None = None,
    workers: int | None = None,
    progress: Progress = silent,
) -> Measurement:
    """Measure one of `PLANS` on the primitive orbits of a sample or of given words."""
    require_choice(quantity, PLANS, "quantity")
    if max_angle is None:
        max_angle = SMALL_ANGLE if quantity == "pairs" else math.pi
    if not (1 <= bins <= _MAX_BINS and 0 < max_angle <= math.pi + 1e-3 and 0 < max_loop < math.inf):
        raise InputError(
            f"give 1 to {_MAX_BINS} bins, a largest angle above 0 and up to pi, and a longest loop above 0"
        )
    sample = as_sample(orbits, surface)
    count, surface = sample.count, sample.surface
    cores, t = worker_count(workers), tables(surface)
    threads = max(1, cores // count)
    plan = PLANS[quantity](
        Settings(surface, bins, min(max_angle, math.pi), checked_width(max_width), max_loop, threads)
    )

    def observe(index: int) -> Any:
        return np.broadcast_arrays(*plan.observe(path(sample.code(index), t)))

    sums = sum_over(observe, count, cores, progress=progress)
    values, errors = (np.asarray(x) for x in sums.estimate(lambda mean: mean[0] / mean[1]))
    counts = np.asarray(sums.groups.sum(axis=0)[0])
    return Measurement(quantity, plan.meaning, count, surface, plan.edges, values, errors, counts)
