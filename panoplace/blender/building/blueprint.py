"""The faces of a room as they follow from an outline, and the record of what one was built from."""

from __future__ import annotations

import json
from dataclasses import dataclass

import numpy as np
import shapely

from ...core.errors import InputError
from ...core.geometry import linework as lw
from ...core.geometry.footprint import PILLAR_AREA
from ...core.model import Floats, Ints, Level
from ...core.tolerances import WELD
from ...formats.typed_json import decode, encode, parse
from ..aliases import Object
from ..scene.marks import MARKS, Part
from ..scene.mesh_builder import fill, lift, rings_of

BLUEPRINT = "panoplace_blueprint"
FLOOR_OFFSET = "panoplace_floor_offset"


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
class Built:
    """A blueprint, and the 4 × 4 matrix from its metres to the mesh's own coordinates."""

    blueprint: Blueprint
    to_mesh: tuple[tuple[float, ...], ...]


@dataclass(frozen=True)
class Faces:
    corners: list[Floats]  # (3, 3) or (4, 3) for each face, in metres
    parts: Ints  # (f,) a Part
    marks: Ints  # (f,) a value of MARKS, or 0


def write_blueprint(room: Object, blueprint: Blueprint, to_mesh: Floats) -> None:
    built = Built(blueprint, tuple(map(tuple, to_mesh.tolist())))
    room.data[BLUEPRINT] = json.dumps(encode(built))
    room.data[FLOOR_OFFSET] = blueprint.floor_offset


def read_blueprint(room: Object) -> Built | None:
    """None for a room of release 1.0.0, or one whose mesh was swapped."""
    try:
        return decode(Built, parse(str(room.data.get(BLUEPRINT, "")), "The room"), "room")
    except InputError:
        return None


def floor_offset_of(room: Object) -> float:
    return float(room.data.get(FLOOR_OFFSET, 0.0)) if room.data else 0.0


def faces_of(
    blueprint: Blueprint, marked: Level | None = None, cuts: Floats | None = None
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
    grown = lw.polygons_of(footprint.buffer(thickness, join_style="mitre", mitre_limit=2))
    hollows = [shapely.Polygon(ring) for part in grown for ring in part.interiors]
    return lw.merged([*grown, *(hollow for hollow in hollows if hollow.area < PILLAR_AREA)])


def _segments(rings: list[Floats]) -> Floats:
    return np.concatenate([lw.ring_segments(ring) for ring in rings])


def _upright(segments: Floats, bottom: float, top: float) -> Floats:
    """Quads that face the right-hand side of the segments."""
    return lift(segments[:, [0, 1, 1, 0]], np.array([bottom, bottom, top, top]))


def _cut_at(ring: Floats, cuts: Floats) -> Floats:
    """The ring with a corner at each of the points that lies part-way along a wall."""
    if not len(cuts):
        return ring
    line, ends = shapely.LinearRing(ring), np.asarray(shapely.points(cuts))
    corners = np.cumsum([0, *lw.lengths_of(lw.ring_segments(ring))])
    places, points = list(corners), list(ring)
    for along in shapely.line_locate_point(line, ends[shapely.dwithin(ends, line, WELD)]):
        if np.abs(np.array(places) - along).min() > WELD:
            places.insert(-1, along)
            points.append(np.array(line.interpolate(along).coords[0]))
    return np.array(points)[np.argsort(places[:-1])]
