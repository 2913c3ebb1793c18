"""Segments as arrays of shape (n, 2, 2): cutting shapes into them, welding and joining them.

Thin steps over GEOS that take any nesting of geometries and accept empty input. Points are (n, 2),
and distances are in the unit of the coordinates. No function changes its arguments.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..model import Floats, Ints, Point

Shapes = Any  # one shapely geometry, or a sequence or array of them

_POLYGON = shapely.GeometryType.POLYGON  # the types above it are collections


def simple_parts(shapes: Shapes) -> Any:
    """An array of the points, lines and polygons in any nesting of collections."""
    parts = shapely.get_parts(np.asarray(shapes, dtype=object))
    while (shapely.get_type_id(parts) > _POLYGON).any():
        parts = shapely.get_parts(parts)
    return parts[~shapely.is_empty(parts)]


def polygons_of(shapes: Shapes) -> list[Polygon]:
    parts = simple_parts(shapes)
    return list(parts[shapely.get_type_id(parts) == _POLYGON])


def merged(shapes: Shapes) -> MultiPolygon:
    """The union of the polygons among the shapes."""
    return MultiPolygon(polygons_of(shapely.union_all(polygons_of(shapes))))


def segments_of(shapes: Shapes) -> Floats:
    """The straight pieces of lines and of the rings of polygons."""
    parts = simple_parts(shapes)
    is_area = shapely.get_type_id(parts) == _POLYGON
    lines = np.concatenate([parts[~is_area], shapely.get_rings(parts[is_area])])
    points, line = shapely.get_coordinates(lines, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[line[:-1] == line[1:]]


def ring_segments(loop: Floats) -> Floats:
    """The sides of a loop (n, 2) whose first point is not repeated."""
    return np.stack([loop, np.roll(loop, -1, axis=0)], axis=1)


def lengths_of(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def points_of(points: Floats) -> Any:
    """An array with one shapely point a row."""
    return shapely.points(points)


def polygons_from(rings: Any) -> Any:
    """An array with one polygon a ring, or a row of corners."""
    return shapely.polygons(rings)


def hull_of(points: Floats) -> Any:
    return shapely.convex_hull(shapely.multipoints(points))


def spots_among(corners: Floats, across: int) -> Floats:
    """The points of a grid, `across` to a side, that lie in the hull of corners (n, 2)."""
    axes = np.linspace(corners.min(axis=0), corners.max(axis=0), across + 2)[1:-1]
    spots = np.stack(np.meshgrid(*axes.T), axis=-1).reshape(-1, 2)
    return spots[shapely.contains_xy(hull_of(corners), *spots.T)]


def even_odd(loops: Iterable[Floats]) -> MultiPolygon:
    """What a drawing program fills, given these loops."""
    area: Any = MultiPolygon()
    for loop in loops:
        if len(loop) > 3 and (np.abs(loop) < 1e12).all():
            area = area.symmetric_difference(Polygon(loop[:, :2]).buffer(0))
    return merged(area)


def lines_of(segments: Floats) -> Any:
    """An array with one shapely line a segment."""
    return shapely.linestrings(segments) if len(segments) else np.empty(0, dtype=object)


def faces_of(segments: Floats, grid: float | None = None) -> Any:
    """An array of the polygons that the segments enclose, wherever they meet or cross."""
    lines = shapely.multilinestrings(lines_of(segments[lengths_of(segments) > 0]))
    return simple_parts(shapely.polygonize([shapely.union_all(lines, grid_size=grid)]))


def inner_points(faces: Shapes) -> Floats:
    """A point inside each face, as (n, 2)."""
    return shapely.get_coordinates(shapely.point_on_surface(faces))


def place_of(shape: Any) -> Point:
    """A point on the shape, to name in a message."""
    x, y = inner_points(shape)[0].tolist()
    return x, y


def welded(points: Floats, reach: float) -> Ints:
    """For each point, the index of the point within `reach` that stands for it."""
    _, first, inverse = np.unique(points, axis=0, return_index=True, return_inverse=True)
    spots = points_of(points[first])
    near, other = shapely.STRtree(spots).query(spots, "dwithin", distance=reach)
    leader = list(range(len(first)))
    # Only a point that stays may lead, or a finely drawn curve would shrink to one point.
    for a, b in zip(near[near < other].tolist(), other[near < other].tolist(), strict=True):
        if leader[a] == a and leader[b] == b:
            leader[b] = a
    return first[leader][inverse.ravel()]


def snapped(segments: Floats, reach: float) -> Floats:
    """Segments with near ends welded, and bent through every end that lies beside them."""
    ends = segments.reshape(-1, 2)
    segments = ends[welded(ends, reach)].reshape(-1, 2, 2)
    segments = segments[lengths_of(segments) > 0]
    corners = np.unique(segments.reshape(-1, 2), axis=0)
    tree = shapely.STRtree(points_of(corners))
    segment, corner = tree.query(lines_of(segments), "dwithin", distance=reach)
    step = (segments[:, 1] - segments[:, 0])[segment]
    along = ((corners[corner] - segments[segment, 0]) * step).sum(1) / (step * step).sum(1)
    # Chain the corners beside each segment in order along it; its own ends are among them.
    order = np.lexsort((along, segment))
    order = order[(along[order] >= 0) & (along[order] <= 1)]
    points, segment = corners[corner[order]], segment[order]
    return np.stack([points[:-1], points[1:]], axis=1)[segment[:-1] == segment[1:]]
