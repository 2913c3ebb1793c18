"""Refinement: new candidates off the grid, by column generation.

A position has the reduced cost 1 - (sum of the dual values of the witnesses that it sees). To find
negative ones, the regions that see each witness with a positive dual value are overlaid, and the
middles and corners of their overlaps are tried. Invariant: a new candidate is legal, and its
reduced cost is negative by its own exact spans. The search is heuristic: finding none proves
nothing.
"""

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
from ..control import WallDuals
from ..cover import LP_TOLERANCE, Cover
from .packing import packing_bound
from .relaxation import Relaxation

_FOR_EACH_WITNESS = 6  # new candidates a round
_MOST_OVERLAPS = 4000
_IMPROVING = 1.001  # a dual sum above this is a reduced cost clearly below zero
_CORNER_DETAIL = 0.02  # metres: smaller kinks in an overlap's edge are not corners
_INSET = 0.002  # metres from a corner of an overlap to a point safely inside it


class Refiner:
    """Finds improving candidates, and remembers the region of each witness between rounds."""

    def __init__(self, site: Site, locked: int) -> None:
        self._site, self._locked = site, locked
        self._regions: dict[int, Any] = {}
        self._safe_bound: int | None = None

    def safe_bound(self, cover: Cover) -> int:
        """A bound that holds whatever candidates are yet to be found."""
        if self._safe_bound is None:
            self._safe_bound = packing_bound(self._site, cover, self._locked)
        return self._safe_bound

    def improving(self, relaxation: Relaxation) -> Candidates | None:
        """New candidates with a negative reduced cost, if any are found."""
        ticks, which = np.unique(relaxation.cover.witness[relaxation.rows], return_inverse=True)
        duals = np.bincount(which, relaxation.duals).astype(np.float64)
        points = _most_improving(self._regions_of(ticks), duals)
        if not len(points):
            return None
        points = pushed_clear(self._site, points)
        found = Candidates.at(self._site, distinct(points[self._site.allows(points)]))
        # The regions are only polygons: the exact spans have the last word.
        improves = WallDuals(ticks, duals).sums(found.spans) > _IMPROVING
        return found.take(np.flatnonzero(improves)) if improves.any() else None

    def _regions_of(self, ticks: Ints) -> Any:
        new = [tick for tick in ticks.tolist() if tick not in self._regions]
        if new:
            self._regions.update(zip(new, spots_seeing(self._site, np.array(new)), strict=True))
        return np.array([self._regions[tick] for tick in ticks.tolist()], dtype=object)


def _most_improving(regions: Any, duals: Floats) -> Floats:
    """(n, 2) points: in each of the (witnesses,) regions, the few with the highest dual sums."""
    points = _in_overlaps(regions)
    witness, point = shapely.STRtree(points_of(points)).query(regions, "contains")
    dual_sum = np.bincount(point, duals[witness], len(points))
    improves = dual_sum[point] > _IMPROVING
    witness, point = witness[improves], point[improves]
    order = np.lexsort((-dual_sum[point], witness))
    witness, point = witness[order], point[order]
    rank = np.arange(len(witness)) - np.searchsorted(witness, witness)
    return points[np.unique(point[rank < _FOR_EACH_WITNESS])]


def _in_overlaps(regions: Any) -> Floats:
    """(n, 2) points in the middle and just inside the corners of each overlap of two regions."""
    one, other = shapely.STRtree(regions).query(regions, "intersects")
    pair = np.flatnonzero(one < other)
    pair = pair[:: 1 + len(pair) // _MOST_OVERLAPS]
    overlaps = shapely.intersection(regions[one[pair]], regions[other[pair]])
    overlaps = overlaps[shapely.area(overlaps) > 0]
    middles = inner_points(overlaps)
    rough = shapely.simplify(overlaps, _CORNER_DETAIL, preserve_topology=False)
    corners, overlap = shapely.get_coordinates(rough, return_index=True)
    inward = middles[overlap] - corners
    share_of_the_way = np.minimum(0.3, _INSET / (norms(inward) + LP_TOLERANCE))
    return np.concatenate([middles, corners + inward * share_of_the_way[:, None]])
