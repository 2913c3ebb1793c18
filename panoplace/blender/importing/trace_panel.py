"""The sidebar's piece for correcting a drawing's trace."""

from __future__ import annotations

from string import ascii_uppercase
from typing import Any

from bpy.types import UILayout

from ..aliases import Context
from ..operators.picking import is_picking
from ..ui.panel_base import place_button
from ..ui.text import in_scene_units, wrapped
from .correcting import TOOLS
from .state import doubts_of, has_length, numbers_of, place_of_item, state_of

MOST_DOUBTS = 4
ICONS: dict[str, Any] = {
    "CROP": "SELECT_SET",
    "WALL_LIKE": "EYEDROPPER",
    "FLOOR": "FACESEL",
    "INSIDE": "ADD",
    "OUTSIDE": "REMOVE",
    "LENGTH": "DRIVER_DISTANCE",
    "DOOR": "SPHERECURVE",
    "WALL": "IPO_LINEAR",
}


def draw_trace(layout: UILayout, context: Context) -> None:
    """The buttons come first, so that they stay put while the messages change."""
    from .underlay import shown_picture

    source = state_of(context)
    grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
    grid.scale_y = 1.2
    for kind, (label, *_) in TOOLS.items():
        is_on = is_picking(f"correct {kind}")
        button = grid.operator(
            "panoplace.pick_correction", text=label, icon=ICONS[kind], depress=is_on
        )
        button.kind = kind
    row = layout.row(align=True)
    row.operator("panoplace.show_source", text="Done", icon="CHECKMARK").show = False
    row.operator("panoplace.show_source", text="", icon="VIEWZOOM")
    row.operator("panoplace.copy_command", text="", icon="COPYDOWN")
    picture = shown_picture(context)
    if picture is None:
        missing = f'"{source.title}" cannot be read. Put it back, or beside the .blend file.'
        wrapped(layout.box(), context, missing, "ERROR")
    _draw_verdict(layout, context, source)
    if picture is not None and not picture.sized and not has_length(source):
        _draw_size(layout, source)
    if source.corrections:
        _draw_corrections(layout, source)


def _draw_verdict(layout: UILayout, context: Context, source: Any) -> None:
    doubts = doubts_of(source)
    if not source.refused:
        for line in source.sizes.splitlines():
            wrapped(layout, context, line, "NONE" if doubts else "CHECKMARK")
    elif source.sizes:
        wrapped(layout, context, "The outline is still that of the last trace that worked.")
    for letter, doubt in zip(ascii_uppercase, doubts[:MOST_DOUBTS], strict=False):
        box = layout.box()
        wrapped(box, context, doubt.name, doubt.icon)
        if place := place_of_item(doubt):
            place_button(box, context, f"Show {letter}", place, 10.0)
    if len(doubts) > MOST_DOUBTS:
        layout.label(text=f"and {len(doubts) - MOST_DOUBTS} more, under Source")


def _draw_size(layout: UILayout, source: Any) -> None:
    """Most drawings are first refused for their size, so its remedies stand beside the message."""
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    column.prop(source, "units")
    column.prop(source, "scale")
    layout.operator("panoplace.trace_again", icon="FILE_REFRESH")


def _draw_corrections(layout: UILayout, source: Any) -> None:
    column = layout.column(align=True)
    row = column.row()
    row.label(text="Corrections")
    row.operator("panoplace.remove_correction", text="", icon="TRASH", emboss=False)
    box = column.box().column(align=True)
    for index, correction in enumerate(source.corrections):
        text = f"{index + 1}  {UILayout.enum_item_name(correction, 'kind', correction.kind)}"
        if correction.kind == "LENGTH":
            text += in_scene_units(f" of {numbers_of(correction)[4]:g} m")
        row = box.row()
        row.label(text=text, icon=ICONS[correction.kind], translate=False)
        row.operator("panoplace.remove_correction", text="", icon="X", emboss=False).index = index
