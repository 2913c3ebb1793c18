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
from ..model import (
    Camera,
    Floats,
    IntegerModel,
    Ints,
    Job,
    Plan,
    Progress,
    SampledCoverage,
    floor_height,
)
from ..solver.budget.local_search import greedy_removals
from ..solver.final_programme import FinalProgramme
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
from .by_room import check_rooms
from .check import check_cameras, lens_heights
from .coverage import UnreachableWall

_BEFORE_FURNITURE = 0.5  # of the time limit
_BEFORE_PROOF = 0.8  # likewise
_BEFORE_PROGRAMME = 0.7  # of the searches' time, where the final integer programme follows


def plan(
    job: Job,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    ray_caster: RayCaster | None = None,
    spent: float = 0.0,
    on_model: Callable[[IntegerModel], None] | None = None,
) -> Plan:
    """Plan within the time limit, of which `spent` seconds are gone. `stop` keeps the best yet.

    `on_model` is handed the final integer programme.
    """
    _check_wishes(job, on_model is not None)
    seconds = job.settings.time_limit * (_BEFORE_PROOF if job.prove else 1)
    supervisor = Supervisor(seconds, on_progress, stop, spent)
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
    check_rooms(site)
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
    share = 1.0 if blocked is None or job.settings.skip_trim else _BEFORE_FURNITURE
    final = _final_programme(job, on_model is not None, share)
    supervisor.searching = share if final is None else share * _BEFORE_PROGRAMME
    if job.prove and can_shrink(job):
        supervisor.shown_bound = 0  # the proof may undercut a bound among the candidates
    required = intervals.intersect(site.required, target)
    problem = Problem(first.candidates, target, required, len(job.locked), first.links, final=final)
    if plans_by_rooms(job.settings):
        selection, remarks = select_by_rooms(site, spots, problem, supervisor)
    else:
        selection, remarks = select(site, problem, supervisor), ()
    if not len(selection.chosen):
        raise nothing_to_see(unreached.why)
    if final is not None:
        remarks += final.remarks
        if on_model is not None and final.statement is not None:
            on_model(final.statement.model(site))
    pool, chosen = selection.problem.candidates, selection.chosen
    heights, sampled = heights_of(job, chosen), None
    if blocked is not None:
        chosen, heights, sampled = _in_3d(job, site, blocked, selection, supervisor)
    solve = supervisor.elapsed() - spent - visibility

    cameras = cameras_at(job, site, pool.points, chosen, heights)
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
        curve=curve_of(site, selection, result.coverage.seen),
        sampled_3d=sampled,
        remarks=result.remarks + remarks + supervisor.remarks(optimal),
        timings={**timings, "total": supervisor.elapsed()},
    )


def can_shrink(job: Job) -> bool:
    """Whether any cameras that see the walls do the job, so that a proof may find fewer."""
    settings = job.settings
    has_rules = settings.linked or settings.target != "walls" or plans_by_rooms(settings)
    has_furniture = job.furniture is not None and len(job.furniture) > 0
    return settings.method == "exact" and not has_rules and not has_furniture


def _check_wishes(job: Job, wants_model: bool) -> None:
    is_partial = job.settings.budget is not None or (job.settings.coverage or 100) < 100
    if is_partial and (job.prove or job.solver is not None or wants_model):
        wish = "A proof" if job.prove else "The integer programme"
        raise InputError(
            f"{wish} is about the fewest cameras that see all the wall. Turn off the budget or "
            "the coverage target."
        )


def _final_programme(job: Job, wants_model: bool, share: float) -> FinalProgramme | None:
    """The step in PuLP, where the method or the user asks for it."""
    is_sampled = job.settings.method == "sampled"
    if not (is_sampled or wants_model or job.solver is not None):
        return None
    return FinalProgramme(job.solver, is_sampled, wants_model, share)


def _in_3d(
    job: Job, site: Site, blocked: Blocked, selection: Selection, supervisor: Supervisor
) -> tuple[Ints, Floats, SampledCoverage]:
    """Judge the solution in 3D, and add cameras unless the plan is partial or skips trim."""
    supervisor.announce("Looking behind furniture")
    problem, chosen = selection.problem, selection.chosen
    seen = intervals.intersect(site.wanted, problem.candidates.spans.take(chosen).seen())
    clutter, heights = WallSamples(site, blocked, seen), heights_of(job, chosen)
    if job.settings.budget is None and selection.complete is None and not job.settings.skip_trim:
        supervisor.searching = 1.0
        in_3d = past_furniture(site, clutter, selection, partial(heights_of, job), supervisor)
    else:
        hidden = clutter.look(clutter.everything(), problem.candidates.take(chosen), heights)
        in_3d = Solution3D(chosen, heights, hidden)
    added = max(len(in_3d.chosen) - len(chosen), 0)
    return in_3d.chosen, in_3d.heights, clutter.coverage(in_3d.hidden, added)


def heights_of(job: Job, chosen: Ints) -> Floats:
    """The lens height of each chosen candidate: a locked camera keeps its own."""
    heights = np.append(lens_heights(job, job.locked), job.settings.camera_height)
    return heights[np.minimum(chosen, len(job.locked))]


def cameras_at(job: Job, site: Site, points: Floats, chosen: Ints, heights: Floats) -> list[Camera]:
    def camera(candidate: int, height: float) -> Camera:
        if candidate < len(job.locked):
            return job.locked[candidate]
        level, (x, y) = site.place(points[candidate])
        return Camera("", level, (x, y, floor_height(job.levels[level], (x, y)) + height))

    return list(map(camera, chosen.tolist(), heights.tolist()))


def curve_of(site: Site, selection: Selection, seen: float) -> tuple[tuple[int, float], ...]:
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
