"""The floor plans of the samples, and what hangs on their walls. Metres."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely import Point, Polygon, box

from panoplace.core.geometry.footprint import clean_footprint
from panoplace.core.model import Level, RoomLabel

Hanging = tuple[str, float, float, float]  # kind, x and y near a wall, width

UPSTAIRS = 3.0
STAIRWELL = box(4.65, 3.4, 5.65, 6.6)


@dataclass(frozen=True)
class Storey:
    level: Level
    hangings: list[Hanging]
    floor: str = "oak"
    wall_height: float = 2.7


def _level(
    name: str,
    floor: list[Any],
    solid: list[Any],
    names: dict[str, tuple[float, float]],
    elevation: float = 0.0,
) -> Level:
    area = shapely.union_all(floor).difference(shapely.union_all(solid))
    labels = tuple(RoomLabel(room, place) for room, place in names.items())
    return Level(
        name, elevation, clean_footprint(shapely.set_precision(area, 0.001)), labels=labels
    )


def _on_circle(radius: float, degrees: float) -> tuple[float, float]:
    return radius * math.cos(math.radians(degrees)), radius * math.sin(math.radians(degrees))


def _band(inner: float, outer: float, start: float, end: float) -> Polygon:
    angles = np.linspace(start, end, round((end - start) / 4) + 1)
    return Polygon(
        [*(_on_circle(outer, a) for a in angles), *(_on_circle(inner, a) for a in angles[::-1])]
    )


def flat() -> Storey:
    rooms = [
        box(0, 0, 5.6, 4.6),  # living room
        Polygon([(1.2, 0), (1.9, -0.9), (3.7, -0.9), (4.4, 0)]),  # its bay
        box(0, 4.75, 3.4, 8.4),  # kitchen
        box(3.55, 6.2, 5.6, 8.4),  # bathroom
        box(3.55, 4.75, 9.3, 6.05),  # hall
        box(5.75, 6.05, 7.4, 8.4),  # entrance
        box(5.75, 0.4, 9.3, 4.6),  # bedroom
        box(9.45, 1.8, 12.4, 6.05),  # second bedroom
        box(7.55, 6.2, 11.0, 8.4),  # study
    ]
    doorways = [
        box(0.9, 4.6, 2.7, 4.75),
        box(4.1, 4.6, 5.2, 4.75),
        box(6.2, 4.6, 7.1, 4.75),
        box(9.3, 4.95, 9.45, 5.85),
        box(4.2, 6.05, 5.0, 6.2),
        box(8.0, 6.05, 8.9, 6.2),
    ]
    chimney = box(0, 1.7, 0.4, 3.0)
    hangings: list[Hanging] = [
        ("window", 2.8, -0.9, 1.5),
        ("window", 1.7, 8.4, 1.8),
        ("window", 7.5, 0.4, 1.8),
        ("window", 12.4, 3.9, 1.8),
        ("window", 9.3, 8.4, 1.6),
        ("door", 6.57, 8.4, 1.0),
        ("picture", 0.4, 2.35, 0.8),
        ("picture", 5.6, 2.3, 1.5),
        ("picture", 8.2, 4.6, 1.0),
        ("picture", 10.9, 6.05, 1.2),
    ]
    names = {
        "Living Room": (2.8, 2.3),
        "Kitchen": (1.7, 6.6),
        "Bathroom": (4.6, 7.3),
        "Hall": (6.6, 5.4),
        "Bedroom": (7.5, 2.5),
        "Guest Room": (10.9, 3.9),
        "Study": (9.3, 7.3),
    }
    return Storey(_level("Flat", rooms + doorways, [chimney], names), hangings)


def office() -> Storey:
    lefts = [8.15 + 4.15 * index for index in range(5)]
    floor = [
        box(0, -3.5, 8, 8.55),  # lobby
        box(8, 0, 28.75, 4.4),  # corridor
        *(box(x, 4.55, x + 4, 8.55) for x in lefts),  # offices
        *(box(x + 0.4, 4.4, x + 1.4, 4.55) for x in lefts),
        box(12.3, -4.6, 20.45, -0.15),  # meeting room
        box(13.2, -0.15, 15.0, 0),
        box(22.6, -2.6, 28.75, 0),  # tea kitchen
    ]
    pillars = [
        *(box(x + 1.8, 1.95, x + 2.3, 2.45) for x in lefts),
        *(Point(x, y).buffer(0.3, quad_segs=4) for x in (2.6, 5.4) for y in (-0.3, 5.3)),
    ]
    hangings: list[Hanging] = [
        *(("window", x + 2, 8.55, 2.6) for x in (-0.2, 3.9, *lefts)),
        *(("picture", x + 2.8, 4.4, 1.3) for x in lefts),
        ("window", 14.4, -4.6, 2.6),
        ("window", 18.4, -4.6, 2.6),
        ("window", 28.75, 1.0, 3.0),
        ("door", 0, 2.4, 1.8),
    ]
    names = {
        "Lobby": (4.0, 2.5),
        "Corridor": (16.4, 2.2),
        **{f"Office {number}": (x + 2, 6.5) for number, x in enumerate(lefts, 1)},
        "Meeting Room": (16.4, -2.4),
        "Tea Kitchen": (25.7, -1.3),
    }
    return Storey(_level("Office", floor, pillars, names), hangings, "carpet", 2.9)


def gallery() -> Storey:
    floor = [
        _band(6.5, 12, 0, 164),
        Point(_on_circle(9.25, 182)).buffer(4.4, quad_segs=10),  # rotunda
        box(5.5, -4, 13, 0),  # foyer
    ]
    screens = [_band(9.1, 9.35, start, start + 24) for start in (18, 66, 114)]
    column = Point(_on_circle(9.25, 182)).buffer(0.6, quad_segs=5)
    hangings: list[Hanging] = [
        *(("picture", *_on_circle(12, a), 1.3 + a % 5 / 8) for a in range(10, 160, 16)),
        *(("picture", *_on_circle(6.5, a), 1.2) for a in range(18, 150, 32)),
        *(("picture", *_on_circle(r, a), 1.4) for a in (28, 76, 124) for r in (9.1, 9.35)),
        ("door", 9.25, -4, 2.0),
    ]
    names = {"Foyer": (9.25, -2.0), "Gallery": (5.4, 7.5), "Rotunda": (-9.2, -2.5)}
    return Storey(_level("Gallery", floor, [*screens, column], names), hangings, "stone", 3.4)


def house() -> list[Storey]:
    west = [box(0, 0, 4.5, 5.2), box(0, 5.35, 4.5, 8.4), box(4.5, 7.0, 4.65, 7.9)]
    hall = box(4.65, 0, 8.25, 8.4)
    ground = [
        *west,  # living room and study
        hall,
        box(8.4, 0, 12.6, 8.4),  # kitchen and dining room
        box(4.5, 0.9, 4.65, 2.7),
        box(8.25, 0.9, 8.4, 2.7),
        box(8.25, 6.0, 8.4, 7.0),
    ]
    upper = [
        *west,  # bedroom and bathroom
        hall,
        box(8.4, 0, 12.6, 4.1),  # child's room
        box(8.4, 4.25, 12.6, 8.4),  # guest room
        box(4.5, 0.9, 4.65, 1.8),
        box(8.25, 0.9, 8.4, 1.8),
        box(8.25, 7.0, 8.4, 7.9),
    ]
    shared: list[Hanging] = [
        ("window", 2.25, 0, 2.2),
        ("window", 10.5, 0, 2.2),
        ("window", 6.45, 8.4, 1.6),
        ("window", 2.25, 8.4, 1.6),
        ("picture", 8.25, 4.3, 1.4),
    ]
    below: list[Hanging] = [
        ("door", 6.45, 0, 1.1),
        ("window", 12.6, 2.2, 2.0),
        ("window", 12.6, 6.2, 1.6),
        ("picture", 0, 2.7, 1.6),
        ("picture", 2.1, 5.2, 0.9),
        ("picture", 8.4, 4.3, 1.1),
        ("picture", 1.4, 5.35, 0.9),
    ]
    above: list[Hanging] = [
        ("window", 6.45, 0, 1.6),
        ("window", 10.5, 8.4, 1.6),
        ("picture", 0, 2.5, 1.4),
        ("picture", 4.65, 5.0, 1.6),
        ("picture", 12.6, 2.6, 0.9),
        ("picture", 11.6, 4.1, 0.7),
        ("picture", 12.6, 6.6, 1.2),
    ]
    day = {
        "Living Room": (2.2, 2.6),
        "Study": (2.2, 6.9),
        "Hall": (6.45, 1.5),
        "Kitchen": (10.5, 4.2),
    }
    night = {
        "Bedroom": (2.2, 2.6),
        "Bathroom": (2.2, 6.9),
        "Landing": (6.45, 1.5),
        "Child's Room": (10.5, 2.0),
        "Guest Room": (10.5, 6.3),
    }
    return [
        Storey(_level("Ground", ground, [], day), shared + below),
        Storey(_level("Upstairs", upper, [], night, UPSTAIRS), shared + above),
    ]
