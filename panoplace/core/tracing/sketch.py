"""One level as a source shows it: what every reader hands to tracing. Metres.

Throughout tracing, `segments` and `lines` are arrays of shape (n, 2, 2) and `points` of (n, 2).
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from ..geometry import linework as lw
from ..geometry.precision import GRID
from ..model import Floats, Ints, Point, Remark
from .imported import Room

ON_LINE = 5e-4  # a point this near a line lies on it: a few steps of the grid
CROWD = 40  # more points in a small square are lettering or texture


def no_segments() -> Floats:
    return np.empty((0, 2, 2))


@dataclass(frozen=True)
class Door:
    """A way through whatever wall stands within `reach` of a line."""

    line: Floats  # (2, 2), along the wall
    reach: float = 0.8
    offset: float = 0.12  # the line may lie this far off its wall, as when drawn on the frame
    is_swing: bool = False  # then the line starts at the hinge


@dataclass(frozen=True)
class Sketch:
    name: str
    elevation: float
    walls: Floats = field(default_factory=no_segments)
    panes: Floats = field(default_factory=no_segments)  # windows: flush outside, walls inside
    closers: Floats = field(default_factory=no_segments)  # lintels, doors: count only outside
    fills: tuple[Any, ...] = ()  # polygons hatched as wall
    doors: tuple[Door, ...] = ()
    rooms: tuple[Room, ...] = ()  # areas replace the walls as the floor; points only name it
    remarks: tuple[Remark, ...] = ()
    zones: tuple[Room, ...] = ()  # room polygons beside the walls; they only part and name rooms
    details: Floats = field(default_factory=no_segments)  # other lines: they show closed openings
    on_sheet: bool = False  # other views may lie beside the plan
    # The user's corrections.
    inside: tuple[Point, ...] = ()
    outside: tuple[Point, ...] = ()
    added_walls: Floats = field(default_factory=no_segments)
    added_doors: Floats = field(default_factory=no_segments)
    # The last envelope. Copies with other corrections share it, so a click repeats little work.
    memory: dict[Any, Any] = field(default_factory=dict, repr=False)


def level_name(number: int) -> str:
    return f"Level {number}" if number else "Ground"


def noded(segments: Floats) -> Floats:
    """The same lines, each once, cut wherever they meet."""
    lines = shapely.multilinestrings(lw.lines_of(segments[lw.lengths_of(segments) > 0]))
    return lw.segments_of(shapely.union_all(lines, grid_size=GRID))


def directions_of(segments: Floats) -> Floats:
    return (segments[:, 1] - segments[:, 0]) / np.maximum(lw.lengths_of(segments), 1e-12)[:, None]


def extended(segments: Floats, length: float) -> Floats:
    return segments + directions_of(segments)[:, None] * np.array([[-length], [length]])


def near(points: Floats, segments: Floats, reach: float = ON_LINE) -> Any:
    """Whether each point has a segment within reach."""
    found = np.zeros(len(points), dtype=bool)
    tree = shapely.STRtree(lw.lines_of(segments))
    found[tree.query(lw.points_of(points), "dwithin", distance=reach)[0]] = True
    return found


def pairs_within(points: Floats, reach: float) -> tuple[Ints, Ints]:
    """The ordered pairs of points within reach, but none in a crowd, which would be too many."""
    _, square, count = np.unique(
        np.floor(points / reach), axis=0, return_inverse=True, return_counts=True
    )
    index = np.flatnonzero(count[square.ravel()] <= CROWD)
    spots = lw.points_of(points[index])
    a, b = shapely.STRtree(spots).query(spots, "dwithin", distance=reach)
    return index[a], index[b]


def narrower(shapes: Any, width: float) -> Any:
    """Whether no circle of this diameter fits in each shape."""
    return shapely.is_empty(shapely.buffer(shapes, -width / 2, quad_segs=2))


def mean_width(shapes: Any) -> Any:
    return 2 * shapely.area(shapes) / shapely.length(shapes)


def straightened(segments: Floats) -> Floats:
    """Segments joined where one goes straight on from another."""
    lines = shapely.line_merge(shapely.multilinestrings(lw.lines_of(segments)))
    return lw.segments_of(shapely.simplify(lines, 2 * ON_LINE))


def long_axis(shape: Any) -> tuple[Floats, float]:
    """The middle line and the thickness of the smallest rectangle around a shape."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(shape))
    if len(corners) < 5:
        return corners[[0, -1]], 0.0
    sides = np.hypot(*np.diff(corners[:3], axis=0).T)
    a, b, c, d = np.roll(corners[:4], int(sides[0] > sides[1]), axis=0)
    return np.array([(a + b) / 2, (c + d) / 2]), float(sides.min())
