"""The open scene as the command line and the Python API see it. Works without the add-on."""

from __future__ import annotations

import atexit
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy

from ..core.errors import InputError
from ..core.model import Camera, Job, Plan, Remark
from ..core.planning.editing import edited
from ..core.settings import Settings
from ..formats.files import PathLike, atomic_path
from ..formats.sources.import_options import ImportOptions
from .aliases import Context
from .importing.interior import trace_objects
from .planning.foreign_plan import bring_in
from .planning.snapshot import required_cameras
from .scene.cameras import standing_at
from .scene.finding import evident_objects, is_readable, named_objects
from .scene.links import link_edits
from .scene.scene_job import make_job, premises_of, read_premises
from .state import properties
from .state.migration import has_settings, migrate, write_out_settings
from .state.owned import silence_stray_ceilings

SIGNATURES = (b"BLENDER", b"\x28\xb5\x2f\xfd", b"\x1f\x8b")  # plain, Zstandard, gzip


def _context() -> Context:
    if not hasattr(bpy.types.Scene, "panoplace"):
        properties.register()
        atexit.register(properties.unregister)  # or the bpy wheel hangs at exit
    return bpy.context


def new_scene() -> None:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    _context()


def open_blend(path: PathLike) -> None:
    """Open the file without running any script in it."""
    try:
        with Path(path).open("rb") as file:
            head = file.read(7)
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    if not head.startswith(SIGNATURES):
        raise InputError(f"{path} is {'not a .blend file' if head else 'empty'}. Save it again.")
    _context()
    try:
        bpy.ops.wm.open_mainfile(filepath=str(Path(path).resolve()), use_scripts=False)
    except RuntimeError as error:
        cause = str(error).strip().removeprefix("Error: ").splitlines()[0]
        raise InputError(f"{path} is damaged or too new for this Blender ({cause}).") from None
    properties.require_known_format(_context().scene)
    for scene in bpy.data.scenes:
        migrate(scene, just_opened=True)
    silence_stray_ceilings(_context().scene)


def save_blend(path: PathLike) -> None:
    """Write the whole file or leave the old one."""
    write_out_settings(_context().scene)
    with atomic_path(path) as draft:
        try:
            bpy.ops.wm.save_as_mainfile(filepath=str(draft), copy=True, compress=True)
        except RuntimeError as error:
            raise OSError(str(error).strip()) from None


def scene_job(
    object_name: str | None,
    explicit: Mapping[str, Any],
    options: ImportOptions,
    on_remark: Callable[[Remark], None] = lambda remark: None,
) -> Job:
    """What the scene asks for, under the explicit settings. The scene is left as it is."""
    context = _context()
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    properties.require_known_format(scene)
    migrate(scene)
    if not has_settings(scene):  # the command line and the API have a default of their own
        explicit = {"preset": Settings.preset, **explicit}
    objects = named_objects(scene, object_name) if object_name else evident_objects(context)
    if all(map(is_readable, objects)):
        premises = read_premises(scene, depsgraph, objects, explicit)
    else:
        traced = trace_objects(objects, depsgraph, options)
        for remark in traced.remarks:
            on_remark(remark)
        premises = premises_of(scene, depsgraph, traced.levels, explicit)
    return make_job(scene, depsgraph, premises)


def scene_cameras(job: Job) -> tuple[Camera, ...]:
    return required_cameras(_context().scene, job.levels)


def with_link_edits(plan: Plan) -> Plan:
    """The plan with the links made by hand between those of the scene's cameras that it kept."""
    scene = _context().scene
    edits = link_edits(scene, standing_at(scene, plan.cameras))
    return replace(plan, links=edited(plan.links, edits))


def apply_plan(plan: Plan) -> None:
    bring_in(_context(), plan)
