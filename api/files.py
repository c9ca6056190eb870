"""Reading users' files."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..exact.words import Word
from ..numeric.geometry.surface import Surface
from ..support.progress import warn

if TYPE_CHECKING:
    pass


def read_words(path: Path | str) -> list[Word]:
    """The words of a list, or of a table with a column "word". A title line gives a warning."""
    from ..formats.wordfiles import read_rows

    return [row.word for row in read_rows(Path(path), warn)]


def read_surface(path: Path | str) -> Surface:
    """An irregular octagon from a TOML file, for the `surface` argument of the other functions."""
    from ..formats import surface_file

    return surface_file.read_surface(path, warn)
