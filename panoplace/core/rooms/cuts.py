"""Cuts: straight lines from wall to wall, as arrays of shape (n, 2, 2), that part a floor."""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..arrays import left_normal, norms
from ..geometry import linework
from ..geometry.walls import Walls
from ..model import Bools, Floats, Ints, Point
from ..tolerances import WELD
from .medial_axis import MedialAxis

NO_CUTS: Floats = np.empty((0, 2, 2))
_PARALLEL = -np.cos(np.radians(5))  # the dot product of the directions of two facing walls
_PASSAGE = 2.0  # metres: a longer neck is a room of its own, and not the depth of a wall
_THICKEST_WALL = 0.6  # metres
_DOOR_MISS = 0.5  # metres by which the end of a drawn door may miss its jamb


def at_necks(axis: MedialAxis, edges: Ints, pinned: Bools) -> Floats:
    """Cuts for these edges of the axis, squared up where they lie between facing walls.

    A `pinned` one does not move along a passage.
    """
    preceding = np.argsort(axis.walls.following)
    cuts = [NO_CUTS]
    for edge, stays in zip(edges.tolist(), pinned.tolist(), strict=True):
        chord = axis.chord[edge]
        # An end at a corner lies on the wall before that corner too.
        near, far = (
            [wall, preceding[wall]] if (end == axis.walls.start[wall]).all() else [wall]
            for end, wall in zip(chord, axis.chord_wall[edge], strict=True)
        )
        squared = (_between(axis.walls, a, b, chord, stays) for a in near for b in far)
        cuts.append(next((cut for cut in squared if len(cut)), chord[None]))
    return np.concatenate(cuts)


def _between(walls: Walls, one: int, other: int, chord: Floats, stays: bool) -> Floats:
    """A cut halfway through the opening between two facing walls, or one at each end of it."""
    along, origin = walls.direction[one], walls.start[one]
    if along @ walls.direction[other] > _PARALLEL:
        return NO_CUTS
    first = max(0.0, (walls.end[other] - origin) @ along)
    last = min(walls.length[one], (walls.start[other] - origin) @ along)
    width = (walls.start[other] - origin) @ walls.normal[one]
    if last - first < WELD or width < 0.9 * norms(chord[1] - chord[0]):
        return NO_CUTS
    if last - first <= (_THICKEST_WALL if stays else _PASSAGE):
        stops = [(first + last) / 2]
    elif stays:
        stops = [np.clip((chord.mean(axis=0) - origin) @ along, first + WELD, last - WELD)]
    else:
        stops = [first + WELD, last - WELD]
    near = origin + np.outer(stops, along)
    across = (walls.start[other] - near) @ walls.normal[other]
    far = near + np.outer(across / (walls.normal[one] @ walls.normal[other]), walls.normal[one])
    return np.stack([near, far], axis=1)


def at_doors(floor: MultiPolygon, doors: list[shapely.LineString]) -> Floats:
    """Cuts for lines that run roughly from jamb to jamb. Others are left out."""
    cuts, walls = [NO_CUTS], floor.boundary
    for door in doors:
        pieces = linework.simple_parts(door & floor)
        if not len(pieces):
            continue
        ends = shapely.get_coordinates(pieces[shapely.length(pieces).argmax()])[[0, -1]]
        to_wall = shapely.shortest_line(walls, linework.points_of(ends))
        cut = shapely.get_coordinates(to_wall)[::2]
        if shapely.length(to_wall).max() <= _DOOR_MISS and norms(cut[1] - cut[0]) > WELD:
            cuts.append(cut[None])
    return np.concatenate(cuts)


def along_stroke(rooms: list[Polygon], start: Point, end: Point) -> Floats:
    """Cuts right across the room under the middle of a stroke, and past any pillars."""
    ends = np.array([start, end], dtype=np.float64)
    if not np.isfinite(ends).all():
        return NO_CUTS
    middle, length = ends.mean(axis=0), norms(ends[1] - ends[0])
    stroke = shapely.LineString(ends)
    crossed = shapely.length(shapely.intersection(rooms, stroke))
    if length < WELD or not crossed.any():
        return NO_CUTS
    room = rooms[crossed.argmax()]
    reach = (ends[1] - ends[0]) / length * (room.length + length)
    line = shapely.LineString([middle - reach, middle + reach])
    pieces = linework.simple_parts(line & Polygon(room.exterior))
    touched = pieces[shapely.dwithin(pieces, stroke, WELD)]
    return linework.segments_of(shapely.intersection(touched, room))


def faces_between(floor: MultiPolygon, cuts: Floats) -> list[Polygon]:
    """The pieces of the floor. A cut that has the same piece on both sides leaves no trace."""
    if not len(cuts):
        return list(floor.geoms)
    # Each cut reaches a hair into its walls, so that rounding leaves no gap at its ends.
    step = cuts[:, 1] - cuts[:, 0]
    hair = step / norms(step)[:, None] * WELD / 100
    # The ends themselves stay vertices, or a cut that grazes a corner could miss it.
    start, end = cuts[:, 0], cuts[:, 1]
    lines = linework.lines_of(np.stack([start - hair, start, end, end + hair], axis=1))
    noded = shapely.union(floor.boundary, shapely.multilinestrings(lines))
    faces = linework.simple_parts(shapely.polygonize([noded]))
    return list(faces[shapely.contains_xy(floor, *linework.inner_points(faces).T)])


def sides_of(cuts: Floats, faces: list[Polygon]) -> Ints:
    """(cuts, 2): the face on each side of each cut, or -1."""
    step = cuts[:, 1] - cuts[:, 0]
    aside = left_normal(step) / norms(step)[:, None] * WELD / 10
    probes = cuts.mean(axis=1)[:, None] + np.stack([aside, -aside], axis=1)
    return face_at(faces, probes.reshape(-1, 2)).reshape(-1, 2)


def face_at(faces: list[Polygon], points: Floats) -> Ints:
    """The face that holds each point (n, 2), or -1."""
    found = np.full(len(points), -1, dtype=np.int64)
    if len(points) and faces:
        face, point = shapely.STRtree(linework.points_of(points)).query(faces, "intersects")
        found[point] = face
    return found
