"""The way a camera's object points, which is the opening view of its panorama.

An empty points along its +Y axis, and a Blender camera along its view.
"""

from __future__ import annotations

import math

from mathutils import Euler

from ..aliases import Object
from ..state.frame import world_matrix

AIMED = "panoplace_heading"  # on our empties: the heading that we gave them
_SAME = 0.01  # degrees
_LEAST_LEVEL = 0.05  # an axis nearer than about 3 degrees to the vertical has no heading


def heading_of(obj: Object) -> float | None:
    """Degrees clockwise from +Y. None for an empty that nobody has turned."""
    axes = world_matrix(obj).to_3x3().normalized()
    x, y, _ = -axes.col[2] if obj.type == "CAMERA" else axes.col[1]
    if not math.hypot(x, y) > _LEAST_LEVEL:
        return None
    heading = round(math.degrees(math.atan2(x, y)), 3) % 360
    is_unturned = obj.type != "CAMERA" and AIMED not in obj and _is_near(heading, 0.0)
    return None if is_unturned else heading


def chosen_heading(obj: Object) -> float | None:
    """The heading if the user chose it. Planning and checking never change that one."""
    heading = heading_of(obj)
    is_ours = heading is not None and AIMED in obj and _is_near(heading, obj[AIMED])
    return None if is_ours else heading


def aim(obj: Object, heading: float, chosen: bool = False) -> None:
    """Turn one of our empties. A heading that is not `chosen` is ours to work out again."""
    turn = Euler((0.0, 0.0, -math.radians(heading))).to_quaternion()
    location, _, scale = world_matrix(obj).decompose()
    if obj.parent is None:  # keeps the location to the last bit
        obj.rotation_mode, obj.rotation_euler = "XYZ", turn.to_euler()
        obj.matrix_world = obj.matrix_basis
    else:
        obj.matrix_world = obj.matrix_world.LocRotScale(location, turn, scale)
    obj[AIMED] = -1.0 if chosen else float(heading)
    if obj.empty_display_type == "SPHERE":
        obj.empty_display_type = "CONE"
        obj.lock_rotation = (True, True, False)  # R in any view turns it about the vertical


def _is_near(first: float, second: float) -> bool:
    return second >= 0 and abs((first - second + 180) % 360 - 180) < _SAME
