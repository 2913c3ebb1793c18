"""Where the pen lands. Metres; paths are (n, 2).

In order of strength: a corner; a right angle to the last wall; a wall; a line through another
corner; a round length. Each but the first leaves one direction free, and the next ones settle it.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from shapely import MultiPolygon

from ..arrays import left_normal, norms
from ..geometry import linework
from ..model import Floats
from ..tolerances import WELD

_SQUARE_WITHIN = math.radians(5)
_TYPED_SQUARE_WITHIN = math.radians(25)  # while typing, the mouse only shows the way
_SCENE_AXES = np.eye(2)


@dataclass(frozen=True)
class Landing:
    point: Floats
    in_line_with: Floats | None = None  # the corner that it was lined up with
    wall: Floats | None = None  # (2, 2): the wall that it lies on


class Snapper:
    """`reach` is how far the pen may be pulled, and `step` the round length."""

    def __init__(self, floor: MultiPolygon) -> None:
        self.walls = linework.segments_of(floor)

    def land(
        self, path: Floats, place: Floats, reach: float, step: float, square: bool = False
    ) -> Landing:
        """The next point of a path. With `square`, only at a right angle."""
        corners = np.concatenate([path[:-1], self.walls[:, 0]])
        way = self._square_way(path, place, math.pi if square else _SQUARE_WITHIN, reach)
        if len(corners) and not (square and len(path)):
            nearest = corners[norms(corners - place).argmin()]
            # A corner just off the right angle must not skew the wall, unless it closes the path.
            is_skew = way is not None and abs((nearest - path[-1]) @ left_normal(way)) > WELD
            closes = len(path) > 2 and bool((nearest == path[0]).all())
            if norms(nearest - place) < reach and (closes or not is_skew):
                return Landing(nearest)
        if way is not None:
            return self._along(path[-1], way, place, corners, reach, step)
        if (wall := self.wall_near(place, reach)) is not None:
            start, end = wall if norms(wall[0] - place) < norms(wall[1] - place) else wall[::-1]
            landing = _on_line(
                start, (end - start) / norms(end - start), place, corners, reach, step
            )
            return Landing(landing.point, landing.in_line_with, wall)
        return self._in_the_open(path, place, corners, reach, step)

    def at_length(self, path: Floats, place: Floats, length: float) -> Floats:
        """A typed length from the path's end, towards the place."""
        way = self._square_way(path, place, _TYPED_SQUARE_WITHIN, 0.0)
        if way is None:
            way = (place - path[-1]) / norms(place - path[-1])
        return path[-1] + length * way

    def wall_near(self, place: Floats, reach: float) -> Floats | None:
        if not len(self.walls):
            return None
        starts, steps = self.walls[:, 0], self.walls[:, 1] - self.walls[:, 0]
        share = np.clip(((place - starts) * steps).sum(1) / (steps * steps).sum(1), 0, 1)
        distances = norms(starts + share[:, None] * steps - place)
        return self.walls[distances.argmin()] if distances.min() < reach else None

    def axes(self, path: Floats) -> Floats:
        """Rows (2, 2): along and across the last wall drawn, or else the nearest one standing."""
        if len(path) > 1:
            wall: Floats | None = path[-2:]
        else:
            wall = self.wall_near(path[0], math.inf) if len(path) else None
        if wall is None or norms(wall[1] - wall[0]) < WELD:
            return _SCENE_AXES
        along = (wall[1] - wall[0]) / norms(wall[1] - wall[0])
        return np.array([along, left_normal(along)])

    def box_axes(self, corner: Floats) -> Floats:
        """Rows (2, 2), square to the nearest wall: a box's width in a top view, then its depth."""
        axes = self.axes(corner[None])
        return axes[np.argsort(-np.abs(axes[:, 0]))]

    def box(self, first: Floats, second: Floats) -> Floats:
        """The corners (4, 2) of a rectangle that is square to the nearest wall."""
        axes = self.box_axes(first)
        along, across = axes * (axes @ (second - first))[:, None]
        return np.array([first, first + along, second, first + across])

    def _square_way(self, path: Floats, place: Floats, angle: float, reach: float) -> Floats | None:
        """The right angle within `angle` or `reach` of the place, as a unit direction."""
        if not len(path):
            return None
        offset = place - path[-1]
        slack = max(reach, float(norms(offset)) * math.sin(min(angle, math.pi / 2)))
        for axes in (self.axes(path), _SCENE_AXES):
            ways = np.concatenate([axes, -axes])
            way = ways[(ways @ offset).argmax()]
            if abs(offset @ left_normal(way)) <= slack:
                return way
        return None

    def _along(
        self, start: Floats, way: Floats, place: Floats, corners: Floats, reach: float, step: float
    ) -> Landing:
        """On a line from the start: where it meets a wall, if the place is near that."""
        local = (self.walls - start) @ np.array([way, left_normal(way)]).T
        (x0, y0), (x1, y1) = local.transpose(1, 2, 0)
        meets = np.flatnonzero((y0 * y1 <= 0) & (np.abs(y1 - y0) > WELD))
        at = x0[meets] - y0[meets] * (x1 - x0)[meets] / (y1 - y0)[meets]
        misses = np.where(at > WELD, np.abs(at - (place - start) @ way), np.inf)
        if len(misses) and misses.min() < reach:
            # The nearer face, where both of a thin wall's are in reach.
            best = np.where(misses < reach, at, np.inf).argmin()
            return Landing(start + at[best] * way, wall=self.walls[meets[best]])
        return _on_line(start, way, place, corners, reach, step)

    def _in_the_open(
        self, path: Floats, place: Floats, corners: Floats, reach: float, step: float
    ) -> Landing:
        axes = self.axes(path[:1] if len(path) else place[None])
        origin = path[-1] if len(path) else corners[0] if len(corners) else np.zeros(2)
        first, second = (_on_line(origin, way, place, corners, reach, step) for way in axes)
        guides = [each.in_line_with for each in (first, second) if each.in_line_with is not None]
        return Landing(first.point + second.point - origin, guides[0] if guides else None)


def _on_line(
    start: Floats, way: Floats, place: Floats, corners: Floats, reach: float, step: float
) -> Landing:
    """Abreast of a corner if one is nearly so, and else a round length from the start."""
    wanted, abreast = float((place - start) @ way), (corners - start) @ way
    near = np.flatnonzero(np.abs(abreast - wanted) < reach)
    if not len(near):
        return Landing(start + round(wanted / step) * step * way)
    best = near[
        np.lexsort((norms(corners[near] - place), np.abs(abreast[near] - wanted).round(4)))[0]
    ]
    return Landing(start + abreast[best] * way, corners[best])
