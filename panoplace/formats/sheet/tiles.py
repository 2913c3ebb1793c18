"""Cutting the levels of a large plan into page-sized tiles.

Each level gets a grid of equal cells, and each cell that holds floor is a page. A page also shows
a strip beyond its cell, so that a camera on the edge is whole on its own page. The coarsest legible
scale sets the number of pages; the drawing is then enlarged while that number holds.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
import shapely

from ...core.model import Camera, Level, Plan
from .layout import BORDER, SCALES, Paper, legible_scale

OVERLAP = 9.0  # millimetres shown beyond a cell, on each side
_FIRST_PAGE = 2  # after the key map


@dataclass(frozen=True)
class Tile:
    page: int
    level: int
    column: int
    row: int  # from the top
    cell: shapely.Polygon  # metres


@dataclass(frozen=True)
class Tiling:
    paper: Paper
    scale: int
    tiles: tuple[Tile, ...]

    def page_of(self, camera: Camera) -> int:
        spot = shapely.Point(camera.position[:2])
        own = [tile for tile in self.tiles if tile.level == camera.level]
        return min(own, key=lambda tile: tile.cell.distance(spot)).page

    def beside(self, tile: Tile, right: int, down: int) -> Tile | None:
        wanted = (tile.level, tile.column + right, tile.row + down)
        return next((t for t in self.tiles if (t.level, t.column, t.row) == wanted), None)


def tiling_of(plan: Plan, paper: Paper) -> Tiling:
    legible = [scale for scale in SCALES if scale <= legible_scale(plan)]
    best = [_tiling(plan, turned, legible[-1]) for turned in paper.both_ways()]
    fewest = min(len(tiling.tiles) for tiling in best)
    for turned in paper.both_ways():
        for scale in reversed(legible[:-1]):
            larger = _tiling(plan, turned, scale)
            if len(larger.tiles) > fewest:
                break
            best.append(larger)
    return min(best, key=lambda tiling: (len(tiling.tiles), tiling.scale))


def _tiling(plan: Plan, paper: Paper, scale: int) -> Tiling:
    largest = (np.array(paper.free) - 2 * OVERLAP) * scale / 1000
    tiles: list[Tile] = []
    for number, level in enumerate(plan.levels):
        for column, row, cell in _cells(level, largest):
            tiles.append(Tile(_FIRST_PAGE + len(tiles), number, column, row, cell))
    return Tiling(paper, scale, tuple(tiles))


def _cells(level: Level, largest: np.ndarray) -> Iterator[tuple[int, int, shapely.Polygon]]:
    """Column, row and outline of each cell with floor in it. `largest` is a size in metres."""
    left, bottom, right, top = level.footprint.bounds
    size = np.array([right - left, top - bottom]) + 2 * BORDER
    columns, rows = np.ceil(size / largest).astype(np.int64).tolist()
    width, depth = size / (columns, rows)
    for row, column in product(range(rows), range(columns)):
        x, y = left - BORDER + column * width, top + BORDER - row * depth
        cell = shapely.box(x, y - depth, x + width, y)
        if cell.intersects(level.footprint):
            yield column, row, cell
