"""Shrink a covering matrix without changing its optimum."""

from __future__ import annotations

from functools import reduce
from operator import and_

import numpy as np

from ...arrays import offsets
from ...model import Ints
from ..backend import Entries, Programme
from ..board import Clock
from ..cover import Cover


def programme_of(cover: Cover, columns: Ints) -> Programme:
    entries = Entries.ones(*cover.pairs(np.arange(cover.rows), columns))
    return Programme(np.ones(len(columns)), entries, np.ones(cover.rows), len(columns))


def undominated(cover: Cover, columns: Ints, clock: Clock) -> Ints:
    """The columns that no other one can replace, on the rows so far."""
    weight = np.random.default_rng(0).integers(2**36, size=(2, cover.rows)).astype(float)
    everything = np.arange(cover.rows)
    # Sums of random weights tell equal columns apart before any matrix is built.
    signature = cover.load(everything, weight[0]) + 1j * cover.load(everything, weight[1])
    columns = columns[np.unique(signature[columns], return_index=True)[1]]
    row, column = cover.pairs(everything, columns)
    return columns[_maximal(column, row, len(columns), cover.rows, clock)]


def _maximal(owner: Ints, member: Ints, sets: int, members: int, clock: Clock) -> Ints:
    """The sets that lie within no other."""
    size = np.bincount(owner, minlength=sets)
    first, member = offsets(size).tolist(), member[np.argsort(owner, kind="stable")]
    holders = [0] * members  # for each member, the kept sets that hold it, as bits
    kept: list[int] = []
    for i in np.argsort(-size, kind="stable")[: np.count_nonzero(size)].tolist():
        mine = member[first[i] : first[i + 1]].tolist()
        if not reduce(and_, map(holders.__getitem__, mine)):
            clock.check()
            bit = 1 << len(kept)
            for m in mine:
                holders[m] |= bit
            kept.append(i)
    return np.sort(np.array(kept, dtype=np.int64))
