"""What the tour's page needs to know: maps, stops, and the ways between them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from ...core.model import Camera, Level, Plan, Point
from ...core.route.route import visits
from ...core.route.tape import bearing
from ..sheet.svg import area_data, wall_body
from .pictures import Picture

# Hotspots lie on the floor, but never so steeply that a level view would lose them.
_STEEPEST = 24.0
_MAP_BORDER = 0.6

Ways = dict[int, dict[int, tuple[float, ...]]]  # from camera, to camera: the point to head for


def tour_data(plan: Plan, pictures: Mapping[int, Picture], title: str) -> dict[str, Any]:
    """Stops are the cameras that have a picture. Maps are in metres, with y running down."""
    stops = [visit for visit in visits(plan) if visit[0] in pictures]
    place = {index: position for position, (_, index, _) in enumerate(stops)}
    ways = _ways(plan, set(place))
    corner = shapely.total_bounds([level.footprint for level in plan.levels])[[0, 3]]

    def on_map(points: Any) -> Any:
        return ((np.asarray(points) - corner) * (1, -1)).round(3)

    return {
        "title": title,
        "levels": [
            _map(level, shapely.transform(level.footprint, on_map)) for level in plan.levels
        ],
        "stops": [
            {
                "number": number,
                "name": camera.name,
                "level": camera.level,
                "place": on_map(camera.position[:2]).tolist(),
                "file": pictures[number].path.parts[-2:],
                "heading": pictures[number].heading,
                "links": [
                    {"to": place[other], **_hotspot(plan, camera, plan.cameras[other], aim)}
                    for other, aim in ways[index].items()
                ],
            }
            for number, index, camera in stops
        ],
    }


def _map(level: Level, floor: shapely.MultiPolygon) -> dict[str, Any]:
    left, top, right, bottom = floor.envelope.buffer(_MAP_BORDER).bounds
    return {
        "name": level.name,
        "elevation": level.elevation,
        "box": [round(value, 2) for value in (left, top, right - left, bottom - top)],
        "floor": area_data(floor),
        "walls": area_data(wall_body(floor)),
    }


def _hotspot(plan: Plan, here: Camera, there: Camera, aim: tuple[float, ...]) -> dict[str, float]:
    distance = math.dist(here.position[:2], aim[:2])
    rise = plan.levels[there.level].elevation - here.position[2]
    pitch = float(np.clip(math.degrees(math.atan2(rise, distance)), -_STEEPEST, _STEEPEST / 4))
    values = {"bearing": bearing(here.position, aim), "pitch": pitch, "distance": distance}
    return {name: round(value, 2) for name, value in values.items()}


def _ways(plan: Plan, shown: set[int]) -> Ways:
    """The plan's links, and steps along the route wherever the links leave stops apart."""
    ways: Ways = {index: {} for index in shown}
    groups = {index: {index} for index in shown}

    def join(a: int, b: int, walk: list[Point]) -> None:
        ways[a][b], ways[b][a] = _first_turn(walk), _first_turn(walk[::-1])
        small, large = sorted((groups[a], groups[b]), key=len)
        if small is not large:
            large |= small
            groups.update(dict.fromkeys(small, large))

    for a, b in plan.links:
        if a in shown and b in shown:
            join(a, b, [plan.cameras[a].position[:2], plan.cameras[b].position[:2]])
    stops = [(stop, index) for stop, index in enumerate(plan.route) if index in shown]
    for (first, a), (last, b) in pairwise(stops):
        legs = plan.legs[first:last]
        if legs and all(legs) and groups[a] is not groups[b]:
            join(a, b, [point for leg in legs for point in leg])
    return ways


def _first_turn(walk: list[Point]) -> Point:
    """Where the walk is heading once it is a step away from its start."""
    return next((point for point in walk if math.dist(walk[0], point) > 0.5), walk[-1])
