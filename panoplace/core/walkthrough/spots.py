"""Good spots and cramped ones.

A spot is good if it keeps the stand-off from walls and tall furniture. In a tight place it is
enough to keep 70% of the best distance within a metre in the same room. Where low furniture or
zones take every such spot of a room, the roomiest that are left count as good.

Method: a point within a metre of p that lies in the medial disc (c, r) is at most
r - max(|p - c| - 1, 0) from a wall, and the best disc attains that.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np
import shapely

from ..arrays import best_in_squares, norms
from ..geometry import linework
from ..geometry.walls import area_of
from ..model import Bools, Floats, Ints
from ..rooms.finding import axis_of
from ..settings import STAND_OFF
from ..tolerances import WELD
from ..visibility.candidates import grid_on, narrow_spots, spacing_of
from ..visibility.site import Site

_OF_THE_BEST, _NEARBY = 0.7, 1.0  # a share of the best distance within so many metres
_OF_THE_ROOMIEST = 0.85  # of the best distance at any legal spot of the room
_OPEN_PLAN = 2.1  # metres: beside a narrower doorway, its jambs are near enough to count
_PLACES_A_REACH = 3  # places of open floor along one reach
_DISC_STEP = 0.1  # metres between the discs that are kept
_BATCH = 256  # points that are compared with the discs at a time


class Spots:
    """Judges points (n, 2) in site coordinates."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self._stand_off = site.settings.stand_off or STAND_OFF
        self._in_view = site.floor if site.screens.is_empty else area_of(site.floor - site.screens)
        self._in_view = self._in_view or site.floor
        self._edge = self._in_view.boundary
        shapely.prepare(self._edge)
        self._most_wanted: dict[int, float] = {}

    def distance(self, points: Floats) -> Floats:
        """Metres to the nearest wall or tall furniture."""
        lines = shapely.shortest_line(self._edge, linework.points_of(points))
        return np.asarray(shapely.length(lines))

    def depth(self, points: Floats) -> Floats:
        """Metres into a room: as `distance`, but an open boundary with the next room counts too."""
        doorways = self._site.rooms.doorways
        wide = linework.lines_of(doorways[linework.lengths_of(doorways) > _OPEN_PLAN])
        if not len(wide):
            return self.distance(points)
        to_wide = shapely.distance(shapely.multilinestrings(wide), linework.points_of(points))
        return np.minimum(self.distance(points), to_wide)

    def cramped(self, points: Floats) -> Bools:
        """Whether each point is in a room, but no good spot."""
        room, distance = self._site.rooms.at(points), self.distance(points)
        # The slack keeps a planned camera good once a file or Blender has rounded its position.
        return (room >= 0) & (self.roominess(points, room, distance + WELD) < 1)

    def roominess(self, points: Floats, room: Ints, distance: Floats) -> Floats:
        """Each point's distance as a share of that which would make it good."""
        wanted = np.full(len(points), self._stand_off)
        tight = np.flatnonzero((distance < self._stand_off) & (room >= 0))
        for index in np.unique(room[tight]).tolist():
            mine = tight[room[tight] == index]
            best = np.concatenate(
                [
                    self._best_nearby(points[batch], index)
                    for batch in np.array_split(mine, 1 + len(mine) // _BATCH)
                ]
            )
            wanted[mine] = np.minimum(_OF_THE_BEST * best, self._most_wanted_in(index))
        return distance / np.maximum(wanted, WELD)

    @cached_property
    def discs(self) -> tuple[Floats, Floats, Ints]:
        """The medial discs of the floor in view: (centres, radii, the room of each)."""
        site = self._site
        if site.screens.is_empty:
            axes = [axis_of(level.footprint) for level in site.levels]
            centre = np.concatenate([a.centre - s for a, s in zip(axes, site.shift, strict=True)])
        else:
            axes = [axis_of(self._in_view)]
            centre = axes[0].centre
        radius = np.concatenate([axis.radius for axis in axes])
        kept = best_in_squares(centre, radius, _DISC_STEP)
        return centre[kept], radius[kept], site.rooms.at(centre[kept])

    @cached_property
    def open_floor(self) -> Floats:
        """Places (n, 2) in rooms worth a visit that are beyond the open floor reach of any wall."""
        site, reach = self._site, self._site.settings.room_reach
        if reach is None or not (self.discs[1] > reach).any():
            return np.empty((0, 2))
        deep = site.floor.buffer(-reach)
        places = grid_on(site, reach / _PLACES_A_REACH)
        middles = linework.inner_points(shapely.get_parts(deep))
        places = np.concatenate([places[shapely.contains_xy(deep, *places.T)], middles])
        places = places[~shapely.intersects_xy(site.screens, *places.T)]
        return places[site.rooms.visit[site.rooms.at(places)]]

    def _best_nearby(self, points: Floats, room: int) -> Floats:
        centre, radius, home = self.discs
        gap = np.maximum(points.min(axis=0) - centre, centre - points.max(axis=0)).max(axis=1)
        near = (home == room) & (gap < radius + _NEARBY)
        beyond = np.maximum(norms(points[:, None] - centre[near]) - _NEARBY, 0)
        return (radius[near] - beyond).max(axis=1, initial=0.0)

    def _most_wanted_in(self, room: int) -> float:
        """The stand-off, or less if no legal spot of the room has it."""
        site = self._site
        if site.obstacles.is_empty and site.zone is None:
            return self._stand_off
        if room not in self._most_wanted:
            points = self.grid[shapely.contains_xy(site.rooms.area(room), *self.grid.T)]
            points = points[site.allows(points)]
            best = self.distance(points).max() if len(points) else np.inf
            self._most_wanted[room] = min(self._stand_off, _OF_THE_ROOMIEST * best)
        return self._most_wanted[room]

    @cached_property
    def grid(self) -> Floats:
        """Points (n, 2) all over the floor, and wherever furniture or zones leave only a strip."""
        site, spacing = self._site, spacing_of(self._site)
        if site.obstacles.is_empty and site.zone is None:
            return grid_on(site, spacing)
        return np.concatenate([grid_on(site, spacing), narrow_spots(site, spacing)])
