"""Operators for rooms, wall marks and zones."""

import textwrap
from typing import Any

from bpy.types import Event

from ...core.errors import InputError
from ...core.geometry.face_kinds import MARKS
from ..aliases import Context
from ..scene.marks import mark_selected_walls
from ..scene.subjects import no_outline_reason, selected_outlines, sources_of
from ..state.owned import role_of, select_only, selection, with_role
from ..state.properties import ZONE_KINDS, require_known_format, set_objects
from ..state.setting_properties import props
from .base import SceneOperator, leave_edit_mode
from .picking import stop_picking

MARK_KINDS = [
    ("REQUIRED", "Required", "Must be seen, even under a budget or a coverage target"),
    ("IGNORED", "Ignored", "Blocks the view but need not be seen"),
    ("GLASS", "Glass", "Seen through, but not walked or linked through"),
    ("NONE", "Plain", "An ordinary wall again"),
]


class PANOPLACE_OT_build_room(SceneOperator):
    """Build floor, walls and ceiling on the selected outlines, which stay as they are"""

    bl_idname = "panoplace.build_room"
    bl_label = "Build Room"

    discard_edits: props.BoolProperty(
        name="Discard Hand Edits",
        description="Build a room again even where edits to its mesh or ceiling cannot be kept",
        options={"SKIP_SAVE"},
    )
    _at_stake: tuple[str, ...] = ()

    def invoke(self, context: Context, event: Event) -> set[str]:
        from ..building.build import at_stake

        try:
            require_known_format(context.scene)
            builds = self._prepare(context)
        except InputError as error:
            return self.refuse(error)
        self._at_stake = tuple(at_stake(build) for build in builds if build.needs_consent)
        if self.discard_edits or not self._at_stake:
            return self.execute(context)
        return context.window_manager.invoke_props_dialog(self, width=400, confirm_text="Build")

    def draw(self, context: Context) -> None:
        for text in self._at_stake:
            column = self.layout.column(align=True)
            for line in textwrap.wrap(text, 60):
                column.label(text=line, translate=False)
        self.layout.prop(self, "discard_edits")
        if self._at_stake and not self.discard_edits:
            self.layout.label(text="Edited rooms stay as they are.", icon="INFO")

    def _prepare(self, context: Context) -> list[Any]:
        from ..building.build import prepare_builds

        scene, outlines = context.scene, selected_outlines(context)
        # With only rooms selected, build those again.
        again = [room for room in selection(context) if sources_of(room)]
        if not outlines and not again:
            raise InputError(no_outline_reason(context))
        if context.mode == "EDIT_MESH":
            for obj in context.objects_in_mode:
                obj.update_from_editmode()
        depsgraph = context.evaluated_depsgraph_get()
        if not outlines:
            return [b for r in again for b in prepare_builds(scene, depsgraph, sources_of(r), r)]
        return prepare_builds(scene, depsgraph, outlines)

    def run(self, context: Context) -> str | None:
        from ...core.summary import counted
        from ..building.build import carry_out
        from ..building.ceilings import remove_stray_ceilings

        builds = self._prepare(context)
        leave_edit_mode(context)
        stop_picking()
        remove_stray_ceilings(context.scene)
        rooms, warnings = carry_out(context.scene, builds, self.discard_edits)
        select_only(context, rooms)
        context.scene.panoplace_sources.show = False  # a drawing would hide the room
        for warning in warnings:
            self.tell("WARNING", warning)
        return None if warnings else f"Built {counted(len(rooms), 'room')}"


class PANOPLACE_OT_include_room(SceneOperator):
    """Choose whether this room is planned"""

    bl_idname = "panoplace.include_room"
    bl_label = "Include Room"
    bl_options = {"UNDO"}

    name: props.StringProperty(name="Room")
    include: props.BoolProperty(name="Include", default=True)

    def run(self, context: Context) -> None:
        state = context.scene.panoplace
        room = next((o for o in with_role(context.scene, "room") if o.name == self.name), None)
        if room is None:
            raise InputError(f'The scene has no room named "{self.name}". Build one first.')
        others = [entry.object for entry in state.left_out if entry.object not in (room, None)]
        set_objects(state.left_out, others if self.include else [*others, room])
        state.outlines.clear()


class PANOPLACE_OT_mark_walls(SceneOperator):
    bl_idname = "panoplace.mark_walls"
    bl_label = "Mark Walls"

    mark: props.EnumProperty(name="Mark", items=MARK_KINDS)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        meaning = next(text for name, _, text in MARK_KINDS if name == properties.mark)
        return f"Mark the selected wall faces. {meaning}"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        editing = context.mode == "EDIT_MESH" and role_of(context.edit_object) == "room"
        return None if editing else "Select wall faces of a room in Edit Mode"

    def run(self, context: Context) -> str:
        from ...core.summary import counted

        rooms = [obj for obj in with_role(context.scene, "room") if obj.mode == "EDIT"]
        count = sum(mark_selected_walls(room, MARKS.get(self.mark.lower(), 0)) for room in rooms)
        if not count:
            raise InputError("No wall is selected. Select faces on the inside of the room.")
        return f"Marked {counted(count, 'wall face')}"


class PANOPLACE_OT_add_zone(SceneOperator):
    bl_idname = "panoplace.add_zone"
    bl_label = "Add Zone"

    kind: props.EnumProperty(name="Kind", items=ZONE_KINDS)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        meaning = next(text for name, _, text in ZONE_KINDS if name == properties.kind)
        return f"Use the selected objects, seen from above, as zones. {meaning}"

    def run(self, context: Context) -> None:
        from ..scene.cameras import camera_objects
        from ..scene.zones import add_zone, read_zone

        cameras = set(camera_objects(context.scene))
        objects = [o for o in selection(context) if role_of(o) != "room" and o not in cameras]
        if not objects:
            raise InputError("Nothing that can be a zone is selected. Select a box or a plane.")
        for obj in objects:
            read_zone(obj, context.evaluated_depsgraph_get())
        for obj in objects:
            add_zone(context.scene, obj, self.kind)


class PANOPLACE_OT_remove_zone(SceneOperator):
    """Stop using this object as a zone. The object stays"""

    bl_idname = "panoplace.remove_zone"
    bl_label = "Remove Zone"
    bl_options = {"UNDO"}

    index: props.IntProperty(name="Index", min=0)

    def run(self, context: Context) -> None:
        zones = context.scene.panoplace.zones
        if self.index >= len(zones):
            raise InputError(f"There is no zone {self.index}: the scene has {len(zones)}.")
        zones.remove(self.index)


CLASSES = (
    PANOPLACE_OT_build_room,
    PANOPLACE_OT_include_room,
    PANOPLACE_OT_mark_walls,
    PANOPLACE_OT_add_zone,
    PANOPLACE_OT_remove_zone,
)
