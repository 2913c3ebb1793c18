"""From a footprint to the faces of a room.

Each ring of the footprint is extruded into walls that face inward. The footprint, grown by the
walls' thickness, gives the outer faces, and the ring between the two is the top of the walls. So
the inner faces stand exactly on the footprint's edge, and `room_slicing` reads that footprint back.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ..model import Floats, Ints, Level
from ..tolerances import WELD
from . import linework
from .face_kinds import MARKS, Part
from .footprint import PILLAR_AREA

# Triangles (n, 3, 2) that cover an area and have every point of its rings as a corner.
Fill = Callable[[shapely.Geometry, Sequence[Floats]], Floats]


@dataclass(frozen=True)
class Blueprint:
    """All that decides a room's shape. Metres."""

    footprint: shapely.MultiPolygon
    elevation: float
    height: float
    thickness: float
    floor_offset: float = 0.0  # of the floor's faces from the elevation, to clear the outline's own

    def has_footprint_of(self, other: Blueprint) -> bool:
        stray = self.footprint.symmetric_difference(other.footprint)
        return stray.buffer(-WELD / 4).is_empty

    def is_like(self, other: Blueprint) -> bool:
        sizes = [(b.elevation, b.height, b.thickness, b.floor_offset) for b in (self, other)]
        return bool(np.ptp(sizes, axis=0).max() < WELD / 2) and self.has_footprint_of(other)


@dataclass(frozen=True)
class Faces:
    corners: list[Floats]  # (3, 3) or (4, 3) for each face, in metres
    parts: Ints  # (f,) a Part
    marks: Ints  # (f,) a value of MARKS, or 0


def rings_of(area: shapely.Geometry) -> list[Floats]:
    """Each ring as (n, 2) points, not closed, with the area on its left."""
    rings = []
    for polygon in shapely.get_parts(area):
        if polygon.geom_type == "Polygon" and not polygon.is_empty:
            for index, ring in enumerate(shapely.get_rings(polygon)):
                points = shapely.get_coordinates(ring)[:-1]
                rings.append(points if ring.is_ccw == (index == 0) else points[::-1])
    return rings


def lift(points: Floats, z: float | Floats) -> Floats:
    """Points of shape (..., 2) at a height."""
    lifted = np.empty((*points.shape[:-1], 3))
    lifted[..., :2] = points
    lifted[..., 2] = z
    return lifted


def faces_of(
    blueprint: Blueprint, fill: Fill, marked: Level | None = None, cuts: Floats | None = None
) -> Faces:
    """Walls face inward and stand on the footprint's edge; their thickness goes outside it.

    A wall is cut in two where a mark of `marked` ends on it, and at each of `cuts` (n, 2).
    """
    footprint, bottom = blueprint.footprint, blueprint.elevation
    floor, top = bottom + blueprint.floor_offset, bottom + blueprint.height
    lines = {value: getattr(marked, name) for name, value in MARKS.items()} if marked else {}
    ends = [shapely.get_coordinates(list(lines.values())), *([] if cuts is None else [cuts])]
    rings = [_cut_at(ring, np.concatenate(ends)) for ring in rings_of(footprint)]
    walls = _segments(rings)
    parts = {
        Part.WALL: _upright(walls[:, ::-1], floor, top),
        Part.FLOOR: lift(fill(footprint, rings), floor),
    }
    if blueprint.thickness > WELD:
        shell = _shell(footprint, blueprint.thickness)
        outer = rings_of(shell)
        parts[Part.OUTSIDE] = _upright(_segments(outer), bottom, top)
        parts[Part.TOP] = lift(fill(shell.difference(footprint), outer + rings), top)
    corners = [face for part in parts.values() for face in part]
    marks = np.zeros(len(corners), dtype=np.int64)
    middles = shapely.points(walls.mean(axis=1))
    for value, line in lines.items():
        if not line.is_empty:
            marks[np.flatnonzero(shapely.dwithin(middles, line, WELD / 2))] = value
    kinds = np.repeat(np.array(list(parts), np.int64), [len(part) for part in parts.values()])
    return Faces(corners, kinds, marks)


def _shell(footprint: shapely.MultiPolygon, thickness: float) -> shapely.MultiPolygon:
    """Floor and walls together. Pillars are solid; only a courtyard stays open."""
    grown = linework.polygons_of(footprint.buffer(thickness, join_style="mitre", mitre_limit=2))
    hollows = [shapely.Polygon(ring) for part in grown for ring in part.interiors]
    return linework.merged([*grown, *(hollow for hollow in hollows if hollow.area < PILLAR_AREA)])


def _segments(rings: list[Floats]) -> Floats:
    return np.concatenate([linework.ring_segments(ring) for ring in rings])


def _upright(segments: Floats, bottom: float, top: float) -> Floats:
    """Quads that face the right-hand side of the segments."""
    return lift(segments[:, [0, 1, 1, 0]], np.array([bottom, bottom, top, top]))


def _cut_at(ring: Floats, cuts: Floats) -> Floats:
    """The ring with a corner at each of the points that lies part-way along a wall."""
    if not len(cuts):
        return ring
    line, ends = shapely.LinearRing(ring), np.asarray(shapely.points(cuts))
    corners = np.cumsum([0, *linework.lengths_of(linework.ring_segments(ring))])
    places, points = list(corners), list(ring)
    for along in shapely.line_locate_point(line, ends[shapely.dwithin(ends, line, WELD)]):
        if np.abs(np.array(places) - along).min() > WELD:
            places.insert(-1, along)
            points.append(np.array(line.interpolate(along).coords[0]))
    return np.array(points)[np.argsort(places[:-1])]
