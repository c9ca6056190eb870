"""The first sweep on a machine compiles two large kernels: one that makes its orbits, and one that tests them."""

from contextlib import AbstractContextManager
from functools import partial
from itertools import islice

import numpy as np

from ...numeric.enumeration.walk import Batch
from ...numeric.fast.ahead import compiled_ahead
from ...numeric.geometry.surface import REGULAR
from ..formulas.formula import Formula
from .sources import Unit
from .sweep_plan import Sweep


def _test_one_orbit() -> None:
    """All formulas share this kernel."""
    one = np.ones(1, np.int64)
    Formula("letters > 0").tally(iter([Batch(np.array([[0, 1]], np.uint8), 2 * one, one, np.zeros(1, bool))]), REGULAR)


def _make_some_orbits(units: list[Unit]) -> None:
    for unit in units:
        next(unit.batches(), None)


def compiled_on_two_cores(sweep: Sweep, workers: int | None) -> AbstractContextManager[None]:
    first = list(islice(sweep.source.units(sweep.surface, sweep.folded), 1))
    return compiled_ahead("sweep", _test_one_orbit, partial(_make_some_orbits, first), workers)
