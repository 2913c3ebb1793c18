"""The base of the tools that pick points on a floor with the mouse.

A tool stays on until Esc, a right click or its button ends it. Meanwhile the view can be moved, the
sidebar used and steps undone. So a picker holds no Blender data and is no undo step itself: it
hands each finished gesture to an ordinary operator, with `run_step`.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import bpy
from bpy.types import Event
from bpy_extras import view3d_utils

from ..aliases import Context
from ..state.activity import ACTIVITY, redraw
from ..state.gesture import Gesture, Place, Shape
from .base import SceneOperator, leave_edit_mode

SNAP_PIXELS = 10  # at a scale of one, as are the next two
DRAG_PIXELS = 5  # a shorter drag is a click
# The navigation gizmo's ball and its column of buttons: width and height from the top right.
GIZMO_BOXES = ((95, 150), (42, 290))


class PointPicker(SceneOperator):
    """Subclasses give `shape`, `prompt` and `picked`. All places are in metres."""

    bl_options: set[str] = set()

    def shape(self) -> Shape:
        raise NotImplementedError

    def prompt(self) -> str:
        """What to do, for the status bar."""
        raise NotImplementedError

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        """Use a finished gesture, and say whether to go on. A closed path ends with its start."""
        raise NotImplementedError

    def tool(self) -> str:
        """The name by which `is_picking` knows this tool."""
        return str(type(self).bl_idname)

    def begin(self, context: Context) -> None:
        """Get ready, or raise InputError."""

    def elevation(self, context: Context, index: int) -> float:
        """The height of the plane on which the point with this index is picked."""
        return 0.0

    def snap(self, context: Context, event: Event, place: Place, reach: float) -> Place:
        """Where a click at the place lands. `reach` is a few pixels' worth of metres."""
        return place

    def label(self, context: Context, points: Sequence[Place]) -> str:
        """Text beside the mouse. The last point is the one under it."""
        return ""

    def new_gesture(self) -> Gesture:
        return Gesture(self.tool(), self.shape())

    def ends_path(self, points: Sequence[Place]) -> bool:
        """Whether the click that gave the last point finishes the path."""
        return len(points) > 3 and points[-1] == points[0]

    def invoke(self, context: Context, event: Event) -> set[str]:
        if is_picking(self.tool()):
            stop_picking()
            return {"CANCELLED"}
        if self.attempt(context, self.begin) == {"CANCELLED"}:
            return {"CANCELLED"}
        leave_edit_mode(context)
        ACTIVITY.gesture = self.gesture = self.new_gesture()
        self._pressed_at: tuple[int, int] | None = None
        context.workspace.status_text_set(f"{self.prompt()}. Ctrl+Z undoes, Esc ends")
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Context) -> set[str]:
        self.report({"ERROR"}, 'This tool needs the mouse. Call it with "INVOKE_DEFAULT".')
        return {"CANCELLED"}

    def modal(self, context: Context, event: Event) -> set[str]:
        gesture = self.gesture
        if ACTIVITY.gesture is not gesture or self.obstacle(context):
            self.cancel(context)
            return {"CANCELLED", "PASS_THROUGH"}
        if event.type.startswith("TIMER"):
            return {"PASS_THROUGH"}
        region = region_under(context, event)
        self.follow_mouse(context, event, region)
        pressed = event.type if event.value == "PRESS" else None
        if pressed == "ESC" or (pressed == "RIGHTMOUSE" and region):
            if not gesture.points:
                self.cancel(context)
                return {"CANCELLED"}
            gesture.points.clear()
            self._pressed_at = None
        elif pressed == "LEFTMOUSE" and region and not event.alt:  # Alt navigates in some keymaps
            return self._press(context, event)
        elif (event.type, event.value) == ("LEFTMOUSE", "RELEASE") and self._pressed_at:
            return self._release(context, event)
        elif pressed in ("RET", "NUMPAD_ENTER") and gesture.shape == "path" and gesture.points[1:]:
            return self.finish(context)
        elif pressed == "BACK_SPACE" and gesture.points:
            gesture.points.pop()
        else:
            return {"PASS_THROUGH"}
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        if ACTIVITY.gesture is self.gesture:
            stop_picking()
        if ACTIVITY.gesture is None and context.window:  # else another tool has taken over
            context.window.cursor_modal_restore()
            context.workspace.status_text_set(None)

    def follow_mouse(self, context: Context, event: Event, region: Any) -> None:
        gesture, before = self.gesture, self.gesture.hover
        gesture.hover, gesture.snapped, gesture.label = None, False, ""
        if region is None:
            context.window.cursor_modal_restore()
        else:
            context.window.cursor_modal_set("CROSSHAIR")
            x, y = event.mouse_x - region.x, event.mouse_y - region.y
            z = self.elevation(context, len(gesture.points))
            place = on_plane(context, region, x, y, z)
            beside = on_plane(context, region, x + SNAP_PIXELS * _ui_scale(context), y, z)
            if place and beside:
                reach = math.dist(place, beside)
                gesture.hover = self.snap(context, event, place, reach)
                can_close = gesture.shape == "path" and len(gesture.points) > 2
                if can_close and math.dist(place, gesture.points[0]) < reach:
                    gesture.hover = gesture.points[0]
                gesture.snapped = gesture.hover != place
                gesture.label = self.label(context, [*gesture.points, gesture.hover])
        if gesture.hover != before or event.value == "PRESS":
            redraw("WINDOW")

    def _press(self, context: Context, event: Event) -> set[str]:
        gesture = self.gesture
        if gesture.hover is None or gesture.points[-1:] == [gesture.hover]:
            return {"RUNNING_MODAL"}
        gesture.points.append(gesture.hover)
        if gesture.shape == "path":
            is_done = self.ends_path(gesture.points)
        else:
            is_done = len(gesture.points) == (1 if gesture.shape == "point" else 2)
            self._pressed_at = None if is_done else (event.mouse_x, event.mouse_y)
        return self.finish(context) if is_done else {"RUNNING_MODAL"}

    def _release(self, context: Context, event: Event) -> set[str]:
        """The end of a drag gives the second point. After a mere click, the next click does."""
        start, self._pressed_at = self._pressed_at, None
        assert start is not None
        dragged = math.dist(start, (event.mouse_x, event.mouse_y)) > DRAG_PIXELS * _ui_scale(
            context
        )
        return self._press(context, event) if dragged and self.gesture.points else {"RUNNING_MODAL"}

    def finish(self, context: Context) -> set[str]:
        points, self.gesture.points = self.gesture.points, []
        self.gesture.label = ""
        context.window.cursor_modal_set("WAIT")
        goes_on = self.picked(context, points)
        context.window.cursor_modal_set("CROSSHAIR")
        redraw()
        if goes_on:
            return {"RUNNING_MODAL"}
        self.cancel(context)
        return {"FINISHED"}

    def run_step(self, name: str, how: str = "EXEC_DEFAULT", **arguments: Any) -> None:
        """Call one of our operators as an undo step. The sidebar shows its refusal, if any."""
        operators: Any = bpy.ops
        try:
            getattr(operators.panoplace, name)(how, True, **arguments)
        except RuntimeError as error:
            self.report({"WARNING"}, str(error).strip().removeprefix("Error: "))


