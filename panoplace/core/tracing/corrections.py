"""What the user's clicks and strokes do to a floor. Metres.

Each names a place, never a result, so it holds when other choices change.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..arrays import left_normal
from ..geometry import linework as lw
from ..geometry.precision import GRID
from ..model import Floats, Point
from .enclosure import encloses
from .envelope import NEAR_MISS, Envelope
from .rooms import divided
from .sketch import ON_LINE, Door, Sketch, directions_of, extended, narrower
from .wall_areas import THICK_WALL

DOOR_WIDTH = 0.8  # of a doorway that is stroked across its wall
FITTING = (0.4, 3.2)  # a face that is wider, or has a shorter outline, is no length of wall
MOST_LINES = 1500  # the longest of the other lines may bound an area
SNAP = 0.3  # a stroke that ends this near a wall was meant to meet it
SHORT_OF_WALL = 0.25  # a stroke across a wall may stop this far inside it


def area_at(point: Point, envelope: Envelope, sketch: Sketch, inside: Any, gap: float) -> Any:
    """What a click outside the floor means: the first of these that holds it, else None.

    A face of the walls, what they enclose once openings are closed at the usual width or at any,
    and a face of all the drawing's lines.
    """
    spot = shapely.Point(point)
    searches = (
        lambda: _faces_with_clutter(envelope, spot),
        lambda: envelope.outermost(gap).difference(envelope.mass).difference(inside),
        lambda: envelope.outermost(math.inf).difference(envelope.mass).difference(inside),
        lambda: _faces_outdoors(envelope, sketch.details, point),
    )
    for search in searches:
        if found := [face for face in lw.polygons_of(search()) if face.contains(spot)]:
            return found[0]
    return None


def _faces_with_clutter(envelope: Envelope, spot: Any) -> Any:
    """The faces of the walls, those that fittings cut from one room joined again."""
    faces = lw.faces_of(envelope.lines)
    if not envelope.mass.contains(spot):
        return faces
    solid = faces[shapely.contains_xy(envelope.mass, *lw.inner_points(faces).T)]
    is_wall = narrower(solid, FITTING[0]) & (shapely.length(solid) > FITTING[1])
    return [*lw.merged(solid[~is_wall]).geoms, *faces]


def _faces_outdoors(envelope: Envelope, details: Floats, point: Point) -> Any:
    """The faces that other lines add to those of the walls: decks, yards, balconies."""
    details = details[~encloses(envelope.lines, details.mean(axis=1))]
    if len(details) > MOST_LINES:
        details = details[np.argsort(-lw.lengths_of(details))[:MOST_LINES]]
    lines = np.concatenate([envelope.lines, envelope.panes, extended(details, NEAR_MISS)])
    return lw.faces_of(lines, GRID) if encloses(lines, np.array([point]))[0] else []


def to_walls(strokes: Floats, walls: Any) -> Floats:
    """The (n, 2, 2) strokes, each carried on to a wall or another stroke that it nearly meets."""
    outline = walls.boundary if walls.area else walls
    found = [strokes]
    for index, stroke in enumerate(strokes):
        others = shapely.GeometryCollection([outline, *lw.lines_of(np.delete(strokes, index, 0))])
        for end in lw.points_of(stroke):
            if 0 < end.distance(others) < SNAP:
                found.append(shapely.get_coordinates(shapely.shortest_line(end, others))[None])
    return extended(np.concatenate(found), ON_LINE)


def door_of(stroke: Floats, floor: MultiPolygon) -> Door:
    """A (2, 2) stroke runs from jamb to jamb, or across the wall from floor to floor."""
    stroke = _squared(stroke, lw.segments_of(floor))
    heading = directions_of(stroke[None])[0]
    along = shapely.LineString(extended(stroke[None], SHORT_OF_WALL)[0])
    walls = lw.segments_of(along.difference(floor))
    # Only a wall with floor at both its faces is crossed.
    walls = walls[~np.isin(walls.round(6), np.round(along.coords, 6)).all(axis=2).any(axis=1)]
    if len(walls):
        wall = walls[np.argmin(shapely.distance(lw.lines_of(walls), along.centroid))]
        middle, half = wall.mean(axis=0), left_normal(heading) * DOOR_WIDTH / 2
        sideways = shapely.LineString([middle - half, middle + half])
        if sideways.difference(floor).length > min(math.dist(*wall), 0.9 * DOOR_WIDTH):
            return Door(np.array(sideways.coords), THICK_WALL)
    return Door(stroke, THICK_WALL, offset=2 * SHORT_OF_WALL)


def _squared(stroke: Floats, walls: Floats) -> Floats:
    """The stroke turned about its middle to lie along the nearest wall, or square to it."""
    middle, step = stroke.mean(axis=0), stroke[1] - stroke[0]
    if not len(walls):
        return stroke
    nearest = walls[[np.argmin(shapely.distance(lw.lines_of(walls), shapely.Point(middle)))]]
    along = directions_of(nearest)[0]
    way = max(along, left_normal(along), key=lambda way: abs(way @ step))
    return middle + np.outer([-0.5, 0.5], way * (way @ step))


def without_rooms(floor: MultiPolygon, points: tuple[Point, ...]) -> tuple[MultiPolygon, list[Any]]:
    """The floor less the room at each point, which ends at its doorways; and those rooms."""
    spots = shapely.MultiPoint(points)
    touched = MultiPolygon([part for part in floor.geoms if part.intersects(spots)])
    if touched.is_empty:
        return floor, []
    cells = divided(touched)
    rooms = [room for room in cells if room.intersects(spots)]
    thresholds = lw.polygons_of(shapely.difference(touched, lw.merged(cells), grid_size=GRID))
    marked = shapely.GeometryCollection([*rooms, spots])
    gone = rooms + [part for part in thresholds if part.dwithin(marked, 4 * ON_LINE)]
    cut = lw.merged(gone).buffer(ON_LINE, join_style="mitre")
    return lw.merged(shapely.difference(floor, cut, grid_size=GRID)), rooms
