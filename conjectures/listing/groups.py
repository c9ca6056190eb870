"""Cases in groups of one value of a formula, with the count, the extremes and the mean of each column.

An extreme is found as in `leaders.py`. A mean is a sum of floats, and shows only the digits that its error bound keeps.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from flint import arb

from ...numeric.balls.ball import Ball, enclosing
from ...numeric.balls.precision import working_precision
from ...numeric.geometry.tables import EPSILON, Array
from ...support.errors import InputError, quoted
from ...support.limits import MAX_GROUPS
from .cell_values import Cells, Rank, is_tagged
from .leaders import Leader, ends, just_above
from .selection import Chunk, Quantity

LEAST = 1
GREATEST = -1


@dataclass
class Sum:
    """A weighted sum of floats, a bound on its error, and the sum of its weights."""

    value: float = 0.0
    error: float = 0.0
    weight: int = 0

    def add(self, value: float, error: float, weight: int) -> None:
        self.value += value
        self.error += error + 2 * EPSILON * abs(self.value)
        self.weight += weight

    def mean(self, digits: int) -> Ball | None:
        """None if no value was defined, or one was beyond the range of floats."""
        if self.weight == 0 or not np.isfinite(self.value + self.error):
            return None
        with working_precision(4 * digits + 64):
            return enclosing(arb(self.value, 1.001 * self.error) / self.weight, digits)


class _Candidates(NamedTuple):
    """The cases of a chunk that may be the extreme of their group: with that group, and their signed lower ends."""

    chunk: Chunk
    groups: Array
    lower: Array


class _Digest(NamedTuple):
    """All arrays have one entry for each of the chunk's groups, and `firsts` has the first case of each."""

    ranks: list[Rank]
    firsts: Chunk
    counts: Array
    sums: dict[str, Array]
    candidates: dict[tuple[str, int], _Candidates]


def _least_by_group(groups: Array, values: Array, count: int) -> Array:
    least = np.full(count, np.inf)
    np.minimum.at(least, groups, values)
    return least


def _first_by_group(groups: Array) -> Array:
    """The first place of each group that occurs."""
    first = np.full(groups.max(initial=-1) + 1, len(groups))
    np.minimum.at(first, groups, np.arange(len(groups)))
    return first[first < len(groups)]


class Groups:
    """The groups so far. Each is known by the rank of its key."""

    def __init__(self, cells: Cells, key: Quantity, columns: list[Quantity]) -> None:
        self.cells = cells
        self.key = key
        self.columns = columns
        self.first: dict[Rank, Leader] = {}
        self.counts: Counter[Rank] = Counter()
        self.sums: dict[tuple[Rank, str], Sum] = defaultdict(Sum)
        self.extremes: dict[tuple[Rank, str, int], Leader] = {}
        self._bars: dict[tuple[Rank, str, int], float] = {}

    def _numbered(self, chunk: Chunk) -> Array:
        """The group of each case, by numbers from 0 on that leave no gap."""
        values, radii = self.cells.floats(self.key, chunk)
        if not self.key.is_exact or radii.any():
            numbers: dict[Rank, int] = {}
            return np.array([numbers.setdefault(rank, len(numbers)) for rank in self.cells.ranks(self.key, chunk)])
        if values.max() < np.inf and np.ptp(values) < chunk.size:
            # Counts within a small range need no sorting.
            offsets = (values - values.min()).astype(np.int64)
            return (np.cumsum(np.bincount(offsets) > 0) - 1)[offsets]
        return np.unique(values, return_inverse=True)[1]

    def digest(self, chunk: Chunk) -> _Digest:
        """All that one chunk adds. Any thread may call this."""
        groups = self._numbered(chunk)
        firsts = chunk.take(_first_by_group(groups))
        weights = chunk.weights.astype(float)
        digest = _Digest(self.cells.ranks(self.key, firsts), firsts, np.bincount(groups, weights), {}, {})
        for column in self.columns:
            values, radii = self.cells.floats(column, chunk)
            defined = slice(None) if column.node.is_condition or not column.tag else is_tagged(column, chunk)
            cases = np.arange(chunk.size)[defined]
            values, radii, own_groups, own_weights = (x[defined] for x in (values, radii, groups, weights))

            # A sum of n floats is off by at most n roundings of the sum of their sizes.
            errors = radii + 2 * EPSILON * chunk.size * abs(values)
            terms = own_weights * values, own_weights * errors, own_weights
            digest.sums[column.text] = np.array([np.bincount(own_groups, x, firsts.size) for x in terms])

            for way in (LEAST, GREATEST):
                lower, upper = ends(way * values, radii)
                near = np.flatnonzero(lower <= _least_by_group(own_groups, upper, firsts.size)[own_groups])
                if not radii[near].any():  # These are all equal within a group, so its first is enough.
                    near = near[_first_by_group(own_groups[near])]
                digest.candidates[column.text, way] = _Candidates(
                    chunk.take(cases[near]), own_groups[near], lower[near]
                )
        return digest

    def absorb(self, digest: _Digest) -> None:
        for k, (rank, count) in enumerate(zip(digest.ranks, digest.counts.tolist(), strict=True)):
            if rank not in self.first:
                self.first[rank] = _alone(rank, digest.firsts, k)
            self.counts[rank] += int(count)
        if len(self.first) > MAX_GROUPS:
            raise InputError(f"{quoted(self.key.text)} has over {MAX_GROUPS:,} values: round it, as in floor(10 * F)")
        for column in self.columns:
            for rank, (value, error, weight) in zip(digest.ranks, digest.sums[column.text].T.tolist(), strict=True):
                self.sums[rank, column.text].add(value, error, int(weight))
            for way in (LEAST, GREATEST):
                self._challenge(column, way, digest.ranks, digest.candidates[column.text, way])

    def _challenge(self, column: Quantity, way: int, ranks: list[Rank], candidates: _Candidates) -> None:
        bars = np.array([self._bars.get((rank, column.text, way), np.inf) for rank in ranks])
        near = np.flatnonzero(candidates.lower <= bars[candidates.groups])
        if len(near) == 0:
            return
        chunk = candidates.chunk.take(near)
        for k, (group, value) in enumerate(zip(candidates.groups[near], self.cells.ranks(column, chunk), strict=True)):
            place = ranks[group], column.text, way
            signed = value if way == LEAST else _negated(value)
            if place not in self.extremes or signed < self.extremes[place].rank:
                self.extremes[place] = _alone(signed, chunk, k)
                self._bars[place] = just_above(signed)


def _negated(rank: Rank) -> Rank:
    """A decimal's minus sign would round it to 28 digits."""
    return -rank if isinstance(rank, int) else rank.copy_negate()


def _alone(rank: Rank, chunk: Chunk, k: int) -> Leader:
    """One case, which no longer keeps its whole batch in memory."""
    one = chunk.take(np.array([k]))
    return Leader(rank, one._replace(batch=one.batch.take(one.rows), rows=np.zeros(1, np.int64)), 0)
