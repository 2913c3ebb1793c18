"""Outline objects: flat edge loops, faces or curves that stand for a footprint."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import bpy
import numpy as np
import shapely
from bpy.types import Depsgraph

from ...core.errors import InputError, at
from ...core.geometry.footprint import (
    clean_footprint,
    footprint_from_faces,
    footprint_from_loops,
    loops_from_edges,
)
from ...core.geometry.room_shape import lift, rings_of
from ...core.geometry.room_slicing import FLATNESS
from ...core.model import Floats, Level
from ..aliases import Context, Object
from ..state.activity import ShapeError
from ..state.frame import bring_near, mesh_to_metres, world_matrix
from ..state.owned import role_of
from .labels import with_details, write_details
from .mesh_builder import mesh_object, ring_edges
from .meshes import Geometry, metres_per_unit, world_geometry

LEVEL_NAME = "panoplace_storey"


def create_outline(context: Context, level: Level) -> Object:
    """An editable mesh of edge loops around the level's footprint."""
    rings = rings_of(level.footprint)
    bring_near(context.scene, *rings[0][0])
    points = lift(np.concatenate(rings), level.elevation)
    obj = mesh_object(context.scene, f"{level.name} Outline", "outline", points, ring_edges(rings))
    obj[LEVEL_NAME] = level.name
    obj.show_in_front = True
    write_details(obj, level, np.linalg.inv(mesh_to_metres(context.scene, obj)))
    return obj


def level_name(obj: Object) -> str:
    """The name that the level came with, unless its room was renamed or duplicated."""
    given = str(obj.get(LEVEL_NAME, obj.name))
    return given if role_of(obj) != "room" or obj.name == f"{given} Room" else obj.name


@contextmanager
def blaming(obj: Object) -> Iterator[None]:
    """Name the object in any message about its shape."""
    try:
        yield
    except InputError as error:
        height = world_matrix(obj).translation.z * metres_per_unit(bpy.context.scene)
        raise ShapeError(f'"{obj.name}": {error}', error.place, height) from None


def read_outline(obj: Object, depsgraph: Depsgraph) -> tuple[float, shapely.MultiPolygon]:
    """The outline's elevation and footprint."""
    with blaming(obj):
        geometry = world_geometry([obj], depsgraph, edges=True)
        used = np.union1d(geometry.triangles, geometry.loose_edges)
        if not len(used):
            raise InputError("It has no edges or faces. Draw a closed loop around the floor.")
        require_finite(geometry.points[used])
        return _elevation(geometry.points[used]), enclosed_area(geometry)


def outline_level(obj: Object, depsgraph: Depsgraph) -> Level:
    level = Level(level_name(obj), *read_outline(obj, depsgraph))
    return with_details(level, depsgraph.scene, obj)


def require_finite(points: Floats) -> None:
    bad = ~np.isfinite(points).all(axis=-1)
    if bad.any():
        raise InputError(
            f"{bad.sum()} of its points have a coordinate that is not a number. "
            "Delete those vertices or correct the object's transform."
        )


def enclosed_area(geometry: Geometry) -> shapely.MultiPolygon:
    """What the faces cover; a loose loop adds floor outside them and is a pillar inside."""
    flat = geometry.points[:, :2]
    loops = loops_from_edges(flat, geometry.loose_edges) if len(geometry.loose_edges) else []
    if not len(geometry.triangles):
        return footprint_from_loops(loops)
    faces = footprint_from_faces(list(flat[geometry.triangles]))
    if not loops:
        return faces
    return clean_footprint(faces.symmetric_difference(footprint_from_loops(loops)))


def _elevation(points: Floats) -> float:
    heights = points[:, 2]
    elevation = float(np.median(heights))
    if np.ptp(heights) > FLATNESS:
        x, y, z = points[np.abs(heights - elevation).argmax()].tolist()
        raise InputError(
            f"The outline is not flat: at {at((x, y))} it is {abs(z - elevation):.2f} m off level. "
            "Flatten it (S, Z, 0), or trace it if it is a 3D interior.",
            (x, y),
        )
    return round(elevation, 5)
