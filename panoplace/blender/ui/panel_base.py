"""What the sidebar's panels share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import bpy
from bpy.types import UILayout

from ...core.libraries import library_clash
from ...core.settings import SPECS
from ..aliases import Context
from ..state.properties import FORMAT, in_use
from .text import in_scene_units

if TYPE_CHECKING:
    from ..planning.session import Session

Panel: Any = bpy.types.Panel
FOLDED = {"DEFAULT_CLOSED"}
SHORT_LABELS = {
    "max_range": "Max Range",
    "min_range": "Min Range",
    "max_angle": "Max Angle",
    "coverage": "Coverage %",
    "sharpness": "Sharpness px/m",
    "furniture_step": "Sampling",
    "time_limit": "Time Limit s",
}


class Sidebar(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "PanoPlace"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return context.scene.panoplace.format <= FORMAT and not library_clash()


class WithFloor(Sidebar):
    """A panel that shows once there is something to plan, unless a drawing hides it."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        is_hidden = context.scene.panoplace_sources.is_shown()
        return in_use(context.scene) and not is_hidden and session_of(context).stage is not None


class WithCameras(WithFloor):
    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) and bool(session_of(context).cameras)


class Popover(Panel):
    bl_space_type = "VIEW_3D"
    bl_region_type = "HEADER"
    bl_ui_units_x = 13

    def split_layout(self) -> UILayout:
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        return self.layout


@contextmanager
def main_row(layout: UILayout, options: str) -> Iterator[UILayout]:
    """The place for a step's main button, beside the popover of its options."""
    row = layout.row(align=True)
    row.scale_y = 1.5
    yield row.row(align=True)
    row.popover(options, text="", icon="PREFERENCES")


def session_of(context: Context) -> Session:
    from ..planning.session import current_session

    return current_session(context, patient=True)


def draw_settings(layout: UILayout, context: Context, *names: str) -> None:
    """A setting that can be off gets a checkbox before its value.

    Names go inside the number fields: a split row would cut them short in a sidebar of usual width.
    """
    state, column = context.scene.panoplace, layout.column()
    for name in names:
        spec = SPECS[name]
        shown = f"{name}_in_units" if spec.kind == "length" else name
        row = column.row(align=True)
        row.use_property_split = spec.kind == "choice"
        if spec.offer is not None:
            row.prop(state, f"use_{name}", text="")
            row = row.row(align=True)
            row.active = getattr(state, f"use_{name}")
        row.prop(state, shown, text=SHORT_LABELS.get(name, spec.label))


def figure(layout: UILayout, label: str, value: str) -> None:
    row = layout.row()
    row.label(text=label, translate=False)
    right = row.row()
    right.alignment = "RIGHT"
    right.label(text=in_scene_units(value), translate=False)


def place_button(
    layout: UILayout, context: Context, text: str, place: Sequence[float], size: float = 6.0
) -> None:
    """A button that centres the view on a place given in metres."""
    from ..state.frame import scene_frame

    text = in_scene_units(text)
    button = layout.operator("panoplace.show_place", text=text, icon="VIEWZOOM", translate=False)
    button.location, button.size = scene_frame(context.scene).to_scene(place).tolist(), size
