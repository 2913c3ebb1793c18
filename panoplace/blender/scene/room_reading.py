"""Reading a room back from its mesh as it is now, edits and modifiers included."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ...core.errors import InputError, at
from ...core.geometry import linework as lw
from ...core.geometry.footprint import clean_footprint
from ...core.model import Floats, Ints, Level
from ...core.tolerances import WELD
from ..aliases import Depsgraph, Object
from ..building.blueprint import floor_offset_of
from .marks import MARK, MARKS, PART, Part
from .meshes import world_geometry
from .outline import FLATNESS, blaming, require_finite, storey_name

SHEET = 0.01  # metres of thickness given to a wall that the user added as a bare plane
LOWEST_STOREY = 1.0  # floors nearer than this are steps of one storey
KINK = 1e-4  # single precision bends a straight wall by less than this


@dataclass(frozen=True)
class Storey:
    level: Level
    height: float


def read_room(room: Object, depsgraph: Depsgraph) -> list[Storey]:
    """The room's storeys, lowest first; there are several only if the mesh was stacked."""
    with blaming(room):
        geometry = world_geometry([room], depsgraph, tags=(PART, MARK))
        triangles = geometry.points[geometry.triangles]
        require_finite(triangles)
        parts, marks = geometry.tags.T
        normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
        upright = np.abs(normals[:, 2]) < np.hypot(normals[:, 0], normals[:, 1])
        floors = (parts == Part.FLOOR) & ~upright
        walls = (parts <= Part.FLOOR) & upright
        if not floors.any() or not walls.any():
            raise InputError("The room has no level floor or no walls. Undo, or build it again.")
        if normals[floors, 2].sum() < 0:  # the user turned all faces inside out
            triangles = triangles[:, ::-1]
        elevations = [round(z - floor_offset_of(room), 5) for z in _elevations(triangles[floors])]
        feet = triangles[..., 2].min(axis=1)
        storey = np.searchsorted(elevations[1:], feet + FLATNESS)
        return [
            _storey(storey_name(room), elevation, triangles[own], floors[own], marks[own])
            for index, elevation in enumerate(elevations)
            if (walls & (own := (storey == index) & (floors | walls))).any()
        ]


def readable_storeys(room: Object, depsgraph: Depsgraph) -> list[Storey]:
    try:
        return read_room(room, depsgraph)
    except InputError:
        return []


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
    return found[np.diff(found, prepend=-np.inf) > LOWEST_STOREY].tolist()


def _storey(name: str, elevation: float, triangles: Floats, floors: Ints, marks: Ints) -> Storey:
    walls, marks = triangles[~floors], marks[~floors]
    height = round(float(walls[..., 2].max() - elevation), 5)
    # A hair off the middle, where loop cuts lie.
    cuts = _cut(walls, elevation + height * 0.4993)
    footprint = _floor_in_front(cuts, triangles[floors][..., :2])
    lines = {kind: _foot_lines(walls[marks == value]) for kind, value in MARKS.items()}
    level = Level(name, elevation, footprint, lines["required"], lines["ignored"], lines["glass"])
    return Storey(level, height)


def _cut(triangles: Floats, z: float) -> Floats:
    """Where the triangles cross a height: segments (n, 2, 2) with their front on the left."""
    above = triangles[..., 2] > z
    crossing = above.any(axis=1) & ~above.all(axis=1)
    triangles, above = triangles[crossing], above[crossing]
    following, then_above = np.roll(triangles, -1, axis=1), np.roll(above, -1, axis=1)

    def crossings(low: Floats, high: Floats) -> Floats:
        return low[:, :2] + (high - low)[:, :2] * ((z - low[:, 2:]) / (high - low)[:, 2:])

    down, up = above & ~then_above, ~above & then_above
    ends = crossings(triangles[up], following[up]), crossings(following[down], triangles[down])
    segments = np.stack(ends, axis=1)
    return segments[lw.lengths_of(segments) > 0]


def _floor_in_front(cuts: Floats, floor: Floats) -> shapely.MultiPolygon:
    """The area that the walls face. The floor's edge stands in for a deleted wall."""
    loose = shapely.line_merge(shapely.multilinestrings(lw.lines_of(cuts)), directed=True)
    chains = shapely.get_parts(loose)
    edges = lw.segments_of(shapely.simplify(chains, KINK / 10))
    if not shapely.is_closed(chains).all():
        floor_edge = lw.segments_of(lw.merged(shapely.polygons(floor)))
        edges = lw.snapped(np.concatenate([edges, floor_edge]), WELD)
    cells = lw.faces_of(edges)
    inside = [_turns(cuts, point) > 0.499 for point in lw.inner_points(cells)]
    area = lw.merged(cells[np.array(inside, dtype=bool)])
    sheets = shapely.intersects(area.buffer(-2 * WELD), shapely.points(cuts.mean(axis=1)))
    if sheets.any():
        lines = shapely.multilinestrings(lw.lines_of(cuts[sheets]))
        area = area.difference(lines.buffer(SHEET / 2, cap_style="square", join_style="mitre"))
    return clean_footprint(area.simplify(KINK / 10))


def _turns(segments: Floats, point: Floats) -> float:
    a, b = ((segments - point) @ (1, 1j)).T
    return float(np.angle(b * a.conj()).sum() / (2 * np.pi))


def _foot_lines(triangles: Floats) -> shapely.MultiLineString:
    """Upright triangles seen from above: each one's longest edge."""
    flat = triangles[..., :2]
    edges = np.stack([flat, np.roll(flat, -1, axis=1)], axis=2)
    longest = np.linalg.norm(edges[:, :, 1] - edges[:, :, 0], axis=2).argmax(axis=1)
    chosen = edges[np.arange(len(edges)), longest].tolist()
    return shapely.MultiLineString(sorted({tuple(sorted(map(tuple, ends))) for ends in chosen}))
