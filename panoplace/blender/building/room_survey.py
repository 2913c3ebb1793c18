"""How a room in the scene relates to its blueprint: where it was moved, and whether it was edited.

Moving, turning or scaling the object, or applying its transform, is no edit. Neither is a cut
that leaves the surfaces where they were.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from mathutils.bvhtree import BVHTree
from shapely import affinity

from ...core.geometry.face_kinds import Part
from ...core.geometry.room_shape import Blueprint, faces_of
from ...core.model import Floats
from ...core.tolerances import WELD
from ..aliases import Object, Scene
from ..scene.marks import PART, floor_offset_of
from ..scene.mesh_builder import anchor_of, fill
from ..scene.meshes import read_mesh
from ..state.frame import mesh_to_metres, scene_frame, transformed
from .blueprint import read_blueprint

SAME_AREA = 1e-3  # square metres


@dataclass(frozen=True)
class Survey:
    blueprint: Blueprint
    is_recorded: bool  # else the blueprint is a guess from the outline as it is now
    move: Floats  # (4, 4) from the blueprint's metres to where the room stands
    is_edited: bool


def survey(scene: Scene, room: Object, wanted: Blueprint) -> Survey:
    """`wanted` is what the outline gives now. It stands in where the room has no record."""
    mesh, placed = read_mesh(room.data, (PART,), edges=True), mesh_to_metres(scene, room)
    triangles = transformed(mesh.points[mesh.triangles], placed)
    if not len(triangles) or not np.isfinite(triangles).all():
        return Survey(wanted, False, np.eye(4), is_edited=True)
    near_misses = []
    for blueprint, is_recorded, to_mesh in _blueprints(scene, room, wanted):
        plain = _triangles(blueprint)
        # The second is a room whose transform was applied or whose origin was set.
        for move in (placed @ to_mesh, np.eye(4)):
            moved = transformed(plain, move)
            if not len(mesh.loose_edges) and _same_surface(moved, triangles):
                return _towards(Survey(blueprint, is_recorded, move, False), wanted)
            miss = np.abs(_bounds(moved) - _bounds(triangles)).sum().round(3)
            near_misses.append((not is_recorded, miss, Survey(blueprint, is_recorded, move, True)))
    return _towards(min(near_misses, key=lambda entry: entry[:2])[2], wanted)


def _blueprints(
    scene: Scene, room: Object, wanted: Blueprint
) -> Iterator[tuple[Blueprint, bool, Floats]]:
    """What the room may have been built from, whether that is on record, and its `to_mesh`."""
    if built := read_blueprint(room):
        yield built.blueprint, True, np.array(built.to_mesh)
    mesh, frame = read_mesh(room.data, (PART,), edges=False), scene_frame(scene)
    triangles, parts = mesh.points[mesh.triangles] * frame.scale, mesh.tags[:, 0]
    outside, walls = (triangles[parts == part][..., :2] for part in (Part.OUTSIDE, Part.WALL))
    thickness = 0.0
    if len(outside) and len(walls):
        tree = shapely.STRtree(shapely.linestrings(walls))
        _, gaps = tree.query_nearest(shapely.linestrings(outside), return_distance=True)
        thickness = round(float(np.median(gaps)), 4)
    height = round(float(np.ptp(triangles[..., 2])), 4)
    guess = replace(wanted, height=height, thickness=thickness, floor_offset=floor_offset_of(room))
    to_mesh = np.linalg.inv(frame.matrix())
    to_mesh[:3, 3] -= anchor_of(frame, _triangles(guess).reshape(-1, 3))
    yield guess, False, to_mesh


def _towards(found: Survey, wanted: Blueprint) -> Survey:
    """A room that was moved together with its outline belongs on it, not that far beyond."""
    old, move = found.blueprint, found.move
    moved = replace(
        old,
        footprint=affinity.affine_transform(old.footprint, [*move[:2, :2].ravel(), *move[:2, 3]]),
        elevation=float(move[2, 2] * old.elevation + move[2, 3]),
    )

    def distance(blueprint: Blueprint) -> float:
        stray = shapely.make_valid(blueprint.footprint).symmetric_difference(wanted.footprint).area
        return stray + wanted.footprint.area * abs(blueprint.elevation - wanted.elevation)

    if distance(moved) < distance(old) - SAME_AREA:
        return replace(found, blueprint=moved, move=np.eye(4))
    return found


def _triangles(blueprint: Blueprint) -> Floats:
    fans = ((0, 1, 2), (0, 2, 3))
    corners = faces_of(blueprint, fill).corners
    return np.array([face[[*fan]] for face in corners for fan in fans[: len(face) - 2]])


def _bounds(triangles: Floats) -> Floats:
    return np.array([triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))])


def _same_surface(first: Floats, second: Floats) -> bool:
    """Whether two sets of triangles (n, 3, 3) have one area and lie on each other."""
    if np.abs(_bounds(first) - _bounds(second)).max() > WELD:
        return False
    if not np.isclose(_area(first), _area(second), rtol=1e-5, atol=SAME_AREA):
        return False
    first, second = first - first[0, 0], second - first[0, 0]  # the tree has single precision
    return _lies_on(first, second) and _lies_on(second, first)


def _area(triangles: Floats) -> float:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return float(np.linalg.norm(normals, axis=1).sum() / 2)


def _lies_on(triangles: Floats, surface: Floats) -> bool:
    corners = np.arange(3 * len(surface)).reshape(-1, 3).tolist()
    tree: Any = BVHTree.FromPolygons(surface.reshape(-1, 3).tolist(), corners, all_triangles=True)
    points = np.concatenate([np.unique(triangles.reshape(-1, 3), axis=0), triangles.mean(axis=1)])
    return all(tree.find_nearest(point, WELD)[0] is not None for point in points.tolist())
