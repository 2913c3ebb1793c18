"""A second opinion on a finished plan, so that a fault in the search cannot pass as a result.

Method: probe each reported stretch at both ends and at even steps between, and test straight
sight lines from the reported camera positions against the reported footprint with GEOS. Nothing
here uses the sweep, its spans or the site's coordinates.

Invariant: a right plan always passes, since a sight line that rounding could decide either way
counts in the plan's favour. A wrong stretch longer than the step never does.
"""

from __future__ import annotations

import math
from collections import Counter

import numpy as np
import shapely

from ..errors import at
from ..geometry import linework
from ..model import Bools, Floats, Ints, Level, Plan, Stretch
from ..settings import Settings
from ..tolerances import TICK

_STEP = 0.25  # metres between probes, unless that gives too many
_MOST_PROBES = 40_000
_MOST_PAIRS = 10_000_000  # of a probe and a camera
_BATCH = 1024  # probes
_DOUBT = 1e-5  # metres: a sight line this near a corner or a limit may go either way
# A disputed probe is tried again at these offsets along its wall, in metres. They step over the
# rounding at the end of a span.
_NUDGES = TICK * np.array([-2, -1, 0, 1, 2])


class CoverageMismatch(RuntimeError):
    """The plan's coverage is not what its cameras see: a fault in PanoPlace."""

    def __init__(self, finding: str) -> None:
        super().__init__(f"The plan failed its recheck and was discarded: {finding}.")


def recheck(plan: Plan) -> None:
    """Raise CoverageMismatch unless the cameras see what the plan says they do, and no more."""
    _recheck_totals(plan)
    probes = min(_MOST_PROBES, _MOST_PAIRS / max(len(plan.cameras), 1))
    step = max(_STEP, plan.coverage.wall_length / probes)
    for index, level in enumerate(plan.levels):
        stretches = [stretch for stretch in plan.stretches if stretch.level == index]
        eyes = [camera.position[:2] for camera in plan.cameras if camera.level == index]
        _recheck_level(level, stretches, np.reshape(eyes, (-1, 2)), plan.settings, step)


def _recheck_totals(plan: Plan) -> None:
    metres: Counter[str] = Counter()
    for stretch in plan.stretches:
        metres.update({stretch.state: math.dist(stretch.start, stretch.end)})
    coverage, outline = plan.coverage, sum(level.footprint.length for level in plan.levels)
    totals = {
        "wall": (coverage.wall_length, outline),
        "wall in its stretches": (metres.total(), outline),
        "seen wall": (coverage.seen, metres["seen"]),
        "missed wall": (coverage.missed, metres["missed"]),
        "unreachable wall": (coverage.unreachable, metres["unreachable"]),
    }
    for what, (reported, measured) in totals.items():
        if abs(reported - measured) > TICK:
            raise CoverageMismatch(f"it reports {reported:.3f} m of {what}, not {measured:.3f} m")


def _recheck_level(
    level: Level, stretches: list[Stretch], eyes: Floats, rules: Settings, step: float
) -> None:
    judged = [s for s in stretches if s.state in ("seen", "missed", "unreachable")]
    glass = [(s.start, s.end) for s in stretches if s.state == "glass"]
    sight = _SightLines(level, np.reshape(glass, (-1, 2, 2)), eyes, rules)
    stretch, points, along = _probes(
        np.reshape([(s.start, s.end) for s in judged], (-1, 2, 2)), step
    )
    claimed = np.array([s.state == "seen" for s in judged], dtype=bool)[stretch]
    for first in range(0, len(points), _BATCH):
        batch = slice(first, first + _BATCH)
        disputed = first + np.flatnonzero(sight.seen(points[batch], along[batch]) != claimed[batch])
        for probe in disputed.tolist():
            nudged = points[probe] + np.outer(_NUDGES, along[probe])
            if claimed[probe]:
                stands = any(sight.may_be_seen(point, along[probe]) for point in nudged)
            else:
                stands = not all(sight.is_surely_seen(point, along[probe]) for point in nudged)
            if not stands:
                raise CoverageMismatch(
                    f"the wall at {at(tuple(points[probe]))} on {level.name} is reported as "
                    f"{judged[stretch[probe]].state}, but {'no' if claimed[probe] else 'a'} "
                    "camera sees it"
                )


def _probes(ends: Floats, step: float) -> tuple[Ints, Floats, Floats]:
    """Points on stretches with ends (n, 2, 2): (which stretch, position, the wall's direction).

    Each is the middle of a millimetre, which is where a span's rounded ends are right.
    """
    run = ends[:, 1] - ends[:, 0]
    length = np.hypot(run[:, 0], run[:, 1])
    millimetres, inset = np.rint(length / TICK), len(_NUDGES) // 2
    count = np.where(millimetres > 2 * inset, np.ceil(length / step) + 1, 0).astype(np.int64)
    stretch = np.repeat(np.arange(len(ends), dtype=np.int64), count)
    nth = np.arange(len(stretch)) - (np.cumsum(count) - count)[stretch]
    last = (millimetres - 1 - 2 * inset)[stretch]
    millimetre = inset + np.rint(last * nth / (count[stretch] - 1))
    share = (millimetre + 0.5) / millimetres[stretch]
    points = ends[stretch, 0] + run[stretch] * share[:, None]
    return stretch, points, run[stretch] / length[stretch, None]


