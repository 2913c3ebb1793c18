"""Trim: wall that counts when it is seen, but that no camera is added for.

Some is known from the start: short walls such as jambs and folds, the walls of cupboards, and wall
beside tall furniture. The rest depends on the cameras: in a room with tall furniture, any narrow
shadow, such as that of a lamp or a plant. Sets of ticks have shape (n, 2).
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..geometry import intervals, linework
from ..geometry.walls import Walls
from ..model import Ints
from ..rooms.room_map import RoomMap
from ..tolerances import TICK
from .spans import Spans, merged_spans

_SHORT = 0.35  # metres: of a wall between two corners, or of a shadow
_BESIDE = 0.4  # metres from tall furniture


@dataclass(frozen=True)
class Trim:
    short: Ints  # the short walls alone
    fixed: Ints  # all that is known from the start
    shaded: Ints  # where a narrow shadow is trim

    @staticmethod
    def of(walls: Walls, rooms: RoomMap, screens: shapely.MultiPolygon, required: Ints) -> Trim:
        short = walls.details(_SHORT)
        fixed = intervals.join(short, rooms.walls_of(~rooms.visit))
        furnished = np.zeros(len(rooms), dtype=bool)
        if not screens.is_empty:
            lines = linework.lines_of(np.stack([walls.start, walls.end], axis=1))
            beside = shapely.multilinestrings(lines) & screens.buffer(_BESIDE, quad_segs=2)
            ends = linework.segments_of(beside)
            fixed = intervals.join(fixed, walls.under(ends[:, 0], ends[:, 1], snap=False))
            home = rooms.at(linework.inner_points(shapely.get_parts(screens)))
            furnished[home[home >= 0]] = True
        shaded = rooms.walls_of(furnished)
        return Trim(*(intervals.subtract(ticks, required) for ticks in (short, fixed, shaded)))

    def among(self, unseen: Ints) -> Ints:
        """Of the ticks that could be seen but are not, those that are trim."""
        shadows = intervals.intersect(intervals.subtract(unseen, self.fixed), self.shaded)
        narrow = shadows[shadows[:, 1] - shadows[:, 0] <= round(_SHORT / TICK)]
        return intervals.join(intervals.intersect(unseen, self.fixed), narrow)

    def forgiving(self, spans: Spans) -> Spans:
        """Spans widened so that they cover shaded wall just where only narrow shadows remain."""
        if not len(self.shaded):
            return spans
        half = round(_SHORT / TICK) // 2
        span, lo, hi = intervals.clip(spans.lo - half, spans.hi + half, self.shaded)
        owner = np.concatenate([spans.owner, spans.owner[span]])
        return merged_spans(len(spans), owner, np.append(spans.lo, lo), np.append(spans.hi, hi))


NO_TRIM = Trim(intervals.NOTHING, intervals.NOTHING, intervals.NOTHING)
