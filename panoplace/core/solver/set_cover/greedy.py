"""A complete choice, quickly."""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares, offsets
from ...geometry import intervals
from ...model import Floats, Ints
from ..cover import NOBODY, Cover

_SHORTLIST = 3000


def complete(cover: Cover, chosen: Ints = NOBODY) -> Ints:
    """Add candidates to a choice until it meets every row, then drop those not needed."""
    while True:
        short = np.flatnonzero(cover.depth(chosen) == 0)
        if len(short):
            chosen = np.concatenate([chosen, _helpers(cover, short)])
        elif len(extra := cover.mend(chosen)):
            chosen = np.concatenate([chosen, extra])
        elif not cover.separate(chosen):
            return prune(cover, chosen)


def prune(cover: Cover, chosen: Ints) -> Ints:
    """A complete choice without its spare members, the latest going first."""
    for spare in _spare(cover, chosen)[::-1]:
        fewer = chosen[chosen != spare]
        if cover.is_met_by(fewer):
            chosen = fewer
    return chosen


def best_for_rows(cover: Cover, rows: Ints, columns: Ints, score: Floats) -> Ints:
    """For each row, the best scoring of these candidates that is in it; each only once."""
    row, column = cover.pairs(rows, columns)
    rank = np.argsort(score[columns], kind="stable")
    place = np.empty(len(rank), dtype=np.int64)
    place[rank] = np.arange(len(rank))
    best = np.full(len(rows), -1)
    np.maximum.at(best, row, place[column])
    return columns[rank[np.unique(best[best >= 0])]][::-1]


def shortlist(cover: Cover, columns: Ints, score: Floats) -> Ints:
    """Of very many candidates, the best in each square metre."""
    if len(columns) <= _SHORTLIST:
        return columns
    return columns[best_in_squares(cover.candidates.points[columns], score[columns], 1.0)]


def _helpers(cover: Cover, short: Ints) -> Ints:
    """One round: candidates that each meet many of the short rows and overlap little."""
    load = cover.load(short, np.ones(len(short)))
    columns = best_for_rows(cover, short, shortlist(cover, np.flatnonzero(load > 0.5), load), load)
    row, column = cover.pairs(short, columns)
    row, first = row[np.argsort(column)], offsets(np.bincount(column, minlength=len(columns)))
    open_, taken = np.ones(len(short), dtype=bool), []
    for i in range(len(columns)):
        mine = row[first[i] : first[i + 1]]
        if np.count_nonzero(open_[mine]) >= 0.75 * len(mine):
            open_[mine] = False
            taken.append(i)
    return columns[taken]


def _spare(cover: Cover, chosen: Ints) -> Ints:
    row, column = cover.pairs(np.arange(cover.rows), chosen)
    needed = column[np.bincount(row, minlength=cover.rows)[row] == 1]
    spans = cover.candidates.spans.take(chosen)
    alone = intervals.intersect(spans.seen_once(), cover.target)
    return np.delete(chosen, np.union1d(needed, np.flatnonzero(spans.gain(alone))))
