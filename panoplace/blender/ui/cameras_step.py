"""The second step: planning, its settings, and the overlay's options."""

from __future__ import annotations

from typing import Any

from bpy.types import UILayout

from ...core.errors import InputError
from ...core.settings import make_settings
from ..aliases import Context
from ..importing.state import is_drawing_shown
from ..scene.subjects import objects_to_plan
from ..state.activity import ACTIVITY
from ..state.owned import role_of, with_role
from ..state.properties import in_use
from ..state.setting_values import read_values
from .panel_base import Popover, draw_settings, main_row, session_of
from .presets import CameraPresets
from .status import Status, cameras_status, draw_status
from .text import wrapped

COLUMN = 11  # width of each column of settings, in Blender's interface units
CAMERA = ("camera_height", "image_width", "sharpness", "fov", "blind_above", "blind_below")
RULES = ("max_range", "min_range", "max_angle", "clearance", "linked", "max_link")
VIEWPOINTS = (
    *("stand_off", "visit_rooms", "room_reach", "min_spacing"),
    *("one_doorway", "through_doors", "skip_trim", "room_names"),
)
GOAL = ("target", "budget", "coverage", "min_detail")
ADVANCED = ("time_limit", "spacing", "method", "wall_step")


def draw_cameras_step(layout: UILayout, context: Context) -> None:
    session = session_of(context) if in_use(context.scene) else None
    is_brief = is_drawing_shown(context)  # its tools need the room below
    if not is_brief:
        layout.prop(context.scene.panoplace, "preset", text="")
    with main_row(layout, "PANOPLACE_PT_settings") as row:
        if ACTIVITY.child is None:
            row.operator("panoplace.plan_cameras", icon="OUTLINER_OB_CAMERA")
        else:
            _draw_stop(row, ACTIVITY.child)
    status = _bare_outline(context) or cameras_status(session)
    draw_status(layout, context, "cameras", status)
    if not is_brief:
        _draw_follow_ups(layout.row(), has_floor=bool(session and session.stage))


def _draw_follow_ups(row: UILayout, has_floor: bool) -> None:
    judging = row.row(align=True)
    judging.operator("panoplace.check_cameras", text="Check")
    judging.operator("panoplace.prove")
    by_hand = row.row(align=True)
    by_hand.enabled = has_floor
    by_hand.operator("panoplace.add_camera", text="", icon="ADD")
    by_hand.operator("panoplace.lock_cameras", text="", icon="LOCKED")
    by_hand.operator("panoplace.lock_cameras", text="", icon="UNLOCKED").lock = False
    by_hand.operator("panoplace.clear_cameras", text="", icon="TRASH")


def _draw_stop(row: UILayout, child: Any) -> None:
    keep = row.row(align=True)
    keep.enabled = child.can_keep and not child.stopping
    keep.operator("panoplace.stop_planning", text="Stopping" if child.stopping else "Stop and Keep")
    row.operator("panoplace.stop_planning", text="", icon="CANCEL").keep = False


def _bare_outline(context: Context) -> Status | None:
    """Beside rooms, a selected outline that has none is planned in their place."""
    if not with_role(context.scene, "room"):
        return None
    bare = [o.name for o in objects_to_plan(context) if role_of(o) not in ("room", "interior")]
    return Status(f"Plans only: {', '.join(bare)}") if bare else None


class PANOPLACE_PT_settings(Popover):
    bl_label = "Settings"
    bl_description = "The camera, the rules, the viewpoints and the goal"
    bl_ui_units_x = 3 * COLUMN + 2

    def draw(self, context: Context) -> None:
        columns = self.split_layout().split()
        _draw_camera(columns.column(), context)
        for groups in ({"Rules": RULES, "Goal": GOAL}, {"Viewpoints": VIEWPOINTS}):
            column = columns.column()
            for title, names in groups.items():
                _draw_group(column, context, title, names)
        _draw_group(column, context, "Advanced", ADVANCED)


def _draw_group(layout: UILayout, context: Context, title: str, names: tuple[str, ...]) -> None:
    box = layout.box()
    box.label(text=title)
    draw_settings(box, context, *names)


def _draw_camera(layout: UILayout, context: Context) -> None:
    box = layout.box()
    row = box.row()
    row.label(text="Camera")
    CameraPresets.draw_panel_header(row)
    draw_settings(box, context, "camera", *CAMERA)
    stage = session_of(context).stage if in_use(context.scene) else None
    try:
        settings = (
            stage.settings if stage else make_settings(**read_values(context.scene.panoplace))
        )
    except InputError as error:
        wrapped(box, context, str(error), "ERROR", COLUMN)
        return
    text = f"The field of view demands {settings.fov_distance():.2f} m from a wall."
    if settings.sharpness is not None:
        text += f" The range is {settings.max_range:.2f} m."
    if settings.fov_distance() or settings.sharpness is not None:
        wrapped(box, context, text, units=COLUMN)


class PANOPLACE_PT_overlay_options(Popover):
    bl_label = "Overlay"
    bl_description = "What the viewport shows of the plan"

    def draw(self, context: Context) -> None:
        layout, state = self.layout, context.scene.panoplace
        layout.label(text="Overlay")
        column = layout.column()
        column.active = state.show_overlay
        column.column(align=True).prop(state, "overlay_mode", expand=True)
        grid = column.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name in ("rooms", "links", "route", "legend", "curve", "in_front"):
            grid.prop(state, f"show_{name}")
        layout.operator("panoplace.bake_coverage", icon="MESH_DATA")


CLASSES = (PANOPLACE_PT_settings, PANOPLACE_PT_overlay_options)
