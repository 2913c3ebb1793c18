"""Finding what a drawing shows besides walls: door swings, dashed lines and grid lines.

Each is recognised by its shape alone, in metres, and its segments are struck out. What remains is
`Linework.rest`; no segment is moved or added.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import left_normal
from ...geometry import linework as lw
from ...geometry.graph import components
from ...model import Floats, Ints
from ..sketch import Door, directions_of, long_axis, narrower, near, no_segments

LEAF = (0.45, 1.5)  # width of a door leaf
LEAF_REACH = 0.08  # a leaf's lines lie this close to the line from hinge to tip
LEAF_OUTLINE = 4.2  # times its width: the longest stroke of a leaf, drawn as a closed box twice
DASH, DASH_GAP = 1.0, 0.3  # the longest dash, and the widest gap between two
LEAST_DASHES = 4  # fewer in a row may be piers between windows
TOUCH = 0.002  # lines this near are joined
FREE_END = 0.1  # an end with nothing this near stands in the open
SMOOTH = math.cos(0.6)  # a polyline that turns less at a vertex follows a curve
SWEEP = (12, 185)  # degrees: from a door drawn ajar to one folded back


@dataclass(frozen=True)
class Swing:
    segments: Ints
    hinge: Floats
    tips: Floats  # (2, 2): the open and the closed position, in either order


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

    def strike_swings(self) -> list[Door]:
        """Remove swings with their leaves, and give the doors as they lie when closed."""
        doors = []
        for swing in [*self._arcs(), *self._chords()]:
            leaves = [self._leaf(swing.hinge, tip) for tip in swing.tips]
            drawn = [len(leaf) > 0 for leaf in leaves]
            if not any(drawn) and not self._touches(swing.hinge, FREE_END, swing.segments):
                continue
            self.kept[np.concatenate([swing.segments, *leaves])] = False
            if sum(drawn) == 1:
                doors.append(Door(np.array([swing.hinge, swing.tips[drawn.index(False)]])))
        return doors

    def strike_dashes(self) -> Floats:
        """Remove lines that were broken into dashes, and give them whole."""
        short = np.flatnonzero(self.kept & (self.stroke_length <= DASH))
        ends = self.segments[short].reshape(-1, 2)
        twin = lw.welded(self.segments.reshape(-1, 2), TOUCH).reshape(-1, 2)
        alone = (np.bincount(twin.ravel())[twin[short]] == 1).ravel()
        outward = np.stack([-self.heading[short], self.heading[short]], axis=1).reshape(-1, 2)
        spots = lw.points_of(ends)
        a, b = shapely.STRtree(spots).query(spots, "dwithin", distance=DASH_GAP)
        step = ends[b] - ends[a]
        # Two dashes are linked if their free ends face each other on one line.
        linked = (a < b) & alone[a] & alone[b] & ((outward[a] * outward[b]).sum(1) < -0.99)
        linked &= ((step * outward[a]).sum(1) > 0) & (
            np.abs((step * left_normal(outward[a])).sum(1)) < 0.01
        )
        dash = np.minimum(self.lengths[short[a // 2]], self.lengths[short[b // 2]])
        linked &= np.hypot(*step.T) > 0.1 * dash  # panes of glass stand closer
        a, b = a[linked], b[linked]
        run = components(len(short), np.column_stack([a // 2, b // 2]))
        dashed = np.bincount(run)[run] >= LEAST_DASHES
        self.kept[short[dashed]] = False
        gaps = np.stack([ends[a], ends[b]], axis=1)[dashed[a // 2]]
        found = np.concatenate([self.segments[short[dashed]], gaps])
        self._strike_scraps_near(found)
        return found

    def _strike_scraps_near(self, dashes: Floats) -> None:
        """The corners and short sides of a dashed outline: loose bits that lead on from it."""
        piece = components(len(self.lines), self._touching()) if len(dashes) else self.stroke
        is_scrap = self.kept & (np.bincount(piece, self.lengths)[piece] <= DASH)
        while (found := is_scrap & near(self.segments.mean(axis=1), dashes, DASH_GAP)).any():
            found = np.isin(piece, piece[found])
            self.kept[found] = is_scrap[found] = False
            dashes = self.segments[found]

    def _touching(self) -> list[list[int]]:
        return self.tree.query(self.lines, "dwithin", distance=TOUCH).T.tolist()

    def strike_grid(self) -> int:
        """Remove long lines that cross the building and end in the open on both sides."""
        span = np.ptp(self.segments.reshape(-1, 2), axis=0).min()
        count = 0
        for index in np.flatnonzero(self.kept & (self.lengths > span / 2)):
            crossed = self.tree.query(self.lines[index], "crosses")
            tips = self.segments[index]
            if len(crossed) >= 4 and not any(
                self._touches(t, FREE_END, np.array([index])) for t in tips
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
            if LEAF[0] < math.dist(*line) < 4
        ]

    def _touches(self, point: Floats, reach: float, but: Ints) -> bool:
        found = self.tree.query(shapely.Point(point), "dwithin", distance=reach)
        return bool(len(np.setdiff1d(found, but)))

    def _leaf(self, hinge: Floats, tip: Floats) -> Ints:
        """The segments that draw a leaf from the hinge to this tip, if any do."""
        width = math.dist(hinge, tip)
        zone = shapely.LineString([hinge, tip]).buffer(LEAF_REACH, cap_style="square")
        found = self.tree.query(zone, "contains")
        found = found[self.stroke_length[found] < LEAF_OUTLINE * width]
        long = found[self.lengths[found] > 0.7 * width]
        if not len(long):
            return long
        beyond_hinge = np.hypot(*(self.segments[found].mean(axis=1) - hinge).T) > 2 * LEAF_REACH
        return found[beyond_hinge | np.isin(self.stroke[found], self.stroke[long])]

    def _arcs(self) -> Iterator[Swing]:
        for run in _smooth_runs(self.segments[self.lengths < LEAF[0]]):
            # A jamb may carry on from the arc without a corner.
            for points in (run, run[1:], run[:-1], run[1:-1]):
                if (hinge := _hinge_of(points)) is not None:
                    zone = shapely.LineString(points).buffer(0.01)
                    yield Swing(self.tree.query(zone, "contains"), hinge, points[[0, -1]])
                    break

    def _chords(self) -> Iterator[Swing]:
        """Swings drawn as a straight line from the tip of the leaf to the other jamb."""
        fits = (self.lengths > LEAF[0]) & (self.lengths < LEAF[1] * 1.42)
        index = np.flatnonzero(fits & (self.stroke_length < LEAF_OUTLINE * self.lengths))
        rays = np.concatenate([self.segments[index], self.segments[index, ::-1]])
        index = np.concatenate([index, index])
        tips = lw.points_of(rays[:, 0])
        chord, leaf = shapely.STRtree(tips).query(tips, "dwithin", distance=LEAF_REACH)
        width = self.lengths[index[leaf]]
        closed = np.hypot(*(rays[chord, 1] - rays[leaf, 1]).T)
        opening = self.lengths[index[chord]] / width
        likely = (np.abs(closed / width - 1) < 0.1) & (opening > 0.45) & (opening < 1.5)
        for c, k in zip(chord[likely], leaf[likely], strict=True):
            hinge, (tip, jamb) = rays[k, 1], rays[c]
            own = np.append(self._leaf(hinge, tip), index[c])
            twins = self.tree.query(self.lines[index[c]].buffer(0.01), "contains")
            own = np.union1d(own, twins)
            if (
                not self._touches(tip, LEAF_REACH, own)
                and self._touches(hinge, LEAF_REACH, own)
                and self._touches(jamb, LEAF_REACH, own)
                and not len(self._leaf(hinge, jamb))
            ):
                yield Swing(twins, hinge, rays[c])


def _smooth_runs(segments: Floats) -> Iterator[Floats]:
    """Chains of segments without a sharp corner. A PDF export draws each as its own stroke."""
    ends = segments.reshape(-1, 2)
    pairs = np.unique(np.sort(lw.welded(ends, 0.003).reshape(-1, 2), axis=1), axis=0)
    lines = ends[pairs[pairs[:, 0] != pairs[:, 1]]]
    for chain in lw.simple_parts(shapely.line_merge(shapely.multilinestrings(lw.lines_of(lines)))):
        segments = lw.segments_of(chain)
        heading = directions_of(segments)
        corners = np.flatnonzero((heading[1:] * heading[:-1]).sum(1) < SMOOTH) + 1
        for run in np.split(segments, corners):
            if len(run) > 2:
                yield np.concatenate([run[:, 0], run[-1:, 1]])


def _hinge_of(points: Floats) -> Floats | None:
    """The centre, if the points lie on an arc that a door could sweep."""
    length = np.hypot(*np.diff(points, axis=0).T).sum()
    if len(points) < 4 or not 0.2 < length < math.pi * LEAF[1]:
        return None
    local = points - points[0]
    # Least squares on |p|² = 2 p·centre + constant, which is linear in the centre.
    terms = np.column_stack([2 * local, np.ones(len(local))])
    centre = np.linalg.lstsq(terms, (local * local).sum(1), rcond=None)[0][:2]
    radii = np.hypot(*(local - centre).T)
    fits = LEAF[0] < radii.mean() < LEAF[1] and np.ptp(radii) < 0.005
    sweeps = SWEEP[0] < math.degrees(length / radii.mean()) < SWEEP[1]
    return centre + points[0] if fits and sweeps else None
