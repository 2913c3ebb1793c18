"""The steps that lead to the smallest cover and its proof.

Method: solve the relaxation, generating candidates on the way; dive; improve by large-neighbourhood
search; then branch and bound on the columns that reduced-cost fixing leaves. It ends as soon as the
incumbent meets the bound.

Invariant: it never looks at the time or at another thread's solutions, so whenever it ends by
itself it ends the same way.
"""

from __future__ import annotations

import numpy as np

from ...model import Floats, Ints
from ..backend import solve_integer
from ..control import NO_DUALS, Clock, Incumbent, SharedIncumbent, WallDuals, rounded_up
from ..cover import Cover
from .column_generation import Refiner
from .dive import dive
from .dual_scaling import scaled_dual_bound
from .greedy import complete
from .neighbourhood_search import neighbourhood_pass, reoptimised
from .reduce import programme_of, undominated, unfixed
from .relaxation import Relaxation

_REFINEMENTS = 8  # rounds
_REFINING, RELAXING = 0.2, 0.35  # of the time limit, counted in work
# Dual values are near enough to refine on after so many steps, with so much of the value as bound.
_STEPS_A_REFINEMENT, _NEARLY_SOLVED = 3, 0.97
_WORTH_A_SAFE_BOUND = 0.2  # seconds of work in refining, after which the user waits for a bound
_NEIGHBOURHOOD = 14  # cameras


class MainSearch:
    """Keeps an incumbent of its own, so that the second thread cannot change its path."""

    def __init__(
        self,
        cover: Cover,
        shared: SharedIncumbent,
        seconds: float,
        budget: float,
        refiner: Refiner | None,
    ) -> None:
        self.cover, self.shared, self.seconds, self.budget = cover, shared, seconds, budget
        self.best, self.bound = shared.best.chosen, shared.best.bound
        self.duals, self._refiner = NO_DUALS, refiner
        self.is_refined = refiner is None  # until then `bound` may fall, and is not shared

    def run(self, clock: Clock, prove: bool) -> Incumbent:
        if self.cover.is_degenerate:
            if prove:
                self._bound_by_scaling(clock)
            self._improve(clock, 3 * _NEIGHBOURHOOD)
        if not self._is_proven():
            relaxation = Relaxation(self.cover, self.best, clock)
            self._relax(relaxation, self._refiner)
            dual_sums, dual_total = relaxation.dual_sums, float(relaxation.duals.sum())
            if not self._is_proven():
                self._offer(dive(relaxation))
            if len(self.best) > _NEIGHBOURHOOD:
                self._improve(clock, _NEIGHBOURHOOD)
            if prove:
                self._branch(dual_sums, dual_total, clock)
        return self._incumbent()

    def _incumbent(self) -> Incumbent:
        return Incumbent(self.cover.candidates, self.best, self.bound, self.cover)

    def _relax(self, relaxation: Relaxation, refiner: Refiner | None) -> None:
        """Solve the relaxation, generating candidates whenever its dual values are near right."""
        refinements, steps, goes_on = 0, 0, True
        while goes_on and relaxation.work <= RELAXING * self.seconds:
            goes_on = relaxation.step()
            steps += 1
            bound = self._take_bound(relaxation)
            if refiner is None:
                goes_on = goes_on and not self._is_proven()
                continue
            is_near = steps >= _STEPS_A_REFINEMENT and bound > _NEARLY_SOLVED * relaxation.value
            if is_near or not goes_on:
                steps = 0
                if refinements >= _REFINEMENTS or relaxation.work >= _REFINING * self.seconds:
                    self.is_refined = True
                elif self._refine(relaxation, refiner):
                    refinements, goes_on = refinements + 1, True
            if not self.is_refined and relaxation.work > _WORTH_A_SAFE_BOUND:
                self.shared.raise_bound(refiner.safe_bound(self.cover))
        self.is_refined = True
        self._raise_bound(self.bound)

    def _refine(self, relaxation: Relaxation, refiner: Refiner) -> bool:
        """One round of column generation. False if it found nothing."""
        found = refiner.improving(relaxation)
        if found is None:
            return False
        self.cover.candidates += found
        self.shared.widen(self.cover.candidates, self.cover)
        relaxation.update_dual_sums()
        # The old bound knew nothing of these candidates; the shared one holds for any.
        self.bound = self.shared.best.bound
        self._take_bound(relaxation)
        relaxation.add_improving_columns()
        return True

    def _take_bound(self, relaxation: Relaxation) -> float:
        """Raise the bound to the relaxation's, keeping the dual values that prove it."""
        duals, ticks = relaxation.feasible_duals(), self.cover.witness[relaxation.rows]
        bound = float(duals.sum())
        if rounded_up(bound) > self.bound:
            self.duals = WallDuals(ticks[ticks >= 0], duals[ticks >= 0])
            self._raise_bound(bound)
        return bound

    def _bound_by_scaling(self, clock: Clock) -> None:
        rows = [row for rule in self.cover.rules for row in rule.bounding_rows(self.bound)]
        if rows:
            spread = self.cover.with_only(np.flatnonzero(self.cover.witness >= 0))
            spread.add_rows(rows)
            self._raise_bound(scaled_dual_bound(spread, clock))

    def _improve(self, clock: Clock, size: int) -> None:
        """One pass of large-neighbourhood search."""
        if self._is_proven():
            return
        for chosen in neighbourhood_pass(self.cover, self.best, size, clock):
            self._offer(chosen)
            if self._is_proven():
                return

    def _branch(self, dual_sums: Floats, dual_total: float, clock: Clock) -> None:
        """Solve the integer programme on the rows so far, add the rows it missed, and repeat."""
        while not self._is_proven() and self.bound <= self.budget:
            columns = unfixed(dual_sums, dual_total, len(self.best) - 1)
            columns = undominated(self.cover, columns, clock)
            programme = programme_of(self.cover, columns)
            result = solve_integer(
                programme, clock, cutoff=len(self.best) - 0.5, on_bound=self._raise_bound
            )
            self._raise_bound(result.bound)
            rows_before = self.cover.rows
            if result.x is not None:
                self._repair(columns[result.x > 0.5], clock)
            clock.check()
            if result.x is None:
                return
            if self.cover.rows == rows_before and len(self.best) > rounded_up(result.x.sum()):
                return  # it is infeasible, yet no row was found to rule it out

    def _repair(self, relaxed: Ints, clock: Clock) -> None:
        """Complete a solution of the stated rows, and try to win back each camera that takes."""
        self.cover.separate(relaxed)
        chosen = complete(self.cover, relaxed)
        self._offer(chosen)
        for added in self.cover.candidates.points[np.setdiff1d(chosen, relaxed)]:
            if len(chosen) > max(len(relaxed), _NEIGHBOURHOOD):
                chosen = reoptimised(self.cover, chosen, added, _NEIGHBOURHOOD, clock)
                self._offer(chosen)

    def _offer(self, chosen: Ints) -> None:
        if len(chosen) < len(self.best):
            self.best = chosen
            self.shared.offer(chosen)

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, rounded_up(bound))
        if self.is_refined:
            self.shared.raise_bound(self.bound)

    def _is_proven(self) -> bool:
        return len(self.best) <= self.bound
