"""Adding the sample that ships with the add-on."""

from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ..aliases import Context
from ..state.migration import migrate
from .base import SceneOperator, leave_edit_mode

SAMPLE = Path(__file__).parents[1] / "sample.blend"


class PANOPLACE_OT_add_sample(SceneOperator):
    """Try PanoPlace on a flat. It comes as a new scene, and yours stays as it is"""

    bl_idname = "panoplace.add_sample"
    bl_label = "Add Sample Scene"
    bl_options = {"UNDO"}

    def run(self, context: Context) -> str:
        from ..planning.session import current_session
        from ..scene.viewport import frame_saved_views

        if not SAMPLE.is_file():
            raise InputError(f"The sample is missing from {SAMPLE.parent}. Reinstall PanoPlace.")
        leave_edit_mode(context)
        before, scene = context.scene, _append_scene(SAMPLE)
        scene.name = "PanoPlace Sample"
        migrate(scene, just_opened=True)
        window: Any = context.window or context.window_manager.windows[0]
        window.scene = scene
        with context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
            if stage := current_session(context).stage:
                frame_saved_views(scene, stage.levels)
        return f'Press Plan Cameras. The scene menu at the top right leads back to "{before.name}"'


def _append_scene(path: Path) -> Any:
    libraries: Any = bpy.data.libraries
    known = set(libraries)
    with libraries.load(str(path), link=False) as (stored, wanted):
        wanted.scenes = stored.scenes[:1]
    bpy.data.batch_remove(set(libraries) - known)  # else the file would name the add-on's folder
    return wanted.scenes[0]


CLASSES = (PANOPLACE_OT_add_sample,)
