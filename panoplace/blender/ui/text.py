"""Text for panels, whose labels do not wrap by themselves."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import blf
import bpy
from bpy.types import UILayout

from ..aliases import Context
from ..state.units import display_units

MARGINS = 68  # of the sidebar: tabs, padding and a box, at a scale of one
ICON = 22
UNIT = 20


def wrapped(
    layout: UILayout, context: Context, text: str, icon: Any = "NONE", units: int | None = None
) -> None:
    """A paragraph as wide as the sidebar, or as so many interface units in a popover."""
    scale = context.preferences.system.ui_scale or 1.0
    width: float = context.region.width if context.region else 300
    if units:
        width = ((units - 1) * UNIT + MARGINS) * scale
    room = width - (MARGINS + ICON * (icon != "NONE")) * scale
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    column = layout.column(align=True)
    column.scale_y = 0.85
    for number, line in enumerate(_lines(in_scene_units(text), room)):
        blank: Any = "NONE" if icon == "NONE" else "BLANK1"
        column.label(text=line, icon=blank if number else icon, translate=False)


def in_scene_units(text: str) -> str:
    """Figures are worded in metres, and restated where they are shown."""
    context: Context = bpy.context
    return display_units(context.scene).restated(text)


def _lines(text: str, room: float) -> Iterator[str]:
    measure: Any = blf.dimensions
    line = ""
    for word in text.split():
        if line and measure(0, f"{line} {word}")[0] > room:
            yield line
            line = ""
        line = f"{line} {word}".lstrip()
    yield line
