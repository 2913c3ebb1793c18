"""Points being picked in the viewport: what an operator gathers and the overlay previews."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal

Place = tuple[float, float, float]  # in metres
# A point is one click; a segment or box a drag or two clicks; a path ends at Enter or at its start.
Shape = Literal["point", "segment", "box", "path"]


@dataclass
class Gesture:
    tool: str  # says which button to show as pressed
    shape: Shape
    points: list[Place] = field(default_factory=list)
    hover: Place | None = None  # under the mouse
    snapped: bool = False  # whether `hover` was drawn to something
    label: str = ""  # shown beside the mouse
    hides_rooms: bool = False  # the overlay's names and doorways, while the tool is on

    def line_through(self, places: list[Place]) -> list[Place]:
        """The line that previews a gesture of two or more places."""
        if self.shape != "box":
            return places
        (x0, y0, z), (x1, y1, _) = places[:2]
        return [(x0, y0, z), (x1, y0, z), (x1, y1, z), (x0, y1, z), (x0, y0, z)]
