"""Coverage that follows cameras as they move.

Each camera's spans and links are kept under its key, and worked out again only when it moves.

Invariant: after `update`, every answer is the one that a new instance would give for those cameras.
Lines come as starts and ends (n, 2), in world metres.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

import numpy as np

from ..arrays import best_of_each, norms, offsets, owners, ranges
from ..geometry import intervals
from ..model import Bools, Camera, Coverage, Floats, FloorCoverage, Ints, Level, Stair, Stretch
from ..settings import Settings
from ..tolerances import TICK
from ..visibility.floor import floor_coverage
from ..visibility.links import LinkRegion, tidy_links
from ..visibility.polygons import visible_edges
from ..visibility.site import Site
from ..visibility.spans import Spans
from ..walkthrough.spots import Spots
from ..walkthrough.stairs import served
from .by_room import in_rooms, levels_with_coverage
from .coverage import STATES, Pieces, WallStates, lines_on, stretches_of
from .redundancy import redundant

__all__ = ["STATES", "LiveCoverage", "Pieces"]

_FAN_STEP = 0.2  # metres along the far edge of a fan's triangle
_SHARPNESS_STEP = 0.25  # metres of wall that share one sharpness


class LiveCoverage:
    """Call `update` with all cameras; only those that changed are swept again."""

    def __init__(
        self,
        levels: Sequence[Level],
        settings: Settings,
        unreachable: Iterable[Stretch] = (),
        stairs: Sequence[Stair] = (),
    ) -> None:
        self._site = site = Site(levels, settings)
        self._spots, self._stairs = Spots(site), tuple(stairs)
        stretches = list(unreachable)
        ends = np.array([(s.start, s.end) for s in stretches]).reshape(-1, 2, 2)
        ends = ends - site.shift[[s.level for s in stretches], None]
        self._unreachable = site.walls.under(ends[:, 0], ends[:, 1], snap=False)
        self._cameras: dict[str, Camera] = {}
        self._seen: dict[str, Ints] = {}
        self._clear: Bools = np.zeros((0, 0), dtype=bool)
        self._linked: list[str] = []  # the keys that `_clear` is in the order of
        self._untested: set[str] = set()
        self.keys: list[str] = []
        self.misplaced: dict[str, str] = {}
        self.cramped: set[str] = set()  # cameras against a wall or in a doorway
        self._judge()

    def update(self, cameras: Mapping[str, Camera]) -> bool:
        """Take these as all the cameras, and say whether anything changed."""
        old = self._cameras
        changed = [
            key
            for key, new in cameras.items()
            if key not in old or old[key].position != new.position or old[key].level != new.level
        ]
        if not changed and list(cameras) == self.keys:
            return False
        moved = [cameras[key] for key in changed]
        spans, faults = self._site.given_spans(moved), self._site.faults(moved)
        self._cameras, self.keys = dict(cameras), list(cameras)
        self._seen.update((key, spans.of(i)) for i, key in enumerate(changed))
        self._seen = {key: self._seen[key] for key in self.keys}
        self._untested.update(changed)
        stands = cameras.keys() - changed
        self.misplaced = {key: text for key, text in self.misplaced.items() if key in stands}
        self.misplaced.update((changed[i], text) for i, text in faults.items())
        cramped = self._spots.cramped(self._site.local(moved))
        self.cramped = (self.cramped & stands) | {changed[i] for i in np.flatnonzero(cramped)}
        self._judge()
        return True

    def pieces(self, level: int) -> Pieces:
        return self._states.pieces(level)

    def by_camera(self, level: int) -> tuple[Floats, Floats, Ints]:
        """Seen wall, each piece with the index of the nearest camera that sees it."""
        pieces, piece, camera, rays = self._sight_lines(1.0)
        best = best_of_each(piece, -norms(rays))
        start, end, mine = lines_on(self._site, level, pieces[piece[best]])
        return start, end, camera[best][mine]

    def sharpness(self, level: int) -> tuple[Floats, Floats, Floats]:
        """Seen wall, each piece with the most pixels a metre along it that any camera gives."""
        walls = self._site.walls
        pieces, piece, _, rays = self._sight_lines(_SHARPNESS_STEP)
        (x, y), (nx, ny) = rays.T, walls.normal[walls.wall_at(pieces[:, 0])].take(piece, axis=0).T
        # A metre of wall subtends cos(slant) / distance radians.
        pixels_a_radian = self._site.settings.image_width / (2 * math.pi)
        pixels = pixels_a_radian * (x * nx + y * ny) / (x * x + y * y)
        best = best_of_each(piece, pixels)
        start, end, mine = lines_on(self._site, level, pieces[piece[best]])
        return start, end, pixels[best][mine]

    def seen_by(self, key: str) -> tuple[Floats, Floats]:
        """The wanted wall that one camera sees: (start, end)."""
        pieces = self._site.walls.split(intervals.intersect(self._seen[key], self._site.wanted))
        return lines_on(self._site, self._cameras[key].level, pieces)[:2]

    def fan(self, key: str) -> Floats:
        """Triangles (n, 3, 2) of the floor that a camera has in sight and in range."""
        site, camera = self._site, self._cameras[key]
        if not site.is_sighted([camera])[0]:
            return np.empty((0, 3, 2))
        eye = site.local([camera])
        ends = visible_edges(site.occluders, eye)[1] - eye
        # Each wedge is cut up, so that its far edge can follow the circle of the range.
        count = np.ceil(norms(ends[:, 1] - ends[:, 0]) / _FAN_STEP).astype(np.int64)
        wedge, nth = owners(count), ranges(np.zeros_like(count), count)
        share = (np.stack([nth, nth + 1], axis=1) / count[wedge, None])[:, :, None]
        rim = ends[wedge, :1] * (1 - share) + ends[wedge, 1:] * share
        reach = site.settings.max_range or np.inf
        rim *= np.minimum(reach / np.maximum(norms(rim), TICK), 1)[:, :, None]
        return np.pad(rim, ((0, 0), (1, 0), (0, 0))) + camera.position[:2]

    def gaps(self) -> list[Stretch]:
        """Missed wall, the longest first."""
        pieces = self._site.walls.split(self._states.ticks["missed"])
        longest_first = np.argsort(pieces[:, 0] - pieces[:, 1], kind="stable")
        return stretches_of(self._site, pieces[longest_first], "missed")

    def redundant(self) -> list[str]:
        cameras = list(self._cameras.values())
        clear = self._clear_now() if self._site.settings.linked else None
        found = redundant(self._site, self._spots, cameras, self._spans, clear, self._stairs)
        return [self.keys[i] for i in found]

    def stairs(self) -> tuple[Stair, ...]:
        """The stairs with the cameras that serve them now, as indices into `keys`."""
        return served(self._site, self._stairs, list(self._cameras.values()))

    def levels(self) -> tuple[Level, ...]:
        """The levels with their rooms, and each room with its coverage."""
        return levels_with_coverage(self._site, self._states)

    def in_rooms(self, cameras: Sequence[Camera]) -> list[Camera]:
        """The cameras with their rooms, and with an opening view where they have none."""
        return in_rooms(self._site, cameras)

    def links(self) -> list[tuple[str, str]]:
        return [
            (self.keys[i], self.keys[j]) for i, j in tidy_links(self._points, self._clear_now())
        ]

    def link_is_clear(self, one: str, other: str) -> bool:
        return bool(self._clear_now()[self.keys.index(one), self.keys.index(other)])

    def floor(self) -> FloorCoverage:
        return floor_coverage(self._site, list(self._cameras.values()))

    def _judge(self) -> None:
        both = np.concatenate([intervals.NOTHING, *self._seen.values()]).astype(np.int32)
        first = offsets(np.array([len(seen) for seen in self._seen.values()], dtype=np.int64))
        self._spans = Spans(first, both[:, 0], both[:, 1])
        self._points = self._site.local(list(self._cameras.values()))
        self._states = WallStates(self._site, self._spans.seen(), self._unreachable)
        self.coverage: Coverage = self._states.coverage()

    def _sight_lines(self, step: float) -> tuple[Ints, Ints, Ints, Floats]:
        """Short pieces of seen wall, and for each camera on each: (pieces, piece, camera, ray)."""
        walls, spans = self._site.walls, self._spans
        stops = np.union1d(spans.lo, spans.hi).astype(np.int64)
        between = np.stack([stops[:-1], stops[1:]], axis=1)
        pieces = walls.split(intervals.intersect(between, self._states.ticks["seen"]))
        pieces = intervals.cut(pieces, step / TICK)
        camera, piece = spans.holding(pieces[:, 0])
        middles = walls.point_at(walls.wall_at(pieces[:, 0]), (pieces[:, 0] + pieces[:, 1]) / 2)
        return (
            pieces,
            piece,
            camera,
            self._points.take(camera, axis=0) - middles.take(piece, axis=0),
        )

    @cached_property
    def _link_region(self) -> LinkRegion:
        return LinkRegion(self._site)

    def _clear_now(self) -> Bools:
        """Which cameras can be linked. Only those that changed since last time are tested."""
        if self._linked != self.keys:
            before = {key: i for i, key in enumerate(self._linked)}
            was = np.array([before.get(key, -1) for key in self.keys], dtype=np.int64)
            padded = np.pad(self._clear, (0, 1))  # a new camera, at -1, gets this empty row
            self._clear, self._linked = padded[np.ix_(was, was)], self.keys
        if self._untested:
            new = np.flatnonzero([key in self._untested for key in self.keys])
            self._clear[new] = self._link_region.clear(self._points[new], self._points)
            self._clear[:, new] = self._clear[new].T
            self._clear[new, new] = False
            self._untested.clear()
        return self._clear
