"""The interior's piece of the sidebar."""

from __future__ import annotations

from bpy.types import UILayout

from ..aliases import Context
from ..state.owned import with_role
from .panel_base import place_button, session_of
from .text import wrapped

_MOST_WARNINGS = 4


def draw_interior(layout: UILayout, context: Context) -> None:
    row = layout.row(align=True)
    row.operator("panoplace.find_floor", icon="VIEW_PERSPECTIVE")
    if with_role(context.scene, "interior"):
        row.operator("panoplace.choose_building", text="", icon="EYEDROPPER")
        _draw_found(layout, context)


def _draw_found(layout: UILayout, context: Context) -> None:
    # These load shapely, which would triple the time to enable the add-on.
    from ..state.interior import kept_interior, objects_digest

    scene, session = context.scene, session_of(context)
    interior = session.keep("interior", session.stage, lambda: kept_interior(scene))
    if interior is None:
        return
    areas = ", ".join(f"{level.footprint.area:.0f} m²" for level in interior.levels)
    stairs = {0: "", 1: ", 1 stair"}.get(len(interior.stairs), f", {len(interior.stairs)} stairs")
    wrapped(layout, context, f"Floor found: {areas}{stairs}", "CHECKMARK")
    digest = session.remember("objects", session.shape_edits, lambda: objects_digest(scene))
    if digest != interior.digest:
        wrapped(layout, context, "The scene has changed. Plan or find the floor again.", "INFO")
    if interior.inside:
        button = layout.operator("panoplace.find_floor", text="Forget Chosen Places", icon="X")
        button.choice = "RESET"
    warnings = [remark for remark in interior.remarks if remark.warning]
    # Once there are cameras, the plan's own remarks hold these.
    for remark in [] if session.cameras else warnings[:_MOST_WARNINGS]:
        box = layout.box()
        wrapped(box, context, remark.text, "ERROR")
        if remark.place:
            place_button(
                box, context, "Show", (*remark.place, interior.levels[remark.level].elevation)
            )
