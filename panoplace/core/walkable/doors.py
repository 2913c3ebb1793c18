"""Doorways between the spaces of a level, and whether a door is shut in them.

A doorway is a door-wide stretch where a wall goes on overhead but not at eye or knee height. A
door that has no lintel, or is flush with its wall, is known by its name or its shape.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from ..arrays import left_normal, owners, ranges
from ..geometry import linework
from ..geometry.graph import components
from ..model import Floats, Ints
from ..tracing.sketch import long_axis
from .raster import Grid
from .sections import joined, near

_WIDTHS = (0.55, 2.6)  # metres
_THICKEST_WALL = 0.6
_THICKEST_LEAF = 0.13  # with its mouldings, or measured at a slant when it is ajar
_AJAR = 0.3  # a leaf with its middle this near the wall still blocks the way
_ON_LINE = 0.004
_SAMPLE = 0.02  # spacing of the points at which a wall is compared between heights
_APPROACH = (0.15, 0.3, 0.5)  # distances from the wall at which a space is looked for


@dataclass(frozen=True, eq=False)
class Door:
    line: Floats  # (2, 2) from jamb to jamb, in the middle of the wall
    depth: float  # through the wall
    spaces: tuple[int, int]  # the labels on either side
    is_shut: bool

    def area(self, beyond: float = 0.0) -> Any:
        """The opening, reaching so far past both faces of the wall."""
        return shapely.LineString(self.line).buffer(self.depth / 2 + beyond, cap_style="flat")


def doors_of(
    grid: Grid, spaces: Ints, cuts: tuple[Floats, Floats, Floats], named: Floats, shaped: Floats
) -> list[Door]:
    """`cuts` are the lines (n, 2, 2) at knee height, at eye height and overhead.

    `named` and `shaped` are those at eye height of objects named as doors, and as high as doors.
    """
    knee, eye, overhead = cuts
    doors: list[Door] = []

    def add(door: Door | None) -> None:
        if door and not any(
            known.area(0.1).intersects(door.area(0.01).centroid) for known in doors
        ):
            doors.append(door)

    for line in _lintels(overhead, np.concatenate([knee, eye])):
        faces, leaf = _crossings(line, overhead), _crossings(line, eye)
        leaf = leaf[(leaf > faces.min(initial=0) - _AJAR) & (leaf < faces.max(initial=0) + _AJAR)]
        if not len(leaf) or np.ptp(leaf) <= _THICKEST_LEAF:
            add(_door(grid, spaces, line, faces, is_shut=len(leaf) > 0))
    for line in _leaves(named, eye, _THICKEST_WALL, 2 * _WIDTHS[1]):
        add(_door(grid, spaces, line, _crossings(line, eye), is_shut=True))
    # A tall mirror has the shape too, so this is only for spaces that have no other way between.
    for line in _leaves(shaped, eye, 2 * _THICKEST_LEAF, _WIDTHS[1] / 2):
        door = _door(grid, spaces, line, _crossings(line, eye), is_shut=True)
        group = components(int(spaces.max()) + 1, [known.spaces for known in doors])
        if door and group[door.spaces[0]] != group[door.spaces[1]]:
            add(door)
    return doors


def _door(grid: Grid, spaces: Ints, line: Floats, faces: Floats, is_shut: bool) -> Door | None:
    """The door on a line, if it has a space on either side. `faces` are offsets to its left."""
    across = left_normal(line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
    front, back = faces.min(initial=0.0), faces.max(initial=0.0)
    offsets = np.array([front - np.array(_APPROACH), back + np.array(_APPROACH)])
    sides = spaces.ravel()[grid.index(line.mean(axis=0) + offsets[..., None] * across)]
    if back - front > _THICKEST_WALL or not sides.any(axis=1).all():
        return None
    one, other = (int(side[side > 0][0]) for side in sides)
    return Door(line + across * (front + back) / 2, float(back - front), (one, other), is_shut)


def _lintels(overhead: Floats, below: Floats) -> list[Floats]:
    """Door-wide stretches of overhead line with no line under them, in line with a wall."""
    overhead = overhead[linework.lengths_of(overhead) > _WIDTHS[0]]
    count = (linework.lengths_of(overhead) / _SAMPLE).astype(np.int64)
    which = owners(count)
    share = (ranges(np.zeros_like(count), count) + 0.5) / count[which]
    points = overhead[which, 0] + share[:, None] * (overhead[which, 1] - overhead[which, 0])
    is_free = ~near(points, below, _ON_LINE)
    goes_on = np.append(False, is_free[1:] & is_free[:-1] & (which[1:] == which[:-1]))
    first = np.flatnonzero(is_free & ~goes_on)
    last = np.flatnonzero(is_free & ~np.roll(goes_on, -1))
    lines = np.stack([points[first], points[last]], axis=1)
    widths = linework.lengths_of(lines)
    corners = shapely.STRtree(linework.lines_of(below))
    found = []
    for line in lines[(widths > _WIDTHS[0]) & (widths < _WIDTHS[1])]:
        along = (line[1] - line[0]) / np.linalg.norm(line[1] - line[0])
        # The wall resumes at a jamb, or just past the door frame. A hanging cupboard has none.
        onward = line + np.array([0.05, 0.12, 0.2])[:, None, None] * [-along, along]
        resumes = corners.query(
            linework.points_of(onward.reshape(-1, 2)), "dwithin", distance=_ON_LINE
        )
        if resumes.size:
            found.append(_to_jambs(line, along, below))
    return found


def _to_jambs(line: Floats, along: Floats, below: Floats) -> Floats:
    """The line with each end moved to the corner that lies within two samples of it."""
    corners = below.reshape(-1, 2)
    ends = []
    for end in line:
        distances = np.hypot(*(corners - end).T)
        step = corners[distances.argmin()] - end
        ends.append(end + along * (step @ along) * (distances.min() < 2 * _SAMPLE))
    return np.array(ends)


def _leaves(lines: Floats, eye: Floats, thickest: float, widest: float) -> list[Floats]:
    """The middle lines of the slabs that reach from wall to wall, as an open leaf does not."""
    lines, found = joined(lines), []
    for shape in linework.merged(shapely.buffer(linework.lines_of(lines), 0.04, quad_segs=1)).geoms:
        own = lines[shapely.contains_xy(shape, *lines.mean(axis=1).T)]
        line, thickness = long_axis(linework.hull_of(own.reshape(-1, 2)))
        if _WIDTHS[0] < np.linalg.norm(line[1] - line[0]) < widest and thickness < thickest:
            others = eye[~shapely.covers(shape, linework.lines_of(eye))]
            if near(line, others, thickness / 2 + 0.1).all():
                found.append(line)
    return found


def _crossings(door: Floats, lines: Floats) -> Floats:
    """How far to the left of a door's middle the lines pass, within a wall's thickness."""
    along = (door[1] - door[0]) / np.linalg.norm(door[1] - door[0])
    ahead, left = ((lines - door.mean(axis=0)) @ axis for axis in (along, left_normal(along)))
    crosses = (ahead[:, 0] > 0) != (ahead[:, 1] > 0)
    ahead, left = ahead[crosses], left[crosses]
    at = left[:, 0] + (left[:, 1] - left[:, 0]) * ahead[:, 0] / (ahead[:, 0] - ahead[:, 1])
    return np.asarray(at[np.abs(at) < _THICKEST_WALL])
