"""False: the partner has exactly one crossing less, the one that it avoids.

bolza sweep --max-letters 5 --function examples/one_crossing_less.py --symmetry
"""

from typing import Any


def conjecture(crossing: Any) -> bool:
    return crossing.partner.crossing_count == crossing.orbit.crossing_count - 1
