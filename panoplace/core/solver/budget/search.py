"""The searches that leave some wall unseen: for a budget, and for a share of the wall."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import leaders
from ...geometry.graph import components_of
from ...model import Floats, Ints
from ...tolerances import TICK
from ..backend import Entries, Infeasible, Programme, solve_integer
from ..board import Clock
from ..cover import SLACK
from ..set_cover.dive import APART
from ..supervisor import Supervisor
from .local_search import Trade
from .max_coverage import Shortfall, rough_least_missed

_RELAXING = 0.2  # of the time limit, counted in work
_MOST_COLUMNS = 600  # beyond this the integer programme is not worth the wait
_MOST_ROUNDS = 40


@dataclass(frozen=True)
class Bargain:
    """A choice, and for 0, 1, 2, ... cameras the ticks that must stay unseen."""

    chosen: Ints
    missed: int
    least_missed: Floats

    def fewest_within(self, missed: float) -> int:
        """No fewer cameras miss at most so many ticks."""
        return int(np.count_nonzero(self.least_missed > missed + 0.5))

    def could_gain(self) -> int:
        """The most ticks that as many other cameras could see beyond these."""
        return max(self.missed - math.ceil(self.least_missed[-1] - 0.5), 0)


def best_bargain(
    trade: Trade, start: Ints, budget: int | None, allowed: int | None, supervisor: Supervisor
) -> Bargain:
    """See the most with `budget` cameras, or else miss at most `allowed` ticks with the fewest."""
    search = _Search(trade, start, budget or len(start), allowed, supervisor.seconds)

    def figures() -> tuple[int, int]:
        now = search.best
        return len(now.chosen), now.fewest_within(now.missed if allowed is None else allowed)

    return supervisor.run(search.run, None, figures) or search.best


class _Search:
    def __init__(
        self, trade: Trade, start: Ints, most: int, allowed: int | None, seconds: float
    ) -> None:
        self.trade, self.allowed, self.seconds = trade, allowed, seconds
        least = np.zeros(most + 1)
        least[: max(trade.locked, 1)] = np.inf
        self.best = Bargain(start, trade.missed(start), least)

    def run(self, clock: Clock) -> Bargain:
        self._raise(rough_least_missed(self.trade, self.best.chosen))
        if self.allowed is None:
            self._attack(len(self.best.least_missed) - 1, clock)
        while self.allowed is not None and self._is_open(count := len(self.best.chosen) - 1):
            self._attack(count, clock)
            if len(self.best.chosen) > count:
                break
        clock.check()
        return self.best

    def _goal(self) -> float:
        """A choice is news only if it misses fewer ticks than this."""
        return self.best.missed - 0.5 if self.allowed is None else self.allowed + 0.5

    def _is_open(self, count: int) -> bool:
        """Whether so many cameras might still do better than the best choice."""
        settled = self.allowed is not None and len(self.best.chosen) <= count
        return count >= 0 and not settled and self.best.least_missed[count] < self._goal()

    def _attack(self, count: int, clock: Clock) -> None:
        start = self._offer(self.best.chosen, count, clock)
        if not self._is_open(count) or len(start) > count or not self.trade.allows(start):
            return
        shortfall = Shortfall(self.trade, count, start, clock)
        moving = True
        while moving and self._is_open(count) and shortfall.work < _RELAXING * self.seconds:
            moving = shortfall.step()
            self._raise(shortfall.least_missed())
        load, least = shortfall.load, shortfall.least_missed()[count]
        if self._is_open(count):
            self._offer(_dive(shortfall), count, clock)
        if self._is_open(count):
            # Taking a candidate in place of the last of the best priced costs the difference.
            rivals = np.sort(load[self.trade.locked :])[::-1][: count - self.trade.locked]
            hopeful = least + (rivals.min(initial=np.inf) - load) / TICK < self._goal()
            hopeful[: self.trade.locked] = True
            if hopeful.sum() <= _MOST_COLUMNS:
                self._branch(shortfall, np.flatnonzero(hopeful), clock)

    def _branch(self, shortfall: Shortfall, columns: Ints, clock: Clock) -> None:
        count, parted = shortfall.count, list[Floats]()
        for _ in range(_MOST_ROUNDS):
            programme = _with_rows(shortfall.programme(columns), parted)
            outcome = solve_integer(programme, clock, cutoff=self._goal() * TICK)
            self._raise(np.full(count + 1, outcome.bound / TICK + 0.01))
            clock.check()
            if outcome.x is None:
                return
            chosen = columns[outcome.x[: len(columns)] > 0.5]
            self._offer(chosen, count, clock)
            cuts = _parting_rows(self.trade, columns, chosen)
            parted += cuts
            short = shortfall.separate(chosen, np.ones(len(chosen)), outcome.x[len(columns) :])
            if not self._is_open(count) or not (short or cuts):
                return

    def _offer(self, chosen: Ints, count: int, clock: Clock) -> Ints:
        """Make a choice allowed, of this size and as good as swaps can, and keep it if it wins."""
        trade = self.trade
        if trade.network is not None and len(chosen):
            chosen = np.concatenate([chosen, trade.network.joiners(chosen)])
        chosen = trade.resized(chosen, count, clock)
        if len(chosen) > count or not trade.allows(chosen):
            return chosen
        chosen = trade.swapped(chosen, clock)
        for fewer, missed in trade.peeling(chosen):
            if missed > self._goal() or (self.allowed is None and len(fewer) < len(chosen)):
                break
            if len(fewer):
                self.best = replace(self.best, chosen=fewer, missed=missed)
        return chosen

    def _raise(self, least: Floats) -> None:
        raised = self.best.least_missed.copy()
        known = min(len(least), len(raised))
        raised[:known] = np.maximum(raised[:known], least[:known])
        self.best = replace(self.best, least_missed=raised)


def _dive(shortfall: Shortfall) -> Ints:
    """Fix the surest candidates and solve again until all are whole, or no more fit."""
    fixed = np.arange(shortfall.trade.locked)
    while len(fixed) < shortfall.count:
        columns, share = shortfall.support()
        sure = np.argsort(-share, kind="stable")
        sure = sure[~np.isin(columns[sure], fixed)]
        if not len(sure):
            break
        points = shortfall.trade.candidates.points[columns[sure]]
        new = (share[sure] > 1 - 100 * SLACK) | ((share[sure] > 0.5) & leaders(points, APART))
        new[0] = True
        fixed = np.concatenate([fixed, columns[sure[new]]])[: shortfall.count]
        shortfall.fix(fixed)
        try:
            all(shortfall.step() for _ in range(3))
        except Infeasible:  # required wall no longer fits the budget
            break
    return fixed


def _parting_rows(trade: Trade, columns: Ints, chosen: Ints) -> list[Floats]:
    """Rows that a choice in pieces breaks: two parted cameras need one beside the first's group."""
    if trade.network is None:
        return []
    group, island, rows = (
        components_of(trade.network.among(chosen)),
        trade.network.island[chosen],
        [],
    )
    for first in np.unique(group).tolist():
        mine = chosen[group == first]
        for other in chosen[(group != first) & (island == island[first])][:1].tolist():
            row = trade.network.near(mine).astype(float)
            row[mine] = 0
            row[[mine[0], other]] = -1
            rows.append(row[columns])
    return rows


def _with_rows(programme: Programme, rows: list[Floats]) -> Programme:
    if not rows:
        return programme
    row, column = np.nonzero(rows)
    extra = Entries(row + len(programme.floor), column, np.array(rows)[row, column])
    floor = np.concatenate([programme.floor, np.full(len(rows), -1.0)])
    return replace(programme, entries=Entries.chain([programme.entries, extra]), floor=floor)
