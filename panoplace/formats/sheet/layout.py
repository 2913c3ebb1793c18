"""The smallest ISO paper on which the levels and the table are legible. Millimetres."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count

import numpy as np
import shapely

from ...core.model import Plan

MARGIN, HEADER, FOOTER, GUTTER = 12.0, 22.0, 21.0, 6.0
CAPTION = 7.0  # above each level
ROW = 4.6
_BORDER = 0.2  # metres round each level, for its walls
_SCALES = (20, 25, 50, 75, 100, 125, 150, 200, 250, 300, 400, 500, 750, 1000)
_CAMERA_GAP = 13.0  # wanted on paper between a camera and its neighbour


@dataclass(frozen=True)
class Layout:
    paper: str
    width: float
    height: float
    scale: int  # 1 : scale
    centres: tuple[tuple[float, float], ...]  # of each level
    table: tuple[float, float]  # top left corner
    rows: int  # in each column of the table, without its heading


def choose_layout(plan: Plan, rows: int, column: float) -> Layout:
    """`rows` and `column` are the table's length and the width of one of its columns."""
    bounds = shapely.bounds([level.footprint for level in plan.levels])
    extent = (bounds[:, 2:] - bounds[:, :2]).max(axis=0) + 2 * _BORDER
    legible = _legible_scale(plan)
    for doublings in count():
        fits = list(_layouts(doublings, len(plan.levels), extent.tolist(), rows, column))
        best = min(fits, key=lambda layout: layout.scale, default=None)
        # Few can print larger than A0, so it is worth a finer drawing.
        if best and best.scale <= legible * (1 if doublings < 4 else 2.5):
            return best
    raise AssertionError("unreachable: paper grows without end")


def _legible_scale(plan: Plan) -> float:
    gaps: list[float] = []
    for number in range(len(plan.levels)):
        spots = [camera.position[:2] for camera in plan.cameras if camera.level == number]
        if len(spots) > 1:
            points = np.asarray(shapely.points(spots))
            tree = shapely.STRtree(points)
            gaps += tree.query_nearest(points, exclusive=True, return_distance=True)[1].tolist()
    return float(np.clip(1000 * np.median(gaps or [math.inf]) / _CAMERA_GAP, 100, 250))


def _paper(doublings: int) -> tuple[str, float, float]:
    sides = (210, 297, 420, 594, 841, 1189)
    short, long = (
        sides[i] if i < 6 else round(1189 * 2 ** ((i - 5) / 2)) for i in (doublings, doublings + 1)
    )
    return f"A{4 - doublings}" if doublings <= 4 else f"{2 ** (doublings - 4)}A0", short, long


def _layouts(
    doublings: int, levels: int, extent: list[float], rows: int, column: float
) -> Iterator[Layout]:
    """Each way to fill this paper: either way up, the table beside or below, levels in a grid."""
    paper, short, long = _paper(doublings)
    left, top = MARGIN, MARGIN + HEADER
    for width, height in ((short, long), (long, short)):
        free_x, free_y = width - 2 * MARGIN, height - top - FOOTER - MARGIN
        pitch = column + GUTTER
        tall = int(free_y / ROW) - 1
        columns = max(1, math.ceil(rows / tall))
        low = math.ceil(rows / max(1, int((free_x + GUTTER) / pitch)))
        beside, below = free_x - columns * pitch, free_y - (low + 1) * ROW - GUTTER
        for room, table, table_rows in (
            ((beside, free_y), (left + beside + GUTTER, top), math.ceil(rows / columns)),
            ((free_x, below), (left, top + below + GUTTER), low),
        ):
            for across in range(1, levels + 1):
                cell_x, cell_y = room[0] / across, room[1] / math.ceil(levels / across)
                fit = min((cell_x - GUTTER) / extent[0], (cell_y - CAPTION - 2) / extent[1])
                scale = next((scale for scale in _SCALES if 1000 / scale <= fit), None)
                if scale:
                    cells = (divmod(level, across) for level in range(levels))
                    centres = tuple(
                        (left + (x + 0.5) * cell_x, top + (y + 0.5) * cell_y + CAPTION / 2)
                        for y, x in cells
                    )
                    yield Layout(paper, width, height, scale, centres, table, max(table_rows, 1))
