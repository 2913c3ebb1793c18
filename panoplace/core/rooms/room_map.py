"""The rooms of all levels as arrays in site coordinates, numbered through from level to level."""

from __future__ import annotations

import copy
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely

from ..arrays import left_normal, norms, offsets
from ..geometry import intervals, linework
from ..geometry.walls import Walls
from ..model import Bools, Floats, Ints, Level
from ..tolerances import WELD
from .cuts import face_at
from .finding import with_rooms


class RoomMap:
    def __init__(self, levels: Sequence[Level], shift: Floats, walls: Walls) -> None:
        """`shift` (levels, 2) is added to site coordinates to give each level's own."""
        self.levels = tuple(map(with_rooms, levels))
        self._walls = walls
        self.first = offsets(np.array([len(level.rooms) for level in self.levels]))
        rooms = [(i, room) for i, level in enumerate(self.levels) for room in level.rooms]
        self._faces = [
            shapely.transform(room.footprint.geoms[0], (-shift[i]).__add__) for i, room in rooms
        ]
        self.centres: Floats = np.array([room.centre - shift[i] for i, room in rooms])
        self.visit: Bools = np.array([room.visit for _, room in rooms])
        self.skipped: Bools = np.array([room.skipped for _, room in rooms])
        doorways = [(i, way) for i, level in enumerate(self.levels) for way in level.doorways]
        lines = [np.array([way.start, way.end]) - shift[i] for i, way in doorways]
        self.doorways: Floats = np.reshape(lines, (-1, 2, 2))
        sides = [way.rooms + self.first[i] for i, way in doorways]
        self.sides: Ints = np.reshape(sides, (-1, 2)).astype(np.int64)  # the rooms of a doorway

    def __len__(self) -> int:
        return len(self._faces)

    def at(self, points: Floats) -> Ints:
        """The room that holds each point (n, 2), or -1."""
        if len(points) > len(self):
            return face_at(self._faces, points)
        found = np.full(len(points), -1, dtype=np.int64)
        point, room = self._tree.query(linework.points_of(points), "intersects")
        found[point] = room
        return found

    def area(self, room: int) -> shapely.Polygon:
        """A copy, which a caller may prepare while other threads use this map."""
        return copy.copy(self._faces[room])

    def holding(self, ticks: Ints) -> Ints:
        """The rooms that have any of these (n, 2) ticks of wall."""
        pieces, room = self.wall_pieces
        return np.unique(room[intervals.overlap(pieces[:, 0], pieces[:, 1], ticks) > 0])

    def walls_of(self, which: Bools) -> Ints:
        """The ticks of wall round these rooms."""
        pieces, room = self.wall_pieces
        return intervals.join(pieces[(room >= 0) & which[room]])

    @cached_property
    def wall_pieces(self) -> tuple[Ints, Ints]:
        """All wall, cut at every corner and doorway: (ticks (n, 2), the room of each piece)."""
        walls, ends = self._walls, self.doorways.reshape(-1, 2)
        wall = walls.tree.nearest(linework.points_of(ends))
        share = ((ends - walls.start[wall]) * walls.direction[wall]).sum(axis=1) / walls.length[
            wall
        ]
        first, last = walls.ticks[wall].T
        jambs = first + np.rint(share.clip(0, 1) * (last - first)).astype(np.int64)
        stops = np.union1d(walls.ticks, jambs)
        pieces = np.stack([stops[:-1], stops[1:]], axis=1)
        wall = walls.wall_at(pieces[:, 0])
        middles = walls.point_at(wall, pieces.mean(axis=1))
        return pieces, self.at(middles + walls.normal[wall] * WELD / 100)

    def skips_a_room(self, eyes: Floats, points: Floats, reach: float | None) -> Bools:
        """(eyes, points): whether the line between them enters a third room worth a visit.

        Lines longer than `reach` may get either answer.
        """
        skips = np.zeros((len(eyes), len(points)), dtype=bool)
        if not skips.size:
            return skips
        middles = self.doorways.mean(axis=1)
        radius = (reach or np.inf) + linework.lengths_of(self.doorways) / 2
        gap = np.maximum(eyes.min(axis=0) - middles, middles - eyes.max(axis=0)).max(axis=1)
        eye_room, point_room = self.at(eyes), self.at(points)
        for way in np.flatnonzero(gap <= radius).tolist():
            near_eyes = norms(eyes - middles[way]) <= radius[way]
            near_points = norms(points - middles[way]) <= radius[way]
            # Only a line that starts and ends outside a room can skip it.
            for room in self.sides[way][self.visit[self.sides[way]]].tolist():
                rows = np.flatnonzero(near_eyes & (eye_room != room))
                columns = np.flatnonzero(near_points & (point_room != room))
                if len(rows) and len(columns):
                    crossing = crosses(self.doorways[way], eyes[rows], points[columns])
                    skips[np.ix_(rows, columns)] |= crossing
        return skips

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._faces)


def crosses(line: Floats, eyes: Floats, points: Floats) -> Bools:
    """(eyes, points): whether the segment between them crosses a line of shape (2, 2)."""
    step = line[1] - line[0]
    # In these axes the line runs from (0, 0) to (1, 0).
    axes = np.stack([step, left_normal(step)], axis=1) / (step @ step)
    (x0, y0), (x1, y1) = ((eyes - line[0]) @ axes).T[:, :, None], ((points - line[0]) @ axes).T
    # Where the sides differ, the segment meets y = 0 at x = weighted / apart.
    weighted, apart = x0 * np.abs(y1) + x1 * np.abs(y0), np.abs(y0) + np.abs(y1)
    return ((y0 > 0) != (y1 > 0)) & (weighted >= 0) & (weighted <= apart)
