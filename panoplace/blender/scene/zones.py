"""Any object as a zone: the floor that it covers, seen from above."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from bpy.types import Depsgraph

from ...core.errors import InputError
from ...core.geometry import linework
from ...core.geometry.levels import level_at
from ...core.geometry.room_shape import lift
from ...core.model import Floats, Level
from ..aliases import Object, Scene
from ..state.frame import scene_frame, world_matrix
from ..state.properties import listed
from .mesh_builder import face_object, fill
from .meshes import Geometry, world_geometry
from .outline import blaming, enclosed_area, require_finite

ROUND_EMPTIES = {"CIRCLE", "SPHERE"}


def with_zones(
    levels: Sequence[Level], scene: Scene, depsgraph: Depsgraph, camera_height: float
) -> tuple[Level, ...]:
    """A zone acts on the level that holds its middle, and on any whose cameras it would hold."""
    areas: dict[tuple[int, str], list[shapely.Geometry]] = {}
    for entry in listed(scene.panoplace.zones, scene):
        area, low, high = read_zone(entry.object, depsgraph)
        home = level_at(levels, (*linework.place_of(area), (low + high) / 2))
        for index, level in enumerate(levels):
            if index == home or low <= level.elevation + camera_height <= high:
                areas.setdefault((index, entry.kind), []).append(area)
    joined = {key: linework.merged(found) for key, found in areas.items()}
    return tuple(
        replace(
            level,
            keep_out=_with(level.keep_out, joined.get((index, "KEEP_OUT"))),
            stand_in=joined.get((index, "STAND_IN"), level.stand_in),
        )
        for index, level in enumerate(levels)
    )


def _with(found: shapely.MultiPolygon, zones: shapely.MultiPolygon | None) -> shapely.MultiPolygon:
    """A 3D interior has places of its own where no tripod stands."""
    return linework.merged([found, zones]) if found and zones else zones or found


def add_zone(scene: Scene, obj: Object, kind: str) -> None:
    zones = scene.panoplace.zones
    entry = next((entry for entry in zones if entry.object == obj), None) or zones.add()
    entry.object, entry.kind = obj, kind


def add_zone_objects(scene: Scene, levels: Sequence[Level]) -> None:
    """Give the zones of levels from elsewhere objects of their own."""
    for level in levels:
        for kind, area in (("KEEP_OUT", level.keep_out), ("STAND_IN", level.stand_in)):
            if area:
                faces = list(lift(fill(area), level.elevation))
                obj = face_object(scene, f"{level.name} Zone", "zone", faces)
                obj.display_type, obj.hide_render = "WIRE", True
                add_zone(scene, obj, kind)


def read_zone(obj: Object, depsgraph: Depsgraph) -> tuple[shapely.Geometry, float, float]:
    with blaming(obj):
        geometry = world_geometry([obj], depsgraph, edges=True)
        points = geometry.points if len(geometry.points) else _drawn_shape(obj, depsgraph)
        require_finite(points)
        area = _covered(geometry) or shapely.MultiPoint(points[:, :2]).convex_hull
        if not area.area:
            raise InputError("The zone covers no floor, seen from above. Widen it or remove it.")
    return area, points[:, 2].min(), points[:, 2].max()


def _covered(geometry: Geometry) -> shapely.MultiPolygon | None:
    if len(geometry.triangles):
        faces = np.asarray(shapely.polygons(geometry.points[geometry.triangles][..., :2]))
        return linework.merged(faces[shapely.area(faces) > 1e-10])
    return enclosed_area(geometry) if len(geometry.loose_edges) else None


def _drawn_shape(obj: Object, depsgraph: Depsgraph) -> Floats:
    """Points on the ball or box that Blender draws for an object without a mesh."""
    if obj.empty_display_type in ROUND_EMPTIES:
        turn, tilt = np.meshgrid(np.linspace(0, 2 * np.pi, 33), np.linspace(0, np.pi, 17))
        shape = np.stack([np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)])
    else:
        shape = np.stack(np.meshgrid(*[(-1.0, 1.0)] * 3))
    matrix = np.array(world_matrix(obj))
    points = shape.reshape(3, -1).T * obj.empty_display_size @ matrix[:3, :3].T + matrix[:3, 3]
    return scene_frame(depsgraph.scene).to_metres(points)
