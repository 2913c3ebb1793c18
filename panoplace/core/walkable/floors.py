"""Which patches are floors, and how they group into levels.

Patches are judged from the lowest up. One that is indoors is a floor unless it stands on another,
as a bed or a table does. Then it is a floor only if it takes up a room of its own, or is large
and has steps up to it.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..geometry.graph import components
from ..model import Bools, Floats, Ints
from . import raster
from .enclosure import EYE, Enclosure
from .extent import WallFaces
from .heightfield import Heightfield
from .surfaces import HEADROOM, Surfaces

UNEVEN = 0.08  # metres by which one floor may rise and fall
SAME_LEVEL = 0.4  # floors this near in height are platforms of one level
STOREY = 1.9  # the least height from one floor to another over it
_LEAST_FLOOR = 1.2  # square metres
_LEAST_RAISED = 6.0  # larger than a bed or a stair's landing

Enclose = Callable[[float], Enclosure]


@dataclass(frozen=True, eq=False)
class Floor:
    """The floor of one level."""

    elevation: float
    patches: Ints
    rise: Floats  # of each cell over the elevation; NaN where nobody can stand
    enclosure: Enclosure
    raised: Bools  # level surfaces with headroom that are no floor: beds, tables, a stage

    @property
    def standing(self) -> Bools:
        return np.asarray(np.isfinite(self.rise))


def floors_of(surfaces: Surfaces, enclose: Enclose) -> list[Floor]:
    """Lowest first."""
    areas = _floor_areas(surfaces, enclose)
    is_floor = areas > 0
    floors: list[Floor] = []
    while areas.any():
        spots = surfaces.patch == areas.argmax()
        rooms = enclose(_rough(surfaces.heights[areas.argmax()])).rooms.ravel()[surfaces.cell]
        elevation = raster.median(surfaces.height[spots & (rooms > 0)], surfaces.height[spots][0])
        patches = np.flatnonzero((areas > 0) & (np.abs(surfaces.heights - elevation) <= SAME_LEVEL))
        if not floors or areas[patches].sum() >= _LEAST_RAISED:
            floors.append(_floor(surfaces, elevation, patches, is_floor, enclose(elevation)))
        areas[patches] = 0
    return sorted(floors, key=lambda floor: floor.elevation)


def _floor(
    surfaces: Surfaces, elevation: float, patches: Ints, is_floor: Bools, enclosure: Enclosure
) -> Floor:
    over = surfaces.height - elevation
    is_level = np.abs(over) <= UNEVEN
    spots = surfaces.roomy & (is_level | np.isin(surfaces.patch, patches))
    of_patch = np.round(surfaces.heights - elevation, 3)
    of_patch[np.abs(of_patch) <= UNEVEN] = 0.0
    rise = np.full(surfaces.grid.shape, np.nan)
    rise.ravel()[surfaces.cell[spots]] = np.where(is_level, 0.0, of_patch[surfaces.patch])[spots]
    rise[~enclosure.indoors] = np.nan
    is_raised = surfaces.roomy & ~is_floor[surfaces.patch] & (over > UNEVEN) & (over < EYE)
    is_raised &= (surfaces.areas >= _LEAST_RAISED)[surfaces.patch]
    raised = surfaces.grid.mask(surfaces.cell[is_raised]) & enclosure.indoors
    return Floor(elevation, patches, rise, enclosure, raised)


def _floor_areas(surfaces: Surfaces, enclose: Enclose) -> Floats:
    """For each patch, its square metres indoors if it is a floor, and else 0."""
    grid = surfaces.grid
    areas = np.zeros(len(surfaces.areas))
    joined = components(len(areas), surfaces.patch[surfaces.steps])
    is_large = (surfaces.areas >= _LEAST_FLOOR)[surfaces.patch]
    spots = np.flatnonzero(is_large & (surfaces.headroom >= STOREY))  # less is over a hung ceiling
    spots = spots[np.argsort(surfaces.patch[spots], kind="stable")]
    patches, first = np.unique(surfaces.patch[spots], return_index=True)
    cells_of = dict(zip(patches.tolist(), np.split(surfaces.cell[spots], first[1:]), strict=False))

    base, below = -np.inf, None  # the last height at which a storey began, and its enclosure
    taken = np.zeros(grid.shape, dtype=bool)  # the floor found since then
    for patch in sorted(cells_of, key=lambda patch: surfaces.heights[patch]):
        height, cells = float(surfaces.heights[patch]), cells_of[patch]
        is_over = below is not None and below.indoors.ravel()[cells].mean() > 0.5
        is_raised = is_over and height - base < STOREY
        if not is_raised and not surfaces.is_flat[patch]:
            continue
        if not raster.shrunk(_cropped(grid, cells), grid.cells(0.3)).any():
            continue
        enclosure = below if below and is_raised else enclose(_rough(height))
        cells = cells[enclosure.indoors.ravel()[cells]]
        area = len(cells) * grid.cell**2
        if area < _LEAST_FLOOR:
            continue
        if not is_raised:
            if height - base >= STOREY:
                taken[:] = False
            base, below = height, enclosure
        elif height - base > UNEVEN:
            has_steps = joined[patch] in joined[areas > 0]
            is_level = (np.abs(surfaces.heights[areas > 0] - height) <= 0.02).any()
            is_platform = area >= _LEAST_RAISED and (has_steps or is_level)
            if not is_platform and not _fills_rooms(enclosure.rooms, cells, taken):
                continue
        areas[patch] = area
        taken.ravel()[cells] = True
    return areas


def _rough(height: float) -> float:
    """Near heights share an enclosure, which is costly to find."""
    return round(height * 5) / 5


def _cropped(grid: raster.Grid, cells: Ints) -> Bools:
    """A mask of the cells that is only just larger than they are."""
    row, column = np.divmod(cells, grid.shape[1])
    mask = np.zeros((np.ptp(row) + 3, np.ptp(column) + 3), dtype=bool)
    mask[row - row.min() + 1, column - column.min() + 1] = True
    return mask


def _fills_rooms(rooms: Ints, cells: Ints, lower_floor: Bools) -> bool:
    """Whether most of the cells lie in rooms that have hardly any lower floor."""
    own = np.bincount(rooms.ravel()[cells], minlength=rooms.max() + 1)
    fills = (own > 4 * raster.counts(rooms, lower_floor)) & (
        3 * own > raster.counts(rooms, rooms > 0)
    )
    return bool(own[1:][fills[1:]].sum() > len(cells) / 2)


def with_missing_floors(field: Heightfield, walls: WallFaces, enclose: Enclose) -> Heightfield:
    """A model with no floor between its walls gets one at their feet, on every storey."""
    is_wall = field.top - field.bottom >= STOREY
    if not is_wall.any():
        return field
    ground = _strong(field.bottom[is_wall], np.ones(np.count_nonzero(is_wall)))[0]
    tall = (walls.top - walls.bottom >= STOREY) & (walls.bottom > ground + STOREY)
    whole = walls.areas[walls.top - walls.bottom >= STOREY].sum()
    upper = (
        _strong(walls.bottom[tall], walls.areas[tall])
        if walls.areas[tall].sum() > whole / 4
        else []
    )
    for foot in [ground, *upper]:
        enclosure = enclose(foot)
        rooms = enclosure.rooms > 0
        is_floor = (field.top > foot - EYE) & (field.top < foot + STOREY)
        has_floor = field.where(is_floor & (field.headroom() >= HEADROOM))
        if not rooms.any() or has_floor[rooms].mean() > 0.4:
            break
        field = field.with_floor(enclosure.indoors, foot)
    return field


def _strong(heights: Floats, weights: Floats) -> list[float]:
    """The heights that have much of the weight, at least a storey apart, lowest first."""
    values, index = np.unique(np.round(heights, 3), return_inverse=True)
    totals = np.bincount(index, weights)
    found: list[float] = []
    for value in np.argsort(-totals)[: np.count_nonzero(totals > 0.3 * totals.max())]:
        if all(abs(values[value] - other) > STOREY for other in found):
            found.append(float(values[value]))
    return sorted(found)
