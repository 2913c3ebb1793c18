"""What low furniture hides, sampled in 3D on the wall that is seen in plan view.

That wall is cut into a grid of columns and rows. A sample is seen when a camera has its column in a
span, the sample is outside the blind cones, and a ray to it meets no furniture.

Invariant: only wall seen in plan view is sampled, so this can lower the coverage and never raise
it. Heights are metres above the camera's own floor.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from ..arrays import best_of_each, norms, offsets, run_starts
from ..geometry import intervals
from ..model import Bools, Floats, Ints, Patch, SampledCoverage
from ..tolerances import TICK
from .reach import Candidates
from .site import Site
from .spans import Spans

Blocked = Callable[[Floats, Floats], Bools]  # for pairs of points: is furniture between them?
RayCaster = Callable[[Floats], Blocked]  # makes that test from triangles

_MOST_SAMPLES = 300_000
_SHORT_OF_WALL = 0.004  # metres: wallpaper is wall


class WallSamples:
    """Wall samples and the sight lines to them. Masks of samples are (columns, rows)."""

    def __init__(self, site: Site, blocked: Blocked, seen: Ints) -> None:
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

    def everything(self) -> Bools:
        """A mask of all samples."""
        return np.ones((len(self._ticks), len(self._heights)), dtype=bool)

    def sample_areas(self) -> Floats:
        """The square metres of each sample, by flat index."""
        return np.repeat(self._areas, len(self._heights))

    def look(self, hidden: Bools, eyes: Candidates, heights: Floats) -> Bools:
        """The samples that stay hidden from these cameras too. The nearest is tried first."""
        hidden = hidden.copy()
        eye, column = eyes.spans.holding(self._ticks)
        while len(eye):
            turn = best_of_each(column, -norms(eyes.points[eye] - self._feet[column]))
            points, lifts = eyes.points[eye[turn]], heights[eye[turn]]
            hidden.flat[self._cast(points, lifts, column[turn], hidden)] = False
            waiting = hidden.any(axis=1)[column]
            waiting[turn] = False
            eye, column = eye[waiting], column[waiting]
        return hidden

    def seen_from(self, one: Candidates, height: float, among: Bools) -> Ints:
        """The flat indices of those of the samples that one camera sees."""
        eye, column = one.spans.holding(self._ticks)
        return self._cast(one.points[eye], np.full(len(eye), height), column, among)

    def rays_from(self, spans: Spans, among: Bools) -> Floats:
        """How many of the samples each camera sees in plan view."""
        below = offsets(among.sum(axis=1))
        first, last = np.searchsorted(self._ticks, spans.lo), np.searchsorted(self._ticks, spans.hi)
        return spans.total(below[last] - below[first])

    def coverage(self, hidden: Bools, cameras_added: int) -> SampledCoverage:
        """The figures and patches for a mask of hidden samples."""
        area = float(self._areas.sum() * len(self._heights))
        lost = float(self._areas @ hidden.sum(axis=1))
        patches = self._patches(hidden)
        return SampledCoverage(self._spacing, area, area - lost, lost, cameras_added, patches)

    def _cast(self, points: Floats, heights: Floats, columns: Ints, among: Bools) -> Ints:
        """From eyes (n, 2) at heights (n,) to their columns: flat indices of the samples seen."""
        site, settings = self._site, self._site.settings
        eye, row = np.nonzero(among[columns])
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
        return (columns[eye] * len(self._heights) + row)[clear]

    def _patches(self, hidden: Bools) -> tuple[Patch, ...]:
        """Runs of hidden samples up each column, joined sideways where they match."""
        site = self._site
        # Up a column, the changes come in pairs: the bottom and the top of a hidden run.
        column, edge = np.nonzero(np.diff(hidden, axis=1, prepend=False, append=False))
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
