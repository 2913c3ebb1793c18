"""Putting the cameras in the order of a short walk."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.camera_names import numbered_name
from ...core.errors import InputError
from ...core.geometry.levels import level_at
from ...core.route.route import first_stop, shortest_route
from ..aliases import Scene
from ..scene.cameras import (
    camera_objects,
    is_numbered,
    list_cameras,
    locked_objects,
    rename,
)
from ..state.frame import scene_frame
from ..state.record import Walk, write_walk
from .session import Session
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
    numbered = enumerate(ordered, 1)
    rename(scene, {obj: numbered_name(n, len(ordered)) for n, obj in numbered if is_numbered(obj)})
    stops = tuple(cameras[index].position for index in route.order)
    write_walk(scene, Walk(stops, route.legs, route.length))
    return route.length
