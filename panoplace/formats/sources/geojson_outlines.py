"""GeoJSON shapes as levels of outlines in metres, from planar units or longitude and latitude.

A property or an option that names a unit wins, then the crs, then the look of the numbers.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ...core.errors import InputError
from ...core.geometry import linework as lw
from ...core.geometry.footprint import (
    PILLAR_AREA,
    clean_footprint,
    footprint_from_loops,
    footprint_from_rings,
    loops_from_edges,
)
from ...core.geometry.levels import levels_from_outlines
from ...core.model import Floats
from ...core.tolerances import MAX_EXTENT
from ...core.tracing.imported import Imported, Room
from ...core.tracing.names import pick
from ...core.tracing.rooms import labels_of
from ...core.units import METRES, NAMES, likely_units, spoken, unit_named
from . import crs, projection
from .geojson_shapes import Shape, read_shapes
from .import_options import ImportOptions

LEVEL_HEIGHT = 3.0  # between numbered levels that state no elevation
Mapping = Callable[[Floats], Floats]
ShapesByLevel = dict[tuple[str, float], list[Shape]]  # by name and elevation


def read_levels(path: Path, options: ImportOptions) -> tuple[ShapesByLevel, float, str]:
    """The shapes in metres, what a unit of height measures, and what to tell the user."""
    shapes = _on_layers(read_shapes(path), options.layers)
    to_metres, height_unit, note = _frame(shapes, options)
    by_level: ShapesByLevel = {}
    for shape in shapes:
        metric = replace(shape, rings=list(map(to_metres, shape.rings)))
        by_level.setdefault(_level(shape, height_unit), []).append(metric)
    return _stacked(by_level), height_unit, note


def _stacked(by_level: ShapesByLevel) -> ShapesByLevel:
    """Levels that have only names go one above the other, in the order of the file."""
    if any(elevation for _, elevation in by_level):
        return by_level
    return {(name, n * LEVEL_HEIGHT): own for n, ((name, _), own) in enumerate(by_level.items())}


def _on_layers(shapes: list[Shape], wanted: tuple[str, ...]) -> list[Shape]:
    names = [shape.text("layer") for shape in shapes]
    if not wanted or not any(names):
        return shapes
    return [shapes[index] for index in sorted(pick(wanted, names, "layer"))]


def as_outlines(by_level: ShapesByLevel) -> Imported:
    outlines, named = [], []
    for (name, elevation), shapes in by_level.items():
        areas = [(s.text("name"), footprint_from_rings(s.rings)) for s in shapes if s.is_area]
        parts = [area for _, area in areas]
        if len(ends := line_segments(shapes).reshape(-1, 2)):
            parts.append(_outline_of(ends))
        outlines.append((name, elevation, parts[0] if len(parts) == 1 else _joined(parts)))
        named += [(label, area, elevation) for label, area in areas if label and len(areas) > 1]
    levels = levels_from_outlines(outlines)
    heights = np.array([level.elevation for level in levels])
    rooms = [Room(label, area, int(np.abs(heights - z).argmin())) for label, area, z in named]
    levels = tuple(
        replace(level, labels=labels_of([r for r in rooms if r.level == index], level.footprint))
        for index, level in enumerate(levels)
    )
    return Imported(levels, rooms=tuple(rooms))


def _joined(parts: list[MultiPolygon]) -> MultiPolygon:
    """Features are rooms, but a small one that stands free in another is a pillar."""
    inner, _ = shapely.STRtree(parts).query(parts, "contains_properly")[::-1]
    pillars = {index for index in inner.tolist() if parts[index].area < PILLAR_AREA}
    floor = lw.merged([part for index, part in enumerate(parts) if index not in pillars])
    return clean_footprint(floor.difference(lw.merged([parts[index] for index in pillars])))


def line_segments(shapes: list[Shape]) -> Floats:
    lines = [lw.ring_segments(shape.rings[0])[:-1] for shape in shapes if not shape.is_area]
    return np.concatenate([np.empty((0, 2, 2)), *lines])


def _outline_of(ends: Floats) -> MultiPolygon:
    try:
        return footprint_from_loops(loops_from_edges(ends, np.arange(len(ends))))
    except InputError as error:
        hint = "If the lines are walls with openings, give --gap."
        raise InputError(f"{error} {hint}", error.place) from None


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _level(shape: Shape, height_unit: float) -> tuple[str, float]:
    label = shape.text("level", "storey", "floor")
    number = _number(label)
    name = (label or "Ground") if number is None else f"Level {number:g}"
    height = _number(shape.properties.get("elevation", shape.z or None))
    return name, (number or 0.0) * LEVEL_HEIGHT if height is None else height * height_unit


def _frame(shapes: list[Shape], options: ImportOptions) -> tuple[Mapping, float, str]:
    """How points become metres, what a unit of height measures, and what to tell the user."""
    points = np.concatenate([ring for shape in shapes for ring in shape.rings])
    points = points[np.isfinite(points).all(axis=1)]
    stated = _units_named(shapes, points)
    if stated or options.sets_size:
        factor = options.metres_per_unit(1.0 if options.units else _stated_unit(stated))
        return lambda points: points * factor, factor, ""
    system = crs.kind_of(shapes[0].properties.get("crs", ""))
    if len(points) and system in ("web mercator", "mercator"):
        to_degrees = partial(projection.from_mercator, on_sphere=system == "web mercator")
        to_metres, note = _projected(to_degrees(points))
        return lambda points: to_metres(to_degrees(points)), 1.0, note
    if system == "feet":
        foot = METRES["ft"]  # the survey foot is longer by two millionths
        return lambda points: points * foot, foot, "It was read in feet, as its crs says."
    if system == "other unit":
        raise InputError("Its crs is in yards, links or chains. Give --scale with metres a unit.")
    if len(points) and projection.could_be_degrees(points):
        to_metres, note = _projected(points)
        return to_metres, 1.0, note
    return lambda points: points, 1.0, "The file names no unit, so it was read as metres."


def _units_named(shapes: list[Shape], points: Floats) -> set[str]:
    """The texts of the units property, unless it counts dwellings or describes them."""
    texts = {shape.text("units") for shape in shapes} - {""}
    texts = {text for text in texts if _number(text) is None}
    is_on_globe = (
        len(points) and projection.could_be_degrees(points) and np.ptp(points, axis=0).max() < 0.1
    )
    return set() if is_on_globe and not any(map(unit_named, texts)) else texts


def _stated_unit(stated: set[str]) -> float:
    units = {unit_named(text) for text in stated or {"m"}}
    unit = units.pop()
    if unit is None or units:
        raise InputError(
            f"Its units property is {' and '.join(map(repr, sorted(stated)))}. "
            f"Use one of {', '.join(METRES)} throughout, or give --units."
        )
    return METRES[unit]


def _projected(degrees: Floats) -> tuple[Mapping, str]:
    longitude, latitude = degrees[0].tolist()
    turns = (degrees - degrees[0] + 180) % 360 - 180
    extent = math.radians(np.ptp(turns, axis=0).max()) * projection.EQUATOR_RADIUS
    if extent > 25 * MAX_EXTENT:
        unit = likely_units(np.ptp(degrees, axis=0).max(), typical=20)[0]
        raise InputError(
            f"It names no unit, so it is longitude and latitude, which makes it {spoken(extent)} "
            f"across. It is probably in {NAMES[unit]}: give --units {unit}, or add the property "
            f'"units": "{unit}".'
        )
    note = (
        f"Longitude and latitude became metres east and north of {longitude:.7f}, {latitude:.7f}."
    )
    return lambda points: projection.to_local_metres(points, (longitude, latitude)), note
