"""What cameras see: the sweep's horizons cut down by the camera rules.

On a straight wall each rule is an interval round the foot of the perpendicular from the eye: the
maximum range and the slant keep one, and the minimum range removes one. What is left of each
visible piece is a span, rounded to ticks.

Invariant: a camera's spans are sorted and disjoint, and hold a tick when it sees that tick's
middle.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import offsets, owners, ranges
from ..geometry import intervals
from ..model import Floats, Ints
from ..parallel import each
from ..settings import Settings
from ..tolerances import NOISE
from .sweep import Horizon, Occluders, sweep, tiles

_MANY = 20_000  # spans from which it pays to look up each distinct end only once


@dataclass(frozen=True)
class Spans:
    """The ticks that each of several cameras sees, as intervals in order."""

    first: Ints  # (cameras + 1,): camera i has the intervals first[i]:first[i + 1]
    lo: NDArray[np.int32]  # MAX_WALL_LENGTH is 1e8 ticks, so even a sum of two ends fits
    hi: NDArray[np.int32]

    def __len__(self) -> int:
        return len(self.first) - 1

    @cached_property
    def owner(self) -> Ints:
        """(spans,): the camera of each span."""
        return owners(np.diff(self.first))

    @cached_property
    def stops(self) -> tuple[Ints, Ints, Ints]:
        """(lo, hi, stops): the distinct ticks at which spans end, and each span's two places."""
        used = np.zeros(int(self.hi.max(initial=0)) + 1, dtype=bool)
        used[self.lo] = used[self.hi] = True
        stops = np.flatnonzero(used)
        place = np.empty(len(used), dtype=np.int32)  # one a tick, so half the pages to touch
        place[stops] = np.arange(len(stops))
        return place[self.lo].astype(np.int64), place[self.hi].astype(np.int64), stops

    def take(self, cameras: Ints) -> Spans:
        count = self.first[cameras + 1] - self.first[cameras]
        index = ranges(self.first[cameras], count)
        return Spans(offsets(count), self.lo[index], self.hi[index])

    def of(self, camera: int) -> Ints:
        """One camera's spans, as a set of ticks."""
        mine = slice(self.first[camera], self.first[camera + 1])
        return np.stack([self.lo[mine], self.hi[mine]], axis=1).astype(np.int64)

    def holding(self, ticks: Ints) -> tuple[Ints, Ints]:
        """Who sees which of these sorted ticks: (camera, position among the ticks)."""
        first = np.searchsorted(ticks, self.lo)
        count = np.searchsorted(ticks, self.hi) - first
        return np.repeat(self.owner, count), ranges(first, count)

    def seen(self) -> Ints:
        """The ticks that any camera sees."""
        return intervals.union(self.lo, self.hi)

    def seen_once(self) -> Ints:
        """The ticks that exactly one camera sees."""
        lo, hi = np.sort(self.lo), np.sort(self.hi)
        # Sorted apart, a start that comes before the previous stop opens a doubly seen stretch.
        twice = intervals.union(lo[1:], hi[:-1])
        return intervals.subtract(self.seen(), twice)

    def total(self, of_span: NDArray[Any]) -> Floats:
        """(cameras,): the sum over each camera of a value (spans,)."""
        return np.bincount(self.owner, of_span, len(self)).astype(np.float64)

    def gain(self, ticks: Ints) -> Floats:
        """How many of these ticks each camera sees."""
        if len(self.lo) < _MANY:
            return self.total(intervals.overlap(self.lo, self.hi, ticks))
        lo, hi, stops = self.stops
        below = intervals.overlap(stops[:1], stops, ticks)
        return self.total(below[hi] - below[lo])

    @staticmethod
    def chain(parts: Sequence[Spans]) -> Spans:
        """The cameras of all parts, in order."""
        none = np.empty(0, dtype=np.int32)
        return Spans(
            offsets(np.concatenate([none, *(np.diff(part.first) for part in parts)])),
            np.concatenate([none, *(part.lo for part in parts)]),
            np.concatenate([none, *(part.hi for part in parts)]),
        )


def spans_from(occluders: Occluders, eyes: Floats, rules: Settings, widen: float = 0) -> Spans:
    """What eyes (n, 2) see under the rules, each span made `widen` metres longer at both ends."""

    def tile_spans(tile: tuple[Ints, Ints]) -> Spans:
        horizon = sweep(occluders, tile[1], eyes[tile[0]], rules.max_range)
        return merged_spans(len(tile[0]), *_allowed(horizon, occluders, rules, widen))

    groups = list(tiles(occluders, eyes, rules.max_range))
    if len(groups) > 1:
        # Freeing one large block makes glibc keep its pages, not fault them in anew for each tile.
        np.empty(2**24, dtype=np.uint8)
    spans = Spans.chain(each(tile_spans, groups))
    if len(groups) < 2:
        return spans
    tile_order = np.concatenate([group for group, _ in groups])
    return spans.take(np.argsort(tile_order))


def _allowed(
    horizon: Horizon, occluders: Occluders, rules: Settings, widen: float
) -> tuple[Ints, Ints, Ints]:
    """(eye, lo, hi) of the ticks in sight that also pass the range and angle rules."""
    lo, hi = horizon.along(occluders)
    eye, occluder, foot, depth = horizon.eye, horizon.occluder, horizon.foot, horizon.depth
    half = np.full(len(eye), np.inf)  # metres either side of the foot that the rules allow
    if rules.max_range is not None:
        half = np.sqrt(np.maximum((rules.max_range + NOISE) ** 2 - depth * depth, 0))
    if rules.max_angle is not None and rules.max_angle < 90:
        half = np.minimum(half, depth * math.tan(math.radians(rules.max_angle)) + NOISE)
    lo, hi = np.maximum(lo, foot - half), np.minimum(hi, foot + half)
    if rules.min_range > NOISE:
        blind = np.sqrt(np.maximum((rules.min_range - NOISE) ** 2 - depth * depth, 0))
        lo = np.concatenate([lo, np.maximum(lo, foot + blind)])
        hi = np.concatenate([np.minimum(hi, foot - blind), hi])
        eye, occluder = np.tile(eye, 2), np.tile(occluder, 2)
    lo, hi = lo - widen, hi + widen
    first = occluders.ticks[:, 0][occluder]
    count = occluders.ticks[:, 1][occluder] - first
    scale = count / occluders.length[occluder]
    start, stop = np.rint(lo * scale).astype(np.int64), np.rint(hi * scale).astype(np.int64)
    start, stop = np.maximum(start, 0), np.minimum(stop, count)
    real = np.flatnonzero(stop > start)
    return eye[real], (first + start)[real], (first + stop)[real]


def merged_spans(eyes: int, eye: Ints, lo: Ints, hi: Ints) -> Spans:
    """Spans from loose intervals (n,), which may overlap, of so many eyes."""
    # One union serves all eyes: each eye's ticks are moved to a range of their own.
    shift = eye.astype(np.int64) << 32
    both = intervals.union(shift + lo, shift + hi)
    count = np.bincount(both[:, 0] >> 32, minlength=eyes)
    ticks = (both & 0xFFFFFFFF).astype(np.int32)
    return Spans(offsets(count), ticks[:, 0].copy(), ticks[:, 1].copy())
