"""Draw Outline, and the undo step that each of its strokes becomes.

They import the geometry when they run, which keeps shapely out of the add-on's start-up.
"""

from collections.abc import Sequence
from typing import Any

import bpy
from bpy.types import Event

from ..aliases import Context
from ..operators.base import SceneOperator, leave_edit_mode
from ..operators.picking import PointPicker, is_picking, region_under
from ..state.activity import ACTIVITY, redraw
from ..state.frame import scene_frame
from ..state.gesture import Place, Shape
from ..state.setting_properties import props
from ..state.units import as_typed
from .state import MODE_ITEMS, MODES, Draft, current_draft, sizes_of

ENTER = ("RET", "NUMPAD_ENTER")
LONGEST_TYPED = 32
HINTS = {
    "first wall": "Click the inside corners of the outer wall. Enter closes it",
    "WALL": "Click from wall to wall for a partition. Enter ends one in the open",
    "DOORWAY": "Click a wall between two rooms",
    "PILLAR": "Click two opposite corners",
    "ERASE": "Draw a box round what is to go",
}


class PANOPLACE_PG_corner(bpy.types.PropertyGroup):
    place: props.FloatVectorProperty(size=2)  # in scene coordinates


class PANOPLACE_OT_draw_stroke(SceneOperator):
    """One stroke of Draw Outline"""

    bl_idname = "panoplace.draw_stroke"
    bl_label = "Draw Outline"
    bl_options = {"UNDO", "INTERNAL"}

    mode: props.EnumProperty(items=MODE_ITEMS)
    corners: props.CollectionProperty(type=PANOPLACE_PG_corner, options={"SKIP_SAVE"})
    elevation: props.FloatProperty(description="In metres", options={"SKIP_SAVE"})

    def run(self, context: Context) -> None:
        from ...core.drafting import edits
        from .outlines import read_level, write_level

        leave_edit_mode(context)
        level, sizes = read_level(context, as_typed(self.elevation)), sizes_of(context)
        places = [(*corner.place, 0) for corner in self.corners]
        # To the micrometre, which takes away the noise of Blender's single precision.
        points = scene_frame(context.scene).to_metres(places)[:, :2].round(6)
        if self.mode == "WALL":
            level = edits.with_walls(level, points, as_typed(sizes.thickness))
        elif self.mode == "DOORWAY":
            level = edits.with_doorway(level, points[0], as_typed(sizes.doorway))
        elif self.mode == "PILLAR":
            level = edits.with_pillar(level, points)
        else:
            level = edits.without_walls(level, points)
        for warning in write_level(context, level):
            self.report({"WARNING"}, warning)


