"""Operators that put a drawing's trace right, with the mouse or from a script."""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from bpy.types import Event

from ...core.errors import InputError
from ...formats.command_line import posix_command, setting_flags, windows_command
from ...formats.sources.import_options import flags_of
from ..aliases import Context
from ..operators.base import SceneOperator
from ..operators.known_length import KnownLength
from ..operators.picking import PointPicker, stop_picking
from ..state.gesture import Place, Shape
from ..state.setting_properties import props
from ..state.setting_values import read_values
from ..state.units import as_typed, display_units
from .state import TraceRefused, is_drawing, sources_of, state_of

# For each tool: its name, what it does, its gesture, and what the status bar asks for.
TOOLS: dict[str, tuple[str, str, Shape, str]] = {
    "CROP": (
        "Crop",
        "Drag a box round the plan, to leave out the other views and the legend",
        "box",
        "Drag a box round the plan",
    ),
    "WALL_LIKE": (
        "Walls Like",
        "Click a wall, to say that walls look like this. Further clicks add further looks",
        "point",
        "Click a line or a fill that is wall",
    ),
    "FLOOR": (
        "Floor or Not",
        "Click an area to make it floor, or a room to leave it out",
        "point",
        "Click an area to make it floor, or a room to leave it out",
    ),
    "LENGTH": (
        "Length",
        "Click two points and say how far apart they really are, which sets the size",
        "segment",
        "Click both ends of a known length. Hold Ctrl not to snap",
    ),
    "DOOR": (
        "Door",
        "Stroke along a wall, or across it, to open a doorway",
        "segment",
        "Stroke the doorway. Hold Ctrl not to snap",
    ),
    "WALL": (
        "Wall",
        "Stroke a wall that the drawing lacks",
        "segment",
        "Stroke the wall. Hold Ctrl not to snap",
    ),
}
_TOOL_ITEMS = [(kind, label, text) for kind, (label, text, _, _) in TOOLS.items()]


class DrawingOperator(SceneOperator):
    """Greyed out unless the source is a drawing."""

    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        source = state_of(context)
        return (
            None if is_drawing(source) and source.applied else "Import a DXF or SVG drawing first"
        )

    def follow(self, context: Context) -> str | None:
        """Trace again. A refusal is no error here: further corrections may be needed to lift it."""
        from .sources import ticked, trace_source

        try:
            return trace_source(context, ticked(state_of(context)))
        except TraceRefused as refusal:
            self.tell("WARNING", str(refusal))
            return None


class PANOPLACE_OT_correct_trace(KnownLength, DrawingOperator):
    """Add a correction to the drawing's trace. This replaces its outlines, edits included"""

    bl_idname = "panoplace.correct_trace"
    bl_label = "Correct Trace"

    kind: props.EnumProperty(name="Kind", items=_TOOL_ITEMS)

    def invoke(self, context: Context, event: Event) -> set[str]:
        return self.ask_length(context) if self.kind == "LENGTH" else self.execute(context)

    def run(self, context: Context) -> str | None:
        from ..state.frame import scene_frame
        from . import corrections
        from .retracing import latest_attempt
        from .sources import ticked, trial_picture

        source, frame = state_of(context), scene_frame(context.scene)
        choices, picture = ticked(source), latest_attempt(source).picture
        start, end = (tuple(frame.to_metres((*p, 0))[:2].tolist()) for p in (self.start, self.end))
        if self.kind == "FLOOR":
            was_floor = corrections.is_floor(picture, start)
            if corrections.withdraw_clicks_near(source, picture, start):
                picture = trial_picture(context, choices)
            if corrections.is_floor(picture, start) == was_floor:
                kind = "OUTSIDE" if was_floor else "INSIDE"
                corrections.add_correction(source, picture, kind, [start])
        else:
            places = [start] if self.kind == "WALL_LIKE" else [start, end]
            metres = as_typed(self.length * frame.scale)
            corrections.add_correction(source, picture, self.kind, places, metres)
        return self.follow(context)


