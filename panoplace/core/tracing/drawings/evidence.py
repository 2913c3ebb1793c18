"""How much a set of strokes looks like walls, measured at probes spread evenly along them.

Each probe looks square to its line for parallel lines of the same set. One neighbour makes a
double line, a fill between the two makes it solid, and a regular row of them is a pattern: tiles,
hatching or treads. The cost is bounded by the number of probes, however dense the drawing. Metres.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import left_normal
from ...geometry import linework as lw
from ...model import Bools, Floats
from ..enclosure import enclosed_area
from ..sketch import directions_of, mean_width
from .drawing import Drawing

PROBES = 100
LOOK = 1.3  # to each side: two large tiles
PARALLEL = 0.995  # cosine: about 6 degrees
THINNEST = 0.045  # of a wall; closer lines are a door leaf, glass or plaster
THICKEST = 1.1  # of a wall that is drawn as two lines alone
SHORT = 0.5  # walls are mostly longer straight pieces than this, furniture and letters are not
BROAD = 1.2  # mean width of a fill that is an area of floor or ground, and no wall
SMALL_LOOP = 12.0  # a closed stroke that is shorter may be a piece of furniture
SLIM = 0.27  # unless its mean width is under this
FULL_THICKNESS = 0.15  # a thinner solid wall counts for less
# What a metre of line counts for, against a solid wall.
DOUBLE, SINGLE, EDGE_OF_AREA = 0.6, 0.25, 0.04


@dataclass(frozen=True)
class Evidence:
    """For a set of strokes. The arrays have a value for each probe."""

    strokes: Bools  # a mask of the drawing's
    segments: Floats  # (n, 2, 2)
    enclosed: float  # square metres
    places: Floats
    lengths: Floats  # of the probe's straight piece
    thickness: Floats  # 0 for a single line
    is_solid: Bools  # filled, or drawn with a broad pen
    is_double: Bools  # it has two faces, and is no single line of any width
    is_pattern: Bools
    is_area_edge: Bools
    is_small_loop: Bools
    is_outlined: Bools  # drawn with a pen, not merely the edge of a fill

    @property
    def is_line(self) -> Bools:
        """Long, drawn, and no part of a pattern: it could be a wall of some thickness."""
        is_drawn = self.is_outlined | self.is_solid
        return (self.lengths > SHORT) & ~self.is_pattern & is_drawn

    @property
    def weight(self) -> float:
        """From 0 to 1 for solid walls throughout."""
        solid = np.clip(self.thickness / FULL_THICKNESS, SINGLE, 1)
        open_ = np.where(self.thickness > 0, DOUBLE, SINGLE)
        value = np.where(self.is_solid, solid, open_)
        value = np.where(self.is_area_edge, np.minimum(value, SINGLE), value)
        return float(np.where(self.is_line, value, EDGE_OF_AREA).mean())


def evidence_for(drawing: Drawing, strokes: Bools) -> Evidence:
    """The strokes must have some length."""
    segments, stroke_of = drawing.segments(strokes), drawing.stroke_of[strokes[drawing.stroke_of]]
    lengths = lw.lengths_of(segments)
    ends = np.cumsum(lengths)
    marks = (np.arange(PROBES) + 0.5) / PROBES * ends[-1]
    piece = np.searchsorted(ends, marks)
    headings = directions_of(segments)
    places = segments[piece, 1] - headings[piece] * (ends[piece] - marks)[:, None]
    normals = left_normal(headings[piece])
    offsets = _parallels(segments, places, normals)
    probed = [drawing.strokes[index] for index in stroke_of[piece].tolist()]

    fills = np.array([s.fill for s in drawing.among(strokes) if s.fill], dtype=object)
    is_broad = mean_width(fills) > BROAD
    nearest = np.array([_other_face(own) for own in offsets])
    is_filled = _on(fills[~is_broad], places + normals * nearest[:, None] / 2) & (nearest != 0)
    pen = np.array([stroke.width for stroke in probed])
    pen[(pen < THINNEST) | (pen > THICKEST)] = 0
    thickness = np.where(is_filled | (np.abs(nearest) <= THICKEST), np.abs(nearest), 0)
    return Evidence(
        strokes,
        segments,
        enclosed_area(segments),
        places,
        lengths[piece],
        thickness=np.where((pen > 0) & ~is_filled, pen, thickness),
        is_solid=is_filled | (pen > 0),
        is_double=is_filled | ((thickness > 0) & (pen == 0)),
        is_pattern=np.array([_is_regular(own) for own in offsets]) & ~is_filled,
        is_area_edge=_on(fills[is_broad], places, 0.01) & ~is_filled,
        is_small_loop=np.array([_is_small_loop(stroke.points) for stroke in probed]),
        is_outlined=np.array([bool(stroke.style.pen) for stroke in probed]),
    )


def _parallels(segments: Floats, places: Floats, normals: Floats) -> list[Floats]:
    """For each probe, the signed distances of the parallel lines beside it, nearest first."""
    probes = np.stack([places - LOOK * normals, places + LOOK * normals], axis=1)
    probe, line = shapely.STRtree(lw.lines_of(segments)).query(lw.lines_of(probes), "intersects")
    across = left_normal(directions_of(segments[line]))
    cosine = (across * normals[probe]).sum(1)
    parallel = np.abs(cosine) > PARALLEL
    probe, line, across = probe[parallel], line[parallel], across[parallel]
    offset = ((segments[line, 0] - places[probe]) * across).sum(1) / cosine[parallel]
    found = [np.unique(offset[probe == index].round(2)) for index in range(len(places))]
    found = [own[np.abs(own) >= THINNEST] for own in found]
    return [own[np.argsort(np.abs(own))] for own in found]


def _other_face(offsets: Floats) -> float:
    return float(offsets[0]) if len(offsets) else 0.0


def _is_regular(offsets: Floats) -> bool:
    """Whether the lines repeat at one spacing over more than the thickness of a wall."""
    if len(offsets) < 2:
        return False
    steps = offsets / offsets[0]
    repeats = np.unique(np.round(steps[np.abs(steps - np.round(steps)) < 0.12]))
    return len(repeats) >= 2 and len(repeats) * abs(offsets[0]) > 0.75


def _is_small_loop(points: Floats) -> bool:
    """Closed, short, and too wide to be the outline of a piece of wall."""
    if len(points) < 4 or math.dist(points[0], points[-1]) > THINNEST:
        return False
    loop = shapely.Polygon(points)
    return bool(loop.length < SMALL_LOOP and mean_width(loop) > SLIM)


def _on(areas: np.ndarray, points: Floats, reach: float = 0.0) -> Bools:
    found = np.zeros(len(points), dtype=bool)
    found[shapely.STRtree(areas).query(lw.points_of(points), "dwithin", distance=reach)[0]] = True
    return found
