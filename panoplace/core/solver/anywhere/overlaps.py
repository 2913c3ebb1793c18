"""Every set of witnesses that one position can see: the maximal overlaps of their regions.

A piece of an overlap with the legal floor is bounded either by several outlines, and then has a
corner where two of them cross, or by whole rings of one. So it is enough to list the regions that
hold each crossing and one corner of each ring.

Invariant: for any point of the legal floor, some overlap has all the regions that hold the point.
Crossings are tested against regions grown once more, so that rounding never leaves one out.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...arrays import norms
from ...geometry import linework
from ...geometry.walls import edges_of
from ...model import Bools, Floats, Ints
from ...visibility.polygons import Areas
from ..control import Clock
from ..set_cover.reduce import maximal_sets
from .regions import GROWTH, grown

_TOUCH = GROWTH / 500  # metres: edges this close together cross
_BLOCK = 1500  # edges whose crossings are held at once


@dataclass(frozen=True)
class Overlaps:
    """Sets of regions, as pairs: overlap[i] lies in region[i]."""

    count: int
    overlap: Ints
    region: Ints


class Arrangement:
    """The legal floor and a growing list of regions, laid over each other."""

    def __init__(self, legal: shapely.MultiPolygon) -> None:
        self.legal = legal
        self.regions: Areas = np.empty(0, dtype=object)
        self._wider_legal = grown(legal, GROWTH / 10)
        shapely.prepare(self._wider_legal)
        self._wider: Areas = np.empty(0, dtype=object)
        # For the legal floor and then each region: its edges (n, 2, 2), and a corner of each ring.
        self._edges, self._corners = list[Floats](), list[Floats]()
        self._add_outline(legal)

    def add(self, regions: Areas) -> None:
        wider = grown(regions, GROWTH / 10)
        shapely.prepare(wider)
        self.regions = np.concatenate([self.regions, regions])
        self._wider = np.concatenate([self._wider, wider])
        for region in regions:
            self._add_outline(region)

    def maximal_overlaps(self, clock: Clock) -> Overlaps:
        """The overlaps that lie within no other, as sets of regions."""
        count, owners, members = 0, [], []
        for points in self._vertices():
            clock.check()
            near, holds = self._holding(points[shapely.intersects_xy(self._wider_legal, *points.T)])
            point, region = np.nonzero(holds[_not_within_a_neighbour(holds)])
            owners.append(count + point)
            members.append(near[region])
            count += int(point.max(initial=-1)) + 1
        owner, member = np.concatenate(owners), np.concatenate(members)
        kept = maximal_sets(owner, member, count, len(self.regions), clock)
        is_kept = np.isin(owner, kept)
        return Overlaps(len(kept), np.searchsorted(kept, owner[is_kept]), member[is_kept])

    def area_of(self, overlaps: Overlaps, overlap: int) -> BaseGeometry:
        """Where on the legal floor one overlap lies. It is empty if its regions only touch."""
        regions = self.regions[overlaps.region[overlaps.overlap == overlap]]
        return shapely.intersection_all(regions) & self.legal

    def _add_outline(self, area: linework.Shapes) -> None:
        start, end, ring = edges_of(area)
        edges = np.stack([start, end], axis=1)
        # Much of a region's outline runs along walls, where no camera stands.
        self._edges.append(edges[shapely.intersects(self._wider_legal, linework.lines_of(edges))])
        self._corners.append(start[np.unique(ring, return_index=True)[1]])

    def _vertices(self) -> Iterator[Floats]:
        """Blocks of points (n, 2). Crossings come in order along the outlines."""
        yield np.concatenate(self._corners)
        edges = np.concatenate(self._edges)
        outline = np.repeat(np.arange(len(self._edges)), [len(own) for own in self._edges])
        boxes = shapely.box(*(edges.min(axis=1) - _TOUCH).T, *(edges.max(axis=1) + _TOUCH).T)
        tree = shapely.STRtree(boxes)
        for first in range(0, len(edges), _BLOCK):
            one, other = tree.query(boxes[first : first + _BLOCK])
            one += first
            once = outline[one] < outline[other]
            one, other = one[once], other[once]
            pair, share = _crossings(edges[one], edges[other])
            order = np.lexsort((share, one[pair]))
            start, end = edges[one[pair[order]]].transpose(1, 0, 2)
            yield start + share[order, None] * (end - start)

    def _holding(self, points: Floats) -> tuple[Ints, Bools]:
        """The regions that hold any of the points (n, 2), and (n, those regions): which."""
        x, y = np.ascontiguousarray(points.T)
        near, columns = [], []
        for index, (x0, y0, x1, y1) in enumerate(shapely.bounds(self._wider).tolist()):
            holds = (x >= x0) & (x <= x1) & (y >= y0) & (y <= y1)
            if holds.any():
                holds[holds] = shapely.intersects_xy(self._wider[index], x[holds], y[holds])
                near.append(index)
                columns.append(holds)
        matrix = np.array(columns, dtype=bool).reshape(len(near), len(points))
        return np.array(near, dtype=np.int64), matrix.T


def _crossings(one: Floats, other: Floats) -> tuple[Ints, Floats]:
    """Of pairs of edges (n, 2, 2), those that meet, and where, as a share of the first edge.

    Edges that run along each other need no point: the edge after one of them meets the other.
    """
    run = other[:, 1] - other[:, 0]
    length = norms(run)
    ux, uy = (run / length[:, None]).T
    (x0, y0), (x1, y1) = (one[:, 0] - other[:, 0]).T, (one[:, 1] - other[:, 0]).T
    side0, side1 = y0 * ux - x0 * uy, y1 * ux - x1 * uy  # metres left of the other edge
    straddles = (np.minimum(side0, side1) <= _TOUCH) & (np.maximum(side0, side1) >= -_TOUCH)
    share = np.clip(side0 / np.where(side0 == side1, 1, side0 - side1), 0, 1)
    along = (x0 + share * (x1 - x0)) * ux + (y0 + share * (y1 - y0)) * uy
    meets = np.flatnonzero(straddles & (along >= -_TOUCH) & (along <= length + _TOUCH))
    return meets, share[meets]


def _not_within_a_neighbour(sets: Bools) -> Ints:
    """Thin the rows (n, members) cheaply: each one dropped is a subset of one that stays."""
    bits = np.packbits(sets, axis=1)
    kept = np.arange(len(bits))
    while len(kept) > 1:
        before = len(kept)
        for _ in range(2):  # against the next row, and then against the one before
            rows = bits[kept]
            has_more = (rows[:-1] & ~rows[1:]).any(axis=1)
            kept = kept[np.append(has_more, True)][::-1]
        if len(kept) > 0.9 * before:
            break
    return kept
