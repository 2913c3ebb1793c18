"""How long a refusal stays on show: until its cause may be gone.

A fault in an outline is looked for again after each edit, so that its ring stays in the viewport
while it is being mended. Any other refusal ends when something that it could rest on changes.
"""

from __future__ import annotations

from typing import Any

import bpy

from ...core.errors import InputError
from ..aliases import Context
from ..scene.subjects import selected_outlines
from ..state.activity import ACTIVITY, Cause, Step
from ..state.owned import selection
from ..state.setting_values import read_values
from ..state.units import metres_per_unit


def note_refusal(context: Context, error: InputError, step: Step) -> None:
    context.evaluated_depsgraph_get()  # so that the failed operator's own edits do not count
    outlines = [obj.session_uid for obj in selected_outlines(context)] if error.place else []
    if outlines and str(_fault_in(context, outlines)) != str(error):
        outlines = []
    ACTIVITY.refusal = error.with_traceback(None)
    ACTIVITY.cause = Cause(step, _circumstances(context, error, step), outlines)


def standing_refusal(context: Context) -> InputError | None:
    """The last refusal, if it still holds."""
    error, cause = ACTIVITY.refusal, ACTIVITY.cause
    if error is None or cause is None:
        return error
    context.evaluated_depsgraph_get()
    now = _circumstances(context, error, cause.step)
    if now != cause.circumstances:
        cause.circumstances = now
        ACTIVITY.refusal = _fault_in(context, cause.outlines)
    return ACTIVITY.refusal


def _circumstances(context: Context, error: InputError, step: Step) -> list[Any]:
    scene = context.scene
    state = scene.panoplace
    facts = [scene.session_uid, len(scene.objects), ACTIVITY.edits, metres_per_unit(scene)]
    facts += [read_values(state), state.wall_thickness, state.furniture and state.furniture.name]
    if step == "tour":
        tour = scene.panoplace_tour
        facts += [bpy.data.filepath, tour.folder, tour.light]
    elif error.place is None:  # selecting the thing that a ring points at mends nothing
        facts.append({obj.session_uid for obj in selection(context)})
    return facts


def _fault_in(context: Context, identities: list[int]) -> InputError | None:
    outlines = [obj for obj in context.scene.objects if obj.session_uid in identities]
    if not outlines:
        return None
    from ..scene.scene_job import outline_levels  # shapely is slow to load

    try:
        outline_levels(outlines, context.evaluated_depsgraph_get())
    except InputError as error:
        return error.with_traceback(None)
    return None
