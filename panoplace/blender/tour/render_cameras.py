"""Real equirectangular cameras at the plan's positions, for people who render with other tools."""

from __future__ import annotations

from ..aliases import Context, Object
from ..operators.base import leave_edit_mode
from ..state.owned import (
    is_editable,
    new_object,
    objects_elsewhere,
    own_collection,
    remove_objects,
    with_role,
)
from .base import CameraOperator, plan_of
from .studio import FACING_NORTH, equirectangular_camera

_ROLE = "render_camera"
_SOURCE = "panoplace_camera"  # the name of the plan's camera that it stands at


class PANOPLACE_OT_add_render_cameras(CameraOperator):
    """Put a 360° Cycles camera at each position, or move those made before to where they now are"""

    bl_idname = "panoplace.add_render_cameras"
    bl_label = "Make Blender Cameras"
    bl_options = {"REGISTER", "UNDO"}

    def run(self, context: Context) -> str:
        from ...core.route.route import visits
        from ...core.summary import counted
        from ..state.frame import scene_frame

        scene, plan = context.scene, plan_of(context)
        leave_edit_mode(context)
        old = with_role(scene, _ROLE)
        # Those that stay keep what the user has set on them, and their place as the scene's camera.
        free = {obj for obj in old if is_editable(obj)} - objects_elsewhere(scene)
        by_source = {obj.get(_SOURCE): obj for obj in sorted(free, key=_name, reverse=True)}
        kept = {camera.name: by_source.get(camera.name) for camera in plan.cameras}
        remove_objects(scene, set(old) - set(kept.values()))
        for _, _, camera in visits(plan):
            obj = kept[camera.name]
            if obj is None:
                name = f"{camera.name} Camera"
                collection = own_collection(scene, "render_cameras")
                obj = new_object(collection, name, _ROLE, equirectangular_camera(scene, name))
                obj.rotation_euler, obj[_SOURCE] = FACING_NORTH, camera.name
            obj.location = scene_frame(scene).to_scene(camera.position).tolist()
        advice = "" if scene.render.engine == "CYCLES" else " They need the Cycles render engine."
        return f"{counted(len(kept))} for rendering. Set a 2:1 resolution.{advice}"


def _name(obj: Object) -> str:
    return obj.name
