"""A new room object: floor, walls and ceiling around a level's footprint."""

from __future__ import annotations

import numpy as np
from bpy.types import Material

from ...core.geometry.face_kinds import MARKS, Part
from ...core.geometry.room_shape import Blueprint, faces_of, rings_of
from ...core.model import Level
from ..aliases import Object, Scene
from ..scene import materials
from ..scene.labels import write_details
from ..scene.marks import MARK, PART
from ..scene.mesh_builder import face_object, fill
from ..scene.outline import LEVEL_NAME
from ..state.frame import bring_near, mesh_to_metres
from .blueprint import write_blueprint
from .ceilings import fit_ceiling, seal

COLOURS = {
    Part.WALL: ("Wall", (0.8, 0.79, 0.76, 1.0)),
    Part.FLOOR: ("Floor", (0.52, 0.47, 0.41, 1.0)),
    Part.OUTSIDE: ("Outside", (0.55, 0.56, 0.58, 1.0)),
    Part.TOP: ("Wall Top", (0.045, 0.05, 0.06, 1.0)),
}
GLASS_SLOT = len(COLOURS)


def build_room(scene: Scene, level: Level, blueprint: Blueprint) -> Object:
    """The level gives the room its name, its marks and the details of its rooms."""
    bring_near(scene, *rings_of(level.footprint)[0][0])
    faces = faces_of(blueprint, fill, level)
    room = face_object(scene, f"{level.name} Room", "room", faces.corners)
    room[LEVEL_NAME] = level.name
    mesh = room.data
    for material in _standard_materials():
        mesh.materials.append(material)
    slots = np.where(faces.marks == MARKS["glass"], GLASS_SLOT, faces.parts)
    mesh.polygons.foreach_set("material_index", slots.astype(np.int32))
    for name, values in ((PART, faces.parts), (MARK, faces.marks)):
        attribute = mesh.attributes.new(name, "INT", "FACE")
        attribute.data.foreach_set("value", values.astype(np.int32))
    to_mesh = np.linalg.inv(mesh_to_metres(scene, room))
    write_blueprint(room, blueprint, to_mesh)
    write_details(room, level, to_mesh)
    seal(fit_ceiling(scene, room, level.footprint, blueprint.elevation + blueprint.height))
    return room


def _standard_materials() -> list[Material]:
    """In slot order."""
    return [*(materials.matte(*look) for look in COLOURS.values()), materials.glass()]
