"""The angular sweep, for many eyes at once: which occluder is nearest in each direction.

Each occluder that faces an eye covers an arc of directions. The circle is cut into slabs at the
ends of all arcs, and each slab keeps the occluder that is nearest along its middle. Eyes are swept
in tiles of neighbours, against only the occluders in reach.

Invariant: occluders do not cross, so their order of depth is the same all through a slab.

Directions are pseudo-angles, called turns: 0 to 4, counter-clockwise from +X along a unit diamond.
A turn sorts like an angle and needs no trigonometry. Eyes and points are (n, 2), in metres.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import norms, offsets, owners, ranges, run_starts
from ..model import Bools, Floats, Ints
from ..tolerances import ANGLE_NOISE, NOISE

_TILE_PAIRS = 30_000  # eye-occluder pairs a tile: small enough to stay in the cache
_TILE_EYES = 2048  # more would eat the digits that ANGLE_NOISE needs
_STRIDE = 8.0  # beyond any turn: pads rows, and parts the eyes on one line of turns
_CROWDED = 60  # occluders an eye from which the coarse depth buffer pays
_BINS = 128  # of the depth buffer; a power of two, so that a mask wraps round


@dataclass(frozen=True)
class Occluders:
    """One-sided segments that block sight from their left. They may touch but not cross."""

    start: Floats  # (n, 2)
    end: Floats  # (n, 2)
    direction: Floats  # (n, 2)
    length: Floats  # (n,)
    ticks: Ints  # (n, 2); empty where the segment is no wall

    @staticmethod
    def between(start: Floats, end: Floats, ticks: Ints | None = None) -> Occluders:
        length = norms(end - start)
        ticks = np.zeros((len(start), 2), dtype=np.int64) if ticks is None else ticks
        return Occluders(start, end, (end - start) / length[:, None], length, ticks)


@dataclass(frozen=True)
class Horizon:
    """Arcs of direction, in order for each eye, with the occluder that each one meets."""

    eye: Ints  # (arcs,), like all the others
    occluder: Ints
    turn_from: Floats
    turn_to: Floats
    foot: Floats  # along the occluder, of the perpendicular from the eye
    depth: Floats  # from the eye to the occluder's line

    def along(self, occluders: Occluders) -> tuple[Floats, Floats]:
        """Where each arc starts and stops, in metres along its occluder."""
        ux, uy = occluders.direction[self.occluder].T
        length = occluders.length[self.occluder]

        def hit(turn: Floats) -> Floats:
            x, y = _heading(turn)
            towards = np.maximum(x * uy - y * ux, 1e-300)
            return np.clip(self.foot + self.depth * (x * ux + y * uy) / towards, 0, length)

        return hit(self.turn_from), hit(self.turn_to)

    def open_directions(self, eyes: int) -> tuple[Ints, Floats, Floats]:
        """The arcs that meet nothing, in quarters: (eye, first turn, unit ends (n, 2, 2))."""
        first = offsets(np.bincount(self.eye, minlength=eyes))
        start = np.insert(self.turn_to, first[:-1], 0.0)
        stop = np.insert(self.turn_from, first[1:], 4.0)
        is_open = stop - start > ANGLE_NOISE
        cuts = np.linspace(start[is_open], stop[is_open], 5, axis=1)
        turns = np.stack([cuts[:, :-1].ravel(), cuts[:, 1:].ravel()], axis=1)
        headings = np.stack(_heading(turns), axis=-1)
        eye = np.repeat(owners(np.diff(first) + 1)[is_open], 4)
        return eye, turns[:, 0], headings / norms(headings)[..., None]


def tiles(occluders: Occluders, eyes: Floats, reach: float | None) -> Iterator[tuple[Ints, Ints]]:
    """Groups of neighbouring eyes, each with the occluders that may be within reach."""
    margin = np.inf if reach is None else reach + NOISE
    low = np.minimum(occluders.start, occluders.end) - margin
    high = np.maximum(occluders.start, occluders.end) + margin
    pending = [(np.arange(len(eyes)), np.arange(len(low)))] if len(eyes) else []
    while pending:
        group, near = pending.pop()
        x, y = eyes[group].T
        x0, x1, y0, y1 = x.min(), x.max(), y.min(), y.max()
        near = near[(low[near] <= (x1, y1)).all(axis=1) & (high[near] >= (x0, y0)).all(axis=1)]
        if len(group) == 1 or (len(group) <= _TILE_EYES and len(group) * len(near) <= _TILE_PAIRS):
            yield np.sort(group), near
        else:
            half = len(group) // 2
            group = group[np.argpartition(x if x1 - x0 > y1 - y0 else y, half)]
            pending += [(group[half:], near), (group[:half], near)]


def sweep(occluders: Occluders, near: Ints, eyes: Floats, reach: float | None) -> Horizon:
    """The horizons of one tile, among the occluders `near`. They are right as far as `reach`."""
    facing = _facing(occluders, near, eyes, reach)
    if len(facing.eye) > _CROWDED * len(eyes):
        facing = _without_buried(facing, occluders, len(eyes))
    return _nearest(_unwrapped(facing), occluders)


def in_sight(occluders: Occluders, eyes: Floats, points: Floats, reach: float | None) -> Bools:
    """(eyes, points): whether each point is within reach and nothing blocks the line to it."""
    seen = np.zeros((len(eyes), len(points)), dtype=bool)
    limit = np.inf if reach is None else reach + NOISE
    x, y = np.ascontiguousarray(points.T)
    for group, near in tiles(occluders, eyes, reach):
        for part in np.array_split(group, 1 + len(group) // 64):
            here = eyes[part]
            (x0, y0), (x1, y1) = here.min(axis=0) - limit, here.max(axis=0) + limit
            close = np.flatnonzero((x >= x0) & (x <= x1) & (y >= y0) & (y <= y1))
            dx, dy = x[close] - here[:, :1], y[close] - here[:, 1:]
            clear = dx * dx + dy * dy <= limit * limit
            horizon = sweep(occluders, near, here, reach)
            clear[clear] = _before(horizon, occluders, np.nonzero(clear)[0], dx[clear], dy[clear])
            seen[np.ix_(part, close)] = clear
    return seen


def _before(horizon: Horizon, occluders: Occluders, eye: Ints, dx: Floats, dy: Floats) -> Bools:
    """Whether each offset (dx, dy) from its eye ends before the horizon. All are (n,)."""
    if not len(horizon.eye):
        return np.ones(len(eye), dtype=bool)
    key = eye * _STRIDE + _turn(dx, dy)
    arc = np.searchsorted(horizon.eye * _STRIDE + horizon.turn_from, key, side="right") - 1
    open_sky = (arc < 0) | (key > (horizon.eye * _STRIDE + horizon.turn_to)[arc] + ANGLE_NOISE)
    ux, uy = occluders.direction[horizon.occluder].T
    return open_sky | (dx * uy[arc] - dy * ux[arc] <= horizon.depth[arc] + NOISE)


def _turn(dx: Floats, dy: Floats) -> Floats:
    """The turn of each direction (dx, dy)."""
    x = dx / (np.abs(dx) + np.abs(dy) + 1e-300)
    return 2 - np.copysign(1 + x, dy)


def _heading(turn: Floats) -> tuple[Floats, Floats]:
    """The direction (x, y) of each turn, on the unit diamond."""
    x = np.abs(turn - 2) - 1
    return x, np.copysign(1 - np.abs(x), 2 - turn)


def _pick(arcs: Horizon, index: Ints) -> Horizon:
    return Horizon(*(column[index] for column in vars(arcs).values()))


def _facing(occluders: Occluders, near: Ints, eyes: Floats, reach: float | None) -> Horizon:
    """One whole arc for each occluder that faces an eye and is within reach."""
    (ax, ay), (ux, uy) = occluders.start[near].T, occluders.direction[near].T
    dx, dy = ax - eyes[:, :1], ay - eyes[:, 1:]
    depth = dx * uy - dy * ux
    foot = -(dx * ux + dy * uy)
    facing = depth > NOISE / 100
    if reach is not None:
        aside = np.maximum(np.maximum(-foot, foot - occluders.length[near]), 0)
        facing &= depth * depth + aside * aside <= (reach + NOISE) ** 2
    pair = np.flatnonzero(facing)
    eye = np.repeat(np.arange(len(eyes)), np.count_nonzero(facing, axis=1))
    occluder = near[pair - eye * len(near)]
    turn_from = _turn(dx.take(pair), dy.take(pair))
    turn_to = _turn(
        occluders.end[:, 0][occluder] - eyes[:, 0][eye],
        occluders.end[:, 1][occluder] - eyes[:, 1][eye],
    )
    # An arc is under half a circle, so only a stop far below its start has passed +X.
    turn_to += 4.0 * (turn_to < turn_from - 1)
    return Horizon(eye, occluder, turn_from, turn_to, foot.take(pair), depth.take(pair))


def _unwrapped(arcs: Horizon) -> Horizon:
    """The same arcs, those that pass +X cut in two there."""
    wraps = arcs.turn_to > 4
    both = _pick(arcs, owners(1 + wraps))
    first = np.flatnonzero(wraps)
    first += np.arange(len(first))
    both.turn_to[first] = 4
    both.turn_from[first + 1] = 0
    both.turn_to[first + 1] -= 4
    return both


def _without_buried(arcs: Horizon, occluders: Occluders, eyes: int) -> Horizon:
    """Drop the arcs that a coarse, conservative depth buffer proves hidden.

    An arc writes its farthest distance to the bins that it covers whole. It stays if its nearest
    distance is within the buffer in any bin that it touches. Distances are squared.
    """
    beyond = arcs.foot - occluders.length[arcs.occluder]
    square = arcs.depth * arcs.depth
    nearest = square + np.maximum(np.maximum(-arcs.foot, beyond), 0) ** 2
    first = (arcs.turn_from * (_BINS / 4)).astype(np.int64)
    last = (arcs.turn_to * (_BINS / 4)).astype(np.int64)
    row = arcs.eye * _BINS

    wide = np.flatnonzero(last - first > 1)
    farthest = square[wide] + np.maximum(arcs.foot[wide], -beyond[wide]) ** 2
    order = np.argsort(-farthest)  # the nearest writes last
    wide, farthest = wide[order], farthest[order]
    count = last[wide] - first[wide] - 1
    filled = np.repeat(row[wide], count) + (ranges(first[wide] + 1, count) & (_BINS - 1))
    buffer = np.full(eyes * _BINS, np.inf)
    buffer[filled] = np.repeat(farthest, count)

    in_first, in_last = buffer[row + (first & (_BINS - 1))], buffer[row + (last & (_BINS - 1))]
    keep = nearest <= np.maximum(in_first, in_last)
    writer = np.repeat(wide, count)  # the arc of each filled bin
    keep[writer[nearest[writer] <= buffer[filled]]] = True
    return _pick(arcs, np.flatnonzero(keep))


def _slabs(arcs: Horizon) -> tuple[Floats, Ints, Ints]:
    """Cut each eye's circle at every arc's ends: (edges, each arc's first slab, its count)."""
    # One short row an eye sorts several times faster than one long list.
    count = np.bincount(arcs.eye)
    width = 2 * int(count.max())
    padding = width * np.arange(len(count)) - 2 * offsets(count)[:-1]  # cells before each row
    at = 2 * np.arange(len(arcs.eye)) + np.repeat(padding, count)
    table = np.full((len(count), width), _STRIDE)
    turns = table.ravel()
    turns[at], turns[at + 1] = arcs.turn_from, arcs.turn_to
    order = np.argsort(table, axis=1, kind="stable")
    order += width * np.arange(len(count))[:, None]
    ordered = turns[order.ravel()]
    # Ends within ANGLE_NOISE are one edge, so that no slab opens between two walls of a corner.
    fresh = np.ones(len(turns), dtype=bool)
    np.greater(np.diff(ordered), ANGLE_NOISE, out=fresh[1:])
    fresh[::width] = True
    rank = np.empty(len(turns), dtype=np.int64)
    rank[order.ravel()] = np.cumsum(fresh)
    first = rank[at]
    return ordered[np.flatnonzero(fresh)], first - 1, np.maximum(rank[at + 1] - first, 0)


def _nearest(arcs: Horizon, occluders: Occluders) -> Horizon:
    """Keep the nearest arc in each slab, and join the slabs that the same arc wins."""
    if not len(arcs.eye):
        return arcs
    edge, first, count = _slabs(arcs)
    arc = owners(count)
    slab = (first - offsets(count)[:-1])[arc] + np.arange(len(arc))
    x, y = _heading((edge[:-1] + edge[1:]) / 2)
    ux, uy = (occluders.direction[:, axis][arcs.occluder] / arcs.depth for axis in (0, 1))
    closeness = x[slab] * uy[arc] - y[slab] * ux[arc]  # 1 / distance, along the slab's middle
    winner, best = np.full(len(edge), -1), np.empty(len(edge))
    while len(slab):  # a few rounds; np.maximum.at is many times slower before numpy 1.25
        winner[slab], best[slab] = arc, closeness
        nearer = np.flatnonzero(closeness > best[slab])
        slab, arc, closeness = slab[nearer], arc[nearer], closeness[nearer]

    starts = np.flatnonzero(run_starts(winner))
    real = np.flatnonzero(winner[starts] >= 0)
    arc = winner[starts[real]]
    return Horizon(
        arcs.eye[arc],
        arcs.occluder[arc],
        edge[starts[real]],
        edge[starts[real + 1]],
        arcs.foot[arc],
        arcs.depth[arc],
    )
