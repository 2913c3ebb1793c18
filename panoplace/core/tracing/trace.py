"""The one path from walls to a footprint, for drawings, models and BIM files alike.

For each level: close small gaps, find the envelope, take away the walls, cut the doorways, and
drop shafts. Every footprint that leaves here is valid, and every change to the source is reported.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..errors import InputError, at
from ..geometry import linework as lw
from ..geometry.footprint import PILLAR_AREA, clean_footprint
from ..geometry.precision import GRID, rounded
from ..model import Floats, Level, Remark
from ..tolerances import WELD
from ..units import spoken
from .close_gaps import mend, pieces
from .corrections import area_at, door_of, to_walls, without_rooms
from .doors import doors_without_walls, open_doorways, with_doorways
from .envelope import Envelope
from .imported import Area, Imported, OpenEnvelopeError, Repair, repairs_along
from .openings import MANY_STRAYS, open_places, stray_share
from .parts import kept_parts
from .rooms import labels_of
from .sketch import Sketch, near, no_segments, noded, straightened
from .wall_areas import WALL, islands, wall_mass

LINE_WALL = 0.05  # thickness given to a single-line wall with floor on both sides
SHARED_WALLS = 0.2  # rooms that share this much of the floor's outline are parted by walls
LEAKING = 0.25  # with this share of its walls away from the floor, a boundary has to close it
SHOP_FRONT = 1 / 8  # share of the outline that may be missing from an otherwise closed building
MAX_SEGMENTS = 100_000
_LEFT_OUT = {
    "doorless": "Left out a shaft or void of {}.",
    "outdoors": "Left out {}: it lies outside the outer wall.",
    "view": "Left out another view of {}.",
    "removed": "Left out {}, as you marked it.",
}


@dataclass
class _Found:
    """One level, as tracing goes."""

    floor: MultiPolygon
    mass: MultiPolygon = field(default_factory=MultiPolygon)  # the inside of the walls
    repairs: list[Repair] = field(default_factory=list)
    left_out: list[Area] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)
    doors: Floats = field(default_factory=no_segments)


@dataclass(frozen=True)
class Closing:
    """How to close the outer wall."""

    gap: float
    boundary: MultiPolygon | None = None
    hull: bool = False  # the boundary goes round all the walls
    may_widen: bool = False  # the gap is only the default


def trace(sketches: Sequence[Sketch], closing: Closing) -> Imported:
    """One level a sketch. A level that cannot be traced is left out, unless all are so."""
    levels: list[Level] = []
    remarks, repairs, rooms, areas, faults = [], [], [], [], []
    for sketch in sketches:
        try:
            found = _level(sketch, closing)
        except InputError as error:
            faults.append(error)
            text = f"Left out the storey {sketch.name}. {error}"
            remarks.append(Remark(text, place=error.place, warning=True))
            continue
        level = len(levels)
        doors = shapely.MultiLineString(found.doors.tolist())
        labels = labels_of([*sketch.rooms, *sketch.zones], found.floor)
        levels.append(Level(sketch.name, sketch.elevation, found.floor, doors=doors, labels=labels))
        notes = (*sketch.remarks, *found.remarks, *map(_remark_on, found.left_out))
        remarks += [replace(note, level=level) for note in notes]
        repairs += [replace(repair, level=level) for repair in found.repairs]
        rooms += [replace(room, level=level) for room in sketch.rooms]
        areas += [replace(a, level=level) for a in (Area("wall", found.mass), *found.left_out)]
    if not levels:
        raise faults[0]
    return Imported(
        tuple(levels), tuple(remarks), tuple(repairs), tuple(rooms), traced=True, areas=tuple(areas)
    )


def _remark_on(area: Area) -> Remark:
    place = lw.place_of(area.shape)
    size = f"{area.shape.area:.1f} m² at {at(place)}"
    return Remark(_LEFT_OUT[area.kind].format(size), place=place)


def check_count(segments: int) -> None:
    if segments > MAX_SEGMENTS:
        raise InputError(
            f"The walls have {segments:,} straight pieces and the limit is {MAX_SEGMENTS:,}. "
            "Choose fewer layers or objects."
        )


def check_numbers(points: Floats) -> None:
    if not -1e12 < points.min(initial=0) <= points.max(initial=0) < 1e12:
        raise InputError("A coordinate is not a number. Delete the line or vertex that has it.")


def _level(sketch: Sketch, closing: Closing) -> _Found:
    check_count(len(sketch.walls) + len(sketch.panes) + len(sketch.closers))
    check_numbers(sketch.walls)
    if areas := [room.shape for room in sketch.rooms if room.shape.area]:
        floor = _floor_of_rooms(areas, sketch.walls)
        found = _Found(lw.merged(floor - _thickened(to_walls(sketch.added_walls, floor))))
    else:
        found = _floor_within_walls(sketch, closing)
    floor, doorways = with_doorways(found.floor, sketch.doors)
    for stroke in sketch.added_doors:
        floor, opened = with_doorways(floor, [door_of(stroke, floor)])
        doorways += opened
        if not opened and not floor.contains(middle := shapely.Point(stroke.mean(axis=0))):
            text = "A door that you gave has no floor on both sides. Move it, or use --inside."
            found.remarks.append(Remark(text, place=(middle.x, middle.y), warning=True))
    if closing.boundary is not None:
        floor = lw.merged(shapely.intersection(floor, closing.boundary, grid_size=GRID))
    floor, removed = without_rooms(floor, sketch.outside)
    entrances = np.reshape([r.place for r in found.repairs if r.kind == "closed"], (-1, 2))
    floor, dropped = kept_parts(floor, found.mass, sketch, entrances)
    if floor.is_empty:
        raise InputError(
            "The walls enclose no room. Check the layers, the unit and any boundary, "
            "which is in metres."
        )
    found.floor = clean_footprint(shapely.normalize(floor).simplify(WELD))
    found.left_out += [*dropped, *(Area("removed", room) for room in removed)]
    places = np.reshape([repair.place for repair in found.repairs], (-1, 2))
    shown = near(places, lw.segments_of(found.floor), LINE_WALL)
    repairs = [r for r, on in zip(found.repairs, shown, strict=True) if on or r.kind == "open"]
    found.repairs = repairs + [
        r for r in doorways if found.floor.dwithin(shapely.Point(r.place), WALL)
    ]
    if any(area.kind == "view" for area in dropped):  # the space between views is no opening
        found.repairs = [r for r in found.repairs if r.kind != "open" or _adjoins(r, found.floor)]
    lines: list[Any] = [
        *(door.line for door in sketch.doors),
        *((r.start, r.end) for r in doorways),
    ]
    found.doors = open_doorways(found.floor, np.reshape(lines, (-1, 2, 2)))
    if sketch.on_sheet:
        found.remarks += doors_without_walls(found.floor, sketch.doors)
    return found


def _adjoins(repair: Repair, floor: MultiPolygon) -> bool:
    return bool(shapely.dwithin(floor, shapely.points([repair.start, repair.end]), 2 * WALL).all())


def _floor_of_rooms(areas: list[Any], walls: Floats) -> MultiPolygon:
    """Rooms that touch are one open space, unless touching is how this source draws a wall."""
    areas = [shapely.set_precision(area, GRID) for area in areas]
    floor: Any = lw.merged(shapely.buffer(areas, 3 * WELD, join_style="mitre"))
    floor = floor.buffer(-3 * WELD, join_style="mitre")
    if len(walls):
        lines, _ = mend(walls)
        return lw.merged(floor.difference(wall_mass(lines, ())))
    edges = noded(lw.segments_of(areas))
    shared = edges[~near(edges.mean(axis=1), lw.segments_of(floor), 5 * WELD)]
    if lw.lengths_of(shared).sum() > SHARED_WALLS * floor.length:
        floor = floor.difference(_thickened(shared))
    return lw.merged(floor)


def _floor_within_walls(sketch: Sketch, closing: Closing) -> _Found:
    if not len(sketch.walls):
        raise InputError("No walls were found. Choose the layers or objects that hold them.")
    key = closing.gap, sketch.added_walls.tobytes(), sketch.closers.tobytes()
    if key not in sketch.memory:
        sketch.memory.clear()
        sketch.memory[key] = _closed(sketch, closing.gap)
    envelope, mended, inside, terraces = sketch.memory[key]
    lines, repairs = envelope.lines, list(mended)
    for point in sketch.inside:
        if not shapely.intersects_xy(inside, *point):
            area = area_at(point, envelope, sketch, inside, closing.gap)
            inside = lw.merged(shapely.union_all([inside, area], grid_size=GRID))
            terraces = [part for part in terraces if not shapely.intersects_xy(part, *point)]
    openings = open_places(envelope, inside, closing.gap)
    boundary = closing.boundary
    if closing.hull:
        boundary = lw.merged(lw.hull_of(lines.reshape(-1, 2)))
    if boundary is not None and _is_needed(boundary, inside, openings, lines):
        inside, terraces, openings = envelope.within(boundary, closing.gap), [], []
    elif openings and boundary is None and _mostly_open(inside, lines):
        return _closed_wider(sketch, closing, openings, lines)
    if boundary is None:
        repairs += openings
    repairs += _closures(inside, envelope.lines, boundary)
    floor, voids = _less_inner_walls(inside, envelope, sketch)
    left_out = [Area("outdoors", part) for part in terraces]
    left_out += [Area("doorless", part) for part in voids if part.area > PILLAR_AREA]
    not_wall = lw.merged([floor, *(area.shape for area in left_out if area.kind == "doorless")])
    mass = lw.merged(lw.merged([envelope.mass, inside]).difference(not_wall))
    return _Found(floor, mass, repairs, left_out)


def _closed_wider(
    sketch: Sketch, closing: Closing, openings: list[Repair], lines: Floats
) -> _Found:
    """A wall that goes nearly all the way round lacks only a shop front; any other is refused."""
    outline = lw.hull_of(lines.reshape(-1, 2)).length
    is_nearly_closed = sum(opening.width for opening in openings) < SHOP_FRONT * outline
    if not (is_nearly_closed and closing.may_widen and sketch.on_sheet):
        raise OpenEnvelopeError(tuple(openings))
    widest = max(openings, key=lambda opening: opening.width)
    gap = math.ceil(widest.width + LINE_WALL)
    found = _floor_within_walls(sketch, Closing(gap))
    text = (
        f"An opening of {spoken(widest.width)} had to be closed to enclose any floor. Confirm that "
        f"with --gap {gap}, or draw the missing wall with --wall."
    )
    found.remarks.append(Remark(text, place=widest.place, warning=True))
    return found


def _closed(sketch: Sketch, gap: float) -> tuple[Envelope, list[Repair], MultiPolygon, list[Any]]:
    """The mended walls with their repairs, what they enclose, and the terraces beside that."""
    lines, repairs = mend(sketch.walls)
    if len(sketch.added_walls):
        drawn = to_walls(sketch.added_walls, shapely.multilinestrings(lw.lines_of(lines)))
        lines = noded(np.concatenate([lines, drawn]))
    envelope = Envelope(lines, sketch)
    if len(slits := envelope.cracks()):
        repairs += repairs_along("weld", slits)
        envelope = Envelope(noded(np.concatenate([lines, slits])), sketch)
    return envelope, repairs, *envelope.inside(gap)


def _mostly_open(inside: MultiPolygon, lines: Floats) -> bool:
    hull = lw.hull_of(lines.reshape(-1, 2))
    return stray_share(lines, inside) > MANY_STRAYS and inside.area <= MANY_STRAYS * hull.area


def _is_needed(boundary: Any, inside: Any, openings: list[Repair], lines: Floats) -> bool:
    """A boundary closes what the walls leave open; round a closed building it only crops."""
    reach = boundary.buffer(WALL)
    held = lines[shapely.contains_xy(reach, *lines.mean(axis=1).T)]
    return (
        not inside.intersects(boundary)
        or any(shapely.contains_xy(reach, *opening.place) for opening in openings)
        or stray_share(held, inside) > LEAKING
    )


def _closures(inside: MultiPolygon, lines: Floats, boundary: Any) -> list[Repair]:
    edges = lw.segments_of(inside)
    added = edges[~near(edges.mean(axis=1), lines)]
    given = near(added.mean(axis=1), lw.segments_of([] if boundary is None else boundary))
    closed = straightened(added[~given])
    return repairs_along("boundary", straightened(added[given])) + repairs_along(
        "closed", closed[lw.lengths_of(closed) > 10 * WELD]
    )


def _less_inner_walls(
    inside: MultiPolygon, envelope: Envelope, sketch: Sketch
) -> tuple[MultiPolygon, list[Any]]:
    """The floor, and the pillars and courtyards that were cut out of it."""
    marked = shapely.MultiPoint(sketch.inside)
    voids = list(islands(envelope.lines, envelope.bare, inside, sketch.doors).geoms)
    erased = lw.segments_of([part for part in voids if part.intersects(marked)])
    voids = [part for part in voids if not part.intersects(marked)]
    floor = lw.merged(shapely.difference(inside, lw.merged(voids), grid_size=GRID))
    bare = envelope.bare[~near(envelope.bare.mean(axis=1), erased)]
    lines = np.concatenate([bare, noded(rounded(sketch.panes))])
    shapely.prepare(floor)
    middles = lines.mean(axis=1)
    lines = lines[shapely.contains_xy(floor, *middles.T) & ~near(middles, lw.segments_of(floor))]
    piece = pieces(lines)
    lines = lines[np.bincount(piece, lw.lengths_of(lines))[piece] > 3 * LINE_WALL]
    return lw.merged(shapely.difference(floor, _thickened(lines), grid_size=GRID)), voids


def _thickened(lines: Floats) -> MultiPolygon:
    lines = shapely.line_merge(shapely.multilinestrings(lw.lines_of(straightened(lines))))
    return lw.merged(
        lines.buffer(LINE_WALL / 2, cap_style="square", join_style="mitre", mitre_limit=2)
    )
