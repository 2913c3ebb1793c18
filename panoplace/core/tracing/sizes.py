"""Refusing a source whose unit makes it no size for a building.

Two lengths are judged: the extent, and the elbow room, which is how far the roomier spots lie from
the nearest wall. Their geometric mean varies little from flats to halls, so it suggests the unit.
"""

from __future__ import annotations

import math

import numpy as np
import shapely

from ..errors import InputError
from ..geometry import linework as lw
from ..model import Floats
from ..tolerances import MAX_EXTENT
from ..units import METRES, NAMES, likely_units, spoken
from .enclosure import enclosed_spots

ON_PAPER = "At its printed size"
TYPICAL = 4.8  # geometric mean of a building's length and its elbow room
LEAST_EXTENT = 1.5  # metres, of a building whose size the user did not give
ELBOW_ROOM = (0.3, 25.0)  # metres: from a row of cubicles to a hangar
LONGEST = 20  # times its elbow room, for one building
PLAUSIBLE = (0.3, 4.0)  # times the typical size, for a unit to be suggested


def check_plan_size(walls: Floats, unit: float, stated: str, trusted: bool) -> None:
    """`walls` are in metres at `unit` metres a unit; `stated` says where that came from."""
    corners = walls.reshape(-1, 2)
    extent = float(np.ptp(corners, axis=0).max())
    if trusted and 1 <= extent <= MAX_EXTENT:
        return
    room = _elbow_room(walls, lw.spots_among(corners, 41))
    if LEAST_EXTENT <= extent <= MAX_EXTENT and (
        room == 0 or ELBOW_ROOM[0] <= room <= ELBOW_ROOM[1]
    ):
        return
    if extent == 0:
        raise InputError("Its lines have no length. Export the floor plan again.")
    # Several views, or a stray line, stretch the extent but not the rooms.
    room = _elbow_room(walls, enclosed_spots(walls, 41)[0]) or room
    measure = math.sqrt(min(extent, LONGEST * room) * room) if room else extent / 4
    raise size_error(f"{spoken(extent)} long", extent, measure / TYPICAL, unit, stated)


def size_error(size: str, extent: float, excess: float, unit: float, stated: str) -> InputError:
    """`excess` is how many times larger than a usual building the source seems to be."""
    units = [
        f"{NAMES[name]} (--units {name}: {spoken(extent / unit * METRES[name])})"
        for name in dict.fromkeys([*likely_units(excess / unit, typical=1.0), "m", "mm"])
        if PLAUSIBLE[0] < excess / unit * METRES[name] < PLAUSIBLE[1]
        if not math.isclose(METRES[name], unit)
    ]
    guess = " or ".join(units)
    by_scale = "give --scale (50 for 1:50), or --edge with one known length."
    if guess and stated != ON_PAPER:
        remedy = f"Its unit is probably {guess}. If it is not to scale, {by_scale}"
    elif excess < 1:
        remedy = f"It seems about {float(f'{1 / excess:.1g}'):g} times too small: {by_scale}"
        if guess:
            remedy += f" If its coordinates are real lengths, they may be {guess}."
    else:
        remedy = f"Delete what lies far from the building, or {by_scale}"
    return InputError(f"{stated}, the building is {size}, which cannot be right. {remedy}")


def _elbow_room(walls: Floats, spots: Floats) -> float:
    """A distance from the nearest wall that the roomiest fifth of the spots have."""
    if not len(spots):
        return 0.0
    tree = shapely.STRtree(lw.lines_of(walls))
    _, distances = tree.query_nearest(lw.points_of(spots), return_distance=True, all_matches=False)
    return float(np.quantile(distances, 0.8))
