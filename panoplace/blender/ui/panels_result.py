"""The sidebar's lower half: the result, working on it by hand, and the tour."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from bpy.types import UILayout

from ..aliases import Context
from ..operators.prove import draw_prove
from ..state.properties import in_use
from ..tour.tour_panel import draw_tour
from .panel_base import FOLDED, Sidebar, WithCameras, figure, place_button, session_of
from .rooms import draw_rooms
from .text import wrapped

if TYPE_CHECKING:
    from ...core.model import Stretch
    from ..planning.session import Session

LISTED = 8  # rows of a list that may be long


class PANOPLACE_PT_result(Sidebar):
    bl_label = "Result"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return in_use(context.scene) and session_of(context).stage is not None

    def draw(self, context: Context) -> None:
        from ..overlay import figures

        layout, session = self.layout, session_of(context)
        if session.cameras:
            plan = session.standing_plan
            icon = "CHECKMARK" if plan and plan.optimal else "OUTLINER_DATA_CAMERA"
            wrapped(layout, context, figures.verdict(session), icon)
            draw_prove(layout, context)
            if stale := figures.staleness(session):
                wrapped(layout, context, stale, "ERROR")
            column = layout.box().column(align=True)
            for row in figures.wall_rows(session):
                figure(column, row.label, row.value)
            _draw_areas(layout, context, session)
            _draw_remarks(layout, context, session)
        elif session.standing_plan:
            wrapped(layout, context, "No camera is needed or can see anything.", "INFO")
            _draw_remarks(layout, context, session)
        row = layout.row(align=True)
        row.operator("panoplace.add_camera", text="Add", icon="ADD")
        row.operator("panoplace.lock_cameras", text="Lock", icon="LOCKED")
        row.operator("panoplace.lock_cameras", text="", icon="UNLOCKED").lock = False
        row.operator("panoplace.clear_cameras", text="", icon="TRASH")


def _draw_areas(layout: UILayout, context: Context, session: Session) -> None:
    if floor := session.floor():
        column = layout.box().column(align=True)
        for state in ("seen", "missed", "unreachable"):
            figure(column, f"Floor {state}", f"{getattr(floor, state):.2f} m²")
    plan = session.standing_plan
    if plan and (sampled := plan.sampled_3d):
        column = layout.box().column(align=True)
        column.label(text=f"In 3D, sampled every {sampled.spacing:g} m:")
        figure(column, "Wall seen", f"{sampled.seen:.1f} m²")
        figure(column, "Behind furniture", f"{sampled.hidden:.1f} m²")
        figure(column, "Cameras added for it", str(sampled.cameras_added))
    elif context.scene.panoplace.furniture and not (session.stage and session.stage.planned):
        wrapped(layout, context, "Furniture counts as of the last plan or check.", "INFO")


def _draw_remarks(layout: UILayout, context: Context, session: Session) -> None:
    plan = session.standing_plan
    for remark in plan.remarks[:LISTED] if plan else ():
        wrapped(layout, context, remark.text, "INFO")
        if plan and remark.place:
            place = (*remark.place, plan.levels[remark.level].elevation)
            place_button(layout, context, "Show", place)


class PANOPLACE_PT_rooms(Sidebar):
    bl_label = "Rooms and Stairs"
    bl_parent_id = "PANOPLACE_PT_result"

    def draw(self, context: Context) -> None:
        draw_rooms(self.layout, context)


class PANOPLACE_PT_findings(WithCameras):
    bl_label = "Gaps and Faults"
    bl_parent_id = "PANOPLACE_PT_result"

    def draw(self, context: Context) -> None:
        from ...core.model import REASONS
        from ..overlay.figures import length_of, unreachable_by_reason

        layout, session = self.layout, session_of(context)
        assert session.stage
        gaps, redundant, misplaced = (
            session.gaps(),
            session.redundant(),
            session.stage.live.misplaced,
        )
        cramped = [name for name in session.cameras if name in session.cramped()]
        if not (gaps or redundant or misplaced or cramped):
            layout.label(text="No gaps, no spare cameras", icon="CHECKMARK")
        if gaps:
            layout.label(text=f"Gaps: {len(gaps)}")
            _draw_stretches(layout, context, session, gaps, LISTED)
        _draw_cameras(
            layout, "MISPLACED", {name: f"{name} {why}" for name, why in misplaced.items()}
        )
        _draw_cameras(layout, "CRAMPED", {name: name for name in cramped})
        _draw_cameras(layout, "REDUNDANT", {name: name for name in redundant})
        for reason, stretches in unreachable_by_reason(session).items():
            metres, why = sum(map(length_of, stretches)), REASONS.get(reason, "no spot sees it")
            wrapped(layout, context, f"{metres:.2f} m unreachable: {why}.")
            _draw_stretches(layout, context, session, stretches, LISTED // 2)


def _draw_stretches(
    layout: UILayout, context: Context, session: Session, stretches: Sequence[Stretch], most: int
) -> None:
    from ..overlay.figures import length_of

    assert session.stage
    levels, height = session.stage.levels, session.stage.settings.wall_height
    grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
    for stretch in stretches[:most]:
        length = length_of(stretch)
        x, y = ((a + b) / 2 for a, b in zip(stretch.start, stretch.end, strict=True))
        place = x, y, levels[min(stretch.level, len(levels) - 1)].elevation + height / 2
        text = f"{length:.2f} m" if length >= 0.01 else f"{length * 1000:.1f} mm"
        place_button(grid, context, text, place, max(6.0, 2 * length))
    if len(stretches) > most:
        layout.label(text=f"and {len(stretches) - most} shorter")


def _draw_cameras(layout: UILayout, which: str, texts: dict[str, str]) -> None:
    if not texts:
        return
    row = layout.row()
    row.label(text=f"{which.title()}: {len(texts)}")
    row.operator("panoplace.select_cameras", text="Select All").which = which
    column = layout.column(align=True)
    for name, text in list(texts.items())[:LISTED]:
        button = column.operator("panoplace.select_cameras", text=text, translate=False)
        button.which, button.name = which, name


class PANOPLACE_PT_curve(WithCameras):
    bl_label = "Fewer Cameras"
    bl_parent_id = "PANOPLACE_PT_result"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        from ..overlay.chart import curve_shares, milestones

        layout, shares = self.layout, curve_shares(session_of(context))
        if not shares:
            wrapped(layout, context, "Plan to see what fewer cameras would cover.", "INFO")
            return
        row = layout.row(align=True)
        row.operator("panoplace.pick_on_curve", icon="EYEDROPPER")
        row.prop(context.scene.panoplace, "show_curve", text="", icon="GRAPH")
        column = layout.column(align=True)
        for count, text in milestones(shares).items():
            column.operator("panoplace.plan_cameras", text=text, translate=False).budget = count


class PANOPLACE_PT_route(WithCameras):
    bl_label = "Links and Route"
    bl_parent_id = "PANOPLACE_PT_result"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        layout, state, session = self.layout, context.scene.panoplace, session_of(context)
        column = layout.box().column(align=True)
        figure(column, "Links", str(len(session.links())))
        figure(column, "Separate groups", str(session.link_groups()))
        fits = session.walk.fits(list(session.cameras.values()))
        figure(column, "Route", f"{session.walk.length:.1f} m" if fits else "out of date")
        row = layout.row(align=True)
        row.operator("panoplace.link_cameras", text="Link", icon="LINKED")
        row.operator("panoplace.link_cameras", text="Unlink", icon="UNLINKED").link = False
        row.operator("panoplace.reset_links", text="", icon="LOOP_BACK")
        column = layout.column(align=True)
        row = column.row(align=True)
        row.operator("panoplace.number_cameras", text="Start Here", icon="PLAY").start_here = True
        if state.use_route_start:
            row.prop(state, "use_route_start", text="", icon="PINNED")
        column.operator("panoplace.number_cameras", icon="LINENUMBERS_ON")


class PANOPLACE_PT_overlay(Sidebar):
    bl_label = "Overlay"
    bl_parent_id = "PANOPLACE_PT_result"

    def draw_header(self, context: Context) -> None:
        self.layout.prop(context.scene.panoplace, "show_overlay", text="")

    def draw(self, context: Context) -> None:
        layout, state, stage = self.layout, context.scene.panoplace, session_of(context).stage
        layout.prop(state, "overlay_mode", text="")
        row = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for name in ("show_rooms", "show_links", "show_route", "show_legend", "show_in_front"):
            row.prop(state, name)
        if stage and (len(stage.levels) > 1 or state.storey):
            _draw_levels(layout.column(align=True), state, stage.levels)
        layout.operator("panoplace.bake_coverage", icon="MESH_DATA")


def _draw_levels(layout: UILayout, state: Any, levels: Sequence[Any]) -> None:
    """Listed as in a lift, with the top level first."""
    names = ["All Storeys", *(level.name for level in levels)]
    for number in (0, *range(len(levels), 0, -1)):
        button = layout.operator(
            "panoplace.show_storey", text=names[number], depress=state.storey == number
        )
        button.storey = number


class PANOPLACE_PT_tour(WithCameras):
    bl_label = "Tour and Exports"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        draw_tour(self.layout, context)


CLASSES = (
    PANOPLACE_PT_result,
    PANOPLACE_PT_rooms,
    PANOPLACE_PT_overlay,
    PANOPLACE_PT_findings,
    PANOPLACE_PT_curve,
    PANOPLACE_PT_route,
    PANOPLACE_PT_tour,
)
