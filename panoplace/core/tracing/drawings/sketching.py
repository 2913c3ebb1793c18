"""Sorting the lines of a drawing in metres into a sketch, once its walls are chosen.

Symbols are struck out of the walls. The other lines only help: they show doors, and close openings
in the outer wall.
"""

from __future__ import annotations

import re
from typing import Any

import numpy as np
import shapely

from ...errors import InputError
from ...geometry import linework as lw
from ...geometry.precision import GRID, rounded
from ...model import Bools, Floats, Remark
from ...summary import counted
from ..close_gaps import JOIN, junctions, mend, pieces
from ..enclosure import encloses
from ..imported import Room
from ..names import STRUCTURE, role_of
from ..sketch import Sketch, extended, narrower, near
from ..wall_areas import WALL
from .drawing import Drawing, Stroke
from .sheet_border import without_frame
from .swings import strike_swings
from .symbols import Linework
from .wall_choice import Choice

WIDE_STROKE = 0.07  # a line drawn wider than this is a wall of that thickness
WIDEST_STROKE = 1.2  # a wider one is a slip of the pen's unit
PALE = 0.15  # a fill that differs less from the paper
LONGEST_LABEL = 30  # characters of a room's name
MOST_DETAIL = 60_000  # segments of other styles that are searched for doors
MOST_DASHES = 1000
_KIND_OF_LAYER = re.compile(r"(rooms?|spaces?|(layer|undefined)?[\W\d_]*)|(stroke|fill) .*", re.I)


def sketch_of(drawing: Drawing, choice: Choice, shown: Bools, gap: float) -> Sketch:
    """A sketch of the strokes in the mask `shown`."""
    chosen, others = choice.walls & shown, ~choice.walls & shown

    def linework(*roles: str) -> Linework:
        return _linework(drawing.among(others & drawing.with_role(*roles)))

    door_work, window_work = linework("door"), linework("window")
    doors = [*door_work.door_boxes(), *strike_swings(door_work)]
    labels = _labels(drawing)
    if choice.as_rooms:
        rooms = _named(_room_areas(drawing.segments(chosen)), drawing.among(chosen))
        return Sketch("Ground", 0.0, doors=tuple(doors), rooms=(*rooms, *labels))
    doors += strike_swings(window_work)
    dashed = chosen & drawing.styled(lambda style: style.dashed)
    solid = drawing.among(chosen & ~dashed) or drawing.among(chosen)
    wide = [s for s in solid if WIDE_STROKE < s.width < WIDEST_STROKE]
    work = _linework([s for s in solid if not WIDE_STROKE < s.width < WIDEST_STROKE])
    unnamed = others & drawing.with_role("")
    is_searched = len(drawing.segments(unnamed)) < MOST_DETAIL
    detail_work = _linework(drawing.among(unnamed & is_searched))
    doors += strike_swings(detail_work, work)
    details = unnamed & drawing.styled(lambda style: style.pen and not style.overlay)
    is_mixed = not drawing.with_role(*STRUCTURE)[chosen].all()
    swings, dashes = strike_swings(work), work.strike_dashes()
    flights = work.strike_treads()
    grid = work.strike_grid() if is_mixed and len(work.segments) else 0
    bodies = lw.merged([_body(stroke) for stroke in wide])
    closers = [door_work.rest, dashes, drawing.segments(dashed)]
    if choice.guessed:
        broken = drawing.segments(details & drawing.styled(lambda style: style.dashed))
        broken = np.concatenate([broken, detail_work.strike_dashes()])
        closers.append(_from_wall_to_wall(broken, drawing.segments(chosen)))
    found = {"door swing": len(swings), "stair": flights, "grid line": grid}
    ignored = " and ".join(counted(count, noun) for noun, count in found.items() if count)
    sketch = Sketch(
        "Ground",
        0.0,
        walls=np.concatenate([work.rest, lw.segments_of(bodies)]),
        panes=np.concatenate([window_work.rest, door_work.partitions()]),
        closers=np.concatenate([*closers, *(door.line[None] for door in doors + swings)]),
        fills=(*(s.fill for s in solid if s.fill and _is_wall_paint(s)), *bodies.geoms),
        doors=(*doors, *swings),
        rooms=tuple(labels),
        remarks=(Remark(f"Ignored {ignored} among the walls."),) if ignored else (),
        details=drawing.segments(details),
        zones=tuple(_zones(drawing.among(others & drawing.with_role("room")))),
    )
    return without_frame(sketch, gap) if is_mixed else sketch


