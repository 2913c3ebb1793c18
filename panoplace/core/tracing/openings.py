"""Where the outer wall stays open, wider than the gap that may be closed.

The envelope is closed again with no limit on the gap. The undrawn edges of whatever that gains
are the openings. They are only reported: the floor does not change.
"""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon

from ..geometry import linework as lw
from ..model import Floats
from .bridges import THICKEST
from .envelope import Envelope
from .imported import Repair, repairs_along
from .sketch import narrower, near, noded, straightened

LEAST_ROOM = 1.5  # width of an area that is worth reporting as lost
FEW_STRAYS = 0.01  # with less of the wall away from the floor, nothing can be lost
MANY_STRAYS = 0.4  # with more, the building is mostly open
COURT = 0.4  # an area with this share of its outline undrawn is a yard, not a lost room
HAIRLINE = 0.05  # a shorter undrawn edge is no opening


def stray_share(lines: Floats, floor: MultiPolygon) -> float:
    """How much of the wall stands away from the floor."""
    lengths = lw.lengths_of(lines)
    shapely.prepare(floor)
    beside = shapely.dwithin(floor, lw.points_of(lines.mean(axis=1)), THICKEST)
    return float(lengths[~beside].sum() / max(lengths.sum(), 1e-9))


def open_places(envelope: Envelope, inside: MultiPolygon, gap: float) -> list[Repair]:
    """The wider openings that would enclose more rooms, else the gaps in the walls' hull."""
    stray = stray_share(envelope.lines, inside)
    if stray < FEW_STRAYS:
        return []
    corners = envelope.lines.reshape(-1, 2)
    known = envelope.outermost(gap)
    wider = envelope.outermost(float(np.hypot(*np.ptp(corners, axis=0))))
    gained = [
        part
        for part in lw.polygons_of(wider.difference(known))
        if not narrower(part, LEAST_ROOM) and _open_share(part, envelope.lines) < COURT
    ]
    edges = _undrawn(lw.merged([known, *gained]), envelope.lines)
    edges = edges[~near(edges.mean(axis=1), lw.segments_of(known))]
    if not len(edges) and stray > MANY_STRAYS:
        hull = lw.segments_of(lw.hull_of(corners))
        edges = hull[~near(hull.mean(axis=1), envelope.lines, HAIRLINE)]
        edges = edges[lw.lengths_of(edges) > gap]
    return repairs_along("open", edges)


def _undrawn(area: MultiPolygon, lines: Floats) -> Floats:
    edges = noded(lw.segments_of(area))
    edges = straightened(edges[~near(edges.mean(axis=1), lines)])
    return edges[lw.lengths_of(edges) > HAIRLINE]


def _open_share(part: shapely.Polygon, lines: Floats) -> float:
    return float(lw.lengths_of(_undrawn(MultiPolygon([part]), lines)).sum() / part.length)
