"""The sidebar's list of rooms with their coverage, and the tools for rooms and stairs."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from bpy.types import UILayout

from ..aliases import Context
from ..operators.picking import is_picking
from ..state.frame import scene_frame
from ..state.owned import with_role
from .panel_base import figure, session_of
from .text import wrapped

if TYPE_CHECKING:
    from ...core.model import Coverage, Level, Room
    from ..planning.session import Session

MOST_ROOMS = 16  # rows for one storey


def draw_rooms(layout: UILayout, context: Context) -> None:
    """The scene must have a stage."""
    session, state = session_of(context), context.scene.panoplace
    assert session.stage
    levels = session.stage.levels
    if state.room_search or any(len(level.rooms) > MOST_ROOMS for level in levels):
        layout.prop(state, "room_search", text="", icon="VIEWZOOM")
    for index in reversed(range(len(levels))):
        if state.storey in (0, index + 1) or state.storey > len(levels):
            figure(layout, levels[index].name, "Wall seen" if session.cameras else "")
            _draw_list(layout.column(align=True), context, session, index)
            _draw_tools(layout.row(align=True), index + 1, has_above=index + 1 < len(levels))
    if stairs := with_role(context.scene, "stair"):
        wrapped(layout, context, f"Stairs: {len(stairs)}. Edit or delete one like any mesh.")
    if session.has_stale_edits():
        wrapped(layout, context, "Some edits no longer find their room.", "ERROR")
        layout.operator("panoplace.reset_rooms", text="Forget Those").only_stale = True
    if state.room_edits:
        layout.operator("panoplace.reset_rooms", icon="LOOP_BACK")


def _draw_list(layout: UILayout, context: Context, session: Session, index: int) -> None:
    assert session.stage
    level = session.stage.levels[index]
    figures = session.room_figures()
    wanted = context.scene.panoplace.room_search.casefold()
    rows = [
        (room, *figures.get((index, number), (None, 0)))
        for number, room in enumerate(level.rooms)
        if (room.visit or room.named or room.skipped) and wanted in room.name.casefold()
    ]
    for room, walls, cameras in rows[:MOST_ROOMS]:
        _draw_room(layout.row(align=True), context, level, room, walls, cameras)
    if len(rows) > MOST_ROOMS:
        layout.label(text=f"and {len(rows) - MOST_ROOMS} more: search by name")


def _draw_room(
    row: UILayout, context: Context, level: Level, room: Room, walls: Coverage | None, cameras: int
) -> None:
    location = scene_frame(context.scene).to_scene((*room.centre, level.elevation)).tolist()
    tick: Any = "CHECKBOX_DEHLT" if room.skipped else "CHECKBOX_HLT"
    button = row.operator("panoplace.skip_room", text="", icon=tick, emboss=False)
    button.location, button.skip = location, not room.skipped
    name = row.row(align=True)
    name.active = not room.skipped
    button = name.operator("panoplace.rename_room", text=room.name, translate=False)
    button.location, button.name = location, room.name
    share = row.row(align=True)
    share.ui_units_x, share.alignment = 3, "RIGHT"
    lacks_camera = walls is not None and room.visit and not cameras
    share.label(text="" if room.skipped else _share(walls), translate=False)
    share.label(text="", icon="HIDE_ON" if lacks_camera else "BLANK1")


def _share(walls: Coverage | None) -> str:
    """Rounded down, so that 100% means all of it."""
    wanted = walls.wall_length - walls.ignored if walls else 0.0
    return f"{int(100 * walls.seen / wanted + 1e-6)}%" if walls and wanted > 0.001 else ""


def _draw_tools(row: UILayout, storey: int, has_above: bool) -> None:
    for tool, text in (("pick_split", "Split"), ("pick_merge", "Merge"), ("pick_stair", "Stair")):
        if has_above or tool != "pick_stair":
            name = f"panoplace.{tool}"
            row.operator(name, text=text, depress=is_picking(f"{name} {storey}")).storey = storey
