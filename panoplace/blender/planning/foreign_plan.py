"""Bringing a plan that was made outside the scene into it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import asdict, replace

import numpy as np
import shapely

from ...core.errors import InputError
from ...core.geometry.levels import SAME_LEVEL
from ...core.model import Level, Plan
from ...core.settings import Settings
from ...formats.stored_settings import layered
from ..aliases import Context, Object, Scene
from ..building.build import add_rooms, build_rooms
from ..interior.reading import is_meant
from ..scene.cameras import require_replaceable
from ..scene.finding import building_parts, evident_objects, is_readable
from ..scene.outline import create_outline
from ..scene.room_edits import add_edit
from ..scene.scene_job import fingerprint, read_premises
from ..scene.stairs import stair_object
from ..scene.subjects import spare_shapes
from ..scene.viewport import frame_saved_views
from ..scene.zones import add_zone_objects
from ..state import properties
from ..state.frame import corners_of, scene_frame
from ..state.interior import INTERIOR, Interior, keep_interior, kept_interior, objects_digest
from ..state.owned import role_of, with_role
from ..state.setting_values import write_values
from .placing import place_plan, refit_ceilings


def bring_in(context: Context, plan: Plan) -> None:
    """Put the plan into the open scene, with rooms if nothing there stands for its levels."""
    scene = context.scene
    properties.require_known_format(scene)
    require_replaceable(scene)
    was_empty = not scene.objects
    write_values(
        scene.panoplace,
        {"min_range": 0.0, "max_range": None} | layered(asdict(plan.settings), {}),
    )
    objects = _stand_ins(context, plan)
    if not scene.panoplace.zones and role_of(objects[0]) != INTERIOR:
        add_zone_objects(scene, plan.levels)
    _add_edits_and_stairs(scene, plan)
    rooms = with_role(scene, "room")
    properties.set_objects(scene.panoplace.left_out, [o for o in rooms if o not in objects])
    refit_ceilings(scene, context.evaluated_depsgraph_get(), objects)
    place_plan(scene, plan, objects, _fingerprint_if_faithful(context, plan, objects))
    context.view_layer.update()
    if was_empty:
        frame_saved_views(scene, plan.levels)


def _add_edits_and_stairs(scene: Scene, plan: Plan) -> None:
    """The plan's own, where the scene has none."""
    if not scene.panoplace.room_edits:
        for level in plan.levels:
            for edit in level.room_edits:
                add_edit(scene, level, edit)
    if not with_role(scene, "stair"):
        for stair in plan.stairs:
            ends = (stair.foot, stair.foot_level), (stair.head, stair.head_level)
            stair_object(scene, np.array([(*end, plan.levels[i].elevation) for end, i in ends]))


def _stand_ins(context: Context, plan: Plan) -> list[Object]:
    """The objects that the plan's levels will be read from in future."""
    scene = context.scene
    if _has_interior(scene, plan.levels) and is_meant(context, evident_objects(context)):
        return [_as_interior(scene, plan)]
    singles = [[obj] for obj in scene.objects if is_readable(obj) and role_of(obj) != "ceiling"]
    singles.sort(key=lambda group: role_of(group[0]) != "room")
    collections = [spare_shapes(scene, c.all_objects) for c in scene.collection.children_recursive]
    for objects in (evident_objects(context), *singles, *collections):
        if all(map(is_readable, objects)) and _shows(context, objects, plan.levels):
            if with_role(scene, "room") or _has_interior(scene, plan.levels):
                return objects
            return build_rooms(scene, context.evaluated_depsgraph_get(), objects)
    if not _has_interior(scene, plan.levels):
        return add_rooms(scene, plan.levels, plan.settings.wall_height)
    return [create_outline(context, level) for level in plan.levels]


def _as_interior(scene: Scene, plan: Plan) -> Object:
    """The stairs that were found have a path; those that the user marked stay theirs."""
    stairs = tuple(replace(stair, cameras=None) for stair in plan.stairs if len(stair.path) > 2)
    earlier = kept_interior(scene)
    inside = earlier.inside if earlier else ()
    return keep_interior(scene, Interior(plan.levels, stairs, (), inside, objects_digest(scene)))


def _has_interior(scene: Scene, levels: Sequence[Level]) -> bool:
    """Whether the user's own walls stand around the floor, so that ours would only hide them."""
    parts = building_parts(scene, list(scene.objects))
    floor = shapely.union_all([level.footprint for level in levels])
    boxes = [scene_frame(scene).to_metres(corners_of(obj)) for obj in parts]
    boxes = [box for box in boxes if np.ptp(box[:, 2]) > 1.5]
    around = shapely.MultiPoint(np.concatenate([np.empty((0, 3)), *boxes])).convex_hull
    covered = around.intersection(floor).area > 0.9 * floor.area
    return covered or any(obj.instance_collection for obj in parts)


def _shows(context: Context, objects: Sequence[Object], levels: Sequence[Level]) -> bool:
    try:
        found = read_premises(context.scene, context.evaluated_depsgraph_get(), objects).levels
    except InputError:
        return False
    return len(found) == len(levels) and all(map(_same_floor, found, levels))


def _same_floor(a: Level, b: Level) -> bool:
    apart = a.footprint.symmetric_difference(b.footprint).area
    return abs(a.elevation - b.elevation) <= SAME_LEVEL and apart <= 1e-4 * b.footprint.length


def _fingerprint_if_faithful(context: Context, plan: Plan, objects: Sequence[Object]) -> str:
    """No fingerprint, and so an out-of-date plan, where the scene cannot hold its settings."""
    depsgraph = context.evaluated_depsgraph_get()
    premises = read_premises(context.scene, depsgraph, objects)
    faithful = _same_settings(premises.settings, plan.settings)
    return fingerprint(context.scene, depsgraph, premises) if faithful else ""


def _same_settings(a: Settings, b: Settings) -> bool:
    return all(
        x == y or (isinstance(x, float) and y is not None and math.isclose(x, y, rel_tol=1e-4))
        for x, y in zip(asdict(a).values(), asdict(b).values(), strict=True)
    )
