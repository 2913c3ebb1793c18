"""Square cells over the plan: masks, their connected regions, and their outlines.

A mask has shape (rows, columns), with y along the rows. A cell's flat index is row * columns +
column. Regions are 4-connected, so a wall that is one diagonal cell thick still parts them.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import owners, ranges
from ..geometry import linework
from ..geometry.graph import components
from ..model import Bools, Floats, Ints


@dataclass(frozen=True)
class Grid:
    """Cells of `cell` metres, the first with its lower left corner at `corner`."""

    corner: tuple[float, float]
    cell: float
    shape: tuple[int, int]

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    def cells(self, metres: float) -> int:
        """A length in whole cells, at least one."""
        return max(1, round(metres / self.cell))

    def area(self, mask: Bools) -> float:
        return int(np.count_nonzero(mask)) * self.cell**2

    def index(self, points: Floats) -> Ints:
        """The flat index of the cell under each point (..., 2), or of the nearest cell."""
        place = np.floor((points - self.corner) / self.cell).astype(np.int64)
        row = np.clip(place[..., 1], 0, self.shape[0] - 1)
        return row * self.shape[1] + np.clip(place[..., 0], 0, self.shape[1] - 1)

    def centres(self, index: Ints) -> Floats:
        row, column = np.divmod(index, self.shape[1])
        return (np.stack([column, row], axis=-1) + 0.5) * self.cell + self.corner

    def mask(self, index: Ints) -> Bools:
        mask = np.zeros(self.shape, dtype=bool)
        mask.ravel()[index] = True
        return mask

    def along(self, segments: Floats) -> Bools:
        """The cells that segments (n, 2, 2) run through."""
        count = np.ceil(2 * linework.lengths_of(segments) / self.cell).astype(np.int64) + 2
        which = owners(count)
        share = ranges(np.zeros_like(count), count) / (count[which] - 1)
        start, end = segments[which, 0], segments[which, 1]
        return self.mask(self.index(start + share[:, None] * (end - start)))

    def under(self, area: Any) -> Bools:
        """The cells whose centres lie in an area."""
        mask = np.zeros(self.shape, dtype=bool)
        if not area.is_empty:
            corners = self.index(np.reshape(area.bounds, (2, 2)))
            rows, columns = np.divmod(corners, self.shape[1])
            row, column = np.mgrid[rows[0] : rows[1] + 1, columns[0] : columns[1] + 1]
            x, y = self.centres((row * self.shape[1] + column).ravel()).T
            shapely.prepare(area)
            mask[row, column] = shapely.contains_xy(area, x, y).reshape(row.shape)
        return mask

    def edges(self, one: Bools, other: Bools) -> Floats:
        """The sides (n, 2, 2) that a cell of one mask shares with a cell of the other."""
        row, column = np.nonzero((one[:, :-1] & other[:, 1:]) | (other[:, :-1] & one[:, 1:]))
        upright = np.stack([column + 1, row, column + 1, row + 1], axis=1)
        row, column = np.nonzero((one[:-1] & other[1:]) | (other[:-1] & one[1:]))
        lying = np.stack([column, row + 1, column + 1, row + 1], axis=1)
        return np.concatenate([upright, lying]).reshape(-1, 2, 2) * self.cell + self.corner

    def outline(self, mask: Bools) -> shapely.MultiPolygon:
        """The cells of a mask as an area."""
        change = np.diff(mask, axis=1, prepend=False, append=False)
        row, column = np.nonzero(change)
        row, left, right = row[::2], column[::2], column[1::2]
        # Equal runs in consecutive rows make one box, which leaves the union little to do.
        order = np.lexsort((row, right, left))
        row, left, right = row[order], left[order], right[order]
        first = np.ones(len(row), dtype=bool)
        first[1:] = (np.diff(left) != 0) | (np.diff(right) != 0) | (np.diff(row) != 1)
        boxes = shapely.box(left[first], row[first], right[first], row[np.roll(first, -1)] + 1)
        area = linework.merged(shapely.union_all(boxes).simplify(0))
        return shapely.transform(area, lambda points: points * self.cell + self.corner)


def grown(mask: Bools, steps: int) -> Bools:
    """Dilation by a square that reaches `steps` cells each way."""
    mask = mask.copy()
    for view in (mask, mask.T):
        reach = 0
        while reach < steps:  # each pass doubles the reach
            step = min(reach + 1, steps - reach)
            view[step:] |= view[:-step]
            view[:-step] |= view[step:]
            reach += step
    return mask


def shrunk(mask: Bools, steps: int) -> Bools:
    return ~grown(~mask, steps)


def opened(mask: Bools, steps: int) -> Bools:
    """Without the parts that are at most 2 * `steps` cells wide."""
    return grown(shrunk(mask, steps), steps)


def closed(mask: Bools, steps: int) -> Bools:
    """With the gaps filled that are at most 2 * `steps` cells wide."""
    padded = np.pad(mask, steps + 1)
    return shrunk(grown(padded, steps), steps)[steps + 1 : -steps - 1, steps + 1 : -steps - 1]


def spread(seeds: Bools, within: Bools, steps: int) -> Bools:
    """The seeds and the cells of `within` that so many side steps reach: geodesic dilation."""
    reached = seeds.copy()
    for _ in range(steps):
        reached[1:] |= reached[:-1] & within[1:]
        reached[:-1] |= reached[1:] & within[:-1]
        reached[:, 1:] |= reached[:, :-1] & within[:, 1:]
        reached[:, :-1] |= reached[:, 1:] & within[:, :-1]
    return reached


def rim(mask: Bools) -> Bools:
    return mask & grown(~mask, 1)


def regions_of(cells: Ints, width: int) -> Ints:
    """A region number from 0 for each of the sorted flat indices, in rows of `width` cells."""
    if not len(cells):
        return cells
    starts = np.ones(len(cells), dtype=bool)
    starts[1:] = (np.diff(cells) != 1) | (cells[1:] % width == 0)
    first, last = cells[starts], cells[np.roll(starts, -1)]
    # Each run of cells is joined to the runs that it overlaps in the next row.
    low = np.searchsorted(last, first + width)
    count = np.searchsorted(first, last + width, side="right") - low
    group = components(len(first), np.stack([owners(count), ranges(low, count)], axis=1))
    return np.unique(group, return_inverse=True)[1][np.cumsum(starts) - 1]


def labelled(mask: Bools) -> Ints:
    """A number from 1 for each region of a mask, and 0 elsewhere."""
    cells = np.flatnonzero(mask)
    labels = np.zeros(mask.shape, dtype=np.int64)
    labels.ravel()[cells] = regions_of(cells, mask.shape[1]) + 1
    return labels


def counts(labels: Ints, mask: Bools) -> Ints:
    """How many cells of the mask each label has. Label 0 gets none."""
    found = np.bincount(labels[mask], minlength=labels.max() + 1)
    found[0] = 0
    return found


def shares(labels: Ints, part: Bools, whole: Bools) -> Floats:
    """For each label, the share of its cells in `whole` that are also in `part`."""
    return counts(labels, part & whole) / np.maximum(counts(labels, whole), 1)


def touching(mask: Bools, seeds: Bools) -> Bools:
    """The regions of a mask that hold a seed."""
    labels = labelled(mask)
    return np.asarray((counts(labels, seeds) > 0)[labels])


def median(values: NDArray[Any], default: float) -> float:
    """The lower median, which is one of the values and so may be infinite."""
    if not len(values):
        return default
    middle = (len(values) - 1) // 2
    return float(np.partition(values, middle)[middle])
