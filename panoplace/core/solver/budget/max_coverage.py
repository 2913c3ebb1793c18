"""The least wall that so many cameras must miss, as a programme that grows.

The target is cut into cells, each with a variable for its unseen metres. For any part of a cell,
those metres and what each chosen candidate sees of the part add up to at least the part's length.
With the part that a choice leaves unseen among the rows, the programme values that choice exactly.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares, owners, ranges, run_starts
from ...geometry import intervals
from ...model import Floats, Ints
from ...tolerances import TICK
from ..backend import Entries, Programme, growing_lp
from ..board import Clock
from ..cover import NOBODY, SLACK, thin_pieces
from .local_search import Trade

_CELL = 2.0  # metres
_SCALINGS = 5


class Shortfall:
    """Row 0 is the budget. The LP's first columns are the cells, and candidates follow."""

    def __init__(self, trade: Trade, count: int, start: Ints, clock: Clock) -> None:
        self.trade, self.count, self._lp = trade, count, growing_lp(clock)
        optional = intervals.cut(intervals.subtract(trade.target, trade.required), _CELL / TICK)
        cells = np.concatenate([optional, intervals.cut(trade.required, _CELL / TICK)])
        order = np.argsort(cells[:, 0])
        self._cells, self._optional = cells[order], order < len(optional)
        self._parts, self._row_of_part = intervals.NOTHING, NOBODY
        self._cell_of_row, self._floor = np.zeros(1, dtype=np.int64), np.array([-float(count)])
        self.columns, self.share = NOBODY, np.empty(0)
        self.load, self._worth = np.zeros(len(trade.candidates)), 0.0
        nothing = Entries.ones(NOBODY, NOBODY)
        self._lp.add_columns(np.ones(len(cells)), nothing)
        self._lp.add_rows(self._floor, nothing)
        self._admit(start)
        self.fix(np.arange(trade.locked))
        self._add_rows(self._cells)
        self.separate(start, np.ones(len(start)))

    @property
    def work(self) -> float:
        return self._lp.work

    def support(self) -> tuple[Ints, Floats]:
        used = self.share > SLACK
        return self.columns[: len(used)][used], self.share[used]

    def step(self) -> bool:
        """Solve once, then bring in rows and columns. False when there were none."""
        x, price = self._lp.solve()
        unseen, self.share = np.split(x, [len(self._cells)])
        camera_price = price[0]
        self._reprice(price)
        paying = np.setdiff1d(np.flatnonzero(self.load > camera_price + 100 * SLACK), self.columns)
        points = self.trade.candidates.points[paying]
        short = self.separate(*self.support(), unseen)
        self._admit(paying[best_in_squares(points, self.load[paying], 1.5)])
        return short or bool(len(paying))

    def least_missed(self) -> Floats:
        """For 0, 1, 2, ... cameras, ticks that must stay unseen, by the last prices."""
        return _least_missed(self._worth, self.load, self.trade.locked) / TICK

    def fix(self, columns: Ints) -> None:
        self._lp.set_least(len(self._cells) + np.flatnonzero(np.isin(self.columns, columns)), 1)

    def separate(self, chosen: Ints, share: Floats, unseen: Floats | None = None) -> bool:
        """Add a row for each cell of which more is unseen than its variable admits."""
        spans = self.trade.candidates.spans.take(chosen)
        lo, hi, depth = thin_pieces(spans, share, self.trade.target)
        piece, lo, hi = intervals.clip(lo, hi, self._cells)
        cell = self._cell_at(lo)
        lack = np.bincount(cell, (hi - lo) * (1 - depth[piece]), len(self._cells))
        short = lack > (0 if unseen is None else unseen / TICK) + np.where(
            self._optional, 0.2, 0.01
        )
        self._add_rows(np.stack([lo, hi], axis=1)[short[cell]])
        return bool(short.any())

    def programme(self, columns: Ints) -> Programme:
        """The integer programme on these candidates, the locked ones first; cells follow."""
        rows, locked = np.arange(len(self._floor)), np.arange(self.trade.locked)
        parts = [self._entries(columns, 0), self._slack(rows[1:]).moved(0, len(columns))]
        parts.append(Entries.ones(len(rows) + locked, locked))
        cost = np.repeat([0.0, 1.0], [len(columns), len(self._cells)])
        floor = np.concatenate([self._floor, np.ones(len(locked))])
        return Programme(cost, Entries.chain(parts), floor, len(columns))

    def _reprice(self, price: Floats) -> None:
        # Prices are scaled to what a cell's variable can pay, so that rounding spoils no bound.
        price[0] = 0
        paid = np.bincount(self._cell_of_row, price, len(self._cells))
        price /= np.where(self._optional, np.maximum(paid, 1), 1)[self._cell_of_row]
        density = price[self._row_of_part]
        stops, at = np.unique(self._parts, return_inverse=True)
        slope = np.cumsum(np.bincount(at.ravel(), np.outer(density, [1, -1]).ravel()))[:-1]
        below = np.concatenate([[0], np.cumsum(slope * np.diff(stops))]) * TICK
        spans = self.trade.candidates.spans
        lo, hi, ends = spans.stops
        below = np.interp(ends, stops, below)
        self.load, self._worth = spans.total(below[hi] - below[lo]), float(price @ self._floor)

    def _cell_at(self, ticks: Ints) -> Ints:
        return np.searchsorted(self._cells[:, 1], ticks, side="right")

    def _add_rows(self, parts: Ints) -> None:
        """One row for each cell in which some of these parts lie."""
        if not len(parts):
            return
        first = len(self._floor)
        cells, row = np.unique(self._cell_at(parts[:, 0]), return_inverse=True)
        floor = np.bincount(row, parts[:, 1] - parts[:, 0]) * TICK
        self._parts = np.concatenate([self._parts, parts])
        self._row_of_part = np.concatenate([self._row_of_part, first + row])
        self._cell_of_row = np.concatenate([self._cell_of_row, cells])
        self._floor = np.concatenate([self._floor, floor])
        seen = self._entries(self.columns, first).moved(0, len(self._cells))
        entries = Entries.chain([seen, self._slack(first + np.arange(len(cells)))])
        self._lp.add_rows(floor, entries.moved(-first, 0))

    def _admit(self, columns: Ints) -> None:
        if len(columns):
            self._lp.add_columns(np.zeros(len(columns)), self._entries(columns, 0))
            self.columns = np.concatenate([self.columns, columns])

    def _slack(self, rows: Ints) -> Entries:
        rows = rows[self._optional[self._cell_of_row[rows]]]
        return Entries.ones(rows, self._cell_of_row[rows])

    def _entries(self, columns: Ints, first_row: int) -> Entries:
        """The metres of each row from `first_row` on that each candidate sees."""
        mine = np.flatnonzero(self._row_of_part >= first_row)
        mine = mine[np.argsort(self._parts[mine, 0], kind="stable")]
        parts, spans = self._parts[mine], self.trade.candidates.spans.take(columns)
        first = np.searchsorted(parts[:, 0], spans.lo - _CELL / TICK)
        count = np.searchsorted(parts[:, 0], spans.hi) - first
        span, part = owners(count), ranges(first, count)
        ticks = np.minimum(spans.hi[span], parts[part, 1]) - np.maximum(
            spans.lo[span], parts[part, 0]
        )
        real = ticks > 0
        pair = self._row_of_part[mine][part[real]] * len(columns) + spans.owner[span[real]]
        pair, which = np.unique(pair, return_inverse=True)
        row, column = np.divmod(pair, max(len(columns), 1))
        seen = Entries(row, column, np.bincount(which, ticks[real]) * TICK)
        everyone = np.arange(len(columns) if first_row == 0 else 0)
        return Entries.chain([seen, Entries(0 * everyone, everyone, -np.ones(len(everyone)))])


