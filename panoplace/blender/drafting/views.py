"""Turning the viewport to what is being drawn."""

from __future__ import annotations

from ...core.model import Level
from ..aliases import Context, Object
from ..overlay.framing import look_down
from ..state.frame import scene_frame, world_matrix
from .state import underlays

BLANK_PAGE = (-7.0, -5.0, 7.0, 5.0)  # metres: room for a flat
MARGIN = 1.0  # metres round an outline


def look_at_work(context: Context, level: Level) -> None:
    """From straight above. A view that is so already has been placed by the user, and stays."""
    view = getattr(context.space_data, "region_3d", None)
    if view and view.view_perspective == "ORTHO" and abs(view.view_rotation.w) > 0.9999:
        return
    pictures = [obj for obj in underlays(context.scene) if obj.visible_get()]
    if not level.footprint.is_empty:
        look_down(context, level.footprint.buffer(MARGIN).bounds, level.elevation)
    elif pictures:
        look_at_picture(context, pictures[-1])
    else:
        x, y, _ = scene_frame(context.scene).origin
        left, bottom, right, top = BLANK_PAGE
        look_down(context, (x + left, y + bottom, x + right, y + top), level.elevation)


def look_at_picture(context: Context, obj: Object) -> None:
    frame, matrix = scene_frame(context.scene), world_matrix(obj)
    x, y, z = frame.to_metres(matrix.translation).tolist()
    pixels = [max(side, 1) for side in obj.data.size] if obj.data else [1, 1]
    half = obj.empty_display_size * max(matrix.to_scale()) * frame.scale / 2
    wide, high = (half * side / max(pixels) for side in pixels)
    look_down(context, (x - wide, y - high, x + wide, y + high), z)
