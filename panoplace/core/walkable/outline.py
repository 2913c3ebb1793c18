"""From the chosen spaces of one level to its exact footprint, furniture, glass and doors.

The footprint is the free area at lens height, plus whatever has free air over it at a second cut
overhead: that is furniture, and the wall behind it is still the wall.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from shapely import MultiLineString, MultiPolygon
from shapely.geometry.polygon import orient

from ..arrays import left_normal, norms
from ..geometry import linework
from ..model import Bools, Floats, Level, Platform
from ..tolerances import WELD
from . import raster
from .enclosure import EYE, THICKEST
from .floors import UNEVEN
from .heightfield import Heightfield
from .meshes import Soup
from .raster import Grid
from .sections import free_area, near, roomy
from .spaces import Spaces
from .surfaces import HEADROOM

_RELIEF = 0.06  # metres: pictures and trim that stand out less are part of their wall
_PARTITION = (0.3, 1.5)  # what is thinner and longer than this is a wall, however low
_LEAST_PILLAR = 0.02  # square metres; anything slimmer is a pole or a cord
_STEP_EDGE = 0.2  # metres either side of a step where no tripod stands
_THRESHOLD = 0.2  # a shut door's area reaches this far out, past its leaf and handle
_OVER_LENS = 0.25  # metres that must be free


def level_of(
    soup: Soup, field: Heightfield, spaces: Spaces, labels: list[int], lens_height: float
) -> tuple[Level, Floats]:
    """The unnamed level in the grid's axes, and the lines (n, 2, 2) that close its outer wall."""
    grid, floor, lens = field.grid, spaces.floor, spaces.lens
    air = np.isin(spaces.labels, labels)
    clutter = linework.segments_of(grid.outline(lens.clutter).simplify(grid.cell))
    free, closers = free_area(
        grid, air, np.concatenate([lens.lines, clutter]), lens.cells | lens.clutter
    )
    doors = [door for door in spaces.doors if set(door.spaces) <= set(labels)]
    openings = [door.area(0.02) for door in doors]
    footprint = _tidy(shapely.union_all([free, *_furniture(field, spaces, air, free), *openings]))
    is_edge = _beside(
        grid, closers, spaces.beyond & raster.shrunk(floor.enclosure.indoors, grid.cells(0.35))
    )
    is_outer = _beside(grid, closers, ~floor.enclosure.indoors) & ~is_edge
    footprint = _without_reveals(footprint, closers[is_outer])
    screens = _screens(footprint, free)
    level = Level(
        "",
        floor.elevation,
        footprint,
        glass=_glass(soup, spaces, footprint, closers[is_edge]),
        obstacles=linework.merged([screens, _obstacles(field, spaces, lens_height) & footprint]),
        screens=screens,
        keep_out=_uneven(grid, spaces, air),
        doors=MultiLineString([door.line for door in doors if not door.is_shut]),
        shut_doors=linework.merged([door.area(_THRESHOLD) for door in doors if door.is_shut]),
        platforms=_platforms(grid, floor.rise, footprint),
    )
    return level, closers[is_outer]


def _furniture(field: Heightfield, spaces: Spaces, air: Bools, free: MultiPolygon) -> list[Any]:
    """The areas that are free overhead but not at lens height, less the low partitions."""
    grid, floor, overhead = field.grid, spaces.floor, spaces.overhead
    height = floor.elevation + spaces.overhead_height
    # Rooms that were left out have nothing in them up to the cut, and tall windows have a lintel.
    filled = raster.closed(field.solid(floor.elevation + 1.0, height - 0.02), grid.cells(0.3))
    lintels = field.where(
        (field.bottom > height) & (field.bottom < height + 1) & (field.top - field.bottom > 0.1)
    )
    filled &= floor.enclosure.indoors | ~lintels
    within = (air | filled | spaces.named_furniture) & ~floor.enclosure.outdoors
    seeds = air & ~field.solid(floor.elevation + EYE, height)  # and so not over a sloping roof
    above = raster.touching(roomy(grid, within & ~spaces.beyond & ~overhead.cells), seeds)
    area, _ = free_area(grid, above, overhead.lines, overhead.cells)
    taken = area.difference(free)
    thin = np.array(
        linework.polygons_of(taken.difference(_opened(taken, _PARTITION[0]).buffer(WELD)))
    )
    partitions = [
        part
        for part in thin[shapely.length(thin) > 2 * _PARTITION[1]]
        if part.difference(area.boundary.buffer(_PARTITION[0])).length > 2 * _PARTITION[1]
        and not (spaces.lens.clutter | spaces.named_furniture)[grid.under(part)].any()
    ]
    return linework.polygons_of(
        taken.difference(shapely.union_all(partitions)).buffer(WELD / 10, join_style="mitre")
    )


def _opened(area: Any, width: float) -> Any:
    """Without the parts that are narrower than a width."""
    core = area.buffer(-width / 2, join_style="mitre", mitre_limit=3)
    return core.buffer(width / 2, join_style="mitre", mitre_limit=3)


