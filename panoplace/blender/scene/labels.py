"""What a scene knows of its rooms: what came with an imported level, and named floor objects."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from bpy.types import Depsgraph
from shapely import MultiLineString, MultiPolygon, affinity

from ...core.errors import InputError
from ...core.geometry import linework
from ...core.geometry.levels import level_at
from ...core.model import Floats, Level, Platform, RoomLabel
from ...core.rooms.floor_names import floor_labels, room_name_in
from ...formats.typed_json import decode, encode, parse
from ..aliases import Object, Scene
from ..state.frame import corners_of, mesh_to_metres, scene_frame
from ..state.owned import role_of
from .meshes import world_triangles

DETAILS = "panoplace_details"
THICKEST_FLOOR = 0.5  # metres
NEAR_FLOOR = 0.25  # metres between a floor object's top and its level


@dataclass(frozen=True)
class _Details:
    """The fields of a Level that a mesh cannot hold, and the 4 × 4 matrix from metres to it."""

    to_mesh: tuple[tuple[float, ...], ...]
    labels: tuple[RoomLabel, ...] = ()
    doors: MultiLineString = field(default_factory=MultiLineString)
    shut_doors: MultiPolygon = field(default_factory=MultiPolygon)
    platforms: tuple[Platform, ...] = ()


def write_details(obj: Object, level: Level, to_mesh: Floats) -> None:
    """Keep the level's labels, doors and platforms on the mesh of its outline or room."""
    if level.labels or level.doors or level.shut_doors or level.platforms:
        matrix = tuple(map(tuple, to_mesh.tolist()))
        details = _Details(matrix, level.labels, level.doors, level.shut_doors, level.platforms)
        obj.data[DETAILS] = json.dumps(encode(details))
    elif DETAILS in obj.data:
        del obj.data[DETAILS]


def with_details(level: Level, scene: Scene, obj: Object) -> Level:
    """The level that was read from the object, with what the object's mesh keeps for it."""
    if DETAILS not in obj.data:
        return level
    try:
        details = decode(_Details, parse(str(obj.data[DETAILS]), "The details"), "details")
    except InputError:
        return level
    move = mesh_to_metres(scene, obj) @ np.array(details.to_mesh)
    # They move with the object, unless only its transform changed: it was applied, say.
    options = [_moved(level, details, matrix) for matrix in (move, np.eye(4))]
    return min(options, key=_misfit)


def _moved(level: Level, details: _Details, matrix: Floats) -> Level:
    def move(shape: Any) -> Any:
        return shape and affinity.affine_transform(shape, [*matrix[:2, :2].flat, *matrix[:2, 3]])

    def label(old: RoomLabel) -> RoomLabel:
        x, y = (matrix[:2, :2] @ old.place + matrix[:2, 3]).tolist()
        return RoomLabel(old.name, (x, y), move(old.area))

    return replace(
        level,
        labels=tuple(map(label, details.labels)),
        doors=move(details.doors),
        shut_doors=move(details.shut_doors),
        platforms=tuple(replace(old, area=move(old.area)) for old in details.platforms),
    )


def _misfit(level: Level) -> float:
    """Metres by which the level's details lie off its floor, to the centimetre."""
    shapes: list[Any] = [shapely.Point(label.place) for label in level.labels]
    shapes += [*level.doors.geoms, *level.shut_doors.geoms, *(p.area for p in level.platforms)]
    return round(float(shapely.distance(level.footprint, shapes).sum()), 2)


def floor_objects(scene: Scene) -> list[Object]:
    """The user's meshes that are named like the floor of a room, and are thin enough for one."""
    named = [obj for obj in scene.objects if obj.type == "MESH" and room_name_in(obj.name)]
    thickest = THICKEST_FLOOR / scene_frame(scene).scale
    return [o for o in named if not role_of(o) and np.ptp(corners_of(o)[:, 2]) <= thickest]


def with_floor_names(
    levels: Sequence[Level], scene: Scene, depsgraph: Depsgraph
) -> tuple[Level, ...]:
    floors: list[list[tuple[str, MultiPolygon]]] = [[] for _ in levels]
    for obj in sorted(floor_objects(scene), key=lambda obj: obj.name):
        triangles = world_triangles([obj], depsgraph)
        if not len(triangles) or not np.isfinite(triangles).all():
            continue
        x, y, _ = triangles.mean(axis=(0, 1))
        top = triangles[..., 2].max()
        home = level_at(levels, (x, y, top), NEAR_FLOOR)
        if abs(top - levels[home].elevation) <= NEAR_FLOOR:
            faces = np.asarray(shapely.polygons(triangles[..., :2]))
            area = linework.merged(faces[shapely.area(faces) > 1e-10])
            floors[home].append((room_name_in(obj.name) or "", area))
    return tuple(_labelled(level, own) for level, own in zip(levels, floors, strict=True))


def _labelled(level: Level, floors: Sequence[tuple[str, MultiPolygon]]) -> Level:
    """A floor object's name takes the place of one that the source gave there."""
    new = floor_labels(level, floors)
    areas = [label.area for label in new if label.area]
    kept = [old for old in level.labels if not any(shapely.intersects_xy(areas, *old.place))]
    return replace(level, labels=(*kept, *new))
