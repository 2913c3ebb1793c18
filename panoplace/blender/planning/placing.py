"""Putting plans into the scene."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from bpy.types import Depsgraph

from ...core.geometry import linework
from ...core.model import Camera, Level, Plan
from ...core.route.route import route_along
from ..aliases import Object, Scene
from ..building.ceilings import ceilings_of, fit_ceiling, is_sealed, remove_stray_ceilings, seal
from ..scene.cameras import place_cameras
from ..scene.meshes import world_triangles
from ..scene.room_reading import readable_levels
from ..scene.subjects import remember_planned
from ..state.owned import is_editable, role_of
from ..state.record import Walk, read_walk, write_record, write_walk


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


def walk_along(levels: Sequence[Level], cameras: Sequence[Camera]) -> Walk:
    """The walk that visits the cameras in their own order."""
    route = route_along(levels, cameras, range(len(cameras)))
    return Walk(tuple(camera.position for camera in cameras), route.legs, route.length)


def refit_ceilings(scene: Scene, depsgraph: Depsgraph, objects: Sequence[Object]) -> None:
    """Let each ceiling follow its room's edits, and give a duplicated room one of its own."""
    refits = []
    for room in (obj for obj in objects if role_of(obj) == "room" and is_editable(obj)):
        ceilings, walled = ceilings_of(room), readable_levels(room, depsgraph)
        if len(walled) == 1 and all(is_sealed(c) and not c.modifiers for c in ceilings):
            level = walled[0].level
            top = level.elevation + walled[0].height
            if not ceilings or not _covers(world_triangles(ceilings, depsgraph), level, top):
                refits.append((room, level.footprint, top))
    for room, footprint, top in refits:
        seal(fit_ceiling(scene, room, footprint, top))
    remove_stray_ceilings(scene)


def _covers(ceiling: np.ndarray, level: Level, top: float) -> bool:
    area = linework.merged(shapely.polygons(ceiling[..., :2]))
    stray = area.symmetric_difference(level.footprint).area
    return stray < 1e-3 * level.footprint.length and np.allclose(ceiling[..., 2], top, atol=1e-3)
