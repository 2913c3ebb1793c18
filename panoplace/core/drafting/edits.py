"""What each stroke does to a level. Metres; paths are (n, 2) and a closed one ends at its start.

A footprint is floor, and a wall is where there is none. So every edit is a union or a difference:
a room adds floor, a partition or a pillar takes some away, and a doorway or the eraser gives it
back. An edit that would change nothing raises an InputError that says what to do instead.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import LineString, MultiLineString, MultiPolygon, Polygon

from ..arrays import left_normal, norms
from ..errors import InputError
from ..geometry import linework
from ..geometry.footprint import clean_footprint, enclosed_by
from ..model import Floats, Level
from ..tolerances import WELD
from .doorways import THICKEST_WALL, doorway_at

_ON_WALL = 2 * WELD  # a point this near a wall lies on it
_LEAST_ROOM = 0.2  # square metres: a smaller space inside new walls is filled in


def with_walls(level: Level, path: Floats, thickness: float) -> Level:
    """What the path encloses outside the floor becomes a room. On the floor it is a partition."""
    floor: Any = level.footprint
    path = path[np.append(True, norms(np.diff(path, axis=0)) > WELD)]
    rooms = _rooms_enclosed(floor, path)
    if not rooms.is_empty:
        if floor.distance(rooms) < _ON_WALL:  # they share a wall, which needs a thickness
            rooms = rooms.difference(floor.buffer(thickness, join_style="mitre"))
        return _changed(level, floor.union(rooms), "That room is too small. Draw it larger.")
    if not _crosses_floor(floor, path):
        raise InputError(
            "Those walls neither enclose a room nor cross the floor. "
            "End them on their first corner, or on a wall."
        )
    floor = floor.difference(_partition(floor, path, thickness))
    return _changed(level, floor, "That wall is too thin. Give it a thickness.")


def completes_walls(floor: MultiPolygon, path: Floats) -> bool:
    """Whether a path is closed, or has gone from the floor to a wall, and so needs no Enter."""
    if _is_closed(path):
        return True
    if floor.is_empty or len(path) < 2:
        return False
    first, last = linework.points_of(path[[0, -1]])
    if floor.distance(first) > _ON_WALL or floor.boundary.distance(last) > _ON_WALL:
        return False
    return _crosses_floor(floor, path) or not _rooms_enclosed(floor, path).is_empty


def closed_if_apart(floor: MultiPolygon, path: Floats) -> Floats:
    """A path that is ended off the floor can only mean a room, so it goes back to its start."""
    if len(path) < 3 or _is_closed(path) or _crosses_floor(floor, path):
        return path
    return np.concatenate([path, path[:1]]) if _rooms_enclosed(floor, path).is_empty else path


def with_pillar(level: Level, corners: Floats) -> Level:
    floor = level.footprint.difference(enclosed_by(corners))
    return _changed(level, floor, "That pillar stands on no floor. Draw it inside a room.")


def with_doorway(level: Level, place: Floats, width: float) -> Level:
    """Cut through the wall at a place, and keep the door so that it parts the two rooms."""
    _, corners = doorway_at(level.footprint, place, width)
    door = LineString([corners[[0, 3]].mean(axis=0), corners[[1, 2]].mean(axis=0)])
    # It reaches a little into both rooms, or rounding could leave a skin of wall.
    through = (corners[3] - corners[0]) / norms(corners[3] - corners[0]) * _ON_WALL
    opening = Polygon(corners + np.array([-through, -through, through, through]))
    level = replace(level, doors=MultiLineString([*level.doors.geoms, door]))
    return _changed(level, level.footprint.union(opening), "That doorway is too narrow.")


def without_walls(level: Level, corners: Floats) -> Level:
    """Partitions and pillars inside the corners become floor. The outer wall stays."""
    floor = level.footprint
    erased = enclosed_by(corners).intersection(envelope(floor))
    advice = "There is no partition or pillar in that box. To move an outer wall, use Edit Mode."
    return _changed(level, floor.union(erased), advice)


def envelope(floor: MultiPolygon) -> MultiPolygon:
    """The floor together with its partitions and pillars."""
    reach = THICKEST_WALL / 2
    closed = floor.buffer(reach, join_style="mitre").buffer(-reach, join_style="mitre")
    return linework.merged([Polygon(part.exterior) for part in linework.polygons_of(closed)])


def _is_closed(path: Floats) -> bool:
    return len(path) > 3 and bool(norms(path[0] - path[-1]) < WELD)


def _crosses_floor(floor: MultiPolygon, path: Floats) -> bool:
    return len(path) > 1 and floor.buffer(-_ON_WALL).intersects(LineString(path))


def _rooms_enclosed(floor: MultiPolygon, path: Floats) -> MultiPolygon:
    """The area off the floor that the path encloses, alone or with the outer wall."""
    built = envelope(floor)
    if _is_closed(path):
        loop = enclosed_by(path[:-1])
        # One that is clear of the floor may lie in a courtyard, or in a corner between rooms.
        is_apart = loop.intersection(floor).area < WELD * loop.length
        faces = [loop if is_apart else loop.difference(built)]
    elif len(path) > 1 and not floor.is_empty:
        walls = np.concatenate([linework.segments_of(built), _segments(_lengthened(path))])
        faces = [face.difference(built) for face in linework.faces_of(walls)]
    else:
        faces = []
    parts = linework.polygons_of(faces)
    return linework.merged([part for part in parts if part.area > _ON_WALL * part.length])


def _segments(path: Floats) -> Floats:
    return np.stack([path[:-1], path[1:]], axis=1)


def _outwards(path: Floats) -> Floats:
    """The unit directions (2, 2) in which the path would go on past its start and its end."""
    steps = path[[0, -1]] - path[[1, -2]]
    return steps / norms(steps)[:, None]


def _lengthened(path: Floats, by: Any = _ON_WALL) -> Floats:
    """`by` is metres for both ends, or for each."""
    longer = path.copy()
    longer[[0, -1]] += _outwards(path) * np.reshape(by, (-1, 1))
    return longer


def _partition(floor: MultiPolygon, path: Floats, thickness: float) -> Any:
    """The wall along a path. It is centred, unless it carries on the face of another wall."""
    if _is_closed(path):
        return shapely.LinearRing(path[:-1]).buffer(thickness / 2, join_style="mitre")
    ends = linework.points_of(path[[0, -1]])
    side = _flush_side(floor, path)
    width = side * thickness if side else thickness / 2

    def band(line: Floats) -> Any:
        style: Any = {"cap_style": "flat", "join_style": "mitre", "single_sided": bool(side)}
        return LineString(line).buffer(width, **style)

    # Where it meets a wall at a slant, a square end would leave a wedge of floor. So it runs on,
    # but only over floor that it had already reached, and not into the room behind that wall.
    meets = shapely.dwithin(floor.boundary, ends, _ON_WALL)
    longer = band(_lengthened(path, meets * 3 * thickness))
    pieces = linework.polygons_of(longer.intersection(floor.buffer(_ON_WALL, join_style="mitre")))
    core = band(path).intersection(floor.buffer(-_ON_WALL))
    return linework.merged([piece for piece in pieces if piece.intersects(core)])


def _flush_side(floor: MultiPolygon, path: Floats) -> int:
    """1 if past an end there is wall on the path's left and floor on its right; -1 the reverse."""
    probe = 5 * WELD
    for end, onward, sense in zip(path[[0, -1]], _outwards(path), (-1, 1), strict=True):
        ahead, left = end + 4 * probe * onward, sense * probe * left_normal(onward)
        on_left, on_right = shapely.contains_xy(floor, *np.array([ahead + left, ahead - left]).T)
        if on_left != on_right and floor.boundary.distance(shapely.Point(ahead)) < WELD:
            return 1 if on_right else -1
    return 0


