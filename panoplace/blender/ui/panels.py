"""The sidebar, top to bottom as the work goes: first the room and the plan."""

from __future__ import annotations

from typing import Any

from bpy.types import UILayout

from ...core.errors import InputError
from ...core.libraries import require_libraries
from ...core.settings import make_settings
from ..aliases import Context
from ..importing.import_panel import draw_sources
from ..operators.plan import status_line
from ..operators.room import MARK_KINDS
from ..scene.subjects import looks_flat, objects_to_plan, selected_outlines
from ..state.activity import ACTIVITY, trouble_spot
from ..state.owned import role_of, with_role
from ..state.properties import FORMAT, ZONE_KINDS, in_use, require_known_format
from ..state.setting_values import read_values
from .interior import draw_interior
from .panel_base import FOLDED, Sidebar, draw_settings, place_button, session_of
from .presets import CameraPresets, SettingsPresets
from .text import wrapped


class PANOPLACE_PT_message(Sidebar):
    bl_label = "Message"
    bl_options = {"HIDE_HEADER"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        return _message(context) is not None

    def draw(self, context: Context) -> None:
        error, box = _message(context), self.layout.box()
        wrapped(box, context, str(error), "ERROR")
        row = box.row()
        if spot := trouble_spot(error):
            place_button(row, context, "Show", spot)
        if error is ACTIVITY.refusal and context.scene.panoplace.format <= FORMAT:
            row.operator("panoplace.dismiss", icon="X")


def _message(context: Context) -> InputError | None:
    try:
        require_libraries()
        require_known_format(context.scene)
    except InputError as error:
        return error
    return ACTIVITY.refusal or (session_of(context).problem if in_use(context.scene) else None)


class PANOPLACE_PT_room(Sidebar):
    bl_label = "Room"

    def draw(self, context: Context) -> None:
        layout, state = self.split_layout(), context.scene.panoplace
        rooms = with_role(context.scene, "room")
        outlines = [obj for obj in selected_outlines(context) if looks_flat(obj)]
        if outlines:
            from ..planning.sizes import outline_size

            wrapped(layout, context, outline_size(context, outlines), "MOD_LINEART")
        elif not rooms and not with_role(context.scene, "interior"):
            hint = "Select a floor outline to build on, or plan a finished interior as it is."
            wrapped(layout, context, hint, "INFO")
        if not rooms:
            draw_interior(layout, context)
        column = layout.column(align=True)
        column.prop(state, "wall_height_in_units", text="Height")
        column.prop(state, "wall_thickness_in_units", text="Thickness")
        _main_button(layout, "panoplace.build_room", "HOME")
        if len(rooms) > 1 or state.left_out:
            self._draw_rooms(layout.column(align=True), state, rooms)

    def _draw_rooms(self, layout: UILayout, state: Any, rooms: list[Any]) -> None:
        left_out = {entry.object for entry in state.left_out}
        for room in rooms:
            row = layout.row()
            row.alignment = "LEFT"
            icon: Any = "CHECKBOX_DEHLT" if room in left_out else "CHECKBOX_HLT"
            button = row.operator(
                "panoplace.include_room", text=room.name, icon=icon, emboss=False, translate=False
            )
            button.name, button.include = room.name, room in left_out


def _main_button(layout: UILayout, operator: str, icon: Any) -> None:
    row = layout.row()
    row.scale_y = 1.4
    row.operator(operator, icon=icon)


class PANOPLACE_PT_sources(Sidebar):
    bl_label = "Import or Trace"
    bl_parent_id = "PANOPLACE_PT_room"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        draw_sources(self.layout, context)


class PANOPLACE_PT_regions(Sidebar):
    bl_label = "Marks and Zones"
    bl_parent_id = "PANOPLACE_PT_room"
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


class PANOPLACE_PT_furniture(Sidebar):
    bl_label = "Furniture"
    bl_parent_id = "PANOPLACE_PT_room"
    bl_options = FOLDED

    def draw(self, context: Context) -> None:
        layout, state = self.split_layout(), context.scene.panoplace
        layout.prop(state, "furniture", text="Collection")
        column = layout.column()
        column.active = state.furniture is not None
        draw_settings(column, context, "furniture_step", "min_patch", "height_leeway")


class PANOPLACE_PT_plan(Sidebar):
    bl_label = "Plan"

    def draw_header_preset(self, context: Context) -> None:
        SettingsPresets.draw_panel_header(self.layout)

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        draw_settings(layout, context, "preset")
        if ACTIVITY.child is not None:
            self._draw_progress(layout.box(), context, ACTIVITY.child)
            return
        _main_button(layout, "panoplace.plan_cameras", "OUTLINER_OB_CAMERA")
        layout.operator("panoplace.check_cameras", icon="CHECKMARK")
        if with_role(context.scene, "room"):
            bare = [
                obj.name
                for obj in objects_to_plan(context)
                if role_of(obj) not in ("room", "interior")
            ]
            if bare:
                wrapped(layout, context, f"Plans the bare outline: {', '.join(bare)}", "INFO")

    def _draw_progress(self, box: UILayout, context: Context, child: Any) -> None:
        wrapped(box, context, status_line(), "TIME")
        row = box.column(align=True)
        keep = row.row(align=True)
        keep.enabled = child.can_keep and not child.stopping
        keep.operator(
            "panoplace.stop_planning", text="Stopping" if child.stopping else "Stop and Keep"
        )
        row.operator("panoplace.stop_planning", text="Cancel").keep = False


class PlanSettings(Sidebar):
    bl_parent_id = "PANOPLACE_PT_plan"
    bl_options = FOLDED
    names: tuple[str, ...] = ()

    def draw(self, context: Context) -> None:
        draw_settings(self.split_layout(), context, *self.names)


class PANOPLACE_PT_camera(PlanSettings):
    bl_label = "Camera"

    def draw_header_preset(self, context: Context) -> None:
        CameraPresets.draw_panel_header(self.layout)

    def draw(self, context: Context) -> None:
        layout = self.split_layout()
        draw_settings(layout, context, "camera", "camera_height", "image_width", "sharpness")
        draw_settings(layout, context, "fov", "blind_above", "blind_below")
        stage = session_of(context).stage if in_use(context.scene) else None
        try:
            settings = (
                stage.settings if stage else make_settings(**read_values(context.scene.panoplace))
            )
        except InputError as error:
            wrapped(layout, context, str(error), "ERROR")
            return
        text = f"The field of view demands {settings.fov_distance():.2f} m from a wall."
        if settings.sharpness is not None:
            text += f" The range is {settings.max_range:.2f} m."
        wrapped(layout.box(), context, text)


class PANOPLACE_PT_rules(PlanSettings):
    bl_label = "Rules"
    names = ("max_range", "min_range", "max_angle", "clearance", "linked", "max_link")


class PANOPLACE_PT_viewpoints(PlanSettings):
    bl_label = "Viewpoints"
    names = (
        *("stand_off", "visit_rooms", "room_reach", "min_spacing"),
        *("one_doorway", "through_doors", "skip_trim", "room_names"),
    )


class PANOPLACE_PT_goal(PlanSettings):
    bl_label = "Goal"
    names = ("target", "budget", "coverage", "min_detail")


class PANOPLACE_PT_solver(PlanSettings):
    bl_label = "Advanced"
    names = ("time_limit", "spacing", "method", "wall_step")


CLASSES = (
    PANOPLACE_PT_message,
    PANOPLACE_PT_room,
    PANOPLACE_PT_sources,
    PANOPLACE_PT_regions,
    PANOPLACE_PT_furniture,
    PANOPLACE_PT_plan,
    PANOPLACE_PT_camera,
    PANOPLACE_PT_rules,
    PANOPLACE_PT_viewpoints,
    PANOPLACE_PT_goal,
    PANOPLACE_PT_solver,
)
