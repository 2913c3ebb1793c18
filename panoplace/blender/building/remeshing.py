"""Giving a mesh new faces that take over the look of its old ones.

Each new face copies the nearest old face of its group, preferably one that looks the same way:
material, shading, attributes and weights as they are, and UVs continued across it.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import bmesh
import numpy as np
from mathutils import Matrix
from mathutils.bvhtree import BVHTree

from ...core.model import Floats
from ...core.tolerances import WELD

LAYER_KINDS = ("bool", "color", "float", "float_color", "float_vector", "int", "string")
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
        looks, dressed = _Looks(self.bmesh), []
        for face, group in zip(faces, groups, strict=True):
            source, middle = None, face.calc_center_median()
            if index := indexes.get((group, None)):
                source, distance = index.nearest(middle)
                if distance > WELD and (alike := indexes.get((group, _bearing(face)))):
                    source = alike.nearest(middle)[0] or source
            if source is not None:
                looks.copy(face, source)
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


class _Looks:
    """Copies every layer of a bmesh. Blender's own `copy_from_face_interp` is broken in 4.2."""

    def __init__(self, mesh: Any) -> None:
        self._uvs, self._weights = mesh.loops.layers.uv.values(), mesh.verts.layers.deform.values()
        self._of_faces, self._of_edges, self._of_corners, self._of_vertices = (
            [layer for kind in LAYER_KINDS for layer in getattr(items.layers, kind, {}).values()]
            for items in (mesh.faces, mesh.edges, mesh.loops, mesh.verts)
        )

    def copy(self, face: Any, source: Any) -> None:
        face.material_index, face.smooth = source.material_index, source.smooth
        _copy_layers(face, source, self._of_faces)
        places = _turned_like(face, source)
        known = np.array([vertex.co for vertex in source.verts])
        # Corners and edges are paired by where they lie in their faces, which may differ in size.
        corners = _pairs(places, known)
        edges = _pairs(*((points + np.roll(points, -1, axis=0)) / 2 for points in (places, known)))
        for loop, corner, edge in zip(face.loops, corners, edges, strict=True):
            old, old_edge = source.loops[corner], source.loops[edge].edge
            _copy_layers(loop, old, self._of_corners)
            _copy_layers(loop.vert, old.vert, self._of_vertices)
            _copy_layers(loop.edge, old_edge, self._of_edges)
            loop.edge.seam, loop.edge.smooth = old_edge.seam, old_edge.smooth
            for layer in self._weights:
                for group, weight in old.vert[layer].items():
                    loop.vert[layer][group] = weight
        for layer in self._uvs:
            uvs = np.array([loop[layer].uv for loop in source.loops])
            slope = np.linalg.lstsq(known - known[0], uvs - uvs[0], rcond=1e-5)[0]  # (3, 2)
            continued = uvs[corners] + (places - known[corners]) @ slope
            for loop, uv in zip(face.loops, continued.tolist(), strict=True):
                loop[layer].uv = uv


def _copy_layers(new: Any, old: Any, layers: Sequence[Any]) -> None:
    for layer in layers:
        new[layer] = old[layer]


def _turned_like(face: Any, source: Any) -> Floats:
    """The face's corners (n, 3), turned about its middle until it is parallel to the source."""
    places = np.array([vertex.co for vertex in face.verts])
    if abs(face.normal.z) > 0.5:
        return places
    angle = math.atan2(*source.normal.yx) - math.atan2(*face.normal.yx)
    middle = places.mean(axis=0)
    return middle + (places - middle) @ np.array(Matrix.Rotation(angle, 3, "Z")).T


def _pairs(points: Floats, others: Floats) -> list[int]:
    """For each point, the other that lies in the same place, or else most alike in its set."""
    apart = np.linalg.norm(points[:, None] - others, axis=2)
    own, theirs = ((p - p.mean(axis=0)) / (np.ptp(p, axis=0) + WELD) for p in (points, others))
    unlike = np.linalg.norm(own[:, None] - theirs, axis=2)
    return list(np.where(apart < WELD, -1, unlike).argmin(axis=1).tolist())
