"""GeoJSON outlines: planar, or longitude and latitude."""

from __future__ import annotations

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from shapely import MultiPolygon

from ..core import linework as lw
from ..core.errors import InputError
from ..core.footprint import footprint_from_loops, footprint_from_rings, loops_from_edges
from ..core.model import Floats, Remark
from ..core.storeys import levels_from_outlines
from ..core.tolerances import MAX_EXTENT
from ..core.tracing.imported import Imported
from ..core.units import METRES, NAMES, likely_units, spoken, unit_named
from . import projection
from .geojson_shapes import Shape, read_shapes
from .import_options import ImportOptions

STOREY_HEIGHT = 3.0  # between numbered storeys that state no elevation
Mapping = Callable[[Floats], Floats]


def read(path: Path, options: ImportOptions) -> Imported:
    shapes = read_shapes(path)
    to_metres, height_unit, note = _frame(shapes, options)
    storeys: dict[tuple[str, float], list[Shape]] = {}
    for shape in shapes:
        storeys.setdefault(_storey(shape, height_unit), []).append(shape)
    outlines = [(*key, part) for key, own in storeys.items() for part in _outlines(own, to_metres)]
    return Imported(levels_from_outlines(outlines), (Remark(note),) if note else ())


def _outlines(shapes: list[Shape], to_metres: Mapping) -> list[MultiPolygon]:
    parts = [footprint_from_rings(map(to_metres, s.rings)) for s in shapes if s.is_area]
    lines = [to_metres(s.rings[0]) for s in shapes if not s.is_area]
    if lines:
        ends = np.concatenate([lw.ring_segments(line)[:-1] for line in lines]).reshape(-1, 2)
        parts.append(footprint_from_loops(loops_from_edges(ends, np.arange(len(ends)))))
    return parts


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError, OverflowError):
        return None


def _storey(shape: Shape, height_unit: float) -> tuple[str, float]:
    keys = ("level", "storey", "floor")
    label = next((shape.properties[key] for key in keys if key in shape.properties), None)
    number = _number(label)
    name = "Ground" if label is None else str(label) if number is None else f"Level {number:g}"
    height = _number(shape.properties.get("elevation", shape.z or None))
    return name, (number or 0.0) * STOREY_HEIGHT if height is None else height * height_unit


def _frame(shapes: list[Shape], options: ImportOptions) -> tuple[Mapping, float, str]:
    """How points become metres, what a unit of height measures, and what to tell the user."""
    stated = {str(s.properties["units"]) for s in shapes if "units" in s.properties}
    if stated or options.sets_size:
        factor = options.metres_per_unit(1.0 if options.units else _stated_unit(stated))
        return lambda points: points * factor, factor, ""
    points = np.concatenate([ring for shape in shapes for ring in shape.rings])
    points = points[np.isfinite(points).all(axis=1)]
    system = str(shapes[0].properties.get("crs", ""))
    if any(code in system for code in ("3857", "900913")):
        to_metres, note = _projected(projection.from_web_mercator(points))
        return lambda points: to_metres(projection.from_web_mercator(points)), 1.0, note
    if len(points) and projection.could_be_degrees(points):
        to_metres, note = _projected(points)
        return to_metres, 1.0, note
    return lambda points: points, 1.0, "The file names no unit, so it was read as metres."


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
