"""A lower bound for every position, after Tozoni, de Rezende and de Souza (Algorithm 966).

    minimise the number of overlaps chosen, such that each witness is in one of them

Any plan that sees the witnesses gives a solution, since each camera lies in an overlap that has at
least its witnesses. So the optimum is a bound, whichever witnesses are taken. Each round adds those
that have a dual value among the candidates, and the gaps left by real cameras in the chosen
overlaps. Those cameras become candidates, and may give a smaller plan.

Invariant: the bound only rises, and a plan is judged by its swept spans alone, never by regions.
"""

from __future__ import annotations

import numpy as np
import shapely

from ...geometry import intervals
from ...model import Ints
from ...visibility.polygons import Areas
from ...visibility.reach import Candidates, points_in
from ...visibility.site import Site
from ..backend import Entries, Programme, solve_integer
from ..control import Clock, SharedIncumbent, SolverError, rounded_up
from ..cover import NO_INDICES, Cover
from ..problem import Problem, cover_of
from ..set_cover.dive import dive
from ..set_cover.greedy import complete
from ..set_cover.neighbourhood_search import reoptimised
from ..set_cover.relaxation import Relaxation
from .overlaps import Arrangement, Overlaps
from .regions import legal_floor, witness_regions

_LP_STEPS = 40  # a round
_NODES = 300  # of branch and bound, a round
_NEIGHBOURHOOD = 14  # cameras
_SEERS_TESTED = 3000  # candidates against which each region is tested


class Proof:
    """Raises the bound of `shared`, and offers it smaller solutions of `cover`, if one is given."""

    def __init__(
        self, site: Site, problem: Problem, shared: SharedIncumbent, cover: Cover | None
    ) -> None:
        self._site, self._shared, self._cover = site, shared, cover
        self._locked = np.arange(problem.locked, dtype=np.int64)
        # The witnesses' own cover: no rules, and no wall that a locked camera sees.
        self._walls = cover_of(site, problem.candidates, witness_wall(site, problem), 0)
        self._tried = NO_INDICES
        # The fewest unlocked candidates known to see the witnesses' wall. No bound can pass it.
        self.smallest = np.setdiff1d(shared.best.chosen, self._locked)

    def run(self, clock: Clock) -> None:
        """Until the bound meets a solution, or no new witness is left."""
        if not len(self._walls.target):
            self._shared.raise_bound(1)
            return
        arrangement = Arrangement(legal_floor(self._site))
        relaxation = Relaxation(self._walls, self.smallest, clock)
        gaps = NO_INDICES
        while not self._is_closed():
            relaxation.solve(_LP_STEPS)
            witnesses = self._walls.witness[relaxation.rows]
            if rounded_up(relaxation.value) < len(self.smallest):
                self._offer(dive(relaxation), clock)
            regions = self._new_regions(np.append(witnesses, gaps))
            if not len(regions):
                return
            arrangement.add(regions)
            areas = self._solve(arrangement, clock)
            if not self._is_closed():
                cameras, gaps = self._cameras_in(areas)
                relaxation.update_dual_sums()
                self._offer(complete(self._walls.copy(), cameras), clock)

    def _is_closed(self) -> bool:
        best = self._shared.best
        return best.bound >= min(len(best.chosen), len(self._locked) + len(self.smallest))

    def _new_regions(self, ticks: Ints) -> Areas:
        """The regions of the untried ticks, less any that GEOS drew too small."""
        ticks = np.setdiff1d(ticks, self._tried)
        if not len(ticks):
            return np.empty(0, dtype=object)
        self._tried = np.append(self._tried, ticks)
        regions = witness_regions(self._site, ticks)
        shapely.prepare(regions)
        known = self._walls.candidates
        spread = np.arange(len(self._locked), len(known), 1 + len(known) // _SEERS_TESTED)
        tested = known.take(np.union1d(spread, self.smallest))
        seer, witness = tested.spans.holding(ticks)
        holds = shapely.intersects_xy(regions[witness], *tested.points[seer].T)
        return np.delete(regions, witness[~holds])

    def _solve(self, arrangement: Arrangement, clock: Clock) -> Areas:
        """Raise the bound by the set cover of the overlaps, and return those that it chooses."""
        overlaps = arrangement.maximal_overlaps(clock)
        result = solve_integer(_programme(overlaps, len(arrangement.regions)), clock, nodes=_NODES)
        if not result.bound < len(self.smallest) + 0.5:
            raise SolverError("the bound for every position passed a known plan")
        self._shared.raise_bound(len(self._locked) + result.bound)
        clock.check()
        chosen = NO_INDICES if result.x is None else np.flatnonzero(result.x > 0.5)
        return np.array([arrangement.area_of(overlaps, each) for each in chosen], dtype=object)

    def _cameras_in(self, areas: Areas) -> tuple[Ints, Ints]:
        """Make candidates in the areas: (one for each area, a tick in each gap they leave)."""
        site, walls = self._site, self._walls
        area, points = points_in(site, areas)
        found = Candidates.at(site, points)
        _, middles = np.unique(area, return_index=True)  # an area's middle comes first, if legal
        unseen = intervals.subtract(walls.target, found.spans.take(middles).seen())
        cameras = len(walls.candidates) + middles
        walls.candidates += found
        self._shared.widen(walls.candidates)
        return cameras, intervals.middles(site.walls.split(unseen))

    def _offer(self, chosen: Ints, clock: Clock) -> None:
        """Note a solution for the witnesses' wall, and try to make a smaller plan of it."""
        self.smallest = min(self.smallest, chosen, key=len)
        cover, shared, start = self._cover, self._shared, np.union1d(self._locked, chosen)
        if cover is None or len(start) >= len(shared.best.chosen):
            return
        cover.candidates = self._walls.candidates
        plan = complete(cover, start)
        shared.offer(plan)
        for added in cover.candidates.points[np.setdiff1d(plan, start)]:
            plan = reoptimised(cover, plan, added, _NEIGHBOURHOOD, clock)
            shared.offer(plan)


def witness_wall(site: Site, problem: Problem) -> Ints:
    """The (n, 2) ticks on which witnesses may lie.

    They keep off the last tick before unreachable wall. Rounding decides whether a camera can
    reach that one, and a bound that rested on it could fall when the same floor is turned.
    """
    spans = problem.candidates.spans
    unreachable = intervals.subtract(site.wanted, spans.seen())
    seen_by_locked = spans.take(np.arange(problem.locked)).seen()
    left_out = intervals.join(unreachable + np.array([-1, 1]), seen_by_locked)
    return intervals.subtract(intervals.intersect(problem.target, site.wanted), left_out)


def _programme(overlaps: Overlaps, witnesses: int) -> Programme:
    entries = Entries.ones(overlaps.region, overlaps.overlap)
    return Programme(np.ones(overlaps.count), entries, np.ones(witnesses), overlaps.count)
