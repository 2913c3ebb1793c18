"""Several outlines at several heights become levels."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import shapely
from shapely import MultiPolygon

from ..errors import InputError
from ..model import Level
from . import linework as lw
from .face_kinds import MARKS
from .footprint import clean_footprint

SAME_LEVEL = 0.05  # metres between outlines that still share a floor
SUNK = 0.1  # metres that something may lie below the floor it stands on
HEADROOM = 2.0  # metres: floors nearer than this are side by side, not one above the other

Outline = tuple[str, float, MultiPolygon]  # name, elevation, footprint


def levels_from_outlines(items: Iterable[Outline]) -> tuple[Level, ...]:
    """One level an elevation, lowest first, named after its largest outline.

    Outlines of one level are joined, but one that lies wholly on another's floor is a pillar.
    """
    groups: list[list[Outline]] = []
    for item in sorted(items, key=lambda item: item[1]):
        if not math.isfinite(item[1]):
            raise InputError(f"The height of {item[0]!r} is not a number. Give it a height.")
        if groups and item[1] - groups[-1][0][1] <= SAME_LEVEL:
            groups[-1].append(item)
        else:
            groups.append([item])
    return tuple(map(_level, groups))


def joined_levels(parts: Sequence[Level]) -> tuple[Level, ...]:
    """Parts at one elevation become one level, with the marks and room details of them all."""
    levels = levels_from_outlines((part.name, part.elevation, part.footprint) for part in parts)
    return tuple(_with_details(with_marks(level, parts), parts) for level in levels)


def _with_details(level: Level, parts: Sequence[Level]) -> Level:
    own = [part for part in parts if abs(part.elevation - level.elevation) <= SAME_LEVEL]
    return replace(
        level,
        labels=tuple(label for part in own for label in part.labels),
        doors=shapely.MultiLineString([door for part in own for door in part.doors.geoms]),
        shut_doors=MultiPolygon([door for part in own for door in part.shut_doors.geoms]),
        platforms=tuple(platform for part in own for platform in part.platforms),
    )


def with_marks(level: Level, marked: Sequence[Level]) -> Level:
    """The level with the marks of those others that are at its elevation."""
    own = [other for other in marked if abs(other.elevation - level.elevation) <= SAME_LEVEL]
    marks: dict[str, Any] = {
        kind: shapely.MultiLineString([line for o in own for line in getattr(o, kind).geoms])
        for kind in MARKS
    }
    return replace(level, **marks)


def level_at(levels: Sequence[Level], place: Sequence[float], sunk: float = SUNK) -> int:
    """The highest level under the place (x, y, z); of split levels, the one nearest in plan."""
    x, y, z = place
    under = [index for index, level in enumerate(levels) if level.elevation <= z + sunk]
    under.sort(key=lambda index: -levels[index].elevation)
    if not under:
        return min(range(len(levels)), key=lambda index: levels[index].elevation, default=0)
    split = [i for i in under if levels[under[0]].elevation - levels[i].elevation < HEADROOM]
    if len(split) == 1:
        return split[0]
    spot = shapely.Point(x, y)
    return min(split, key=lambda index: levels[index].footprint.distance(spot))


def _level(outlines: list[Outline]) -> Level:
    name, elevation, footprint = max(outlines, key=lambda item: item[2].area)
    if len(outlines) > 1:
        parts = [part for _, _, outline in outlines for part in outline.geoms]
        footprint = _joined(parts)
    return Level(name, float(elevation), footprint)


def _joined(parts: list[shapely.Polygon]) -> MultiPolygon:
    floor = MultiPolygon()
    for part in sorted(parts, key=lambda part: -part.area):
        is_pillar = floor.covers(part) and not any(map(part.equals, floor.geoms))
        floor = lw.merged(floor.difference(part) if is_pillar else floor.union(part))
    return clean_footprint(floor)
