"""A 2D drawing of any format: choosing its layers and sorting their lines into a sketch."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from ...errors import InputError
from ...geometry import linework as lw
from ...geometry.precision import GRID, rounded
from ...model import Floats, Remark
from ...summary import counted
from ..close_gaps import mend
from ..imported import Layer, Room
from ..names import STRUCTURE, pick, role_of
from ..sketch import Sketch, narrower
from ..wall_areas import WALL
from .symbols import Linework

WIDE_STROKE = 0.07  # a line drawn wider than this is a wall of that thickness
WIDEST_STROKE = 1.2  # a wider one is a slip of the pen's unit
LONGEST_LABEL = 30  # characters of a room's name


@dataclass(frozen=True)
class Stroke:
    """One line of a drawing, in the file's units."""

    points: Floats  # (n, 2)
    layers: tuple[str, ...]  # innermost first
    width: float = 0.0
    z: float = 0.0
    dashed: bool = False
    faint: bool = False  # in a colour for guides
    hidden: bool = False  # used only when its layer is asked for


@dataclass(frozen=True)
class Drawing:
    strokes: Sequence[Stroke]
    unit: float  # metres, as the file has it
    stated: str  # where that comes from, as the start of a sentence
    fills: Sequence[tuple[Any, tuple[str, ...]]] = ()  # dark or hatched areas and their layers
    texts: Sequence[tuple[str, Floats, tuple[str, ...]]] = ()  # text, place and layers

    @cached_property
    def roles(self) -> dict[str, str]:
        return {name: role_of(name) for name in {n for s in self.strokes for n in s.layers}}

    def role(self, stroke: Stroke) -> str:
        roles = filter(None, map(self.roles.get, stroke.layers))
        return "other" if stroke.hidden else next(roles, "")

    def layers(self) -> list[Layer]:
        counts = Counter(name for stroke in self.strokes for name in stroke.layers)
        used = Counter(name for stroke in self.chosen(()) for name in stroke.layers)
        return [
            Layer(name, count, self.roles[name], used[name] == count)
            for name, count in sorted(counts.items())
        ]

    def chosen(self, wanted: Sequence[str]) -> list[Stroke]:
        """The strokes on the wanted layers, else on wall layers, room layers or unnamed ones."""
        if wanted:
            names = sorted(self.roles)
            picked = {names[index] for index in pick(wanted, names, "layer")}
            return [stroke for stroke in self.strokes if picked.intersection(stroke.layers)]
        roles = set(map(self.role, self.strokes))
        rooms = [stroke for stroke in self.strokes if self.role(stroke) == "room"]
        if "wall" not in roles and self._covers_the_plan(rooms):
            return rooms
        useful = STRUCTURE if "wall" in roles else (*STRUCTURE, "")
        found = [stroke for stroke in self.strokes if self.role(stroke) in useful]
        return [stroke for stroke in found if self.role(stroke) or not stroke.faint] or found

    def _covers_the_plan(self, rooms: list[Stroke]) -> bool:
        """A room layer may hold no more than the boxes around room numbers."""
        loops = [shapely.Polygon(stroke.points) for stroke in rooms if len(stroke.points) > 3]
        whole = lw.hull_of(np.concatenate([stroke.points for stroke in rooms])) if loops else None
        return whole is not None and shapely.area(loops).sum() > 0.3 * whole.area

    def is_mixed(self, strokes: Sequence[Stroke]) -> bool:
        """Whether frames and grids may lie among these strokes."""
        return any(self.role(stroke) not in STRUCTURE for stroke in strokes)


def segments_in_metres(strokes: Sequence[Stroke], unit: float) -> Floats:
    return lw.segments_of([shapely.LineString(stroke.points * unit) for stroke in strokes])


def areas_of(strokes: Sequence[Stroke], unit: float) -> list[Any]:
    """The areas that the strokes enclose, if wide enough for a room."""
    faces = lw.faces_of(mend(segments_in_metres(strokes, unit))[0], GRID)
    return list(faces[~narrower(faces, WALL)])


