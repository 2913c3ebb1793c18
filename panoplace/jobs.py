"""From any input to a finished plan: the steps that the command line and the API share."""

from __future__ import annotations

import importlib.util
import os
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from types import ModuleType
from typing import Any

from .blender.planning.casting import ray_caster_for
from .core.camera_names import numbered_name
from .core.errors import InputError, NeedsBlenderError, within_memory
from .core.model import (
    Camera,
    IntegerModel,
    Job,
    Level,
    Plan,
    Point,
    Progress,
    Remark,
    RoomEdit,
    Stair,
)
from .core.planning import planner
from .core.planning.check import check
from .core.planning.proving import prove
from .core.settings import make_settings
from .core.solver.named_solvers import solver_named
from .formats.cameras.camera_list import CameraList, level_index
from .formats.files import PathLike, check_readable
from .formats.sources.import_options import ImportOptions
from .formats.sources.reading import blaming, is_drawing, read_source
from .formats.stored_settings import layered

Source = PathLike | tuple[Level, ...] | None  # None is the scene open in Blender
Place = tuple[str | int, Point]  # on the level with this name or index

MAX_MODEL_BYTES = 2_000_000_000  # of a file for Blender's importers
_NOT_TRACED = (
    "The scene's rooms or outlines were read as they are, so the options for drawings and models "
    "had no effect. Use --object to plan one of them."
)


@dataclass(frozen=True)
class Request:
    """Everything asked for, apart from the input."""

    settings: Mapping[str, Any] = field(default_factory=dict)  # the explicit ones only
    options: ImportOptions = field(default_factory=ImportOptions)
    object_name: str | None = None
    locked: CameraList | None = None
    start: Point | None = None
    start_level: str | int = 0
    stairs: tuple[tuple[Place, Place], ...] = ()  # the foot and the head of each
    room_edits: tuple[tuple[str | int, RoomEdit], ...] = ()  # each with its level
    prove: bool = False
    solver: str | None = None  # as the user spells it
    overlay: Path | None = None  # where to draw a drawing's trace


@dataclass(frozen=True)
class Loaded:
    """A job, what reading it had to say, and when reading began."""

    job: Job
    remarks: tuple[Remark, ...]
    started: float
    from_scene: bool

    def elapsed(self) -> float:
        return time.perf_counter() - self.started


def is_scene(source: Source) -> bool:
    if isinstance(source, tuple):
        return False
    return source is None or Path(source).suffix.lower() == ".blend"


def blender_side(purpose: str, module: str = "headless") -> ModuleType:
    """A module that works on Blender's scene. `purpose` says in a refusal what needed it."""
    if importlib.util.find_spec("bpy") is None:
        raise InputError(
            f"{purpose} needs Blender. Run the same arguments after `blender -b -c panoplace`, "
            'or install PanoPlace with its blender extra: pip install ".[blender]".'
        )
    return importlib.import_module(f".blender.{module}", __package__)


@within_memory()
def load(
    source: Source, request: Request, on_stage: Callable[[str], None] = lambda stage: None
) -> Loaded:
    """Read the input and apply the request to it."""
    started = time.perf_counter()
    solver = None if request.solver is None else solver_named(request.solver)
    job, remarks = _read(source, request, on_stage)
    job = replace(job, prove=request.prove, solver=solver)
    job = _with_rooms_and_stairs(job, request)
    locked = (replace(camera, locked=True) for camera in _placed(request.locked, job))
    job = replace(job, locked=(*job.locked, *locked))
    if request.start is not None:
        level = level_index(request.start_level, job.levels)
        job = replace(job, start=request.start, start_level=level)
    return Loaded(job, (*remarks, *_remarks_on(request.locked)), started, is_scene(source))


