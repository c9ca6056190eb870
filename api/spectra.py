"""The lengths of all orbits."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..support.arguments import real

if TYPE_CHECKING:
    from ..numeric.enumeration.length_spectrum import Spectrum


def spectrum(
    max_length: float, *, max_crossings: int | None = None, digits: int = 15, workers: int | None = None
) -> Spectrum:
    """Exact traces and multiplicities of all primitive orbits of the regular octagon up to a length.

    With `max_crossings`, only of those that cross themselves at most so often: 0 gives the simple ones.

    >>> [line.multiplicity for line in spectrum(7).lines]
    [24, 24, 48, 96]
    """
    from ..numeric.enumeration import length_spectrum

    return length_spectrum.spectrum(
        real(max_length, "max_length"), max_crossings=max_crossings, digits=digits, workers=workers
    )
