"""Operators that turn a file or a 3D interior into editable outlines."""

import math
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from uuid import uuid4

import bmesh
import bpy
from bpy.types import Event

from ...core.errors import InputError
from ...formats.sources.reading import SUFFIXES
from ..aliases import Context, Scene
from ..operators.base import SceneOperator
from ..state.activity import redraw
from ..state.owned import remove_objects, selection, with_role
from ..state.setting_properties import props
from ..state.units import metres_per_unit
from .state import (
    DRAWINGS,
    OPTIONS,
    SOURCE,
    SourceOptions,
    TraceRefused,
    draw_options,
    numbers_of,
    sources_of,
    state_of,
)


class TracingOperator(SceneOperator):
    bl_options = {"UNDO"}

    def refuse(self, error: InputError) -> set[str]:
        """A drawing that gave no floor is still an undo step, since corrections build on it."""
        if not isinstance(error, TraceRefused):
            return super().refuse(error)
        sources_of(bpy.context.scene).show = True
        redraw()
        self.tell("ERROR", str(error))
        return {"FINISHED"}


class SourceOperator(SourceOptions, TracingOperator):
    """Starts on a new source. The panel then offers its options, so there is no redo panel."""

    rooms: props.StringProperty(
        name="Rooms",
        description="Names or numbers of the rooms to keep, separated by semicolons",
        options={"SKIP_SAVE"},
    )
    storeys: props.StringProperty(
        name="Storeys",
        description="Names or numbers of the storeys to keep, separated by semicolons",
        options={"SKIP_SAVE"},
    )

    def begin(self, context: Context, title: str, filepath: str) -> Any:
        sources = sources_of(context.scene)
        _drop_idle_sources(context.scene)
        state = sources.entries.add()
        sources.active = len(sources.entries) - 1
        state.name, state.title, state.filepath, state.token = title, title, filepath, uuid4().hex
        for name in OPTIONS:
            setattr(state, name, getattr(self, name))
        return state

    def finish(self, context: Context, layers: str = "") -> str:
        from .sources import Choices, trace_source

        lists = (layers, self.storeys, self.rooms)
        words = (tuple(filter(None, map(str.strip, text.split(";")))) for text in lists)
        return trace_source(context, Choices(*words))


def _drop_idle_sources(scene: Scene) -> None:
    """Those with neither an outline nor a correction."""
    entries = sources_of(scene).entries
    tokens = {obj.get(SOURCE) for obj in with_role(scene, "outline")}
    for index, entry in reversed(list(enumerate(entries))):
        if entry.token not in tokens and not entry.corrections:
            entries.remove(index)


class PANOPLACE_OT_import_plan(SourceOperator):
    """Trace the floor of a drawing or model as an outline"""

    bl_idname = "panoplace.import_plan"
    bl_label = "Import Floor Plan"
    bl_description = (
        "Trace the floor of a drawing or model (DXF, SVG, GeoJSON, OBJ, glTF) as an outline. "
        "IFC files need IfcOpenShell, which comes with the Bonsai extension"
    )

    filepath: props.StringProperty(name="File", subtype="FILE_PATH", options={"SKIP_SAVE"})
    filter_glob: props.StringProperty(
        default=";".join(f"*{suffix}" for suffix in SUFFIXES), options={"HIDDEN"}
    )
    layers: props.StringProperty(
        name="Layers",
        description="Wall layers, separated by semicolons. Leave empty for the suggested ones",
        options={"SKIP_SAVE"},
    )

    def invoke(self, context: Context, event: Event) -> set[str]:
        context.window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def draw(self, context: Context) -> None:
        draw_options(self.layout, context, self)
        is_browsing = context.area is not None and context.area.type == "FILE_BROWSER"
        if is_browsing and find_spec("ifcopenshell") is None:
            self.layout.label(text="IFC needs the Bonsai extension", icon="INFO")

    def run(self, context: Context) -> str:
        path = bpy.path.abspath(self.filepath)
        if not Path(path).is_file():
            raise InputError(f'There is no file "{path}". Choose a drawing or a model.')
        if path.lower().endswith(DRAWINGS):
            return self._import_drawing(context, Path(path).absolute())
        self.begin(context, Path(path).name, str(Path(path).absolute()))
        return self.finish(context, self.layers)

    def _import_drawing(self, context: Context, path: Path) -> str:
        from .retracing import drawing_at
        from .underlay import look_at_drawing

        drawing_at(path)  # a file that cannot be read is refused before anything changes
        self.begin(context, path.name, str(path))
        try:
            return self.finish(context, self.layers)
        finally:
            if state_of(context).applied:  # traced, or refused with something to show
                sources_of(context.scene).show = True
                look_at_drawing(context)


