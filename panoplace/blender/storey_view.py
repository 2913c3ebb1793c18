"""Showing one storey at a time, by hiding our own objects on the others."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.model import Level
from .aliases import Context
from .frame import scene_frame
from .owned import role_of
from .storeys import level_at

STOREYED = {"room", "ceiling", "camera", "outline", "zone"}


def show_chosen_storey(context: Context, levels: Sequence[Level]) -> None:
    scene, layer = context.scene, context.view_layer
    chosen = scene.panoplace.storey - 1
    layer.update()
    frame = scene_frame(scene)
    for obj in list(layer.objects):
        if role_of(obj) in STOREYED:
            standing = obj.parent if role_of(obj) == "ceiling" and obj.parent else obj
            level = level_at(levels, frame.to_metres(standing.matrix_world.translation).tolist())
            obj.hide_set(0 <= chosen < len(levels) and level != chosen, view_layer=layer)
