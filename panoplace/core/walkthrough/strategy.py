"""Planning by rooms: the same set cover, on good spots and with rows for rooms.

    minimise    the number of cameras, among the good spots
    subject to  all wall that they can see is seen, apart from trim
                each room worth a visit has a camera well inside it
                open floor has a camera within reach
                the cameras are linked

Then the cameras are centred. Spacing is no row of a cover: a pair that centring cannot part, and
that only a sliver of wall needs, loses a camera and that sliver, and the bound is found anew.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import norms
from ..errors import InputError, at
from ..geometry import intervals
from ..model import Camera, Ints, Remark
from ..settings import Settings
from ..solver.problem import Problem, with_locked
from ..solver.rules.link_graph import LinkGraph
from ..solver.set_cover.search import fewest
from ..solver.strategy import Selection, full_cover, select
from ..solver.supervisor import Supervisor
from ..visibility.reach import Candidates, find_candidates
from ..visibility.site import Site
from ..visibility.sweep import in_sight
from . import demands
from .centring import Centring
from .joining import linked
from .spots import Spots
from .viewpoints import viewpoints


def plans_by_rooms(settings: Settings) -> bool:
    """Whether any setting is on that only this strategy honours."""
    lengths = settings.stand_off, settings.room_reach, settings.min_spacing
    return settings.visit_rooms or settings.skip_trim or any(lengths)


@dataclass(frozen=True)
class Pool:
    candidates: Candidates  # the locked cameras first
    reachable: Ints  # (n, 2) ticks that they see, apart from spots that are there only for a link
    links: LinkGraph | None


def first_candidates(site: Site, spots: Spots, locked: tuple[Camera, ...]) -> Pool:
    """The candidates with which a search under the site's settings begins."""
    if not plans_by_rooms(site.settings):
        candidates = with_locked(site, locked, find_candidates(site))
        return Pool(candidates, candidates.spans.seen(), None)
    found = viewpoints(site, spots)
    points, is_good, links = found.good, np.ones(len(found.good), dtype=bool), None
    if site.settings.linked and len(points) + len(locked):
        points, is_good, links = linked(site, site.local(locked), found)
    candidates = with_locked(site, locked, Candidates.at(site, points))
    counted = np.flatnonzero(np.append(np.ones(len(locked), dtype=bool), is_good))
    return Pool(candidates, candidates.spans.take(counted).seen(), links)


def select_by_rooms(
    site: Site, spots: Spots, problem: Problem, supervisor: Supervisor
) -> tuple[Selection, tuple[Remark, ...]]:
    """The best solution that time allows, and what it gave up to keep the spacing."""
    settings, candidates = site.settings, problem.candidates
    if settings.budget is None and settings.coverage is None:  # those count every millimetre
        candidates = replace(candidates, spans=site.trim.forgiving(candidates.spans))
    rows = demands.with_rows(site, spots, candidates, problem.locked)
    wall = intervals.subtract(problem.target, site.trim.fixed)
    target = intervals.join(wall, rows.rooms, rows.others)
    by_rooms = replace(problem, candidates=rows.candidates, target=target, fixed=True)
    selection = _with_rooms_if_possible(site, by_rooms, rows.rooms, supervisor)
    selection, remarks = _centred_and_spaced(site, spots, selection, supervisor)
    if selection.could_gain is None:  # no camera stands in two rooms, however short time was
        selection = replace(selection, bound=max(selection.bound, len(rows.rooms)))
    # Without trim, cameras may yet be added behind furniture, and the rows must go on holding.
    return replace(selection, problem=problem) if settings.skip_trim else selection, remarks


def _centred_and_spaced(
    site: Site, spots: Spots, selection: Selection, supervisor: Supervisor
) -> tuple[Selection, tuple[Remark, ...]]:
    remarks: tuple[Remark, ...] = ()
    while True:
        problem = selection.problem
        seen = intervals.subtract(problem.target, problem.unseen(selection.chosen))
        centring = Centring(site, spots, full_cover(site, problem, seen), problem.links)
        chosen = centring.improved(selection.chosen, problem.locked, supervisor.grace())
        selection = replace(selection, chosen=chosen)
        if selection.complete is not None:  # a partial plan has no camera for a sliver
            return selection, remarks
        fewer = _without_crowding(site, problem, chosen)
        if len(fewer) == len(chosen):
            return selection, remarks
        remarks += tuple(_given_up(site, problem, gone) for gone in np.setdiff1d(chosen, fewer))
        target = intervals.subtract(problem.target, problem.unseen(fewer))
        best = fewest(full_cover(site, problem, target), fewer, supervisor)
        # Time may allow no new bound. The old one still holds for all the wall, but proves nothing
        # about this plan, so it stays below the count.
        old = min(selection.bound - (len(chosen) - len(fewer)), len(best.chosen) - 1)
        selection = Selection(replace(problem, target=target), best.chosen, max(best.bound, old))


def _with_rooms_if_possible(
    site: Site, problem: Problem, rooms: Ints, supervisor: Supervisor
) -> Selection:
    """A partial plan still visits every room, unless the budget is too small for that."""
    budget = site.settings.budget
    if budget is None or budget >= len(rooms):
        try:
            required = intervals.join(problem.required, rooms)
            return select(site, replace(problem, required=required), supervisor)
        except InputError:
            if budget is None:
                raise
    return select(site, problem, supervisor)


def _without_crowding(site: Site, problem: Problem, chosen: Ints) -> Ints:
    """Without one of each two cameras that stand too near, where only plain wall needs both."""
    spacing, points = site.settings.min_spacing, problem.candidates.points[chosen]
    if spacing is None or not len(chosen):
        return chosen
    room = site.rooms.at(points)
    near = (norms(points[:, None] - points) < spacing) & (room[:, None] == room)
    pairs = np.argwhere(np.triu(near, 1))
    if not len(pairs):
        return chosen
    rows = intervals.subtract(problem.target, site.walls.everything)
    essentials = full_cover(site, problem, intervals.join(problem.required, rows))
    for pair in chosen[pairs]:
        one, other = problem.candidates.points[pair, None]
        if np.isin(pair, chosen).all() and in_sight(site.occluders, one, other, spacing).all():
            options = [chosen[chosen != gone] for gone in pair[pair >= problem.locked]]
            options = [fewer for fewer in options if essentials.is_feasible(fewer)]
            chosen = min(options, key=problem.missed, default=chosen)
    return chosen


def _given_up(site: Site, problem: Problem, candidate: int) -> Remark:
    level, place = site.place(problem.candidates.points[candidate])
    return Remark(
        f"A camera at {at(place)} would see a little more wall, but stand too near another. "
        "Lower the camera spacing to allow it.",
        level,
        place,
    )
