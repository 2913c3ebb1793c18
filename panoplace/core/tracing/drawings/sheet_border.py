"""Telling a sheet's border from an outer wall.

A border is a sparse rectangle round nearly everything, with a building inside that does not
touch it. Without such a building nothing is dropped.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ...geometry import linework as lw
from ...model import Floats, Remark
from ..close_gaps import mend, pieces
from ..envelope import Envelope
from ..sketch import Sketch
from ..wall_areas import WALL, share_along

LONG_ENOUGH = 0.85  # of the sheet's perimeter, for a piece to be examined
FILLS_SHEET = 0.75  # of the sheet's area lies within a border
SPARSE = 1.8  # times its perimeter: a border's length with its title block
LEAST_BUILDING = 0.04  # of the sheet's area
LEAST_IN_DOUBLE = 0.2  # the same within two rectangles, which may be the faces of a wall
MARGIN = 0.02  # of the sheet's size lies between a border and the building


def without_frame(sketch: Sketch, gap: float) -> Sketch:
    """Drop the rectangles round everything, with their title block, if a building is inside."""
    if not len(sketch.walls):
        return sketch
    lines, _ = mend(sketch.walls)
    piece = pieces(lines)
    sheet = _box(lines)
    large = np.flatnonzero(np.bincount(piece, lw.lengths_of(lines)) > LONG_ENOUGH * sheet.length)
    frames = [number for number in large if _is_frame(lines[piece == number], sheet)]
    rest = lines[~np.isin(piece, frames)]
    if not frames or not len(rest):
        return sketch
    envelope = Envelope(rest, sketch)
    parts = lw.polygons_of(envelope.inside(gap)[0].buffer(0.3).buffer(-0.3))
    building = max(parts, key=lambda part: part.area, default=shapely.Polygon())
    # A plain loop inside a rectangle is a courtyard, and a small block is a core of lifts.
    is_plain = len(rest) == len(envelope.bare) and lw.lengths_of(rest).sum() < 0.9 * sheet.length
    if (
        is_plain
        or building.area < (LEAST_BUILDING if len(frames) == 1 else LEAST_IN_DOUBLE) * sheet.area
    ):
        return sketch
    if sheet.exterior.distance(building) < max(MARGIN * np.sqrt(sheet.area), WALL):
        return sketch
    note = Remark("Ignored the sheet frame around the plan.")
    return replace(sketch, walls=rest, memory={}, remarks=(*sketch.remarks, note))


def _box(lines: Floats) -> shapely.Polygon:
    corners = lines.reshape(-1, 2)
    return shapely.box(*corners.min(axis=0), *corners.max(axis=0))


def _is_frame(lines: Floats, sheet: shapely.Polygon) -> bool:
    box = _box(lines)
    is_sparse = lw.lengths_of(lines).sum() < SPARSE * box.length
    return box.area > FILLS_SHEET * sheet.area and is_sparse and share_along(box, lines) > 0.98
