"""What each face of a room is, kept in face attributes so that it follows any edit."""

from __future__ import annotations

import bmesh

from ...core.geometry.face_kinds import MARKS, Part
from ..aliases import Object
from ..state.owned import role_of
from . import materials

PART = "panoplace_part"
MARK = "panoplace_mark"
FLOOR_OFFSET = "panoplace_floor_offset"


def floor_offset_of(room: Object) -> float:
    """Metres from the room's elevation up to its floor's faces."""
    return float(room.data.get(FLOOR_OFFSET, 0.0)) if room.data else 0.0


def mark_selected_walls(room: Object, value: int) -> int:
    """Mark the selected wall faces of a room in Edit Mode, and say how many there were."""
    mesh = bmesh.from_edit_mesh(room.data)
    layers = mesh.faces.layers.int
    marks = layers.get(MARK) or layers.new(MARK)
    parts = layers.get(PART)
    walls = [f for f in mesh.faces if f.select and (parts is None or f[parts] == Part.WALL)]
    roles = [material and role_of(material) for material in room.data.materials]
    glass = role_of(materials.glass())
    for face in walls:
        face[marks] = value
        if value == MARKS["glass"] and glass in roles:
            face.material_index = roles.index(glass)
        elif roles[face.material_index : face.material_index + 1] == [glass]:
            face.material_index = Part.WALL
    bmesh.update_edit_mesh(room.data)
    return len(walls)
