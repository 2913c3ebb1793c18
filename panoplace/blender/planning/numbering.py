"""Putting the cameras in the order of a short walk."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...core.camera_names import numbered_name
from ...core.errors import InputError
from ...core.geometry.levels import level_at
from ...core.rooms.naming import named_after_rooms
from ...core.route.route import first_stop, shortest_route
from ..aliases import Scene
from ..scene.cameras import (
    camera_objects,
    has_our_name,
    list_cameras,
    locked_objects,
    read_cameras,
    rename,
)
from ..state.frame import scene_frame
from ..state.record import Walk, write_walk
from .session import Session, Stage
from .snapshot import NO_CAMERAS


def number_along_route(scene: Scene, session: Session, new_start: Sequence[float] | None) -> float:
    """Reorder and rename the cameras, and return the walk's length. Given names stay."""
    if session.stage is None or not session.cameras or session.problem:
        raise session.problem or InputError(NO_CAMERAS)
    cameras, objects = list(session.cameras.values()), camera_objects(scene)
    if new_start is not None:
        scene.panoplace.use_route_start, scene.panoplace.route_start = True, new_start
    start = None
    if scene.panoplace.use_route_start:
        place = scene_frame(scene).to_metres(scene.panoplace.route_start).tolist()
        level = level_at(session.stage.levels, place)
        start = first_stop(cameras, place, level)
    route = shortest_route(session.stage.levels, cameras, session.links(), start)
    ordered = [objects[index] for index in route.order]
    list_cameras(scene, ordered, locked_objects(scene, objects))
    name_cameras(scene, session.stage)
    stops = tuple(cameras[index].position for index in route.order)
    write_walk(scene, Walk(stops, route.legs, route.length))
    return route.length


def name_cameras(scene: Scene, stage: Stage) -> None:
    """Name the cameras after their rooms or their places on the route. Given names stay."""
    objects = camera_objects(scene)
    ours = [obj for obj in objects if has_our_name(obj)]
    names = {obj: numbered_name(n, len(objects)) for n, obj in enumerate(objects, 1)}
    if stage.settings.room_names:
        cameras = [
            replace(camera, name="" if has_our_name(obj) else obj.name, heading=0.0)
            for obj, camera in zip(objects, read_cameras(scene, stage.levels, objects), strict=True)
        ]
        named = named_after_rooms(stage.levels, stage.live.in_rooms(cameras))
        names = {obj: camera.name for obj, camera in zip(objects, named, strict=True)}
    rename(scene, {obj: names[obj] for obj in ours})
