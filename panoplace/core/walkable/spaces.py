"""The spaces of a level: the regions of free air at lens height that have floor to stand on."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import left_normal
from ..geometry import linework
from ..model import Bools, Floats, Ints
from . import raster
from .doors import Door, doors_of
from .enclosure import KNEE
from .floors import SAME_LEVEL, STOREY, UNEVEN, Floor
from .heightfield import Heightfield
from .meshes import Soup
from .raster import counts, shares
from .sections import Section, roomy, section_at
from .surfaces import HEADROOM

_OVERHEAD = 2.45  # metres: above wardrobes and door frames, and below most ceilings
_DOOR_HEIGHTS = (1.85, 2.4)
_OWN_WALLS = 0.25  # of their length
_CRACK = 0.5  # a narrower gap in the floor, such as a missing threshold, is stepped over
_LEAST_STANDING = 0.5  # square metres
_KNEE_WALL = (0.15, 0.75)  # the heights that even an attic's lowest wall spans


@dataclass(frozen=True, eq=False)
class Spaces:
    floor: Floor
    labels: Ints  # from 1
    beyond: Bools  # indoors, but a void or the floor of another level
    is_crack: Bools  # no floor, but too narrow to be a void
    is_floorless: Bools  # in a room with nothing under it at all
    lens: Section
    overhead: Section
    overhead_height: float  # over the floor
    doors: list[Door]
    named_furniture: Bools
    has_own_walls: bool  # they begin here, rather than pass through as they do a hung ceiling
    # For each label:
    areas: Floats
    is_empty: Bools  # nothing stands in it
    back_share: Floats  # of the faces round it, those seen from behind
    wall_share: Floats  # of its edge at the floor, that which is upright wall


def spaces_of(
    soup: Soup,
    field: Heightfield,
    floor: Floor,
    floors: Sequence[Floor],
    lens_height: float,
) -> Spaces:
    is_furniture = soup.is_furniture
    grid, z, enclosure = field.grid, floor.elevation, floor.enclosure
    overhead_height = min(_OVERHEAD, enclosure.height - 0.06)
    knee = section_at(soup, grid, z + KNEE, is_furniture)
    lens = section_at(soup, grid, z + min(lens_height, overhead_height))
    overhead = section_at(soup, grid, z + overhead_height, is_furniture)
    beyond = _beyond(field, floor, floors)
    air = roomy(grid, enclosure.indoors & ~beyond & ~lens.cells & ~lens.clutter)
    labels = raster.labelled(air)
    has_floor = counts(labels, floor.standing) * grid.cell**2 >= _LEAST_STANDING
    labels = np.where(has_floor, np.cumsum(has_floor, dtype=np.int64), 0)[labels]

    mesh = soup.mesh_of(lens.triangles)
    low, high = (heights[mesh] - z for heights in soup.mesh_heights)
    is_door_high = (np.abs(low) < 0.15) & (high > _DOOR_HEIGHTS[0]) & (high < _DOOR_HEIGHTS[1])
    named, shaped = (
        lens.segments[soup.are_doors(mesh)],
        lens.segments[is_door_high & ~is_furniture[mesh]],
    )
    doors = doors_of(grid, labels, (knee.lines, lens.lines, overhead.lines), named, shaped)
    lengths, foot = linework.lengths_of(knee.segments), soup.low[knee.triangles] - z
    begins_here = (foot > -0.35) & (foot < UNEVEN)  # on the slab, or beside it
    inner = raster.shrunk(labels > 0, 3)
    return Spaces(
        floor,
        labels,
        beyond,
        ~floor.standing & ~field.solid(z + UNEVEN, z + HEADROOM),
        (
            shares(
                enclosure.rooms,
                field.solid(-np.inf, z + KNEE),
                raster.shrunk(enclosure.rooms > 0, 3),
            )
            < 0.3
        )[enclosure.rooms],
        lens,
        overhead,
        overhead_height,
        doors,
        named_furniture=raster.closed(
            grid.along(lens.segments[is_furniture[mesh]]), grid.cells(0.5)
        ),
        has_own_walls=bool(lengths[begins_here].sum() > _OWN_WALLS * lengths.sum()),
        areas=counts(labels, labels > 0) * grid.cell**2,
        is_empty=shares(labels, ~floor.standing, inner) < 0.005,
        back_share=_back_share(grid, labels, lens.segments),
        wall_share=_wall_share(field, floor, labels, beyond),
    )


def _beyond(field: Heightfield, floor: Floor, floors: Sequence[Floor]) -> Bools:
    z, grid = floor.elevation, field.grid
    reach = grid.cells(_CRACK / 2)
    beyond = raster.opened(~field.solid(z - SAME_LEVEL, z + KNEE), reach)
    for other in floors:
        if other is not floor and abs(other.elevation - z) < STOREY:
            beyond |= raster.closed(other.standing, grid.cells(1.0)) & ~floor.standing
    return beyond


def _back_share(grid: raster.Grid, labels: Ints, segments: Floats) -> Floats:
    lengths = linework.lengths_of(segments)
    ahead = left_normal(segments[:, 1] - segments[:, 0]) / lengths[:, None] * 1.5 * grid.cell
    front, back = (
        labels.ravel()[grid.index(segments.mean(axis=1) + side * ahead)] for side in (1, -1)
    )
    fronts, backs = (np.bincount(side, lengths, labels.max() + 1) for side in (front, back))
    return np.asarray(backs / np.maximum(fronts + backs, 1e-9))


def _wall_share(field: Heightfield, floor: Floor, labels: Ints, beyond: Bools) -> Floats:
    """A roof that comes down to the floor is no wall, nor is the edge of a cupboard's top."""
    low, high = (floor.elevation + height for height in _KNEE_WALL)
    walls = field.where((field.bottom <= low) & (field.top >= high))
    within = ((labels > 0) & ~beyond) | _under_eaves(field, floor, high)
    regions = raster.labelled(within & ~field.solid(high - 0.1, high))
    walled = shares(regions, raster.grown(walls, 3), raster.rim(regions > 0))
    cells = np.maximum(counts(labels, regions > 0), 1)
    return np.asarray(np.bincount(labels.ravel(), walled[regions].ravel()) / cells)


def _under_eaves(field: Heightfield, floor: Floor, height: float) -> Bools:
    """Free floor with too little headroom to stand on."""
    z = floor.elevation
    return (
        field.solid(z - 0.1, z + 0.1)
        & ~field.solid(z + 0.1, height)
        & field.solid(height, z + STOREY)
    )
