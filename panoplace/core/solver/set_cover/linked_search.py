"""The search for the smallest linked cover.

With links, a dive lands far from the optimum and the integer programme needs round after round of
cuts, so the work is shared out differently: the relaxation gives the bound, and the rows that it
meets exactly guide a swap search to the solutions. Between the two, the link graph is refined.
Branching serves the bound, within a set effort.

Invariant: effort is counted in pivots, moves and non-zeros, so a search that ends by itself
repeats. It may end above its bound, once a long swap search has found nothing.
"""

from __future__ import annotations

import numpy as np

from ...model import Ints
from ..backend import solve_integer
from ..control import Clock, Incumbent, SharedIncumbent, rounded_up
from ..cover import Cover
from ..rules.connectivity import Connectivity
from ..rules.link_refinement import LinkRefiner
from .greedy import complete
from .main_search import RELAXING, MainSearch
from .reduce import programme_of, undominated, unfixed
from .relaxation import Relaxation
from .swaps import SwapSearch

# Moves a camera without a gain, after which a swap search ends: before any refinement, after
# it, and at the very end, for each second of the time limit.
_FIRST_PATIENCE, _PATIENCE, _LAST_PATIENCE = 3, 20, 8
_REFINEMENTS = 4  # rounds
_REFINING = 0.2  # of the time limit, counted in work
_NEARLY_SOLVED = 0.3  # cameras between value and bound at which the duals are right to refine on
# A further round of refinement may lower the value by so many cameras, or by this share.
_LEAST_REACH, _REACH = 0.45, 0.012
_STALLED_STEPS, _FURTHER_RISE = 4, 2.0  # the value may rise so many times its range in those steps
_SEPARATING = 3e-4  # nominal seconds that a step's cuts take for each candidate with x > 0
_MOVING = 3e-4  # nominal seconds that a swap takes
_BRANCHING = 3000  # non-zeros of all integer programmes, for each second of the time limit
_LEAST_EFFORT = 3000  # non-zeros that stating any programme is worth
_MOST_NODES = 50  # of one branch and bound


