"""Bridges: lines across openings, each of which continues a wall from its end to the next wall.

A wall ends where one of its faces stops at a convex corner and the wall behind is thin, or where
a single line stops. A ray is cast from each end. Every bridge starts at such an end, so a
building's own corners bridge nothing.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from shapely.geometry.polygon import orient

from ..arrays import left_normal
from ..geometry import linework as lw
from ..model import Floats, Ints
from .close_gaps import loose_ends
from .sketch import ON_LINE, directions_of, near, no_segments, straightened
from .wall_areas import WALL

THICKEST = 1.05  # of a wall that can end at an opening
STEP = 0.02  # the faces of a wall may be this far out of line across an opening
DRIFT = 0.01  # and this much more for each metre of the opening
POST = 1.0  # a piece of wall smaller across than this is a post
ONWARD = 0.9  # cosine: a post passes a bridge on within about 25 degrees of its direction
FACING = 0.3  # cosine: ends face each other round a bend of up to about 70 degrees each
CORNER = 0.5  # sine: a face ends where the outline turns by over 30 degrees
BEHIND_CORNER = 0.03  # the wall's thickness is probed this far back from a corner


class Bridger:
    """Knows where the walls end, and spans the openings up to any width."""

    def __init__(self, mass: Any, bare: Floats) -> None:
        self.lines = np.concatenate([lw.segments_of(mass), bare])
        self.tree = shapely.STRtree(lw.lines_of(self.lines))
        parts = [orient(part) for part in lw.polygons_of(shapely.simplify(mass, STEP))]
        ends = [_wall_ends(part) for part in parts]
        loose = loose_ends(straightened(bare))
        self.tails = np.concatenate([*ends, loose])
        self.heading = directions_of(self.tails)
        # A post starts no bridge, or every veranda would be walled in. It only passes one on.
        post = [np.hypot(*np.ptp(lw.segments_of(part)[:, 0], axis=0)) < POST for part in parts]
        self.is_post = np.repeat([*post, False], [*map(len, ends), len(loose)])

    def straight(self, gap: float) -> Floats:
        """Each wall carried on from its end, and through any posts, to the next wall."""
        found = [no_segments()]
        waiting, active = self.is_post.copy(), np.flatnonzero(~self.is_post)
        while len(active):
            found.append(self._spans(self._ahead, active, gap))
            active = np.flatnonzero(waiting & self._reached(found[-1]))
            waiting[active] = False
        return np.concatenate(found)

    def bent(self, gap: float, straight: Floats) -> Floats:
        """Lines between the ends that have no straight way on."""
        served = near(self.tails[:, 1], straight, STEP)
        return self._spans(self._round_the_bend, np.flatnonzero(~served & ~self.is_post), gap)

    def _reached(self, spans: Floats) -> Any:
        tree = shapely.STRtree(lw.points_of(self.tails[:, 1]))
        span, end = tree.query(lw.points_of(spans[:, 1]), "dwithin", distance=THICKEST)
        onward = (directions_of(spans)[span] * self.heading[end]).sum(1) > ONWARD
        return np.isin(np.arange(len(self.tails)), end[onward])

    def _spans(self, search: Callable[..., Floats | None], ends: Ints, gap: float) -> Floats:
        tips, headings = self.tails[ends, 1], self.heading[ends]
        found = [(tip, search(tip, way, gap)) for tip, way in zip(tips, headings, strict=True)]
        return np.array([span for span in found if span[1] is not None]).reshape(-1, 2, 2)

    def _ahead(self, tip: Floats, heading: Floats, gap: float) -> Floats | None:
        """Where the wall's line first meets another wall, or all but touches a corner."""
        ray = shapely.LineString([tip, tip + heading * gap])
        lines = self.lines[self.tree.query(ray, "dwithin", distance=STEP + DRIFT * gap)]
        along, aside = (lines - tip) @ heading, (lines - tip) @ left_normal(heading)
        # A corner counts as met if it lies ahead, not beside the tip, and all but on the ray.
        grazed = (np.abs(aside) <= STEP + DRIFT * along) & (along > 3 * np.abs(aside))
        crossed = aside[:, 0] * aside[:, 1] < 0
        share = aside[crossed, 0] / (aside[crossed, 0] - aside[crossed, 1])
        meets = along[crossed, 0] + share * (along[crossed, 1] - along[crossed, 0])
        targets = np.concatenate([lines[grazed], tip + meets[:, None] * heading])
        distances = np.concatenate([along[grazed], meets])
        # Unless cracks are wanted, look past the burrs of the wall's own corner.
        least = 2 * STEP if gap > WALL else 4 * ON_LINE
        usable = np.flatnonzero((distances > least) & (distances <= gap + ON_LINE))
        return targets[usable[distances[usable].argmin()]] if len(usable) else None

    def _round_the_bend(self, tip: Floats, heading: Floats, gap: float) -> Floats | None:
        """The nearest end that faces this one: across a corner window or in a curved wall."""
        steps = self.tails[:, 1] - tip
        distances = np.hypot(*steps.T)
        is_ahead = steps @ heading > FACING * distances
        points_back = (steps * self.heading).sum(1) < -FACING * distances
        usable = np.flatnonzero(is_ahead & points_back & (distances <= gap) & ~self.is_post)
        return self.tails[usable[distances[usable].argmin()], 1] if len(usable) else None


def _wall_ends(part: Any) -> Floats:
    """The faces of a wall that run out at a corner where the wall is no thicker than a wall."""
    shapely.prepare(part)
    found = [no_segments()]
    for ring in shapely.get_rings(part):
        sides = lw.segments_of(ring)
        heading = directions_of(sides)
        inward = left_normal(heading)
        following = np.roll(heading, -1, axis=0)
        sine, cosine = (inward * following).sum(1), (heading * following).sum(1)
        is_corner = np.where(cosine < 0, sine > 1e-6, sine > CORNER)
        for tails, chosen in ((sides, is_corner), (sides[:, ::-1], np.roll(is_corner, 1))):
            tails, across = tails[chosen], inward[chosen]
            lengths = lw.lengths_of(tails)[:, None]
            start = tails[:, 1] - directions_of(tails) * np.minimum(lengths / 2, BEHIND_CORNER)
            depth = np.clip(lengths, WALL, THICKEST)
            probes = np.stack([start + across * 4 * ON_LINE, start + across * depth], axis=1)
            found.append(tails[~shapely.covers(part, lw.lines_of(probes))])
    return np.concatenate(found)