def areas_within(segments: Floats) -> list[Any]:
    """The areas that the segments enclose, if wide enough for a room."""
    faces = lw.faces_of(mend(segments)[0], GRID)
    return list(faces[~narrower(faces, WALL)])


def _from_wall_to_wall(dashes: Floats, walls: Floats) -> Floats:
    """The dashed lines that end at walls, as the limit of a survey does and a grid does not."""
    dashes = dashes[~encloses(walls, dashes.mean(axis=1))]  # those indoors close nothing
    if not 0 < len(dashes) < MOST_DASHES:
        return dashes
    lines = mend(dashes)[0]
    piece, (_, degree) = pieces(lines), junctions(lines)
    is_adrift = (degree == 1) & ~near(lines.reshape(-1, 2), walls, JOIN).reshape(-1, 2)
    return extended(lines[~np.isin(piece, piece[is_adrift.any(axis=1)])], JOIN / 2)


def _is_wall_paint(stroke: Stroke) -> bool:
    """A pale fill within an outline is as likely a room's."""
    return not stroke.style.pen or stroke.style.shade > PALE


def _linework(strokes: list[Stroke]) -> Linework:
    return Linework([rounded(stroke.points) for stroke in strokes])


def _body(stroke: Stroke) -> Any:
    line = shapely.LineString(rounded(stroke.points))
    return line.buffer(stroke.width / 2, cap_style="flat", join_style="mitre")


def _room_areas(segments: Floats) -> list[Any]:
    areas = areas_within(segments)
    if not areas:
        raise InputError("The room layer holds no closed outline. Choose the wall layers.")
    # A loop that stands free in a room is a pillar.
    shells = shapely.STRtree(lw.polygons_from(shapely.get_exterior_ring(areas)))
    inner, _ = shells.query(shapely.point_on_surface(areas), "within")
    return [area for index, area in enumerate(areas) if (inner == index).sum() % 2]


def _zones(strokes: list[Stroke]) -> list[Room]:
    """The room polygons among the strokes, each under the id or class that is its own."""
    loops = [s for s in strokes if len(s.points) > 3 and (s.points[0] == s.points[-1]).all()]
    areas = [lw.even_odd([stroke.points]) for stroke in loops]
    rooms: list[Room] = []
    for stroke, area in zip(loops, areas, strict=True):
        if not narrower(area, WALL):
            # In a DXF the only layer is that of all rooms.
            names = stroke.layers[:-1] if len(stroke.layers) > 1 else ()
            own = [name for name in names[:3] if _is_name(name)]
            own = [name for name in own if not _KIND_OF_LAYER.fullmatch(name)]
            rooms.append(Room(own[0].replace("_", " ") if own else "", area))
    if not rooms:
        return []
    # A polygon round other rooms measures a flat or a storey.
    shapes = [room.shape for room in rooms]
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes), "within")
    sizes = shapely.area(shapes)
    holds = np.bincount(outer[sizes[inner] < 0.9 * sizes[outer]], minlength=len(rooms))
    return [room for room, count in zip(rooms, holds, strict=True) if count < 2]


def _named(areas: list[Any], strokes: list[Stroke]) -> list[Room]:
    zones = sorted(_zones(strokes), key=lambda zone: zone.shape.area)
    return [
        Room(next((z.name for z in zones if z.shape.contains(area.point_on_surface())), ""), area)
        for area in areas
    ]


def _is_name(text: str) -> bool:
    letters = sum(map(str.isalpha, text))
    return len(text) <= LONGEST_LABEL and letters >= 2 and letters > len(text) / 2


def _labels(drawing: Drawing) -> list[Room]:
    """Short texts with words in them; those on room layers first."""
    labels = []
    for text in drawing.texts:
        name = " ".join(text.words.split()).strip(" /,;:-")
        is_layer = len(text.layers) == 1 and name in drawing.layer_names  # as in a legend
        is_code = "_" in name or _KIND_OF_LAYER.fullmatch(name)
        if _is_name(name) and not is_layer and not is_code:
            on_room_layer = any(role_of(layer) == "room" for layer in text.layers)
            labels.append((not on_room_layer, Room(name, shapely.Point(text.place))))
    return [room for _, room in sorted(labels, key=lambda item: item[0])]