def _changed(level: Level, floor: Any, if_idle: str) -> Level:
    """The level with a new floor, less any scrap that the stroke has shut in."""
    before = level.footprint.geoms
    parts = linework.merged(floor).geoms
    floor = MultiPolygon([p for p in parts if p.area > _LEAST_ROOM or any(map(p.equals, before))])
    if floor.is_empty:
        if level.footprint.is_empty:
            raise InputError("There is no floor yet. Draw the outer wall of a whole room first.")
        raise InputError("That would leave no floor. Draw it smaller.")
    if floor.symmetric_difference(level.footprint).buffer(-WELD).is_empty:
        raise InputError(if_idle)
    footprint = clean_footprint(floor)
    doors = [door for door in level.doors.geoms if _is_door(door, footprint, level.footprint)]
    return replace(level, footprint=footprint, doors=MultiLineString(doors))


def _is_door(door: LineString, floor: MultiPolygon, before: MultiPolygon) -> bool:
    """Whether it is still open, and its jambs stand where they stood."""
    jambs = shapely.get_parts(door.boundary)
    moved = shapely.distance(floor.boundary, jambs) - shapely.distance(before.boundary, jambs)
    is_new = not before.intersects(door.centroid)
    return floor.intersects(door.centroid) and (is_new or bool((moved < _ON_WALL).all()))
