"""The building envelope: what lies within the outer wall, once its openings are closed.

Walls, windows, door lines and bridges are polygonised together, and the union of the faces is the
building. Reveals and terraces are then peeled off. Lines that close an opening only bound the
result; they never become walls inside it.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..geometry import linework as lw
from ..geometry.graph import components
from ..geometry.precision import GRID, rounded
from ..model import Bools, Floats
from .bridges import THICKEST, Bridger
from .sketch import ON_LINE, Sketch, directions_of, extended, narrower, near, no_segments
from .wall_areas import WALL, bare_lines, share_along, wall_mass

NEAR_MISS = 0.05  # things that should touch are drawn up to this far apart
GLAZING = 12.0  # the widest opening that is closed because some line is drawn along it
BESIDE = 0.2  # that line may lie this far from a face of the wall
PORCH = 6.0  # square metres: a smaller area outside the thick walls is a porch or a step
DEEP_REVEAL = 0.42  # open share of the outline of a reveal in a thick wall; a square one has half
THICK_WALLED = 0.4  # share of the floor that thick walls must enclose to mark the building
# An area beside the building is outdoors if more of its outline than this is exposed.
EXPOSED_PORCH = 0.25  # it may be recessed, with one side open
EXPOSED_TERRACE = 0.35  # two sides or more
EXPOSED_CORRIDOR = 0.6  # several doors open onto it, so it is likely a glazed passage


class Envelope:
    """The mended walls of one level, and the floor they enclose for any gap width."""

    def __init__(self, lines: Floats, sketch: Sketch) -> None:
        self.lines = lines
        self.mass = wall_mass(lines, sketch.fills, sketch.doors)
        self.bare = bare_lines(lines, self.mass)
        self.panes = extended(rounded(sketch.panes), NEAR_MISS)
        self.closers = extended(rounded(sketch.closers), NEAR_MISS)
        self.details = sketch.details
        self._known: dict[tuple[Bridger, float], Floats] = {}
        self.doors = [shapely.Point(door.line.mean(axis=0)) for door in sketch.doors]
        self.any_wall = Bridger(self.mass, self.bare)
        self.thick_wall = Bridger(self.mass, no_segments()) if len(self.bare) else self.any_wall

    def cracks(self) -> Floats:
        """Lines across both mouths of each hairline gap through a wall. A groove has one mouth."""
        spans = self.thick_wall.straight(NEAR_MISS)
        spans = spans[np.unique(lw.welded(spans.mean(axis=1), NEAR_MISS / 2))]
        spots = lw.points_of(spans.mean(axis=1))
        pairs = shapely.STRtree(spots).query(spots, "dwithin", distance=THICKEST)
        return spans[np.bincount(pairs[0], minlength=len(spans)) > 1]

    def outermost(self, gap: float) -> MultiPolygon:
        """Everything enclosed, with openings closed at their outer face."""
        return _enclosed(self.lines, self.panes, self.closers, self._spans(self.any_wall, gap))

    def inside(self, gap: float) -> tuple[MultiPolygon, list[Any]]:
        """The building with its openings closed flush, and the terraces that were left out."""
        spans = self._spans(self.thick_wall, gap)
        more = self._spans(self.any_wall, gap) if len(self.bare) else no_segments()
        seals = np.concatenate([self.panes, self.closers, spans, more])
        outer = _enclosed(self.lines, seals)
        walled = _enclosed(lw.segments_of(self.mass), self.panes, spans)
        terraces = self._terraces(outer, walled)
        outer = lw.merged(shapely.difference(outer, lw.merged(terraces), grid_size=GRID))
        return self.flush(outer, seals), [part for part in terraces if not narrower(part, WALL)]

    def within(self, boundary: MultiPolygon, gap: float) -> MultiPolygon:
        """The boundary, less the reveals and strips along it."""
        seals = np.concatenate([self.panes, self.closers, self._spans(self.any_wall, gap)])
        return self.flush(boundary, seals)

    def flush(self, outer: MultiPolygon, seals: Floats) -> MultiPolygon:
        """Peel off the reveals: narrow cells that reach the outside without crossing a wall."""
        border = lw.segments_of(outer)
        seals = seals[near(seals.reshape(-1, 2), border, THICKEST).reshape(-1, 2).all(axis=1)]
        cells = _cells(self.lines, seals, border)
        shapely.prepare(outer)
        cells = cells[shapely.contains_xy(outer, *lw.inner_points(cells).T)]
        cells = cells[~shapely.contains_xy(self.mass, *lw.inner_points(cells).T)]
        sides = [lw.segments_of(cell) for cell in cells]
        owner = np.repeat(np.arange(len(cells)), list(map(len, sides)))
        side = np.concatenate([no_segments(), *sides])
        is_open = ~near(side.mean(axis=1), self.lines)
        open_length = np.bincount(owner, lw.lengths_of(side) * is_open, len(cells))
        is_reveal = narrower(cells, WALL) | (
            narrower(cells, THICKEST) & (open_length > DEEP_REVEAL * shapely.length(cells))
        )
        usable = is_open & is_reveal[owner]
        middles, owner = side[usable].mean(axis=1), owner[usable]
        # Reveals that share an open side are joined, and one on the border joins the outside.
        twin = lw.welded(middles, GRID)
        outside = len(cells)
        links = [*zip(owner, owner[twin], strict=True)]
        links += [(cell, outside) for cell in owner[near(middles, border)]]
        group = components(outside + 1, links)
        return lw.merged(cells[group[:outside] != group[outside]])

    def _spans(self, bridger: Bridger, gap: float) -> Floats:
        """Slanting spans are a last resort, kept only where straight ones leave a way in."""
        if (bridger, gap) not in self._known:
            self._known[bridger, gap] = self._new_spans(bridger, gap)
        return self._known[bridger, gap]

    def _new_spans(self, bridger: Bridger, gap: float) -> Floats:
        gap = min(gap, float(np.hypot(*np.ptp(self.lines.reshape(-1, 2), axis=0))))
        straight = bridger.straight(gap)
        if len(self.details) and 0 < gap < GLAZING:
            wide = bridger.straight(GLAZING)
            wide = wide[lw.lengths_of(wide) > gap]
            straight = np.concatenate([straight, wide[_drawn_along(wide, self.details)]])
        bent = bridger.bent(gap, straight)
        if len(bent):
            closed = _enclosed(bridger.lines, self.panes, straight)
            bent = bent[~shapely.contains_xy(closed, *bent.mean(axis=1).T)]
        return np.concatenate([straight, bent])

    def _terraces(self, outer: MultiPolygon, walled: MultiPolygon) -> list[Any]:
        """Areas beside a thick-walled building that mere lines bound: slabs, eaves, dimensions."""
        if walled.area - self.mass.area < THICK_WALLED * (outer.area - self.mass.area):
            return []
        border = lw.segments_of(outer)
        extra = lw.polygons_of(shapely.difference(outer, walled, grid_size=GRID))
        return [part for part in extra if self._is_outdoors(part, border)]

    def _is_outdoors(self, part: Any, border: Floats) -> bool:
        exposed = share_along(shapely.Polygon(part.exterior), border)
        is_corridor = sum(part.dwithin(door, WALL / 2) for door in self.doors) > 1
        unwalled = 1 - share_along(part, np.concatenate([border, self.lines]))
        if unwalled > exposed:  # more open to the building than to the outside
            return False
        if part.area < PORCH:
            return exposed > EXPOSED_PORCH
        return exposed > (EXPOSED_CORRIDOR if is_corridor else EXPOSED_TERRACE)


def _drawn_along(spans: Floats, details: Floats) -> Bools:
    """Which spans have a line beside them all the way, as the glass of a window is."""
    shares = np.linspace(0.05, 0.95, 10)[:, None]
    points = (spans[:, :1] + shares * (spans[:, 1:] - spans[:, :1])).reshape(-1, 2)
    tree = shapely.STRtree(lw.lines_of(details))
    point, line = tree.query(lw.points_of(points), "dwithin", distance=BESIDE)
    cosine = (directions_of(spans)[point // len(shares)] * directions_of(details[line])).sum(1)
    drawn = np.isin(np.arange(len(points)), point[np.abs(cosine) > 0.99])
    return np.array(drawn.reshape(-1, len(shares)).mean(axis=1) > 0.85)


def _cells(lines: Floats, *seals: Floats) -> Any:
    # Seals run a hair past their ends so that rounding cannot part them from the walls.
    return lw.faces_of(np.concatenate([lines, extended(np.concatenate(seals), ON_LINE)]), GRID)


def _enclosed(lines: Floats, *seals: Floats) -> MultiPolygon:
    return lw.merged(_cells(lines, *seals))
