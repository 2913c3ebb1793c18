"""What the user is told where the building could have been read otherwise."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import at
from ..model import Bools, Floats, Point, Remark
from . import raster
from .building import WORTH_A_WORD, Doubt
from .raster import Grid
from .spaces import Spaces

_MOST_OF_A_KIND = 3
_LEAST_WIDTH = 1.0  # metres: the strip under the eaves is no porch
_TAKE = "To plan it, use {inside}."
_TEXTS = {
    "no_door": "No door was found to the {area} at {place}. It is planned, with no link to it.",
    "no_stair": "No stair was found to the {area} at {place}, {height} high. It is planned, "
    "with no link to it.",
    "open": "The {area} at {place} lacks a wall, and was taken for a room.",
    "solid": "The {area} at {place} may be the inside of an object, but no other room was found.",
    "elsewhere": "Left out another building of {area} at {place}. " + _TAKE,
    "unreached": "Left out {area} at {place}, {height} high: no stair leads there. " + _TAKE,
    "sealed": "Left out {area} at {place}: it looks like the inside of an object. " + _TAKE,
    "yard": "Left out {area} at {place}: it looks like a yard, porch or balcony. " + _TAKE,
    "void": "Left out {area} at {place}: it is indoors but has no floor. Model one to plan it.",
    "raised": "Left out {area} at {place}: it is raised, and no steps lead onto it.",
    "far": "Left out the walls round {place}, far from the rest. To plan those, use {inside}.",
    "missed": "There is no indoor floor at {place}, so that choice had no effect.",
}


def doubts_about(grid: Grid, levels: Sequence[Spaces], planned: Sequence[int]) -> list[Doubt]:
    """Large parts of the planned levels that the rules took in or left out."""
    doubts: list[Doubt] = []
    for index in planned:
        spaces = levels[index]
        enclosure = spaces.floor.enclosure
        unused = (enclosure.rooms > 0) & enclosure.indoors & spaces.is_floorless
        masks = {"open": enclosure.open_rooms, "yard": enclosure.yards}
        masks |= {"void": unused, "raised": spaces.floor.raised}
        for kind, mask in masks.items():
            mask = raster.touching(mask, raster.shrunk(mask, grid.cells(_LEAST_WIDTH / 2)))
            labels = raster.labelled(mask)
            areas = raster.counts(labels, mask) * grid.cell**2
            least = WORTH_A_WORD * (2 if kind == "raised" else 1)
            doubts += [(kind, index, labels == label) for label in np.flatnonzero(areas >= least)]
    return doubts


def weightiest(grid: Grid, doubts: Sequence[Doubt]) -> tuple[list[Doubt], int]:
    """The largest few of each kind, and how many more there are."""
    kept: list[Doubt] = []
    for doubt in sorted(doubts, key=lambda doubt: -grid.area(doubt[2])):
        if sum(other[0] == doubt[0] for other in kept) < _MOST_OF_A_KIND:
            kept.append(doubt)
    return kept, len(doubts) - len(kept)


def middle_of(grid: Grid, cells: Bools) -> Floats:
    """A point well inside a mask."""
    while (inner := raster.shrunk(np.pad(cells, 1), 3)[1:-1, 1:-1]).any():
        cells = inner
    found = np.flatnonzero(cells)
    return grid.centres(found[len(found) // 2])


def remark_on(kind: str, level: int, point: Floats, area: float, unit: float) -> Remark:
    """`point` is (x, y, z) in metres, and `unit` the metres in a unit of the file."""
    place: Point = float(point[0]), float(point[1])
    spelt = point if kind in ("unreached", "sealed") else point[:2]
    inside = "--inside=" + ",".join(f"{round(value, 2) / unit:.6g}" for value in spelt)
    text = _TEXTS[kind].format(
        area=f"{area:.1f} m²", place=at(place), height=f"{point[2]:.2f} m", inside=inside
    )
    return Remark(text, level, place, warning=True)
