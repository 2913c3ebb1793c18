"""The Python API. Every name in `__all__` is also an attribute of `panoplace`."""

from __future__ import annotations

import os
import sys
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from . import jobs
from .core.errors import InputError
from .core.geometry.footprint import clean_footprint, footprint_from_loops
from .core.model import Camera, Level, Plan, Point, Progress, RoomEdit, RoomLabel, Stair
from .core.summary import headline
from .formats import model_file
from .formats.cameras.camera_list import CameraList, listed_cameras, read_camera_list
from .formats.cameras.positions import write_positions
from .formats.files import PathLike
from .formats.planfile import read_plan, write_plan
from .formats.sheet.page import write_sheet
from .formats.sources.import_options import ImportOptions
from .formats.typed_json import decode, encode

__all__ = [
    "Camera",
    "ImportOptions",
    "InputError",
    "Level",
    "Plan",
    "Progress",
    "RoomEdit",
    "RoomLabel",
    "Stair",
    "apply_plan",
    "check",
    "headline",
    "plan",
    "read_plan",
    "write_plan",
    "write_positions",
    "write_sheet",
]

Source = PathLike | shapely.Geometry | Level | Sequence[Level] | ArrayLike | None
Cameras = PathLike | Plan | Iterable[Camera | Sequence[float]]
RoomEdits = Iterable[RoomEdit] | Mapping[str | int, Iterable[RoomEdit]]


def plan(
    source: Source,
    *,
    locked: Cameras = (),
    start: Point | None = None,
    start_level: int | str = 0,
    object_name: str | None = None,
    options: ImportOptions | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    prove: bool = False,
    solver: str | None = None,
    write_model: PathLike | None = None,
    stairs: Iterable[Stair] = (),
    room_edits: RoomEdits = (),
    overlay: PathLike | None = None,
    **settings: Any,
) -> Plan:
    """Place the fewest cameras that see every wall.

    `source` is a file, a list of corners, a shapely polygon, one or more Levels, or None for the
    scene open in Blender. Setting `stop` keeps the best plan so far. Bad input raises InputError.
    `prove` adds a bound for every position. `solver` names the PuLP solver for the final integer
    programme, and `write_model` an .lp or .mps file for it. `overlay` names an SVG file for the
    trace of a drawing, which is written even if the drawing is refused.
    """
    if write_model is not None:
        model_file.check_model_path(write_model)
    request = jobs.Request(
        settings, options or ImportOptions(), object_name, _cameras(locked), start, start_level
    )
    request = _with_rooms_and_stairs(request, stairs, room_edits)
    request = replace(request, overlay=None if overlay is None else Path(overlay))
    loaded = jobs.load(_source(source), replace(request, prove=bool(prove), solver=solver))
    on_model = None if write_model is None else partial(model_file.write_model, path=write_model)
    return jobs.run_plan(loaded, on_progress, stop, on_model)


def check(
    source: Source,
    cameras: Cameras | None = None,
    *,
    object_name: str | None = None,
    options: ImportOptions | None = None,
    stairs: Iterable[Stair] = (),
    room_edits: RoomEdits = (),
    **settings: Any,
) -> Plan:
    """Judge given cameras: a file, a Plan, Cameras or positions; None for a scene's own.

    The settings of a Plan or plan file apply under the explicit ones.
    """
    given, source = None if cameras is None else _cameras(cameras), _source(source)
    if given is None and not jobs.is_scene(source):
        raise InputError("There are no cameras to check. Give a file, a plan or positions.")
    request = jobs.Request(settings, options or ImportOptions(), object_name)
    request = _with_rooms_and_stairs(request, stairs, room_edits)
    return jobs.run_check(jobs.load(source, jobs.under_stored(request, given)), given)


def apply_plan(plan: Plan) -> None:
    """Put the plan's cameras into the scene open in Blender, with rooms if it has none."""
    jobs.blender_side("apply_plan").apply_plan(plan)


def _with_rooms_and_stairs(
    request: jobs.Request, stairs: Iterable[Stair], edits: RoomEdits
) -> jobs.Request:
    by_level = edits if isinstance(edits, Mapping) else {0: edits}
    return replace(
        request,
        stairs=tuple(
            ((stair.foot_level, stair.foot), (stair.head_level, stair.head))
            for stair in _checked(Stair, stairs, "stairs")
        ),
        room_edits=tuple(
            (level, edit)
            for level, each in by_level.items()
            for edit in _checked(RoomEdit, each, "room_edits")
        ),
    )


def _checked(kind: Any, given: Any, name: str) -> Any:
    """Records as a tuple, with lists and arrays in them made tuples and wrong values refused."""
    listed = list(given) if isinstance(given, Iterable) else given
    return decode(tuple[kind, ...], encode(listed), name)


def _source(source: Any) -> jobs.Source:
    if source is None:
        return None
    if isinstance(source, (str, os.PathLike)):
        bpy = sys.modules.get("bpy")
        if jobs.is_scene(source) and bpy and not bpy.app.background:
            raise InputError(
                f"Reading {source} would replace the open file. Open it and pass None as source."
            )
        return source
    if isinstance(source, shapely.Geometry):
        return (Level("Level 0", 0.0, clean_footprint(source)),)
    if isinstance(source, Level):
        source = [source]
    if isinstance(source, Sequence) and source and all(isinstance(x, Level) for x in source):
        return tuple(map(_cleaned, source))
    return (Level("Level 0", 0.0, footprint_from_loops([_corners(source)])),)


def _cleaned(level: Level) -> Level:
    return replace(
        level,
        footprint=clean_footprint(level.footprint),
        labels=_checked(RoomLabel, level.labels, "labels"),
        room_edits=_checked(RoomEdit, level.room_edits, "room_edits"),
    )


def _corners(source: Any) -> ArrayLike:
    try:
        corners = np.asarray(source, dtype=np.float64)
    except (TypeError, ValueError):
        corners = np.empty(0)
    if corners.ndim != 2 or corners.shape[1] not in (2, 3):
        raise InputError("The source is not a file, a polygon, Levels or a list of (x, y) corners.")
    return corners


def _cameras(cameras: Cameras) -> CameraList:
    if isinstance(cameras, (str, os.PathLike)):
        return read_camera_list(cameras)
    if isinstance(cameras, Plan):
        return listed_cameras(cameras.cameras, asdict(cameras.settings))
    return listed_cameras(cameras)