def sketch_of(
    drawing: Drawing, chosen: Sequence[Stroke], others: Sequence[Stroke], unit: float
) -> Sketch:
    """The chosen strokes as walls or rooms, helped by the doors and windows among the others."""
    door_work = _linework([s for s in others if drawing.role(s) == "door"], unit)
    doors = [*door_work.door_boxes(), *door_work.strike_swings()]
    labels = _labels(drawing, unit)
    if all(drawing.role(stroke) == "room" for stroke in chosen):
        rooms = [Room("", area) for area in _room_areas(chosen, unit)]
        return Sketch("Ground", 0.0, doors=tuple(doors), rooms=(*rooms, *labels))
    window_work = _linework([s for s in others if drawing.role(s) == "window"], unit)
    doors += window_work.strike_swings()
    solid = [stroke for stroke in chosen if not stroke.dashed] or chosen
    wide = [s for s in solid if WIDE_STROKE < s.width * unit < WIDEST_STROKE]
    work = _linework([s for s in solid if not WIDE_STROKE < s.width * unit < WIDEST_STROKE], unit)
    swings = work.strike_swings()
    dashes = work.strike_dashes()
    grid = work.strike_grid() if drawing.is_mixed(chosen) and len(work.segments) else 0
    bodies = lw.merged([_body(stroke, unit) for stroke in wide])
    closers = [door_work.rest, dashes, *(door.line[None] for door in doors + swings)]
    closers.append(segments_in_metres([s for s in chosen if s.dashed], unit))
    names = {name for stroke in chosen for name in stroke.layers}
    fills = [
        shapely.transform(area, lambda points: points * unit)
        for area, layers in drawing.fills
        if names.issuperset(layers)
    ]
    found = {"door swing": len(swings), "grid line": grid}
    ignored = " and ".join(counted(count, noun) for noun, count in found.items() if count)
    return Sketch(
        "Ground",
        0.0,
        walls=np.concatenate([work.rest, lw.segments_of(bodies)]),
        panes=window_work.rest,
        closers=np.concatenate(closers),
        fills=(*fills, *bodies.geoms),
        doors=(*doors, *swings),
        rooms=tuple(labels),
        remarks=(Remark(f"Ignored {ignored} among the walls."),) if ignored else (),
    )


def _linework(strokes: Sequence[Stroke], unit: float) -> Linework:
    return Linework([rounded(stroke.points * unit) for stroke in strokes])


def _body(stroke: Stroke, unit: float) -> Any:
    line = shapely.LineString(rounded(stroke.points * unit))
    return line.buffer(stroke.width * unit / 2, cap_style="flat", join_style="mitre")


def _room_areas(strokes: Sequence[Stroke], unit: float) -> list[Any]:
    areas = areas_of(strokes, unit)
    if not areas:
        raise InputError("The room layer holds no closed outline. Choose the wall layers.")
    # A loop that stands free in a room is a pillar.
    shells = shapely.STRtree(lw.polygons_from(shapely.get_exterior_ring(areas)))
    inner, outer = shells.query(shapely.point_on_surface(areas), "within")
    return [area for index, area in enumerate(areas) if (inner == index).sum() % 2]


def _labels(drawing: Drawing, unit: float) -> list[Room]:
    """Short texts with words in them; those on room layers first."""
    labels = []
    for raw, place, layers in drawing.texts:
        text = " ".join(raw.split())
        letters = sum(map(str.isalpha, text))
        is_name = len(text) <= LONGEST_LABEL and letters >= 2 and letters > len(text) / 2
        if is_name and text not in drawing.roles:
            on_room_layer = any(role_of(name) == "room" for name in layers)
            labels.append((not on_room_layer, Room(text, shapely.Point(place * unit))))
    return [room for _, room in sorted(labels, key=lambda item: item[0])]
