"""Exact and arbitrary-precision verification of periodic orbits on the hyperbolic octagon.

The names in `__all__`, here and in `bolza.theory` and `bolza.testing`, are public. docs/reference.md lists them.

>>> print(Orbit("366452").length)
13.6404783188971
"""

from .exact.bisections import Bisection
from .exact.certificates import replay
from .exact.errors import InputError
from .exact.quadratic import RealQuadratic
from .exact.words import Word
from .functions import draw, measure, pairs, read_surface, read_words, sample, segment_arrays, spectrum, sweep, verify
from .numeric.ball import Ball
from .numeric.precision import Undecided
from .orbit import Orbit

__version__ = "0.2.0"

__all__ = [
    "Ball",
    "Bisection",
    "InputError",
    "Orbit",
    "RealQuadratic",
    "Undecided",
    "Word",
    "draw",
    "measure",
    "pairs",
    "read_surface",
    "read_words",
    "replay",
    "sample",
    "segment_arrays",
    "spectrum",
    "sweep",
    "verify",
]
