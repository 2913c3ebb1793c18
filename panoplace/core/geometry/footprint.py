"""From an outline (loops, faces or loose edges) to a clean footprint, or to a clear refusal.

Loops are filled by their depth of nesting: floor, pillar, floor again. Loose edges are welded and
walked into loops first. Hairline gaps are closed by snapping the edges and polygonising anew.

Invariant: a footprint is a valid MultiPolygon in metres, within the size limits, with the floor on
the left of every wall. An outline that cannot give one raises an InputError with the place.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import MultiPolygon, Polygon
from shapely.geometry.polygon import orient

from ..errors import InputError, at
from ..model import Floats, Ints, Point
from ..tolerances import MAX_AREA, MAX_EXTENT, MAX_WALLS, WELD
from ..units import METRES, NAMES, likely_units, spoken
from . import linework as lw
from .graph import components

STRAIGHT = 2e-6  # a corner this near the line between its neighbours is no corner
PILLAR_AREA = 4.0  # square metres: a smaller loop that runs into a wall is a pillar, not a room
_PILLAR_INSIDE, _LOOP_INSIDE = 0.2, 0.98  # the share of each that must lie in the loop round it
MAX_POINTS = 20 * MAX_WALLS
FARTHEST = 1e9  # from the origin; float64 still resolves a micrometre there


def footprint_from_loops(loops: Iterable[ArrayLike]) -> MultiPolygon:
    """Closed loops of shape (n, 2). A loop inside another is a pillar, inside that a floor."""
    areas = [area for area in map(enclosed_by, _checked(loops)) if not area.is_empty]
    depths = _nesting_depths(areas)
    floor: Any = MultiPolygon()
    for depth in range(max(depths, default=-1) + 1):
        layer = lw.merged([area for area, own in zip(areas, depths, strict=True) if own == depth])
        floor = floor.difference(layer) if depth % 2 else floor.union(layer)
    return clean_footprint(floor)


def footprint_from_faces(polygons: Iterable[ArrayLike]) -> MultiPolygon:
    """The union of flat faces, each of shape (n, 2)."""
    return clean_footprint(lw.merged([enclosed_by(face) for face in _checked(polygons)]))


def footprint_from_rings(rings: Iterable[ArrayLike]) -> MultiPolygon:
    """An outer loop less the loops that follow it."""
    return clean_footprint(area_of_rings(rings))


def area_of_rings(rings: Iterable[ArrayLike]) -> Any:
    """The area in the first loop (n, 2) less the later ones, not yet cleaned."""
    shell, *holes = _checked(rings)
    if min(map(len, (shell, *holes))) > 3 and (polygon := Polygon(shell, holes)).is_valid:
        return polygon
    return enclosed_by(shell).difference(lw.merged([enclosed_by(hole) for hole in holes]))


def clean_footprint(geometry: Any) -> MultiPolygon:
    """A valid footprint with the floor left of every wall, and no hairline gap or idle corner."""
    _checked([shapely.get_coordinates(geometry)])
    if not geometry.is_valid or geometry.geom_type == "GeometryCollection":
        geometry = lw.merged([_valid(polygon) for polygon in lw.polygons_of(geometry)])
    floor: Any = MultiPolygon(lw.polygons_of(shapely.force_2d(geometry)))
    _check_size(floor)
    if shapely.minimum_clearance(floor) < WELD * 0.999:
        floor = _without_hairlines(floor)
        _check_size(floor)
    straight = floor.simplify(STRAIGHT)
    parts = lw.polygons_of(straight if straight.is_valid else floor)
    footprint = MultiPolygon([orient(part) for part in parts])
    if (walls := len(lw.segments_of(footprint))) > MAX_WALLS:
        raise InputError(
            f"The outline has {walls:,} walls and the limit is {MAX_WALLS:,}. "
            "Lower the resolution of its curves, or plan it in parts."
        )
    return footprint


def loops_from_edges(points: ArrayLike, edges: ArrayLike) -> list[Floats]:
    """The closed loops that edges (m, 2) between points (n, 2) form, after welding."""
    pairs = np.asarray(edges, dtype=np.int64).reshape(-1, 2)
    if not len(pairs):
        return []
    corners = _checked([points])[0]
    # Loops that are whole as drawn come first: welding would tangle those that touch.
    loops, rest = _plain_loops(corners, pairs)
    if len(rest):
        ends = rest.reshape(-1, 2)
        more, rest = _plain_loops(*_graph(ends[lw.welded(ends, WELD)]))
        loops += more
    return _branching_loops(rest, loops) if len(rest) else loops


def enclosed_by(loop: Floats) -> Any:
    """The area inside one loop, which may touch itself but not cross itself."""
    if len(loop) < 3:
        return Polygon()
    polygon = Polygon(loop)
    if polygon.is_valid:
        return polygon
    segments = lw.ring_segments(loop)
    faces = lw.faces_of(segments)
    faces = faces[shapely.area(faces) > shapely.length(faces) * WELD / 2]
    turns = np.array([_winding(segments, point) for point in lw.inner_points(faces)])
    # A loop that only touches itself winds once, the same way, round every face that it fills.
    if np.ptp(np.append(turns, 0)) > 1:
        raise _crossing_error(segments, lw.place_of(faces[shapely.area(faces).argmin()].boundary))
    return lw.merged(faces[turns != 0])


def _checked(loops: Iterable[ArrayLike]) -> list[Floats]:
    """The loops as arrays (n, 2), once their number and coordinates are known to be usable."""
    arrays = [np.asarray(loop, dtype=np.float64) for loop in loops]
    arrays = [array[:, :2] if array.size else array.reshape(0, 2) for array in arrays]
    points = np.concatenate([np.empty((0, 2)), *arrays])
    if len(points) > MAX_POINTS:
        raise InputError(
            f"The outline has {len(points):,} points and the limit is {MAX_POINTS:,}. Simplify it."
        )
    good = (np.abs(points) < FARTHEST).all(axis=1)
    if good.all():
        return arrays
    bad = int(good.argmin())
    fault = "far too large" if np.isfinite(points[bad]).all() else "not a number (NaN or infinite)"
    place = _point(points[good][max(bad - 1, 0)]) if good.any() else None
    where = f", next to {at(place)}" if place else ""
    raise InputError(
        f"A coordinate of the outline is {fault}: point {bad + 1}{where}. Move or delete it.", place
    )


def _point(row: Floats) -> Point:
    return float(row[0]), float(row[1])


def _winding(segments: Floats, point: Floats) -> int:
    """The winding number of closed segments (n, 2, 2) round a point (2,)."""
    a, b = (segments - point).transpose(1, 0, 2)
    angles = np.arctan2(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0], (a * b).sum(1))
    return round(angles.sum() / (2 * np.pi))


def _crossing(segments: Floats) -> Point | None:
    lines = lw.lines_of(segments[lw.lengths_of(segments) > 0])
    first, second = shapely.STRtree(lines).query(lines, "crosses")
    return lw.place_of(lines[first[0]].intersection(lines[second[0]])) if len(first) else None


def _crossing_error(segments: Floats, near: Point) -> InputError:
    place = _crossing(segments) or near
    return InputError(
        f"The outline crosses itself at {at(place)}. Move the corners there apart.", place
    )


def _valid(polygon: Polygon) -> Any:
    return area_of_rings(map(shapely.get_coordinates, shapely.get_rings(polygon)))


def _nesting_depths(areas: Sequence[Any]) -> list[int]:
    """For each area, how many others it lies in, one inside the next."""
    depths = [0] * len(areas)
    tree = shapely.STRtree(areas)
    for inner in sorted(range(len(areas)), key=lambda index: -areas[index].area):
        around = (i for i in tree.query(areas[inner]) if _lies_in(areas[inner], areas[i]))
        depths[inner] = max((depths[outer] + 1 for outer in around), default=0)
    return depths


def _is_pillar(area: float, room_area: float) -> bool:
    return area < min(PILLAR_AREA, room_area / 8)


def _lies_in(inner: Any, outer: Any) -> bool:
    """Whether a loop is nested in another. A pillar may stand mostly in the wall."""
    if inner.area > outer.area - outer.length * WELD / 2:
        return False
    shapely.prepare(outer)
    share = _PILLAR_INSIDE if _is_pillar(inner.area, outer.area) else _LOOP_INSIDE
    return outer.covers(inner) or inner.intersection(outer).area > share * inner.area


def _without_hairlines(floor: Any) -> MultiPolygon:
    """The floor with points and edges that lie within WELD of each other made one."""
    faces = lw.faces_of(lw.snapped(lw.segments_of(floor), WELD))
    shapely.prepare(floor)
    return lw.merged(faces[shapely.contains_xy(floor, *lw.inner_points(faces).T)])


def _check_size(floor: Any) -> None:
    if floor.is_empty or floor.area < WELD**2:
        place = None if floor.is_empty else lw.place_of(floor)
        raise InputError(
            "The outline encloses no area. Draw a closed loop that lies flat, seen from above.",
            place,
        )
    left, bottom, right, top = floor.bounds
    extent = max(right - left, top - bottom)
    if extent <= MAX_EXTENT and floor.area <= MAX_AREA:
        return
    unit = likely_units(2 * floor.area / floor.length, typical=1.5)[0]
    remedy = (
        "Plan it in parts, or delete what lies far away."
        if unit == "m"
        else f"It is probably drawn in {NAMES[unit]}, which would make it "
        f"{spoken(extent * METRES[unit])} long: scale it by {METRES[unit]:g}, "
        f"or read the file with --units {unit}."
    )
    raise InputError(
        f"The outline is too large: {spoken(right - left)} by {spoken(top - bottom)}, "
        f"{floor.area:,.0f} m². The limits are {spoken(MAX_EXTENT)} and {MAX_AREA:,.0f} m². "
        + remedy,
        lw.place_of(floor),
    )


def _graph(segments: Floats) -> tuple[Floats, Ints]:
    """Points and edges, each once."""
    corners, index = np.unique(segments.reshape(-1, 2), axis=0, return_inverse=True)
    pairs = np.unique(np.sort(index.reshape(-1, 2), axis=1), axis=0)
    return corners, pairs[pairs[:, 0] != pairs[:, 1]]


def _plain_loops(corners: Floats, pairs: Ints) -> tuple[list[Floats], Floats]:
    """The loops that neither branch nor end, and the segments of everything else."""
    group = components(len(corners), pairs)
    degree = np.bincount(pairs.ravel(), minlength=len(corners))
    rest = np.isin(group[pairs[:, 0]], group[degree != 2])
    neighbours: dict[int, list[int]] = {}
    for a, b in pairs[~rest].tolist():
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)
    loops = []
    for start in np.unique(group[list(neighbours)]).tolist():
        walk = [start, neighbours[start][0]]
        while walk[-1] != start:
            a, b = neighbours[walk[-1]]
            walk.append(b if a == walk[-2] else a)
        loops.append(corners[walk[:-1]])
    return loops, corners[pairs[rest]]


def _branching_loops(segments: Floats, loops: list[Floats]) -> list[Floats]:
    """All the loops, where some edges branch or end on other edges."""
    corners, pairs = _graph(
        lw.snapped(np.concatenate([segments, *map(lw.ring_segments, loops)]), WELD)
    )
    ends = corners[np.bincount(pairs.ravel(), minlength=len(corners)) == 1]
    if len(ends):
        raise _open_error(ends)
    if place := _crossing(corners[pairs]):
        raise _crossing_error(corners[pairs], place)
    floor = shapely.build_area(shapely.multilinestrings(lw.lines_of(corners[pairs])))
    faces = lw.faces_of(corners[pairs])
    largest = shapely.area(faces).max(initial=0)
    pillars = [
        face
        for face in faces
        if _is_pillar(face.area, largest)
        and not any(part.equals(face) for part in lw.polygons_of(floor))
    ]
    rings = shapely.get_rings(lw.polygons_of(floor.difference(lw.merged(pillars))))
    return [shapely.get_coordinates(ring)[:-1] for ring in rings]


def _open_error(ends: Floats) -> InputError:
    place = _point(ends[0])
    gap = ""
    if len(ends) > 1:
        distances = np.hypot(*(ends[1:] - ends[0]).T)
        other = _point(ends[1:][distances.argmin()])
        gap = f"; the nearest loose end is {spoken(distances.min())} away at {at(other)}"
    return InputError(
        f"The outline is open at {at(place)}{gap}. Join the ends, or delete the loose edge.", place
    )
