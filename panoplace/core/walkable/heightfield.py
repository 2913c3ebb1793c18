"""Triangles as spans of solid in vertical columns, after the heightfield of Recast.

Rasterising is conservative: a span covers all of a triangle that lies over its cell, so no wall is
missed however thin it is. Surfaces are rasterised, not volumes: a closed box is hollow.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import owners, ranges
from ..model import Bools, Floats, Ints
from .raster import Grid

Singles = NDArray[np.float32]

_MILLIMETRE = 1e-3
_BITS = 20  # for a height in millimetres; a span is packed as column, bottom, top
_TOP = (1 << _BITS) - 1
_ZERO = 1 << (_BITS - 1)
_MERGE = 20  # millimetres: spans nearer than this are one
_LOW = 0.06  # metres: a triangle that rises less gives its whole height to each of its cells
_BATCH = 250_000  # triangles, or pairs of a triangle and a cell, in memory at a time


@dataclass(frozen=True)
class Heightfield:
    """Spans in order of cell and then height, in metres. Those of one cell do not touch."""

    grid: Grid
    cell: Ints
    bottom: Floats
    top: Floats

    def where(self, spans: Bools) -> Bools:
        """The mask of the cells that have one of the chosen spans."""
        return self.grid.mask(self.cell[spans])

    def solid(self, low: float, high: float) -> Bools:
        """The mask of the cells with anything between two heights."""
        return self.where((self.top >= low) & (self.bottom <= high))

    def ceiling(self, height: float) -> Floats:
        """For each cell, where the first span wholly above a height begins; else infinity."""
        above = self.bottom > height
        above[1:] &= ~above[:-1] | (self.cell[1:] != self.cell[:-1])
        ceiling = np.full(self.grid.shape, np.inf)
        ceiling.ravel()[self.cell[above]] = self.bottom[above]
        return ceiling

    def headroom(self) -> Floats:
        """The free height over each span."""
        room = np.full(len(self.cell), np.inf)
        below = np.flatnonzero(self.cell[:-1] == self.cell[1:])
        room[below] = self.bottom[below + 1] - self.top[below]
        return room

    def with_floor(self, mask: Bools, height: float) -> Heightfield:
        """With a level surface added in the cells of a mask."""
        cells = np.flatnonzero(mask)
        level = np.full(len(cells), height)
        spans = [_packed(self.cell, self.bottom, self.top), _packed(cells, level, level)]
        return _unpacked(self.grid, _merged(np.concatenate(spans)))


def rasterised(triangles: Singles, grid: Grid, report: Callable[[float], None]) -> Heightfield:
    """The heightfield of triangles (n, 3, 3) in metres. `report` hears the share that is done."""
    spans = [np.empty(0, dtype=np.int64)]
    for first in range(0, len(triangles), _BATCH):
        report(first / len(triangles))
        # As (axis, corner, triangle), with x and y in cells.
        corners = triangles[first : first + _BATCH].transpose(2, 1, 0).copy()
        for axis in (0, 1):
            corners[axis] = (corners[axis] - grid.corner[axis]) / grid.cell
        for batch in _spans(corners, grid):
            spans.append(_merged(batch))
            if sum(map(len, spans[1:])) > max(len(spans[0]), 16 * _BATCH):
                spans = [_merged(np.concatenate(spans))]
    return _unpacked(grid, _merged(np.concatenate(spans)))


def _spans(corners: Singles, grid: Grid) -> Iterator[Ints]:
    rows, columns = grid.shape
    low, high = corners.min(axis=1), corners.max(axis=1)
    on_grid = (high[0] >= 0) & (high[1] >= 0) & (low[0] < columns) & (low[1] < rows)
    left, right = (np.clip(x, 0, columns - 1).astype(np.int64) for x in (low[0], high[0]))
    front, back = (np.clip(y, 0, rows - 1).astype(np.int64) for y in (low[1], high[1]))
    wide, deep = right - left, back - front

    # Nearly all triangles of a detailed model touch at most four cells; their box will do.
    is_low = high[2] - low[2] < _LOW
    small = on_grid & ((wide + deep == 0) | ((wide <= 1) & (deep <= 1) & is_low))
    span = _packed(front * columns + left, low[2], high[2])
    yield np.concatenate(
        [
            span[small & (wide >= x) & (deep >= y)] + ((y * columns + x) << 2 * _BITS)
            for x in (0, 1)
            for y in (0, 1)
        ]
    )
    large = np.flatnonzero(on_grid & ~small)
    batch = np.cumsum((wide[large] + 1) * (deep[large] + 1)) // (4 * _BATCH)
    for own in np.split(large, np.flatnonzero(np.diff(batch)) + 1):
        yield _scanned(corners[:, :, own].astype(np.float64), front[own], deep[own] + 1, columns)


def _scanned(corners: Floats, front: Ints, rows: Ints, columns: int) -> Ints:
    """The spans of triangles (axis, corner, n), which begin in row `front` and cross `rows`."""
    x, y, z = corners
    triangle, row = owners(rows), ranges(front, rows)
    (left, right), (low, high) = _extents(y[:, triangle], row, x[:, triangle], z[:, triangle])
    first = np.clip(left, 0, columns).astype(np.int64)
    count = np.maximum(np.clip(right + 1, 0, columns).astype(np.int64) - first, 0)
    strip, column = owners(count), ranges(first, count)
    triangle, row, low, high = triangle[strip], row[strip], low[strip], high[strip]

    # Within a cell, heights lie in the range of its row, of its column and of the plane.
    rising = np.flatnonzero(high - low > _MILLIMETRE)
    own = triangle[rising]
    ((column_low, column_high),) = _extents(x[:, own], column[rising], z[:, own])
    normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0], axis=0)
    is_upright = np.abs(normal[2]) < 1e-9
    slope_x, slope_y = -normal[:2] / np.where(is_upright, 1.0, normal[2])
    reach = np.where(is_upright, np.inf, (np.abs(slope_x) + np.abs(slope_y)) / 2)[own]
    middle = z[0, own] + slope_x[own] * (column[rising] + 0.5 - x[0, own])
    middle += slope_y[own] * (row[rising] + 0.5 - y[0, own])
    bounds = low[rising], high[rising]
    low[rising] = np.clip(np.maximum(column_low, middle - reach), *bounds)
    high[rising] = np.clip(np.minimum(column_high, middle + reach), low[rising], bounds[1])
    return _packed(row * columns + column, low, high)


def _extents(across: Floats, strip: Ints, *values: Floats) -> list[tuple[Floats, Floats]]:
    """The least and greatest of each value (corner, n) where strip <= across <= strip + 1."""
    step = np.roll(across, -1, axis=0) - across
    step[step == 0] = 1e-12
    enter, leave = (strip - across) / step, (strip + 1 - across) / step
    misses = (np.maximum(enter, leave) < 0) | (np.minimum(enter, leave) > 1)
    enter, leave = np.clip(enter, 0, 1), np.clip(leave, 0, 1)
    extents = []
    for value in values:
        change = np.roll(value, -1, axis=0) - value
        one, other = value + enter * change, value + leave * change
        least = np.where(misses, np.inf, np.minimum(one, other)).min(axis=0)
        extents.append((least, np.where(misses, -np.inf, np.maximum(one, other)).max(axis=0)))
    return extents


def _packed(cell: Ints, bottom: NDArray[Any], top: NDArray[Any]) -> Ints:
    low, high = (
        np.clip(np.rint(z / _MILLIMETRE) + _ZERO, 0, _TOP - 2 * _MERGE).astype(np.int64)
        for z in (bottom, top)
    )
    return np.asarray((cell << 2 * _BITS) | (low << _BITS) | high)


def _merged(spans: Ints) -> Ints:
    """Sorted, with the spans of a cell that touch made one."""
    if not len(spans):
        return spans
    spans = np.sort(spans)
    # With the cell in the high bits, one running maximum serves all cells.
    reached = np.maximum.accumulate((spans >> 2 * _BITS << _BITS) | (spans & _TOP))
    starts = np.ones(len(spans), dtype=bool)
    starts[1:] = spans[1:] >> _BITS > reached[:-1] + _MERGE
    return np.asarray((spans[starts] & ~_TOP) | (reached[np.roll(starts, -1)] & _TOP))


def _unpacked(grid: Grid, spans: Ints) -> Heightfield:
    bottom, top = (((part & _TOP) - _ZERO) * _MILLIMETRE for part in (spans >> _BITS, spans))
    return Heightfield(grid, spans >> 2 * _BITS, bottom, top)