class PANOPLACE_OT_trace_interior(SourceOperator):
    """Cut through a 3D interior and trace its floor as an outline. The model stays as it is"""

    bl_idname = "panoplace.trace_interior"
    bl_label = "Trace Interior"

    collection: props.StringProperty(
        name="Collection", description="Trace this instead of the selection", options={"SKIP_SAVE"}
    )

    def run(self, context: Context) -> str:
        objects, title = selection(context), "Selected objects"
        if self.collection:
            if self.collection not in bpy.data.collections:
                raise InputError(f'There is no collection "{self.collection}". Check the name.')
            objects = bpy.data.collections[self.collection].all_objects
            objects, title = [obj for obj in objects if obj.visible_get()], self.collection
        if not objects:
            raise InputError("There is nothing to trace. Select the walls and floors.")
        state = self.begin(context, title, "")
        for obj in objects:
            state.objects.add().name = obj.name
        return self.finish(context)


class PANOPLACE_OT_trace_again(TracingOperator):
    """Trace the source with the choices above. This replaces its outlines, edits included"""

    bl_idname = "panoplace.trace_again"
    bl_label = "Trace Again"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if state_of(context) else "Import or trace something first"

    def run(self, context: Context) -> str:
        from .sources import ticked, trace_source

        return trace_source(context, ticked(state_of(context)))


class PANOPLACE_OT_set_edge_length(TracingOperator):
    """Say how long the selected edge of the outline really is, and trace again at that scale"""

    bl_idname = "panoplace.set_edge_length"
    bl_label = "Set Edge Length"

    length: props.FloatProperty(
        name="Length (m)", description="The real length in metres", default=1.0, min=0.01
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        state, obj = state_of(context), context.edit_object
        is_ours = state and state.filepath and obj and obj.get(SOURCE) == state.token
        if is_ours and obj.data.total_vert_sel == 2:
            return None
        return "Select one edge, or two vertices, of the imported outline in Edit Mode"

    def invoke(self, context: Context, event: Event) -> set[str]:
        self.length = _selected_length(context)
        return context.window_manager.invoke_props_dialog(self)

    def run(self, context: Context) -> str:
        from .sources import ticked, trace_source

        state = state_of(context)
        factor = self.length / _selected_length(context)
        if known := next((each for each in state.corrections if each.kind == "LENGTH"), None):
            *ends, metres = numbers_of(known)
            known.numbers = " ".join(map(repr, (*ends, metres * factor)))
        else:
            state.scale *= factor
        return trace_source(context, ticked(state))


def _selected_length(context: Context) -> float:
    obj = context.edit_object
    ends = [vertex.co[:] for vertex in bmesh.from_edit_mesh(obj.data).verts if vertex.select]
    return max(math.dist(ends[0], ends[1]) * metres_per_unit(context.scene), 1e-6)


class PANOPLACE_OT_clear_repairs(SceneOperator):
    """Remove the marks that show repairs and open places"""

    bl_idname = "panoplace.clear_repairs"
    bl_label = "Clear Repair Marks"

    def run(self, context: Context) -> None:
        remove_objects(context.scene, with_role(context.scene, "repair"))
        if state := state_of(context):
            state.notes.clear()


CLASSES = (
    PANOPLACE_OT_import_plan,
    PANOPLACE_OT_trace_interior,
    PANOPLACE_OT_trace_again,
    PANOPLACE_OT_set_edge_length,
    PANOPLACE_OT_clear_repairs,
)