def is_picking(tool: str) -> bool:
    return ACTIVITY.gesture is not None and ACTIVITY.gesture.tool == tool


def stop_picking() -> None:
    ACTIVITY.gesture = None
    redraw()


def _ui_scale(context: Context) -> float:
    return context.preferences.system.ui_scale or 1.0


def region_under(context: Context, event: Event) -> Any:
    """The 3D view under the mouse, unless a sidebar, a header or the gizmo lies over it there."""

    def holds_mouse(box: Any) -> bool:
        x, y = event.mouse_x - box.x, event.mouse_y - box.y
        return bool(0 <= x < box.width and 0 <= y < box.height)

    area = next(filter(holds_mouse, context.window.screen.areas), None)
    if area is None or area.type != "VIEW_3D":
        return None
    regions = [region for region in area.regions if holds_mouse(region)]
    if [region.type for region in regions] != ["WINDOW"]:
        return None
    return None if _is_over_gizmo(context, event, area, regions[0]) else regions[0]


def _is_over_gizmo(context: Context, event: Event, area: Any, region: Any) -> bool:
    space, scale = area.spaces.active, _ui_scale(context)
    if not (space.show_gizmo and space.show_gizmo_navigate):
        return False
    sidebars = [r.x for r in area.regions if r.type == "UI" and r.width > 1 and r.x > region.x]
    right, top = min([region.x + region.width, *sidebars]), region.y + region.height
    return any(
        event.mouse_x > right - width * scale and event.mouse_y > top - height * scale
        for width, height in GIZMO_BOXES
    )


def surface_under(context: Context, event: Event) -> Place | None:
    """Where the ray through the mouse meets the scene's own objects."""
    from ..state.frame import scene_frame

    region = region_under(context, event)
    view = region, region.data, (event.mouse_x - region.x, event.mouse_y - region.y)
    origin = view3d_utils.region_2d_to_origin_3d(*view)
    direction = view3d_utils.region_2d_to_vector_3d(*view)
    hit, location, *_ = context.scene.ray_cast(context.evaluated_depsgraph_get(), origin, direction)
    x, y, z = scene_frame(context.scene).to_metres(location[:]).tolist()
    return (x, y, z) if hit else None


def on_plane(context: Context, region: Any, x: float, y: float, elevation: float) -> Place | None:
    """Where the ray through a pixel of the region meets a level plane."""
    from ..state.frame import scene_frame

    frame, view = scene_frame(context.scene), region.data
    origin = view3d_utils.region_2d_to_origin_3d(region, view, (x, y), clamp=view.view_distance)
    direction = view3d_utils.region_2d_to_vector_3d(region, view, (x, y))
    if abs(direction.z) < 1e-3:  # seen edge-on
        return None
    start = frame.to_metres(origin[:]).tolist()
    distance = (elevation - start[2]) / direction.z
    if distance < 0 and view.is_perspective:  # behind the eye
        return None
    return start[0] + distance * direction.x, start[1] + distance * direction.y, elevation
