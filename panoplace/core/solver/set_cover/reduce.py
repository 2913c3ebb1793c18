"""Presolve: drop the columns of a cover that no optimum needs.

Invariant: on the rows so far, the columns that are kept have the same optimum as those given, or,
after reduced-cost fixing, the same solutions below the incumbent.
"""

from __future__ import annotations

from functools import reduce
from operator import and_

import numpy as np

from ...arrays import offsets
from ...model import Floats, Ints
from ..backend import Entries, Programme
from ..control import Clock
from ..cover import INTEGRALITY, Cover


def programme_of(cover: Cover, columns: Ints) -> Programme:
    """The integer programme on these columns and the rows so far."""
    entries = Entries.ones(*cover.nonzeros(np.arange(cover.rows), columns))
    return Programme(np.ones(len(columns)), entries, np.ones(cover.rows), len(columns))


def unfixed(dual_sums: Floats, dual_total: float, most: int) -> Ints:
    """Reduced-cost fixing: the candidates that a solution of at most `most` cameras may hold.

    `dual_sums` is (candidates,): for each, the sum of its rows' dual values.
    """
    # Scaled so that no reduced cost is negative, the duals are feasible for every candidate.
    scale = max(1.0, float(dual_sums.max()))
    bound, reduced_cost = dual_total / scale, 1 - dual_sums / scale
    # Any solution costs at least the bound plus the reduced costs of its members.
    return np.flatnonzero(reduced_cost <= most - bound + INTEGRALITY)


def undominated(cover: Cover, columns: Ints, clock: Clock) -> Ints:
    """The columns that no other one can replace on the rows so far; of equals, the first."""
    weight = np.random.default_rng(0).integers(2**36, size=(2, cover.rows)).astype(float)
    rows = np.arange(cover.rows)
    # Sums of random weights tell equal columns apart before any matrix is built.
    signature = cover.column_sums(rows, weight[0]) + 1j * cover.column_sums(rows, weight[1])
    columns = columns[np.unique(signature[columns], return_index=True)[1]]
    row, column = cover.nonzeros(rows, columns)
    return columns[maximal_sets(column, row, len(columns), cover.rows, clock)]


def maximal_sets(owner: Ints, member: Ints, sets: int, members: int, clock: Clock) -> Ints:
    """The sets that lie within no other, where set owner[i] holds member[i]."""
    size = np.bincount(owner, minlength=sets)
    first, member = offsets(size).tolist(), member[np.argsort(owner, kind="stable")]
    holders = [0] * members  # for each member, the kept sets that hold it, as bits
    kept: list[int] = []
    largest_first = np.argsort(-size, kind="stable")[: np.count_nonzero(size)]
    for i in largest_first.tolist():
        mine = member[first[i] : first[i + 1]].tolist()
        supersets = reduce(and_, map(holders.__getitem__, mine))
        if not supersets:
            clock.check()
            bit = 1 << len(kept)
            for m in mine:
                holders[m] |= bit
            kept.append(i)
    return np.sort(np.array(kept, dtype=np.int64))
