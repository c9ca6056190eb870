"""The first sweep on a machine compiles two large kernels: one that makes its orbits, and one that tests them."""

from contextlib import AbstractContextManager, nullcontext
from functools import partial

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


def _make_some_orbits(unit: Unit) -> None:
    next(unit.batches(), None)


def compiled_on_two_cores(sweep: Sweep, workers: int | None) -> AbstractContextManager[None]:
    first = next(sweep.source.units(sweep.surface, sweep.folded), None)
    if sweep.is_small or first is None or not sweep.conjecture.seconds(first.letters).by_kernel:
        return nullcontext()
    return compiled_ahead("sweep", _test_one_orbit, partial(_make_some_orbits, first), workers)
