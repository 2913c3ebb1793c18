"""The size of the selected outlines, shown before anything is built or planned."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from ...core.errors import InputError
from ...core.summary import counted
from ..aliases import Context, Object
from ..scene.scene_job import outline_levels
from ..state.units import metres_per_unit
from .session import current_session

MOST = 50  # selected objects; more than these are surely not outlines


def outline_size(context: Context, outlines: Sequence[Object]) -> str:
    if len(outlines) > MOST:
        return f"{len(outlines)} flat objects"
    session = current_session(context, patient=True)
    key = [obj.name for obj in outlines], session.shape_edits, metres_per_unit(context.scene)
    return session.remember("size", key, lambda: _measure(context, outlines))


def _measure(context: Context, outlines: Sequence[Object]) -> str:
    try:
        levels = outline_levels(outlines, context.evaluated_depsgraph_get())
    except InputError as error:
        return str(error)
    floors = [level.footprint for level in levels]
    left, bottom, right, top = shapely.total_bounds(floors)
    count = f", {counted(len(levels), 'storey')}" * (len(levels) > 1)
    return f"{right - left:.2f} × {top - bottom:.2f} m, {shapely.area(floors).sum():,.1f} m²{count}"
