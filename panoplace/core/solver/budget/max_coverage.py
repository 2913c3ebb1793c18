"""The least wall that k cameras must miss: maximum coverage, by row and column generation.

The target is cut into cells, each with a variable u for its unseen metres. For any part P of a
cell,

    minimise    sum of u[cell]
    subject to  u[cell] + sum of (metres of P that j sees) * x[j]  >=  metres of P
                sum of x[j]  <=  k

A cell of required wall has no u. With the part that a solution leaves unseen among the rows, the
programme values that solution exactly. Invariant: for dual values y that add up to at most 1 in
each cell with a u, no k cameras miss less than y·(metres) less the k largest dual sums of
candidates. So every step gives a bound, for every k at once. Links are ignored, which only weakens
it.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares, owners, ranges, run_starts
from ...geometry import intervals
from ...model import Floats, Ints
from ...tolerances import TICK
from ..backend import Entries, Programme, growing_lp
from ..control import Clock
from ..cover import LP_TOLERANCE, NO_INDICES, undercovered
from ..problem import Problem

_CELL = 2.0  # metres
_COLUMN_SPREAD = 1.5  # metres: a step adds one candidate from each square of this side
_LEAST_REDUCED_COST = 1e-4  # metres
# Ticks by which a cell must be undervalued to get a row: of optional wall, and of required wall.
_LEAST_VIOLATION, _LEAST_REQUIRED_VIOLATION = 0.2, 0.01
_SCALINGS = 5


class MaxCoverage:
    """The relaxation. Row 0 is the budget; the columns are the cells, then candidates."""

    def __init__(self, problem: Problem, count: int, start: Ints, clock: Clock) -> None:
        self.problem, self.count, self._lp = problem, count, growing_lp(clock)
        optional = intervals.cut(intervals.subtract(problem.target, problem.required), _CELL / TICK)
        cells = np.concatenate([optional, intervals.cut(problem.required, _CELL / TICK)])
        order = np.argsort(cells[:, 0])
        self._cells, self._is_optional = cells[order], order < len(optional)
        self._parts, self._row_of_part = intervals.NOTHING, NO_INDICES
        self._cell_of_row = np.zeros(1, dtype=np.int64)
        self._row_lower = np.array([-float(count)])
        self.columns, self.x = NO_INDICES, np.empty(0)  # the candidates in the LP
        self.dual_sums = np.zeros(len(problem.candidates))  # metres
        self._dual_total = 0.0  # metres
        nothing = Entries.ones(NO_INDICES, NO_INDICES)
        self._lp.add_columns(np.ones(len(cells)), nothing)
        self._lp.add_rows(self._row_lower, nothing)
        self._add_columns(start)
        self.fix(np.arange(problem.locked))
        self._add_rows(self._cells)
        self.separate(start, np.ones(len(start)))

    @property
    def work(self) -> float:
        return self._lp.work

    def support(self) -> tuple[Ints, Floats]:
        """The candidates with a positive value, and those values."""
        used = np.flatnonzero(self.x > LP_TOLERANCE)
        return self.columns[used], self.x[used]

    def step(self) -> bool:
        """Solve once, then bring in rows and columns. False when there were none."""
        values, duals = self._lp.solve()
        unseen, self.x = np.split(values, [len(self._cells)])
        budget_dual = duals[0]
        self._update_dual_sums(duals)
        improving = np.flatnonzero(self.dual_sums > budget_dual + _LEAST_REDUCED_COST)
        improving = np.setdiff1d(improving, self.columns)
        points = self.problem.candidates.points[improving]
        has_new_rows = self.separate(*self.support(), unseen)
        best = best_in_squares(points, self.dual_sums[improving], _COLUMN_SPREAD)
        self._add_columns(improving[best])
        return has_new_rows or len(improving) > 0

    def least_missed(self) -> Floats:
        """For 0, 1, 2, ... cameras, ticks that must stay unseen, by the last dual values."""
        return _least_missed(self._dual_total, self.dual_sums, self.problem.locked) / TICK

    def least_missed_with(self) -> Floats:
        """(candidates,): ticks that must stay unseen by `count` cameras of which it is one."""
        # The bound takes the unlocked candidates with the largest dual sums. Any other must stand
        # in place of one of those, at best of the weakest, and the difference is its reduced cost.
        locked = self.problem.locked
        largest_first = np.sort(self.dual_sums[locked:])[::-1]
        weakest = largest_first[: self.count - locked].min(initial=np.inf)
        reduced_cost = (weakest - self.dual_sums) / TICK
        return np.asarray(self.least_missed()[self.count] + reduced_cost)

    def fix(self, columns: Ints) -> None:
        """Hold these candidates at 1 or more."""
        self._lp.set_lower(len(self._cells) + np.flatnonzero(np.isin(self.columns, columns)), 1)

    def separate(self, chosen: Ints, x: Floats, unseen: Floats | None = None) -> bool:
        """Add a row for each cell of which more is unseen than its (cells,) metres admit."""
        spans = self.problem.candidates.spans.take(chosen)
        lo, hi, seen = undercovered(spans, x, self.problem.target)
        piece, lo, hi = intervals.clip(lo, hi, self._cells)
        cell = self._cell_at(lo)
        lacking = np.bincount(cell, (hi - lo) * (1 - seen[piece]), len(self._cells))
        admitted = 0 if unseen is None else unseen / TICK
        tolerance = np.where(self._is_optional, _LEAST_VIOLATION, _LEAST_REQUIRED_VIOLATION)
        is_violated = lacking > admitted + tolerance
        self._add_rows(np.stack([lo, hi], axis=1)[is_violated[cell]])
        return bool(is_violated.any())

    def programme(self, columns: Ints) -> Programme:
        """The integer programme on these candidates, the locked ones first; cells follow."""
        rows, locked = np.arange(len(self._row_lower)), np.arange(self.problem.locked)
        entries = [
            self._candidate_entries(columns, 0),
            self._cell_entries(rows[1:]).moved(0, len(columns)),
            Entries.ones(len(rows) + locked, locked),
        ]
        cost = np.repeat([0.0, 1.0], [len(columns), len(self._cells)])
        row_lower = np.concatenate([self._row_lower, np.ones(len(locked))])
        return Programme(cost, Entries.chain(entries), row_lower, len(columns))

    def _update_dual_sums(self, duals: Floats) -> None:
        # Scaled to at most 1 a cell, so that the solver's rounding spoils no bound.
        duals[0] = 0
        in_cell = np.bincount(self._cell_of_row, duals, len(self._cells))
        duals /= np.where(self._is_optional, np.maximum(in_cell, 1), 1)[self._cell_of_row]
        # Each part spreads its row's dual along its metres. Integrated along the walls, that
        # gives a span's share in one subtraction.
        density = duals[self._row_of_part]
        stops, at = np.unique(self._parts, return_inverse=True)
        slope = np.cumsum(np.bincount(at.ravel(), np.outer(density, [1, -1]).ravel()))[:-1]
        integral = np.concatenate([[0], np.cumsum(slope * np.diff(stops))]) * TICK
        spans = self.problem.candidates.spans
        lo, hi, span_ends = spans.stops
        integral = np.interp(span_ends, stops, integral)
        self.dual_sums = spans.total(integral[hi] - integral[lo])
        self._dual_total = float(duals @ self._row_lower)

    def _cell_at(self, ticks: Ints) -> Ints:
        return np.searchsorted(self._cells[:, 1], ticks, side="right")

    def _add_rows(self, parts: Ints) -> None:
        """One row for each cell in which some of these (n, 2) ticks lie."""
        if not len(parts):
            return
        first = len(self._row_lower)
        cells, row = np.unique(self._cell_at(parts[:, 0]), return_inverse=True)
        metres = np.bincount(row, parts[:, 1] - parts[:, 0]) * TICK
        self._parts = np.concatenate([self._parts, parts])
        self._row_of_part = np.concatenate([self._row_of_part, first + row])
        self._cell_of_row = np.concatenate([self._cell_of_row, cells])
        self._row_lower = np.concatenate([self._row_lower, metres])
        seen = self._candidate_entries(self.columns, first).moved(0, len(self._cells))
        entries = Entries.chain([seen, self._cell_entries(first + np.arange(len(cells)))])
        self._lp.add_rows(metres, entries.moved(-first, 0))

    def _add_columns(self, columns: Ints) -> None:
        if len(columns):
            self._lp.add_columns(np.zeros(len(columns)), self._candidate_entries(columns, 0))
            self.columns = np.concatenate([self.columns, columns])

    def _cell_entries(self, rows: Ints) -> Entries:
        rows = rows[self._is_optional[self._cell_of_row[rows]]]
        return Entries.ones(rows, self._cell_of_row[rows])

    def _candidate_entries(self, columns: Ints, first_row: int) -> Entries:
        """The metres of each row from `first_row` on that each candidate sees."""
        wanted = np.flatnonzero(self._row_of_part >= first_row)
        wanted = wanted[np.argsort(self._parts[wanted, 0], kind="stable")]
        parts, spans = self._parts[wanted], self.problem.candidates.spans.take(columns)
        # No part is longer than a cell, which limits those that can overlap a span.
        first = np.searchsorted(parts[:, 0], spans.lo - _CELL / TICK)
        count = np.searchsorted(parts[:, 0], spans.hi) - first
        span, part = owners(count), ranges(first, count)
        lo = np.maximum(spans.lo[span], parts[part, 0])
        hi = np.minimum(spans.hi[span], parts[part, 1])
        span, part, ticks = span[hi > lo], part[hi > lo], (hi - lo)[hi > lo]
        # Add up the overlaps that fall on the same entry of the matrix.
        entry = self._row_of_part[wanted][part] * len(columns) + spans.owner[span]
        entry, which = np.unique(entry, return_inverse=True)
        row, column = np.divmod(entry, max(len(columns), 1))
        seen = Entries(row, column, np.bincount(which, ticks) * TICK)
        if first_row > 0:
            return seen
        everyone = np.arange(len(columns))
        budget = Entries(np.zeros_like(everyone), everyone, -np.ones(len(columns)))
        return Entries.chain([seen, budget])


def rough_least_missed(problem: Problem, chosen: Ints) -> Floats:
    """The same bound without an LP, from dual values that are scaled by a rule of thumb.

    For a guess at what a camera is worth, each cell's dual is scaled so that the best candidate
    that sees the cell is worth just that.
    """
    cells, spans = intervals.cut(problem.target, _CELL / 2 / TICK), problem.candidates.spans
    span, lo, hi = intervals.clip(spans.lo, spans.hi, cells)
    cell, owner = np.searchsorted(cells[:, 1], lo, side="right"), spans.owner[span]
    order = np.argsort(cell, kind="stable")
    cell, owner, ticks = cell[order], owner[order], (hi - lo)[order]
    firsts = np.flatnonzero(run_starts(cell))
    seen = spans.take(chosen)
    losses = np.sort(seen.gain(seen.seen_once())) + 1
    best = np.zeros(len(spans) + 1)
    for camera_worth in (losses[0], np.median(losses), losses[-1]):
        duals = np.ones(len(cells))
        for _ in range(_SCALINGS):
            dual_sums = np.bincount(owner, ticks * duals[cell], len(spans)).astype(np.float64)
            dual_total = float(duals @ (cells[:, 1] - cells[:, 0]))
            best = np.maximum(best, _least_missed(dual_total, dual_sums, problem.locked))
            duals[cell[firsts]] *= camera_worth / np.maximum.reduceat(dual_sums[owner], firsts)
            duals = np.minimum(duals, 1)
    return best


def _least_missed(dual_total: float, dual_sums: Floats, locked: int) -> Floats:
    """(candidates + 1,): the dual total, less the most that 0, 1, 2, ... cameras can take of it."""
    largest_first = np.sort(dual_sums[locked:])[::-1]
    return dual_total - np.cumsum(np.concatenate([[0], dual_sums[:locked], largest_first]))
