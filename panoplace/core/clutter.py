"""What low furniture hides, sampled in 3D on the wall that is seen in plan view."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable

import numpy as np

from . import intervals
from .arrays import best_in_squares, best_of_each, norms, offsets, owners, ranges, run_starts
from .model import Bools, Floats, Ints, Patch, SampledCoverage
from .reach import Candidates
from .site import Site
from .solver.board import Clock
from .spans import Spans
from .tolerances import TICK

# Given triangles, a function that says for pairs of points whether any triangle is between them.
RayCaster = Callable[[Floats], Callable[[Floats, Floats], Bools]]

_MOST_SAMPLES = 300_000
_MOST_RAYS = 1_000_000  # in the search for further cameras
_SHORT_OF_WALL = 0.004  # metres: wallpaper is wall


class Clutter:
    """Wall samples in columns and rows, and which of them no camera so far sees."""

    def __init__(self, site: Site, blocked: Callable[[Floats, Floats], Bools], seen: Ints) -> None:
        self._site, self._blocked = site, blocked
        walls, settings = site.walls, site.settings
        area = walls.metres(seen) * settings.wall_height
        self._spacing = max(settings.furniture_step, math.sqrt(area / _MOST_SAMPLES))
        self._pieces = intervals.cut(walls.split(seen), self._spacing / TICK)
        self._ticks = intervals.middles(self._pieces)
        wall = walls.wall_at(self._ticks)
        self._feet = walls.point_at(wall, self._ticks + 0.5) + _SHORT_OF_WALL * walls.normal[wall]
        rows = math.ceil(settings.wall_height / self._spacing - 1e-9)
        self._rise = settings.wall_height / rows
        self._heights = (np.arange(rows) + 0.5) * self._rise
        start, end = walls.lines(self._pieces)
        self._areas = norms(end - start) * self._rise
        self._floors = np.array([level.elevation for level in site.levels])
        self.hidden: Bools = np.ones((len(self._ticks), rows), dtype=bool)

    def look(self, eyes: Candidates, heights: Floats) -> None:
        """Take from the hidden samples those that these cameras see, trying the nearest first."""
        eye, column = self._in_plan_view(eyes.spans, np.arange(len(self._ticks)))
        while len(eye):
            turn = best_of_each(column, -norms(eyes.points[eye] - self._feet[column]))
            _, seen = self._cast(eyes.points[eye[turn]], heights[eye[turn]], column[turn])
            self.hidden.flat[seen] = False
            waiting = self.hidden.any(axis=1)[column]
            waiting[turn] = False
            eye, column = eye[waiting], column[waiting]

    def further_cameras(self, pool: Candidates, clock: Clock) -> tuple[Ints, Floats]:
        """Candidates, and heights for them, that bring hidden wall into view."""
        settings = self._site.settings
        options = settings.camera_height + settings.height_leeway * np.array([0, -1, 1])
        options = options[(options > 0.1) & (options < settings.wall_height - 0.1)]
        options = (
            options
            if settings.height_leeway and len(options)
            else np.array([settings.camera_height])
        )
        eye, column = self._shortlist(pool, _MOST_RAYS / len(options))
        views: dict[tuple[int, float], Ints] = {}
        for i in np.random.default_rng(0).permutation(np.unique(eye)).tolist():
            if clock.is_over():
                break
            mine = column[eye == i]
            for height in options.tolist():
                points = np.broadcast_to(pool.points[i], (len(mine), 2))
                views[i, height] = self._cast(points, np.full(len(mine), height), mine)[1]
        taken = self._worthwhile(views)
        return np.array([i for i, _ in taken], dtype=np.int64), np.array([h for _, h in taken])

    def coverage(self, cameras_added: int) -> SampledCoverage:
        area = float(self._areas.sum() * len(self._heights))
        hidden = float(self._areas @ self.hidden.sum(axis=1))
        return SampledCoverage(
            self._spacing, area, area - hidden, hidden, cameras_added, self._patches()
        )

    def _in_plan_view(self, spans: Spans, columns: Ints) -> tuple[Ints, Ints]:
        first = np.searchsorted(self._ticks[columns], spans.lo)
        count = np.searchsorted(self._ticks[columns], spans.hi) - first
        return spans.owner[owners(count)], columns[ranges(first, count)]

    def _cast(self, points: Floats, heights: Floats, columns: Ints) -> tuple[Ints, Ints]:
        """From each eye to the hidden samples of its column: (eye, flat index) of those seen."""
        site, settings = self._site, self._site.settings
        eye, row = np.nonzero(self.hidden[columns])
        feet, rise = self._feet[columns[eye]], self._heights[row] - heights[eye]
        from_zenith = np.degrees(np.arctan2(norms(feet - points[eye]), rise))
        least = 90 - settings.fov / 2
        framed = from_zenith >= max(least, settings.blind_above)
        framed &= 180 - from_zenith >= max(least, settings.blind_below)
        eye, row, feet = eye[framed], row[framed], feet[framed]
        floor = self._floors[site.level_at(feet)]
        origins = np.column_stack([site.world(points[eye]), floor + heights[eye]])
        clear = ~self._blocked(
            origins, np.column_stack([site.world(feet), floor + self._heights[row]])
        )
        return eye[clear], (columns[eye] * len(self._heights) + row)[clear]

    def _shortlist(self, pool: Candidates, rays: float) -> tuple[Ints, Ints]:
        """As fine a spread of the pool as the rays allow, with the hidden columns each sees."""
        count = self.hidden.sum(axis=1)
        columns, step = np.flatnonzero(count), 0.3
        below = offsets(count[columns])
        ticks, spans = self._ticks[columns], pool.spans
        cost = spans.total(
            below[np.searchsorted(ticks, spans.hi)] - below[np.searchsorted(ticks, spans.lo)]
        )
        while True:
            spread = best_in_squares(pool.points, cost, step)
            if cost[spread].sum() <= rays or step > 10:
                break
            step *= 1.2
        eye, column = self._in_plan_view(spans.take(spread), columns)
        return spread[eye], column

    def _worthwhile(self, views: dict[tuple[int, float], Ints]) -> list[tuple[int, float]]:
        """Greedily, the views that each show enough hidden wall; one height for a spot."""
        worth = np.repeat(self._areas, len(self._heights))
        least = max(self._site.settings.min_patch - 1e-9, 1e-9)
        depth = np.zeros(len(worth), dtype=np.int32)
        heap = [(-worth[seen].sum(), rank, key) for rank, (key, seen) in enumerate(views.items())]
        heapq.heapify(heap)
        taken: list[tuple[int, float]] = []
        while heap and -heap[0][0] >= least:
            known, rank, key = heapq.heappop(heap)
            gain = worth[views[key]] @ (depth[views[key]] == 0)
            if gain < -known - 1e-9:
                heapq.heappush(heap, (-gain, rank, key))
            elif all(key[0] != other for other, _ in taken):
                depth[views[key]] += 1
                taken.append(key)
        for key in list(taken):  # later ones may have made an early one spare
            if worth[views[key]] @ (depth[views[key]] == 1) < least:
                depth[views[key]] -= 1
                taken.remove(key)
        return taken

    def _patches(self) -> tuple[Patch, ...]:
        """Runs of hidden samples up each column, joined sideways where they match."""
        site = self._site
        column, edge = np.nonzero(np.diff(self.hidden, axis=1, prepend=False, append=False))
        column, bottom, top = column[::2], edge[::2], edge[1::2]
        order = np.lexsort((column, top, bottom))
        column, bottom, top = column[order], bottom[order], top[order]
        lo, hi = self._pieces[column].T
        wall = site.walls.wall_at(lo)
        first = run_starts(bottom) | run_starts(top) | run_starts(wall)
        first[1:] |= lo[1:] != hi[:-1]
        start, end = site.walls.lines(np.stack([lo[first], hi[np.roll(first, -1)]], axis=1))
        level = site.level_at(start)
        heights = self._floors[level, None] + np.stack([bottom, top], axis=1)[first] * self._rise
        rows = np.hstack([site.world(start), site.world(end), heights]).tolist()
        return tuple(
            Patch(on, (x0, y0), (x1, y1), low, high)
            for on, (x0, y0, x1, y1, low, high) in zip(level.tolist(), rows, strict=True)
        )
