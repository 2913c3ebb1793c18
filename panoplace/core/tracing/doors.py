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
from ..model import Floats, Remark
from .imported import Repair, repairs_along
from .sketch import Door, directions_of, near, pairs_within

OVERLAP = 0.002  # into the rooms, so that rounding leaves no film across the doorway
LANDING = 0.3  # of floor needed on both sides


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


def open_doorways(floor: MultiPolygon, lines: Floats) -> Floats:
    """Those of the doors' (n, 2, 2) lines that span a way between two walls, each once."""
    middles, across = lines.mean(axis=1), left_normal(directions_of(lines)) * LANDING
    ways = lw.lines_of(np.stack([middles - across, middles + across], axis=1))
    lines = lines[shapely.covers(floor, ways)]
    if not len(lines):
        return lines
    lines = lines[np.unique(lw.welded(lines.mean(axis=1), LANDING))]
    ends = lines.reshape(-1, 2)
    at_wall = near(ends, lw.segments_of(floor), LANDING).reshape(-1, 2)
    # The leaves of a double door meet in the middle, and run on from each other.
    a, b = pairs_within(ends, LANDING / 3)
    headings = np.repeat(directions_of(lines), 2, axis=0)
    in_line = (a != b) & (np.abs((headings[a] * headings[b]).sum(1)) > 0.95)
    meets = np.isin(np.arange(len(ends)), a[in_line]).reshape(-1, 2)
    return lines[(at_wall | meets).all(axis=1) & at_wall.any(axis=1)]


def doors_without_walls(floor: MultiPolygon, doors: Iterable[Door]) -> list[Remark]:
    """A warning if doors stand in open floor, which shows that their walls were missed."""
    hinges = np.reshape([door.line[0] for door in doors if door.is_swing], (-1, 2))
    is_adrift = shapely.contains_xy(floor, *hinges.T) & ~near(
        hinges, lw.segments_of(floor), LANDING
    )
    hinges = hinges[is_adrift]
    # One alone may be a piece of furniture that looks like a swing.
    if len(hinges) < 2 or (count := len(np.unique(lw.welded(hinges, LANDING)))) < 2:
        return []
    text = f"{count} doors have no wall, so inner walls may be missing. Use --wall-like or --wall."
    return [Remark(text, place=(float(hinges[0, 0]), float(hinges[0, 1])), warning=True)]


def _passage(floor: Any, door: Door) -> Polygon | None:
    start, end = door.line
    across = left_normal(directions_of(door.line[None])[0])
    crossings = [
        _crossing(floor, start + (end - start) * share, across, door) for share in (0.5, 0.1, 0.9)
    ]
    found = [crossing for crossing in crossings if crossing]
    if not crossings[0]:
        return None
    low, high = across * (np.min(found) - OVERLAP), across * (np.max(found) + OVERLAP)
    return Polygon([start + low, end + low, end + high, start + high])


def _crossing(floor: Any, point: Floats, across: Floats, door: Door) -> list[float] | None:
    """From where to where a line through the door is off the floor, if it gets back on."""
    far = door.reach + LANDING
    probe = shapely.LineString([point - across * far, point + across * far])
    stretches = np.sort((lw.segments_of(probe.difference(floor)) - point) @ across, axis=1)
    for low, high in stretches.tolist():
        if -door.reach <= low < door.offset and -door.offset < high <= door.reach:
            return [low, high]
    return None
