"""An orbit with no crossing is either zero in homology, or no multiple of another class.

bolza sweep --max-letters 6 --function examples/simple_orbits.py --symmetry
"""

import math

from bolza import Orbit


def conjecture(orbit: Orbit) -> bool | None:
    if orbit.crossing_count:
        return None
    letters = list(orbit.code)
    return math.gcd(*(letters.count(k) - letters.count(k + 4) for k in range(4))) <= 1
