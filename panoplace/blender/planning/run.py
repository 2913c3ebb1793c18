"""A plan or a check from start to finish: read the scene, run the child, place the result."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.model import Camera, Job, Plan
from ..aliases import Context, Object, Scene
from ..scene.cameras import (
    ADOPTABLE,
    adopt,
    aim_cameras,
    camera_objects,
    read_cameras,
    require_replaceable,
    standing_at,
)
from ..scene.headings import chosen_heading
from ..scene.level_view import show_chosen_level
from ..scene.scene_job import (
    fingerprint,
    furniture_objects,
    interior_premises,
    make_job,
    read_premises,
)
from ..scene.subjects import objects_to_plan
from ..state.interior import Interior
from ..state.migration import migrate
from ..state.owned import role_of, selection
from ..state.setting_values import write_values
from .finding_floor import show_interior
from .placing import keep_plan, place_plan, refit_ceilings

_DELETED = "The planned room was deleted during the run. Plan again."


@dataclass(frozen=True)
class Request:
    """What was asked. Data goes by `session_uid`, which outlasts a rename and an undo."""

    scene: int
    view_layer: str
    objects: tuple[int, ...]
    judged: tuple[int, ...]  # the objects of `cameras`
    fingerprint: str
    job: Job
    cameras: tuple[Camera, ...] | None  # to check; None to plan
    changes: Mapping[str, Any]  # settings to put in the panel when the plan arrives
    interior: Interior | None = None  # just found, and kept in the scene only with its plan


def adoptable(context: Context) -> list[Object]:
    """The selected empties and cameras that have no other use."""
    scene = context.scene
    taken = {*furniture_objects(scene), *(entry.object for entry in scene.panoplace.zones)}
    found = [obj for obj in selection(context) if obj.type in ADOPTABLE and obj not in taken]
    free = [obj for obj in found if role_of(obj) is None and not obj.instance_collection]
    return sorted(free, key=lambda obj: obj.name)


def read_request(
    context: Context, checking: bool, changes: Mapping[str, Any], interior: Interior | None = None
) -> Request:
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    migrate(scene)
    objects = [] if interior else objects_to_plan(context)
    if interior:
        premises = interior_premises(scene, depsgraph, interior, changes)
    else:
        premises = read_premises(scene, depsgraph, objects, changes)
    cameras, judged = None, []
    if checking:
        judged = list(dict.fromkeys([*camera_objects(scene), *adoptable(context)]))
        if not judged:
            raise InputError("There are no cameras to check. Select your empties or cameras.")
        standing = zip(judged, read_cameras(scene, premises.levels, judged), strict=True)
        cameras = tuple(replace(camera, heading=chosen_heading(obj)) for obj, camera in standing)
    else:
        require_replaceable(scene)
    return Request(
        scene.session_uid,
        context.view_layer.name,
        tuple(obj.session_uid for obj in objects),
        tuple(obj.session_uid for obj in judged),
        fingerprint(scene, depsgraph, premises),
        make_job(scene, depsgraph, premises),
        cameras,
        changes,
        interior,
    )


def deliver(context: Context, request: Request, plan: Plan) -> None:
    """Put the plan into the scene that asked for it, which need not be the one on screen."""
    with in_scene(context, request.scene, request.view_layer):
        objects = _still_in(context.scene, request.objects)
        if not objects and not request.interior:
            raise InputError(_DELETED)
        _place(context, request, plan, objects)


@contextmanager
def in_scene(context: Context, identity: int, view_layer: str) -> Iterator[None]:
    scene = next((s for s in bpy.data.scenes if s.session_uid == identity), None)
    if scene is None:
        raise InputError(_DELETED)
    if scene == context.scene:
        yield
        return
    layer = scene.view_layers.get(view_layer) or scene.view_layers[0]
    with context.temp_override(scene=scene, view_layer=layer):
        yield


def _still_in(scene: Scene, identities: Sequence[int]) -> list[Object]:
    present = {obj.session_uid: obj for obj in scene.objects}
    return [present[identity] for identity in identities if identity in present]


def _place(context: Context, request: Request, plan: Plan, objects: list[Object]) -> None:
    scene = context.scene
    if request.cameras is None:
        require_replaceable(scene)
    if request.interior:
        objects = [show_interior(scene, request.interior)]
        plan = replace(plan, remarks=(*request.interior.remarks, *plan.remarks))
    refit_ceilings(scene, context.evaluated_depsgraph_get(), objects)
    write_values(scene.panoplace, request.changes)
    if request.cameras is None:
        place_plan(scene, plan, objects, request.fingerprint)
    else:
        adopt(scene, _still_in(scene, request.judged))
        found = zip(standing_at(scene, plan.cameras), plan.cameras, strict=True)
        aim_cameras(scene, {obj: camera for obj, camera in found if obj})
        keep_plan(scene, plan, objects, request.fingerprint)
    if scene.panoplace.storey:
        show_chosen_level(context, plan.levels)
