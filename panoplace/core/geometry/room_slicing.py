"""From the faces of a room, edited or not, back to its levels.

Level floor faces give the elevations. Each level's walls are sliced half-way up into directed
segments, and its footprint is the area that they face: the cells whose winding number is positive.
So a wall that was moved, extruded or added counts as it stands.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..errors import InputError, at
from ..model import Bools, Floats, Ints, Level
from ..tolerances import WELD
from . import linework
from .face_kinds import MARKS, Part
from .footprint import clean_footprint
from .triangles import cross_section

FLATNESS = 0.01  # metres that an outline or a floor may be out of level
SHEET = 0.01  # metres of thickness given to a wall that the user added as a bare plane
LOWEST_LEVEL = 1.0  # metres: floors nearer than this are steps of one level
KINK = 1e-4  # metres: single precision bends a straight wall by less than this


@dataclass(frozen=True)
class WalledLevel:
    level: Level
    height: float  # of its walls


def levels_of_room(
    name: str, triangles: Floats, parts: Ints, marks: Ints, floor_offset: float = 0.0
) -> list[WalledLevel]:
    """Lowest first; there are several only if the mesh was stacked.

    `triangles` is (n, 3, 3) in metres, each with its `Part` and its mark, (n,).
    """
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    upright = np.abs(normals[:, 2]) < np.hypot(normals[:, 0], normals[:, 1])
    floors = (parts == Part.FLOOR) & ~upright
    walls = (parts <= Part.FLOOR) & upright
    if not floors.any() or not walls.any():
        raise InputError("The room has no level floor or no walls. Undo, or build it again.")
    if normals[floors, 2].sum() < 0:  # the user turned all faces inside out
        triangles = triangles[:, ::-1]
    elevations = [round(z - floor_offset, 5) for z in _elevations(triangles[floors])]
    feet = triangles[..., 2].min(axis=1)
    level_of = np.searchsorted(elevations[1:], feet + FLATNESS)
    return [
        _walled(name, elevation, triangles[own], floors[own], marks[own])
        for index, elevation in enumerate(elevations)
        if (walls & (own := (level_of == index) & (floors | walls))).any()
    ]


def _elevations(floor: Floats) -> list[float]:
    heights = floor[..., 2]
    slopes = np.ptp(heights, axis=1)
    if slopes.max() > FLATNESS:
        x, y, _ = floor[slopes.argmax()].mean(axis=0).tolist()
        raise InputError(
            f"The floor is not level near {at((x, y))}. Clear the room's tilt or flatten it.",
            (x, y),
        )
    found = np.unique(heights[:, 0].round(5))
    return found[np.diff(found, prepend=-np.inf) > LOWEST_LEVEL].tolist()


def _walled(
    name: str, elevation: float, triangles: Floats, floors: Bools, marks: Ints
) -> WalledLevel:
    walls, marks = triangles[~floors], marks[~floors]
    height = round(float(walls[..., 2].max() - elevation), 5)
    # A hair off the middle, where loop cuts lie.
    cuts = cross_section(walls, elevation + height * 0.4993)
    footprint = _floor_in_front(cuts, triangles[floors][..., :2])
    lines = {kind: _foot_lines(walls[marks == value]) for kind, value in MARKS.items()}
    level = Level(name, elevation, footprint, lines["required"], lines["ignored"], lines["glass"])
    return WalledLevel(level, height)


def _floor_in_front(cuts: Floats, floor: Floats) -> shapely.MultiPolygon:
    """The area that the walls face. The floor's edge stands in for a deleted wall."""
    loose = shapely.line_merge(shapely.multilinestrings(linework.lines_of(cuts)), directed=True)
    chains = shapely.get_parts(loose)
    edges = linework.segments_of(shapely.simplify(chains, KINK / 10))
    if not shapely.is_closed(chains).all():
        floor_edge = linework.segments_of(linework.merged(shapely.polygons(floor)))
        edges = linework.snapped(np.concatenate([edges, floor_edge]), WELD)
    cells = linework.faces_of(edges)
    inside = [_winding_number(cuts, point) > 0.499 for point in linework.inner_points(cells)]
    area = linework.merged(cells[np.array(inside, dtype=bool)])
    sheets = shapely.intersects(area.buffer(-2 * WELD), shapely.points(cuts.mean(axis=1)))
    if sheets.any():
        lines = shapely.multilinestrings(linework.lines_of(cuts[sheets]))
        area = area.difference(lines.buffer(SHEET / 2, cap_style="square", join_style="mitre"))
    return clean_footprint(area.simplify(KINK / 10))


def _winding_number(segments: Floats, point: Floats) -> float:
    a, b = ((segments - point) @ (1, 1j)).T
    return float(np.angle(b * a.conj()).sum() / (2 * np.pi))


def _foot_lines(triangles: Floats) -> shapely.MultiLineString:
    """Upright triangles seen from above: each one's longest edge."""
    flat = triangles[..., :2]
    edges = np.stack([flat, np.roll(flat, -1, axis=1)], axis=2)
    longest = np.linalg.norm(edges[:, :, 1] - edges[:, :, 0], axis=2).argmax(axis=1)
    chosen = edges[np.arange(len(edges)), longest].tolist()
    return shapely.MultiLineString(sorted({tuple(sorted(map(tuple, ends))) for ends in chosen}))
