"""The first step: the ways to a floor, and building on it."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

import bpy
from bpy.types import UILayout

from ..aliases import Context, Object, Scene
from ..drafting.panel import draw_drafting_options, is_drafting
from ..importing.state import doubts_of, is_drawing_shown, state_of
from ..scene.subjects import looks_flat, selected_outlines
from ..state.owned import role_of, with_role
from ..state.properties import in_use
from ..state.units import display_units
from .interior import interior_status
from .panel_base import Popover, draw_settings, main_row, session_of
from .status import Status, draw_status

Menu: Any = bpy.types.Menu


def draw_room_step(layout: UILayout, context: Context) -> None:
    """The main button is the next thing to do with what the scene holds."""
    outlines = [obj for obj in selected_outlines(context) if looks_flat(obj)]
    content = "outline" if outlines or is_drawing_shown(context) else _content_of(context.scene)
    row = layout.row(align=True)
    if content == "nothing":
        row.operator("panoplace.import_plan", text="Import", icon="IMPORT")
        row.operator("panoplace.add_sample", text="Sample", icon="SCENE_DATA")
    else:
        row.operator("panoplace.import_plan", text="Import")
        row.operator("panoplace.draw_outline", text="Draw", depress=is_drafting())
        row.menu("PANOPLACE_MT_room_sources", text="More")
    with main_row(layout, "PANOPLACE_PT_room_options") as row:
        if content == "nothing":
            row.operator("panoplace.draw_outline", icon="GREASEPENCIL", depress=is_drafting())
            row.operator("panoplace.add_underlay", text="", icon="IMAGE_DATA")
        elif content == "interior":
            row.operator("panoplace.find_floor", icon="VIEW_PERSPECTIVE")
            if with_role(context.scene, "interior"):
                row.operator("panoplace.choose_building", text="", icon="EYEDROPPER")
        else:
            row.operator("panoplace.build_room", icon="HOME")
    draw_status(layout, context, "room", _status(context, content, outlines))
    draw_drafting_options(layout, context)


def _content_of(scene: Scene) -> str:
    """What there is to work on: "room", "interior", "outline" or "nothing"."""
    roles = set(map(role_of, scene.objects))
    if known := next((role for role in ("room", "interior", "outline") if role in roles), None):
        return known
    if any(obj.instance_collection or not looks_flat(obj) for obj in _shapes(scene)):
        return "interior"
    return "outline" if any(_shapes(scene)) else "nothing"


def _shapes(scene: Scene) -> Iterator[Object]:
    for obj in scene.objects:
        is_shape = obj.type in {"MESH", "CURVE"} and not role_of(obj) and not _is_default_cube(obj)
        if is_shape or obj.instance_collection:
            yield obj


def _is_default_cube(obj: Object) -> bool:
    is_box = obj.type == "MESH" and len(obj.data.vertices) == 8
    return is_box and all(math.isclose(side, 2, abs_tol=1e-4) for side in obj.dimensions)


def _status(context: Context, content: str, outlines: list[Object]) -> Status:
    if is_drawing_shown(context) and doubts_of(state_of(context)):
        return Status("Check the trace, below", "ERROR")
    if outlines:
        from ..planning.sizes import outline_size

        size = outline_size(context, outlines)
        if size.endswith("."):  # a sentence, which says what is wrong
            return Status("Not a closed, level outline", "ERROR")
        return Status(size, "MOD_LINEART")
    if content == "interior":
        return interior_status(context)
    if in_use(context.scene) and (stage := session_of(context).stage) and content == "room":
        return Status(_rooms_line(context.scene, stage.levels), "CHECKMARK")
    return Status("Draw, import or try the sample" if content == "nothing" else "Select an outline")


def _rooms_line(scene: Scene, levels: Any) -> str:
    from ...core.summary import counted

    rooms = sum(room.visit or room.named for level in levels for room in level.rooms)
    area = sum(level.footprint.area for level in levels)
    storeys = f", {len(levels)} storeys" * (len(levels) > 1)
    return f"{counted(rooms or 1, 'room')}{storeys}, {display_units(scene).area(area, 0)}"


class PANOPLACE_MT_room_sources(Menu):
    bl_label = "More"
    bl_description = "Other ways to a floor: a picture to draw over, a 3D interior, the sample"

    def draw(self, context: Context) -> None:
        layout, collection = self.layout, context.collection
        layout.operator_context = "INVOKE_REGION_WIN"
        layout.operator("panoplace.add_underlay", icon="IMAGE_DATA")
        layout.separator()
        layout.operator("panoplace.find_floor", text="Find Floor in Scene", icon="VIEW_PERSPECTIVE")
        layout.operator("panoplace.choose_building", icon="EYEDROPPER")
        if with_role(context.scene, "interior"):
            forget = layout.operator("panoplace.find_floor", text="Forget Chosen Places", icon="X")
            forget.choice = "RESET"
        layout.separator()
        layout.operator(
            "panoplace.trace_interior", text="Trace Selected Interior", icon="MESH_CUBE"
        )
        if collection and collection != context.scene.collection:
            layout.operator(
                "panoplace.trace_interior",
                text=f'Trace "{collection.name}"',
                icon="OUTLINER_COLLECTION",
                translate=False,
            ).collection = collection.name
        layout.separator()
        layout.operator("panoplace.add_sample", icon="SCENE_DATA")


class PANOPLACE_PT_storeys(Popover):
    bl_label = "Storey"
    bl_description = "Show one storey, or all"
    bl_ui_units_x = 8

    def draw(self, context: Context) -> None:
        """Listed as in a lift, with the top level first."""
        names, column = storey_names(context), self.layout.column(align=True)
        for number in (0, *range(len(names) - 1, 0, -1)):
            is_shown = context.scene.panoplace.storey == number
            column.operator(
                "panoplace.show_storey",
                text=names[number],
                depress=is_shown,
                translate=False,
            ).storey = number


def storey_names(context: Context) -> list[str]:
    """By the value of `storey`."""
    stage = session_of(context).stage if in_use(context.scene) else None
    return ["All Storeys", *(level.name for level in (stage.levels if stage else ()))]


class PANOPLACE_PT_room_options(Popover):
    bl_label = "Room Options"
    bl_description = "Wall height and thickness, furniture, and which rooms to plan"

    def draw(self, context: Context) -> None:
        layout, state = self.split_layout(), context.scene.panoplace
        layout.label(text="Walls")
        column = layout.column(align=True)
        column.prop(state, "wall_height_in_units", text="Height")
        column.prop(state, "wall_thickness_in_units", text="Thickness")
        layout.separator()
        layout.label(text="Furniture")
        layout.prop(state, "furniture", text="Collection")
        column = layout.column()
        column.active = state.furniture is not None
        draw_settings(column, context, "furniture_step", "min_patch", "height_leeway")
        rooms = with_role(context.scene, "room")
        if len(rooms) > 1 or state.left_out:
            layout.separator()
            layout.label(text="Include in Plans")
            _draw_included(layout.column(align=True), state, rooms)


def _draw_included(layout: UILayout, state: Any, rooms: list[Object]) -> None:
    left_out = {entry.object for entry in state.left_out}
    for room in rooms:
        row = layout.row()
        row.alignment = "LEFT"
        icon: Any = "CHECKBOX_DEHLT" if room in left_out else "CHECKBOX_HLT"
        button = row.operator(
            "panoplace.include_room", text=room.name, icon=icon, emboss=False, translate=False
        )
        button.name, button.include = room.name, room in left_out


CLASSES = (PANOPLACE_MT_room_sources, PANOPLACE_PT_storeys, PANOPLACE_PT_room_options)
