"""Turning shapes in metres into mesh objects without losing precision far from the origin."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np
import shapely
from mathutils import geometry

from ...core.geometry.room_shape import rings_of
from ..aliases import Object, Scene
from ..state.frame import Frame, scene_frame
from ..state.owned import new_object, own_collection

if TYPE_CHECKING:
    from ...core.model import Floats


def ring_edges(rings: Sequence[Floats]) -> list[tuple[int, int]]:
    """The edges of the rings, as indices into their joined points."""
    edges: list[tuple[int, int]] = []
    for ring in rings:
        first = len(edges)
        edges += [(first + i, first + (i + 1) % len(ring)) for i in range(len(ring))]
    return edges


def fill(area: shapely.Geometry, rings: Sequence[Floats] | None = None) -> Floats:
    """Counter-clockwise triangles, shape (n, 3, 2), that cover the area inside these rings."""
    rings = rings_of(area) if rings is None else rings
    if not rings:
        return np.empty((0, 3, 2))
    given = np.concatenate(rings)
    centre = given.mean(axis=0)
    triangulate: Any = geometry.delaunay_2d_cdt
    found, _, faces, sources, _, _ = triangulate(
        (given - centre).tolist(), ring_edges(rings), [], 0, 1e-6
    )
    points = np.array(
        [given[s[0]] if s else centre + p[:] for p, s in zip(found, sources, strict=True)]
    )
    triangles = points[np.array(faces, dtype=np.int64).reshape(-1, 3)]
    shapely.prepare(area)
    return triangles[shapely.contains_xy(area, *triangles.mean(axis=1).T)]


def anchor_of(frame: Frame, points: Floats) -> Floats:
    """Where the origin of a new object with these points (n, 3) goes, in scene coordinates."""
    low, high = points.min(axis=0), points.max(axis=0)
    anchor = frame.to_scene((*np.round((low + high)[:2] / 2), low[2]))
    return anchor.astype(np.float32).astype(np.float64)


def mesh_object(
    scene: Scene,
    name: str,
    role: str,
    points: Floats,
    edges: Sequence[Sequence[int]] = (),
    faces: Sequence[Sequence[int]] = (),
) -> Object:
    """A new object whose own origin lies near its points, so that they stay small numbers."""
    frame = scene_frame(scene)
    anchor = anchor_of(frame, points)
    mesh: Any = bpy.data.meshes.new(name)
    mesh.from_pydata((frame.to_scene(points) - anchor).tolist(), edges, faces)
    mesh.update()
    obj = new_object(own_collection(scene, "rooms"), name, role, mesh)
    obj.location = anchor.tolist()
    obj.matrix_world = obj.matrix_basis
    return obj


def face_object(scene: Scene, name: str, role: str, faces: Sequence[Floats]) -> Object:
    """A new object from faces given as (n, 3) corners; equal corners become one vertex."""
    points, index = np.unique(np.concatenate(list(faces)), axis=0, return_inverse=True)
    corners = np.split(index.ravel(), np.cumsum([len(face) for face in faces])[:-1])
    return mesh_object(scene, name, role, points, faces=[face.tolist() for face in corners])
