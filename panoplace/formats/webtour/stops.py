"""The stops of a tour and the ways between them, for any viewer."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import pairwise

from ...core.model import Camera, Plan, Point, floor_height, room_of
from ...core.planning.by_room import in_rooms
from ...core.route.route import visits
from ...core.route.tape import bearing
from ...core.visibility.site import Site

_STEP = 0.5  # metres after which a walk has shown which way it goes

Aims = dict[int, dict[int, Point]]  # from camera, to camera: the point to head for


@dataclass(frozen=True)
class Way:
    to: int  # an index into the list of stops
    bearing: float  # degrees clockwise from +Y, in which the walk sets off
    pitch: float  # degrees up to the floor there
    distance: float  # metres, to that stop or to the first turn on the way


@dataclass(frozen=True)
class Stop:
    number: int  # on the route, from 1
    camera: Camera
    room: str  # empty where the room has no name of its own
    opening: float  # the first view, in degrees clockwise from +Y
    links: tuple[Way, ...]


def tour_stops(plan: Plan, numbers: Collection[int]) -> list[Stop]:
    """The cameras with these route numbers, in route order."""
    if any(camera.heading is None for camera in plan.cameras):  # as in a plan file of 1.0.0
        found = in_rooms(Site(plan.levels, plan.settings), plan.cameras)
        pairs = zip(plan.cameras, found, strict=True)
        plan = replace(plan, cameras=tuple(replace(old, heading=new.heading) for old, new in pairs))
    shown = [visit for visit in visits(plan) if visit[0] in numbers]
    place = {index: position for position, (_, index, _) in enumerate(shown)}
    aims = _aims(plan, set(place))
    stops = []
    for number, index, camera in shown:
        links = tuple(
            _way(plan, camera, plan.cameras[other], aim, place[other])
            for other, aim in aims[index].items()
        )
        room = room_of(plan, camera)
        name = room.name if room and room.named else ""
        stops.append(Stop(number, camera, name, camera.heading or 0.0, links))
    return stops


def _way(plan: Plan, here: Camera, there: Camera, aim: Point, to: int) -> Way:
    distance = math.dist(here.position[:2], aim)
    rise = floor_height(plan.levels[there.level], there.position[:2]) - here.position[2]
    pitch = math.degrees(math.atan2(rise, distance))
    return Way(to, round(bearing(here.position, aim), 2), round(pitch, 2), round(distance, 2))


def _aims(plan: Plan, shown: set[int]) -> Aims:
    """The plan's links, and steps along the route wherever the links leave stops apart."""
    aims: Aims = {index: {} for index in shown}
    groups = {index: {index} for index in shown}

    def join(a: int, b: int, walk: list[Point]) -> None:
        aims[a][b], aims[b][a] = _first_turn(walk), _first_turn(walk[::-1])
        small, large = sorted((groups[a], groups[b]), key=len)
        if small is not large:
            large |= small
            groups.update(dict.fromkeys(small, large))

    # A stair that turns is entered by its first flight, not straight towards its other end.
    walks: dict[tuple[int, int], list[Point]] = {link: [] for link in plan.links}
    walks |= {s.cameras: [point[:2] for point in s.path] for s in plan.stairs if s.cameras}
    for (a, b), between in sorted(walks.items(), key=lambda walk: bool(walk[1])):
        if a in shown and b in shown and a != b:
            join(a, b, [plan.cameras[a].position[:2], *between, plan.cameras[b].position[:2]])
    route = [(position, index) for position, index in enumerate(plan.route) if index in shown]
    for (first, a), (last, b) in pairwise(route):
        legs = plan.legs[first:last]
        if legs and all(legs) and groups[a] is not groups[b]:
            join(a, b, [point for leg in legs for point in leg])
    return aims


def _first_turn(walk: list[Point]) -> Point:
    """Where the walk is heading once it is a step away from its start."""
    return next((point for point in walk if math.dist(walk[0], point) > _STEP), walk[-1])
