"""Avoiding a crossing always shortens an orbit. Eq. (7.20) says so for long loops; this asks it of all.

bolza sweep --max-letters 5 --function examples/partner_is_shorter.py --symmetry
"""

from typing import Any


def conjecture(crossing: Any) -> bool:
    return crossing.length_difference > 0