def rough_least_missed(trade: Trade, chosen: Ints) -> Floats:
    """The same bound at once, from prices that are cut wherever some candidate earns too much."""
    cells, spans = intervals.cut(trade.target, _CELL / 2 / TICK), trade.candidates.spans
    span, lo, hi = intervals.clip(spans.lo, spans.hi, cells)
    cell, owner = np.searchsorted(cells[:, 1], lo, side="right"), spans.owner[span]
    order = np.argsort(cell, kind="stable")
    cell, owner, ticks = cell[order], owner[order], (hi - lo)[order]
    firsts = np.flatnonzero(run_starts(cell))
    mine, best = spans.take(chosen), np.zeros(len(spans) + 1)
    earned = np.sort(mine.gain(mine.seen_once())) + 1
    for fee in (earned[0], np.median(earned), earned[-1]):
        price = np.ones(len(cells))
        for _ in range(_SCALINGS):
            load = np.bincount(owner, ticks * price[cell], len(spans)).astype(np.float64)
            best = np.maximum(best, _least_missed(price @ np.diff(cells)[:, 0], load, trade.locked))
            price[cell[firsts]] *= fee / np.maximum.reduceat(load[owner], firsts)
            price = np.minimum(price, 1)
    return best


def _least_missed(worth: float, load: Floats, locked: int) -> Floats:
    """What the wall is worth, less the most that 0, 1, 2, ... cameras can earn of it."""
    return worth - np.cumsum(np.concatenate([[0], load[:locked], np.sort(load[locked:])[::-1]]))
