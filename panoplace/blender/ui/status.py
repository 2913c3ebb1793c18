"""Each step's one line of status. It is always one row high, so no button ever moves."""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bpy.types import UILayout

from ...core.errors import InputError
from ...core.libraries import require_libraries
from ..aliases import Context
from ..planning.refusals import standing_refusal
from ..state.activity import ACTIVITY, Step, trouble_spot
from ..state.properties import FORMAT, in_use, require_known_format
from ..tour.settings import folder_of
from .panel_base import Popover, Sidebar, place_button, session_of
from .text import in_scene_units, shortened, wrapped

if TYPE_CHECKING:
    from ..planning.session import Session


@dataclass(frozen=True)
class Status:
    text: str
    icon: Any = "INFO"


def problem(context: Context) -> tuple[InputError, Step] | None:
    """What is wrong now, and the step to which it belongs."""
    try:
        require_libraries()
        require_known_format(context.scene)
    except InputError as error:
        return error, "room"
    if refusal := standing_refusal(context):
        return refusal, ACTIVITY.cause.step if ACTIVITY.cause else "room"
    if in_use(context.scene) and (session := session_of(context)).problem:
        return session.problem, "cameras" if session.stage else "room"
    return None


def draw_status(layout: UILayout, context: Context, step: Step, status: Status) -> None:
    """A run or a problem of this step takes the place of its status."""
    row, work, found = layout.row(align=True), ACTIVITY.work, problem(context)
    if work and work.step == step:
        row.progress(text=work.text, factor=work.share, translate=False)
    elif found and found[1] == step:
        row.alert = True
        row.label(text=shortened(context, str(found[0])), icon="ERROR", translate=False)
        row.popover("PANOPLACE_PT_problem_text", text="", icon="DOWNARROW_HLT")
    else:
        row.label(text=in_scene_units(status.text), icon=status.icon, translate=False)


def cameras_status(session: Session | None) -> Status:
    from ...core.summary import counted

    if session is None or session.stage is None:
        return Status("No cameras yet")
    plan = session.standing_plan
    if not session.cameras:
        return Status("No camera needed or possible" if plan else "Ready to plan")
    cameras, cover = counted(len(session.cameras)), session.stage.live.coverage
    if warnings := sum(remark.warning for remark in plan.remarks) if plan else 0:
        return Status(f"{cameras}, {counted(warnings, 'warning')}", "ERROR")
    wanted = cover.wall_length - cover.ignored
    # Rounded down, so that 100% means all of it.
    percent = math.floor(1000 * cover.seen / wanted + 1e-3) / 10 if wanted > 0.001 else 0
    if plan is None:
        return Status(f"{cameras}, {percent:g}%, out of date", "FILE_REFRESH")
    return Status(f"{cameras}, {percent:g}% of wall seen", "CHECKMARK")


def tour_status(context: Context, session: Session | None) -> Status:
    from ...core.summary import counted
    from ...formats.webtour.folder import PAGE

    if session is None or not session.cameras:
        return Status("Plan cameras first")
    try:
        built = (folder_of(context.scene) / PAGE).stat().st_mtime
    except InputError:
        return Status("Save the file, or set a folder")
    except (OSError, ValueError):
        return Status(f"{counted(len(session.cameras), 'panorama')} to render")
    return Status(time.strftime("Last built %d %b, %H:%M", time.localtime(built)), "CHECKMARK")


def _draw_problem(layout: UILayout, context: Context, units: int | None = None) -> None:
    if not (found := problem(context)):
        return
    error = found[0]
    wrapped(layout, context, str(error), "ERROR", units)
    row = layout.row()
    if spot := trouble_spot(error):
        place_button(row, context, "Show", spot)
    if error is ACTIVITY.refusal and context.scene.panoplace.format <= FORMAT:
        row.operator("panoplace.dismiss", icon="X")


class PANOPLACE_PT_problem_text(Popover):
    bl_label = "Problem"
    bl_description = "Read the whole message"
    bl_ui_units_x = 16

    def draw(self, context: Context) -> None:
        _draw_problem(self.layout, context, self.bl_ui_units_x)


class PANOPLACE_PT_problem(Sidebar):
    """What went wrong, in full. It is the last panel, so that it pushes nothing aside"""

    bl_label = "Problem"
    bl_order = 100

    @classmethod
    def poll(cls, context: Context) -> bool:
        return problem(context) is not None

    def draw(self, context: Context) -> None:
        _draw_problem(self.layout, context)


CLASSES = (PANOPLACE_PT_problem_text, PANOPLACE_PT_problem)
