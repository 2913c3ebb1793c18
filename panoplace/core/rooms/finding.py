"""The rooms and doorways of a level.

Steps: cut the floor at its necks and at the doors that the source knows; take back cuts that only
part off a scrap; apply the user's splits and merges in order; then name and skip rooms by place.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
import shapely
from shapely import MultiLineString, MultiPolygon, Polygon

from ..errors import at
from ..geometry import linework
from ..model import Doorway, Floats, Level, Point, Remark, Room, RoomEdit, RoomLabel
from . import cuts as cutting
from .medial_axis import MedialAxis, medial_axis
from .naming import room_names
from .necks import necks

_SCRAP = 0.7  # square metres: a smaller piece is a recess of the room beside it
_LEAST_AREA, _LEAST_WIDTH = 2.0, 1.0  # of a room worth a visit; a smaller one is a cupboard
_SAME_DOOR = 0.4  # metres between two cuts through one doorway
_NEAR = 0.3  # metres off the floor at which a label or an edit still finds its room
_CENTRED = 0.9  # a room's centroid is its centre if it has this share of the best clearance


@dataclass(frozen=True)
class _Found:
    rooms: tuple[Room, ...]
    doorways: tuple[Doorway, ...]
    idle: tuple[RoomEdit, ...]  # edits that changed nothing


def with_rooms(level: Level) -> Level:
    """The level with its rooms and doorways worked out afresh."""
    found = _of_level(level)
    return replace(level, rooms=found.rooms, doorways=found.doorways)


def room_at(level: Level, place: Point) -> int | None:
    """Which of the level's rooms holds a place, or lies just beside it."""
    return _nearest([room.footprint for room in level.rooms], place)


def edit_remarks(levels: Sequence[Level]) -> list[Remark]:
    """A warning for each of the user's edits that no longer finds its rooms."""
    needs = {"merge": "two rooms that meet", "split": "room to cross"}
    return [
        Remark(
            f"The {edit.action} at {at(edit.place)} finds no {needs.get(edit.action, 'room')}, "
            "and was left out. Remove it or make it again.",
            index,
            edit.place if np.isfinite(edit.place).all() else None,
            warning=True,
        )
        for index, level in enumerate(levels)
        for edit in _of_level(level).idle
    ]


@lru_cache(maxsize=16)
def axis_of(floor: MultiPolygon) -> MedialAxis:
    """The medial axis, kept because every edit of the rooms and every plan needs it again."""
    return medial_axis(floor)


def _of_level(level: Level) -> _Found:
    labels, edits = tuple(level.labels), tuple(level.room_edits)
    return _find(level.footprint, labels, level.doors, level.shut_doors, level.glass, edits)


@lru_cache(maxsize=16)
def _find(
    floor: MultiPolygon,
    labels: tuple[RoomLabel, ...],
    doors: MultiLineString,
    shut_doors: MultiPolygon,
    glass: MultiLineString,
    edits: tuple[RoomEdit, ...],
) -> _Found:
    if floor.is_empty:
        return _Found((), (), ())
    leaves = [_leaf(door) for door in linework.polygons_of(shut_doors)]
    known = [*shapely.get_parts(doors), *map(shapely.LineString, leaves)]
    layout = _Layout(floor, _first_cuts(floor, labels, known, glass), labels)
    layout.absorb_scraps()
    idle = tuple(edit for edit in edits if not layout.apply(edit))
    return _Found(layout.rooms(), tuple(_doorways(layout, shut_doors)), idle)


def _first_cuts(
    floor: MultiPolygon,
    labels: Sequence[RoomLabel],
    doors: list[shapely.LineString],
    glass: MultiLineString,
) -> Floats:
    """Cuts at the necks, and at the source's doors where there is no neck."""
    axis = axis_of(floor)
    cuts = np.concatenate(
        [cutting.at_necks(axis, *necks(axis, labels, glass)), cutting.at_doors(floor, doors)]
    )
    if not len(cuts):
        return cuts
    middles = linework.points_of(cuts.mean(axis=1))
    one, other = shapely.STRtree(middles).query(middles, "dwithin", distance=_SAME_DOOR)
    return np.delete(cuts, other[one < other], axis=0)


