"""What is indoors at one floor height.

Walls, and the lintels over their openings, are whatever is upright just above head height. Most
furniture, railings and fences end lower. Outdoors is flooded in from the edge of the grid, and
does not pass openings narrower than the gap width. What remains falls into rooms, of which porches
and yards are outdoors after all.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..geometry import linework
from ..model import Bools, Floats, Ints
from . import raster
from .heightfield import Heightfield
from .raster import Grid, counts, grown, labelled, shares
from .surfaces import HEADROOM

EYE, KNEE = 1.5, 0.3  # metres above the floor
_LINTELS = (2.05, 3.2)  # the heights between which walls and lintels are looked for
_LOWEST_WALL = 1.8
_UPRIGHT = 0.15  # a span this tall is part of an upright face
THICKEST = 0.7  # of a wall
_NARROWEST = 0.45  # of a room; anything narrower is the inside of a wall or lintel
_BUILDING = 12.0  # square metres: less could be a cupboard
_JOISTS = 0.12  # lintels cover less of a floor than this; joists and coffers cover more
# Shares of a room's edge. A corner porch is open along half, a recess in a facade along a third.
_PORCH, _RECESS = 0.4, 0.22
_BALCONY = 0.56  # open over a railing; a corner room with strip windows has half
# Shares of an open room's edge that must be wall: three sides, or as a last resort two.
THREE_WALLS, TWO_WALLS = 0.6, 0.35


@dataclass(frozen=True)
class Closing:
    """How to close the outer wall, in the grid's axes."""

    gap: float
    boundary: Any  # an area that stands in for missing walls and crops the floor, or None
    hull: bool  # the boundary goes round all the walls
    inside: Floats  # (n, 2) places that are indoors by the user's word
    least_walled: float = THREE_WALLS


@dataclass(frozen=True, eq=False)
class Enclosure:
    indoors: Bools  # rooms and inner walls, but not the reveals of the outer wall
    outdoors: Bools
    rooms: Ints  # labels; walls and lintels part them
    ceiling: Floats  # over each cell, from the floor; infinite under the sky
    height: float  # of the usual ceiling, or of the walls where they are lower
    yards: Bools  # enclosed, but taken for outdoors
    open_rooms: Bools  # taken for indoors, though a wall is missing


@dataclass(frozen=True, eq=False)
class _Walls:
    """What is upright over one floor height, as masks and as heights for each cell."""

    barrier: Bools  # whatever keeps the outdoors out
    parting: Bools  # the walls and lintels that part rooms
    standing: Bools  # those of them that are there at eye height
    tops: Floats  # of what is there at eye height, else 0
    ceiling: Floats
    height: float  # of most walls
    joists: float  # the height of their underside, or infinity


def enclosure_at(field: Heightfield, floor: float, closing: Closing) -> Enclosure:
    grid = field.grid
    walls = _walls(field, floor)
    is_roofed = np.isfinite(walls.ceiling)
    outdoors = _flooded(walls.barrier, grid.cells(closing.gap / 2) + 1)
    rooms = _rooms(grid, ~outdoors & ~walls.parting)

    is_porch = _porches(field, floor, rooms, outdoors, walls)
    is_yard = _yards(grid, rooms, is_porch, outdoors, walls)
    is_wanted = counts(rooms, grid.mask(grid.index(closing.inside))) > 0
    porches, yards = (is_porch & ~is_wanted)[rooms], (is_yard & ~is_wanted)[rooms]
    outdoors |= porches | yards

    floored = field.solid(floor - 0.1, floor + 0.1)
    limit = _limit(grid, walls.parting, closing)
    if limit is None:
        open_rooms, patios = _open_rooms(grid, floored & ~yards, outdoors, walls, closing)
        outdoors &= ~open_rooms
        furnished = field.solid(floor + KNEE, floor + EYE) & ~grown(walls.standing, grid.cells(0.5))
        yards |= raster.touching(patios, furnished) | (porches & floored & is_roofed & outdoors)
    else:
        open_rooms = np.zeros(grid.shape, dtype=bool)
        if _leaves_walls_out(grid, limit, outdoors, walls.standing):
            outdoors &= ~limit

    rooms = _rooms(grid, ~outdoors & ~walls.parting)
    reveals = raster.spread(outdoors, rooms == 0, grid.cells(THICKEST))
    indoors = (~reveals | raster.closed(rooms > 0, grid.cells(THICKEST / 2))) & ~outdoors
    if limit is not None:
        indoors &= grown(limit, 2)
    ceiling = min(raster.median(walls.ceiling[rooms > 0], np.inf), walls.joists)
    height = walls.height if np.isinf(ceiling) else min(ceiling, max(walls.height, _LINTELS[0]))
    return Enclosure(indoors, outdoors, rooms, walls.ceiling, height, yards, open_rooms)


