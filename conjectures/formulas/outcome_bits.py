"""All that a sweep learns of one case, as the bits of one small number. A kernel counts by that number.

    bit 0        `GIVEN`     the case meets the condition
    bit 1        `FAILED`    it does, and the claim is false
    bits 2, ...  the *tags*: further conditions, such as the classes of the built-in sweep

So `FAILED` is never set without `GIVEN`, and the two lowest bits say whether a case is skipped, holds or fails.

>>> bits = as_bits([True, False, False, True])  # Given, not failed, and the second of two tags.
>>> bin(bits), outcome_of(bits).value, tags_of(bits, 2)
('0b1001', 'holds', [False, True])
"""

from collections.abc import Iterable

from ..cases.conjecture import Outcome

GIVEN = 0b01
FAILED = 0b10
_FIRST_TAG = 2

OPEN = 1 << 20
"""Set, above all tags, if floats cannot decide one of the conditions. The other bits then mean nothing."""


def as_bits(conditions: Iterable[bool]) -> int:
    return sum(1 << bit for bit, is_true in enumerate(conditions) if is_true)


def outcome_of(bits: int) -> Outcome:
    if bits & FAILED:
        return Outcome.FAILS
    return Outcome.HOLDS if bits & GIVEN else Outcome.SKIPPED


def tag_bit(tag: int) -> int:
    return 1 << (_FIRST_TAG + tag)


def tags_of(bits: int, count: int) -> list[bool]:
    return [bits & tag_bit(tag) != 0 for tag in range(count)]
