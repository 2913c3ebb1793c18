"""Dragging a camera by its marker.

The operator hears every press of the left button in Object Mode, and passes on those that miss a
marker. It holds the camera's name and not its object, which a finished plan may remove.
"""

import math
from typing import Any

import bpy
from bpy.types import Event
from mathutils import Matrix, Vector

from ..aliases import Context, Object
from ..state.frame import scene_frame, world_matrix
from ..state.owned import select_only
from ..state.properties import in_use
from .picking import on_plane

Operator: Any = bpy.types.Operator
_shortcuts: list[tuple[Any, Any]] = []


def _camera_under(context: Context, event: Event) -> Object | None:
    from ..overlay import chart, hud, layers
    from ..planning.session import current_session

    session, region = current_session(context, patient=True), context.region
    if session.stage is None or not session.cameras:
        return None
    camera = context.region_data.perspective_matrix, (region.width, region.height)
    mouse = event.mouse_region_x, event.mouse_region_y
    view = layers.current_view(context, session)
    name = hud.marker_at(mouse, session, view, *camera, chart.ui_scale(context))
    obj = context.scene.objects.get(name or "")
    return obj if obj and not obj.hide_select else None


class PANOPLACE_OT_drag_camera(Operator):
    """Select a camera by its marker, and drag it at its own height"""

    bl_idname = "panoplace.drag_camera"
    bl_label = "Select or Drag Camera"  # the status bar shows this for every left click
    bl_options = {"UNDO", "INTERNAL", "BLOCKING"}

    @classmethod
    def poll(cls, context: Context) -> bool:
        scene, space = context.scene, context.space_data
        if context.mode != "OBJECT" or getattr(space, "type", None) != "VIEW_3D":
            return False
        is_shown = space.overlay.show_overlays and scene.panoplace.show_overlay
        return bool(is_shown and in_use(scene) and not scene.panoplace_sources.is_shown())

    def invoke(self, context: Context, event: Event) -> set[str]:
        obj = _camera_under(context, event) if context.region_data else None
        if obj is None:
            return {"PASS_THROUGH"}
        self._name, self._home, self._extends = obj.name, obj.location.copy(), event.shift
        self._height = scene_frame(context.scene).to_metres(world_matrix(obj).translation)[2]
        self._pressed_at, self._grip = (event.mouse_x, event.mouse_y), self._place(context, event)
        self._is_dragging = False
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        obj = context.scene.objects.get(self._name)
        if obj is None or event.type in ("ESC", "RIGHTMOUSE", "WINDOW_DEACTIVATE"):
            self.cancel(context)
            return {"CANCELLED"}
        if event.type.startswith("TIMER"):
            return {"PASS_THROUGH"}
        if event.type == "MOUSEMOVE":
            self._follow(context, event, obj)
        elif (event.type, event.value) == ("LEFTMOUSE", "RELEASE"):
            if not self._is_dragging:
                self._select(context, obj)
            self._restore_window(context)
            return {"FINISHED"}
        return {"RUNNING_MODAL"}

    def cancel(self, context: Context) -> None:
        if self._is_dragging and (obj := context.scene.objects.get(self._name)):
            obj.location = self._home
        self._restore_window(context)

    def _restore_window(self, context: Context) -> None:
        if self._is_dragging and context.window:
            context.window.cursor_modal_restore()
            context.workspace.status_text_set(None)

    def _select(self, context: Context, obj: Object) -> None:
        if not self._extends:
            select_only(context, [obj])
        elif obj.select_get():
            obj.select_set(False)
        else:
            obj.select_set(True)
            context.view_layer.objects.active = obj

    def _place(self, context: Context, event: Event) -> Any:
        """Under the mouse at the camera's height, in scene coordinates."""
        region = context.region
        x, y = event.mouse_x - region.x, event.mouse_y - region.y
        place = on_plane(context, region, x, y, self._height)
        return place and Vector(scene_frame(context.scene).to_scene(place).tolist())

    def _follow(self, context: Context, event: Event, obj: Object) -> None:
        if not self._is_dragging:
            preferences = context.preferences
            threshold = preferences.inputs.drag_threshold_mouse * preferences.system.ui_scale
            moved = math.dist(self._pressed_at, (event.mouse_x, event.mouse_y))
            if moved <= threshold or obj.library or self._grip is None:
                return
            self._is_dragging = True
            select_only(context, [obj])
            context.window.cursor_modal_set("SCROLL_XY")
            context.workspace.status_text_set("Let go to place the camera   |   Esc: cancel")
        if (place := self._place(context, event)) is None:
            return
        parent = world_matrix(obj.parent) @ obj.matrix_parent_inverse if obj.parent else Matrix()
        step: Any = parent.to_3x3().inverted_safe() @ (place - self._grip)
        # Our own lock on z is there to keep the height, which the drag does under any parent.
        locks = (*obj.lock_location[:2], False)
        obj.location = [
            home + (0 if locked else move)
            for home, move, locked in zip(self._home, step, locks, strict=True)
        ]


CLASSES = (PANOPLACE_OT_drag_camera,)


def register() -> None:
    manager: Any = bpy.context.window_manager
    if manager and manager.keyconfigs.addon:
        keymap = manager.keyconfigs.addon.keymaps.new(name="Object Mode")
        for shift in (False, True):
            name = PANOPLACE_OT_drag_camera.bl_idname
            _shortcuts.append(
                (keymap, keymap.keymap_items.new(name, "LEFTMOUSE", "PRESS", shift=shift))
            )


def unregister() -> None:
    while _shortcuts:
        keymap, item = _shortcuts.pop()
        keymap.keymap_items.remove(item)
