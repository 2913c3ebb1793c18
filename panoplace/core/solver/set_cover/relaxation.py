"""The linear relaxation, grown by rows that it leaves short and columns that would pay."""

from __future__ import annotations

import numpy as np

from ...model import Floats, Ints
from ..backend import Entries, growing_lp
from ..board import Clock
from ..cover import SLACK, Cover
from .greedy import best_for_rows, shortlist


class Relaxation:
    """After a step, `columns` have `share` each and `rows` are priced at `price`."""

    def __init__(self, cover: Cover, start: Ints, clock: Clock) -> None:
        self.cover, self._lp = cover, growing_lp(clock)
        self.columns: Ints = np.empty(0, dtype=np.int64)
        self.share: Floats = np.empty(0)
        self.rows: Ints = np.empty(0, dtype=np.int64)
        self.price: Floats = np.empty(0)
        self.load: Floats = np.empty(0)  # a candidate: the price of its rows
        self._known_rows = 0
        self._appeal: Floats = np.empty(0)
        self.admit(start)

    @property
    def value(self) -> float:
        return float(self.share.sum())

    def support(self) -> tuple[Ints, Floats]:
        used = np.flatnonzero(self.share > SLACK)
        return self.columns[used], self.share[used]

    @property
    def work(self) -> float:
        return self._lp.work

    def step(self) -> bool:
        """Solve once, then bring in rows and columns. False when there were none."""
        self._admit_rows()
        self.share, price = self._lp.solve()
        self.rows = np.flatnonzero(price > SLACK / 100)
        self.price = price[self.rows]
        self.reprice()
        short = self.cover.separate(*self.support())
        return self.admit_columns() or short

    def bound(self) -> float:
        """A bound from the prices, scaled so that no candidate's rows are worth more than it."""
        paying = np.flatnonzero(self.load > 1 + 10 * SLACK)
        row, column = self.cover.pairs(self.rows, paying)
        excess = np.full(len(self.rows), np.delete(self.load, paying).max(initial=1.0))
        np.maximum.at(excess, row, self.load[paying][column])
        return float((self.price / excess).sum())

    def reprice(self) -> None:
        self.load = self.cover.load(self.rows, self.price)

    def admit(self, columns: Ints) -> bool:
        columns = np.setdiff1d(columns, self.columns)
        if len(columns):
            ones = self.cover.pairs(np.arange(self._known_rows), columns)
            self._lp.add_columns(np.ones(len(columns)), Entries.ones(*ones))
            self.columns = np.concatenate([self.columns, columns])
        return bool(len(columns))

    def fix(self, columns: Ints, fixed: bool = True) -> None:
        self._lp.set_least(np.flatnonzero(np.isin(self.columns, columns)), float(fixed))

    def appeal(self) -> Floats:
        """A tie-break far below any price: candidates that see more of the target come first."""
        candidates = self.cover.candidates
        if len(self._appeal) < len(candidates):
            new = candidates.spans.take(np.arange(len(self._appeal), len(candidates)))
            self._appeal = np.concatenate([self._appeal, new.gain(self.cover.target) * 1e-12])
        return self._appeal

    def admit_columns(self) -> bool:
        score = self.load + self.appeal()
        pays = self.load > 1 + 10 * SLACK
        pays[self.columns] = False
        paying = shortlist(self.cover, np.flatnonzero(pays), score)
        return bool(len(paying)) and self.admit(best_for_rows(self.cover, self.rows, paying, score))

    def _admit_rows(self) -> None:
        new = np.arange(self._known_rows, self.cover.rows)
        if not len(new):
            return
        row, column = self.cover.pairs(new, self.columns)
        self._lp.add_rows(np.ones(len(new)), Entries.ones(row, column))
        self._known_rows = self.cover.rows
        empty = np.delete(new, row)
        if len(empty):
            everyone = np.arange(len(self.cover.candidates))
            self.admit(best_for_rows(self.cover, empty, everyone, self.appeal()))