def _walls(field: Heightfield, floor: float) -> _Walls:
    bottom, top = field.bottom - floor, field.top - floor
    at_eye = (bottom <= EYE) & (top >= EYE)
    height = float(np.quantile(top[at_eye], 0.9)) if at_eye.any() else 0.0
    lintel = float(np.clip(height - 0.1, _LOWEST_WALL, _LINTELS[0]))
    upright = (top - bottom >= _UPRIGHT) & (top >= lintel) & (bottom <= _LINTELS[1])
    # A roof that slopes down past the eye encloses an attic.
    sloping = (top > bottom + 0.005) & (top < bottom + 2 * _UPRIGHT)
    sloping &= (top >= EYE - 0.1) & (bottom < lintel)
    barrier = field.where(upright | sloping)

    standing = field.where(upright & at_eye)
    overhead = upright & (bottom > EYE) & ~standing.ravel()[field.cell]
    joists = np.inf
    if np.count_nonzero(field.where(overhead)) > _JOISTS * np.count_nonzero(_among(standing)):
        joists = max(raster.median(bottom[overhead], np.inf), _LINTELS[0])
    parting = field.where(upright & (bottom < joists - 0.02))
    tops = np.zeros(field.grid.shape)
    tops.ravel()[field.cell[at_eye]] = top[at_eye]
    ceiling = field.ceiling(floor + lintel - 0.1) - floor
    return _Walls(barrier, parting, standing, tops, ceiling, height, joists)


def _flooded(barrier: Bools, reach: int) -> Bools:
    """Where a square that reaches so many cells each way gets to, coming from outside."""
    pad = reach + 1
    labels = labelled(~grown(np.pad(barrier, pad), reach))
    return grown(labels == labels[0, 0], reach)[pad:-pad, pad:-pad]


def _rooms(grid: Grid, free: Bools) -> Ints:
    return labelled(raster.touching(free, raster.shrunk(free, grid.cells(_NARROWEST / 2))))


def _limit(grid: Grid, walls: Bools, closing: Closing) -> Bools | None:
    if closing.hull:
        return grid.under(linework.hull_of(grid.centres(np.flatnonzero(raster.rim(walls)))))
    return None if closing.boundary is None else grid.under(closing.boundary)


def _porches(
    field: Heightfield, floor: float, rooms: Ints, outdoors: Bools, walls: _Walls
) -> Bools:
    """For each room, whether too much of its edge is open to the outdoors."""
    edge = raster.rim(rooms > 0)

    def open_share(lowest: float) -> Floats:
        free = ~field.solid(floor + lowest, floor + HEADROOM)
        way_out = raster.spread(outdoors & free, free & (rooms == 0), field.grid.cells(THICKEST))
        return shares(rooms, grown(way_out, 1) & ~(walls.barrier & ~walls.parting), edge)

    exposed = _flooded(walls.barrier, 1) & np.isinf(walls.ceiling)  # closed only across gaps
    most = np.where(shares(rooms, exposed, rooms > 0) > 0.5, _RECESS, _PORCH)
    return np.asarray((open_share(KNEE) > most) | (open_share(EYE) > _BALCONY))


