"""A feasible solution, quickly.

Method: the greedy rule for set cover, taking in each round many columns that overlap little, and
then the removal of redundant ones. Invariant: a result is feasible for all rows, stated or not,
because it is returned only once separation finds no more.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares, offsets
from ...geometry import intervals
from ...model import Floats, Ints
from ..cover import NO_INDICES, Cover

_SHORTLIST = 3000  # columns
_LEAST_NEW = 0.75  # of a column's rows must be unmet still, or it waits for the next round


def complete(cover: Cover, chosen: Ints = NO_INDICES) -> Ints:
    """Add candidates to a solution until it is feasible, then drop those not needed."""
    while True:
        unmet = np.flatnonzero(cover.row_sums(chosen) == 0)
        if len(unmet):
            chosen = np.concatenate([chosen, _greedy_round(cover, unmet)])
        elif len(extra := cover.repair(chosen)):
            chosen = np.concatenate([chosen, extra])
        elif not cover.separate(chosen):
            return prune(cover, chosen)


def prune(cover: Cover, chosen: Ints) -> Ints:
    """A feasible solution without its redundant members, the latest going first."""
    for camera in _maybe_redundant(cover, chosen)[::-1]:
        fewer = chosen[chosen != camera]
        if cover.is_feasible(fewer):
            chosen = fewer
    return chosen


def best_for_rows(cover: Cover, rows: Ints, columns: Ints, score: Floats) -> Ints:
    """For each row, the one of these columns in it with the best (candidates,) score.

    Each is listed once, the best first.
    """
    row, column = cover.nonzeros(rows, columns)
    by_score = np.argsort(score[columns], kind="stable")
    rank = np.empty(len(columns), dtype=np.int64)
    rank[by_score] = np.arange(len(columns))
    best_rank = np.full(len(rows), -1)
    np.maximum.at(best_rank, row, rank[column])
    winners = np.unique(best_rank[best_rank >= 0])
    return columns[by_score[winners[::-1]]]


def shortlist(cover: Cover, columns: Ints, score: Floats) -> Ints:
    """Of very many columns, the one with the best (candidates,) score in each square metre."""
    if len(columns) <= _SHORTLIST:
        return columns
    return columns[best_in_squares(cover.candidates.points[columns], score[columns], 1.0)]


def _greedy_round(cover: Cover, unmet: Ints) -> Ints:
    """Columns that each meet many of the unmet rows and overlap little."""
    count = cover.column_sums(unmet, np.ones(len(unmet)))
    useful = shortlist(cover, np.flatnonzero(count > 0.5), count)
    columns = best_for_rows(cover, unmet, useful, count)
    row, column = cover.nonzeros(unmet, columns)
    row, first = row[np.argsort(column)], offsets(np.bincount(column, minlength=len(columns)))
    is_unmet, taken = np.ones(len(unmet), dtype=bool), []
    for i in range(len(columns)):
        its_rows = row[first[i] : first[i + 1]]
        if np.count_nonzero(is_unmet[its_rows]) >= _LEAST_NEW * len(its_rows):
            is_unmet[its_rows] = False
            taken.append(i)
    return columns[taken]


def _maybe_redundant(cover: Cover, chosen: Ints) -> Ints:
    """The cameras that are alone in no stated row and on no tick of the target."""
    row, column = cover.nonzeros(np.arange(cover.rows), chosen)
    alone_in_a_row = column[np.bincount(row, minlength=cover.rows)[row] == 1]
    spans = cover.candidates.spans.take(chosen)
    seen_once = intervals.intersect(spans.seen_once(), cover.target)
    alone_on_a_wall = np.flatnonzero(spans.gain(seen_once))
    return np.delete(chosen, np.union1d(alone_in_a_row, alone_on_a_wall))