class PANOPLACE_OT_pick_correction(PointPicker):
    bl_idname = "panoplace.pick_correction"
    bl_label = "Correct Trace"

    kind: props.EnumProperty(name="Kind", items=_TOOL_ITEMS)

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return f"{TOOLS[properties.kind][1]}. This replaces the outline, edits included"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if not sources_of(context.scene).show:
            return "Show the drawing first"
        return DrawingOperator.obstacle(context)

    def tool(self) -> str:
        return f"correct {self.kind}"

    def shape(self) -> Shape:
        return TOOLS[self.kind][2]

    def prompt(self) -> str:
        return TOOLS[self.kind][3]

    def begin(self, context: Context) -> None:
        from .retracing import latest_attempt

        latest_attempt(state_of(context))  # refuses if the file is gone

    def elevation(self, context: Context, index: int) -> float:
        return float(state_of(context).elevation)

    def snap(self, context: Context, event: Event, place: Place, reach: float) -> Place:
        from .corrections import snapped
        from .underlay import shown_picture

        picture = shown_picture(context)
        if self.shape() != "segment" or event.ctrl or picture is None:
            return place
        # A length may be taken from a dimension line. Half the reach, since drawings are dense.
        x, y = snapped(picture, place[:2], reach / 2, walls_only=self.kind != "LENGTH")
        return x, y, place[2]

    def label(self, context: Context, points: Sequence[Place]) -> str:
        from .underlay import shown_picture

        picture = shown_picture(context)
        if self.shape() == "segment" and len(points) == 2 and picture and picture.sized:
            return display_units(context.scene).length(math.dist(*points))
        return ""

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        from ..state.frame import scene_frame
        from .underlay import look_at_drawing

        start, end = scene_frame(context.scene).to_scene([points[0], points[-1]])[:, :2].tolist()
        self.run_step("correct_trace", "INVOKE_DEFAULT", kind=self.kind, start=start, end=end)
        if self.kind == "CROP":
            with suppress(InputError):  # the step has already said that the file is gone
                look_at_drawing(context)
        return self.kind not in ("CROP", "LENGTH")


class PANOPLACE_OT_remove_correction(DrawingOperator):
    bl_idname = "panoplace.remove_correction"
    bl_label = "Remove Correction"

    index: props.IntProperty(name="Index", default=-1, min=-1, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        return "Take back " + ("all corrections" if properties.index < 0 else "this correction")

    def run(self, context: Context) -> str | None:
        from .retracing import latest_attempt
        from .sources import ticked

        source = state_of(context)
        if self.index >= (count := len(source.corrections)):
            raise InputError(f"There is no correction {self.index}: the drawing has {count}.")
        ticked(source), latest_attempt(source)  # whatever they refuse, before anything changes
        if self.index < 0:
            source.corrections.clear()
        else:
            source.corrections.remove(self.index)
        return self.follow(context)


class PANOPLACE_OT_show_source(DrawingOperator):
    bl_idname = "panoplace.show_source"
    bl_label = "Show Drawing"

    show: props.BoolProperty(name="Show", default=True, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.show:
            return "Look down on the drawing and its trace, and correct the trace"
        return "Hide the drawing. Its corrections are kept"

    def run(self, context: Context) -> None:
        from .underlay import look_at_drawing

        if self.show:
            look_at_drawing(context)
        else:
            stop_picking()
        sources_of(context.scene).show = self.show


class PANOPLACE_OT_copy_command(SceneOperator):
    """Copy the command that traces this file the same way, and plans it with these settings"""

    bl_idname = "panoplace.copy_command"
    bl_label = "Copy Command"
    bl_options: set[str] = set()

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        source = state_of(context)
        return None if source and source.filepath and source.applied else "Import a file first"

    def run(self, context: Context) -> str:
        words = command_words(context)
        if os.name == "nt":
            command, powershell_only = windows_command(words)
        else:
            command, powershell_only = posix_command(words), False
        context.window_manager.clipboard = command
        return "Copied the command" + (", for PowerShell" if powershell_only else "")


def command_words(context: Context) -> list[str]:
    from .retracing import options_from_text, path_of

    source = state_of(context)
    path = path_of(source).absolute()
    flags = flags_of(options_from_text(source.applied))
    flags += setting_flags(read_values(context.scene.panoplace))
    output = path.with_name(f"{path.stem}-plan.json")
    return ["blender", "-b", "-c", "panoplace", "plan", str(path), *flags, "-o", str(output)]


CLASSES = (
    PANOPLACE_OT_correct_trace,
    PANOPLACE_OT_pick_correction,
    PANOPLACE_OT_remove_correction,
    PANOPLACE_OT_show_source,
    PANOPLACE_OT_copy_command,
)
