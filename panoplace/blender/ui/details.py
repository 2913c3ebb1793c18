"""The panels under the three steps. Each shows only where it applies, and most start folded."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bpy.types import UILayout

from ..aliases import Context
from ..importing.import_panel import draw_sources
from ..importing.state import is_drawing_shown, sources_of
from ..importing.trace_panel import draw_trace
from ..operators.room import MARK_KINDS
from ..state.properties import ZONE_KINDS
from .interior import found_interior
from .panel_base import (
    FOLDED,
    Sidebar,
    WithCameras,
    WithFloor,
    draw_settings,
    figure,
    place_button,
    session_of,
)
from .rooms import draw_rooms
from .text import in_scene_units, wrapped

if TYPE_CHECKING:
    from ...core.model import Level, Remark, Stretch
    from ..planning.session import Session

LISTED = 8  # rows of a list that may be long


class PANOPLACE_PT_correcting(Sidebar):
    bl_label = "Correct the Trace"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) and is_drawing_shown(context)

    def draw(self, context: Context) -> None:
        draw_trace(self.layout, context)


class PANOPLACE_PT_source(Sidebar):
    bl_label = "Source"
    bl_options = FOLDED

    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) and bool(sources_of(context.scene).entries)

    def draw(self, context: Context) -> None:
        draw_sources(self.layout, context)


class PANOPLACE_PT_figures(WithFloor):
    bl_label = "Result"
    bl_options = FOLDED

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not super().poll(context):
            return False
        session = session_of(context)
        return bool(session.cameras or session.standing_plan)

    def draw(self, context: Context) -> None:
        from ..overlay import figures

        layout, session = self.layout, session_of(context)
        plan = session.standing_plan
        if session.cameras:
            icon = "CHECKMARK" if plan and plan.optimal else "OUTLINER_DATA_CAMERA"
            wrapped(layout, context, figures.verdict(session), icon)
            if stale := figures.staleness(session):
                wrapped(layout, context, stale, "ERROR")
            column = layout.box().column(align=True)
            for row in figures.wall_rows(session):
                figure(column, row.label, row.value)
            _draw_areas(layout, context, session)
        else:
            wrapped(layout, context, "No camera is needed or can see anything.", "INFO")
        if plan:
            notes = [remark for remark in plan.remarks if not remark.warning]
            _draw_remarks(layout, context, notes, plan.levels)


def _draw_areas(layout: UILayout, context: Context, session: Session) -> None:
    if floor := session.floor():
        column = layout.box().column(align=True)
        for state in ("seen", "missed", "unreachable"):
            figure(column, f"Floor {state}", f"{getattr(floor, state):.2f} m²")
    plan = session.standing_plan
    if plan and (sampled := plan.sampled_3d):
        column = layout.box().column(align=True)
        column.label(text=in_scene_units(f"In 3D, sampled every {sampled.spacing:g} m:"))
        figure(column, "Wall seen", f"{sampled.seen:.1f} m²")
        figure(column, "Behind furniture", f"{sampled.hidden:.1f} m²")
        figure(column, "Cameras added for it", str(sampled.cameras_added))
    elif context.scene.panoplace.furniture and not (session.stage and session.stage.planned):
        wrapped(layout, context, "Furniture counts as of the last plan or check.", "INFO")


def _draw_remarks(
    layout: UILayout, context: Context, remarks: Sequence[Remark], levels: Sequence[Level]
) -> None:
    for remark in remarks[:LISTED]:
        wrapped(layout, context, remark.text, "ERROR" if remark.warning else "INFO")
        if remark.place:
            place_button(layout, context, "Show", (*remark.place, levels[remark.level].elevation))
    if len(remarks) > LISTED:
        layout.label(text=f"and {len(remarks) - LISTED} more")


class PANOPLACE_PT_warnings(WithFloor):
    bl_label = "Warnings"

    @classmethod
    def poll(cls, context: Context) -> bool:
        return super().poll(context) and bool(_warnings(context)[0])

    def draw(self, context: Context) -> None:
        _draw_remarks(self.layout, context, *_warnings(context))


def _warnings(context: Context) -> tuple[list[Remark], Sequence[Level]]:
    """A plan's remarks take in those of its interior."""
    subject = session_of(context).standing_plan or found_interior(context)
    if subject is None:
        return [], ()
    return [remark for remark in subject.remarks if remark.warning], subject.levels


class PANOPLACE_PT_room_list(WithFloor):
    bl_label = "Rooms and Stairs"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        draw_rooms(self.layout, context)


class PANOPLACE_PT_regions(WithFloor):
    bl_label = "Marks and Zones"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.label(text="Faces in Edit Mode:")
        grid = layout.grid_flow(row_major=True, columns=2, even_columns=True, align=True)
        for mark, label, _ in MARK_KINDS:
            grid.operator("panoplace.mark_walls", text=label).mark = mark
        draw_settings(layout, context, "only_required")
        layout.label(text="Selected objects:")
        column = layout.column(align=True)
        for kind, label, _ in ZONE_KINDS:
            column.operator("panoplace.add_zone", text=label).kind = kind
        for index, entry in enumerate(context.scene.panoplace.zones):
            if entry.object and entry.object.name in context.scene.objects:
                row = layout.row(align=True)
                row.label(text=entry.object.name, translate=False)
                row.prop(entry, "kind", text="")
                row.operator("panoplace.remove_zone", text="", icon="X").index = index


class PANOPLACE_PT_findings(WithCameras):
    bl_label = "Gaps and Faults"
    bl_options = FOLDED

    def draw_header_preset(self, context: Context) -> None:
        session = session_of(context)
        assert session.stage
        if count := len(session.gaps()) + len(session.stage.live.misplaced):
            self.layout.label(text=f"{count}  ", icon="ERROR")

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


CLASSES = (
    PANOPLACE_PT_correcting,
    PANOPLACE_PT_source,
    PANOPLACE_PT_warnings,
    PANOPLACE_PT_figures,
    PANOPLACE_PT_room_list,
    PANOPLACE_PT_regions,
    PANOPLACE_PT_findings,
    PANOPLACE_PT_route,
    PANOPLACE_PT_curve,
)
