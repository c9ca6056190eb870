"""The exact pruning of `bolza.exact`, compiled. It compares letters alone, so nothing can overflow or round."""

import numpy as np

from ...exact import cycles, geodesics, letters, shortening
from ...exact.pruning import Code
from ...exact.words import Word, no_orbit
from ..geometry.tables import Array
from .jit import callable_from_kernels, kernel

callable_from_kernels(letters, cycles, shortening, geodesics)

_code_in_place = kernel(geodesics.code_in_place)


def pruned(word: Array) -> tuple[Array, int, bool]:
    """The code of an array of letters, its repetitions, and whether it hits the corner. The identity gives none."""
    work = np.array(word, np.uint8)
    size, repetitions, through_corner = _code_in_place(work)
    return work[:size], repetitions, through_corner


def prune(word: Word) -> Code:
    """The same as `bolza.exact.pruning.prune`."""
    code, repetitions, through_corner = pruned(np.frombuffer(word.letters, np.uint8))
    if not repetitions:
        raise no_orbit(word)
    return Code(Word(code), repetitions, through_corner)
