"""Two tape measurements that let someone find each camera's place on site.

A tape runs square to a wall, to a corner, or at worst to a mark on a curve. Each such end costs its
length plus a penalty, and the pair with the least cost over the squared sine of its angle wins.

Invariant: no tape passes through a wall, and the two cross at 30° or more. World metres.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import best_of_each, norms, run_starts
from ..geometry.walls import Walls, edges_of
from ..model import Bools, Floats, Ints, Level, Plan, Point
from ..tolerances import NOISE, WELD

# Two tapes fix a place only if they cross well: this is the sine of 30°.
LEAST_CROSSING = 0.5
# A tape can be held square to a wall only with this much of it on either side.
WALL_BESIDE = 0.08
# Preferences, as extra metres of tape. A mark is a bare point on a curve: the last resort.
_PENALTY = {"wall": 0.0, "corner": 3.0, "mark": 500.0}
_SHORT_WALL_PENALTY = 1.0
_FURNITURE_PENALTY = 3.0
_SHORT_WALL = 0.6  # metres: a shorter wall is hard to tell from its neighbours
_TRIES = (24, 400)  # ends of each kind: a quick search, then a thorough one


@dataclass(frozen=True)
class Tape:
    """A level line from a camera: square to a "wall", or to a "corner" or a "mark" on a wall."""

    kind: str
    end: Point
    length: float
    bearing: float  # degrees clockwise from +Y


def bearing(start: tuple[float, ...], end: tuple[float, ...]) -> float:
    """Degrees clockwise from +Y, the top of the plan, in [0, 360)."""
    return math.degrees(math.atan2(end[0] - start[0], end[1] - start[1])) % 360 % 360


def tapes_of(plan: Plan) -> list[tuple[Tape, ...]]:
    """For each camera two tapes, or none where it stands off the floor or no two cross well."""
    surveys = [_Survey(level) for level in plan.levels]
    return [surveys[camera.level].tapes(camera.position[:2]) for camera in plan.cameras]


class _Survey:
    """The walls of one level, as things to measure to."""

    def __init__(self, level: Level) -> None:
        self.level = level
        self.walls = walls = Walls(*edges_of(level.footprint))
        self.edge = level.footprint.boundary
        shapely.prepare([self.edge, level.footprint, level.obstacles])
        self.before = before = np.argsort(walls.following)
        self.curve = np.cumsum(walls.is_corner[before] | run_starts(walls.ring))
        # A wall is part of a curve if it runs on smoothly into one of about its own length.
        smooth = ~walls.is_corner | ~walls.is_corner[before]
        beside = np.maximum(
            walls.length[walls.following] * ~walls.is_corner,
            walls.length[before] * ~walls.is_corner[before],
        )
        self.curved = smooth & (walls.length < 2 * beside)

    def tapes(self, place: Point) -> tuple[Tape, ...]:
        if not shapely.contains_xy(self.level.footprint, *place):
            return ()
        spot = np.array(place)
        ends, kinds, costs = self._targets(spot)
        for tries in _TRIES:
            chosen = _shortlist(kinds, costs, tries)
            chosen = chosen[~self._crosses(self.edge, spot, ends[chosen])]
            awkward = self._crosses(self.level.obstacles, spot, ends[chosen])
            pair = _best_pair(ends[chosen] - spot, costs[chosen] + _FURNITURE_PENALTY * awkward)
            if pair and (tries == _TRIES[-1] or "mark" not in kinds[chosen[pair]]):
                found = [(str(kinds[i]), tuple(ends[i].tolist())) for i in chosen[pair]]
                tapes = [
                    Tape(k, end, math.dist(place, end), bearing(place, end)) for k, end in found
                ]
                return tuple(sorted(tapes, key=lambda tape: tape.length))
        return ()

    def _targets(self, spot: Floats) -> tuple[Floats, np.ndarray, Floats]:
        """Every point that a tape could run to, its kind, and how unwelcome it is."""
        walls = self.walls
        along = ((spot - walls.start) * walls.direction).sum(axis=1)
        feet = walls.start + walls.direction * along.clip(0, walls.length)[:, None]
        square = np.minimum(along, walls.length - along) >= WALL_BESIDE
        square &= ~self.curved & (((spot - walls.start) * walls.normal).sum(axis=1) > 0)
        square[self._nearest_on_curves(norms(feet - spot), along)] = True
        ends = np.vstack([feet[square], walls.end])
        kinds = np.append(["wall"] * square.sum(), np.where(walls.is_corner, "corner", "mark"))
        costs = norms(ends - spot) + sum((kinds == k) * extra for k, extra in _PENALTY.items())
        costs[: square.sum()] += _SHORT_WALL_PENALTY * (walls.length[square] < _SHORT_WALL)
        return ends, kinds, costs

    def _nearest_on_curves(self, distances: Floats, along: Floats) -> Ints:
        """Of a curve, only the nearest point can be found again on site."""
        walls = self.walls
        least = distances <= np.minimum(distances[self.before], distances[walls.following]) + NOISE
        least &= ~((along <= 0) & walls.is_corner[self.before])
        least &= ~((along >= walls.length) & walls.is_corner)
        nearest = best_of_each(self.curve, -distances)
        return nearest[(least & self.curved)[nearest]]

    @staticmethod
    def _crosses(barrier: BaseGeometry, spot: Floats, ends: Floats) -> Bools:
        """Whether each tape from a spot (2,) to just short of its end (n, 2) meets a barrier."""
        rays = ends - spot
        short = spot + rays * (1 - WELD / norms(rays)).clip(0.5)[:, None]
        lines = shapely.linestrings(np.stack([np.broadcast_to(spot, short.shape), short], axis=1))
        return np.asarray(shapely.intersects(barrier, lines))


def _shortlist(kinds: np.ndarray, costs: Floats, count: int) -> np.ndarray:
    """The indices of the `count` cheapest ends of each kind."""
    order = np.argsort(costs, kind="stable")
    return np.concatenate([order[kinds[order] == kind][:count] for kind in _PENALTY])


def _best_pair(rays: Floats, costs: Floats) -> list[int]:
    """The two tapes that are short and cross most squarely; none if no two cross well."""
    x, y = (rays / norms(rays)[:, None]).T
    crossing = np.abs(x[:, None] * y - y[:, None] * x)
    first, second = np.nonzero(crossing >= LEAST_CROSSING)
    if not len(first):
        return []
    best = ((costs[first] + costs[second]) / crossing[first, second] ** 2).argmin()
    return [int(first[best]), int(second[best])]
