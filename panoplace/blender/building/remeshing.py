"""Giving a mesh new faces that take over the look of its old ones.

Each new face copies the nearest old face of its group, preferably one that looks the same way:
material, shading and face attributes as they are; UVs, colours and weights continued across it.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import bmesh
import numpy as np
from mathutils import Matrix, Vector
from mathutils.bvhtree import BVHTree

from ...core.model import Floats
from ...core.tolerances import WELD

BEARINGS = 8  # faces whose normals share one of so many sectors look the same way


class FaceIndex:
    """Finds the nearest of some bmesh faces."""

    def __init__(self, faces: Sequence[Any]) -> None:
        self.faces = faces
        numbers: dict[Any, int] = {}
        corners = [[numbers.setdefault(v, len(numbers)) for v in face.verts] for face in faces]
        self._tree: Any = BVHTree.FromPolygons([v.co for v in numbers], corners)

    def nearest(self, point: Any) -> tuple[Any, float]:
        _, _, index, distance = self._tree.find_nearest(point)
        return (None, math.inf) if index is None else (self.faces[index], distance)


class Remesh:
    """A working copy of a mesh. The mesh itself changes only in `write`."""

    def __init__(self, mesh: Any, to_metres: Floats) -> None:
        """`to_metres` (4, 4) takes the mesh's coordinates to those that new faces come in."""
        self.bmesh: Any = bmesh.new()
        self.bmesh.from_mesh(mesh)
        self.origin = to_metres[:3, 3].copy()  # bmesh has single precision: work near zero
        self._turn = to_metres[:3, :3]
        self._mirrored = np.linalg.det(self._turn) < 0
        self.bmesh.transform(Matrix(self._turn.tolist()).to_4x4())
        if self._mirrored:
            bmesh.ops.reverse_faces(self.bmesh, faces=self.bmesh.faces[:])
        self.bmesh.normal_update()
        self.old: list[Any] = []
        self._old_vertices: list[Any] = []
        self._places: dict[Any, Floats] = {}

    def face_values(self, name: str) -> Any:
        """The layer of an integer face attribute. Ask before faces are added."""
        layers = self.bmesh.faces.layers.int
        return layers.get(name) or layers.new(name)

    def add_faces(self, corners: Sequence[Floats]) -> list[Any]:
        """New faces from (n, 3) corners; equal corners become one vertex."""
        self.old, self._old_vertices = self.bmesh.faces[:], self.bmesh.verts[:]
        points, index = np.unique(np.concatenate(list(corners)), axis=0, return_inverse=True)
        points -= self.origin
        vertices = [self.bmesh.verts.new(point) for point in points.tolist()]
        self._places = dict(zip(vertices, points, strict=True))
        rings = np.split(index.ravel(), np.cumsum([len(face) for face in corners])[:-1])
        faces = [self.bmesh.faces.new([vertices[i] for i in ring]) for ring in rings]
        self.bmesh.normal_update()
        return faces

    def dress(
        self, faces: Sequence[Any], groups: Sequence[Hashable], old_groups: Sequence[Hashable]
    ) -> list[bool]:
        """Give each new face an old one's look, and say for each whether its group had any."""
        members: dict[Hashable, list[Any]] = {}
        for face, group in zip(self.old, old_groups, strict=True):
            members.setdefault((group, None), []).append(face)
            members.setdefault((group, _bearing(face)), []).append(face)
        indexes = {key: FaceIndex(found) for key, found in members.items()}
        dressed = []
        for face, group in zip(faces, groups, strict=True):
            source, middle = None, face.calc_center_median()
            if index := indexes.get((group, None)):
                source, distance = index.nearest(middle)
                if distance > WELD and (alike := indexes.get((group, _bearing(face)))):
                    source = alike.nearest(middle)[0] or source
            if source is not None:
                _copy_look(face, source)
            dressed.append(source is not None)
        return dressed

    def write(self, mesh: Any) -> None:
        """Put the new faces, and only them, into the mesh."""
        bmesh.ops.delete(self.bmesh, geom=self._old_vertices, context="VERTS")
        back = np.linalg.inv(self._turn)
        for vertex, place in self._places.items():
            vertex.co = back @ place
        if self._mirrored:
            bmesh.ops.reverse_faces(self.bmesh, faces=self.bmesh.faces[:])
        self.bmesh.to_mesh(mesh)
        mesh.update()


def _bearing(face: Any) -> int:
    x, y, z = face.normal
    return -1 if abs(z) > 0.5 else round(math.atan2(y, x) / math.tau * BEARINGS) % BEARINGS


def _copy_look(face: Any, source: Any) -> None:
    # Blender projects onto the source's plane, so turn the face parallel to it for the moment.
    places, middle = [vertex.co.copy() for vertex in face.verts], face.calc_center_median()
    turn = Matrix.Rotation(
        face.normal.xy.angle_signed(source.normal.xy, 0.0), 3, Vector((0, 0, -1))
    )
    if abs(face.normal.z) < 0.5:
        for vertex in face.verts:
            vertex.co = middle + turn @ (vertex.co - middle)
    face.copy_from_face_interp(source, True)
    face.material_index, face.smooth = source.material_index, source.smooth
    for edge in face.edges:
        edge.copy_from(min(source.edges, key=lambda other: _unlikeness(edge, other, face, source)))
    for vertex, place in zip(face.verts, places, strict=True):
        vertex.co = place


def _unlikeness(edge: Any, other: Any, face: Any, source: Any) -> float:
    """Low for two edges that lie on the same side of their faces."""

    def side(edge: Any, face: Any) -> Any:
        first, second = (vertex.co for vertex in edge.verts)
        return ((first + second) / 2 - face.calc_center_median()).normalized()

    return -side(edge, face).dot(side(other, source))
