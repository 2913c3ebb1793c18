"""Dividing levels into rooms at their doorways, and keeping the chosen rooms and levels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..errors import InputError
from ..geometry import linework as lw
from ..geometry.footprint import clean_footprint
from ..geometry.precision import GRID
from ..model import RoomLabel
from .bridges import Bridger
from .imported import Imported, Room
from .names import pick
from .sketch import ON_LINE, extended, narrower, no_segments
from .wall_areas import WALL

DOORWAY = 1.9  # the widest opening that still parts two rooms


def rooms_of(imported: Imported) -> list[Room]:
    """Every room, level by level and the largest first. Their numbers count from 1."""
    rooms: list[Room] = []
    for index, level in enumerate(imported.levels):
        given = [room for room in imported.rooms if room.level == index]
        areas = [room for room in given if room.shape.area] or [
            Room("", cell, index) for cell in divided(level.footprint)
        ]
        areas = [replace(a, shape=lw.merged(a.shape.intersection(level.footprint))) for a in areas]
        labels = [room for room in given if not room.shape.area]
        for area in sorted(areas, key=lambda a: (-round(a.shape.area, 2), a.shape.bounds)):
            names = [area.name, *(own.name for own in labels if area.shape.contains(own.shape))]
            if area.shape.area > 0.01:
                rooms.append(
                    replace(area, name=next(filter(None, names), f"Room {len(rooms) + 1}"))
                )
    return rooms


def labels_of(rooms: Sequence[Room], floor: MultiPolygon) -> tuple[RoomLabel, ...]:
    """The names and room polygons that lie on this floor, as the planner takes them."""
    shapely.prepare(floor)
    return tuple(
        RoomLabel(room.name, place, lw.merged(room.shape) if room.shape.area else None)
        for room in rooms
        if not room.shape.is_empty
        and shapely.intersects_xy(floor, *(place := lw.place_of(room.shape)))
    )


def narrowed(imported: Imported, storeys: Sequence[str], rooms: Sequence[str]) -> Imported:
    """Only the wanted levels and rooms; wanting none keeps all."""
    names = [level.name for level in imported.levels]
    kept = sorted(pick(storeys, names, "storey")) or list(range(len(names)))
    if not rooms:
        return imported.only(kept)
    found = rooms_of(imported)
    picked = sorted(pick(rooms, [room.name for room in found], "room"))
    chosen = [found[index] for index in picked if found[index].level in kept]
    if not chosen:
        raise InputError("None of the chosen rooms is on a chosen storey. See --list.")
    return _with_rooms(imported, found, chosen)


def _with_rooms(imported: Imported, rooms: list[Room], chosen: list[Room]) -> Imported:
    """The chosen rooms and the doorways between them."""
    levels = list(imported.levels)
    kept = sorted({room.level for room in chosen})
    for index in kept:
        floor = levels[index].footprint
        own = [room.shape for room in chosen if room.level == index]
        taken = lw.merged([room.shape for room in rooms if room.level == index])
        between = lw.polygons_of(shapely.difference(floor, taken, grid_size=GRID))
        doorways = [p for p in between if shapely.dwithin(own, p, 4 * ON_LINE).sum() > 1]
        joined = shapely.union_all([*own, *doorways], grid_size=GRID).simplify(ON_LINE)
        levels[index] = replace(levels[index], footprint=clean_footprint(joined))
    repairs = [
        repair
        for repair in imported.repairs
        if levels[repair.level].footprint.dwithin(shapely.Point(repair.place), 0.1)
    ]
    changed = replace(imported, levels=tuple(levels), repairs=tuple(repairs), rooms=tuple(chosen))
    return changed.only(kept)


def divided(floor: MultiPolygon) -> list[Any]:
    """The floor cut across its doorways. A narrow cell is a threshold, or part of its room."""
    walls = floor.envelope.buffer(2, join_style="mitre").difference(floor)
    spans = Bridger(walls, no_segments()).straight(DOORWAY)
    cells = lw.faces_of(np.concatenate([lw.segments_of(floor), extended(spans, ON_LINE)]), GRID)
    cells = cells[shapely.contains_xy(floor, *lw.inner_points(cells).T)]
    is_small = narrower(cells, WALL)
    rooms = list(cells[~is_small])
    tree = shapely.STRtree(rooms)
    for piece in lw.merged(cells[is_small]).geoms:
        beside = tree.query(piece, "intersects")
        if len(beside) == 1:
            rooms[beside[0]] = rooms[beside[0]].union(piece)
        elif len(beside) == 0:
            rooms.append(piece)
    return rooms
