"""The one path from walls to a footprint, for drawings, models and BIM files alike.

For each level: close small gaps, find the envelope, take away the walls, cut the doorways, and
drop shafts. Every footprint that leaves here is valid, and every change to the source is reported.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..errors import InputError, at
from ..geometry import linework as lw
from ..geometry.footprint import clean_footprint
from ..geometry.precision import GRID, rounded
from ..model import Floats, Level, Remark
from ..tolerances import WELD
from .close_gaps import mend, pieces
from .doors import with_doorways
from .envelope import Envelope
from .imported import Imported, OpenEnvelopeError, Repair, repairs_along
from .openings import MANY_STRAYS, open_places, stray_share
from .sketch import Sketch, mean_width, narrower, near, noded, straightened
from .wall_areas import WALL, islands, wall_mass

LINE_WALL = 0.05  # thickness given to a single-line wall with floor on both sides
SHAFT = 2.0  # square metres: a smaller doorless area is no room
CORE_SHAFT = 8.0  # the same in a core that floor surrounds, where lifts are
CAVITY = 0.2  # square metres: a smaller area is not worth a remark
SHARED_WALLS = 0.2  # rooms that share this much of the floor's outline are parted by walls
LEAKING = 0.25  # with this share of its walls away from the floor, a boundary has to close it
GROUNDED = 0.2  # share of a room that a model's floor must lie under
MAX_SEGMENTS = 100_000

Traced = tuple[MultiPolygon, list[Remark], list[Repair]]


@dataclass(frozen=True)
class Closing:
    """How to close the outer wall."""

    gap: float
    boundary: MultiPolygon | None = None
    hull: bool = False  # the boundary goes round all the walls


def trace(sketches: Sequence[Sketch], closing: Closing) -> Imported:
    """One level a sketch. A level that cannot be traced is left out, unless all are so."""
    levels: list[Level] = []
    remarks, repairs, rooms, faults = [], [], [], []
    for sketch in sketches:
        try:
            floor, notes, mended = _level(sketch, closing)
        except InputError as error:
            faults.append(error)
            remarks.append(Remark(f"Left out the storey {sketch.name}. {error}", place=error.place))
            continue
        level = len(levels)
        levels.append(Level(sketch.name, sketch.elevation, floor))
        remarks += [replace(note, level=level) for note in (*sketch.remarks, *notes)]
        repairs += [replace(repair, level=level) for repair in mended]
        rooms += [replace(room, level=level) for room in sketch.rooms]
    if not levels:
        raise faults[0]
    return Imported(tuple(levels), tuple(remarks), tuple(repairs), tuple(rooms), traced=True)


def check_count(segments: int) -> None:
    if segments > MAX_SEGMENTS:
        raise InputError(
            f"The walls have {segments:,} straight pieces and the limit is {MAX_SEGMENTS:,}. "
            "Choose fewer layers or objects."
        )


def check_numbers(points: Floats) -> None:
    if not -1e12 < points.min(initial=0) <= points.max(initial=0) < 1e12:
        raise InputError("A coordinate is not a number. Delete the line or vertex that has it.")


def _level(sketch: Sketch, closing: Closing) -> Traced:
    check_count(len(sketch.walls) + len(sketch.panes) + len(sketch.closers))
    check_numbers(sketch.walls)
    areas = [room.shape for room in sketch.rooms if room.shape.area]
    if areas:
        found: Traced = _floor_of_rooms(areas, sketch.walls), [], []
    else:
        found = _floor_within_walls(sketch, closing)
    floor, remarks, repairs = found
    floor, doorways = with_doorways(floor, sketch.doors)
    if closing.boundary is not None:
        floor = lw.merged(shapely.intersection(floor, closing.boundary, grid_size=GRID))
    floor, dropped = _rooms_only(floor, repairs, sketch.ground, keep_small=bool(areas))
    if floor.is_empty:
        raise InputError(
            "The walls enclose no room. Check the layers, the unit and any boundary, "
            "which is in metres."
        )
    footprint = clean_footprint(shapely.normalize(floor).simplify(WELD))
    outline = lw.segments_of(footprint)
    places = np.reshape([repair.place for repair in repairs], (-1, 2))
    shown = near(places, outline, LINE_WALL)
    repairs = [r for r, on in zip(repairs, shown, strict=True) if on or r.kind == "open"]
    return footprint, remarks + dropped, repairs + doorways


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


def _floor_within_walls(sketch: Sketch, closing: Closing) -> Traced:
    if not len(sketch.walls):
        raise InputError("No walls were found. Choose the layers or objects that hold them.")
    lines, repairs = mend(sketch.walls)
    envelope = Envelope(lines, sketch)
    if len(slits := envelope.cracks()):
        repairs += repairs_along("weld", slits)
        envelope = Envelope(noded(np.concatenate([lines, slits])), sketch)
    inside, remarks = envelope.inside(closing.gap)
    openings = open_places(envelope, inside, closing.gap)
    boundary = closing.boundary
    if closing.hull:
        boundary = lw.merged(lw.hull_of(lines.reshape(-1, 2)))
    if boundary is not None and _is_needed(boundary, inside, openings, lines):
        inside, remarks, openings = envelope.within(boundary, closing.gap), [], []
    elif openings and boundary is None and _mostly_open(inside, lines):
        raise OpenEnvelopeError(tuple(openings))
    if boundary is None:
        repairs += openings
    repairs += _closures(inside, envelope.lines, boundary)
    return _less_inner_walls(inside, envelope, sketch), remarks, repairs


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


def _less_inner_walls(inside: MultiPolygon, envelope: Envelope, sketch: Sketch) -> MultiPolygon:
    voids = islands(envelope.lines, envelope.bare, inside, sketch.doors)
    floor = lw.merged(shapely.difference(inside, voids, grid_size=GRID))
    lines = np.concatenate([envelope.bare, noded(rounded(sketch.panes))])
    shapely.prepare(floor)
    middles = lines.mean(axis=1)
    lines = lines[shapely.contains_xy(floor, *middles.T) & ~near(middles, lw.segments_of(floor))]
    piece = pieces(lines)
    lines = lines[np.bincount(piece, lw.lengths_of(lines))[piece] > 3 * LINE_WALL]
    return lw.merged(shapely.difference(floor, _thickened(lines), grid_size=GRID))


def _thickened(lines: Floats) -> MultiPolygon:
    lines = shapely.line_merge(shapely.multilinestrings(lw.lines_of(straightened(lines))))
    return lw.merged(
        lines.buffer(LINE_WALL / 2, cap_style="square", join_style="mitre", mitre_limit=2)
    )


def _rooms_only(
    floor: MultiPolygon, repairs: list[Repair], ground: Floats | None, keep_small: bool
) -> tuple[MultiPolygon, list[Remark]]:
    """Without cavities, shafts, and areas where a model has no floor."""
    parts = [part for part in floor.geoms if part.area > CAVITY and not narrower(part, WALL * 0.85)]
    ways_in = shapely.MultiPoint([r.place for r in repairs if r.kind == "closed"])
    rooms = [
        part
        for part in parts
        if keep_small or not _is_shaft(part, parts) or shapely.dwithin(part, ways_in, WELD)
    ]
    if ground is not None:
        slabs = shapely.STRtree(lw.polygons_from(ground))
        rooms = [part for part in rooms if _has_ground(part, slabs)] or rooms
    rooms = rooms or parts
    remarks = [
        Remark(f"Left out a shaft or void of {part.area:.1f} m² at {at(place)}.", place=place)
        for part in parts
        if not any(part is room for room in rooms) and (place := lw.place_of(part))
    ]
    return MultiPolygon(rooms), remarks


def _is_shaft(part: Any, parts: list[Any]) -> bool:
    """Too small for a room, or small and in a core that another floor surrounds."""
    if part.area < SHAFT or mean_width(part) <= WALL:
        return True
    around = (shapely.Polygon(other.exterior) for other in parts if other is not part)
    return part.area < CORE_SHAFT and any(shell.contains(part) for shell in around)


def _has_ground(part: Any, slabs: shapely.STRtree) -> bool:
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(part))
    covered = np.unique(slabs.query(shapely.centroid(triangles), "intersects")[0])
    return bool(shapely.area(triangles[covered]).sum() > GROUNDED * part.area)