class LinkedSearch(MainSearch):
    """For a cover whose only rule is `Connectivity`."""

    def __init__(
        self,
        cover: Cover,
        shared: SharedIncumbent,
        seconds: float,
        budget: float,
        refiner: LinkRefiner | None,
    ) -> None:
        super().__init__(cover, shared, seconds, budget, None)
        self._link_refiner, self.is_refined = refiner, refiner is None
        self._work = 0.0  # nominal seconds, apart from the pivots of the present relaxation

    def run(self, clock: Clock, prove: bool) -> Incumbent:
        self._swap(np.flatnonzero(self.cover.row_sums(self.best) == 1), _FIRST_PATIENCE, 0, clock)
        if self._is_proven():
            return self._incumbent()
        relaxation = self._relax_and_refine(clock)
        tight = relaxation.tight_rows()
        self._swap(tight, _PATIENCE, 0, clock)
        if prove and not self._is_proven():
            self._raise_by_branching(relaxation, tight, clock)
        if prove and self.bound <= self.budget:
            self._swap(tight, _LAST_PATIENCE * self.seconds, 0, clock)
        return self._incumbent()

    def _relax_and_refine(self, clock: Clock) -> Relaxation:
        """The solved relaxation on the final nodes."""
        relaxation = Relaxation(self.cover, self.best, clock, lean=True)
        for refinements in range(0 if self.is_refined else _REFINEMENTS):
            self._solve(relaxation, _NEARLY_SOLVED)
            if self.is_refined:
                break
            value, tight = relaxation.value, relaxation.tight_rows()
            self._swap(
                tight, _PATIENCE if refinements else _FIRST_PATIENCE, rounded_up(value), clock
            )
            # Refine once in any case, and again while one camera fewer is within reach.
            reach = max(_LEAST_REACH, _REACH * value)
            is_promising = not refinements or len(self.best) - 1 > value - reach
            if self._is_proven() or not is_promising or self._spent(relaxation) > _REFINING:
                break
            columns = np.union1d(relaxation.support()[0], self.best)
            keep = tight[(self.cover.witness[tight] >= 0) | np.isin(tight, relaxation.stated)]
            if not self._refine_links(relaxation, columns, keep, clock):
                break
            self._work += relaxation.work
            relaxation = Relaxation(self.cover, columns, clock, lean=True)
        self.is_refined = True
        if len(relaxation.duals):
            self._raise_bound(relaxation.bound())
        self._solve(relaxation, 0.0)
        return relaxation

    def _solve(self, relaxation: Relaxation, tolerance: float) -> None:
        """Step until the value stalls with the bound so near it, or with the same whole number."""
        values: list[float] = []
        while not self._is_proven():
            goes_on, bound = relaxation.step(), relaxation.bound()
            values.append(relaxation.value)
            self._work += _SEPARATING * len(relaxation.support()[0])
            self.is_refined |= self._spent(relaxation) > _REFINING  # no more nodes will come
            if self.is_refined:
                self._raise_bound(bound)
            if not goes_on or self._spent(relaxation) > RELAXING:
                break
            if len(values) >= _STALLED_STEPS:
                # New cuts may yet raise the value, by several times what it has lately moved.
                highest = values[-1] + _FURTHER_RISE * np.ptp(values[-_STALLED_STEPS:])
                is_final = self.is_refined and rounded_up(highest) <= self.bound
                if is_final or highest - bound <= tolerance:
                    break

    def _spent(self, relaxation: Relaxation) -> float:
        """The work so far, as a share of the time limit."""
        return (self._work + relaxation.work) / self.seconds

    def _refine_links(
        self, relaxation: Relaxation, cameras: Ints, keep: Ints, clock: Clock
    ) -> bool:
        assert self._link_refiner is not None
        rows, duals = relaxation.rows, relaxation.duals
        cover = self._link_refiner.refined(self.cover, rows, duals, cameras, keep, clock)
        if cover is not None:
            self.cover = cover
            self.shared.widen(cover.candidates, cover)
        return cover is not None

    def _swap(self, rows: Ints, patience: float, bound: int, clock: Clock) -> None:
        """Swap until the incumbent meets this bound or the final one, or patience runs out."""
        bound, links = max(bound, self.bound), Connectivity.of(self.cover)
        assert links is not None
        if len(self.best) > bound:
            search = SwapSearch(self.cover, links.graph, links.locked, self.best, rows)
            for chosen in search.smaller(int(patience * len(self.best)), clock):
                self._offer(chosen)
                if len(chosen) <= bound:
                    break
            self._work += _MOVING * search.moves

    def _raise_by_branching(self, relaxation: Relaxation, tight: Ints, clock: Clock) -> None:
        """Rule out one count after another, from the bound up, while effort lasts.

        Asking for no more cameras than the bound lets reduced-cost fixing drop most columns. The
        programme starts from the rows that hold the relaxation up, and takes others when violated.
        """
        cover, dual_total = self.cover, float(relaxation.duals.sum())
        rows = np.union1d(relaxation.rows, tight[cover.witness[tight] >= 0])
        effort = _BRANCHING * self.seconds
        while not self._is_proven() and self.bound <= self.budget:
            count, part = self.bound, cover.with_only(rows)
            columns = undominated(part, unfixed(relaxation.dual_sums, dual_total, count), clock)
            programme = programme_of(part, columns)
            effort -= len(programme.entries.row) + _LEAST_EFFORT
            if effort < 0:
                return
            result = solve_integer(programme, clock, cutoff=count + 0.5, nodes=_MOST_NODES)
            clock.check()
            if result.x is None:
                self._raise_bound(result.bound)
                if self.bound == count:
                    return
                continue
            relaxed = columns[result.x > 0.5]
            cover.separate(relaxed)
            violated = np.flatnonzero(cover.row_sums(relaxed) == 0)
            self._offer(complete(cover, relaxed))
            if not len(violated):
                return
            rows = np.union1d(rows, violated)