def _tidy(area: Any) -> MultiPolygon:
    """Without specks, pinholes and hairline cracks."""
    area = area.buffer(2 * WELD, join_style="mitre").buffer(-2 * WELD, join_style="mitre")
    parts = [
        shapely.Polygon(
            part.exterior,
            [r for r in part.interiors if shapely.Polygon(r).area > _LEAST_PILLAR or r.length > 1],
        )
        for part in linework.polygons_of(_opened(area, 2 * _RELIEF / 3))
        if part.area > 0.3
    ]
    return MultiPolygon(
        [orient(part) for part in linework.polygons_of(linework.merged(parts).simplify(2 * WELD))]
    )


def _without_reveals(footprint: MultiPolygon, closers: Floats) -> MultiPolygon:
    """An opening with no lintel was closed at the wall's outer face. This moves that inside."""
    reveals = []
    for ring in shapely.get_rings(shapely.get_parts(footprint)):
        sides = linework.segments_of(ring)
        step = sides[:, 1] - sides[:, 0]
        inward = left_normal(step) / linework.lengths_of(sides)[:, None]
        # How far the sides before and after run straight into the room.
        jambs = np.stack([-np.roll(step, 1, axis=0), np.roll(step, -1, axis=0)])
        depths = (jambs * inward).sum(axis=2)
        is_reveal = (depths > 0.98 * norms(jambs)).all(axis=0) & (depths.min(axis=0) <= THICKEST)
        for side in np.flatnonzero(is_reveal & near(sides.mean(axis=1), closers, 5 * WELD)):
            inner = sides[side] + jambs[:, side] * (depths[:, side].min() / depths[:, side, None])
            reveals.append(shapely.Polygon([*sides[side], *inner[::-1]]))
    return _tidy(footprint.difference(linework.merged(reveals))) if reveals else footprint


def _screens(footprint: MultiPolygon, free: MultiPolygon) -> MultiPolygon:
    inner = footprint.buffer(-_RELIEF, join_style="mitre")
    shapely.prepare(inner)
    parts = np.array(
        linework.polygons_of(_opened(footprint.difference(free), 4 * WELD)), dtype=object
    )
    parts = parts[shapely.intersects(inner, parts)]
    # A little larger, so that no sight line slips between a door and its jamb.
    return linework.merged(
        shapely.buffer(
            shapely.simplify(parts, 3 * WELD), 5 * WELD, join_style="mitre", mitre_limit=2
        )
    )


def _obstacles(field: Heightfield, spaces: Spaces, lens_height: float) -> Any:
    """Where there is something underfoot, in the way or overhead. Walls are exact, so not those."""
    grid, floor = field.grid, spaces.floor
    z = floor.elevation
    taken = ~floor.standing & field.solid(z + UNEVEN, z + HEADROOM)
    taken |= (
        raster.opened(~floor.standing, grid.cells(0.25)) & floor.enclosure.indoors & ~spaces.beyond
    )
    if lens_height + _OVER_LENS > HEADROOM:
        taken |= field.solid(z + HEADROOM, z + lens_height + _OVER_LENS)
    by_wall = raster.grown(spaces.lens.cells, 1)
    taken = raster.spread(taken & ~by_wall & (spaces.labels > 0), taken, 2)
    return grid.outline(raster.closed(taken, 1)).simplify(0.75 * grid.cell)


def _uneven(grid: Grid, spaces: Spaces, air: Bools) -> MultiPolygon:
    """Where one walks but no tripod stands: over a gap in the floor, or astride a step."""
    rise = spaces.floor.rise
    uneven = raster.shrunk(air, 2) & spaces.is_crack
    for height in np.unique(rise[air & np.isfinite(rise)])[1:]:
        reach = grid.cells(_STEP_EDGE)
        uneven |= raster.grown(rise >= height, reach) & raster.grown(rise < height, reach)
    return grid.outline(raster.grown(uneven, 1) & raster.grown(air, 2))


def _platforms(grid: Grid, rise: Floats, footprint: MultiPolygon) -> tuple[Platform, ...]:
    """Each height of floor but the level's own. Furniture and walls leave no holes in them."""
    platforms = []
    for height in np.unique(rise[np.isfinite(rise) & (rise != 0)]).tolist():
        cells = raster.spread(rise == height, np.isnan(rise), grid.cells(0.5))
        area = linework.merged(grid.outline(cells).simplify(grid.cell) & footprint)
        if not area.is_empty:
            platforms.append(Platform(area, height))
    return tuple(platforms)


def _beside(grid: Grid, segments: Floats, mask: Bools) -> Bools:
    return np.asarray(raster.grown(mask, 2).ravel()[grid.index(segments.mean(axis=1))])


def _glass(soup: Soup, spaces: Spaces, footprint: MultiPolygon, edges: Floats) -> MultiLineString:
    """The parts of the outline that are panes, or the open edges of the floor."""
    lens = spaces.lens
    clear = np.concatenate([lens.segments[soup.glass[lens.triangles]], edges])
    if not len(clear):
        return MultiLineString()
    strips = shapely.union_all(shapely.buffer(linework.lines_of(clear), 0.02, cap_style="flat"))
    pieces = linework.segments_of(footprint.boundary.intersection(strips))
    opaque = lens.segments[~soup.glass[lens.triangles]]
    is_clear = ~near(pieces.mean(axis=1), opaque, 2 * WELD) & (
        linework.lengths_of(pieces) > 2 * WELD
    )
    return MultiLineString(pieces[is_clear].tolist())
