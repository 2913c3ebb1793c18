"""Tracing the objects of a 3D interior that is in the scene."""

from __future__ import annotations

from collections.abc import Iterable

import bpy
from bpy.types import Depsgraph

from ...core.tracing.imported import Imported
from ...core.walkable.survey import survey
from ...formats.sources.import_options import ImportOptions
from ..aliases import Object
from ..interior.reading import read_task


def trace_interior(
    objects: Iterable[Object], depsgraph: Depsgraph, options: ImportOptions
) -> Imported:
    """The levels of the objects as they render. They stay as they are."""
    task = read_task(bpy.context, options, list(objects))
    return survey(task.meshes, task.choices)