class PANOPLACE_OT_draw_outline(PointPicker):
    bl_idname = "panoplace.draw_outline"
    bl_label = "Draw Outline"

    mode: props.EnumProperty(name="Mode", items=MODE_ITEMS, options={"SKIP_SAVE"})
    new_storey: props.BoolProperty(
        name="New Storey", description="Draw above the highest storey", options={"SKIP_SAVE"}
    )

    @property
    def draft(self) -> Draft:
        assert isinstance(self.gesture, Draft)
        return self.gesture

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.new_storey:
            return "Draw a new storey above the highest one"
        if properties.is_property_set("mode"):
            return next(text for name, _, text in MODE_ITEMS if name == properties.mode)
        return "Draw walls, doorways and pillars with the mouse, or go on with the selected outline"

    def invoke(self, context: Context, event: Event) -> set[str]:
        """While the tool is on, a mode's button changes the mode, and the main button ends it."""
        draft = current_draft()
        if draft and self.properties.is_property_set("mode"):
            _set_mode(context, draft, self.mode)
            return {"CANCELLED"}
        if draft and self.new_storey:
            ACTIVITY.gesture = None
        result = super().invoke(context, event)
        if is_picking(self.tool()) and "RUNNING_MODAL" in result:
            _show_hints(context, self.draft)
        return result

    def shape(self) -> Shape:
        return MODES[self.mode].shape

    def prompt(self) -> str:
        return HINTS[self.mode]

    def begin(self, context: Context) -> None:
        from .outlines import read_level, working_elevation
        from .views import look_at_work

        leave_edit_mode(context)
        self._elevation = working_elevation(context, self.new_storey)
        look_at_work(context, read_level(context, self._elevation))

    def new_gesture(self) -> Draft:
        return Draft(self.tool(), self.shape(), mode=self.mode, elevation=self._elevation)

    def elevation(self, context: Context, index: int) -> float:
        return self._elevation

    def snap(self, context: Context, event: Event, place: Place, reach: float) -> Place:
        from .pen import aim

        return aim(context, self.draft, event, place, reach)

    def label(self, context: Context, points: Sequence[Place]) -> str:
        from .pen import caption

        return caption(context, self.draft, points)

    def follow_mouse(self, context: Context, event: Event, region: Any) -> None:
        draft = self.draft
        draft.shape_corners, draft.in_line_with, draft.wall = [], None, None
        super().follow_mouse(context, event, region)

    def modal(self, context: Context, event: Event) -> set[str]:
        draft = self.draft
        if context.mode != "OBJECT" and ACTIVITY.gesture is draft:
            ACTIVITY.gesture = None
        is_key = ACTIVITY.gesture is draft and event.value == "PRESS"
        if not is_key or (region := region_under(context, event)) is None:
            return super().modal(context, event)
        self.follow_mouse(context, event, region)
        result = self._take_key(context, event)
        if result is None:
            result = super().modal(context, event)
            if event.type in ("LEFTMOUSE", "RIGHTMOUSE") and "RUNNING_MODAL" in result:
                draft.typed = ""
        if ACTIVITY.gesture is draft:
            self.follow_mouse(context, event, region)
            _show_hints(context, draft)
        return result

    def _take_key(self, context: Context, event: Event) -> set[str] | None:
        """None for a key or click that every mouse tool treats alike."""
        draft, key, letter = self.draft, event.type, event.unicode.lower()
        is_command = event.ctrl or event.oskey
        # With no stroke under way, the number pad still turns the view.
        is_digit = letter in set("0123456789.") and (draft.points or not key.startswith("NUMPAD"))
        if draft.typed and key in ENTER:
            return self._enter_typed(context)
        if draft.typed and key in ("ESC", "BACK_SPACE"):
            draft.typed = "" if key == "ESC" else draft.typed[:-1]
        elif is_command and key == "Z" and draft.points:
            draft.points.pop()
        elif is_command:
            return None
        elif (draft.typed and letter.isprintable() and letter) or is_digit:
            draft.typed = (draft.typed + letter)[:LONGEST_TYPED]
        elif mode := next((name for name in MODES if MODES[name].key == key), None):
            _set_mode(context, draft, mode)
        elif key == "LEFTMOUSE" and draft.points[1:] and draft.points[-1] == draft.hover:
            return self.finish(context)  # a double click
        else:
            return None
        return {"RUNNING_MODAL"}

    def _enter_typed(self, context: Context) -> set[str]:
        from .pen import typed_lengths

        draft = self.draft
        lengths = typed_lengths(context, draft)
        if not lengths:
            self.report({"WARNING"}, "That is no length. Type one such as 3.2, 90cm or 10'6\"")
        elif draft.mode == "DOORWAY":
            sizes_of(context).doorway, draft.typed = lengths[0], ""
            redraw("UI")
        elif not (draft.points or draft.wall):
            self.report({"WARNING"}, "Click the first corner, or point at a wall to measure along")
        elif draft.hover:
            draft.points.append(draft.hover)
            draft.typed = ""
            if self.ends_path(draft.points) if draft.shape == "path" else draft.points[1:]:
                return self.finish(context)
        return {"RUNNING_MODAL"}

    def ends_path(self, points: Sequence[Place]) -> bool:
        from ...core.drafting.edits import completes_walls
        from .outlines import drawn_so_far
        from .pen import flat

        return completes_walls(drawn_so_far(bpy.context, self.draft).floor, flat(points))

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        from ...core.drafting.edits import closed_if_apart
        from .outlines import drawn_so_far
        from .pen import flat, typed_lengths

        draft, frame = self.draft, scene_frame(context.scene)
        drawn, corners = drawn_so_far(context, draft), flat(points)
        if draft.mode == "WALL":
            corners = closed_if_apart(drawn.floor, corners)
        elif draft.shape == "box":
            corners = drawn.snapper.box(*corners)
        elif lengths := typed_lengths(context, draft):
            sizes_of(context).doorway = lengths[0]
        places = [frame.to_scene((x, y, 0))[:2].tolist() for x, y in corners]
        listed = [{"name": "", "place": place} for place in places]
        self.run_step("draw_stroke", mode=draft.mode, corners=listed, elevation=draft.elevation)
        if ACTIVITY.refusal and draft.mode == "WALL":  # a long path is worth mending
            draft.points = list(points[:-1])
        return True


def _set_mode(context: Context, draft: Draft, mode: str) -> None:
    draft.mode, draft.shape, draft.points, draft.typed = mode, MODES[mode].shape, [], ""
    ACTIVITY.refusal = None
    _show_hints(context, draft)
    redraw()


def _show_hints(context: Context, draft: Draft) -> None:
    from .outlines import drawn_so_far

    is_first = draft.mode == "WALL" and drawn_so_far(context, draft).floor.is_empty
    hints = [HINTS["first wall" if is_first else draft.mode]]
    if draft.typed:
        hints = ["Enter: use this length", "Backspace: correct it", "Esc: drop it"]
    elif draft.points:
        hints += ["Type a length", "Shift: right angle", "Ctrl: no snapping", "Backspace: back"]
        hints += ["Esc: cancel"]
    else:
        hints += ["Type a width"] if draft.mode == "DOORWAY" else []
        hints += [f"{mode.key}: {mode.label}" for mode in MODES.values()]
        hints += ["Ctrl+Z: undo", "Esc: done"]
    context.workspace.status_text_set("   |   ".join(hints))


CLASSES = (PANOPLACE_PG_corner, PANOPLACE_OT_draw_stroke, PANOPLACE_OT_draw_outline)
