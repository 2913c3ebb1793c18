"""Telling the inside of walls and pillars from rooms, among the areas that lines enclose."""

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


def wall_mass(lines: Floats, fills: Sequence[Any]) -> MultiPolygon:
    """The inside of every double-line wall."""
    faces = lw.faces_of(lines)
    is_wall = narrower(faces, WALL) | (mean_width(faces) < 0.45)
    hatched = shapely.STRtree(list(fills))
    doubtful = np.flatnonzero(~is_wall & narrower(faces, THICK_WALL))
    # From the outside in, so that a corridor is seen to be lined by the wall around it.
    for index in sorted(doubtful, key=lambda index: -faces[index].envelope.area):
        face = faces[index]
        is_long = face.length > 8 * mean_width(face) and mean_width(face) < 1.2
        beside = lw.segments_of(faces[is_wall & shapely.intersects(faces, face)])
        is_wall[index] = len(hatched.query(face.point_on_surface(), "within")) > 0 or (
            is_long and len(faces) > 1 and share_along(face, beside) < 0.4
        )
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
        if face.area < PILLAR_AREA:
            cut_out = share_along(outline, bare) > 0.4 and share_along(outline, border) < 0.6
        else:
            alone = not len(branches.query(face.exterior, "intersects"))
            cut_out = alone and share_along(outline, bare) > 0.9 > share_along(outline, border)
        if (
            cut_out
            and not len(doorways.query(face.exterior, "dwithin", distance=0.1))
            and not any(Polygon(other.exterior).covers(face) for other in found)
        ):
            found.append(face)
    return lw.merged(found)


def share_along(shape: Any, segments: Floats) -> float:
    """How much of the shape's outline lies on the segments."""
    own = lw.segments_of(shapely.segmentize(shape, 0.5))
    lengths = lw.lengths_of(own)
    return float(lengths[near(own.mean(axis=1), segments)].sum() / lengths.sum())
