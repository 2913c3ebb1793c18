"""A room's ceiling: an object of its own, hidden in the viewport so that one can look in."""

from __future__ import annotations

from contextlib import suppress
from hashlib import sha256

import shapely

from ...core.errors import InputError
from ...core.geometry.room_shape import lift
from ...core.model import Floats
from ..aliases import Object, Scene
from ..scene import materials
from ..scene.mesh_builder import face_object, fill
from ..state.frame import mesh_to_metres, world_matrix
from ..state.owned import ROLE, own_mesh, remove_objects, role_of, stray_ceilings
from .remeshing import Remesh

SEAL = "panoplace_seal"


def ceilings_of(room: Object) -> list[Object]:
    return [child for child in room.children if role_of(child) == "ceiling"]


def fit_ceiling(scene: Scene, room: Object, footprint: shapely.MultiPolygon, top: float) -> Object:
    """Let the ceiling cover the footprint, given in the scene's metres."""
    return shape_ceiling(scene, room, lift(fill(footprint)[:, ::-1], top))


def shape_ceiling(scene: Scene, room: Object, triangles: Floats) -> Object:
    """Make the ceiling these triangles (n, 3, 3). One that is there keeps its look."""
    ceiling = next(iter(ceilings_of(room)), None)
    if ceiling is None:
        return _new_ceiling(scene, room, triangles)
    work = Remesh(ceiling.data, mesh_to_metres(scene, ceiling))
    faces = work.add_faces(list(triangles))
    work.dress(faces, [0] * len(faces), [0] * len(work.old))
    work.write(own_mesh(ceiling))
    return ceiling


def _new_ceiling(scene: Scene, room: Object, triangles: Floats) -> Object:
    ceiling = face_object(scene, f"{room.name} Ceiling", "ceiling", list(triangles))
    ceiling.data.materials.append(materials.ceiling())
    ceiling.display_type, ceiling.hide_select = "BOUNDS", True
    ceiling.parent = room
    ceiling.matrix_parent_inverse = world_matrix(room).inverted_safe()
    with suppress(RuntimeError):  # its collection is not in the view layer
        ceiling.hide_set(True)
    return ceiling


def seal(ceiling: Object) -> None:
    ceiling[SEAL] = _digest(ceiling)


def is_sealed(ceiling: Object) -> bool:
    """Whether the ceiling's mesh is as we made it. An edited one is never reshaped unasked."""
    return ceiling.get(SEAL) == _digest(ceiling)


def _digest(obj: Object) -> str:
    shape = [vertex.co[:] for vertex in obj.data.vertices], len(obj.data.polygons)
    return sha256(repr(shape).encode()).hexdigest()


def remove_stray_ceilings(scene: Scene) -> None:
    """An edited one holds the user's work, so it becomes an ordinary object, out of renders."""
    with suppress(InputError):  # another scene needs its collection; it stays out of renders
        remove_objects(scene, filter(is_sealed, stray_ceilings(scene)))
    for ceiling in stray_ceilings(scene):
        del ceiling[ROLE]
        ceiling.hide_select, ceiling.hide_render = False, True
