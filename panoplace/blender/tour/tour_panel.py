"""The tour's part of the add-on: its operators, its settings and its piece of the panel."""

from bpy.types import UILayout

from ..aliases import Context
from .contact_sheet import PANOPLACE_OT_contact_sheet
from .exports import (
    PANOPLACE_OT_export_farm,
    PANOPLACE_OT_export_positions,
    PANOPLACE_OT_export_sheet,
    PANOPLACE_OT_tour_from_images,
)
from .look_through import PANOPLACE_OT_keep_view, PANOPLACE_OT_look_through, is_looking
from .render import PANOPLACE_OT_open_tour, PANOPLACE_OT_render_tour
from .render_cameras import PANOPLACE_OT_add_render_cameras
from .settings import register, unregister

__all__ = ["CLASSES", "draw_tour", "register", "unregister"]

CLASSES = (
    PANOPLACE_OT_export_sheet,
    PANOPLACE_OT_export_positions,
    PANOPLACE_OT_look_through,
    PANOPLACE_OT_keep_view,
    PANOPLACE_OT_contact_sheet,
    PANOPLACE_OT_render_tour,
    PANOPLACE_OT_open_tour,
    PANOPLACE_OT_export_farm,
    PANOPLACE_OT_tour_from_images,
    PANOPLACE_OT_add_render_cameras,
)


def draw_tour(layout: UILayout, context: Context) -> None:
    draw_look(layout.column(align=True), context)
    row = layout.row(align=True)
    row.operator("panoplace.export_sheet", text="Field Sheet", icon="FILE_TEXT")
    row.operator("panoplace.export_positions", text="CSV", icon="SPREADSHEET")
    layout.separator()
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    for name in ("title", "folder", "width", "samples", "light"):
        column.prop(context.scene.panoplace_tour, name)
    layout.operator("panoplace.contact_sheet", icon="IMGDISPLAY")
    row = layout.row(align=True)
    row.scale_y = 1.3
    row.operator("panoplace.render_tour", icon="RENDER_STILL")
    row.operator("panoplace.render_tour", text="", icon="FILE_REFRESH").again = True
    column = layout.column(align=True)
    column.operator("panoplace.export_farm", icon="NETWORK_DRIVE")
    column.operator("panoplace.tour_from_images", icon="IMAGE_DATA")
    column.operator("panoplace.add_render_cameras", icon="CAMERA_DATA")
    layout.operator("panoplace.open_tour", icon="URL")


def draw_look(layout: UILayout, context: Context) -> None:
    row = layout.row(align=True)
    if not is_looking(context.space_data):
        row.operator("panoplace.look_through", icon="HIDE_OFF")
        row.operator("panoplace.aim_cameras", text="", icon="ORIENTATION_VIEW")
        return
    row.operator("panoplace.look_through", text="", icon="TRIA_LEFT").step = "PREVIOUS"
    row.operator(
        "panoplace.look_through", text="Leave", icon="HIDE_OFF", depress=True
    ).step = "LEAVE"
    row.operator("panoplace.look_through", text="", icon="TRIA_RIGHT").step = "NEXT"
    layout.operator("panoplace.keep_view", icon="ORIENTATION_VIEW")
