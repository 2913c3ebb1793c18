"""Importing and tracing: the operators, the File > Import entry and the piece of the panel."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.types import UILayout

from ..aliases import Context
from ..ui.text import in_scene_units, wrapped
from . import correcting, draw_handlers, operators
from .state import (
    STATE_CLASSES,
    draw_options,
    is_drawing,
    is_drawing_shown,
    register_state,
    sources_of,
    state_of,
    unregister_state,
)

UIList: Any = bpy.types.UIList


class PANOPLACE_UL_source(UIList):
    def draw_item(
        self,
        context: Context,
        layout: UILayout,
        data: Any,
        item: Any,
        icon: int,
        active: Any,
        name: str,
    ) -> None:
        if self.list_id == "notes":
            layout.label(text=in_scene_units(item.name), icon=item.icon, translate=False)
            return
        layout.prop(item, "use", text="")
        split = layout.split(factor=0.6)
        split.label(text=item.name.split("$")[-1], translate=False)
        detail = split.row()
        detail.alignment, detail.active = "RIGHT", False
        detail.label(text=in_scene_units(item.detail), translate=False)


CLASSES = (
    *STATE_CLASSES,
    PANOPLACE_UL_source,
    *operators.CLASSES,
    *correcting.CLASSES,
)


def draw_sources(layout: UILayout, context: Context) -> None:
    state = state_of(context)
    sources = sources_of(context.scene)
    if len(sources.entries) > 1:
        layout.template_list("UI_UL_list", "sources", sources, "entries", sources, "active", rows=2)
    if state:
        _draw_source(layout, context, state)


def _draw_source(layout: UILayout, context: Context, state: Any) -> None:
    box = layout.box()
    box.label(text=state.title, icon="FILE" if state.filepath else "MESH_CUBE", translate=False)
    for line in state.sizes.splitlines():
        wrapped(box, context, line)
    if is_drawing(state) and not is_drawing_shown(context):
        box.operator("panoplace.show_source", text="Show and Correct", icon="GREASEPENCIL")
    draw_options(layout, context, state)
    for name, label in (("layers", "Wall Layers"), ("storeys", "Storeys"), ("rooms", "Rooms")):
        if len(items := getattr(state, name)) > 1:
            layout.label(text=label)
            layout.template_list(
                "PANOPLACE_UL_source", name, state, name, state, f"active_{name}",
                rows=min(len(items), 4),
            )  # fmt: skip
    row = layout.row(align=True)
    row.scale_y = 1.2
    row.operator("panoplace.trace_again", icon="FILE_REFRESH")
    row.operator("panoplace.set_edge_length", text="", icon="DRIVER_DISTANCE")
    row.operator("panoplace.copy_command", text="", icon="COPYDOWN")
    if state.notes:
        row = layout.row()
        row.label(text="Repairs and Notes")
        row.operator("panoplace.clear_repairs", text="", icon="X", emboss=False)
        layout.template_list(
            "PANOPLACE_UL_source", "notes", state, "notes", state, "active_notes", rows=3
        )
        if 0 <= state.active_notes < len(state.notes):
            wrapped(layout, context, state.notes[state.active_notes].name)


def _draw_menu_entry(menu: Any, context: Context) -> None:
    menu.layout.operator("panoplace.import_plan", text="PanoPlace Floor Plan (.dxf, .svg, ...)")


def register() -> None:
    register_state()
    draw_handlers.register()
    bpy.types.TOPBAR_MT_file_import.append(_draw_menu_entry)


def unregister() -> None:
    bpy.types.TOPBAR_MT_file_import.remove(_draw_menu_entry)
    draw_handlers.unregister()
    unregister_state()
