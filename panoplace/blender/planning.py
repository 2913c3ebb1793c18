"""A plan or a check from start to finish: read the scene, run the child, place the result."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ..core.errors import InputError
from ..core.model import Camera, Job, Plan
from .aliases import Context, Object
from .cameras import ADOPTABLE, adopt, camera_objects, read_cameras
from .owned import role_of, selection
from .placing import keep_plan, place_plan, refit_ceilings
from .scene_job import fingerprint, furniture_objects, make_job, read_premises
from .setting_values import write_values
from .storey_view import show_chosen_storey
from .subjects import objects_to_plan


@dataclass(frozen=True)
class Request:
    """What was asked. Objects go by name, since the user may undo while the child runs."""

    scene: str
    objects: tuple[str, ...]
    fingerprint: str
    job: Job
    cameras: tuple[Camera, ...] | None  # to check; None to plan
    changes: Mapping[str, Any]  # settings to put in the panel when the plan arrives


def adoptable(context: Context) -> list[Object]:
    """The selected empties and cameras that have no other use."""
    scene = context.scene
    taken = {*furniture_objects(scene), *(entry.object for entry in scene.panoplace.zones)}
    found = [obj for obj in selection(context) if obj.type in ADOPTABLE and obj not in taken]
    free = [obj for obj in found if role_of(obj) is None and not obj.instance_collection]
    return sorted(free, key=lambda obj: obj.name)


def read_request(context: Context, checking: bool, changes: Mapping[str, Any]) -> Request:
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    objects = objects_to_plan(context)
    premises = read_premises(scene, depsgraph, objects, changes)
    cameras = None
    if checking:
        judged = list(dict.fromkeys([*camera_objects(scene), *adoptable(context)]))
        if not judged:
            raise InputError("There are no cameras to check. Select your empties or cameras.")
        cameras = tuple(read_cameras(scene, premises.levels, judged))
    names = tuple(obj.name for obj in objects)
    digest = fingerprint(scene, depsgraph, premises)
    return Request(
        scene.name, names, digest, make_job(scene, depsgraph, premises), cameras, changes
    )


def deliver(context: Context, request: Request, plan: Plan) -> None:
    scene = context.scene
    objects = [scene.objects[name] for name in request.objects if name in scene.objects]
    if scene.name != request.scene or not objects:
        raise InputError("The planned room is no longer in the open scene. Plan again.")
    refit_ceilings(scene, context.evaluated_depsgraph_get(), objects)
    write_values(scene.panoplace, request.changes)
    if request.cameras is None:
        place_plan(scene, plan, objects, request.fingerprint)
    else:
        adopt(scene, [scene.objects[c.name] for c in request.cameras if c.name in scene.objects])
        keep_plan(scene, plan, objects, request.fingerprint)
    if scene.panoplace.storey:
        show_chosen_storey(context, plan.levels)
