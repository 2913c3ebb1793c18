"""Operators for the rooms within a storey and the stairs between storeys.

They import the planning modules when they run, which keeps shapely out of the add-on's start-up.
"""

from collections.abc import Sequence
from typing import Any

from bpy.types import Event

from ...core.errors import InputError
from ..aliases import Context
from ..state.frame import scene_frame
from ..state.gesture import Place, Shape
from ..state.owned import select_only
from ..state.setting_properties import props
from .base import SceneOperator, leave_edit_mode
from .picking import PointPicker


def _place(name: str, description: str) -> Any:
    return props.FloatVectorProperty(
        name=name, description=description, subtype="TRANSLATION", options={"HIDDEN", "SKIP_SAVE"}
    )


def _levels(context: Context) -> Any:
    from ..planning.room_editing import current_levels

    return current_levels(context)


class PANOPLACE_OT_rename_room(SceneOperator):
    """Rename this room, and the cameras that are named after it"""

    bl_idname = "panoplace.rename_room"
    bl_label = "Rename Room"
    bl_options = {"UNDO"}
    bl_property = "name"

    location: _place("Location", "A place in the room")
    name: props.StringProperty(
        name="Name", description="Leave it empty for the name that the room came with", maxlen=48
    )

    def invoke(self, context: Context, event: Event) -> set[str]:
        return context.window_manager.invoke_props_dialog(self, confirm_text="Rename")

    def run(self, context: Context) -> None:
        from ..planning.room_editing import Spot, rename

        rename(context, Spot(context, self.location), self.name)


class PANOPLACE_OT_skip_room(SceneOperator):
    bl_idname = "panoplace.skip_room"
    bl_label = "Skip Room"
    bl_options = {"UNDO"}

    location: _place("Location", "A place in the room")
    skip: props.BoolProperty(name="Skip", default=True, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.skip:
            return "Leave this room out: it gets no camera, and its walls need not be seen"
        return "Plan this room again"

    def run(self, context: Context) -> None:
        from ..planning.room_editing import Spot, skip

        skip(context, Spot(context, self.location), self.skip)


class PANOPLACE_OT_split_room(SceneOperator):
    """Part a room along a line, which is extended to the walls"""

    bl_idname = "panoplace.split_room"
    bl_label = "Split Room"
    bl_options = {"UNDO"}

    start: _place("Start", "One end of the line")
    end: _place("End", "Its other end")

    def run(self, context: Context) -> None:
        from ..planning.room_editing import Spot, split

        split(context, Spot(context, self.start), Spot(context, self.end))


class PANOPLACE_OT_merge_rooms(SceneOperator):
    """Make one room of two that meet"""

    bl_idname = "panoplace.merge_rooms"
    bl_label = "Merge Rooms"
    bl_options = {"UNDO"}

    first: _place("First", "A place in the room that keeps its name")
    second: _place("Second", "A place in the other room")

    def run(self, context: Context) -> None:
        from ..planning.room_editing import Spot, merge

        merge(context, Spot(context, self.first), Spot(context, self.second))


class PANOPLACE_OT_reset_rooms(SceneOperator):
    bl_idname = "panoplace.reset_rooms"
    bl_label = "Reset Rooms"
    bl_options = {"UNDO"}

    only_stale: props.BoolProperty(name="Only Stale", options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.only_stale:
            return "Forget the renames, splits, merges and skips that no longer find their room"
        return "Forget every rename, split, merge and skip"

    def run(self, context: Context) -> None:
        from ..planning.room_editing import reset

        reset(context, self.only_stale)


class PANOPLACE_OT_add_stair(SceneOperator):
    """Mark a stair. The plan gets a camera at each end, a link, and a route that uses it"""

    bl_idname = "panoplace.add_stair"
    bl_label = "Add Stair"
    bl_options = {"UNDO"}

    foot: _place("Foot", "Where you stand before the first step")
    head: _place("Head", "Where you stand after the last step")

    def run(self, context: Context) -> None:
        from ..scene.stairs import stair_ends, stair_object

        scene = context.scene
        ends = stair_ends(_levels(context), scene_frame(scene).to_metres([self.foot, self.head]))
        leave_edit_mode(context)
        select_only(context, [stair_object(scene, ends)])


class StoreyPicker(PointPicker):
    """Picks on one storey's floor. It shows that storey alone, since those above would hide it."""

    storey: props.IntProperty(
        name="Storey", description="From 1 upwards", min=1, default=1, options={"SKIP_SAVE"}
    )

    def tool(self) -> str:
        return f"{super().tool()} {self.storey}"

    def begin(self, context: Context) -> None:
        self._elevations = [level.elevation for level in _levels(context)]
        if self.storey > len(self._elevations):
            raise InputError(
                f"There is no storey {self.storey}: the plan has {len(self._elevations)}."
            )
        self._shown_before = context.scene.panoplace.storey
        self.go_to(context, self.storey)

    def go_to(self, context: Context, storey: int) -> None:
        self._elevation = self._elevations[storey - 1]
        self._show(context, storey)

    def _show(self, context: Context, storey: int) -> None:
        if len(self._elevations) > 1 and context.scene.panoplace.storey != storey:
            self.run_step("show_storey", storey=storey)

    def elevation(self, context: Context, index: int) -> float:
        return self._elevation

    def step(self, context: Context, operator: str, **places: Place) -> None:
        to_scene = scene_frame(context.scene).to_scene
        self.run_step(operator, **{name: to_scene(p).tolist() for name, p in places.items()})


class PANOPLACE_OT_pick_split(StoreyPicker):
    """Draw a line across a room to part it in two"""

    bl_idname = "panoplace.pick_split"
    bl_label = "Split"

    def shape(self) -> Shape:
        return "segment"

    def prompt(self) -> str:
        return "Draw a line across the room"

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        self.step(context, "split_room", start=points[0], end=points[1])
        return True


class PANOPLACE_OT_pick_merge(StoreyPicker):
    """Click two rooms that meet to make them one. The first keeps its name"""

    bl_idname = "panoplace.pick_merge"
    bl_label = "Merge"

    def shape(self) -> Shape:
        return "segment"

    def prompt(self) -> str:
        return "Click a room, then the one to add to it"

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        self.step(context, "merge_rooms", first=points[0], second=points[1])
        return True


class PANOPLACE_OT_pick_stair(StoreyPicker):
    """Mark a stair to the storey above: click before its first step, then after its last"""

    bl_idname = "panoplace.pick_stair"
    bl_label = "Add Stair"

    def shape(self) -> Shape:
        return "point"

    def prompt(self) -> str:
        return "Click before the first step, then after the last"

    def begin(self, context: Context) -> None:
        if self.storey == len(_levels(context)):
            raise InputError("There is no storey above this one. Build its room first.")
        super().begin(context)
        self._foot: Place | None = None

    def label(self, context: Context, points: Sequence[Place]) -> str:
        return "Head of the stair" if self._foot else "Foot of the stair"

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        if self._foot is None:
            self._foot = points[0]
            self.go_to(context, self.storey + 1)
            return True
        self._show(context, self._shown_before)
        self.step(context, "add_stair", foot=self._foot, head=points[0])
        return False


CLASSES = (
    PANOPLACE_OT_rename_room,
    PANOPLACE_OT_skip_room,
    PANOPLACE_OT_split_room,
    PANOPLACE_OT_merge_rooms,
    PANOPLACE_OT_reset_rooms,
    PANOPLACE_OT_add_stair,
    PANOPLACE_OT_pick_split,
    PANOPLACE_OT_pick_merge,
    PANOPLACE_OT_pick_stair,
)
