"""Candidates off the grid, where the prices of the witnesses say that one would pay."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ...arrays import norms
from ...geometry.linework import inner_points, points_of
from ...model import Floats, Ints
from ...visibility.candidates import distinct, pushed_clear
from ...visibility.reach import Candidates, spots_seeing
from ...visibility.site import Site
from ..cover import SLACK, Cover
from .packing import packing_bound
from .relaxation import Relaxation

_FOR_EACH_WITNESS = 6
_MOST_OVERLAPS = 4000
_NUDGE = 0.002  # metres from a corner of an overlap to a point safely inside it


class Refiner:
    """Overlays the spots that see each priced witness and takes points where many overlap."""

    def __init__(self, site: Site, locked: int) -> None:
        self._site, self._locked = site, locked
        self._spots: dict[int, Any] = {}
        self._safe_bound: int | None = None

    def safe_bound(self, cover: Cover) -> int:
        """A bound that holds whatever candidates are yet to be found."""
        if self._safe_bound is None:
            self._safe_bound = packing_bound(self._site, cover, self._locked)
        return self._safe_bound

    def paying(self, relaxation: Relaxation) -> Candidates | None:
        """New candidates whose rows are worth more than a camera, if any are found."""
        ticks, which = np.unique(relaxation.cover.witness[relaxation.rows], return_inverse=True)
        price = np.bincount(which, relaxation.price)
        spots = self._spots_of(ticks)
        points = self._in_overlaps(spots)
        witness, point = shapely.STRtree(points_of(points)).query(spots, "contains")
        load = np.bincount(point, price[witness], len(points))
        pays = load[point] > 1 + 1000 * SLACK
        order = np.lexsort((-load[point[pays]], witness[pays]))
        witness, point = witness[pays][order], point[pays][order]
        leading = np.arange(len(witness)) - np.searchsorted(witness, witness) < _FOR_EACH_WITNESS
        if not leading.any():
            return None
        points = pushed_clear(self._site, points[np.unique(point[leading])])
        found = Candidates.at(self._site, distinct(points[self._site.allows(points)]))
        below = np.concatenate([[0], np.cumsum(price)])
        worth = below[np.searchsorted(ticks, found.spans.hi)]
        worth -= below[np.searchsorted(ticks, found.spans.lo)]
        pays = found.spans.total(worth) > 1 + 1000 * SLACK
        return found.take(np.flatnonzero(pays)) if pays.any() else None

    def _spots_of(self, ticks: Ints) -> Any:
        new = [tick for tick in ticks.tolist() if tick not in self._spots]
        if new:
            self._spots.update(zip(new, spots_seeing(self._site, np.array(new)), strict=True))
        return np.array([self._spots[tick] for tick in ticks.tolist()], dtype=object)

    def _in_overlaps(self, spots: Any) -> Floats:
        one, other = shapely.STRtree(spots).query(spots, "intersects")
        pair = np.flatnonzero(one < other)
        pair = pair[:: 1 + len(pair) // _MOST_OVERLAPS]
        overlaps = shapely.intersection(spots[one[pair]], spots[other[pair]])
        overlaps = overlaps[shapely.area(overlaps) > 0]
        middles = inner_points(overlaps)
        rough = shapely.simplify(overlaps, 0.02, preserve_topology=False)
        corners, whose = shapely.get_coordinates(rough, return_index=True)
        inward = middles[whose] - corners
        corners += inward * np.minimum(0.3, _NUDGE / (norms(inward) + SLACK))[:, None]
        return np.concatenate([middles, corners])
