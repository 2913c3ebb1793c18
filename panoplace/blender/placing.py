"""Putting rooms and plans into the scene."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ..core import linework as lw
from ..core.errors import InputError
from ..core.model import Level, Plan
from ..core.settings import make_settings
from ..core.storeys import SAME_STOREY, levels_from_outlines
from .aliases import Depsgraph, Object, Scene
from .cameras import place_cameras
from .frame import corners_of
from .meshes import world_triangles
from .outline import read_outline, storey_name
from .owned import remove_objects, role_of
from .properties import FORMAT
from .record import read_walk, walk_along, write_record, write_walk
from .room import build_room, ceilings_of, fit_ceiling, is_sealed, seal
from .room_reading import Storey, read_room
from .scene_job import with_marks
from .setting_values import read_values
from .subjects import remember_outlines, remember_planned, rooms_built_from
from .units import as_typed


def build_rooms(scene: Scene, depsgraph: Depsgraph, outlines: list[Object]) -> list[Object]:
    """One room a storey. It replaces a room built from the same outlines, keeping its marks."""
    height = make_settings(**read_values(scene.panoplace)).wall_height
    shapes = {obj: (storey_name(obj), *read_outline(obj, depsgraph)) for obj in outlines}
    levels = levels_from_outlines(shapes.values())
    old = {room for obj in outlines for room in _original_room(scene, obj)}
    marked = [storey.level for room in old for storey in _readable_storeys(room, depsgraph)]
    remove_objects(scene, [obj for room in old for obj in (room, *ceilings_of(room))])
    rooms = add_rooms(scene, [with_marks(level, marked) for level in levels], height)
    for room, level in zip(rooms, levels, strict=True):
        own = [o for o, shape in shapes.items() if abs(shape[1] - level.elevation) <= SAME_STOREY]
        remember_outlines(room, own)
    for obj in outlines:
        if role_of(obj) == "outline":
            obj.show_in_front = False  # its lines would cross the walls
    return rooms


def _original_room(scene: Scene, outline: Object) -> list[Object]:
    """The room to replace, if any. Duplicates of it have been moved elsewhere, and stay."""
    centre = corners_of(outline).mean(axis=0)

    def distance(room: Object) -> float:
        corners = corners_of(room)
        return math.dist(centre, (*corners.mean(axis=0)[:2], corners[:, 2].min()))

    return sorted(rooms_built_from(scene, [outline]), key=distance)[:1]


def add_rooms(scene: Scene, levels: Sequence[Level], height: float) -> list[Object]:
    thickness = as_typed(scene.panoplace.wall_thickness)
    rooms = [build_room(scene, level, height, thickness) for level in levels]
    remember_planned(scene, rooms)
    scene.panoplace.format = FORMAT
    return rooms


def _readable_storeys(room: Object, depsgraph: Depsgraph) -> list[Storey]:
    try:
        return read_room(room, depsgraph)
    except InputError:  # a broken room is just what one builds again
        return []


def place_plan(scene: Scene, plan: Plan, objects: Sequence[Object], fingerprint: str) -> None:
    """Put the plan's cameras into the scene and keep the plan with them."""
    place_cameras(scene, plan.cameras)
    keep_plan(scene, plan, objects, fingerprint)


def keep_plan(scene: Scene, plan: Plan, objects: Sequence[Object], fingerprint: str) -> None:
    """Keep the plan in the scene. Its route follows the cameras' order, as their numbers do."""
    remember_planned(scene, list(objects))
    write_record(scene, plan, fingerprint)
    if not read_walk(scene).fits(plan.cameras):
        write_walk(scene, walk_along(plan.levels, plan.cameras))
    edits = scene.panoplace.link_edits
    for index in reversed(range(len(edits))):
        if edits[index].first is None or edits[index].second is None:
            edits.remove(index)


def refit_ceilings(scene: Scene, depsgraph: Depsgraph, objects: Sequence[Object]) -> None:
    """Let each ceiling follow its room's edits, and give a duplicated room one of its own."""
    refits = []
    for room in (obj for obj in objects if role_of(obj) == "room"):
        ceilings, storeys = ceilings_of(room), _readable_storeys(room, depsgraph)
        if len(storeys) == 1 and all(map(is_sealed, ceilings)):
            level = storeys[0].level
            top = level.elevation + storeys[0].height
            if not ceilings or not _covers(world_triangles(ceilings, depsgraph), level, top):
                refits.append((room, level.footprint, top))
    for room, footprint, top in refits:
        seal(fit_ceiling(scene, room, footprint, top))


def _covers(ceiling: np.ndarray, level: Level, top: float) -> bool:
    area = lw.merged(shapely.polygons(ceiling[..., :2]))
    stray = area.symmetric_difference(level.footprint).area
    return stray < 1e-3 * level.footprint.length and np.allclose(ceiling[..., 2], top, atol=1e-3)
