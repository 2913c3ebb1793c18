"""Looking straight down on a plan, so that it fills the viewport between the sidebars."""

from __future__ import annotations

from collections.abc import Sequence

import bpy

from ..aliases import Context
from ..state.activity import viewports
from ..state.frame import scene_frame
from .chart import free_span, ui_scale

HEADERS, GIZMOS, LEGEND = 52, 36, 22  # pixels over its top, right and bottom, at a scale of one
SENSOR = 72  # mm: an orthographic viewport spans view_distance * SENSOR / lens


def look_down(context: Context, bounds: Sequence[float], elevation: float) -> None:
    """`bounds` are left, bottom, right and top, in metres."""
    left, bottom, right, top = bounds
    frame, scale = scene_frame(context.scene), ui_scale(context)
    for area in () if bpy.app.background else viewports():
        space = area.spaces.active
        region = [region for region in area.regions if region.type == "WINDOW"][-1]
        first, last = free_span(area, region)
        last -= round(GIZMOS * scale)
        above, below = HEADERS * scale, LEGEND * scale
        across, high = max(last - first, 1), max(region.height - above - below, 1)
        pixel = 1.06 * max((right - left) / across, (top - bottom) / high)  # in metres
        shift = pixel * (region.width - first - last) / 2, pixel * (above - below) / 2
        centre = (left + right) / 2 + shift[0], (bottom + top) / 2 + shift[1], elevation
        view = space.region_3d
        view.view_perspective, view.view_rotation = "ORTHO", (1, 0, 0, 0)
        view.is_orthographic_side_view = True  # for the top view's name and its finer grid
        view.view_location = frame.to_scene(centre).tolist()
        in_view = pixel * max(region.width, region.height) / frame.scale
        view.view_distance = in_view * space.lens / SENSOR
        space.clip_end = max(space.clip_end, 4 * view.view_distance)
