"""Putting traced levels into the scene: an outline each, and marks for the repairs."""

from __future__ import annotations

import bpy
import numpy as np

from ...core.arrays import left_normal
from ...core.geometry.room_shape import lift
from ...core.model import Floats, Level
from ...core.tracing.imported import Imported, Repair
from ...core.units import spoken
from ..aliases import Context, Object, Scene
from ..scene import materials
from ..scene.mesh_builder import face_object
from ..scene.outline import LEVEL_NAME, create_outline
from ..scene.viewport import show_place
from ..state.frame import scene_frame
from ..state.owned import new_object, own_collection, remove_objects, select_only, with_role
from .state import SOURCE, is_drawing_shown

MARK_WIDTH = 0.12
# Blue, orange and vermilion stay apart for colour-blind users.
LOOKS = {
    "Repair": ((0.0, 0.35, 0.9, 1.0), ("weld", "cap", "closed", "door")),
    "Boundary": ((0.9, 0.6, 0.0, 1.0), ("boundary",)),
    "Open Wall": ((0.9, 0.08, 0.0, 1.0), ("open",)),
}


def place_outlines(context: Context, imported: Imported, token: str) -> None:
    """Outlines made earlier from the same source are reused, so their rooms still know them."""
    scene = context.scene
    earlier = [obj for obj in with_role(scene, "outline") if obj.get(SOURCE) == token]
    stale = [obj for obj in with_role(scene, "repair") if obj.get(SOURCE) == token]
    remove_objects(scene, stale)
    is_first = not earlier and not is_drawing_shown(context)  # else the view is already on it
    outlines = []
    for index, level in enumerate(imported.levels):
        outline = create_outline(context, level)
        if old := next((obj for obj in earlier if obj.get(LEVEL_NAME) == level.name), None):
            earlier.remove(old)
            outline = _moved_into(scene, old, outline)
        outlines.append(outline)
        repairs = [repair for repair in imported.repairs if repair.level == index]
        for obj in (outline, *_marks(scene, level, repairs)):
            obj[SOURCE], obj[LEVEL_NAME] = token, level.name
    remove_objects(scene, earlier)
    select_only(context, outlines)
    if is_first and not bpy.app.background:
        left, bottom, right, top = imported.levels[0].footprint.bounds
        middle = ((left + right) / 2, (bottom + top) / 2, imported.levels[0].elevation)
        show_place(context, middle, max(right - left, top - bottom))


def _moved_into(scene: Scene, old: Object, new: Object) -> Object:
    old.data, new.data = new.data, old.data
    old.matrix_world = new.matrix_world
    remove_objects(scene, [new])
    return old


def _marks(scene: Scene, level: Level, repairs: list[Repair]) -> list[Object]:
    marks = []
    for name, (colour, kinds) in LOOKS.items():
        strips = [_strip(repair, level.elevation) for repair in repairs if repair.kind in kinds]
        if strips:
            marks.append(face_object(scene, f"{level.name} {name} Marks", "repair", strips))
            marks[-1].data.materials.append(materials.glowing(name, colour))
            marks[-1].color = colour
    marks += [_sign(scene, repair, level) for repair in repairs if repair.kind == "open"]
    for mark in marks:
        mark.hide_render = mark.hide_select = True
    return marks


def _strip(repair: Repair, z: float) -> Floats:
    """A band along the repair, never too short to see."""
    step = np.subtract(repair.end, repair.start) / repair.width
    along, across = step * max(repair.width, MARK_WIDTH) / 2, left_normal(step) * MARK_WIDTH / 2
    corners = np.array([-along - across, along - across, along + across, across - along])
    return lift(corners + repair.place, z + 0.005)


def _sign(scene: Scene, repair: Repair, level: Level) -> Object:
    frame = scene_frame(scene)
    sign = new_object(own_collection(scene, "rooms"), f"Open {spoken(repair.width)}", "repair")
    sign.location = frame.to_scene((*repair.place, level.elevation)).tolist()
    sign.empty_display_type, sign.empty_display_size = "SPHERE", 0.3 / frame.scale
    sign.show_name = sign.show_in_front = True
    return sign
