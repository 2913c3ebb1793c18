"""Which objects get planned: every room, unless the user selects bare outlines."""

from __future__ import annotations

from collections.abc import Iterable

import bpy
from mathutils import Vector

from .aliases import Context, Object, Scene
from .owned import role_of, selection, with_role
from .properties import listed, set_objects
from .units import metres_per_unit

OUTLINE = "panoplace_outline"  # on a room: the objects it was built from


def planned_objects(scene: Scene) -> list[Object]:
    """What the scene's plan is about, whatever is selected."""
    if outlines := [entry.object for entry in listed(scene.panoplace.outlines, scene)]:
        return outlines
    return _included_rooms(scene) if with_role(scene, "room") else with_role(scene, "outline")


def _included_rooms(scene: Scene) -> list[Object]:
    left_out = {entry.object for entry in scene.panoplace.left_out}
    return [room for room in with_role(scene, "room") if room not in left_out]


def rooms_built_from(scene: Scene, outlines: list[Object]) -> list[Object]:
    return [room for room in with_role(scene, "room") if set(sources_of(room)) & set(outlines)]


def sources_of(room: Object) -> list[Object]:
    return [obj for obj in room.get(OUTLINE, {}).values() if obj is not None]


def remember_outlines(room: Object, outlines: list[Object]) -> None:
    room[OUTLINE] = {str(index): obj for index, obj in enumerate(outlines)}


def selected_outlines(context: Context) -> list[Object]:
    """The selected objects that could be outlines: shapes that have no other use."""
    return spare_shapes(context.scene, selection(context))


def spare_shapes(scene: Scene, objects: Iterable[Object]) -> list[Object]:
    state = scene.panoplace
    shapes = [obj for obj in objects if obj.type in {"MESH", "CURVE", "SURFACE", "FONT"}]
    if not shapes:
        return []
    taken = {entry.object for entry in state.zones}
    taken.update(state.furniture.all_objects if state.furniture else ())
    return [obj for obj in shapes if role_of(obj) in (None, "outline") and obj not in taken]


def objects_to_plan(context: Context) -> list[Object]:
    """What Plan Cameras would read now, given the selection. The scene is left as it is."""
    scene = context.scene
    outlines, planned = selected_outlines(context), planned_objects(scene)
    if planned:  # a chair that happens to be selected is no reason to stop
        outlines = [obj for obj in outlines if looks_flat(obj)]
    if bare := [obj for obj in outlines if not rooms_built_from(scene, [obj])]:
        return bare
    room_selected = any(role_of(obj) == "room" for obj in selection(context))
    return _included_rooms(scene) if outlines or room_selected else planned


def remember_planned(scene: Scene, objects: list[Object]) -> None:
    set_objects(scene.panoplace.outlines, [obj for obj in objects if role_of(obj) != "room"])


def looks_flat(obj: Object, slack: float = 0.01) -> bool:
    """Whether the object is meant as an outline: bare lines, or faces level within the slack."""
    if obj.type != "MESH":  # a curve's box includes its radius
        return not obj.data.extrude and not obj.data.bevel_depth
    heights = [(obj.matrix_world @ Vector(corner)).z for corner in obj.bound_box]
    rise = (max(heights) - min(heights)) * metres_per_unit(bpy.context.scene)
    return not (obj.data.polygons or obj.modifiers) or not rise > slack
