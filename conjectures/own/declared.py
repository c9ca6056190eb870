"""What a file of claims declares."""

import re
from pathlib import Path
from typing import NamedTuple

from ...support.errors import InputError, quoted
from ..claim import Claim


class Declared(NamedTuple):
    path: Path
    title: str
    claims: list[Claim]


def require_id(id: object) -> None:
    """An id becomes an argument of a command, an anchor of the page, or the name of a file."""
    if not isinstance(id, str) or not re.fullmatch(r"\w[\w.-]{0,79}", id):
        raise InputError(
            f"the id {quoted(str(id))} must be at most 80 letters, digits, hyphens and dots, with no space"
        )


def require_new_id(id: object, earlier: list[Claim]) -> None:
    require_id(id)
    if any(claim.id == id for claim in earlier):
        raise InputError(f"the id {quoted(str(id))} is used twice: give each claim its own")
