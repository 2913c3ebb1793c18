"""Building a room: floor, walls and ceiling around a level's footprint."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from typing import Any

import numpy as np
import shapely

from ..core import linework as lw
from ..core.footprint import PILLAR_AREA
from ..core.model import Floats, Level
from ..core.tolerances import WELD
from . import materials
from .aliases import Object, Scene
from .frame import bring_near, world_matrix
from .marks import MARK, MARKS, PART, Part
from .mesh_builder import face_object, fill, lift, rings_of
from .outline import STOREY_NAME
from .owned import remove_objects, role_of

SEAL = "panoplace_seal"
COLOURS = {
    Part.WALL: ("Wall", (0.8, 0.79, 0.76, 1.0)),
    Part.FLOOR: ("Floor", (0.52, 0.47, 0.41, 1.0)),
    Part.OUTSIDE: ("Outside", (0.55, 0.56, 0.58, 1.0)),
    Part.TOP: ("Wall Top", (0.045, 0.05, 0.06, 1.0)),
}


def build_room(scene: Scene, level: Level, height: float, thickness: float) -> Object:
    """Walls face inward and stand on the footprint's edge; their thickness goes outside it."""
    bottom, top = level.elevation, level.elevation + height
    rings = [_split_at_marks(ring, level) for ring in rings_of(level.footprint)]
    bring_near(scene, *rings[0][0])
    walls = _segments(rings)
    parts = {
        Part.WALL: _upright(walls[:, ::-1], bottom, top),
        Part.FLOOR: lift(fill(level.footprint, rings), bottom),
    }
    if thickness > WELD:
        shell = _shell(level.footprint, thickness)
        outer = rings_of(shell)
        parts[Part.OUTSIDE] = _upright(_segments(outer), bottom, top)
        parts[Part.TOP] = lift(fill(shell.difference(level.footprint), outer + rings), top)
    faces = [face for part in parts.values() for face in part]
    room = face_object(scene, f"{level.name} Room", "room", faces)
    room[STOREY_NAME] = level.name
    kinds = np.repeat(list(parts), [len(part) for part in parts.values()])
    _tag(room.data, kinds, np.pad(_marks_of(walls, level), (0, len(faces) - len(walls))))
    seal(fit_ceiling(scene, room, level.footprint, top))
    return room


def fit_ceiling(scene: Scene, room: Object, footprint: shapely.MultiPolygon, top: float) -> Object:
    """The ceiling is an object of its own, hidden in the viewport so that one can look in."""
    old = ceilings_of(room)
    ceiling = face_object(
        scene, f"{room.name} Ceiling", "ceiling", list(lift(fill(footprint)[:, ::-1], top))
    )
    kept = [material for obj in old[:1] for material in obj.data.materials]
    ceiling.data.materials.append(kept[0] if kept else materials.ceiling())
    ceiling.display_type, ceiling.hide_select = "BOUNDS", True
    ceiling.parent = room
    ceiling.matrix_parent_inverse = world_matrix(room).inverted_safe()
    with suppress(RuntimeError):  # its collection is not in the view layer
        ceiling.hide_set(True)
    remove_objects(scene, old)
    ceiling.name = f"{room.name} Ceiling"
    return ceiling


def seal(ceiling: Object) -> None:
    ceiling[SEAL] = _digest(ceiling)


def is_sealed(ceiling: Object) -> bool:
    """Whether the ceiling is as we made it. One that the user has edited is never replaced."""
    return not ceiling.modifiers and ceiling.get(SEAL) == _digest(ceiling)


def _digest(obj: Object) -> str:
    shape = [vertex.co[:] for vertex in obj.data.vertices], len(obj.data.polygons)
    return sha256(repr(shape).encode()).hexdigest()


def ceilings_of(room: Object) -> list[Object]:
    return [child for child in room.children if role_of(child) == "ceiling"]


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


def _mark_lines(level: Level) -> Iterator[tuple[int, Any]]:
    for name, value in MARKS.items():
        if not (lines := getattr(level, name)).is_empty:
            yield value, lines


def _split_at_marks(ring: Floats, level: Level) -> Floats:
    """The ring with a corner wherever a mark ends part-way along a wall."""
    marks = [lines for _, lines in _mark_lines(level)]
    if not marks:
        return ring
    line = shapely.LinearRing(ring)
    ends = np.asarray(shapely.points(shapely.get_coordinates(marks)))
    corners = np.cumsum([0, *lw.lengths_of(lw.ring_segments(ring))])
    places, points = list(corners), list(ring)
    for along in shapely.line_locate_point(line, ends[shapely.dwithin(ends, line, WELD)]):
        if np.abs(np.array(places) - along).min() > WELD:
            places.insert(-1, along)
            points.append(np.array(line.interpolate(along).coords[0]))
    return np.array(points)[np.argsort(places[:-1])]


def _marks_of(walls: Floats, level: Level) -> Any:
    values = np.zeros(len(walls), dtype=np.int32)
    for value, lines in _mark_lines(level):
        values[shapely.dwithin(shapely.points(walls.mean(axis=1)), lines, WELD / 2)] = value
    return values


def _tag(mesh: Any, kinds: Any, marks: Any) -> None:
    for name, colour in COLOURS.values():
        mesh.materials.append(materials.matte(name, colour))
    mesh.materials.append(materials.glass())
    slots = np.where(marks == MARKS["glass"], len(COLOURS), kinds)
    mesh.polygons.foreach_set("material_index", slots.astype(np.int32))
    for name, values in ((PART, kinds), (MARK, marks)):
        attribute = mesh.attributes.new(name, "INT", "FACE")
        attribute.data.foreach_set("value", values.astype(np.int32))
