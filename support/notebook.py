"""How a value shows itself as a picture in a notebook, although drawing lies many layers above it."""

from collections.abc import Callable
from typing import Any

_PAINTERS: dict[type, Callable[[Any], str]] = {}


def show_with(kind: type, painter: Callable[[Any], str]) -> None:
    """Name the function that draws the values of a class as SVG."""
    _PAINTERS[kind] = painter


class Pictured:
    """A value that a notebook shows as a picture."""

    def _repr_svg_(self) -> str | None:
        painters = (painter for kind, painter in _PAINTERS.items() if isinstance(self, kind))
        return next((painter(self) for painter in painters), None)
