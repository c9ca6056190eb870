"""The paper's own example of a Sieber-Richter pair, section VII D."""

from typing import NamedTuple

from ....numeric.orbits.periodic_orbit import Orbit
from ...findings import Witness

EXAMPLE_WITNESS = Witness(("36", "6452"), "The paper's own example.", "bolza bisect 36 6452")


class Pair(NamedTuple):
    """All of these come from geometry, and none from F."""

    angle: float
    width: float
    length_difference: float
    loop_lengths: tuple[float, ...]


def example_pair() -> Pair:
    crossing = Orbit("366452").crossings[0]
    width = crossing.partner.avoided_crossings()[0].width
    loops = tuple(map(float, crossing.loop_lengths))
    return Pair(float(crossing.angle), float(width), float(crossing.length_difference), loops)
