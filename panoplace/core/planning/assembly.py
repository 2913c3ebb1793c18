"""From cameras to a whole plan: coverage, links, route and remarks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..arrays import norms
from ..errors import at
from ..model import Camera, Floats, Job, Link, Plan, Remark
from ..route.route import shortest_route
from ..visibility.floor import floor_coverage
from ..visibility.links import Passage, breaks, tidy_links
from ..visibility.site import Site
from ..visibility.spans import Spans
from .coverage import Unreached, Verdict
from .recheck import recheck


def assemble(
    job: Job,
    site: Site,
    cameras: Sequence[Camera],
    spans: Spans,
    unreached: Unreached,
    candidates: Floats,
    *,
    renumber: bool = False,
    hurried: bool = False,
) -> Plan:
    """With `renumber`, cameras are put in the route's order and the nameless are numbered."""
    settings, points = job.settings, site.local(cameras)
    clear = Passage(site).among(points) if settings.linked else None
    links = [] if clear is None else tidy_links(points, clear)
    walkable = [*links, *_hand_links(job, cameras)]
    route = shortest_route(
        site.levels, cameras, walkable, _first(job, cameras), 0.3 if hurried else 10
    )
    order = list(route.order)
    if renumber:
        cameras, points = _numbered([cameras[i] for i in order]), points[order]
        clear = None if clear is None else clear[np.ix_(order, order)]
        links, order = _renumbered(links, order), sorted(order)
    faults = site.faults(cameras)
    remarks = [_misplaced(cameras[i], fault) for i, fault in sorted(faults.items())]
    if clear is not None:
        remarks += breaks(site, points, clear, [camera.name for camera in cameras])
    verdict = Verdict(site, spans.seen(), unreached.pieces)
    wants_floor = settings.target == "walls+floor"
    plan = Plan(
        settings,
        site.levels,
        tuple(cameras),
        verdict.coverage(),
        candidates=len(candidates),
        stretches=verdict.stretches(unreached),
        links=tuple(links),
        route=tuple(order),
        legs=tuple(route.legs),
        route_length=route.length,
        misplaced=tuple(sorted(faults)),
        floor=floor_coverage(site, cameras, candidates) if wants_floor else None,
        remarks=tuple(remarks),
    )
    recheck(plan)
    return plan


def _hand_links(job: Job, cameras: Sequence[Camera]) -> list[Link]:
    """Those of the job's links that have one of these cameras at each end."""
    standing = {tuple(np.round(camera.position, 6)): i for i, camera in enumerate(cameras)}
    ends = [[standing.get(tuple(np.round(end, 6))) for end in link] for link in job.hand_links]
    return [(min(a, b), max(a, b)) for a, b in ends if a is not None and b is not None]


def _first(job: Job, cameras: Sequence[Camera]) -> int | None:
    if job.start is None or not cameras:
        return None
    distance = norms(np.array([camera.position[:2] for camera in cameras]) - job.start)
    elsewhere = np.array([camera.level != job.start_level for camera in cameras])
    return int(np.lexsort((distance, elsewhere))[0])


def _numbered(cameras: list[Camera]) -> list[Camera]:
    """Name each nameless camera after its stop, unless a locked camera has that name."""
    digits, taken = max(2, len(str(len(cameras)))), {camera.name for camera in cameras}

    def name(stop: int) -> str:
        plain = f"Pano {stop:0{digits}}"
        spares = (f"{plain}.{copy}" for copy in itertools.count(1))
        return next(name for name in itertools.chain([plain], spares) if name not in taken)

    return [replace(c, name=c.name or name(stop)) for stop, c in enumerate(cameras, 1)]


def _renumbered(links: list[Link], order: list[int]) -> list[Link]:
    stop = np.argsort(order).tolist()
    return sorted((min(stop[i], stop[j]), max(stop[i], stop[j])) for i, j in links)


def _misplaced(camera: Camera, fault: str) -> Remark:
    place = camera.position[0], camera.position[1]
    return Remark(f"{camera.name} at {at(place)} {fault}. Move it.", camera.level, place)
