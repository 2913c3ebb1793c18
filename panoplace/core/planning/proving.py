"""Give a finished plan its bound for every position, and take any smaller plan found on the way.

The bound counts walls alone, in plan view. Links, floor, rooms and low furniture can only ask for
more cameras, so it holds for those plans too; but the smaller plans do not meet their rules.

Invariant: the cameras stay as they are unless fewer do the whole job.
"""

from __future__ import annotations

import threading
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..geometry import intervals
from ..model import UNFINISHED_PROOF, Ints, Job, Plan, Progress, Remark
from ..solver.anywhere.search import Proof
from ..solver.centring import centred
from ..solver.control import Clock, Incumbent, SharedIncumbent
from ..solver.problem import Problem, cover_of, target_of, with_locked
from ..solver.strategy import Selection
from ..solver.supervisor import Supervisor
from ..summary import counted, progress_line
from ..visibility.reach import Candidates, find_candidates
from ..visibility.site import Site
from ..walkthrough.spots import Spots
from ..walkthrough.strategy import plans_by_rooms
from .assembly import assemble
from .coverage import UnreachableWall
from .planner import cameras_at, can_shrink, curve_of, heights_of


def prove(
    job: Job,
    plan: Plan,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    spent: float = 0.0,
) -> Plan:
    """The job's complete plan, with `lower_bound_anywhere`, in what is left of the time limit."""
    supervisor = Supervisor(job.settings.time_limit, on_progress, stop, spent)
    plan = replace(plan, remarks=tuple(each for each in plan.remarks if each != UNFINISHED_PROOF))
    if supervisor.clock.is_over():
        return replace(plan, remarks=(*plan.remarks, UNFINISHED_PROOF))
    supervisor.stage = "Proving"
    supervisor.show(len(plan.cameras), len(job.locked))
    site = Site(plan.levels, job.settings)
    whole, chosen = _problem_of(site, job, plan)
    seen = replace(whole, target=intervals.subtract(whole.target, whole.unseen(chosen)))
    cover = None
    if can_shrink(job) and plan.sampled_3d is None:
        cover = cover_of(site, whole.candidates, whole.target, whole.locked)
    shared = SharedIncumbent(Incumbent(whole.candidates, chosen, whole.locked))
    proof = Proof(site, seen, shared, cover)

    def run(clock: Clock) -> bool:
        proof.run(clock)
        return True

    is_finished = supervisor.run(run, None, lambda: (len(shared.best.chosen), shared.best.bound))
    nearly = np.append(np.arange(whole.locked), proof.smallest)
    best = shared.best  # read last, so that it has the candidates of `nearly`
    widened = replace(whole, candidates=best.candidates)
    if len(best.chosen) < len(chosen):
        plan = _replanned(site, job, plan, whole, Selection(widened, best.chosen), supervisor)
    remarks = supervisor.remarks(is_proven=True)
    if best.bound < len(plan.cameras) and not is_finished:
        remarks = remarks or (UNFINISHED_PROOF,)
    elif cover is not None and len(nearly) < len(plan.cameras):
        lost = f"{widened.missed(nearly)} mm of this wall, at the edge of reach"
        remarks += (Remark(f"{counted(len(nearly))} would see all but {lost}."),)
    has_begun = is_finished or best.bound > whole.locked
    # A plan by rooms may leave out trim that this one happens to see, so its bound is another's.
    among = plan.lower_bound if plans_by_rooms(job.settings) else max(plan.lower_bound, best.bound)
    return replace(
        plan,
        lower_bound=among,
        optimal=among == len(plan.cameras),
        lower_bound_anywhere=best.bound if has_begun else None,
        remarks=(*plan.remarks, *(each for each in remarks if each not in plan.remarks)),
        timings={**plan.timings, "prove": supervisor.elapsed() - spent},
    )


def prove_aloud(job: Job, plan: Plan, on_stage: Callable[[str], None]) -> Plan:
    """`prove`, with its progress in words."""
    return prove(job, plan, lambda progress: on_stage(progress_line(progress)))


def _problem_of(site: Site, job: Job, plan: Plan) -> tuple[Problem, Ints]:
    """The walls alone, with the plan's cameras as its first candidates; and those cameras."""
    locked = {(camera.level, camera.position) for camera in job.locked}
    placed = [camera for camera in plan.cameras if (camera.level, camera.position) not in locked]
    first = find_candidates(site)
    reachable = with_locked(site, job.locked, first).spans.seen()
    candidates = with_locked(site, job.locked, Candidates.at(site, site.local(placed)) + first)
    target = target_of(site, reachable)
    problem = Problem(candidates, target, intervals.NOTHING, len(job.locked))
    return problem, np.arange(len(job.locked) + len(placed), dtype=np.int64)


def _replanned(
    site: Site, job: Job, old: Plan, first: Problem, smaller: Selection, supervisor: Supervisor
) -> Plan:
    """The plan of a smaller solution. The old bound knew fewer candidates, and is dropped."""
    problem, pool = smaller.problem, smaller.problem.candidates
    cover = cover_of(site, pool, problem.target, problem.locked)
    chosen = centred(site, cover, smaller.chosen, supervisor.grace())
    cameras = cameras_at(job, site, pool.points, chosen, heights_of(job, chosen))
    spans, unreached = pool.spans.take(chosen), UnreachableWall.beyond(site, first.target)
    plan = assemble(job, site, Spots(site), cameras, spans, unreached, pool.points, renumber=True)
    curve = curve_of(site, replace(smaller, chosen=chosen), plan.coverage.seen)
    return replace(plan, curve=curve, timings=old.timings)
