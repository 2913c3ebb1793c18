"""Finding what a drawing shows besides walls: dashes, treads, grid lines and door boxes.

Each is recognised by its shape alone, in metres, and its segments are struck out. What remains is
`Linework.rest`; no segment is moved or added.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
import shapely

from ...arrays import best_of_each, left_normal
from ...geometry import linework as lw
from ...geometry.graph import components
from ...model import Floats, Ints
from ..sketch import Door, directions_of, long_axis, narrower, near, no_segments, pairs_within

DASH, DASH_GAP = 1.0, 0.3  # the longest dash, and the widest gap between two
LEAST_DASHES = 4  # fewer in a row may be piers between windows
TOUCH = 0.002  # lines this near are joined
FREE_END = 0.1  # an end with nothing this near stands in the open
TREAD = (0.6, 6.0)  # its length
GOING = (0.19, 0.36)  # from one tread to the next
LEAST_TREADS = 5  # fewer like lines may be the layers of a wall
SCREEN = (0.3, 2.6)  # the most thickness and the least length of a partition among doors
DOOR_BOX = (0.45, 4.0)  # length of a door drawn as a rectangle


class Linework:
    """Strokes cut into segments, from which symbols are struck out."""

    def __init__(self, strokes: Sequence[Floats]) -> None:
        parts = [np.stack([points[:-1], points[1:]], axis=1) for points in strokes]
        parts = [part[lw.lengths_of(part) > 0] for part in parts]
        self.segments = np.concatenate([no_segments(), *parts])
        self.stroke = np.repeat(np.arange(len(parts)), list(map(len, parts)))
        self.lengths = lw.lengths_of(self.segments)
        self.heading = directions_of(self.segments)
        self.lines = lw.lines_of(self.segments)
        self.tree = shapely.STRtree(self.lines)
        self.kept = np.ones(len(self.segments), dtype=bool)
        self.stroke_length = np.bincount(self.stroke, self.lengths)[self.stroke]

    @property
    def rest(self) -> Floats:
        return self.segments[self.kept]

    def strike_dashes(self) -> Floats:
        """Remove lines that were broken into dashes, and give them whole."""
        short = np.flatnonzero(self.kept & (self.stroke_length <= DASH))
        ends = self.segments[short].reshape(-1, 2)
        twin = lw.welded(self.segments.reshape(-1, 2), TOUCH).reshape(-1, 2)
        alone = (np.bincount(twin.ravel())[twin[short]] == 1).ravel()
        outward = np.stack([-self.heading[short], self.heading[short]], axis=1).reshape(-1, 2)
        a, b = pairs_within(ends, DASH_GAP)
        step = ends[b] - ends[a]
        # Two dashes are linked if their free ends face each other on one line.
        linked = (a != b) & alone[a] & alone[b] & ((outward[a] * outward[b]).sum(1) < -0.99)
        linked &= ((step * outward[a]).sum(1) > 0) & (
            np.abs((step * left_normal(outward[a])).sum(1)) < 0.01
        )
        dash = np.minimum(self.lengths[short[a // 2]], self.lengths[short[b // 2]])
        linked &= np.hypot(*step.T) > 0.1 * dash  # panes of glass stand closer
        a, b, widths = a[linked], b[linked], np.hypot(*step[linked].T)
        nearest = best_of_each(a, -widths)  # short dashes have several others within reach
        a, b = a[nearest], b[nearest]
        run = components(len(short), np.column_stack([a // 2, b // 2]))
        dashed = np.bincount(run)[run] >= LEAST_DASHES
        self.kept[short[dashed]] = False
        gaps = np.stack([ends[a], ends[b]], axis=1)[dashed[a // 2] & (a < b)]
        found = np.concatenate([self.segments[short[dashed]], gaps])
        self._strike_scraps_near(found)
        return found

    def _strike_scraps_near(self, dashes: Floats) -> None:
        """The corners and short sides of a dashed outline: loose bits that lead on from it."""
        if not len(dashes):
            return
        touching = self.tree.query(self.lines, "dwithin", distance=TOUCH).T
        piece = components(len(self.lines), touching)
        scraps = np.flatnonzero(self.kept & (np.bincount(piece, self.lengths)[piece] <= DASH))
        ends = self.segments[scraps].reshape(-1, 2)
        owner = np.repeat(piece[scraps], 2)
        a, b = pairs_within(ends, DASH_GAP)
        chain = components(len(self.lines), np.column_stack([owner[a], owner[b]]))[piece[scraps]]
        leads_on = near(self.segments[scraps].mean(axis=1), dashes, DASH_GAP)
        self.kept[scraps[np.isin(chain, chain[leads_on])]] = False

    def strike_treads(self) -> int:
        """Remove the treads of stairs: rows of like lines a step apart. Gives how many flights."""
        index = np.flatnonzero(self.kept & (self.lengths > TREAD[0]) & (self.lengths < TREAD[1]))
        middles, heading = self.segments[index].mean(axis=1), self.heading[index]
        lengths = self.lengths[index]
        twin = lw.welded(middles, 0.03)  # lines drawn twice, or with a nosing
        a, b = pairs_within(middles, GOING[1])
        step = middles[b] - middles[a]
        follows = np.abs((heading[a] * heading[b]).sum(1)) > 0.999
        follows &= np.abs((step * left_normal(heading[a])).sum(1)) > GOING[0]
        follows &= np.abs((step * heading[a]).sum(1)) < 0.08
        follows &= np.abs(lengths[a] - lengths[b]) < 0.15 * lengths[a]
        flight = components(len(index), np.column_stack([twin[a], twin[b]])[follows])[twin]
        steps = np.bincount(flight, twin == np.arange(len(twin)), len(twin))[flight]
        self.kept[index[steps >= LEAST_TREADS]] = False
        return len(np.unique(flight[steps >= LEAST_TREADS]))

    def strike_grid(self) -> int:
        """Remove long lines that cross the building and end in the open on both sides."""
        span = np.ptp(self.segments.reshape(-1, 2), axis=0).min()
        count = 0
        for index in np.flatnonzero(self.kept & (self.lengths > span / 2)):
            crossed = self.tree.query(self.lines[index], "crosses")
            tips = self.segments[index]
            if len(crossed) >= 4 and not any(
                self.touches(t, FREE_END, np.array([index])) for t in tips
            ):
                self.kept[index] = False
                count += 1
        return count

    def door_boxes(self) -> list[Door]:
        """Doors drawn as a rectangle across the wall."""
        faces = lw.faces_of(self.segments, 1e-3)
        faces = faces[narrower(faces, 0.6)]
        faces = faces[shapely.area(faces) > 0.9 * shapely.area(shapely.oriented_envelope(faces))]
        boxes = [long_axis(part) for part in lw.merged(faces).geoms]
        return [
            Door(line, thickness * 0.8)
            for line, thickness in boxes
            if DOOR_BOX[0] < math.dist(*line) < DOOR_BOX[1]
        ]

    def partitions(self) -> Floats:
        """Double lines that are too long for a door: glazed screens drawn on its layer."""
        index = np.flatnonzero(self.kept & (self.lengths > SCREEN[1]))
        a, b = pairs_within(self.segments[index].mean(axis=1), SCREEN[0])
        parallel = np.abs((self.heading[index[a]] * self.heading[index[b]]).sum(1)) > 0.999
        return self.segments[np.unique(index[a[parallel & (a != b)]])]

    def touches(self, point: Floats, reach: float, but: Ints) -> bool:
        found = self.tree.query(shapely.Point(point), "dwithin", distance=reach)
        return bool(len(np.setdiff1d(found, but)))
