"""Operators for looking at a plan."""

from ...core.errors import InputError
from ..aliases import Context
from ..state.activity import ACTIVITY
from ..state.setting_properties import props
from .base import Operator, SceneOperator, leave_edit_mode


class PANOPLACE_OT_show_place(Operator):
    """Centre the view on this place"""

    bl_idname = "panoplace.show_place"
    bl_label = "Show Place"
    bl_options = {"INTERNAL"}

    location: props.FloatVectorProperty(name="Location", subtype="TRANSLATION")
    size: props.FloatProperty(name="Size", description="Metres to have in view", default=6, min=0.1)

    def execute(self, context: Context) -> set[str]:
        from ..scene.viewport import show_place
        from ..state.frame import scene_frame

        show_place(context, scene_frame(context.scene).to_metres(self.location).tolist(), self.size)
        return {"FINISHED"}


class PANOPLACE_OT_dismiss(SceneOperator):
    """Hide this message"""

    bl_idname = "panoplace.dismiss"
    bl_label = "Dismiss"
    bl_options = {"INTERNAL"}

    def run(self, context: Context) -> None:
        ACTIVITY.refusal = None


class PANOPLACE_OT_show_storey(SceneOperator):
    """Show only this storey: its overlay, and the objects that stand on it"""

    bl_idname = "panoplace.show_storey"
    bl_label = "Show Storey"
    bl_options = {"UNDO"}

    storey: props.IntProperty(name="Storey", description="From 1 upwards; 0 shows all", min=0)

    def run(self, context: Context) -> None:
        from ..planning.session import current_session
        from ..scene.level_view import show_chosen_level

        stage = current_session(context).stage
        levels = stage.levels if stage else ()
        if self.storey > len(levels):
            raise InputError(f"There is no storey {self.storey}: the plan has {len(levels)}.")
        context.scene.panoplace.storey = self.storey
        show_chosen_level(context, levels)


class PANOPLACE_OT_bake_coverage(SceneOperator):
    """Make the wall colours a mesh, for renders and for people without the add-on"""

    bl_idname = "panoplace.bake_coverage"
    bl_label = "Bake Coverage"

    def run(self, context: Context) -> str:
        from ..overlay.bake import bake_coverage
        from ..planning.session import current_session

        leave_edit_mode(context)
        return f'Baked as "{bake_coverage(context.scene, current_session(context)).name}"'


CLASSES = (
    PANOPLACE_OT_show_place,
    PANOPLACE_OT_dismiss,
    PANOPLACE_OT_show_storey,
    PANOPLACE_OT_bake_coverage,
)