class _SightLines:
    """The cameras of one level, and all that blocks their sight. World metres."""

    def __init__(self, level: Level, glass: Floats, eyes: Floats, rules: Settings) -> None:
        self._rules = rules
        floor = level.footprint
        self._barriers: linework.Shapes = floor.boundary
        if len(glass):
            panes = shapely.buffer(shapely.linestrings(glass), _DOUBT, cap_style="flat")
            self._barriers -= shapely.union_all(panes)
        if not level.screens.is_empty:
            screens = shapely.get_parts(level.screens & floor)
            outlines = shapely.boundary(screens[shapely.area(screens) > 0])
            self._barriers = shapely.multilinestrings(
                shapely.get_parts([self._barriers, *outlines])
            )
        shapely.prepare(self._barriers)
        x, y = eyes.T
        self._eyes = eyes[
            shapely.contains_xy(floor, x, y) & ~shapely.intersects_xy(level.screens, x, y)
        ]
        self._floor_edge = floor.boundary

    def seen(self, points: Floats, along: Floats) -> Bools:
        """Whether any camera sees each wall point (n, 2), on walls that run `along` (n, 2)."""
        reach = self._rules.max_range or math.inf
        near = (self._eyes >= points.min(axis=0) - reach) & (
            self._eyes <= points.max(axis=0) + reach
        )
        eyes = self._eyes[near.all(axis=1)]
        allowed, distance = self._within_rules(points, along, eyes, 0.0)
        # The nearest camera nearly always sees the point, so most pairs are never tested.
        nearest_first = np.argsort(np.where(allowed, distance, np.inf), axis=1)
        choices, seen = allowed.sum(axis=1), np.zeros(len(points), dtype=bool)
        for rank in range(int(choices.max())):
            waiting = np.flatnonzero(~seen & (choices > rank))
            if not len(waiting):
                break
            rays = _rays(eyes[nearest_first[waiting, rank]], points[waiting])
            seen[waiting] = ~shapely.intersects(self._barriers, rays)
        return seen

    def is_surely_seen(self, point: Floats, along: Floats) -> bool:
        """Whether a camera sees the wall point with room to spare."""
        allowed, _ = self._within_rules(point[None], along[None], self._eyes, -_DOUBT)
        eyes = self._eyes[allowed[0]]
        eyes = eyes[~shapely.dwithin(self._floor_edge, shapely.points(eyes), _DOUBT)]
        rays = _rays(eyes, np.broadcast_to(point, eyes.shape))
        return not shapely.dwithin(self._barriers, rays, _DOUBT / 1000).all()

    def may_be_seen(self, point: Floats, along: Floats) -> bool:
        """Whether a camera sees the wall point, if a sight line may graze what it passes."""
        allowed, _ = self._within_rules(point[None], along[None], self._eyes, _DOUBT)
        corners, line = shapely.get_coordinates(
            shapely.get_parts(self._barriers), return_index=True
        )
        joined = line[:-1] == line[1:]
        start, end = corners[:-1][joined], corners[1:][joined]
        return any(
            not (_parted_by(eye, point, start, end) & _parted_by(start, end, eye, point)).any()
            for eye in self._eyes[allowed[0]]
        )

    def _within_rules(
        self, points: Floats, along: Floats, eyes: Floats, give: float
    ) -> tuple[Bools, Floats]:
        """(points, eyes): whether range and slant, bent by `give` metres, allow it; how far."""
        rules = self._rules
        dx, dy = eyes[:, 0] - points[:, :1], eyes[:, 1] - points[:, 1:]
        distance = np.sqrt(dx * dx + dy * dy)
        in_front = dy * along[:, :1] - dx * along[:, 1:]
        allowed = in_front + give > distance * math.cos(math.radians(rules.max_angle or 90))
        allowed &= distance <= (rules.max_range or math.inf) + give
        allowed &= distance >= rules.min_range - give
        return allowed, distance


def _rays(eyes: Floats, points: Floats) -> np.ndarray:
    """Lines from each eye (n, 2) to just short of its wall point (n, 2)."""
    back = eyes - points
    short = points + back * (_DOUBT / np.hypot(back[:, :1], back[:, 1:]))
    return np.asarray(shapely.linestrings(np.stack([eyes, short], axis=1)))


def _parted_by(start: Floats, end: Floats, one: Floats, other: Floats) -> Bools:
    """Whether two points lie clearly on opposite sides of a line. Each is (2,) or (n, 2)."""
    dx, dy = (end - start).T
    margin = _DOUBT * np.hypot(dx, dy)
    sides = [dx * (point - start)[..., 1] - dy * (point - start)[..., 0] for point in (one, other)]
    return (np.minimum(*sides) < -margin) & (np.maximum(*sides) > margin)