class _Layout:
    """A floor with its cuts, the faces between them, and what is said of places in them."""

    def __init__(self, floor: MultiPolygon, cuts: Floats, labels: Sequence[RoomLabel]) -> None:
        self._floor = floor
        self._labels = [label for label in labels if label.name.strip()]
        self._renames: list[RoomLabel] = []
        self._skips: list[Point] = []
        self._cut(cuts)

    def _cut(self, cuts: Floats) -> None:
        faces = cutting.faces_between(self._floor, cuts)
        # Rooms are numbered as one reads a plan: in bands from the top, then from the left.
        x, y = shapely.get_coordinates(shapely.centroid(faces)).round(3).T
        self.faces = [faces[i] for i in np.lexsort((x, (y.max() - y) // 2.5))]
        sides = cutting.sides_of(cuts, self.faces)
        parts = (sides[:, 0] != sides[:, 1]) & (sides.min(axis=1) >= 0)
        self.cuts, self.sides = cuts[parts], sides[parts]

    def absorb_scraps(self) -> None:
        """Give each scrap of floor to the room on which it opens most widely."""
        while True:
            widths = linework.lengths_of(self.cuts)
            scraps = np.intersect1d(np.flatnonzero(shapely.area(self.faces) < _SCRAP), self.sides)
            if not len(scraps):
                return
            widest = [(widths * (self.sides == scrap).any(axis=1)).argmax() for scrap in scraps]
            self._cut(np.delete(self.cuts, widest, axis=0))

    def apply(self, edit: RoomEdit) -> bool:
        """Make the edit, and say whether it found its rooms."""
        if edit.action == "split":
            before = len(self.faces)
            stroke = cutting.along_stroke(self.faces, edit.place, edit.to or edit.place)
            self._cut(np.concatenate([self.cuts, stroke]))
            return len(self.faces) > before
        room = _nearest(self.faces, edit.place)
        if room is None:
            return False
        if edit.action == "merge":
            return self._merge(room, _nearest(self.faces, edit.to or edit.place))
        if edit.action == "skip":
            self._skips.append(edit.place)
        else:
            self._renames.append(RoomLabel(edit.name, edit.place))
        return True

    def _merge(self, room: int, added: int | None) -> bool:
        if added is None or added == room:
            return added == room
        between = np.isin(self.sides, [room, added]).all(axis=1)
        if between.any() and self._given_names()[room]:
            self._labels = [x for x in self._labels if _nearest(self.faces, x.place) != added]
            self._renames = [x for x in self._renames if _nearest(self.faces, x.place) != added]
        self._cut(self.cuts[~between])
        return bool(between.any())

    def _given_names(self) -> list[list[str]]:
        """For each face: all that the source calls it, or the last thing that the user did."""
        names: list[list[str]] = [[] for _ in self.faces]
        tree = shapely.STRtree(self.faces)
        for label in (*self._labels, *self._renames):
            room = tree.query_nearest(shapely.Point(label.place), _NEAR, all_matches=False)
            for index in room.tolist():
                kept = [] if label in self._renames else names[index]
                names[index] = [*kept, label.name] if label.name.strip() else []
        return names

    def rooms(self) -> tuple[Room, ...]:
        given = self._given_names()
        skipped = {_nearest(self.faces, place) for place in self._skips}
        centres, widths = _centres(self.faces)
        areas = shapely.area(self.faces)
        large = (areas >= _LEAST_AREA) & (widths >= _LEAST_WIDTH)
        # However small the floor is, or what is left of it, it is there to be seen.
        large[np.where([i in skipped for i in range(len(areas))], 0, areas).argmax()] = True
        return tuple(
            Room(
                name,
                MultiPolygon([self.faces[i]]),
                centres[i],
                named=bool(given[i]),
                visit=bool(large[i]) and i not in skipped,
                skipped=i in skipped,
            )
            for i, name in enumerate(room_names(given, large.tolist()))
        )


def _centres(faces: list[Polygon]) -> tuple[list[Point], Floats]:
    """The middle of each face, and the width of the largest circle in it."""
    circles = shapely.maximum_inscribed_circle(faces, 0.03)
    radius, centroids = shapely.length(circles), shapely.centroid(faces)
    clear = shapely.distance(shapely.boundary(faces), centroids) >= _CENTRED * radius
    centred = clear & shapely.contains(faces, centroids)
    points = shapely.get_coordinates(np.where(centred, centroids, shapely.get_point(circles, 0)))
    return [(x, y) for x, y in points.tolist()], 2 * radius


def _nearest(shapes: Sequence[Polygon | MultiPolygon], place: Point) -> int | None:
    if not shapes or not np.isfinite(place).all():
        return None
    distance = shapely.distance(shapes, shapely.Point(place))
    return int(distance.argmin()) if distance.min() <= _NEAR else None


def _doorways(layout: _Layout, shut_doors: MultiPolygon) -> list[Doorway]:
    """One for each cut, and one for each shut door that the footprint counts as wall."""
    middles = linework.points_of(layout.cuts.mean(axis=1))
    shut = shapely.dwithin(shut_doors, middles, _SAME_DOOR / 2).tolist()
    found = list(zip(layout.cuts.tolist(), layout.sides.tolist(), shut, strict=True))
    for door in linework.polygons_of(shut_doors):
        contact = shapely.area(shapely.intersection(layout.faces, door.buffer(_SAME_DOOR / 8)))
        is_cut = shapely.dwithin(door, middles, _SAME_DOOR / 2).any()
        if np.count_nonzero(contact) >= 2 and not is_cut:
            found.append((_leaf(door).tolist(), np.argsort(-contact)[:2].tolist(), True))
    return [
        Doorway((x0, y0), (x1, y1), (min(pair), max(pair)), is_shut)
        for ((x0, y0), (x1, y1)), pair, is_shut in found
    ]


def _leaf(door: Polygon) -> Floats:
    """The longer middle line of the box round a door, of shape (2, 2)."""
    corners = shapely.get_coordinates(shapely.oriented_envelope(door))
    middles = (corners[:-1] + corners[1:]) / 2
    lines = np.stack([middles[:2], middles[2:]], axis=1)
    return lines[linework.lengths_of(lines).argmax()]
