"""Showing one level at a time, by closing the eye of what stands on the others."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.geometry.levels import level_at
from ...core.model import Level
from ..aliases import Context, Object
from ..state.frame import corners_of, scene_frame
from ..state.owned import role_of
from ..state.properties import listed, set_objects
from .meshes import SHAPED

OVERHANG = 0.5  # metres that a thing may reach above the next floor and still belong below


def show_chosen_level(context: Context, levels: Sequence[Level]) -> None:
    """What this hides is remembered and shown again; what the user hid stays hidden."""
    scene, layer = context.scene, context.view_layer
    state = scene.panoplace
    layer.update()
    present = set(layer.objects)
    for entry in listed(state.hidden, scene):
        if entry.object in present:
            entry.object.hide_set(False, view_layer=layer)
    hidden = []
    if 0 < state.storey <= len(levels):
        shown = [obj for obj in present if not obj.hide_get(view_layer=layer)]
        hidden = [obj for obj in shown if _is_elsewhere(context, obj, levels, state.storey - 1)]
    for obj in hidden:
        obj.hide_set(True, view_layer=layer)
    set_objects(state.hidden, hidden)


def _is_elsewhere(context: Context, obj: Object, levels: Sequence[Level], chosen: int) -> bool:
    if not (obj.type in SHAPED or obj.instance_collection or role_of(obj)):
        return False
    corners = scene_frame(context.scene).to_metres(corners_of(obj))
    x, y, _ = corners.mean(axis=0)
    low, high = corners[:, 2].min(), corners[:, 2].max()
    if role_of(obj) == "ceiling":
        low = high = low - OVERHANG
    lowest, highest = (level_at(levels, (x, y, z)) for z in (low, max(low, high - OVERHANG)))
    return not lowest <= chosen <= highest
