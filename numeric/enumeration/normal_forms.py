"""The automaton that accepts one shortest word for each element of the group. It counts words, and draws them."""

from functools import cache
from itertools import product

import numpy as np
from flint import fmpz_mat

from ...exact.letters import turn
from ...exact.shortening import CLOSED, state_after
from ..geometry.tables import Array

_THREE_SHARP_LEFT = 6
NO_STEP = -1
WALKS_ALONG_A_SIDE = 3
"""An orbit along a side is this many times as many closed walks as any other: two for one bank, one for the other."""


def normal_form_matrix() -> fmpz_mat:
    """The automaton of the shortest words with no three sharp left turns in a row: one word for each element."""
    counts = fmpz_mat(_THREE_SHARP_LEFT, _THREE_SHARP_LEFT)
    for state, step in product(range(_THREE_SHARP_LEFT), range(1, 8)):
        if (following := state_after(state, step)) not in (_THREE_SHARP_LEFT, CLOSED):
            counts[state, following] += 1
    return counts


@cache
def word_automaton() -> Array:
    """The same automaton on letters: `following[node, letter]`, or `NO_STEP`. A node is 8 * state + last letter."""
    following = np.full((8 * _THREE_SHARP_LEFT, 8), NO_STEP)
    for state, last, letter in product(range(_THREE_SHARP_LEFT), range(8), range(8)):
        step = turn(last, letter)
        next_state = state_after(state, step)
        if step != 0 and next_state not in (_THREE_SHARP_LEFT, CLOSED):
            following[8 * state + last, letter] = 8 * next_state + letter
    return following


def word_matrix() -> Array:
    """1 where a letter leads from one node of `word_automaton` to another."""
    following = word_automaton()
    return np.array([np.isin(np.arange(len(following)), row) for row in following], np.int64)
