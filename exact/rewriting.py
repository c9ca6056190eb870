"""Free reduction and Dehn's algorithm, step by step."""

from .certificates import Certificate, Step
from .letters import from_digits, inverted, to_digits

IDENTITY_LETTERS = from_digits("05274163")
"""The group identity, Eq. (B1)."""

RELATOR_LETTERS = [w[i:] + w[:i] for w in (IDENTITY_LETTERS, inverted(IDENTITY_LETTERS)) for i in range(8)]

FREE_RULES = {bytes([k, (k + 4) % 8]): b"" for k in range(8)}
DEHN_RULES = FREE_RULES | {relator[:5]: inverted(relator[5:]) for relator in RELATOR_LETTERS}


def rewritten(letters: bytes, rules: dict[bytes, bytes]) -> Certificate:
    """Apply the leftmost rule until none is left. Each rule shortens, so the time is linear."""
    done, pending, steps = bytearray(), bytearray(letters[::-1]), []
    while pending:
        done.append(pending.pop())
        for removed in (bytes(done[-2:]), bytes(done[-5:])):
            if removed in rules:
                del done[-len(removed) :]
                pending += rules[removed][::-1]
                steps.append(Step(len(done), to_digits(removed), to_digits(rules[removed])))
                break
    return Certificate(to_digits(letters), tuple(steps), to_digits(bytes(done)))
