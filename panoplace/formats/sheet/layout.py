"""Fitting all levels and the table legibly on one page. Millimetres."""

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
BORDER = 0.2  # metres round each level, for its walls
SCALES = (20, 25, 50, 75, 100, 125, 150, 200, 250, 300, 400, 500, 750, 1000)
_CAMERA_GAP = 13.0  # wanted on paper between a camera and its neighbour


@dataclass(frozen=True)
class Paper:
    name: str
    width: float
    height: float

    @property
    def free(self) -> tuple[float, float]:
        """The width and height between the margins, the header and the footer."""
        return self.width - 2 * MARGIN, self.height - 2 * MARGIN - HEADER - FOOTER

    def both_ways(self) -> tuple[Paper, Paper]:
        return self, Paper(self.name, self.height, self.width)


OFFICE_PAPERS = {"A4": Paper("A4", 210, 297), "Letter": Paper("Letter", 215.9, 279.4)}


@dataclass(frozen=True)
class Layout:
    paper: Paper
    scale: int  # 1 : scale
    centres: tuple[tuple[float, float], ...]  # of each level
    table: tuple[float, float]  # top left corner
    rows: int  # in each column of the table, without its heading


def layout_on(paper: Paper, plan: Plan, rows: int, column: float) -> Layout | None:
    """The largest drawing that fits, if any does.

    `rows` and `column` are the table's length and the width of one of its columns.
    """
    fits = _layouts(paper, len(plan.levels), extent_of(plan), rows, column)
    return min(fits, key=lambda layout: layout.scale, default=None)


def on_any_paper(plan: Plan, rows: int, column: float) -> Layout:
    """On the smallest ISO paper that keeps the drawing legible."""
    legible = legible_scale(plan)
    for doublings in count():
        best = layout_on(_iso_paper(doublings), plan, rows, column)
        # Few can print larger than A0, so it is worth a finer drawing.
        if best and best.scale <= legible * (1 if doublings < 4 else 2.5):
            return best
    raise AssertionError("unreachable: paper grows without end")


def extent_of(plan: Plan) -> list[float]:
    """The width and depth in metres that hold any one level."""
    bounds = shapely.bounds([level.footprint for level in plan.levels])
    return ((bounds[:, 2:] - bounds[:, :2]).max(axis=0) + 2 * BORDER).tolist()


def legible_scale(plan: Plan) -> float:
    gaps: list[float] = []
    for number in range(len(plan.levels)):
        spots = [camera.position[:2] for camera in plan.cameras if camera.level == number]
        if len(spots) > 1:
            points = np.asarray(shapely.points(spots))
            tree = shapely.STRtree(points)
            gaps += tree.query_nearest(points, exclusive=True, return_distance=True)[1].tolist()
    return float(np.clip(1000 * np.median(gaps or [math.inf]) / _CAMERA_GAP, 100, 250))


def _iso_paper(doublings: int) -> Paper:
    sides = (210, 297, 420, 594, 841, 1189)
    short, long = (
        sides[i] if i < 6 else round(1189 * 2 ** ((i - 5) / 2)) for i in (doublings, doublings + 1)
    )
    name = f"A{4 - doublings}" if doublings <= 4 else f"{2 ** (doublings - 4)}A0"
    return Paper(name, short, long)


def _layouts(
    paper: Paper, levels: int, extent: list[float], rows: int, column: float
) -> Iterator[Layout]:
    """Each way to fill this paper: either way up, the table beside or below, levels in a grid."""
    left, top = MARGIN, MARGIN + HEADER
    for turned in paper.both_ways():
        free_x, free_y = turned.free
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
                scale = next((scale for scale in SCALES if 1000 / scale <= fit), None)
                if scale:
                    cells = (divmod(level, across) for level in range(levels))
                    centres = tuple(
                        (left + (x + 0.5) * cell_x, top + (y + 0.5) * cell_y + CAPTION / 2)
                        for y, x in cells
                    )
                    yield Layout(turned, scale, centres, table, max(table_rows, 1))
