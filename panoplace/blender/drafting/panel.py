"""Draw Outline's piece of the sidebar, and what it registers."""

from __future__ import annotations

from typing import Any

import bpy

from ..aliases import Context
from ..operators.picking import is_picking
from ..state.owned import with_role
from . import state, tool, underlay
from .state import IS_SCALED, MODES, current_draft, sizes_of, underlays

CLASSES = (*state.CLASSES, *tool.CLASSES, *underlay.CLASSES)
_handles: list[Any] = []


def is_drafting() -> bool:
    return current_draft() is not None


def draw_drafting_options(layout: Any, context: Context) -> None:
    """The modes while the tool is on, and the picture's controls while there is one."""
    if draft := current_draft():
        column = layout.column(align=True)
        grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name, mode in MODES.items():
            button = grid.operator(
                "panoplace.draw_outline", text=mode.label, depress=name == draft.mode
            )
            button.mode = name
        row = column.row(align=True)
        size = "doorway_in_units" if draft.mode == "DOORWAY" else "thickness_in_units"
        row.prop(sizes_of(context), size)
        if with_role(context.scene, "outline"):
            row.operator("panoplace.draw_outline", text="", icon="TRIA_UP_BAR").new_storey = True
    for obj in underlays(context.scene)[:1]:
        row = layout.row(align=True)
        scale = row.row(align=True)
        is_scaling = is_picking("panoplace.pick_underlay_scale")
        scale.alert = not (obj.get(IS_SCALED) or is_scaling)
        scale.operator("panoplace.pick_underlay_scale", icon="DRIVER_DISTANCE", depress=is_scaling)
        row.prop(obj, "show_in_front", text="", icon="XRAY")
        row.prop(obj, "hide_viewport", text="")
        row.operator("panoplace.remove_underlay", text="", icon="X")


def _draw_preview(on_screen: bool) -> None:
    if draft := current_draft():
        from .preview import draw_in_space, draw_on_screen

        (draw_on_screen if on_screen else draw_in_space)(bpy.context, draft)


def register() -> None:
    state.register()
    space: Any = bpy.types.SpaceView3D
    if not bpy.app.background:
        _handles.append(space.draw_handler_add(_draw_preview, (False,), "WINDOW", "POST_VIEW"))
        _handles.append(space.draw_handler_add(_draw_preview, (True,), "WINDOW", "POST_PIXEL"))


def unregister() -> None:
    while _handles:
        bpy.types.SpaceView3D.draw_handler_remove(_handles.pop(), "WINDOW")
    state.unregister()
