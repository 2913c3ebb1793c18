"""The scene's cameras as they stand now, as a plan."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...core.errors import InputError
from ...core.model import Camera, Level, Plan
from ...core.planning.check import check
from ...core.planning.editing import edited, in_current_rooms, reordered
from ..aliases import Context, Scene
from ..scene.cameras import camera_objects, public_names, read_cameras
from ..scene.links import link_edits
from ..scene.scene_job import fingerprint, make_job, read_premises
from ..scene.subjects import planned_objects
from ..state.record import read_record, read_walk
from .casting import ray_caster_for
from .placing import walk_along

NO_CAMERAS = "The scene has no cameras. Press Plan Cameras, or select your own and Check Cameras."


def required_cameras(scene: Scene, levels: Sequence[Level]) -> tuple[Camera, ...]:
    cameras = read_cameras(scene, levels)
    if not cameras:
        raise InputError(NO_CAMERAS)
    names = public_names(camera_objects(scene))
    return tuple(replace(c, name=name) for c, name in zip(cameras, names, strict=True))


def current_plan(context: Context) -> Plan:
    """Cameras are in the order of `camera_objects`, which is also the route.

    The last plan keeps its claims while nothing has changed; otherwise the cameras are checked.
    """
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    premises = read_premises(scene, depsgraph, planned_objects(scene))
    cameras = required_cameras(scene, premises.levels)
    record = read_record(scene)
    unchanged = record and record.fingerprint == fingerprint(scene, depsgraph, premises)
    if record and unchanged and record.has_cameras(cameras):
        plan = in_current_rooms(reordered(record.plan, cameras), premises.levels)
    else:
        job = make_job(scene, depsgraph, premises)
        plan = check(job, cameras, ray_caster_for(job))
    walk = read_walk(scene)
    if not (unchanged and walk.fits(cameras)):
        walk = walk_along(plan.levels, cameras)
    links = edited(plan.links, link_edits(scene, camera_objects(scene)))
    route = tuple(range(len(cameras)))
    return replace(plan, links=links, route=route, legs=walk.legs, route_length=walk.length)
