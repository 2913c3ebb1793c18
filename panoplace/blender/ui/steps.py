"""The sidebar's three steps. They always show, and no message changes their height."""

from __future__ import annotations

from ..aliases import Context
from .cameras_step import draw_cameras_step
from .panel_base import Sidebar
from .presets import SettingsPresets
from .room_step import draw_room_step, storey_names
from .tour_step import draw_tour_step


class PANOPLACE_PT_room_step(Sidebar):
    bl_label = "1  Room"

    def draw_header_preset(self, context: Context) -> None:
        names, storey = storey_names(context), context.scene.panoplace.storey
        if len(names) > 2 or storey:
            row = self.layout.row()
            row.ui_units_x = 6
            text = names[storey if storey < len(names) else 0]
            row.popover("PANOPLACE_PT_storeys", text=text, translate=False)

    def draw(self, context: Context) -> None:
        draw_room_step(self.layout, context)


class PANOPLACE_PT_cameras_step(Sidebar):
    bl_label = "2  Cameras"

    def draw_header_preset(self, context: Context) -> None:
        row = self.layout.row(align=True)
        row.prop(context.scene.panoplace, "show_overlay", text="", icon="OVERLAY")
        row.popover("PANOPLACE_PT_overlay_options", text="")
        SettingsPresets.draw_panel_header(self.layout)

    def draw(self, context: Context) -> None:
        draw_cameras_step(self.layout, context)


class PANOPLACE_PT_tour_step(Sidebar):
    bl_label = "3  Tour"

    def draw(self, context: Context) -> None:
        draw_tour_step(self.layout, context)


CLASSES = (PANOPLACE_PT_room_step, PANOPLACE_PT_cameras_step, PANOPLACE_PT_tour_step)
