"""The candidates of a plan by rooms: few enough to test every pair for a link.

They are the good spots on a grid and on the medial axis, thinned out in proportion to the width of
their room, since half a step matters in a bathroom and not in a hall.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import best_in_squares, best_of_each, norms
from ..geometry import intervals
from ..model import Floats, Ints
from ..solver.cover import Cover
from ..solver.set_cover.greedy import complete
from ..visibility.candidates import distinct
from ..visibility.reach import find_candidates
from ..visibility.site import Site
from .spots import Spots

_STEPS_ACROSS = 10  # candidates across the width of a room
_FINEST, _COARSEST = 0.25, 0.8  # metres between candidates
_STEPS_A_REACH = 3  # at least, along the range and along the longest link
_MOST = 6000  # beyond this many, all are thinned further


@dataclass(frozen=True)
class Viewpoints:
    good: Floats  # (n, 2): the candidates
    spare: Floats  # (m, 2): the other legal spots, for a link that needs one
    roominess: Floats  # (m,): of those; from 1 up a spot is not cramped


def viewpoints(site: Site, spots: Spots) -> Viewpoints:
    rooms, (centre, radius, _) = site.rooms, spots.discs
    points = distinct(np.concatenate([rooms.centres, centre[radius >= site.clearance], spots.grid]))
    points = points[site.allows(points)]
    room, distance = rooms.at(points), spots.distance(points)
    roominess = spots.roominess(points, room, distance)
    is_good = room >= 0
    if site.settings.stand_off is not None:
        is_good &= roominess >= 1
    if site.settings.skip_trim and (is_good & rooms.visit[room]).any():
        is_good &= rooms.visit[room] | np.isin(room, rooms.holding(site.required))
    good = np.flatnonzero(is_good)
    good = good[_thinned(site, points[good], room[good], distance[good])]
    spare = np.setdiff1d(np.arange(len(points)), good)
    chosen = points[good]
    if site.settings.stand_off is None:
        chosen = distinct(np.concatenate([chosen, _for_the_rest(site, chosen)]))
    return Viewpoints(chosen, points[spare], roominess[spare])


def _thinned(site: Site, points: Floats, room: Ints, distance: Floats) -> Ints:
    """Of points (n, 2) with their rooms and distances to walls, the roomiest in each square."""
    settings, from_centre = site.settings, points - site.rooms.centres[room]
    widest = best_of_each(room, distance)
    width = np.zeros(len(site.rooms))
    width[room[widest]] = 2 * distance[widest]
    # A room's own centre wins its square, and of equal spots the one nearer to it.
    score = distance - 1e-3 * norms(from_centre) + (norms(from_centre) == 0)
    longest = settings.max_link if settings.linked else None
    limit = min(settings.max_range or 30.0, longest or 30.0) / _STEPS_A_REACH
    side = np.clip(width / _STEPS_ACROSS, _FINEST, _COARSEST).clip(max=limit)
    if settings.spacing is not None:
        side[:] = settings.spacing
    while True:
        cells = from_centre / side[room, None] + 0.5
        cells[:, 0] += room * 2**20  # each room has squares of its own
        kept = best_in_squares(cells, score, 1.0)
        if len(kept) <= _MOST or (side >= limit).all():
            return kept
        side = (side * max(1.1, (len(kept) / _MOST) ** 0.5)).clip(max=limit)


def _for_the_rest(site: Site, points: Floats) -> Floats:
    """Where any legal spot will do: some that see the wall which these points (n, 2) do not."""
    others = find_candidates(site)
    rest = intervals.subtract(
        site.wanted, intervals.join(site.spans(points).seen(), site.trim.fixed)
    )
    return others.points[complete(Cover(others, intervals.intersect(rest, others.spans.seen())))]
