"""A short open walk through every camera, level by level and part by part.

The connected parts of the floors are put in order first, by their stairs or else by height and
distance. Within a part, `paths` gives the walking distances and `tsp` the order.

Invariant: each camera is visited once, and the route does not depend on how cameras are listed.
"""

from __future__ import annotations

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import shapely
from shapely import Polygon

from ..model import Camera, Level, Link, Plan
from ..tolerances import WELD
from .paths import Leg, VisibilityGraph
from .tsp import visiting_order


@dataclass(frozen=True)
class Route:
    order: tuple[int, ...]  # camera indices
    legs: tuple[Leg, ...]  # the walk after each stop; () after the last stop of a floor part
    length: float


@dataclass(frozen=True)
class _Part:
    """A connected piece of walkable floor and the cameras on it."""

    level: int
    floor: Polygon
    members: list[int]


def shortest_route(
    levels: Sequence[Level],
    cameras: Sequence[Camera],
    links: Sequence[Link],
    start: int | None,
    seconds: float = 1.0,
) -> Route:
    """Walk round walls and furniture from camera `start`, or from wherever is best.

    A link between two floor parts counts as the stairs: the walk leaves and arrives by it.
    The work is bounded by counts, so the result repeats unless `seconds` cuts it short.
    """
    deadline = time.monotonic() + seconds
    order: list[int] = []
    legs: list[Leg] = []
    for part, first, last in _itinerary(levels, cameras, links, start):
        part_order, part_legs = _walk(part, cameras, first, last, deadline)
        order += part_order
        legs += [*part_legs, ()]
    return _route(order, legs)


def first_stop(cameras: Sequence[Camera], place: Sequence[float], level: int) -> int | None:
    """The camera nearest to a place (x, y) in plan, on that level if it has any."""

    def remoteness(index: int) -> tuple[bool, float]:
        return cameras[index].level != level, math.dist(cameras[index].position[:2], place[:2])

    return min(range(len(cameras)), key=remoteness, default=None)


def route_along(levels: Sequence[Level], cameras: Sequence[Camera], order: Sequence[int]) -> Route:
    """The shortest walk that visits the cameras in the given order."""
    legs: list[Leg] = [()] * len(order)
    for part in _parts(levels, cameras):
        node = {camera: index for index, camera in enumerate(part.members)}
        ways = _walkways(part, cameras)
        for stop, (a, b) in enumerate(pairwise(order)):
            if a in node and b in node:
                legs[stop] = ways.leg(node[a], node[b])
    return _route(order, legs)


def visits(plan: Plan) -> list[tuple[int, int, Camera]]:
    """(route number from 1, index, camera) for each stop. With no route, the cameras as listed."""
    order = plan.route or range(len(plan.cameras))
    return [(number, index, plan.cameras[index]) for number, index in enumerate(order, 1)]


def _route(order: Sequence[int], legs: Sequence[Leg]) -> Route:
    length = sum(math.dist(a, b) for leg in legs for a, b in pairwise(leg))
    return Route(tuple(order), tuple(legs), float(length))


def _parts(levels: Sequence[Level], cameras: Sequence[Camera]) -> Iterator[_Part]:
    """Each camera goes with the nearest floor, in an order that ignores how they are listed."""
    by_place = sorted(range(len(cameras)), key=lambda index: cameras[index].position)
    for number, level in sorted(enumerate(levels), key=lambda item: item[1].elevation):
        members = np.array([index for index in by_place if cameras[index].level == number])
        if not len(members):
            continue
        free = level.footprint - level.obstacles if level.obstacles else level.footprint
        if level.shut_doors:  # a hair wider, so that rounding leaves no seam at the threshold
            free |= level.shut_doors.buffer(WELD / 10, join_style="mitre")
        floors = shapely.get_parts(free or level.footprint)
        nearest = np.zeros(len(members), dtype=np.int64)
        if len(floors) > 1:
            spots = shapely.points([cameras[index].position[:2] for index in members])
            nearest = shapely.STRtree(floors).nearest(spots)
        for floor in dict.fromkeys(nearest.tolist()):
            yield _Part(number, floors[floor], members[nearest == floor].tolist())


def _itinerary(
    levels: Sequence[Level], cameras: Sequence[Camera], links: Sequence[Link], start: int | None
) -> Iterator[tuple[_Part, int | None, int | None]]:
    """The parts in walking order, each with the cameras to arrive at and leave from, if fixed."""
    parts = list(_parts(levels, cameras))
    part_of = {camera: index for index, part in enumerate(parts) for camera in part.members}
    stairs = []
    for a, b in sorted(links):
        if part_of[a] != part_of[b]:
            stairs += [(a, b), (b, a)]
    left = set(range(len(parts)))
    here, first = (0 if start is None else part_of[start]), start

    def remoteness(index: int) -> tuple[float, float, int]:
        a, b = parts[here], parts[index]
        rise = abs(levels[a.level].elevation - levels[b.level].elevation)
        return rise, math.dist(*(cameras[part.members[0]].position for part in (a, b))), index

    while left := left - {here}:
        onward = [(a, b) for a, b in stairs if part_of[b] in left and part_of[a] not in left]
        direct = [(a, b) for a, b in onward if part_of[a] == here]
        following = min({part_of[b] for _, b in direct} or left, key=remoteness)
        ways = [(a, b) for a, b in direct or onward if part_of[b] == following]
        # Leaving by the camera at which one came in means going round, so other stairs come first.
        foot, head = min(ways, key=lambda way: way[0] == first) if ways else (None, None)
        yield parts[here], first, foot if direct else None
        here, first = following, head
    if parts:
        yield parts[here], first, None


def _walk(
    part: _Part, cameras: Sequence[Camera], first: int | None, last: int | None, deadline: float
) -> tuple[list[int], list[Leg]]:
    """The cameras of a part in order, between any fixed ends, and the legs that join them."""
    members = part.members
    if len(members) == 1:
        return members, []
    ends = [None if end is None else members.index(end) for end in (first, last)]
    if first is not None and first == last:
        # A round: it ends on a twin of its first stop, which is left out, so beside the stairs.
        ways = _walkways(replace(part, members=[*members, first]), cameras)
        order = visiting_order(ways.walks, ends[0], len(members), deadline)[:-1]
    else:
        ways = _walkways(part, cameras)
        order = visiting_order(ways.walks, ends[0], ends[1], deadline)
    if first is None and last is None and order[-1] < order[0]:
        order.reverse()
    return [members[index] for index in order], [ways.leg(a, b) for a, b in pairwise(order)]


def _walkways(part: _Part, cameras: Sequence[Camera]) -> VisibilityGraph:
    spots = [cameras[index].position[:2] for index in part.members]
    return VisibilityGraph(part.floor, np.array(spots, dtype=float))
