"""The LP relaxation of a cover, solved by row and column generation.

    minimise sum of x[j]  subject to  each row's sum >= 1,  x >= 0

The LP holds only some of the candidates. Each step solves it, adds the rows that its solution
violates, and adds candidates with a negative reduced cost, 1 - (sum of their rows' dual values).
Invariant: `bound` holds for all the cover's candidates after any step, converged or not.
"""

from __future__ import annotations

import numpy as np

from ...model import Floats, Ints
from ..backend import Entries, growing_lp
from ..control import Clock
from ..cover import INTEGRALITY, LP_TOLERANCE, NO_INDICES, Cover
from .greedy import best_for_rows, shortlist

_LEAST_DUAL = LP_TOLERANCE / 100
_IMPROVING = 1 + 10 * LP_TOLERANCE  # a dual sum above this is a negative reduced cost
_IDLE_STEPS = 4  # after which a row leaves a lean LP, and so many more for each time it came back
_TIE_BREAK = 1e-12  # a tick: far below any dual value


class Relaxation:
    """The growing LP, and its primal and dual solution after the last step.

    If it is `lean`, rows that have long had no dual value leave the LP until they are violated.
    That pays where rows are many and dense.
    """

    def __init__(self, cover: Cover, start: Ints, clock: Clock, *, lean: bool = False) -> None:
        self.cover, self._lp = cover, growing_lp(clock)
        self.columns = NO_INDICES  # the candidates in the LP
        self.x: Floats = np.empty(0)  # their values; those added since the last solve have none
        self.rows = NO_INDICES  # the rows with a positive dual value
        self.duals: Floats = np.empty(0)  # (len(rows),)
        self.dual_sums: Floats = np.empty(0)  # (candidates,) over each one's rows
        self._is_lean = lean
        self.stated = NO_INDICES  # the cover's rows in the LP, in the LP's order
        self._idle = NO_INDICES  # for each, the steps since it had a dual value
        self._returns = NO_INDICES  # for each row of the cover so far, how often it came back
        self._tie_break: Floats = np.empty(0)
        self._add_columns(start)

    @property
    def value(self) -> float:
        return float(self.x.sum())

    @property
    def work(self) -> float:
        """The effort so far, in nominal seconds that do not depend on the machine."""
        return self._lp.work

    def support(self) -> tuple[Ints, Floats]:
        """The candidates with a positive value, and those values."""
        used = np.flatnonzero(self.x > LP_TOLERANCE)
        return self.columns[used], self.x[used]

    def step(self) -> bool:
        """Solve once, then bring in rows and columns. False when there were none."""
        self._state_new_rows()
        self.x, duals = self._lp.solve()
        has_dual = duals > _LEAST_DUAL
        self.rows, self.duals = self.stated[has_dual], duals[has_dual]
        self.update_dual_sums()
        self._idle = np.where(has_dual, 0, self._idle + 1)
        has_new_rows = self._is_lean and self._exchange_rows()
        has_new_rows |= self.cover.separate(*self.support())
        return self.add_improving_columns() or has_new_rows

    def solve(self, most_steps: int) -> bool:
        """Step until the solution is optimal, and say whether so many steps were enough."""
        return any(not self.step() for _ in range(most_steps))

    def bound(self) -> float:
        return float(self.feasible_duals().sum())

    def feasible_duals(self) -> Floats:
        """`duals`, scaled down until no candidate has a negative reduced cost."""
        # Each row's dual is divided by the largest dual sum of a candidate in it.
        improving = np.flatnonzero(self.dual_sums > _IMPROVING)
        largest = np.full(len(self.rows), np.delete(self.dual_sums, improving).max(initial=1.0))
        row, column = self.cover.nonzeros(self.rows, improving)
        np.maximum.at(largest, row, self.dual_sums[improving][column])
        return self.duals / largest

    def tight_rows(self) -> Ints:
        """The rows that the solution meets with nothing to spare, or violates."""
        return np.flatnonzero(self._row_sums(np.arange(self.cover.rows)) < 1 + INTEGRALITY)

    def update_dual_sums(self) -> None:
        self.dual_sums = self.cover.column_sums(self.rows, self.duals)

    def fix(self, columns: Ints) -> None:
        """Hold these candidates at 1 or more."""
        self._lp.set_lower(np.flatnonzero(np.isin(self.columns, columns)), 1.0)

    def free(self, columns: Ints) -> None:
        self._lp.set_lower(np.flatnonzero(np.isin(self.columns, columns)), 0.0)

    def tie_break(self) -> Floats:
        """(candidates,): a tiny score by which those that see more of the target come first."""
        candidates = self.cover.candidates
        if len(self._tie_break) < len(candidates):
            new = candidates.spans.take(np.arange(len(self._tie_break), len(candidates)))
            score = new.gain(self.cover.target) * _TIE_BREAK
            self._tie_break = np.concatenate([self._tie_break, score])
        return self._tie_break

    def add_improving_columns(self) -> bool:
        """For each row with a dual value, add its candidate of most negative reduced cost."""
        score = self.dual_sums + self.tie_break()
        improves = self.dual_sums > _IMPROVING
        improves[self.columns] = False
        improving = shortlist(self.cover, np.flatnonzero(improves), score)
        if not len(improving):
            return False
        return self._add_columns(best_for_rows(self.cover, self.rows, improving, score))

    def _add_columns(self, columns: Ints) -> bool:
        columns = np.setdiff1d(columns, self.columns)
        if len(columns):
            ones = self.cover.nonzeros(self.stated, columns)
            self._lp.add_columns(np.ones(len(columns)), Entries.ones(*ones))
            self.columns = np.concatenate([self.columns, columns])
        return bool(len(columns))

    def _state_new_rows(self) -> None:
        new = np.arange(len(self._returns), self.cover.rows)
        self._returns = np.pad(self._returns, (0, len(new)))
        self._state(new)

    def _exchange_rows(self) -> bool:
        """Take idle rows out of the LP, and say whether any that were out had to come back."""
        out = np.delete(np.arange(len(self._returns)), self.stated)
        violated = out[self._row_sums(out) < 1 - INTEGRALITY]
        self._returns[violated] += 1  # so that no row comes and goes for ever
        idle = np.flatnonzero(self._idle >= _IDLE_STEPS * (1 + self._returns[self.stated]))
        if len(idle):
            self._lp.delete_rows(idle)
            self.stated, self._idle = np.delete(self.stated, idle), np.delete(self._idle, idle)
        self._state(violated)
        return len(violated) > 0

    def _row_sums(self, rows: Ints) -> Floats:
        columns, x = self.support()
        row, column = self.cover.nonzeros(rows, columns)
        return np.bincount(row, x[column], len(rows)).astype(np.float64)

    def _state(self, new: Ints) -> None:
        """Pass rows of the cover on, with a column for any that would be infeasible."""
        if not len(new):
            return
        row, column = self.cover.nonzeros(new, self.columns)
        self._lp.add_rows(np.ones(len(new)), Entries.ones(row, column))
        self.stated = np.concatenate([self.stated, new])
        self._idle = np.pad(self._idle, (0, len(new)))
        empty = np.delete(new, row)
        if len(empty):
            everyone = np.arange(len(self.cover.candidates))
            self._add_columns(best_for_rows(self.cover, empty, everyone, self.tie_break()))
