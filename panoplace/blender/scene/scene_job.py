"""From the scene to the planner's job."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bpy.types import Depsgraph

from ...core.errors import InputError
from ...core.geometry.levels import joined_levels, level_at
from ...core.geometry.linework import segments_of
from ...core.geometry.room_slicing import WalledLevel
from ...core.model import Job, Level, Stair
from ...core.planning.fingerprint import fingerprint_of
from ...core.settings import Settings, make_settings
from ...formats.stored_settings import layered
from ..aliases import Object, Scene
from ..state.frame import scene_frame, world_matrix
from ..state.interior import INTERIOR, Interior, read_interior
from ..state.owned import role_of
from ..state.properties import require_known_format
from ..state.setting_values import read_values
from .cameras import camera_objects, has_our_name, locked_objects, read_cameras
from .headings import chosen_heading
from .labels import with_details, with_floor_names
from .links import added_links
from .meshes import world_triangles
from .outline import outline_level, require_finite
from .room_edits import with_room_edits
from .room_reading import read_room
from .stairs import read_stairs
from .subjects import outlines_in_use
from .zones import with_zones

NOTHING_TO_PLAN = (
    "Nothing to plan. Select a floor outline (a flat mesh or a closed curve) or a room, or open "
    "a scene with a building in it."
)


@dataclass(frozen=True)
class Premises:
    """The levels and the rules: what coverage depends on, apart from cameras and furniture."""

    levels: tuple[Level, ...]
    settings: Settings
    stairs: tuple[Stair, ...] = ()
    read_from: frozenset[str] = frozenset()  # names of objects, which therefore are no furniture
    furniture: frozenset[str] = frozenset()  # names of objects, beside the scene's collection


def read_premises(
    scene: Scene,
    depsgraph: Depsgraph,
    objects: Sequence[Object],
    explicit: Mapping[str, Any] | None = None,
) -> Premises:
    require_known_format(scene)
    if not objects:
        raise InputError(NOTHING_TO_PLAN)
    if marker := next((obj for obj in objects if role_of(obj) == INTERIOR), None):
        return interior_premises(scene, depsgraph, read_interior(marker), explicit or {})
    rooms = [obj for obj in objects if role_of(obj) == "room"]
    walled = [
        replace(found, level=with_details(found.level, scene, room))
        for room in rooms
        for found in read_room(room, depsgraph)
    ]
    outlines = outline_levels([obj for obj in objects if obj not in rooms], depsgraph)
    levels = joined_levels([*outlines, *(found.level for found in walled)])
    premises = premises_of(scene, depsgraph, levels, explicit or {}, walled)
    return replace(premises, read_from=frozenset(obj.name for obj in objects))


def interior_premises(
    scene: Scene, depsgraph: Depsgraph, interior: Interior, explicit: Mapping[str, Any]
) -> Premises:
    premises = premises_of(scene, depsgraph, interior.levels, explicit)
    marked = {(stair.foot_level, stair.head_level) for stair in premises.stairs}
    # Between two levels that the user has joined, theirs are the stairs.
    found = [s for s in interior.stairs if (s.foot_level, s.head_level) not in marked]
    return replace(premises, stairs=(*premises.stairs, *found))


def scene_settings(
    scene: Scene, explicit: Mapping[str, Any], walled: Sequence[WalledLevel] = ()
) -> Settings:
    values = read_values(scene.panoplace) | _measured(walled)
    return make_settings(**(layered(values, explicit) if explicit else values))


def premises_of(
    scene: Scene,
    depsgraph: Depsgraph,
    levels: Sequence[Level],
    explicit: Mapping[str, Any],
    walled: Sequence[WalledLevel] = (),
) -> Premises:
    settings = scene_settings(scene, explicit, walled)
    levels = with_room_edits(with_floor_names(levels, scene, depsgraph), scene)
    levels = with_zones(levels, scene, depsgraph, settings.camera_height)
    return Premises(levels, settings, read_stairs(scene, levels))


def outline_levels(objects: Sequence[Object], depsgraph: Depsgraph) -> tuple[Level, ...]:
    return joined_levels([outline_level(obj, depsgraph) for obj in objects])


def _measured(walled: Sequence[WalledLevel]) -> dict[str, float]:
    """The tallest room sets the wall height, since its walls are the hardest to fit in view."""
    return {"wall_height": max(found.height for found in walled)} if walled else {}


def furniture_objects(scene: Scene, premises: Premises | None = None) -> list[Object]:
    collection = scene.panoplace.furniture
    named = [scene.objects[name] for name in sorted(premises.furniture)] if premises else []
    if collection is None:
        return named
    outlines, names = outlines_in_use(scene), premises.read_from if premises else ()
    members = [
        obj for obj in dict.fromkeys([*collection.all_objects, *named]) if role_of(obj) is None
    ]
    return [obj for obj in members if obj not in outlines and obj.name not in names]


def make_job(scene: Scene, depsgraph: Depsgraph, premises: Premises) -> Job:
    levels, state = premises.levels, scene.panoplace
    objects = camera_objects(scene)
    locked = locked_objects(scene, objects)
    kept = [obj for obj in objects if obj in locked]
    cameras = tuple(
        replace(camera, name="" if has_our_name(obj) else obj.name, heading=chosen_heading(obj))
        for obj, camera in zip(kept, read_cameras(scene, levels, kept), strict=True)
    )
    furniture, links = _furniture(scene, depsgraph, premises), added_links(scene, objects)
    job = Job(levels, premises.settings, cameras, furniture=furniture, hand_links=links)
    job = replace(job, stairs=premises.stairs)
    if state.use_route_start:
        x, y, z = scene_frame(scene).to_metres(state.route_start).tolist()
        job = replace(job, start=(x, y), start_level=level_at(levels, (x, y, z)))
    return job


def _furniture(scene: Scene, depsgraph: Depsgraph, premises: Premises) -> Any:
    objects = furniture_objects(scene, premises)
    with _revealed(objects, depsgraph):
        triangles = world_triangles(objects, depsgraph)
    if not len(triangles):
        return None
    try:
        require_finite(triangles)
    except InputError as error:
        label = f' "{scene.panoplace.furniture.name}"' if scene.panoplace.furniture else ""
        raise InputError(f"Furniture{label}: {error}") from None
    return triangles


@contextmanager
def _revealed(objects: Sequence[Object], depsgraph: Depsgraph) -> Iterator[None]:
    """Blender lists no instances of a hidden object, but hidden furniture is still there."""
    layer: Any = depsgraph.view_layer
    hidden = set(objects).intersection(o for o in layer.objects if o.hide_get(view_layer=layer))
    for obj in hidden:
        obj.hide_set(False, view_layer=layer)
    try:
        if hidden:
            depsgraph.update()
        yield
    finally:
        for obj in hidden:
            obj.hide_set(True, view_layer=layer)


def fingerprint(scene: Scene, depsgraph: Depsgraph, premises: Premises) -> str:
    """A digest that changes when a plan made from the scene would no longer hold."""
    boxes = sorted(_box(obj, depsgraph) for obj in furniture_objects(scene, premises))
    stairs = [[s.foot_level, *s.foot, s.head_level, *s.head] for s in premises.stairs]
    found = [segments_of(level.obstacles) for level in premises.levels if level.obstacles]
    return fingerprint_of(premises.levels, premises.settings, [*boxes, *sorted(stairs), *found])


def _box(obj: Object, depsgraph: Depsgraph) -> list[float]:
    """Enough to notice moved or remodelled furniture without reading every triangle."""
    box = list(np.ravel(world_matrix(obj)))
    obj = obj.evaluated_get(depsgraph)
    box += list(np.ravel(obj.bound_box))
    if obj.type == "MESH":
        points = np.empty(len(obj.data.vertices) * 3, np.float32)
        obj.data.vertices.foreach_get("co", points)
        box += [len(points), *points.reshape(-1, 3).sum(axis=0, dtype=np.float64)]
    return np.nan_to_num(box, posinf=0, neginf=0).tolist()
