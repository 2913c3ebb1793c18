"""All levels as one flat problem: side by side, near the origin, each inside its own frame.

Each level is moved by whole metres, so site coordinates keep the input's precision however far from
the origin it lies. Marks become sets of ticks; zones and furniture become areas.

Invariant: frames do not meet, so no sight line, link or clearance crosses between levels, and a
point's x tells its level. Points are (n, 2), in metres, in site coordinates unless named world.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import shapely
import shapely.affinity
from shapely.geometry.base import BaseGeometry

from ..arrays import offsets
from ..errors import InputError
from ..geometry import intervals, linework
from ..geometry.walls import Walls, area_of, edges_of
from ..model import Bools, Camera, Floats, Ints, Level, Point
from ..parallel import prepared_property
from ..rooms.room_map import RoomMap
from ..settings import Settings
from ..tolerances import LEAST_CLEARANCE, LENIENCE, MAX_WALL_LENGTH, NOISE, WELD
from .spans import Spans, spans_from
from .sweep import Occluders
from .trim import NO_TRIM, Trim

_FRAME = 2.0  # metres from a level's bounds to its frame
_JAMB = 0.02  # metres by which a shut door reaches into its jambs


class Site:
    """The geometry of a job under its settings, in site coordinates."""

    def __init__(self, levels: Sequence[Level], settings: Settings) -> None:
        _check(levels)
        self.levels, self.settings = tuple(levels), settings
        bounds = np.array([level.footprint.bounds for level in levels])
        corner = np.floor(bounds[:, :2])
        size = np.ceil(bounds[:, 2:]) - corner
        pitch = size[:, 0] + 3 * _FRAME  # two margins, and as much again between frames
        self._left = np.cumsum(pitch) - pitch
        self.shift: Floats = corner - np.outer(self._left, [1, 0])  # world = site + shift
        self._frames: linework.Shapes = shapely.box(
            self._left - _FRAME, -_FRAME, self._left + size[:, 0] + _FRAME, size[:, 1] + _FRAME
        )
        self.floors = [self._placed(i, level.footprint) for i, level in enumerate(levels)]
        self.walls = Walls(*edges_of(self.floor))
        self.clearance = max(settings.clearance, LEAST_CLEARANCE)
        self.obstacles = self._areas(level.obstacles for level in levels)
        self.screens = self._areas(level.screens for level in levels)
        self.shut_doors = self._areas(level.shut_doors for level in levels)
        self.keep_out = self._areas(level.keep_out for level in levels)
        self.skipped = shapely.MultiPolygon()  # the rooms that the user leaves out
        if any(edit.action == "skip" for level in levels for edit in level.room_edits):
            skipped = np.flatnonzero(self.rooms.skipped).tolist()
            self.skipped = linework.merged([self.rooms.area(room) for room in skipped])
            self.keep_out = linework.merged([self.keep_out, self.skipped])
        self.glass = self._marked(level.glass for level in levels)
        self.required = intervals.subtract(self._marked(x.required for x in levels), self.glass)

    def local(self, cameras: Sequence[Camera]) -> Floats:
        """(n, 2): the cameras in site coordinates."""
        places = np.array([camera.position[:2] for camera in cameras]).reshape(-1, 2)
        return places - self.shift[[camera.level for camera in cameras]]

    def level_at(self, points: Floats) -> Ints:
        """The level whose frame each point lies in."""
        return np.maximum(np.searchsorted(self._left - 1.5 * _FRAME, points[:, 0]) - 1, 0)

    def world(self, points: Floats) -> Floats:
        """Points moved back to their levels."""
        return points + self.shift[self.level_at(points)]

    def place(self, point: Floats) -> tuple[int, Point]:
        """The level and world position of one point."""
        level = int(self.level_at(point[None])[0])
        x, y = point + self.shift[level]
        return level, (float(x), float(y))

    def world_areas(self, area: BaseGeometry) -> tuple[shapely.MultiPolygon, ...]:
        """An area, split by level and moved back."""
        return tuple(
            area_of(shapely.affinity.translate(area & frame, *shift))
            for frame, shift in zip(self._frames, self.shift, strict=True)
        )

    def spans(self, eyes: Floats) -> Spans:
        """What a camera at each point sees."""
        return spans_from(self.occluders, eyes, self.settings)

    def given_spans(self, cameras: Sequence[Camera]) -> Spans:
        """What the user's cameras see: nothing from off the floor or inside tall furniture."""
        sighted = self.is_sighted(cameras)
        spans = spans_from(self.occluders, self.local(cameras)[sighted], self.settings, LENIENCE)
        return Spans(spans.first[offsets(sighted)], spans.lo, spans.hi)

    def is_sighted(self, cameras: Sequence[Camera]) -> Bools:
        """Whether each camera stands on its own floor, outside tall furniture."""
        points = self.local(cameras)
        on_level = self.level_at(points) == [camera.level for camera in cameras]
        on_floor = shapely.contains_xy(self.floor, *points.T)
        sighted = np.asarray(on_level & on_floor)
        # The sweep looks straight through a wall or a screen that its eye lies on.
        spots = linework.points_of(points)
        sighted[self.walls.tree.query(spots, "dwithin", distance=10 * NOISE)[0]] = False
        return sighted & ~shapely.dwithin(self.screens, spots, 10 * NOISE)

    def faults(self, cameras: Sequence[Camera]) -> dict[int, str]:
        """What is wrong with where the user's cameras stand, by index."""
        points = self.local(cameras)
        in_zone = True if self.zone is None else shapely.intersects_xy(self.zone, *points.T)
        crowded = shapely.dwithin(self.solid, shapely.points(points), self.clearance - WELD)
        checks = {
            f"is too near a wall{'' if self.obstacles.is_empty else ' or furniture'}": crowded,
            "is in a forbidden zone": ~np.broadcast_to(in_zone, len(points)),
            "is outside the room": ~self.is_sighted(cameras),
            "is in or on furniture": shapely.contains_xy(self.obstacles, *points.T),
        }
        return {int(i): text for text, bad in checks.items() for i in np.flatnonzero(bad)}

    @cached_property
    def rooms(self) -> RoomMap:
        return RoomMap(self.levels, self.shift, self.walls)

    @cached_property
    def trim(self) -> Trim:
        if not self.settings.skip_trim:
            return NO_TRIM
        return Trim.of(self.walls, self.rooms, area_of(self.screens & self.floor), self.required)

    @cached_property
    def wanted(self) -> Ints:
        """The ticks that the cameras should see."""
        if self.settings.only_required:
            return self.required
        unwanted = [self.glass, self._marked(level.ignored for level in self.levels)]
        if self.settings.min_detail:
            unwanted.append(self.walls.details(self.settings.min_detail))
        if not self.skipped.is_empty:
            unwanted.append(self.rooms.walls_of(self.rooms.skipped))
        plain = intervals.subtract(self.walls.everything, intervals.join(*unwanted))
        return intervals.join(plain, self.required)

    @cached_property
    def ignored(self) -> Ints:
        """The ticks that are neither wanted nor glass."""
        return intervals.subtract(self.walls.everything, intervals.join(self.wanted, self.glass))

    @cached_property
    def occluders(self) -> Occluders:
        """What blocks sight: the walls less their glass, and the screens."""
        ticks = intervals.subtract(self.walls.ticks, self.glass)
        start, end = self.walls.lines(ticks)
        # Furniture is seen from outside. It stops just short of the walls, so as not to cross.
        inside, outside, _ = edges_of(self.screens & self.floor.buffer(-NOISE, join_style="mitre"))
        starts, ends = [start, outside], [end, inside]
        if len(self.glass):
            # Past glass a sight line can meet a wall from behind, or leave the building.
            frame_start, frame_end, _ = edges_of(self._frames)
            starts, ends = [*starts, end, frame_start], [*ends, start, frame_end]
        start, end = np.concatenate(starts), np.concatenate(ends)
        not_walls = np.zeros((len(start) - len(ticks), 2), dtype=np.int64)
        return Occluders.between(start, end, np.concatenate([ticks, not_walls]))

    @prepared_property
    def floor(self) -> shapely.MultiPolygon:
        return area_of(self.floors)

    @prepared_property
    def free(self) -> shapely.MultiPolygon:
        """The floor that furniture leaves."""
        return self.floor if self.obstacles.is_empty else area_of(self.floor - self.obstacles)

    @prepared_property
    def wanted_floor(self) -> shapely.MultiPolygon:
        return self.free if self.skipped.is_empty else area_of(self.free - self.skipped)

    def for_links(self, area: shapely.MultiPolygon) -> shapely.MultiPolygon:
        """An area of floor, joined at each shut door if links may pass there, and else parted."""
        if self.shut_doors.is_empty:
            return area
        if self.settings.through_doors:
            return area_of(area | self.shut_doors.buffer(WELD / 10, join_style="mitre"))
        return area_of(area - self.shut_doors.buffer(_JAMB, join_style="mitre"))

    @prepared_property
    def solid(self) -> BaseGeometry:
        """The lines from which a camera keeps its clearance."""
        return self.free.boundary if not self.free.is_empty else self.floor.boundary

    @prepared_property
    def zone(self) -> shapely.MultiPolygon | None:
        """Where the user lets cameras stand, or None for anywhere."""
        stand_in = [level.stand_in for level in self.levels]
        if self.keep_out.is_empty and all(area is None for area in stand_in):
            return None
        allowed = self._areas(
            level.footprint if area is None else area
            for level, area in zip(self.levels, stand_in, strict=True)
        )
        return area_of(allowed - self.keep_out)

    @prepared_property
    def legal(self) -> shapely.MultiPolygon:
        """Where cameras may stand. Its arcs are chords, so `allows` has the last word."""
        # A hair less than the clearance keeps a corridor that is exactly wide enough.
        legal = area_of(self.free.buffer(-self.clearance + 5 * NOISE, quad_segs=12))
        if self.zone is not None:
            legal = area_of(legal & self.zone.buffer(-WELD, join_style="mitre"))
        return legal

    def allows(self, points: Floats) -> Bools:
        """Whether a camera may stand at each point."""
        x, y = points.T
        allowed = shapely.contains_xy(self.free, x, y)
        if self.zone is not None:
            allowed &= shapely.contains_xy(self.zone, x, y)
        doubtful = np.flatnonzero(allowed)
        doubtful = doubtful[~shapely.contains_xy(self._roomy, x[doubtful], y[doubtful])]
        allowed[doubtful] = ~shapely.dwithin(
            self.solid, shapely.points(points[doubtful]), self.clearance - 10 * NOISE
        )
        return allowed

    def wall_distance(self, points: Floats) -> Floats:
        """The distance from each point to the nearest wall or furniture."""
        return np.asarray(shapely.distance(self.solid, shapely.points(points)))

    @prepared_property
    def _roomy(self) -> BaseGeometry:
        """Floor so far from the walls that no distance need be measured, chords or not."""
        return self.free.buffer(-1.04 * self.clearance)

    def _placed(self, level: int, geometry: BaseGeometry) -> BaseGeometry:
        return shapely.transform(geometry, lambda points: points - self.shift[level])

    def _areas(self, areas: Iterable[BaseGeometry]) -> shapely.MultiPolygon:
        """One area a level, in world coordinates, as one area of the site."""
        placed = [self._placed(i, area) & self._frames[i] for i, area in enumerate(areas)]
        return area_of(placed)

    def _marked(self, marks: Iterable[BaseGeometry]) -> Ints:
        """The ticks under one set of lines a level, in world coordinates."""
        placed = [self._placed(i, lines) for i, lines in enumerate(marks)]
        segments = linework.segments_of(placed)
        return self.walls.under(segments[:, 0], segments[:, 1])


def _check(levels: Sequence[Level]) -> None:
    if not levels or any(level.footprint.is_empty for level in levels):
        raise InputError("There is no floor to plan. Give an outline with an area.")
    length = sum(level.footprint.length for level in levels)
    if length > MAX_WALL_LENGTH:
        raise InputError(
            f"The walls are {length / 1000:.0f} km long, past the limit of "
            f"{MAX_WALL_LENGTH / 1000:.0f} km. Check the units, or plan fewer storeys at a time."
        )
