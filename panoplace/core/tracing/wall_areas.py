"""Telling the inside of walls and pillars from rooms, among the faces that lines enclose.

A face is judged by the largest circle that fits in it, and by its mean width: twice its area over
its perimeter. The wall mass is a union of whole faces, so it adds no line to the drawing.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..geometry import linework as lw
from ..geometry.footprint import PILLAR_AREA
from ..model import Floats
from .close_gaps import junctions
from .sketch import Door, mean_width, narrower, near

WALL = 0.7  # an enclosed area narrower than this everywhere is wall
THICK_WALL = 1.6  # up to here it is wall if hatched, or long and lined by no other wall
SLENDER = 0.45  # mean width of a face that is wall although it has thick junctions
LONG = 8  # perimeter over mean width; a square has 8
LONG_WALL = 1.2  # mean width up to which a long face may be wall
LINED = 0.4  # a face with this share of its outline along walls is a corridor
LOBBY = 1.5  # square metres: a smaller face behind a door is a lobby or a cupboard
LEAST_LOBBY = 0.5  # its least width
DOOR_REACH = 0.1  # a door this near a face leads into it


def wall_mass(lines: Floats, fills: Sequence[Any], doors: Sequence[Door] = ()) -> MultiPolygon:
    """The inside of every double-line wall."""
    faces = lw.faces_of(lines)
    doorways = shapely.MultiPoint([door.line.mean(axis=0) for door in doors])
    is_lobby = (shapely.area(faces) < LOBBY) & shapely.dwithin(faces, doorways, 2 * DOOR_REACH)
    is_lobby[is_lobby] = ~narrower(faces[is_lobby], LEAST_LOBBY)
    is_hatched = np.zeros(len(faces), dtype=bool)
    is_hatched[shapely.STRtree(list(fills)).query(shapely.point_on_surface(faces), "within")[0]] = (
        True
    )
    is_wall = (narrower(faces, WALL) | (mean_width(faces) < SLENDER)) & ~is_lobby
    is_thick = narrower(faces, THICK_WALL)
    is_wall |= is_hatched & (is_thick | (mean_width(faces) < LONG_WALL))
    doubtful = np.flatnonzero(~is_wall & ~is_lobby & is_thick)
    # From the outside in, so that a corridor is seen to be lined by the wall around it.
    for index in sorted(doubtful, key=lambda index: -faces[index].envelope.area):
        face = faces[index]
        is_long = face.length > LONG * mean_width(face) and mean_width(face) < LONG_WALL
        beside = lw.segments_of(faces[is_wall & shapely.intersects(faces, face)])
        is_wall[index] = is_long and len(faces) > 1 and share_along(face, beside) < LINED
    return lw.merged(faces[is_wall])


def bare_lines(lines: Floats, mass: MultiPolygon) -> Floats:
    """The walls drawn as single lines."""
    shapely.prepare(mass)
    middles = lines.mean(axis=1)
    return lines[~(shapely.contains_xy(mass, *middles.T) | near(middles, lw.segments_of(mass)))]


def islands(lines: Floats, bare: Floats, inside: Any, doors: Sequence[Door]) -> MultiPolygon:
    """Pillars and courtyards: doorless areas that a single line cuts out of the floor."""
    faces = lw.faces_of(lines)
    faces = faces[~narrower(faces, WALL)]
    branches = shapely.STRtree(lw.points_of(lines[junctions(lines)[1] > 2]))
    doorways = shapely.STRtree([shapely.Point(door.line.mean(axis=0)) for door in doors])
    border = lw.segments_of(inside)
    found: list[Polygon] = []
    for face in sorted(faces, key=lambda face: -Polygon(face.exterior).area):
        outline = Polygon(face.exterior)
        if face.area < PILLAR_AREA:  # it may lean on a wall with two of its four sides
            cut_out = share_along(outline, bare) > 0.4 and share_along(outline, border) < 0.6
        else:  # a courtyard is a loop of its own, and not the outer wall itself
            alone = not len(branches.query(face.exterior, "intersects"))
            cut_out = alone and share_along(outline, bare) > 0.9 > share_along(outline, border)
        if (
            cut_out
            and not len(doorways.query(face.exterior, "dwithin", distance=DOOR_REACH))
            and not any(Polygon(other.exterior).covers(face) for other in found)
        ):
            found.append(face)
    return lw.merged(found)


def share_along(shape: Any, segments: Floats) -> float:
    """How much of the shape's outline lies on the segments."""
    own = lw.segments_of(shapely.segmentize(shape, 0.5))
    lengths = lw.lengths_of(own)
    return float(lengths[near(own.mean(axis=1), segments)].sum() / lengths.sum())
