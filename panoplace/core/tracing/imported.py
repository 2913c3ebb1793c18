"""What reading a source gives."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

from ..errors import InputError, at
from ..model import Level, Point, Remark, Stair
from ..units import spoken

RepairKind = Literal["weld", "cap", "closed", "door", "boundary", "open"]
_REPAIR_TEXTS = {  # the weightiest first
    "open": "The outer wall stays open over {width} at {place}.",
    "boundary": "The boundary stands in for {width} of wall at {place}.",
    "closed": "Closed an opening of {width} in the outer wall at {place}.",
    "door": "Opened a doorway of {width} at {place}.",
    "weld": "Welded a gap of {width} at {place}.",
    "cap": "Closed the end of a wall {width} thick at {place}.",
}


@dataclass(frozen=True)
class Repair:
    """A line that tracing added or removed, or along which the outer wall stays open."""

    kind: RepairKind
    start: Point
    end: Point
    level: int = 0

    @property
    def place(self) -> Point:
        return (self.start[0] + self.end[0]) / 2, (self.start[1] + self.end[1]) / 2

    @property
    def width(self) -> float:
        return abs(complex(*self.end) - complex(*self.start))

    @property
    def fact(self) -> str:
        return _REPAIR_TEXTS[self.kind].format(width=spoken(self.width), place=at(self.place))

    @property
    def text(self) -> str:
        return f"{self.fact} {_remedy(self.width)}" if self.kind == "open" else self.fact

    @property
    def remark(self) -> Remark:
        return Remark(self.text, self.level, self.place, warning=self.kind == "open")


def _remedy(width: float) -> str:
    """A hull also closes every bay and yard, so it comes last."""
    return (
        f"To close it, use --gap {math.ceil(width + 0.05)} or --wall, or add the layer that closes "
        "it. Failing that, use --boundary, where hull goes round all the walls."
    )


@dataclass(frozen=True)
class Room:
    """A named area of floor. A point stands for whatever room it lies in."""

    name: str
    shape: Any
    level: int = 0


@dataclass(frozen=True)
class Area:
    """Something enclosed that is not floor, and why not."""

    kind: Literal["wall", "doorless", "outdoors", "view", "removed"]
    shape: Any
    level: int = 0


@dataclass(frozen=True)
class Layer:
    name: str
    count: int  # of lines, or of triangles in a model
    role: str  # what its name suggests, or ""
    suggested: bool


@dataclass(frozen=True)
class Imported:
    levels: tuple[Level, ...]
    remarks: tuple[Remark, ...] = ()
    repairs: tuple[Repair, ...] = ()
    rooms: tuple[Room, ...] = ()  # those that the source names
    traced: bool = False  # found from walls, not given as an outline
    areas: tuple[Area, ...] = ()
    stairs: tuple[Stair, ...] = ()

    def only(self, kept: list[int]) -> Imported:
        """With only the levels of these indices."""

        def renumbered(items: tuple[Any, ...]) -> tuple[Any, ...]:
            return tuple(replace(i, level=kept.index(i.level)) for i in items if i.level in kept)

        return replace(
            self,
            levels=tuple(self.levels[index] for index in kept),
            remarks=renumbered(self.remarks),
            repairs=renumbered(self.repairs),
            rooms=renumbered(self.rooms),
            areas=renumbered(self.areas),
            stairs=tuple(
                replace(s, foot_level=kept.index(s.foot_level), head_level=kept.index(s.head_level))
                for s in self.stairs
                if s.foot_level in kept and s.head_level in kept
            ),
        )

    def reported(self) -> Imported:
        """With each level's size and each repair among the remarks."""
        if not self.traced and not self.remarks:
            return self
        sizes = [Remark(size_line(level), index) for index, level in enumerate(self.levels)]
        ordered = sorted(self.repairs, key=lambda repair: list(_REPAIR_TEXTS).index(repair.kind))
        repairs = [repair.remark for repair in ordered]
        return replace(self, remarks=(*sizes, *self.remarks, *repairs))


def size_line(level: Level) -> str:
    left, bottom, right, top = level.footprint.bounds
    parts = len(level.footprint.geoms)
    return (
        f"{level.name}: {right - left:.2f} by {top - bottom:.2f} m, {level.footprint.area:.1f} m²"
        + (f" in {parts} separate parts." if parts > 1 else ".")
    )


class OpenEnvelopeError(InputError):
    """The walls enclose too little. `openings` are the places to show."""

    def __init__(self, openings: tuple[Repair, ...]) -> None:
        widest = max(openings, key=lambda opening: opening.width)
        more = f" It does so in {len(openings)} places." if len(openings) > 1 else ""
        super().__init__(f"{widest.fact}{more} {_remedy(widest.width)}", widest.place)
        self.openings = openings


def repairs_along(kind: RepairKind, segments: Any) -> list[Repair]:
    return [Repair(kind, (x0, y0), (x1, y1)) for (x0, y0), (x1, y1) in segments.tolist()]
