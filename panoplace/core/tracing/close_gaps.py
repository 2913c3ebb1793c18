"""Joining the loose ends of wall lines: small gaps, and double lines left open at a jamb.

Each loose end is joined to its nearest target that is not behind it. No drawn line moves by more
than the weld distance, and every added line is reported.
"""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry import linework as lw
from ..geometry.graph import components
from ..geometry.precision import rounded
from ..model import Floats, Ints
from ..tolerances import WELD
from .imported import Repair, repairs_along
from .sketch import directions_of, noded, pairs_within

OVERSHOOT = 0.03  # a line that runs this little past a junction ends at the junction
JOIN = 0.42  # a loose end reaches this far for another line; any doorway is wider
CAP = 0.7  # and this far for a loose end beside it, across the thickness of a wall
SLIP = 0.3  # a wider gap in one straight line was meant
PARALLEL = 0.95  # cosine: the two lines of a wall differ by under 18 degrees
SIDEWAYS = 0.3  # cosine: a step within 17 degrees of square to its line goes sideways
END_BONUS = 0.6  # another loose end counts as this much nearer, since it wants joining too


def mend(walls: Floats) -> tuple[Floats, list[Repair]]:
    """The walls cut at every junction, with their loose ends joined where they nearly meet."""
    lines = _without_scraps(noded(lw.snapped(rounded(walls), WELD)))
    tails = loose_ends(lines)
    joins = _joins(tails, lines)
    # A cap runs across the end of its wall; a weld carries the line on.
    is_cap = np.abs((directions_of(joins[:, 1:]) * directions_of(joins[:, :2])).sum(1)) < 0.5
    is_cap &= lw.lengths_of(joins[:, 1:]) > OVERSHOOT
    _, first = np.unique(np.round(joins[:, 1:].sum(1), 5), axis=0, return_index=True)
    added, is_cap = joins[first, 1:], is_cap[first]
    repairs = repairs_along("weld", added[~is_cap]) + repairs_along("cap", added[is_cap])
    return noded(np.concatenate([lines, added])), repairs


def junctions(lines: Floats) -> tuple[Ints, Ints]:
    """For both ends of each line, a number for the point and how many lines meet there."""
    _, index, count = np.unique(
        lines.reshape(-1, 2), axis=0, return_inverse=True, return_counts=True
    )
    return index.reshape(-1, 2), count[index].reshape(-1, 2)


def pieces(lines: Floats) -> Ints:
    """For each line, a number that the lines connected to it share."""
    index, _ = junctions(lines)
    return components(2 * len(lines), index)[index[:, 0]]


def loose_ends(lines: Floats) -> Floats:
    """The lines that end in the open, turned so that they run towards that end."""
    _, degree = junctions(lines)
    return np.concatenate([lines[degree[:, 1] == 1], lines[degree[:, 0] == 1][:, ::-1]])


def _without_scraps(lines: Floats) -> Floats:
    _, degree = junctions(lines)
    lengths, piece = lw.lengths_of(lines), pieces(lines)
    is_loose = degree.min(axis=1) == 1
    overshoots = is_loose & (degree.max(axis=1) > 2) & (lengths < OVERSHOOT)
    specks = (np.bincount(piece, lengths)[piece] < 2 * OVERSHOOT) & np.isin(piece, piece[is_loose])
    return lines[~(overshoots | specks)]


def _joins(tails: Floats, lines: Floats) -> Floats:
    """(n, 3, 2): the start of a loose line, its end, and the point to join that to."""
    tips, heading = tails[:, 1], directions_of(tails)
    spots, shapes = lw.points_of(tips), lw.lines_of(lines)
    # The targets: other loose ends (b for a), and the nearest points of lines (for c).
    a, b = pairs_within(tips, CAP)
    free = np.unique(a)  # the ends that are in no crowd
    c, line = shapely.STRtree(shapes).query(spots[free], "dwithin", distance=JOIN)
    c = free[c]
    feet = shapely.get_coordinates(shapely.shortest_line(spots[c], shapes[line]))[1::2]
    end, target = np.concatenate([a, c]), np.concatenate([tips[b], feet])
    step = target - tips[end]
    distance = np.hypot(*step.T)
    ahead = (step * heading[end]).sum(1)
    to_end = np.arange(len(end)) < len(a)
    abreast = np.zeros(len(end), dtype=bool)
    abreast[to_end] = (heading[a] * heading[b]).sum(1) > PARALLEL
    abreast &= np.abs(ahead) < SIDEWAYS * distance
    allowed = (distance > 0) & (ahead > -SIDEWAYS * distance) & ((distance <= JOIN) | abreast)
    # Two ends that face each other across more than a slip of the hand are the jambs of a doorway.
    faces = (heading[a] * heading[b]).sum(1) < -PARALLEL
    faces &= (ahead[to_end] > PARALLEL * distance[to_end]) & (distance[to_end] > SLIP)
    is_jamb = np.isin(end, a[faces & (distance[to_end] <= JOIN)])
    allowed &= ~(is_jamb & (ahead > PARALLEL * distance) & (distance > SLIP))
    cost = np.round(distance * np.where(to_end, END_BONUS, 1.0), 6)
    order = np.flatnonzero(allowed)[np.lexsort((cost[allowed], end[allowed]))]
    best = order[np.unique(end[order], return_index=True)[1]]
    return np.concatenate([tails[end[best]], target[best, None]], axis=1)
