"""The main job: from levels and settings to a plan."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from dataclasses import replace

from .assembly import assemble
from .check import check_cameras
from .goal import cover_of, target_of, with_locked
from .judging import Unreached
from .model import Camera, Job, Plan, Progress
from .reach import find_candidates, no_spot
from .site import Site
from .solver.board import Clock
from .solver.comfort import settled
from .solver.greedy import complete
from .solver.refine import Refiner
from .solver.search import fewest
from .solver.supervisor import Supervisor


def plan(
    job: Job,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    ray_caster: object = None,
) -> Plan:
    """Plan within the time limit. Setting `stop` keeps the best plan so far."""
    settings = job.settings
    supervisor = Supervisor(settings.time_limit, on_progress, stop)
    supervisor.announce("Sweeping")
    check_cameras(job, job.locked)
    site = Site(job.levels, settings)
    candidates = with_locked(site, job.locked, find_candidates(site))
    if not len(candidates):
        raise no_spot(site)
    reachable = candidates.spans.seen()
    target = target_of(site, reachable)
    unreached = Unreached.beyond(site, reachable)
    visibility = supervisor.elapsed()
    supervisor.announce("Solving")
    cover = cover_of(site, candidates, target, len(job.locked))
    refiner = Refiner(site) if settings.method == "exact" else None
    standing = fewest(cover, complete(cover), supervisor, refiner)
    cover.candidates = standing.candidates
    chosen = settled(site, cover, standing.chosen, Clock(time.monotonic() + 1))
    solve = supervisor.elapsed() - visibility
    cameras = []
    for i in chosen.tolist():
        level, (x, y) = site.place(cover.candidates.points[i])
        z = site.levels[level].elevation + settings.camera_height
        given = i < len(job.locked)
        cameras.append(
            replace(job.locked[i], locked=True) if given else Camera("", level, (x, y, z))
        )
    spans = cover.candidates.spans.take(chosen)
    result = assemble(job, site, cameras, spans, unreached, cover.candidates.points, renumber=True)
    timings = {"visibility": visibility, "solve": solve, "first_plan": supervisor.first_plan or 0.0}
    return replace(
        result,
        lower_bound=standing.bound,
        optimal=standing.bound == len(chosen),
        timings={**timings, "total": supervisor.elapsed()},
    )
