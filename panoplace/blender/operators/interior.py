"""Find Floor, and the click that says which place is the building."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from bpy.types import Event

from ..aliases import Context
from ..state.frame import scene_frame
from ..state.gesture import Place, Shape
from ..state.setting_properties import props
from .base import leave_edit_mode
from .picking import PointPicker, surface_under
from .plan import ChildOperator

CHOICES = [
    ("KEEP", "Keep", "Keep the places chosen before"),
    ("SET", "Set", "Plan only the place at the location"),
    ("ADD", "Add", "Plan the place at the location as well"),
    ("RESET", "Reset", "Forget the chosen places and take the likeliest building"),
]


class PANOPLACE_OT_find_floor(ChildOperator):
    """Show where a person can stand in the scene as it renders"""

    bl_idname = "panoplace.find_floor"
    bl_label = "Find Floor"
    bl_options = {"UNDO"}
    sidebar_step = "room"

    choice: props.EnumProperty(name="Choice", items=CHOICES, options={"SKIP_SAVE"})
    location: props.FloatVectorProperty(
        name="Location",
        description="A point on or over the floor that is meant",
        subtype="TRANSLATION",
        options={"SKIP_SAVE"},
    )

    def start(self, context: Context) -> None:
        from ..planning.finding_floor import read_search

        search = read_search(context, {})
        choices = replace(search.task.choices, inside=self._places(context, search.task.choices))
        self.search(replace(search, task=replace(search.task, choices=choices)))

    def _places(self, context: Context, before: Any) -> tuple[tuple[float, ...], ...]:
        from ...core.geometry.linework import place_of
        from ..state.interior import kept_interior

        point = tuple(scene_frame(context.scene).to_metres(self.location).tolist())
        if self.choice != "ADD":
            return {"KEEP": before.inside, "SET": (point,), "RESET": ()}[self.choice]
        kept = kept_interior(context.scene)
        shown = [
            (*place_of((part - level.obstacles).buffer(-0.2) or part), level.elevation)
            for level in (kept.levels if kept else ())
            for part in level.footprint.geoms
        ]
        return (*(before.inside or shown), point)

    def found(self, context: Context, interior: Any) -> str:
        from ...core.tracing.imported import size_line
        from ..planning.finding_floor import show_interior

        leave_edit_mode(context)
        show_interior(context.scene, interior)
        return " ".join(map(size_line, interior.levels))


class PANOPLACE_OT_choose_building(PointPicker):
    """Click the floor that should be planned. Shift-click adds a place to the plan"""

    bl_idname = "panoplace.choose_building"
    bl_label = "Choose Building"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return ChildOperator.obstacle(context)

    def shape(self) -> Shape:
        return "point"

    def prompt(self) -> str:
        return "Click the floor to plan; Shift-click adds it to the plan"

    def snap(self, context: Context, event: Event, place: Place, reach: float) -> Place:
        """The surface under the mouse. A model with no floor is picked on the ground plane."""
        self._adds = event.shift
        return surface_under(context, event) or place

    def picked(self, context: Context, points: Sequence[Place]) -> bool:
        location = scene_frame(context.scene).to_scene(points[0]).tolist()
        choice = "ADD" if self._adds else "SET"
        self.run_step("find_floor", "INVOKE_DEFAULT", choice=choice, location=location)
        return False


CLASSES = (PANOPLACE_OT_find_floor, PANOPLACE_OT_choose_building)
