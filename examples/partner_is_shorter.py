"""A false conjecture: avoiding a crossing always shortens an orbit, as Eq. (7.20) says it does for long loops.

bolza sweep --max-letters 5 --function examples/partner_is_shorter.py --symmetry
"""

from typing import Any


def conjecture(crossing: Any) -> bool:
    return bool(crossing.length_difference > 0)
