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
    room = _room(context, icon != "NONE", units)
    column = layout.column(align=True)
    column.scale_y = 0.85
    for number, line in enumerate(_lines(in_scene_units(text), room)):
        blank: Any = "NONE" if icon == "NONE" else "BLANK1"
        column.label(text=line, icon=blank if number else icon, translate=False)


def shortened(context: Context, text: str) -> str:
    """What fits one row beside an icon. Blender itself would cut out the middle."""
    room = 0.9 * _room(context, has_icon=True)  # the rest is for the dots and a small button
    first, *rest = _lines(in_scene_units(text), room)
    return f"{first.rstrip(',.:;')}…" if rest else first


def _room(context: Context, has_icon: bool, units: int | None = None) -> float:
    """The pixels left for a line. This also sets the font by which lines are measured."""
    scale = context.preferences.system.ui_scale or 1.0
    blf.size(0, context.preferences.ui_styles[0].widget.points * scale)
    if units:
        return ((units - 1) * UNIT - ICON * has_icon) * scale
    width = context.region.width if context.region else 300
    return width - (MARGINS + ICON * has_icon) * scale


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
