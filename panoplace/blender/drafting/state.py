"""The tool's modes, its two sizes, and the stroke that is being drawn."""

from dataclasses import dataclass, field
from typing import Any

import bpy

from ..aliases import Context, Object, Scene
from ..state.activity import ACTIVITY
from ..state.gesture import Gesture, Place, Shape
from ..state.owned import with_role
from ..state.setting_properties import props
from ..state.units import metres_per_unit

UNDERLAY = "underlay"  # the role of the picture's object
IS_SCALED = "panoplace_scaled"  # on that object


@dataclass(frozen=True)
class Mode:
    label: str
    key: str
    shape: Shape
    description: str


MODES = {
    "WALL": Mode("Wall", "W", "path", "Click round a room's inside corners, or from wall to wall"),
    "DOORWAY": Mode("Doorway", "D", "point", "Click a wall between two rooms to cut a doorway"),
    "PILLAR": Mode("Pillar", "P", "box", "Draw a box for a pillar, a shaft or a chimney"),
    "ERASE": Mode("Erase", "E", "box", "Draw a box round partitions and pillars to remove them"),
}
MODE_ITEMS = [
    (name, mode.label, f"{mode.description} ({mode.key})") for name, mode in MODES.items()
]


@dataclass
class Draft(Gesture):
    """What the preview shows besides the path. Places are in metres."""

    hides_rooms: bool = True  # a doorway's line would look like wall
    mode: str = "WALL"
    elevation: float = 0.0
    typed: str = ""
    shape_corners: list[Place] = field(default_factory=list)  # of the doorway or box
    in_line_with: Place | None = None  # the corner that `hover` is lined up with
    wall: tuple[Place, Place] | None = None  # the wall on which a stroke would start
    floor_cache: tuple[Any, Any] = (None, None)  # a key, and what was read for it

    def line_through(self, places: list[Place]) -> list[Place]:
        corners = self.shape_corners
        return [*corners, corners[0]] if corners else places


def current_draft() -> Draft | None:
    return ACTIVITY.gesture if isinstance(ACTIVITY.gesture, Draft) else None


def underlays(scene: Scene) -> list[Object]:
    return [obj for obj in with_role(scene, UNDERLAY) if obj.type == "EMPTY"]


def _in_units(metres: str, name: str, description: str) -> Any:
    def get(sizes: Any) -> float:
        return getattr(sizes, metres) / metres_per_unit(bpy.context.scene)

    def put(sizes: Any, value: float) -> None:
        setattr(sizes, metres, value * metres_per_unit(bpy.context.scene))

    return props.FloatProperty(
        name=name, description=description, unit="LENGTH", min=0, precision=3, get=get, set=put
    )


class PANOPLACE_PG_draft_sizes(bpy.types.PropertyGroup):
    """On the window manager, so that undoing a wall does not undo its size."""

    thickness: props.FloatProperty(default=0.1, min=0.01, max=0.8)
    doorway: props.FloatProperty(default=0.9, min=0.1, max=20)
    thickness_in_units: _in_units("thickness", "Partitions", "Thickness of new inner walls")
    doorway_in_units: _in_units("doorway", "Width", "Width of new doorways")


def sizes_of(context: Context) -> Any:
    return context.window_manager.panoplace_draft_sizes


CLASSES = (PANOPLACE_PG_draft_sizes,)


def register() -> None:
    manager: Any = bpy.types.WindowManager
    manager.panoplace_draft_sizes = props.PointerProperty(type=PANOPLACE_PG_draft_sizes)


def unregister() -> None:
    manager: Any = bpy.types.WindowManager
    del manager.panoplace_draft_sizes
