"""The viewport's draw handlers for a drawing. They load the heavy modules only if one is shown."""

from __future__ import annotations

from typing import Any

import bpy

from ...core.libraries import library_clash
from ..aliases import Context
from .state import is_drawing_shown

_handles: list[Any] = []


def _draw(on_screen: bool) -> None:
    context: Context = bpy.context
    overlays_on = context.space_data.overlay.show_overlays
    if overlays_on and is_drawing_shown(context) and not library_clash():
        from .underlay import draw_in_space, draw_on_screen

        (draw_on_screen if on_screen else draw_in_space)(context)


def register() -> None:
    space: Any = bpy.types.SpaceView3D
    if not bpy.app.background:
        _handles.append(space.draw_handler_add(_draw, (False,), "WINDOW", "POST_VIEW"))
        _handles.append(space.draw_handler_add(_draw, (True,), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