def _yards(grid: Grid, rooms: Ints, is_porch: Bools, outdoors: Bools, walls: _Walls) -> Bools:
    """For each room, whether it is a courtyard, or the ground between building and scenery."""
    areas = counts(rooms, ~is_porch[rooms]) * grid.cell**2
    cover = shares(rooms, np.isfinite(walls.ceiling), rooms > 0)
    # The top of a thick wall is no roof.
    is_wide = shares(rooms, raster.opened(rooms > 0, grid.cells(THICKEST)), rooms > 0) > 0.3
    is_bare, is_roofed = (cover < 0.3) & (areas > 0), (cover > 0.7) & (areas > 0) & is_wide
    outer_wall = grown(outdoors, 2) & (walls.tops > 0)
    yards = np.zeros(len(areas), dtype=bool)

    # Beside roofed rooms, one under the sky is a yard, unless most of the building is like it.
    if areas[is_roofed].sum() >= _BUILDING and is_bare.any():
        is_bare &= counts(rooms, raster.touching(~outdoors, is_roofed[rooms])) > 0
        fence = raster.median(walls.tops[outer_wall & grown(is_bare[rooms], 3)], np.inf)
        ceiling = raster.median(walls.ceiling[is_roofed[rooms]], np.inf)
        if areas[is_roofed].sum() >= areas[is_bare].sum() or fence < min(ceiling, 3.0) - 0.2:
            yards |= is_bare

    # A backdrop, a garden wall or a sky dome stands all round, at a height of its own.
    ring = int(areas.argmax())
    is_inner = (counts(rooms, grown(outdoors, grid.cells(THICKEST))) == 0) & (areas > 0)
    is_inner[ring] = False
    if areas[is_inner].sum() >= max(_BUILDING, 0.8 * (areas.sum() - areas[ring])):
        inner_wall = grown(is_inner[rooms], grid.cells(THICKEST)) & (walls.tops > 0)
        inner, outer = (raster.median(walls.tops[wall], 0.0) for wall in (inner_wall, outer_wall))
        if cover[ring] < 0.3:
            yards[ring] |= areas[is_inner & is_roofed].sum() >= _BUILDING or abs(outer - inner) > 1
        else:
            yards[ring] |= raster.median(walls.ceiling[rooms == ring], 0.0) > 4 * inner
    return yards


def _open_rooms(
    grid: Grid, floored: Bools, outdoors: Bools, walls: _Walls, closing: Closing
) -> tuple[Bools, Bools]:
    """Floor with wall along most of its edge, as in a stage set, and floor with less of it.

    Such a room ends where its roof does. In a building with no roof it ends with the walls.
    """
    floored = floored & outdoors & ~walls.standing & _among(walls.standing)
    is_roofed = np.isfinite(walls.ceiling)
    has_roof = grid.area(~outdoors & ~walls.parting & is_roofed) >= _BUILDING
    chosen = grid.mask(grid.index(closing.inside))
    found, doubtful = np.zeros((2, *grid.shape), dtype=bool)
    for floor, may_do in ((floored & is_roofed, True), (floored, not has_roof)):
        labels = labelled(raster.opened(floor, grid.cells(0.6)))
        walled = shares(labels, grown(walls.standing, 2), raster.rim(labels > 0))
        is_wanted = (counts(labels, chosen & ~found) > 0) & (walled > 0)
        found |= (((walled >= closing.least_walled) & may_do) | is_wanted)[labels]
        doubtful |= (walled >= TWO_WALLS)[labels]
    found = raster.spread(found, floored, 2)
    return found, doubtful & ~found


def _among(mask: Bools) -> Bools:
    """The smallest rectangle round a mask."""
    rows, columns = (
        np.maximum.accumulate(used) & np.maximum.accumulate(used[::-1])[::-1]
        for used in (mask.any(axis=1), mask.any(axis=0))
    )
    return np.outer(rows, columns)


def _leaves_walls_out(grid: Grid, limit: Bools, outdoors: Bools, walls: Bools) -> bool:
    """Whether a boundary is needed. Round a closed building it only crops."""
    rooms = raster.opened(~outdoors, grid.cells(THICKEST))
    stray = walls & limit & ~grown(rooms, grid.cells(THICKEST))
    return np.count_nonzero(stray) >= 0.1 * np.count_nonzero(walls & limit)
