"""A drawing and its latest traces, kept in memory so that a correction or an undo is quick."""

from __future__ import annotations

import json
from dataclasses import fields, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import bpy
import shapely

from ...core.errors import InputError
from ...core.tracing.drawings.drawing import Drawing
from ...core.tracing.drawings.picture import Attempt
from ...formats.sources.drawings.common import retrace
from ...formats.sources.import_options import ImportOptions
from ...formats.sources.reading import open_drawing


def path_of(source: Any) -> Path:
    """The source's file. It may have moved to another machine together with the .blend."""
    path = Path(source.filepath)
    beside = Path(bpy.data.filepath).parent / source.title
    if not path.is_file() and bpy.data.filepath and beside.is_file():
        return beside
    return path


def drawing_at(path: Path) -> Drawing:
    return _drawing(path, _stamp(path))


def attempt_at(path: Path, options: ImportOptions) -> Attempt:
    return _attempt(path, _stamp(path), options)


def latest_attempt(source: Any) -> Attempt:
    """The trace that the source's outlines, or its refusal, came from."""
    options = replace(options_from_text(source.applied), storeys=(), rooms=())
    return attempt_at(path_of(source), options)


def _stamp(path: Path) -> tuple[int, int]:
    """What changes when the file is saved again."""
    try:
        status = path.stat()
    except OSError:
        raise InputError(
            f"{path} is no longer there. Put it back, or beside the .blend file."
        ) from None
    return status.st_mtime_ns, status.st_size


@lru_cache(maxsize=2)
def _drawing(path: Path, stamp: tuple[int, int]) -> Drawing:
    return open_drawing(path)


@lru_cache(maxsize=8)
def _attempt(path: Path, stamp: tuple[int, int], options: ImportOptions) -> Attempt:
    return retrace(_drawing(path, stamp), options)


def options_as_text(options: ImportOptions) -> str:
    values = {item.name: getattr(options, item.name) for item in fields(options)}
    if isinstance(options.boundary, shapely.Geometry):
        values["boundary"] = {"wkb": options.boundary.wkb_hex}
    return json.dumps({name: value for name, value in values.items() if value not in (None, ())})


def options_from_text(text: str) -> ImportOptions:
    values = json.loads(text)
    if isinstance(values.get("boundary"), dict):
        values["boundary"] = shapely.from_wkb(values["boundary"]["wkb"])
    if "edge" in values:
        values["edge"] = tuple(values["edge"])
    return ImportOptions(**values)
