"""Which objects get planned: every room, unless the user selects bare outlines."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import bpy
import numpy as np
from mathutils import Vector

from ...core.errors import InputError
from ..aliases import Context, Object, Scene
from ..state.frame import corners_of, scene_frame, world_matrix
from ..state.owned import role_of, selection, with_role
from ..state.properties import listed, set_objects
from ..state.units import metres_per_unit

if TYPE_CHECKING:
    from ...core.model import Floats

OUTLINE = "panoplace_outline"  # on a room: the objects it was built from
BELOW_FLOOR = 0.5  # metres under a floor within which a flat shape is the ground it stands on
TABLE_HEIGHT = 1.0  # metres over a bare outline within which a flat shape lies on it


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
    scene, selected = context.scene, selection(context)
    if spare := spare_shapes(scene, selected):
        return spare
    # A furniture collection may be the one that holds everything, the outline too.
    zones = {entry.object for entry in scene.panoplace.zones}
    return [obj for obj in _shapes(selected) if obj not in zones and looks_flat(obj)]


def no_outline_reason(context: Context) -> str:
    if shapes := _shapes(selection(context)):
        zones = {entry.object for entry in context.scene.panoplace.zones}
        if shapes[0] in zones:
            return f'"{shapes[0].name}" is a zone. Remove it under Marks and Zones to build on it.'
        return f'"{shapes[0].name}" is furniture and is not flat. Select a floor outline.'
    return "No outline is selected. Select a flat mesh or a closed curve."


def _shapes(objects: Iterable[Object]) -> list[Object]:
    shaped = [obj for obj in objects if obj.type in {"MESH", "CURVE", "SURFACE", "FONT"}]
    return [obj for obj in shaped if role_of(obj) in (None, "outline")]


def outlines_in_use(scene: Scene) -> set[Object]:
    """Those that are planned bare, and those that rooms were built from."""
    sources = {obj for room in with_role(scene, "room") for obj in sources_of(room)}
    return sources | {entry.object for entry in scene.panoplace.outlines}


def spare_shapes(scene: Scene, objects: Iterable[Object]) -> list[Object]:
    state = scene.panoplace
    shapes = _shapes(objects)
    if not shapes:
        return []
    taken = {entry.object for entry in state.zones}
    if state.furniture:
        taken |= set(state.furniture.all_objects) - outlines_in_use(scene)
    return [obj for obj in shapes if obj not in taken]


def objects_to_plan(context: Context) -> list[Object]:
    """What Plan Cameras would read now, given the selection. The scene is left as it is."""
    scene = context.scene
    outlines, planned = selected_outlines(context), planned_objects(scene)
    if planned:  # a chair or a rug that happens to be selected is no reason to stop
        outlines = [obj for obj in outlines if looks_flat(obj)]
        # Selected together with a bare outline, a shape inside it is a pillar.
        hosts = [obj for obj in {*planned, *with_role(scene, "room")} if obj not in outlines]
        known = outlines_in_use(scene).union(with_role(scene, "outline"))
        outlines = [obj for obj in outlines if obj in known or not _is_decor(context, obj, hosts)]
    if bare := [obj for obj in outlines if not rooms_built_from(scene, [obj])]:
        return bare
    room_selected = any(role_of(obj) == "room" for obj in selection(context))
    return _included_rooms(scene) if outlines or room_selected else planned


def _is_decor(context: Context, obj: Object, hosts: Iterable[Object]) -> bool:
    """Whether a flat shape lies in a room or bare outline, as a rug does, or under it as a lawn."""
    scene = context.scene
    to_metres = scene_frame(scene).to_metres
    box = to_metres(corners_of(obj))
    middle = box.mean(axis=0)
    for host in hosts:
        around = to_metres(corners_of(host))
        low, high = around.min(axis=0), around.max(axis=0)
        is_room = role_of(host) == "room"
        # A shape right on top of the walls is the next level's outline.
        top = high[2] - 0.01 if is_room else low[2] + TABLE_HEIGHT
        if not low[2] - BELOW_FLOOR <= middle[2] < top:
            continue
        if is_room and (box.min(axis=0) <= low)[:2].all() and (box.max(axis=0) >= high)[:2].all():
            return True
        is_smaller = np.ptp(box, axis=0)[:2].prod() < (high - low)[:2].prod() / 2
        within = (low < middle)[:2].all() and (middle < high)[:2].all()
        if within and (is_room or is_smaller) and _is_over_floor(context, host, middle):
            return True
    return False


def _is_over_floor(context: Context, host: Object, place: Floats) -> bool:
    # The sidebar imports this module, and shapely would triple the time to enable the add-on.
    import shapely

    from .outline import read_outline
    from .room_reading import readable_levels

    depsgraph = context.evaluated_depsgraph_get()
    if role_of(host) == "room":
        floors = [found.level.footprint for found in readable_levels(host, depsgraph)]
    else:
        try:
            floors = [read_outline(host, depsgraph)[1]]
        except InputError:
            return False
    shells = [shapely.Polygon(part.exterior) for floor in floors for part in floor.geoms]
    return bool(shapely.intersects_xy(shells, *place[:2]).any())


def remember_planned(scene: Scene, objects: list[Object]) -> None:
    set_objects(scene.panoplace.outlines, [obj for obj in objects if role_of(obj) != "room"])


def looks_flat(obj: Object, tolerance: float = 0.01) -> bool:
    """Whether the object is meant as an outline: bare lines, or level faces."""
    if obj.type != "MESH":  # a curve's box includes its radius
        return not obj.data.extrude and not obj.data.bevel_depth
    heights = [(world_matrix(obj) @ Vector(corner)).z for corner in obj.bound_box]
    rise = (max(heights) - min(heights)) * metres_per_unit(bpy.context.scene)
    return not (obj.data.polygons or obj.modifiers) or not rise > tolerance
