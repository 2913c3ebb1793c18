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
from ..core.tracing.imported import Imported
from ..core.walkable.survey import Report, building_or_none, survey
from ..formats.files import PathLike, atomic_path
from ..formats.sources.import_options import ImportOptions
from ..formats.sources.models.common import trace_model
from ..formats.sources.reading import finished
from .aliases import Context, Object
from .interior.reading import are_outlines, is_meant, read_task
from .planning.child import Call, Child, PlannerError
from .planning.foreign_plan import bring_in
from .planning.snapshot import required_cameras
from .scene.cameras import standing_at
from .scene.finding import evident_objects, is_readable, named_furniture, named_objects
from .scene.links import link_edits
from .scene.scene_job import interior_premises, make_job, read_premises, scene_settings
from .state import properties
from .state.interior import INTERIOR, Interior
from .state.migration import has_settings, migrate, write_out_settings
from .state.owned import role_of, silence_stray_ceilings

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
    on_stage: Report = lambda stage: None,
) -> Job:
    """What the scene asks for, under the explicit settings. The scene is left as it is."""
    context = _context()
    scene, depsgraph = context.scene, context.evaluated_depsgraph_get()
    properties.require_known_format(scene)
    migrate(scene)
    if not has_settings(scene):  # the command line and the API have a default of their own
        explicit = {"preset": Settings.preset, **explicit}
    scale = options.metres_per_unit(1.0)
    objects = named_objects(scene, object_name, scale) if object_name else evident_objects(context)
    options = replace(options, lens_height=scene_settings(scene, explicit).camera_height)
    found = _interior(context, objects, object_name is not None, options, on_stage)
    if found.levels:
        interior = Interior(found.levels, found.stairs)
        premises = interior_premises(scene, depsgraph, interior, explicit)
    else:
        premises = read_premises(scene, depsgraph, objects, explicit)
    for remark in found.remarks:
        on_remark(remark)
    furniture = frozenset(obj.name for obj in named_furniture(scene, options.furniture))
    job = make_job(scene, depsgraph, replace(premises, furniture=furniture))
    return replace(job, furniture=None) if found.levels and scale != 1 else job


def _interior(
    context: Context, objects: list[Object], is_named: bool, options: ImportOptions, report: Report
) -> Imported:
    """It has no levels where the objects are to be read as rooms or outlines."""
    scale = options.metres_per_unit(1.0)
    is_named = is_named and role_of(objects[0]) != INTERIOR
    could_be_read = all(is_readable(obj, scale) for obj in objects)
    if could_be_read and (is_named or not is_meant(context, objects, scale)):
        return Imported(())
    report("Reading the scene")
    task = read_task(context, options, objects if is_named else None)
    find = building_or_none if are_outlines(context, objects) else survey
    found = find(task.meshes, task.choices, report)
    if found.levels:
        return finished(found, options)
    text = (
        f"No building was found, so the flat object {objects[0].name!r} is planned as an outline."
    )
    return Imported((), (Remark(text, warning=True),))


def read_model(path: Path, options: ImportOptions, report: Report) -> Imported:
    """Through Blender's importers. They run in a child, so the open scene stays as it is."""
    report("Importing")
    child = Child(Call("blender.interior.foreign", "imported_meshes", (str(path.resolve()),), True))
    try:
        meshes = child.wait()
    except PlannerError:
        raise InputError("Blender's importer crashed on it. Export it again.") from None
    finally:
        child.close()
    return finished(trace_model(meshes, options, "In the unit that it declares"), options)


def scene_cameras(job: Job) -> tuple[Camera, ...]:
    return required_cameras(_context().scene, job.levels)


def with_link_edits(plan: Plan) -> Plan:
    """The plan with the links made by hand between those of the scene's cameras that it kept."""
    scene = _context().scene
    edits = link_edits(scene, standing_at(scene, plan.cameras))
    return replace(plan, links=edited(plan.links, edits))


def apply_plan(plan: Plan) -> None:
    bring_in(_context(), plan)
