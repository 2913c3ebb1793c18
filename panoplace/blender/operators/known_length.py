"""Asking how far apart two clicked points really are, to scale a drawing or a picture by it."""

import math
from typing import Any

from ..aliases import Context
from ..state.setting_properties import props


class KnownLength:
    """A mixin for operators. All three properties are in scene units."""

    bl_property = "length"

    start: props.FloatVectorProperty(name="Start", size=2, subtype="XYZ")
    end: props.FloatVectorProperty(name="End", size=2, subtype="XYZ")
    length: props.FloatProperty(
        name="Real Length",
        description="How far apart the two points really are",
        unit="LENGTH",
        default=1.0,
        min=1e-6,
        precision=3,
    )

    def ask_length(self, context: Context) -> set[str]:
        self.length = math.dist(self.start, self.end)
        return context.window_manager.invoke_props_dialog(self, width=240, title="Real Length")

    def draw(self: Any, context: Context) -> None:
        self.layout.activate_init = True
        self.layout.prop(self, "length", text="")
