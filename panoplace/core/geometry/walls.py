"""Walls as arrays, laid end to end on one line of ticks.

Each wall gets its length in millimetres, rounded, as a run of equal ticks. A place on any wall is
then one integer, and a piece of wall an interval (see `intervals`).

Invariant: the floor is on the left of every wall, walls follow in ring order, and each starts at
the tick where the one before stops. Lengths and points are metres.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from ..arrays import left_normal, norms, offsets, owners, ranges
from ..model import Bools, Floats, Ints
from ..tolerances import TICK, WELD
from . import intervals, linework

_SMOOTH = np.cos(np.radians(25))  # walls that turn less than this belong to one curve


def area_of(shapes: linework.Shapes) -> shapely.MultiPolygon:
    """The polygons among shapes that do not overlap."""
    return shapely.MultiPolygon(linework.polygons_of(shapes))


def edges_of(area: linework.Shapes) -> tuple[Floats, Floats, Ints]:
    """The edges of an area, which lies on their left: (start, end, which ring)."""
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(area_of(area))))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    real = (ring[1:] == ring[:-1]) & (points[1:] != points[:-1]).any(axis=1)
    return points[:-1][real], points[1:][real], ring[1:][real].astype(np.int64)


@dataclass(frozen=True)
class Walls:
    """Straight walls in ring order, with the floor on their left."""

    start: Floats  # (n, 2)
    end: Floats  # (n, 2)
    ring: Ints  # (n,)

    @cached_property
    def length(self) -> Floats:
        return norms(self.end - self.start)

    @cached_property
    def direction(self) -> Floats:
        return (self.end - self.start) / self.length[:, None]

    @cached_property
    def normal(self) -> Floats:
        """(n, 2): unit vectors that point from each wall into the floor."""
        return left_normal(self.direction)

    @cached_property
    def ticks(self) -> Ints:
        """(n, 2): the ticks of each wall."""
        bounds = offsets(np.maximum(np.rint(self.length / TICK), 1).astype(np.int64))
        return np.stack([bounds[:-1], bounds[1:]], axis=1)

    @cached_property
    def everything(self) -> Ints:
        """The set of all ticks."""
        return intervals.join(self.ticks)

    @cached_property
    def following(self) -> Ints:
        """The wall that starts where each one ends."""
        after = np.arange(1, len(self.ring) + 1)
        ring_start = np.searchsorted(self.ring, self.ring)
        ring_stop = np.searchsorted(self.ring, self.ring, side="right")
        return np.where(after == ring_stop, ring_start, after)

    @cached_property
    def is_corner(self) -> Bools:
        """Whether each wall ends in a corner rather than going on as a curve."""
        return (self.direction * self.direction[self.following]).sum(axis=1) < _SMOOTH

    @cached_property
    def tree(self) -> shapely.STRtree:
        """A spatial index of the walls, in their order."""
        return shapely.STRtree(linework.lines_of(np.stack([self.start, self.end], axis=1)))

    def wall_at(self, ticks: Ints) -> Ints:
        """The wall that each of the ticks (n,) lies on."""
        return np.searchsorted(self.ticks[:, 1], ticks, side="right")

    def point_at(self, wall: Ints, ticks: Ints | Floats) -> Floats:
        """The points (n, 2) at ticks (n,), which may be fractions, on their walls (n,)."""
        first, last = self.ticks.take(wall, axis=0).T
        share = ((ticks - first) / (last - first))[:, None]
        # This form returns a wall's ends bit for bit, which keeps corners shut in the sweep.
        return self.start.take(wall, axis=0) * (1 - share) + self.end.take(wall, axis=0) * share

    def spaced(self, step: float) -> tuple[Ints, Floats]:
        """The middles of equal pieces of each wall, none longer than `step`: (wall, share)."""
        count = np.ceil(self.length / step).astype(np.int64)
        wall = owners(count)
        return wall, (ranges(np.zeros_like(count), count) + 0.5) / count[wall]

    def split(self, ticks: Ints) -> Ints:
        """Intervals cut so that each lies on one wall."""
        return intervals.intersect(ticks, self.ticks)

    def lines(self, pieces: Ints) -> tuple[Floats, Floats]:
        """The two ends of intervals that each lie on one wall."""
        wall = self.wall_at(pieces[:, 0])
        return self.point_at(wall, pieces[:, 0]), self.point_at(wall, pieces[:, 1])

    def metres(self, ticks: Ints) -> float:
        """The true length of a set of ticks."""
        lo, hi = np.interp(ticks, *self._ruler).T
        return float((hi - lo).sum())

    @cached_property
    def _ruler(self) -> tuple[Floats, Floats]:
        """Ticks and metres at the ends of the walls, which are whole ticks but any length."""
        return np.append(0.0, self.ticks[:, 1]), np.append(0.0, np.cumsum(self.length))

    def under(self, start: Floats, end: Floats, *, snap: bool = True) -> Ints:
        """The ticks under lines from `start` to `end` (n, 2). `snap` moves near ends to corners."""
        if not len(start):
            return intervals.NOTHING
        reach = 5 * WELD if snap else WELD
        ends = np.stack([start, end], axis=1)
        line, wall = self.tree.query(shapely.linestrings(ends), "dwithin", distance=reach)
        relative = ends[line] - self.start[wall, None]
        off = (relative * self.normal[wall, None]).sum(axis=2)
        along = np.sort((relative * self.direction[wall, None]).sum(axis=2), axis=1)
        length = self.length[wall, None]
        flush = (np.abs(off) <= reach).all(axis=1)
        shared = np.minimum(along[:, 1], length[:, 0]) - np.maximum(along[:, 0], 0)
        flush &= shared > WELD / 2
        near = reach if snap else 0
        share = along / length
        share[along > length - near] = 1
        share[along < near] = 0
        first, last = self.ticks[wall].T
        ticks = first[:, None] + np.rint(share * (last - first)[:, None]).astype(np.int64)
        return intervals.join(ticks[flush])

    def details(self, shorter_than: float) -> Ints:
        """The ticks of walls that run less than so far from one corner to the next."""
        name = np.arange(len(self.ring))
        closes_ring = self.following <= name
        curve = offsets(self.is_corner | closes_ring)[:-1]
        # A ring may start in the middle of a curve: its last piece then joins its first.
        wraps = closes_ring & ~self.is_corner
        name[curve[wraps]] = curve[self.following[wraps]]
        curve = name[curve]
        curve_length = np.bincount(curve, self.length)
        return intervals.join(self.ticks[curve_length[curve] < shorter_than])
