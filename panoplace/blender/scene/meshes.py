"""Evaluated geometry as arrays in metres: modifiers, instances and unit scale included."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from bpy.types import Depsgraph

from ..aliases import Object
from ..state.frame import scene_frame, world_matrix
from ..state.units import metres_per_unit

if TYPE_CHECKING:
    from ...core.model import Floats, Ints

__all__ = ["Geometry", "metres_per_unit", "world_geometry", "world_triangles"]

SHAPED = {"MESH", "CURVE", "SURFACE", "FONT", "META"}


@dataclass(frozen=True)
class Geometry:
    points: Floats  # (n, 3)
    triangles: Ints  # (t, 3) indices into points
    loose_edges: Ints  # (e, 2) edges of no face; empty unless asked for
    tags: Ints  # (t, a) the asked face attributes, 0 where a mesh has none


def world_triangles(objects: Iterable[Object], depsgraph: Depsgraph) -> Floats:
    """Every triangle that the objects show, shape (n, 3, 3)."""
    geometry = world_geometry(objects, depsgraph)
    return geometry.points[geometry.triangles]


def world_geometry(
    objects: Iterable[Object], depsgraph: Depsgraph, tags: Sequence[str] = (), edges: bool = False
) -> Geometry:
    """The objects as one mesh. Mirrored parts are turned back, so faces keep their front."""
    points = [np.empty((0, 3))]
    triangles, loose = [np.empty((0, 3), np.int64)], [np.empty((0, 2), np.int64)]
    values = [np.empty((0, len(tags)), np.int64)]
    count = 0
    for local, matrix in _placed(list(objects), depsgraph, tags, edges):
        with np.errstate(invalid="ignore"):  # callers report points that are not numbers
            points.append(local.points @ matrix[:3, :3].T + matrix[:3, 3])
            step = -1 if np.linalg.det(matrix[:3, :3]) < 0 else 1
        triangles.append(local.triangles[:, ::step] + count)
        loose.append(local.loose_edges + count)
        values.append(local.tags)
        count += len(local.points)
    metres = scene_frame(depsgraph.scene).to_metres(np.concatenate(points))
    return Geometry(metres, *(np.concatenate(parts) for parts in (triangles, loose, values)))


def _placed(
    objects: list[Object], depsgraph: Depsgraph, tags: Sequence[str], edges: bool
) -> Iterator[tuple[Geometry, Floats]]:
    wanted = set(objects)
    shared: dict[int, Geometry] = {}
    self_instanced = set()
    instances: Any = depsgraph.object_instances  # the stubs make each of their members optional
    for instance in instances:
        if not instance.is_instance or instance.parent.original not in wanted:
            continue
        source = instance.object
        if source.type != "MESH":  # curves and text come a second time, as meshes
            continue
        self_instanced.add(source.original)
        key = source.data.as_pointer()
        if key not in shared:
            shared[key] = read_mesh(source.data, tags, edges)
        yield shared[key], np.array(instance.matrix_world)
    for obj in dict.fromkeys(objects):
        if obj.type not in SHAPED or (obj.type != "MESH" and obj in self_instanced):
            continue
        evaluated = obj.evaluated_get(depsgraph)
        mesh = evaluated.to_mesh()
        if mesh is not None:
            local = read_mesh(mesh, tags, edges)
            evaluated.to_mesh_clear()
            yield local, np.array(world_matrix(obj))


def read_mesh(mesh: Any, tags: Sequence[str], edges: bool) -> Geometry:
    """In the mesh's own coordinates."""
    mesh.calc_loop_triangles()
    triangles = column_of(mesh.loop_triangles, "vertices", 3)
    values = np.zeros((len(triangles), len(tags)), np.int64)
    for index, name in enumerate(tags):
        attribute = mesh.attributes.get(name)
        if attribute and (attribute.domain, attribute.data_type) == ("FACE", "INT"):
            faces = column_of(mesh.loop_triangles, "polygon_index", 1)[:, 0]
            values[:, index] = column_of(attribute.data, "value", 1)[faces, 0]
    loose = np.empty((0, 2), np.int64)
    if edges:
        used = column_of(mesh.loops, "edge_index", 1)[:, 0]
        loose = np.delete(column_of(mesh.edges, "vertices", 2), used, axis=0)
    points = column_of(mesh.vertices, "co", 3, np.float32).astype(np.float64)
    return Geometry(points, triangles.astype(np.int64), loose.astype(np.int64), values)


def column_of(items: Any, name: str, width: int, dtype: Any = np.int32) -> Any:
    flat = np.empty(len(items) * width, dtype)
    items.foreach_get(name, flat)
    return flat.reshape(-1, width)
