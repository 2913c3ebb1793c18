"""The tops of spans that one could be on, joined into level patches, and the steps between them.

Heights are sorted into bands round the most common ones. A patch is a connected region of one
band: a floor, a tread, a table top, or a strip of a ramp.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..model import Bools, Floats, Ints
from .heightfield import Heightfield
from .raster import Grid, regions_of

HEADROOM = 1.75  # metres to stand upright
STEP = 0.32  # the highest step that is walked rather than climbed
_STOOP = 1.2  # stairs are often modelled with less headroom than a builder would give them
_BAND = 5  # centimetres either way: rugs and thresholds are floor
_STRIDE = 0.2  # metres of gap that a step crosses
_LEAST_TREAD = 0.04  # square metres
_KEY = 4096.0  # more than any height: cell * _KEY + height sorts as the heightfield does


@dataclass(frozen=True, eq=False)
class Surfaces:
    """One spot for each span with room above it, in the heightfield's order."""

    grid: Grid
    cell: Ints
    height: Floats
    headroom: Floats
    patch: Ints
    # For each patch:
    areas: Floats
    heights: Floats
    is_flat: Bools  # not a strip of a slope
    steps: Ints  # (n, 2) neighbouring spots of different patches, at most a step apart

    @cached_property
    def roomy(self) -> Bools:
        """Where one can stand upright."""
        return self.headroom >= HEADROOM


def surfaces_of(field: Heightfield) -> Surfaces:
    grid, headroom = field.grid, field.headroom()
    usable = headroom >= _STOOP
    cell, height = field.cell[usable], field.top[usable]
    # Bands are laid end to end as one tall mask, with an empty row between them.
    width = grid.shape[1]
    place = _bands(height) * (grid.size + width) + cell
    order = np.argsort(place, kind="stable")
    patch = np.empty(len(cell), dtype=np.int64)
    patch[order] = regions_of(place[order], width)

    count = np.bincount(patch)
    mean = np.bincount(patch, height) / count
    scatter = np.bincount(patch, np.abs(height - mean[patch])) / count
    areas = count * grid.cell**2
    on_rim = np.empty(len(cell), dtype=bool)
    on_rim[order] = _on_rim(place[order], width)
    edge = np.flatnonzero(on_rim & (areas[patch] >= _LEAST_TREAD))
    steps = edge[_steps(field, cell[edge], height[edge])]
    steps = steps[patch[steps[:, 0]] != patch[steps[:, 1]]]
    return Surfaces(
        grid, cell, height, headroom[usable], patch, areas, mean, scatter < 0.018, steps
    )


def _bands(heights: Floats) -> Ints:
    """A band for each height. The most common heights take their neighbours first."""
    centimetres = np.rint(heights * 100).astype(np.int64)
    centimetres -= centimetres.min(initial=0) - _BAND
    count = np.bincount(centimetres, minlength=1)
    band = np.full(len(count) + _BAND, -1, dtype=np.int64)
    for height in np.argsort(-count, kind="stable")[: np.count_nonzero(count)].tolist():
        if band[height] < 0:
            near = band[height - _BAND : height + _BAND + 1]
            near[near < 0] = height
    return band[centimetres]


def _on_rim(places: Ints, width: int) -> Bools:
    """Which of the sorted flat indices lack one of their four neighbours."""
    inner = np.ones(len(places), dtype=bool)
    for offset in (-width, -1, 1, width):
        found = np.minimum(np.searchsorted(places, places + offset), len(places) - 1)
        inner &= places[found] == places + offset
    return ~inner


def _steps(field: Heightfield, cell: Ints, height: Floats) -> Ints:
    """Pairs (n, 2) of the spots that a stride along x or y joins, with nothing in its way."""
    keys, span_tops = cell * _KEY + height, field.cell * _KEY + field.top
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for offset in (1, field.grid.shape[1]):
        walking = np.arange(len(cell), dtype=np.int64)
        for distance in range(1, field.grid.cells(_STRIDE) + 1):
            there = keys[walking] + distance * offset * _KEY
            other = np.minimum(np.searchsorted(keys, there - STEP), len(keys) - 1)
            arrived = np.abs(keys[other] - there) <= STEP
            pairs.append(np.stack([walking[arrived], other[arrived]], axis=1))
            span = np.minimum(np.searchsorted(span_tops, there + STEP), len(span_tops) - 1)
            blocked = field.cell[span] * _KEY + field.bottom[span] < there + _STOOP
            walking = walking[~arrived & ~blocked]
    return np.concatenate(pairs)
