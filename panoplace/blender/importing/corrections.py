"""From places in the viewport to a source's saved corrections, and from those to its options.

Corrections are kept in the file's own units, so they stay put when its scale changes.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ...core.errors import InputError
from ...core.model import Floats, Point
from ...core.tracing.drawings.picture import TracePicture
from .state import numbers_of

PRECISION = 0.001  # metres; more digits would only clutter the copied command
_SINGLE = {"CROP": "crop", "LENGTH": "edge"}  # a new one replaces the old
_REPEATED = {
    "WALL_LIKE": "wall_like",
    "INSIDE": "inside",
    "OUTSIDE": "outside",
    "DOOR": "doors",
    "WALL": "walls",
}


def as_options(source: Any) -> dict[str, Any]:
    """The source's corrections as fields of ImportOptions."""
    options: dict[str, Any] = {name: [] for name in _REPEATED.values()}
    for correction in source.corrections:
        if correction.kind in _SINGLE:
            options[_SINGLE[correction.kind]] = numbers_of(correction)
        else:
            options[_REPEATED[correction.kind]].append(numbers_of(correction))
    return options


def places_of(correction: Any, picture: TracePicture) -> Floats:
    """Its one or two points, (n, 2) in metres."""
    return picture.frame.to_metres(np.reshape(numbers_of(correction)[:4], (-1, 2)))


def add_correction(
    source: Any, picture: TracePicture, kind: str, places: Sequence[Point], metres: float = 0.0
) -> None:
    digits = math.ceil(math.log10(picture.frame.unit / PRECISION))
    if kind == "LENGTH":  # an error here would grow with the building
        digits += 1
    points = picture.frame.to_file(np.array(places)).round(max(digits, 0))
    if len(points) == 2:
        same = points[0] == points[1]
        if same.all() or (kind == "CROP" and same.any()):
            raise InputError("The two points are too close. Drag from one to the other.")
    if kind in _SINGLE:
        _remove(source, [each.kind == kind for each in source.corrections])
    numbers = [*points.ravel().tolist(), *([metres] if kind == "LENGTH" else [])]
    correction = source.corrections.add()
    correction.kind, correction.numbers = kind, " ".join(map(repr, numbers))


def is_floor(picture: TracePicture, place: Point) -> bool:
    return bool(shapely.intersects_xy(picture.floor, *place))


def withdraw_clicks_near(source: Any, picture: TracePicture, place: Point) -> bool:
    """Drop the earlier clicks that made this area floor, or not. Says whether there were any."""
    if is_floor(picture, place):
        # Doorways part the floor into the rooms that a click stands for.
        sills = shapely.buffer(shapely.multilinestrings(picture.doorways), 10 * PRECISION)
        kind, areas = "INSIDE", picture.floor - sills if len(picture.doorways) else picture.floor
    else:
        kind, areas = "OUTSIDE", picture.left_out
    clicked = [area for area in shapely.get_parts(areas) if shapely.intersects_xy(area, *place)]
    doomed = [
        each.kind == kind and shapely.intersects_xy(clicked, *places_of(each, picture)[0]).any()
        for each in (source.corrections if clicked else ())
    ]
    _remove(source, doomed)
    return any(doomed)


def _remove(source: Any, doomed: Sequence[Any]) -> None:
    for index in reversed(np.flatnonzero(doomed).tolist()):
        source.corrections.remove(index)


def snapped(picture: TracePicture, place: Point, reach: float, walls_only: bool) -> Point:
    """The nearest end of a line of the drawing, if one is within reach."""
    ends = (picture.lines[picture.is_wall] if walls_only else picture.lines).reshape(-1, 2)
    near = ends[(np.abs(ends - place) < reach).all(axis=1)]
    if not len(near):
        return place
    x, y = near[np.linalg.norm(near - place, axis=1).argmin()].tolist()
    return x, y
