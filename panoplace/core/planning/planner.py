"""The main job: from levels and settings to a plan.

Candidates are placed and swept, the solver chooses among them, cameras are added to see past low
furniture, and `assembly` makes the plan.

Invariant: the locked cameras are the first candidates, in their order, and are always chosen.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..errors import InputError
from ..geometry import intervals
from ..model import Camera, Floats, Ints, Job, Plan, Progress, SampledCoverage, floor_height
from ..solver.budget.local_search import greedy_removals
from ..solver.furniture_cameras import Solution3D, past_furniture
from ..solver.problem import Problem, target_of
from ..solver.strategy import Selection, select
from ..solver.supervisor import Supervisor
from ..tolerances import MAX_PLANNED_WALLS, TICK
from ..visibility.furniture import furnished
from ..visibility.occlusion import Blocked, RayCaster, WallSamples
from ..visibility.reach import no_spot, nothing_to_see
from ..visibility.site import Site
from ..walkthrough.spots import Spots
from ..walkthrough.stairs import check_stairs, with_stair_cameras
from ..walkthrough.strategy import first_candidates, plans_by_rooms, select_by_rooms
from .assembly import assemble
from .check import check_cameras, lens_heights
from .coverage import UnreachableWall

_BEFORE_FURNITURE = 0.5  # of the time limit


def plan(
    job: Job,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    ray_caster: RayCaster | None = None,
    spent: float = 0.0,
) -> Plan:
    """Plan within the time limit, of which `spent` seconds are gone. `stop` keeps the best yet."""
    supervisor = Supervisor(job.settings.time_limit, on_progress, stop, spent)
    supervisor.announce("Sweeping")
    check_cameras(job, job.locked)
    check_stairs(job)
    job = furnished(job)
    site = Site(job.levels, job.settings)
    if (walls := len(site.walls.length)) > MAX_PLANNED_WALLS:
        raise InputError(
            f"There are {walls:,} walls, past the limit of {MAX_PLANNED_WALLS:,} for one plan. "
            "Lower the resolution of curves, or plan it in parts."
        )
    spots = Spots(site)
    job = with_stair_cameras(job, site, spots)
    first = first_candidates(site, spots, job.locked)
    if not len(first.candidates):
        raise no_spot(site)
    target = target_of(site, first.reachable)
    unreached = UnreachableWall.beyond(site, first.reachable)
    blocked = ray_caster(job.furniture) if ray_caster and job.furniture is not None else None
    visibility = supervisor.elapsed() - spent

    supervisor.announce("Solving")
    supervisor.searching = 1.0 if blocked is None or job.settings.skip_trim else _BEFORE_FURNITURE
    required = intervals.intersect(site.required, target)
    problem = Problem(first.candidates, target, required, len(job.locked), first.links)
    if plans_by_rooms(job.settings):
        selection, remarks = select_by_rooms(site, spots, problem, supervisor)
    else:
        selection, remarks = select(site, problem, supervisor), ()
    pool, chosen = selection.problem.candidates, selection.chosen
    if not len(chosen):
        raise nothing_to_see(unreached.why)
    heights, sampled = _heights(job, chosen), None
    if blocked is not None:
        chosen, heights, sampled = _in_3d(job, site, blocked, selection, supervisor)
    solve = supervisor.elapsed() - spent - visibility

    cameras = _cameras(job, site, pool.points, chosen, heights)
    spans = pool.spans.take(chosen)
    hurried = supervisor.clock.is_over()
    result = assemble(
        job, site, spots, cameras, spans, unreached, pool.points, renumber=True, hurried=hurried
    )
    gain = selection.could_gain
    optimal = selection.bound == len(chosen) if gain is None else gain == 0
    timings = {"visibility": visibility, "solve": solve, "first_plan": supervisor.first_plan or 0.0}
    return replace(
        result,
        lower_bound=selection.bound,
        optimal=optimal,
        seen_bound=None if gain is None else result.coverage.seen + gain * TICK,
        curve=_curve(site, selection, result.coverage.seen),
        sampled_3d=sampled,
        remarks=result.remarks + remarks + supervisor.remarks(optimal),
        timings={**timings, "total": supervisor.elapsed()},
    )


def _in_3d(
    job: Job, site: Site, blocked: Blocked, selection: Selection, supervisor: Supervisor
) -> tuple[Ints, Floats, SampledCoverage]:
    """Judge the solution in 3D, and add cameras unless the plan is partial or skips trim."""
    supervisor.announce("Looking behind furniture")
    problem, chosen = selection.problem, selection.chosen
    seen = intervals.intersect(site.wanted, problem.candidates.spans.take(chosen).seen())
    clutter, heights = WallSamples(site, blocked, seen), _heights(job, chosen)
    if job.settings.budget is None and selection.complete is None and not job.settings.skip_trim:
        supervisor.searching = 1.0
        in_3d = past_furniture(site, clutter, selection, partial(_heights, job), supervisor)
    else:
        hidden = clutter.look(clutter.everything(), problem.candidates.take(chosen), heights)
        in_3d = Solution3D(chosen, heights, hidden)
    added = max(len(in_3d.chosen) - len(chosen), 0)
    return in_3d.chosen, in_3d.heights, clutter.coverage(in_3d.hidden, added)


def _heights(job: Job, chosen: Ints) -> Floats:
    """The lens height of each chosen candidate: a locked camera keeps its own."""
    heights = np.append(lens_heights(job, job.locked), job.settings.camera_height)
    return heights[np.minimum(chosen, len(job.locked))]


def _cameras(job: Job, site: Site, points: Floats, chosen: Ints, heights: Floats) -> list[Camera]:
    def camera(candidate: int, height: float) -> Camera:
        if candidate < len(job.locked):
            return job.locked[candidate]
        level, (x, y) = site.place(points[candidate])
        return Camera("", level, (x, y, floor_height(job.levels[level], (x, y)) + height))

    return list(map(camera, chosen.tolist(), heights.tolist()))


def _curve(site: Site, selection: Selection, seen: float) -> tuple[tuple[int, float], ...]:
    """Metres seen by ever fewer cameras, dropping the least missed each time."""
    problem = selection.problem
    if site.settings.method == "sampled":
        return ()
    whole = seen + problem.missed(selection.chosen) * TICK
    best: dict[int, float] = {}
    for start in (selection.complete, selection.chosen):
        for fewer, missed in greedy_removals(problem, start) if start is not None else ():
            best[len(fewer)] = max(best.get(len(fewer), 0.0), whole - missed * TICK)
    best.pop(0, None)
    counts = sorted(best)
    return tuple(
        zip(counts, np.maximum.accumulate([best[n] for n in counts]).tolist(), strict=True)
    )
