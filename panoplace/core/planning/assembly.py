"""From cameras to a whole plan: coverage, links, route and remarks.

Invariant: planning and checking both end here, and no plan leaves without passing `recheck`.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..camera_names import numbered_name
from ..errors import at
from ..model import Camera, Floats, Job, Link, Plan, Remark
from ..rooms.naming import named_after_rooms
from ..route.route import first_stop, shortest_route
from ..visibility.floor import floor_coverage
from ..visibility.links import LinkRegion, breaks, tidy_links
from ..visibility.site import Site
from ..visibility.spans import Spans
from ..walkthrough.spots import Spots
from ..walkthrough.stairs import links_of, served, stair_remarks
from .by_room import in_rooms, levels_with_coverage, room_remarks
from .coverage import UnreachableWall, WallStates
from .recheck import recheck

_ROUTE_SECONDS = 10.0  # a safety stop; the search normally ends by itself
_HURRIED_ROUTE_SECONDS = 0.3  # once the time limit has passed


def assemble(
    job: Job,
    site: Site,
    spots: Spots,
    cameras: Sequence[Camera],
    spans: Spans,
    unreached: UnreachableWall,
    candidates: Floats,
    *,
    renumber: bool = False,
    hurried: bool = False,
) -> Plan:
    """The plan of cameras that see `spans`, chosen among `candidates` (n, 2) of the site.

    With `renumber`, cameras are put in the route's order and the nameless are numbered.
    """
    settings, points = job.settings, site.local(cameras)
    cameras = in_rooms(site, cameras)
    clear = LinkRegion(site).among(points) if settings.linked else None
    links = [] if clear is None else tidy_links(points, clear)
    stairs = served(site, job.stairs, cameras)
    walkable = [*links, *_hand_links(job, cameras), *links_of(stairs)]
    first = None if job.start is None else first_stop(cameras, job.start, job.start_level)
    seconds = _HURRIED_ROUTE_SECONDS if hurried else _ROUTE_SECONDS
    route = shortest_route(site.levels, cameras, walkable, first, seconds)
    order = list(route.order)
    if renumber:
        cameras, points = _named(site, [cameras[i] for i in order]), points[order]
        clear = None if clear is None else clear[np.ix_(order, order)]
        links, order = _renumbered(links, order), sorted(order)
        stairs = served(site, job.stairs, cameras)
    faults = site.faults(cameras)
    remarks = [_misplaced(cameras[i], fault) for i, fault in sorted(faults.items())]
    if clear is not None:
        links = sorted({*links, *links_of(stairs)})
        for foot, head in links_of(stairs):
            clear[foot, head] = clear[head, foot] = True
        remarks += breaks(site, points, clear, [camera.name for camera in cameras])
    states = WallStates(site, spans.seen(), unreached.pieces)
    remarks += stair_remarks(site, job.stairs, cameras) + room_remarks(site, cameras, states)
    wants_floor = settings.target == "walls+floor"
    plan = Plan(
        settings,
        levels_with_coverage(site, states),
        tuple(cameras),
        states.coverage(),
        candidates=len(candidates),
        stretches=states.stretches(unreached),
        links=tuple(links),
        route=tuple(order),
        legs=tuple(route.legs),
        route_length=route.length,
        misplaced=tuple(sorted(faults)),
        floor=floor_coverage(site, cameras, candidates) if wants_floor else None,
        remarks=tuple(remarks),
        stairs=stairs,
        cramped=tuple(np.flatnonzero(spots.cramped(points)).tolist()),
    )
    recheck(plan)
    return plan


def _hand_links(job: Job, cameras: Sequence[Camera]) -> list[Link]:
    """Those of the job's links that have one of these cameras at each end."""
    standing = {tuple(np.round(camera.position, 6)): i for i, camera in enumerate(cameras)}
    ends = [[standing.get(tuple(np.round(end, 6))) for end in link] for link in job.hand_links]
    return [(min(a, b), max(a, b)) for a, b in ends if a is not None and b is not None]


def _named(site: Site, cameras: list[Camera]) -> list[Camera]:
    """Name each nameless camera after its room or its stop, and never as a locked one is named."""
    if site.settings.room_names:
        return named_after_rooms(site.rooms.levels, cameras)
    taken = {camera.name for camera in cameras}
    return [
        replace(camera, name=camera.name or numbered_name(stop, len(cameras), taken))
        for stop, camera in enumerate(cameras, 1)
    ]


def _renumbered(links: list[Link], order: list[int]) -> list[Link]:
    stop = np.argsort(order).tolist()
    return sorted((min(stop[i], stop[j]), max(stop[i], stop[j])) for i, j in links)


def _misplaced(camera: Camera, fault: str) -> Remark:
    place = camera.position[0], camera.position[1]
    return Remark(f"{camera.name} at {at(place)} {fault}. Move it.", camera.level, place)
