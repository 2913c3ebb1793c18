"""Look Through: stand the viewport at a camera. Orbiting then looks around."""

import math
from collections.abc import Sequence
from typing import Any

import bpy
from bpy.props import EnumProperty
from mathutils import Euler, Vector

from ...core.errors import InputError
from ..aliases import Context, Object
from ..scene.headings import aim, heading_of
from ..state.activity import viewports
from ..state.frame import world_matrix
from ..state.owned import select_only
from ..state.units import metres_per_unit
from .base import CameraOperator

_VIEW = ("view_location", "view_rotation", "view_distance", "view_perspective")
_LENS = 30.0  # about 100° across, as in the web tour
_PIVOT = 0.01  # metres in front of the eye
_STRAYED = 0.5  # metres from a camera at which the view is no longer its own
_OVERVIEW = 15.0  # metres from which to see the place, where the user's own view is not known

# The views to go back to, by viewport. They last no longer than the viewports do.
_left_behind: dict[int, list[Any]] = {}
_during_save: dict[int, list[Any]] = {}


def is_looking(space: Any) -> bool:
    if space is None or space.type != "VIEW_3D":
        return False
    # An autosave, or a viewport split off, is known only by the values that `_stand` gave it.
    near = math.isclose(
        space.clip_start * metres_per_unit(bpy.context.scene), 2 * _PIVOT, rel_tol=1e-4
    )
    if space.as_pointer() in _left_behind:
        return near or space.lens == _LENS
    return near and space.lens == _LENS and not space.overlay.show_overlays


def step_out() -> None:
    """Show the user's own views, so that a saved file opens on them."""
    for space in (area.spaces.active for area in viewports()):
        if is_looking(space) and space.as_pointer() in _left_behind:
            _during_save[space.as_pointer()] = _view_of(space)
            _set_view(space, _left_behind[space.as_pointer()])


def step_back_in() -> None:
    for space in (area.spaces.active for area in viewports()):
        _set_view(space, _during_save.get(space.as_pointer(), ()))
    _during_save.clear()


def forget_views() -> None:
    _left_behind.clear()
    _during_save.clear()


def _view_of(space: Any) -> list[Any]:
    values = [getattr(owner, name) for owner, name in _slots(space)]
    return [value.copy() if hasattr(value, "copy") else value for value in values]


def _set_view(space: Any, values: Sequence[Any]) -> None:
    for (owner, name), value in zip(_slots(space), values, strict=False):
        setattr(owner, name, value)


def _leave(space: Any, scale: float) -> None:
    if not is_looking(space):
        return
    above = Euler((math.radians(30), 0.0, 0.0)).to_quaternion()
    overview = [
        space.region_3d.view_location,
        above,
        _OVERVIEW / scale,
        "PERSP",
        50,
        0.1 / scale,
        True,
    ]
    _set_view(space, _left_behind.pop(space.as_pointer(), overview))


def _slots(space: Any) -> list[tuple[Any, str]]:
    view = [(space.region_3d, name) for name in _VIEW]
    return [*view, (space, "lens"), (space, "clip_start"), (space.overlay, "show_overlays")]


class PANOPLACE_OT_look_through(CameraOperator):
    """See the opening view of the active camera. Orbit to look around"""

    bl_idname = "panoplace.look_through"
    bl_label = "Look Through"
    bl_options: set[str] = set()

    step: EnumProperty(
        name="Step",
        items=[
            ("ACTIVE", "Active", "Stand at the active camera, or else at the first"),
            ("PREVIOUS", "Previous", "Stand at the previous camera of the route"),
            ("NEXT", "Next", "Stand at the next camera of the route"),
            ("LEAVE", "Leave", "Go back to the view that you had before"),
        ],
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        step = properties.bl_rna.properties["step"].enum_items[properties.step]
        return str(cls.__doc__) if properties.step == "ACTIVE" else step.description

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        spaces = [context.space_data] if context.area else [a.spaces.active for a in viewports()]
        return None if any(map(is_looking, spaces)) else super().obstacle(context)

    def run(self, context: Context) -> None:
        space = _viewport(context)
        if self.step == "LEAVE":
            _leave(space, metres_per_unit(context.scene))
            return
        from ..planning.snapshot import NO_CAMERAS
        from ..scene.cameras import camera_objects

        cameras = camera_objects(context.scene)
        if not cameras:
            raise InputError(NO_CAMERAS)
        active = context.view_layer.objects.active
        index = cameras.index(active) if active in cameras else 0
        index = (index + {"ACTIVE": 0, "PREVIOUS": -1, "NEXT": 1}[self.step]) % len(cameras)
        if context.mode == "OBJECT":
            select_only(context, [cameras[index]])
        if not is_looking(space):
            _enter(space, cameras[index], cameras[(index + 1) % len(cameras)])
        _stand(space, cameras[index], metres_per_unit(context.scene))


class PANOPLACE_OT_keep_view(CameraOperator):
    """Let this camera's panorama open in the direction that you are looking"""

    bl_idname = "panoplace.keep_view"
    bl_label = "Open on This View"
    bl_options = {"UNDO"}

    def run(self, context: Context) -> str:
        from ..planning.aiming import require_turnable
        from ..scene.cameras import camera_objects

        space = _viewport(context)
        view, reach = space.region_3d, _STRAYED / metres_per_unit(context.scene)

        def distance(camera: Object) -> float:
            return float((world_matrix(camera).translation - view.view_location).length)

        camera = min(camera_objects(context.scene), key=distance, default=None)
        if camera is None or not is_looking(space) or distance(camera) > reach:
            raise InputError("The view does not stand at a camera. Press Look Through first.")
        require_turnable(context.scene, [camera])
        # The view's right-hand side is level even when it looks straight up or down.
        right = view.view_rotation @ Vector((1, 0, 0))
        aim(camera, math.degrees(math.atan2(-right.y, right.x)) % 360, chosen=True)
        return f'"{camera.name}" opens on this view'


def _viewport(context: Context) -> Any:
    areas = [context.area] if context.area and context.area.type == "VIEW_3D" else viewports()
    if not areas:
        raise InputError("Look Through needs a 3D viewport. Open one.")
    return areas[0].spaces.active


def _enter(space: Any, camera: Object, following: Object) -> None:
    _left_behind[space.as_pointer()] = _view_of(space)
    ahead = world_matrix(following).translation - world_matrix(camera).translation
    turn = Euler((math.pi / 2, 0.0, math.atan2(-ahead.x, ahead.y)))
    space.region_3d.view_rotation = turn.to_quaternion()
    space.overlay.show_overlays = False  # coverage would paint over the very walls to be seen


def _stand(space: Any, camera: Object, scale: float) -> None:
    view = space.region_3d
    view.view_perspective = "PERSP"
    if (heading := heading_of(camera)) is not None:
        view.view_rotation = Euler((math.pi / 2, 0.0, -math.radians(heading))).to_quaternion()
    view.view_location, view.view_distance = world_matrix(camera).translation, _PIVOT / scale
    space.lens, space.clip_start = _LENS, 2 * _PIVOT / scale
