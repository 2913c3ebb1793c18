"""Pointing 3D viewports."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from mathutils import Euler

from ..aliases import Context, Scene
from ..state.activity import viewports
from ..state.frame import scene_frame

if TYPE_CHECKING:
    from ...core.model import Level

FROM_ABOVE = Euler((math.radians(30), 0.0, 0.0))


def _look_at(space: Any, scene: Scene, place: Sequence[float], size: float) -> None:
    frame, view = scene_frame(scene), space.region_3d
    view.view_location = frame.to_scene(place).tolist()
    view.view_distance = 1.5 * size / frame.scale
    if view.view_perspective == "CAMERA":
        view.view_perspective = "PERSP"


def show_place(context: Context, place: Sequence[float], size: float) -> None:
    """Centre the viewport on a place, with `size` metres around it in view."""
    own = context.area and context.area.type == "VIEW_3D"
    for area in [context.area] if own else viewports():
        _look_at(area.spaces.active, context.scene, place, size)


def frame_saved_views(scene: Scene, levels: Sequence[Level]) -> None:
    """Let a new file open on its building."""
    left, bottom, right, top = max(
        (level.footprint for level in levels), key=lambda f: f.area
    ).bounds
    size = math.hypot(right - left, top - bottom)
    for area in viewports():
        space = area.spaces.active
        _look_at(space, scene, ((left + right) / 2, (bottom + top) / 2, levels[0].elevation), size)
        space.region_3d.view_rotation = FROM_ABOVE.to_quaternion()
        space.clip_end = max(space.clip_end, 10 * size)