def _read(
    source: Source, request: Request, on_stage: Callable[[str], None]
) -> tuple[Job, tuple[Remark, ...]]:
    is_file = source is not None and not isinstance(source, tuple)
    if request.overlay is not None and not (is_file and is_drawing(str(source))):
        raise InputError("--overlay is for DXF and SVG drawings only. Leave it out.")
    if isinstance(source, tuple):
        return Job(source, make_settings(**request.settings)), ()
    if source is not None and not is_scene(source):
        settings = make_settings(**request.settings)
        if os.path.isdir(source):  # noqa: PTH112 (never raises)
            raise InputError(f"{source} is a folder. Name files, such as {Path(source, '*.dxf')}.")
        options = replace(request.options, lens_height=settings.camera_height)
        try:
            imported = read_source(Path(source), options, request.overlay)
        except NeedsBlenderError:
            path = check_readable(Path(source), MAX_MODEL_BYTES)
            headless = blender_side(f"Reading {path}, which only Blender's importers can do,")
            with blaming(path):
                imported = headless.read_model(path, options, on_stage)
        return Job(imported.levels, settings, stairs=imported.stairs), imported.remarks
    headless = blender_side(f"Reading {source or 'the open scene'}")
    if source is not None:
        headless.open_blend(Path(source))
    remarks: list[Remark] = []
    job = headless.scene_job(
        request.object_name, request.settings, request.options, remarks.append, on_stage
    )
    if (
        not remarks and replace(request.options, furniture=()) != ImportOptions()
    ):  # tracing always reports a size
        remarks.append(Remark(_NOT_TRACED))
    return job, tuple(remarks)


def _with_rooms_and_stairs(job: Job, request: Request) -> Job:
    """The request's stairs and edits come after any that the input has."""
    levels = list(job.levels)
    for level, edit in request.room_edits:
        index = level_index(level, levels)
        levels[index] = replace(levels[index], room_edits=(*levels[index].room_edits, edit))
    stairs = (
        Stair(level_index(below, levels), foot, level_index(above, levels), head)
        for (below, foot), (above, head) in request.stairs
    )
    return replace(job, levels=tuple(levels), stairs=(*job.stairs, *stairs))


def _placed(cameras: CameraList | None, job: Job) -> tuple[Camera, ...]:
    return cameras.placed(job.levels, job.settings.camera_height) if cameras else ()


def _remarks_on(cameras: CameraList | None) -> tuple[Remark, ...]:
    return tuple(map(Remark, cameras.remarks)) if cameras else ()


def under_stored(request: Request, cameras: CameraList | None) -> Request:
    """The request with a plan file's settings filling in what it leaves open."""
    if cameras is None or not cameras.settings:
        return request
    return replace(request, settings=layered(cameras.settings, request.settings))


@within_memory()
def run_plan(
    loaded: Loaded,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    on_model: Callable[[IntegerModel], None] | None = None,
) -> Plan:
    """Plan in what reading has left of the time limit. `on_model` gets the integer programme."""
    job, reading = loaded.job, loaded.elapsed()
    plan = planner.plan(job, on_progress, stop, ray_caster_for(job), reading, on_model)
    if job.prove:
        plan = prove(job, plan, on_progress, stop, spent=loaded.elapsed())
    return _finished(plan, loaded, reading)


@within_memory()
def run_check(loaded: Loaded, cameras: CameraList | None) -> Plan:
    """Judge the cameras. None stands for those of the open scene."""
    job, reading = loaded.job, loaded.elapsed()
    given = _placed(cameras, job) if cameras else blender_side("A scene").scene_cameras(job)
    named = [
        replace(camera, name=camera.name or numbered_name(number))
        for number, camera in enumerate(given, 1)
    ]
    plan = check(job, named, ray_caster_for(job))
    plan = replace(plan, remarks=(*_remarks_on(cameras), *plan.remarks))
    return _finished(plan, loaded, reading)


def _finished(plan: Plan, loaded: Loaded, reading: float) -> Plan:
    if loaded.from_scene:
        plan = blender_side("A scene").with_link_edits(plan)
    timings = {**plan.timings, "read": reading, "total": loaded.elapsed()}
    return replace(plan, timings=timings, remarks=(*loaded.remarks, *plan.remarks))
