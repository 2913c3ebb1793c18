"""Reading a room back from its mesh as it is now, edits and modifiers included."""

from __future__ import annotations

from bpy.types import Depsgraph

from ...core.errors import InputError
from ...core.geometry.room_slicing import WalledLevel, levels_of_room
from ..aliases import Object
from .marks import MARK, PART, floor_offset_of
from .meshes import world_geometry
from .outline import blaming, level_name, require_finite


def read_room(room: Object, depsgraph: Depsgraph) -> list[WalledLevel]:
    with blaming(room):
        geometry = world_geometry([room], depsgraph, tags=(PART, MARK))
        triangles = geometry.points[geometry.triangles]
        require_finite(triangles)
        parts, marks = geometry.tags.T
        return levels_of_room(level_name(room), triangles, parts, marks, floor_offset_of(room))


def readable_levels(room: Object, depsgraph: Depsgraph) -> list[WalledLevel]:
    try:
        return read_room(room, depsgraph)
    except InputError:
        return []
