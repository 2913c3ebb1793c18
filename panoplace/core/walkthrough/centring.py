"""Among plans of equal size, the one a photographer would take.

A local search. The cost of a plan is the sum of

    for each camera   how near it is to walls and furniture, and to its room's middle if alone
    for each link     its length squared, and its slant through a doorway, over a spanning tree
    for each pair     a high price if they stand nearer than the spacing in one room

A move places one camera anew, or two together, since a link through a doorway often pins both.
Invariant: every move keeps the target seen, the links joined and every other rule met.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import left_normal, norms
from ..geometry import intervals
from ..geometry.graph import components_of
from ..model import Bools, Floats, Ints
from ..solver.control import Clock
from ..solver.cover import Cover
from ..solver.rules.link_graph import LinkGraph
from ..tolerances import TICK
from ..visibility.site import Site
from .spots import Spots

_PASSES = 3
_STRIDE = 2.5  # metres that a camera may go in one move
_MOST_OPTIONS = 160  # spots that are tried for a camera
_TRIES = 3  # moves that are put to a rule which may refuse them
_FAR_ENOUGH, _ELBOW_ROOM = 2.5, 0.8  # metres from walls, and from furniture, that leave no wish
_OFF_CENTRE = 0.25  # the cost of a metre from the room's middle
_LINK_LENGTH, _LINK_SLANT = 0.012, 0.4  # of a square metre; of one less the cosine of the slant
_SHARED = 1.0  # of a second camera in a room that leads nowhere: the hall is the better place
_TRIM_SEEN = 0.4  # the gain from a metre of trim that no other camera sees
_CROWDED = 10.0
_CLOSE, _CLOSENESS = 3.0, 1.0  # within so many metres, two cameras of a room cost up to this


@dataclass(frozen=True)
class _Options:
    """The spots that one camera might move to, while the cameras outside the move stay."""

    spots: Ints  # (n,): candidates, the present one first
    cost: Floats  # (n,)
    misses: Bools  # (n, pieces): of the wall that the cameras outside the move leave
    to_group: Floats  # (n, groups): the cheapest link to each group of them, or infinity


class Centring:
    def __init__(self, site: Site, spots: Spots, cover: Cover, links: LinkGraph | None) -> None:
        self._site, self._cover, self._links = site, cover, links
        self._points = points = cover.candidates.points
        self._room = site.rooms.at(points)
        self._cost = -np.log(np.clip(spots.depth(points), 0.01, _FAR_ENOUGH))
        if not site.obstacles.is_empty:
            self._cost -= np.log(np.clip(site.wall_distance(points) / _ELBOW_ROOM, 0.01, 1))
        self._off_centre = _OFF_CENTRE * norms(points - site.rooms.centres[self._room])
        self._trim = intervals.intersect(site.trim.fixed, site.wanted)
        self._dead_end = np.bincount(site.rooms.sides.ravel(), minlength=len(site.rooms)) == 1
        self._doorway: dict[tuple[int, int], Floats] = {}  # its normal, by the rooms it joins
        for line, (a, b) in zip(site.rooms.doorways, site.rooms.sides.tolist(), strict=True):
            step = line[1] - line[0]
            self._doorway[a, b] = self._doorway[b, a] = left_normal(step) / norms(step)

    def improved(self, chosen: Ints, locked: int, clock: Clock) -> Ints:
        """The same number of cameras in better spots. The first `locked` candidates stay."""
        chosen = chosen.copy()
        restless = chosen >= locked
        for _ in range(_PASSES):
            before = chosen.copy()
            for move in self._moves(chosen, restless):
                if clock.is_over():
                    return chosen
                free = [i for i in move if chosen[i] >= locked]
                chosen[free] = self._best(chosen[free], np.delete(chosen, free))
            moved = self._points[chosen[chosen != before]]
            near = norms(self._points[chosen, None] - moved) <= 2 * _STRIDE
            restless = near.any(axis=1) & (chosen >= locked)
        return chosen

    def _moves(self, chosen: Ints, restless: Bools) -> list[tuple[int, ...]]:
        """Each restless camera with its two nearest neighbours in turn, or alone without any."""
        apart = norms(self._points[chosen, None] - self._points[chosen])
        beside = apart <= 2 * _STRIDE if self._links is None else self._links.among(chosen)
        np.fill_diagonal(beside, False)
        moves: dict[tuple[int, ...], None] = {}
        for i in np.flatnonzero(restless).tolist():
            others = np.flatnonzero(beside[i])
            nearest = others[np.argsort(apart[i, others], kind="stable")[:2]].tolist()
            moves.update(dict.fromkeys([(min(i, j), max(i, j)) for j in nearest] or [(i,)]))
        return list(moves)

    def _best(self, movers: Ints, others: Ints) -> Ints:
        """The cheapest spots for one or two cameras, which may be their present ones."""
        options = self._options(movers, others)
        cost = self._alone(*options) if len(movers) == 1 else self._together(*options)
        for flat in np.argsort(cost, axis=None, kind="stable")[:_TRIES].tolist():
            if not cost.flat[flat] < cost.flat[0] - 1e-3:
                break
            which = np.unravel_index(flat, cost.shape)
            spots = np.array([each.spots[i] for each, i in zip(options, which, strict=True)])
            only_walls = self._site.settings.target == "walls"
            if only_walls or self._cover.is_feasible(np.concatenate([others, spots])):
                return spots
        return movers

    def _alone(self, one: _Options) -> Floats:
        return np.where(one.misses.any(axis=1), np.inf, one.cost + one.to_group.sum(axis=1))

    def _together(self, one: _Options, other: _Options) -> Floats:
        """(one's spots, the other's): the cost of each pair, or infinity where it breaks a rule."""
        cost = one.cost[:, None] + other.cost + self._crowding(one.spots, other.spots)
        if self._links is not None:
            a, b = one.to_group[:, None], other.to_group
            # Each group hangs on one of the two, and they are joined directly or through a group.
            through = np.maximum(a, b).min(axis=2, initial=np.inf)
            cost += np.minimum(a, b).sum(axis=2)
            cost += np.minimum(self._link_cost(one.spots, other.spots), through)
        both_miss = one.misses.astype(np.float32) @ other.misses.astype(np.float32).T
        return np.where((both_miss > 0) | (one.spots[:, None] == other.spots), np.inf, cost)

    def _options(self, movers: Ints, others: Ints) -> list[_Options]:
        spans = self._cover.candidates.spans
        covered = spans.take(others).seen()
        duty = intervals.subtract(self._cover.target, covered)
        trim = intervals.subtract(self._trim, covered)
        spots = [self._within_a_stride(mover, others) for mover in movers.tolist()]
        # Between two neighbouring stops, each spot sees either all of the duty or none of it.
        seen = spans.take(np.concatenate(spots))
        stops = np.unique(np.concatenate([seen.lo, seen.hi, duty.ravel()]))
        pieces = stops[intervals.holds(duty, stops)]
        groups = self._groups(movers, others)
        options = []
        for mover, mine in zip(movers.tolist(), spots, strict=True):
            misses = np.ones((len(mine), len(pieces)), dtype=bool)
            misses[spans.take(mine).holding(pieces)] = False
            company = np.concatenate([others, movers[movers != mover]])
            is_alone = ~np.isin(self._room[mine], self._room[company])
            cost = self._cost[mine] + self._off_centre[mine] * is_alone
            cost += self._crowding(mine, self._near(mover, others)).sum(axis=1)
            cost -= _TRIM_SEEN * TICK * spans.take(mine).gain(trim) / len(movers)
            to_group = np.zeros((len(mine), len(groups)))
            for i, group in enumerate(groups):
                links = self._link_cost(mine, self._near(mover, group))
                to_group[:, i] = links.min(axis=1, initial=np.inf)
            options.append(_Options(mine, cost, misses, to_group))
        return options

    def _within_a_stride(self, mover: int, others: Ints) -> Ints:
        near = norms(self._points - self._points[mover]) <= _STRIDE
        if self._links is not None:
            near &= self._links.component == self._links.component[mover]
        near[others] = near[mover] = False
        spots = np.flatnonzero(near)
        return np.append(mover, spots[np.argsort(self._cost[spots], kind="stable")[:_MOST_OPTIONS]])

    def _near(self, mover: int, cameras: Ints) -> Ints:
        """Those cameras that a spot within a stride could link to, or crowd."""
        settings = self._site.settings
        reach = max(settings.max_link or np.inf, settings.min_spacing or 0, _CLOSE) + _STRIDE
        return cameras[norms(self._points[cameras] - self._points[mover]) <= reach]

    def _groups(self, movers: Ints, others: Ints) -> list[Ints]:
        """The linked groups into which the movers' network falls without them."""
        if self._links is None:
            return []
        others = others[self._links.component[others] == self._links.component[movers[0]]]
        group = components_of(self._links.among(others))
        return [others[group == first] for first in np.unique(group)]

    def _crowding(self, rows: Ints, columns: Ints) -> Floats:
        apart = norms(self._points[rows, None] - self._points[columns])
        cost = _CLOSENESS * np.maximum(1 - apart / _CLOSE, 0)
        cost += _CROWDED * (apart < (self._site.settings.min_spacing or 0))
        cost += _SHARED * self._dead_end[self._room[rows], None]
        return cost * (self._room[rows, None] == self._room[columns])

    def _link_cost(self, rows: Ints, columns: Ints) -> Floats:
        """(rows, columns): infinity where no link can join the two."""
        assert self._links is not None
        step = self._points[rows, None] - self._points[columns]
        length = np.maximum(norms(step), 1e-9)
        cost = _LINK_LENGTH * length**2
        here, there = self._room[rows], self._room[columns]
        for a in set(here.tolist()):
            for b in set(there.tolist()):
                if (a, b) in self._doorway:
                    slant = 1 - np.abs(step @ self._doorway[a, b]) / length
                    cost += _LINK_SLANT * slant * np.outer(here == a, there == b)
        return np.where(self._links.between(rows, columns), cost, np.inf)
