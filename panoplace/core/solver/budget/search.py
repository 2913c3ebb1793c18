"""The searches that leave some wall unseen: for a budget, and for a share of the wall.

For one number of cameras: local search, the relaxation of `max_coverage`, a dive, and branch and
bound where reduced-cost fixing leaves few columns. A coverage target repeats that with one camera
fewer, until it fails. Invariant: the incumbent is allowed, and `least_missed` only rises.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import leaders, norms
from ...geometry.graph import components_of
from ...model import Floats, Ints
from ...tolerances import TICK
from ..backend import Entries, Infeasible, Programme, solve_integer
from ..control import Clock
from ..cover import INTEGRALITY
from ..problem import Problem
from ..set_cover.dive import APART
from ..supervisor import Supervisor
from .local_search import greedy_removals, resized, swapped
from .max_coverage import MaxCoverage, rough_least_missed

_RELAXING = 0.2  # of the time limit, counted in work
_MOST_COLUMNS = 600  # beyond this the integer programme is not worth the wait
_MOST_ROUNDS = 40  # of the integer programme
_PERTURBATIONS, _MOST_TAKEN_OUT = 25, 4  # for each count of a linked plan; cameras
_STEPS_A_FIX = 3
_ROUNDING = 0.01  # ticks that converting a bound from metres may lose


@dataclass(frozen=True)
class PartialSolution:
    """A solution, the ticks that it misses, and the bounds that are known."""

    chosen: Ints
    missed: int
    least_missed: Floats  # for 0, 1, 2, ... cameras, the ticks that must stay unseen

    def fewest_within(self, missed: float) -> int:
        """No fewer cameras miss at most so many ticks."""
        return int(np.count_nonzero(self.least_missed > missed + 0.5))

    def could_gain(self) -> int:
        """The most ticks that as many other cameras could see beyond these."""
        return max(self.missed - math.ceil(self.least_missed[-1] - 0.5), 0)


def best_partial(
    problem: Problem, start: Ints, budget: int | None, allowed: int | None, supervisor: Supervisor
) -> PartialSolution:
    """See the most with `budget` cameras, or else miss at most `allowed` ticks with the fewest."""
    search = _Search(problem, start, budget or len(start), allowed, supervisor.seconds)

    def figures() -> tuple[int, int]:
        now = search.best
        return len(now.chosen), now.fewest_within(now.missed if allowed is None else allowed)

    return supervisor.run(search.run, None, figures) or search.best


class _Search:
    def __init__(
        self, problem: Problem, start: Ints, most: int, allowed: int | None, seconds: float
    ) -> None:
        self.problem, self.most, self.allowed, self.seconds = problem, most, allowed, seconds
        least_missed = np.zeros(most + 1)
        least_missed[: max(problem.locked, 1)] = np.inf
        self.best = PartialSolution(start, problem.missed(start), least_missed)

    def run(self, clock: Clock) -> PartialSolution:
        self._raise_bounds(rough_least_missed(self.problem, self.best.chosen))
        if self.allowed is None:
            self._solve(self.most, clock)
        else:
            while self._may_improve(count := len(self.best.chosen) - 1):
                self._solve(count, clock)
                if len(self.best.chosen) > count:
                    break
        clock.check()
        return self.best

    def _cutoff(self) -> float:
        """A solution is an improvement only if it misses fewer ticks than this."""
        return self.best.missed - 0.5 if self.allowed is None else self.allowed + 0.5

    def _may_improve(self, count: int) -> bool:
        """Whether so many cameras might still do better than the incumbent."""
        is_reached = self.allowed is not None and len(self.best.chosen) <= count
        return count >= 0 and not is_reached and self.best.least_missed[count] < self._cutoff()

    def _solve(self, count: int, clock: Clock) -> None:
        """Look for an improvement with `count` cameras, or for a bound that rules one out."""
        start = self._offer(self.best.chosen, count, clock)
        if not self._may_improve(count) or len(start) > count or not self.problem.allows(start):
            return
        if self.problem.links is not None:
            self._perturb(start, count, clock)
            if not self._may_improve(count):
                return
        relaxation, goes_on = MaxCoverage(self.problem, count, start, clock), True
        while goes_on and self._may_improve(count) and relaxation.work < _RELAXING * self.seconds:
            goes_on = relaxation.step()
            self._raise_bounds(relaxation.least_missed())
        least_missed_with = relaxation.least_missed_with()  # before the dive changes the duals
        if self._may_improve(count):
            self._offer(_dive(relaxation), count, clock)
        if self._may_improve(count):
            # Reduced-cost fixing: a candidate whose own bound reaches the cutoff is in no
            # improvement. The locked ones are in every solution.
            is_unfixed = least_missed_with < self._cutoff()
            is_unfixed[: self.problem.locked] = True
            if is_unfixed.sum() <= _MOST_COLUMNS:
                self._branch(relaxation, np.flatnonzero(is_unfixed), clock)

    def _perturb(self, chosen: Ints, count: int, clock: Clock) -> None:
        """Iterated local search: take out a few neighbouring cameras, and place as many again.

        Links hold most cameras in place against single swaps, and the relaxation ignores them.
        """
        problem, rng = self.problem, np.random.default_rng(count)
        points = problem.candidates.points
        for _ in range(_PERTURBATIONS):
            movable = chosen[chosen >= problem.locked]
            if not len(movable) or not self._may_improve(count):
                return
            clock.check()
            distance = norms(points[movable] - points[rng.choice(movable)])
            out = movable[np.argsort(distance)[: rng.integers(1, _MOST_TAKEN_OUT + 1)]]
            found = self._offer(np.setdiff1d(chosen, out), count, clock)
            is_usable = len(found) <= count and problem.allows(found)
            if is_usable and problem.missed(found) <= problem.missed(chosen):
                chosen = found

    def _branch(self, relaxation: MaxCoverage, columns: Ints, clock: Clock) -> None:
        """Solve the integer programme on the rows so far, add the rows it missed, and repeat."""
        count, link_rows = relaxation.count, list[Floats]()
        for _ in range(_MOST_ROUNDS):
            programme = _with_link_rows(relaxation.programme(columns), link_rows)
            result = solve_integer(programme, clock, cutoff=self._cutoff() * TICK)
            self._raise_bounds(np.full(count + 1, result.bound / TICK + _ROUNDING))
            clock.check()
            if result.x is None:
                return
            x, unseen = np.split(result.x, [len(columns)])
            chosen = columns[x > 0.5]
            self._offer(chosen, count, clock)
            new_link_rows = _violated_link_rows(self.problem, columns, chosen)
            link_rows += new_link_rows
            has_new_rows = relaxation.separate(chosen, np.ones(len(chosen)), unseen)
            if not self._may_improve(count) or not (has_new_rows or new_link_rows):
                return

    def _offer(self, chosen: Ints, count: int, clock: Clock) -> Ints:
        """Make a solution allowed, of this size and as good as swaps can; keep it if it wins."""
        problem = self.problem
        if problem.links is not None and len(chosen):
            chosen = np.concatenate([chosen, problem.links.connectors(chosen)])
        chosen = resized(problem, chosen, count, clock)
        if len(chosen) > count or not problem.allows(chosen):
            return chosen
        chosen = swapped(problem, chosen, clock)
        # Under a coverage target, fewer cameras still may be enough.
        for fewer, missed in greedy_removals(problem, chosen):
            if missed > self._cutoff() or (self.allowed is None and len(fewer) < len(chosen)):
                break
            if len(fewer):
                self.best = replace(self.best, chosen=fewer, missed=missed)
        return chosen

    def _raise_bounds(self, least_missed: Floats) -> None:
        raised = self.best.least_missed.copy()
        known = min(len(least_missed), len(raised))
        raised[:known] = np.maximum(raised[:known], least_missed[:known])
        self.best = replace(self.best, least_missed=raised)


def _dive(relaxation: MaxCoverage) -> Ints:
    """Fix the candidates with the highest values and solve again, until no more fit."""
    fixed = np.arange(relaxation.problem.locked)
    while len(fixed) < relaxation.count:
        columns, x = relaxation.support()
        order = np.argsort(-x, kind="stable")
        order = order[~np.isin(columns[order], fixed)]
        if not len(order):
            break
        columns, x = columns[order], x[order]
        is_apart = leaders(relaxation.problem.candidates.points[columns], APART)
        to_fix = (x > 1 - INTEGRALITY) | ((x > 0.5) & is_apart)
        to_fix[0] = True
        fixed = np.concatenate([fixed, columns[to_fix]])[: relaxation.count]
        relaxation.fix(fixed)
        try:
            for _ in range(_STEPS_A_FIX):
                if not relaxation.step():
                    break
        except Infeasible:  # required wall no longer fits the budget
            break
    return fixed


def _violated_link_rows(problem: Problem, columns: Ints, chosen: Ints) -> list[Floats]:
    """Rows that a solution in several networks violates, as (columns,) coefficients.

    With a in network S and b in another, a solution that holds both holds a neighbour of S:

        sum of x[j] over the neighbours j of S, outside S  -  x[a]  -  x[b]  >=  -1
    """
    if problem.links is None:
        return []
    network, component = components_of(problem.links.among(chosen)), problem.links.component[chosen]
    rows = []
    for first in np.unique(network).tolist():
        inside = chosen[network == first]
        outside = chosen[(network != first) & (component == component[first])]
        if len(outside):
            row = problem.links.neighbours(inside).astype(float)
            row[inside] = 0
            row[[inside[0], outside[0]]] = -1
            rows.append(row[columns])
    return rows


def _with_link_rows(programme: Programme, rows: list[Floats]) -> Programme:
    if not rows:
        return programme
    row, column = np.nonzero(rows)
    extra = Entries(row + len(programme.row_lower), column, np.array(rows)[row, column])
    row_lower = np.concatenate([programme.row_lower, np.full(len(rows), -1.0)])
    entries = Entries.chain([programme.entries, extra])
    return replace(programme, entries=entries, row_lower=row_lower)
