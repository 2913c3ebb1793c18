"""Opening doorways where a source draws the wall, or the gap between rooms, straight through.

Probes across the door's line measure the wall. A doorway is cut only where there is floor on both
sides, so a door in the outer wall stays shut.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from ..arrays import left_normal
from ..geometry import linework as lw
from ..geometry.precision import GRID
from ..model import Floats
from .imported import Repair, repairs_along
from .sketch import Door, directions_of

OVERLAP = 0.002  # into the rooms, so that rounding leaves no film across the doorway
LANDING = 0.3  # of floor needed on both sides
OFFSET = 0.12  # a door's line may lie this far off its wall, as when it is drawn on the frame


def with_doorways(floor: MultiPolygon, doors: Iterable[Door]) -> tuple[MultiPolygon, list[Repair]]:
    """The floor joined through each door that has floor on both sides."""
    shapely.prepare(floor)
    passages: list[Polygon] = []
    repairs = []
    for door in doors:
        passage = _passage(floor, door)
        if passage is not None and not any(p.contains(passage.centroid) for p in passages):
            passages.append(passage)
            repairs += repairs_along("door", door.line[None])
    return lw.merged(shapely.union_all([floor, *passages], grid_size=GRID)), repairs


def _passage(floor: Any, door: Door) -> Polygon | None:
    start, end = door.line
    across = left_normal(directions_of(door.line[None])[0])
    crossings = [
        _crossing(floor, start + (end - start) * share, across, door.reach)
        for share in (0.5, 0.1, 0.9)
    ]
    found = [crossing for crossing in crossings if crossing]
    if not crossings[0]:
        return None
    low, high = across * (np.min(found) - OVERLAP), across * (np.max(found) + OVERLAP)
    return Polygon([start + low, end + low, end + high, start + high])


def _crossing(floor: Any, point: Floats, across: Floats, reach: float) -> list[float] | None:
    """From where to where a line through the door is off the floor, if it gets back on."""
    far = reach + LANDING
    probe = shapely.LineString([point - across * far, point + across * far])
    stretches = np.sort((lw.segments_of(probe.difference(floor)) - point) @ across, axis=1)
    for low, high in stretches.tolist():
        if -reach <= low < OFFSET and -OFFSET < high <= reach:
            return [low, high]
    return None
