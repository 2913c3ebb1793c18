"""A picture of a floor plan to draw over: an image empty, with its picture packed in the file."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import bpy
from bpy.types import Event
from mathutils import Vector

from ...core.errors import InputError
from ...core.tolerances import MAX_EXTENT
from ..aliases import Context, Object
from ..operators.base import SceneOperator, leave_edit_mode
from ..operators.known_length import KnownLength
from ..operators.picking import PointPicker, stop_picking
from ..state.frame import scene_frame
from ..state.gesture import Place, Shape
from ..state.owned import is_editable, new_object, own_collection, remove_objects
from ..state.setting_properties import props
from .state import IS_SCALED, UNDERLAY, current_draft, underlays

FIRST_SIZE = 15.0  # metres along its longer side, until it is scaled
SINK = 0.02  # metres under the floor, which then covers it
OPACITY = 0.6


def _remove_underlays(context: Context) -> None:
    old = underlays(context.scene)
    pictures = {obj.data for obj in old if obj.data and obj.data.get(UNDERLAY)}
    remove_objects(context.scene, old)
    bpy.data.batch_remove([picture for picture in pictures if not picture.users])


class PANOPLACE_OT_add_underlay(SceneOperator):
    """Lay a PNG, JPEG or PDF page of a floor plan on the floor, to draw over it"""

    bl_idname = "panoplace.add_underlay"
    bl_label = "Lay Picture Under"
    bl_options = {"UNDO"}

    filepath: props.StringProperty(subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: props.StringProperty(default="*.png;*.jpg;*.jpeg;*.pdf", options={"HIDDEN"})
    page: props.IntProperty(
        name="PDF Page", description="From 1", min=1, default=1, options={"SKIP_SAVE"}
    )
    _by_hand = False

    def invoke(self, context: Context, event: Event) -> set[str]:
        self._by_hand = True
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def execute(self, context: Context) -> set[str]:
        result = super().execute(context)
        if self._by_hand and result == {"FINISHED"}:
            operators: Any = bpy.ops
            operators.panoplace.pick_underlay_scale("INVOKE_DEFAULT")
        return result

    def run(self, context: Context) -> str | None:
        from ...formats.sources.floor_picture import read_floor_picture
        from .outlines import working_elevation
        from .views import look_at_picture

        path = Path(bpy.path.abspath(self.filepath))
        picture = read_floor_picture(path, self.page)
        scene, frame, draft = context.scene, scene_frame(context.scene), current_draft()
        elevation = draft.elevation if draft else working_elevation(context)
        leave_edit_mode(context)
        stop_picking()
        _remove_underlays(context)
        image: Any = bpy.data.images.new(path.name, 1, 1)
        image.pack(data=picture.png, data_len=len(picture.png))
        image.source, image[UNDERLAY] = "FILE", True
        obj = new_object(own_collection(scene, "rooms"), "Underlay", UNDERLAY)
        obj.empty_display_type, obj.data = "IMAGE", image
        obj.empty_display_size = FIRST_SIZE / frame.scale
        obj.location.z = (elevation - SINK) / frame.scale
        obj.use_empty_image_alpha, obj.color[3] = True, OPACITY
        obj.hide_select = obj.hide_render = True  # a click or a box on the floor would take it
        context.view_layer.update()
        look_at_picture(context, obj)
        return f"This is page {self.page} of {picture.pages}" if picture.pages > 1 else None


class UnderlayOperator(SceneOperator):
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        found = any(map(is_editable, underlays(context.scene)))
        return None if found else "Lay a picture under the outline first"

    def underlay(self, context: Context) -> Object:
        return next(filter(is_editable, underlays(context.scene)))


class PANOPLACE_OT_scale_underlay(KnownLength, UnderlayOperator):
    """Scale the picture so that two points on it lie a known length apart"""

    bl_idname = "panoplace.scale_underlay"
    bl_label = "Scale Picture"

    def invoke(self, context: Context, event: Event) -> set[str]:
        return self.ask_length(context)

    def run(self, context: Context) -> None:
        from ...core.units import spoken
        from .views import look_at_picture

        obj, apart = self.underlay(context), math.dist(self.start, self.end)
        if not apart > 0:
            raise InputError("The two points are the same. Click both ends of a known length.")
        growth = self.length / apart
        metres = obj.empty_display_size * max(obj.scale) * scene_frame(context.scene).scale * growth
        if not 1 <= metres <= MAX_EXTENT:
            raise InputError(
                f"That would make the picture {spoken(metres)} across. Check the length's unit."
            )
        # About the first point, which may already lie on a corner of the outline.
        fixed = Vector((*self.start, obj.location.z))
        obj.location = fixed + (obj.location - fixed) * growth
        obj.scale *= growth
        obj[IS_SCALED] = True
        context.view_layer.update()
        look_at_picture(context, obj)


class PANOPLACE_OT_pick_underlay_scale(PointPicker):
    """Click both ends of a known length on the picture, then type that length"""

    bl_idname = "panoplace.pick_underlay_scale"
    bl_label = "Set Scale"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return UnderlayOperator.obstacle(context)

    def shape(self) -> Shape:
        return "segment"

    def prompt(self) -> str:
        return "Click both ends of a known length on the picture: the longer, the better"

    def elevation(self, context: Context, index: int) -> float:
        return underlays(context.scene)[0].location.z * scene_frame(context.scene).scale

    def label(self, context: Context, points: Sequence[Place]) -> str:
        return "Its other end" if len(points) > 1 else "One end of a known length"

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        start, end = scene_frame(context.scene).to_scene(points)[:, :2].tolist()
        self.run_step("scale_underlay", "INVOKE_DEFAULT", start=start, end=end)
        return False


class PANOPLACE_OT_remove_underlay(UnderlayOperator):
    """Take the picture away. The outline stays"""

    bl_idname = "panoplace.remove_underlay"
    bl_label = "Remove Picture"

    def run(self, context: Context) -> None:
        leave_edit_mode(context)
        _remove_underlays(context)


CLASSES = (
    PANOPLACE_OT_add_underlay,
    PANOPLACE_OT_scale_underlay,
    PANOPLACE_OT_pick_underlay_scale,
    PANOPLACE_OT_remove_underlay,
)
