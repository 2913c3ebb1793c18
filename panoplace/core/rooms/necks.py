"""Where a floor parts into rooms: a watershed of the distance to the walls.

Method: take the edges of the medial axis from the widest to the narrowest, and let each join the
basins at its two ends. An edge is a neck, and joins nothing, where it is no wider than a door and
clearly narrower than both basins. Basins that the source names differently part more readily.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import norms
from ..geometry import intervals, linework
from ..geometry.walls import Walls
from ..model import Bools, Ints, RoomLabel
from .medial_axis import MedialAxis

# A neck is at most so many metres wide, and at most this share of the narrower basin's width.
_DOOR = 1.55, 0.78  # up to a double door
_ARCH = 2.1, 0.6  # a wider opening has to be a plain one, and not between pillars
_BETWEEN_NAMES = 0.9  # the share between two named basins, at any width
_PILLAR = 5.0  # metres round; a larger hole in the floor is a block of walls
_UNNAMED = -1


def necks(
    axis: MedialAxis, labels: Sequence[RoomLabel], glass: shapely.MultiLineString
) -> tuple[Ints, Bools]:
    """The edges of the axis whose chords part rooms, and whether the source's areas meet there."""
    area, name = _marked(axis, labels)
    round_ring = np.bincount(axis.walls.ring, axis.walls.length)[axis.walls.ring]
    at_pillar = (round_ring[axis.chord_wall] < _PILLAR).any(axis=1).tolist()
    at_void = _round_a_void(axis.walls, glass)[axis.chord_wall].any(axis=1).tolist()
    parent, peak = list(range(len(axis.radius))), axis.radius.tolist()

    def basin(disc: int) -> int:
        while parent[disc] != disc:
            parent[disc] = parent[parent[disc]]
            disc = parent[disc]
        return disc

    found, by_source = [], []
    pairs, clearances = axis.pair.tolist(), axis.clearance.tolist()
    for edge in np.argsort(-axis.clearance.round(6), kind="stable").tolist():
        low, high = basin(pairs[edge][0]), basin(pairs[edge][1])
        if low == high:
            continue
        if peak[low] > peak[high]:
            low, high = high, low
        width, share = 2 * clearances[edge], clearances[edge] / peak[low]
        has_areas = _UNNAMED not in (area[low], area[high])
        if has_areas:
            parted = area[low] != area[high]
        elif name[low] != name[high] and _UNNAMED not in (name[low], name[high]):
            parted = share < _BETWEEN_NAMES
        elif at_void[edge]:
            parted = False
        else:
            is_door = width <= _DOOR[0] and share < _DOOR[1]
            parted = is_door or (width <= _ARCH[0] and share < _ARCH[1] and not at_pillar[edge])
        if parted:
            found.append(edge)
            by_source.append(has_areas)
        else:
            parent[low] = high
            area[high], name[high] = max(area[low], area[high]), max(name[low], name[high])
    return np.array(found, dtype=np.int64), np.array(by_source, dtype=bool)


def _round_a_void(walls: Walls, glass: shapely.MultiLineString) -> Bools:
    """The walls of holes that are mostly glass. A landing goes on past its stairwell."""
    panes = linework.segments_of(glass)
    is_glass = intervals.overlap(
        walls.ticks[:, 0], walls.ticks[:, 1], walls.under(panes[:, 0], panes[:, 1])
    )
    ticks = np.bincount(walls.ring, walls.ticks[:, 1] - walls.ticks[:, 0])
    # A hole runs clockwise, so the trapezoids under its walls add up to a negative area.
    mean_x, rise = (walls.start + walls.end)[:, 0] / 2, (walls.end - walls.start)[:, 1]
    is_hole = np.bincount(walls.ring, mean_x * rise) < 0
    return (is_hole & (np.bincount(walls.ring, is_glass) > ticks / 2))[walls.ring]


def _marked(axis: MedialAxis, labels: Sequence[RoomLabel]) -> tuple[list[int], list[int]]:
    """For each disc, the label whose area holds its centre, and the label that names it."""
    area = np.full(len(axis.radius), _UNNAMED)
    name = area.copy()
    areas = [(label.area, i) for i, label in enumerate(labels) if label.area]
    # The smallest comes last, so that it wins where a flat's area holds its rooms' areas.
    for shape, i in sorted(areas, key=lambda item: -item[0].area):
        held = shapely.contains_xy(shape, *axis.centre.T)
        area[held] = name[held] = i
    for i, label in enumerate(labels):
        if not label.area and len(name):
            depth = axis.radius - norms(axis.centre - label.place)
            if depth.max() > 0:
                name[depth.argmax()] = i
    return area.tolist(), name.tolist()
