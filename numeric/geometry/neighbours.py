"""The tiles near the octagon."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...exact.words import Word
from ..balls.precision import working_precision
from .disc import klein, moebius
from .surface import Surface
from .tables import Array, tables


def _gap(corners: Array, other: Array) -> float:
    """A lower bound of the distance between two tiles: from 65 points on each side of one, less half their step."""
    sides = (np.roll(corners, -1) - corners) / (1 - corners.conj() * np.roll(corners, -1))
    along = sides / abs(sides) * np.tanh(np.linspace(0, 1, 65)[:, None] * np.arctanh(abs(sides)))
    points = ((along + corners) / (1 + corners.conj() * along)).ravel()
    least = math.inf
    for p, q in zip(other, np.roll(other, -1), strict=True):
        z, tip = ((x - p) / (1 - p.conjugate() * x) for x in (points, q))
        z = z * abs(tip) / tip
        foot = klein(z).real
        foot = np.clip(foot / (1 + np.sqrt(1 - foot**2)), 0, abs(tip))
        least = min(least, 2 * math.atanh(abs((z - foot) / (1 - foot * z)).min()))
    return least - math.atanh(abs(sides).max()) / 64


def tiles(surface: Surface, wanted: Callable[[Array], bool]) -> tuple[tuple[Word, ...], Array]:
    """Words and matrices of the octagon, and of all tiles joined to it by tiles whose corners are `wanted`."""
    corners = tables(surface).corners
    words = [Word()]
    matrices = [np.eye(2, dtype=complex)]
    # Two words give the same tile on every octagon or on none, so the regular one's exact matrices tell them apart.
    seen = {Word().matrix}
    with working_precision(256):
        for word in words:
            for step in (word * Word([k]) for k in range(8)):
                if step.matrix not in seen:
                    seen.add(step.matrix)
                    matrix = np.array([complex(x) for x in surface.matrix(step.letters).entries()]).reshape(2, 2)
                    if wanted(moebius(matrix, corners)):
                        words.append(step)
                        matrices.append(matrix)
    return tuple(words), np.array(matrices)


@lru_cache(maxsize=16)
def neighbours(surface: Surface, reach: float) -> tuple[tuple[Word, ...], Array]:
    """All tiles within `reach` of the octagon, and perhaps a few more.

    >>> from bolza.numeric.geometry.surface import REGULAR
    >>> len(neighbours(REGULAR, 0.1)[0])
    49
    """
    return tiles(surface, lambda corners: _gap(tables(surface).corners, corners) <= reach)
