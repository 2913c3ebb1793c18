"""Which searches a job needs, and in what order.

1. The walls alone, which also generates candidates off the grid.
2. With links or floor: the same cover with those rules' rows. Step 1's bound carries over, since
   any candidate that is added for links keeps to step 1's dual values.
3. With a budget that binds, or a coverage target: the best partial solution, from the complete one.
4. Centring, which changes neither the count nor the wall seen.

Invariant: a feasible solution exists before any step that time can cut short.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..errors import InputError
from ..geometry import intervals
from ..model import Ints
from ..summary import counted
from ..visibility.site import Site
from .budget.local_search import greedy_removals, nudged, resized, swapped
from .budget.search import best_partial
from .centring import centred
from .control import Clock, Incumbent
from .cover import NO_INDICES, Cover
from .problem import Problem, cover_of
from .rules.connectivity import Connectivity
from .rules.floor_cover import FloorCover
from .rules.floor_lattice import lattice_start
from .rules.link_nodes import link_nodes, node_spacing
from .rules.link_refinement import LinkRefiner
from .set_cover.column_generation import Refiner
from .set_cover.greedy import complete
from .set_cover.reduce import undominated
from .set_cover.search import fewest
from .supervisor import Supervisor

_FIRST_NODES, _NODES = 800, 6000  # of the link graph: for the first plan, and for the search
# Shares of the time limit by which a search ends, where another follows.
_WALLS_ALONE, _COMPLETE_PLAN, _NUDGING, _REQUIRED_WALLS = 0.35, 0.55, 0.7, 0.8


@dataclass(frozen=True)
class Selection:
    """A solution, with the problem whose candidates it indexes."""

    problem: Problem
    chosen: Ints
    bound: int = 0
    complete: Ints | None = None  # where wall is left unseen: a solution that sees it all
    could_gain: int | None = None  # under a budget that binds: the most ticks another solution adds
    cover: Cover | None = None  # of a complete solution: every row that its search found


def select(site: Site, problem: Problem, supervisor: Supervisor) -> Selection:
    """The best solution that time allows."""
    settings = site.settings
    is_partial = settings.budget is not None or (settings.coverage or 100) < 100
    if settings.budget is not None and settings.budget < problem.locked:
        raise InputError(
            f"The budget is {settings.budget}, but {problem.locked} cameras are locked. "
            "Raise the budget or unlock some."
        )
    supervisor.least_cameras, supervisor.budget = max(problem.locked, 1), settings.budget
    if is_partial and settings.budget is None:
        supervisor.shown_bound = 0  # a share of the wall may take fewer than all of it
    selection = _see_everything(site, problem, supervisor, is_partial)
    if problem.final is not None and len(selection.chosen):
        cover = selection.cover or full_cover(site, selection.problem, selection.problem.target)
        best = Incumbent(cover.candidates, selection.chosen, selection.bound)
        best = problem.final.solved(cover, best, supervisor)
        selection = replace(selection, chosen=best.chosen, bound=best.bound)
    if is_partial and len(selection.chosen) > (settings.budget or 0):
        selection = _see_some(site, selection, supervisor)
    problem = selection.problem
    if problem.fixed:
        return selection
    seen = intervals.subtract(problem.target, problem.unseen(selection.chosen))
    chosen = centred(site, full_cover(site, problem, seen), selection.chosen, supervisor.grace())
    return replace(selection, chosen=chosen)


def full_cover(site: Site, problem: Problem, target: Ints) -> Cover:
    """A cover of the (n, 2) target ticks under the rules of the job."""
    cover = cover_of(site, problem.candidates, target, problem.locked)
    if problem.links is not None:
        cover.rules = [Connectivity(problem.links, problem.candidates, target, problem.locked)]
    if site.settings.target != "walls":
        floor = FloorCover(site, problem.candidates.points, site.wanted_floor)
        cover.rules = [floor, *cover.rules]
        cover.add_rows(floor.first_rows())
    return cover


def _see_everything(
    site: Site, problem: Problem, supervisor: Supervisor, is_partial: bool
) -> Selection:
    """First the walls alone, which refines the candidates; then with links and floor."""
    settings, budget = site.settings, site.settings.budget
    share = _COMPLETE_PLAN if is_partial else 1
    prove = not is_partial or budget is not None
    if problem.fixed:
        cover = full_cover(site, problem, problem.target)
        best = fewest(cover, complete(cover), supervisor, share=share, prove=prove, budget=budget)
        return _selection(problem, best)
    walls = cover_of(site, problem.candidates, problem.target, problem.locked)
    start = complete(walls)
    refiner = Refiner(site, problem.locked) if settings.method == "exact" else None
    if not settings.linked and settings.target == "walls":
        best = fewest(walls, start, supervisor, refiner, share=share, prove=prove, budget=budget)
        return _selection(problem, best)

    spacing = node_spacing(site, problem, _FIRST_NODES, is_refined=True)
    first = _under_rules(site, problem, [start], NO_INDICES, spacing, Clock())
    supervisor.shown_cameras = len(first.chosen)
    plain = fewest(walls, start, supervisor, refiner, share=_WALLS_ALONE, prove=False)
    problem = replace(problem, candidates=plain.candidates)

    refines_links = settings.linked and refiner is not None and settings.target == "walls"
    # A partial plan is sought among the same nodes, and needs them fine everywhere.
    may_start_coarse = refines_links and not is_partial
    spacing = node_spacing(site, problem, _NODES, is_refined=may_start_coarse)

    def prepare(clock: Clock) -> Selection:
        walls.candidates = problem.candidates
        useful = undominated(walls, np.arange(len(problem.candidates)), clock)
        starts = [plain.chosen, _indices_in(problem, first)]
        return _under_rules(site, problem, starts, useful, spacing, clock)

    supervisor.announce("Linking" if settings.linked else "Covering the floor")
    ready = supervisor.run(prepare, None, lambda: (len(first.chosen), plain.bound)) or first
    supervisor.shown_cameras = None
    cover = full_cover(site, ready.problem, problem.target)
    link_refiner = LinkRefiner(site, spacing, plain.duals) if refines_links else None
    best = fewest(
        cover,
        ready.chosen,
        supervisor,
        bound=plain.bound,
        share=share,
        prove=prove,
        budget=budget,
        link_refiner=link_refiner,
    )
    return _selection(ready.problem, best)


def _selection(problem: Problem, best: Incumbent) -> Selection:
    """The incumbent, in the problem as refinement has left it."""
    links = None if best.cover is None else Connectivity.of(best.cover)
    problem = replace(
        problem, candidates=best.candidates, links=None if links is None else links.graph
    )
    return Selection(problem, best.chosen, best.bound, cover=best.cover)


def _under_rules(
    site: Site, problem: Problem, starts: list[Ints], useful: Ints, spacing: float, clock: Clock
) -> Selection:
    """The smallest of the starts, once each is completed to meet the links and the floor."""
    if site.settings.linked:
        nodes, links = link_nodes(site, problem, np.concatenate([useful, *starts]), spacing, clock)
        problem = replace(problem, candidates=problem.candidates.take(nodes), links=links)
        starts = [np.flatnonzero(np.isin(nodes, start)) for start in starts]
    elif len(lattice := lattice_start(site, problem.candidates.points)):
        starts = [*starts, lattice]
    cover = full_cover(site, problem, problem.target)
    return Selection(problem, min((complete(cover, start) for start in starts), key=len))


def _see_some(site: Site, full: Selection, supervisor: Supervisor) -> Selection:
    """From a complete solution to the best one within the budget or the coverage target."""
    settings, problem = site.settings, full.problem
    supervisor.announce("Weighing the last percent")
    supervisor.shown_cameras, supervisor.shown_bound = settings.budget, 0
    allowed = None  # ticks that may stay unseen
    if settings.budget is None:
        allowed = int(intervals.size(problem.target) * (1 - (settings.coverage or 100) / 100))
        removals = greedy_removals(problem, full.chosen)
        start = min((fewer for fewer, missed in removals if missed <= allowed), key=len)
    else:
        start = _within_budget(site, problem, full.chosen, settings.budget, supervisor)
    if problem.links is None and not problem.fixed:

        def nudge(clock: Clock) -> tuple[Problem, Ints]:
            return nudged(site, full.problem, swapped(full.problem, start, clock), clock)

        moved = supervisor.run(nudge, None, lambda: (len(start), 1), share=_NUDGING)
        problem, start = moved or (problem, start)
    if allowed is None:  # the bound must also hold for what only refined candidates see
        reachable = intervals.intersect(site.wanted, problem.candidates.spans.seen())
        problem = replace(problem, target=intervals.join(reachable, problem.required))
    supervisor.shown_cameras = supervisor.shown_bound = None
    best = best_partial(problem, start, settings.budget, allowed, supervisor)
    bound = best.fewest_within(best.missed if allowed is None else allowed)
    gain = best.could_gain() if allowed is None else None
    return Selection(problem, best.chosen, min(bound, len(best.chosen)), full.chosen, gain)


def _within_budget(
    site: Site, problem: Problem, full: Ints, budget: int, supervisor: Supervisor
) -> Ints:
    """Some allowed solution that fits: by dropping cameras, or else from the required walls up."""
    start = resized(problem, full, budget)
    if len(start) <= budget:
        return start
    cover = full_cover(site, problem, problem.required)
    least = fewest(cover, complete(cover), supervisor, share=_REQUIRED_WALLS)
    if len(least.chosen) > budget:
        linked = ", linked," if site.settings.linked else ""
        raise InputError(
            f"The required walls and locked cameras{linked} take {counted(len(least.chosen))}, "
            f"more than the budget of {budget}. Raise the budget, or mark or lock less."
        )
    return resized(problem, least.chosen, budget)


def _indices_in(problem: Problem, other: Selection) -> Ints:
    """Another selection's cameras, as candidates of this problem."""
    as_complex = np.array([1, 1j])  # so that whole points can be looked up
    points = other.problem.candidates.points[other.chosen]
    return np.flatnonzero(np.isin(problem.candidates.points @ as_complex, points @ as_complex))
