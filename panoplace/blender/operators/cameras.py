"""Operators for working on cameras, links and the route by hand."""

from typing import Any

from ...core.errors import InputError
from ..aliases import Context, Object
from ..state.frame import world_matrix
from ..state.owned import select_only, selection
from ..state.setting_properties import props
from .base import SceneOperator, leave_edit_mode


def selected_cameras(context: Context, least: int = 1) -> list[Object]:
    from ..scene.cameras import camera_objects

    selected = set(selection(context))
    found = [obj for obj in camera_objects(context.scene) if obj in selected]
    if len(found) < least:
        wanted = "a camera" if least == 1 else "two cameras"
        raise InputError(f"Select {wanted} first. Your own count after Check My Cameras.")
    return found


class CameraEdit(SceneOperator):
    sidebar_step = "cameras"


class PANOPLACE_OT_add_camera(CameraEdit):
    """Add a locked camera at the 3D cursor, at camera height"""

    bl_idname = "panoplace.add_camera"
    bl_label = "Add Camera"

    def run(self, context: Context) -> None:
        from ...core.geometry.levels import level_at
        from ...core.model import floor_height
        from ..planning.aiming import aim_at_best_views
        from ..planning.numbering import name_cameras
        from ..planning.session import current_session
        from ..scene.cameras import add_locked
        from ..scene.scene_job import read_premises
        from ..scene.subjects import objects_to_plan, remember_planned
        from ..state.frame import scene_frame

        scene, objects = context.scene, objects_to_plan(context)
        premises = read_premises(scene, context.evaluated_depsgraph_get(), objects)
        levels, shown = premises.levels, scene.panoplace.storey
        x, y, z = scene_frame(scene).to_metres(scene.cursor.location).tolist()
        level = levels[shown - 1 if 0 < shown <= len(levels) else level_at(levels, (x, y, z))]
        leave_edit_mode(context)
        remember_planned(scene, objects)
        height = floor_height(level, (x, y)) + premises.settings.camera_height
        added = add_locked(scene, (x, y, height))
        session = current_session(context)
        if session.stage and not session.problem:
            aim_at_best_views(scene, session, [added])
            if session.stage.settings.room_names:
                name_cameras(scene, session.stage)
        select_only(context, [added])


class PANOPLACE_OT_aim_cameras(CameraEdit):
    """Turn the selected cameras to the view that shows most of their room"""

    bl_idname = "panoplace.aim_cameras"
    bl_label = "Best Opening View"

    def run(self, context: Context) -> None:
        from ..planning.aiming import aim_at_best_views, require_turnable
        from ..planning.session import current_session

        cameras = selected_cameras(context)
        require_turnable(context.scene, cameras)
        aim_at_best_views(context.scene, current_session(context), cameras)


class PANOPLACE_OT_lock_cameras(CameraEdit):
    bl_idname = "panoplace.lock_cameras"
    bl_label = "Lock Cameras"

    lock: props.BoolProperty(name="Lock", default=True, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.lock:
            return "Keep the selected cameras when planning again; the planner fills in the rest"
        return "Let the planner replace the selected cameras. Your own objects are never deleted"

    def run(self, context: Context) -> None:
        from ..scene.cameras import camera_objects, list_cameras, locked_objects

        chosen, cameras = set(selected_cameras(context)), camera_objects(context.scene)
        locked = locked_objects(context.scene, cameras)
        list_cameras(context.scene, cameras, locked | chosen if self.lock else locked - chosen)


class PANOPLACE_OT_clear_cameras(CameraEdit):
    """Delete PanoPlace's cameras, locked ones too, and stop counting your own, which stay"""

    bl_idname = "panoplace.clear_cameras"
    bl_label = "Clear Cameras"

    def run(self, context: Context) -> None:
        from ..scene.cameras import place_cameras
        from ..state.record import clear_record

        leave_edit_mode(context)
        place_cameras(context.scene, ())
        context.scene.panoplace.link_edits.clear()
        clear_record(context.scene)


class PANOPLACE_OT_select_cameras(CameraEdit):
    """Select these cameras"""

    bl_idname = "panoplace.select_cameras"
    bl_label = "Select Cameras"

    which: props.EnumProperty(
        name="Which",
        items=[
            ("REDUNDANT", "Redundant", "Cameras that can all go without losing any wall"),
            ("MISPLACED", "Misplaced", "Cameras off the floor, too near a wall or in a zone"),
            ("CRAMPED", "Cramped", "Cameras against a wall or furniture, or in a doorway"),
        ],
    )
    name: props.StringProperty(name="Name", description="Only this one", options={"SKIP_SAVE"})

    def run(self, context: Context) -> None:
        from ..planning.session import current_session
        from ..scene.viewport import show_place

        session = current_session(context)
        if session.stage is None:
            raise session.problem or InputError("There are no cameras yet. Plan or check first.")
        found = session.redundant() if self.which == "REDUNDANT" else session.stage.live.misplaced
        if self.which == "CRAMPED":
            found = sorted(session.cramped())
        names = [name for name in found if self.name in ("", name)]
        leave_edit_mode(context)
        select_only(context, [context.scene.objects[name] for name in names])
        if len(names) == 1:
            show_place(context, session.cameras[names[0]].position, 10)


class PANOPLACE_OT_link_cameras(CameraEdit):
    bl_idname = "panoplace.link_cameras"
    bl_label = "Link Cameras"

    link: props.BoolProperty(name="Link", default=True, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.link:
            return "Link the two selected cameras, also between storeys"
        return "Remove the link between the two selected cameras"

    def run(self, context: Context) -> None:
        from ..scene.links import edit_link

        cameras = selected_cameras(context, least=2)
        if len(cameras) > 2:
            raise InputError(f"{len(cameras)} cameras are selected. Select just two.")
        edit_link(context.scene, cameras[0], cameras[1], self.link)


class PANOPLACE_OT_reset_links(CameraEdit):
    """Forget every link that was added or removed by hand"""

    bl_idname = "panoplace.reset_links"
    bl_label = "Reset Links"

    def run(self, context: Context) -> None:
        context.scene.panoplace.link_edits.clear()


class PANOPLACE_OT_number_cameras(CameraEdit):
    bl_idname = "panoplace.number_cameras"
    bl_label = "Renumber Along Route"

    start_here: props.BoolProperty(
        name="Start Here",
        description="Begin at the selected object, or else at the 3D cursor",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.start_here:
            return "Begin the route at the selected camera or empty, or else near the 3D cursor"
        return "Find a short walk through the cameras as they stand, and number them along it"

    def run(self, context: Context) -> str:
        from ..planning.numbering import number_along_route
        from ..planning.session import current_session

        scene, start = context.scene, None
        if self.start_here:
            places = [world_matrix(o).translation for o in selection(context) if o.type != "MESH"]
            start = places[0] if len(places) == 1 else scene.cursor.location
        length = number_along_route(scene, current_session(context), start)
        scene.panoplace.show_route = True
        return f"The route is {length:.1f} m long"


CLASSES = (
    PANOPLACE_OT_add_camera,
    PANOPLACE_OT_aim_cameras,
    PANOPLACE_OT_lock_cameras,
    PANOPLACE_OT_clear_cameras,
    PANOPLACE_OT_select_cameras,
    PANOPLACE_OT_link_cameras,
    PANOPLACE_OT_reset_links,
    PANOPLACE_OT_number_cameras,
)
