"""The third step: looking before rendering, the tour itself, and the exports."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.types import UILayout

from ..aliases import Context
from ..importing.state import is_drawing_shown
from ..state.properties import in_use
from ..tour.look_through import is_looking
from .panel_base import Popover, main_row, session_of
from .status import draw_status, tour_status

Menu: Any = bpy.types.Menu


def draw_tour_step(layout: UILayout, context: Context) -> None:
    session = session_of(context) if in_use(context.scene) else None
    is_brief = is_drawing_shown(context)  # its tools need the room below
    if not is_brief:
        _draw_previews(layout.row(align=True), context)
    with main_row(layout, "PANOPLACE_PT_tour_options") as row:
        row.operator("panoplace.render_tour", icon="RENDER_STILL")
    draw_status(layout, context, "tour", tour_status(context, session))
    if is_brief:
        return
    row = layout.row(align=True)
    row.enabled = bool(session and session.cameras)
    row.operator("panoplace.open_tour", icon="URL")
    row.menu("PANOPLACE_MT_exports", icon="EXPORT")


def _draw_previews(row: UILayout, context: Context) -> None:
    if not is_looking(context.space_data):
        row.operator("panoplace.look_through")
        row.operator("panoplace.contact_sheet")
        return
    row.operator("panoplace.look_through", text="", icon="TRIA_LEFT").step = "PREVIOUS"
    row.operator("panoplace.look_through", text="", icon="TRIA_RIGHT").step = "NEXT"
    row.operator("panoplace.keep_view")
    row.operator("panoplace.aim_cameras", text="", icon="LOOP_BACK")
    row.operator("panoplace.look_through", text="", icon="X", depress=True).step = "LEAVE"


class PANOPLACE_MT_exports(Menu):
    bl_label = "Export"
    bl_description = "The field sheet, the positions, a farm file, or a tour from your own pictures"

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator("panoplace.export_sheet", text="Field Sheet (.svg)", icon="FILE_TEXT")
        layout.operator("panoplace.export_positions", text="Positions (.csv)", icon="SPREADSHEET")
        layout.separator()
        layout.operator("panoplace.export_farm", icon="NETWORK_DRIVE")
        layout.operator("panoplace.add_render_cameras", icon="CAMERA_DATA")
        layout.separator()
        layout.operator("panoplace.tour_from_images", icon="IMAGE_DATA")


class PANOPLACE_PT_tour_options(Popover):
    bl_label = "Tour Options"
    bl_description = "The tour's title, folder, quality and light"

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        layout.label(text="Tour")
        column = layout.column()
        for name in ("title", "folder", "width", "samples", "light"):
            column.prop(context.scene.panoplace_tour, name)
        layout.separator()
        column = layout.column(align=True)
        column.operator("panoplace.aim_cameras", icon="ORIENTATION_VIEW")
        again = column.operator(
            "panoplace.render_tour", text="Render All Again", icon="FILE_REFRESH"
        )
        again.again = True


CLASSES = (PANOPLACE_MT_exports, PANOPLACE_PT_tour_options)
