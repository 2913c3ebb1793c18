"""Where cameras might stand: a grid, and the special spots that a grid misses.

Besides the grid there are the edge of the legal floor, the bisectors of inner corners, the centre
lines of narrow places and the middle of each part.

Invariant: `plain_grid` and `rich_candidates` return only points that `Site.allows`. Points are (n,
2) in site coordinates, and spacings are metres.
"""

from __future__ import annotations

import math

import numpy as np
import shapely

from ..arrays import norms, owners, ranges
from ..errors import InputError
from ..geometry import linework
from ..geometry.walls import edges_of
from ..model import Floats
from ..tolerances import MAX_CANDIDATES, NOISE, WELD
from .site import Site

_SPACING = 0.2
_FEWEST_POINTS, _MOST_POINTS = 400, 60_000  # of a grid whose spacing we choose
_MOST_PAIRS = 2e7  # of a grid point and a wall in its range, which is what a sweep costs
_MANY_EDGES = 2500  # from which an index finds the nearest one faster than trying all
_RAY = 8.0  # metres; the longest corner ray


def spacing_of(site: Site) -> float:
    """The user's grid spacing, or one that suits the floor and the range."""
    settings, area = site.settings, site.floor.area
    if settings.spacing is not None:
        if area / settings.spacing**2 > MAX_CANDIDATES:
            raise InputError(
                f"A grid spacing of {settings.spacing:g} m gives over {MAX_CANDIDATES:,} "
                f"candidates. Use {math.sqrt(area / MAX_CANDIDATES) + 0.001:.3f} m or more."
            )
        return settings.spacing
    if settings.method == "sampled":
        return max(_SPACING / 2, math.sqrt(area / _MOST_POINTS / 4))
    reach = settings.max_range or math.inf
    fine = min(_SPACING, math.sqrt(area / _FEWEST_POINTS), reach / 6)
    in_range = len(site.walls.length) * min(1, 4 * reach**2 / area)  # walls, for a typical point
    most = np.clip(_MOST_PAIRS / in_range, 5 * _FEWEST_POINTS, _MOST_POINTS)
    return max(fine, math.sqrt(area / most))


def plain_grid(site: Site, spacing: float) -> Floats:
    """The paper's candidates: grid points a millimetre clear of the clearance."""
    points = grid_on(site, spacing)
    inner = site.free.buffer(-site.settings.clearance - WELD, quad_segs=32)
    shapely.prepare(inner)
    points = points[shapely.contains_xy(inner, *points.T)]
    return points[site.allows(points)]


def rich_candidates(site: Site, spacing: float) -> Floats:
    """The grid and every kind of special spot."""
    points = np.concatenate(
        [
            grid_on(site, spacing),
            _middles(site),
            _corner_rays(site, spacing),
            _centre_lines(site, spacing),
            _outline(site, spacing),
        ]
    )
    return distinct(points[site.allows(points)])


def narrow_spots(site: Site, spacing: float) -> Floats:
    """Points (n, 2) in the middle and on the edge of the legal floor, which a grid can miss."""
    return np.concatenate([_middles(site), _outline(site, spacing)])


def distinct(points: Floats) -> Floats:
    """The points without repeats, in their order."""
    key = np.rint(points / (100 * NOISE))
    # Complex numbers sort much faster than rows.
    _, first = np.unique(key[:, 0] + 1j * key[:, 1], return_index=True)
    return points[np.sort(first)]


def pushed_clear(site: Site, points: Floats) -> Floats:
    """Points on the floor, moved away from their nearest wall where they lack clearance."""
    spots = linework.points_of(points)
    edge: linework.Shapes = site.solid
    if shapely.get_num_coordinates(edge) > _MANY_EDGES:
        edges = linework.lines_of(linework.segments_of(edge))
        edge = edges[shapely.STRtree(edges).nearest(spots)]
    nearest = shapely.get_coordinates(shapely.shortest_line(edge, spots))[::2]
    away = points - nearest
    distance = np.maximum(norms(away), NOISE)[:, None]
    return nearest + away * np.maximum(site.clearance / distance, 1)


def grid_on(site: Site, spacing: float) -> Floats:
    """Grid points on the floor, made row by row so that an empty bounding box costs nothing."""
    found = []
    for floor in site.floors:
        x0, y0, x1, y1 = floor.bounds
        ys = np.arange(y0 + spacing / 2, y1, spacing)
        start, end, _ = edges_of(floor)
        first, last = np.sort(np.searchsorted(ys, [start[:, 1], end[:, 1]]), axis=0)
        edge, row = owners(last - first), ranges(first, last - first)
        a, b = start[edge], end[edge]
        x = a[:, 0] + (ys[row] - a[:, 1]) / (b[:, 1] - a[:, 1]) * (b[:, 0] - a[:, 0])
        # Along a row, the crossings of walls enter and leave the floor in turn.
        order = np.lexsort((x, row))
        next_column = np.ceil((x[order] - x0) / spacing - 0.5).astype(np.int64)
        enter, leave = next_column.reshape(-1, 2).T
        xs = x0 + spacing / 2 + spacing * ranges(enter, leave - enter)
        found.append(np.stack([xs, np.repeat(ys[row[order][::2]], leave - enter)], axis=1))
    return np.concatenate(found)


def _middles(site: Site) -> Floats:
    """The centroid and an inner point of each part of the legal floor."""
    parts = shapely.get_parts(site.legal)
    return shapely.get_coordinates([*shapely.centroid(parts), *shapely.point_on_surface(parts)])


def _outline(site: Site, spacing: float) -> Floats:
    """Points on the edge of the legal floor, from where the hardest walls are seen."""
    if site.legal.is_empty:
        return np.empty((0, 2))
    edge = site.legal.simplify(site.clearance / 100 + max(spacing - _SPACING, 0) / 4).boundary
    return pushed_clear(site, shapely.get_coordinates(shapely.segmentize(edge, spacing)))


def _corner_rays(site: Site, spacing: float) -> Floats:
    """Points on the bisectors of inner corners, and where two bisectors cross.

    At 45°, only a camera exactly on the bisector sees both walls all the way into a corner.
    """
    walls = site.walls
    after = walls.following
    turns_left = (walls.normal * walls.direction[after]).sum(axis=1) > 0
    inner = np.flatnonzero(walls.is_corner & turns_left)
    corner, heading = walls.end[inner], walls.normal[inner] + walls.normal[after[inner]]
    heading /= np.maximum(norms(heading), NOISE)[:, None]
    reach = min(site.settings.max_range or _RAY, _RAY)
    length = _free_run(site, corner, heading, reach)
    count = np.ceil(length / spacing).astype(np.int64)
    ray = owners(count)
    distance = length[ray] - spacing * ranges(np.zeros_like(count), count)
    lines = linework.lines_of(np.stack([corner, corner + heading * length[:, None]], axis=1))
    one, other = shapely.STRtree(lines).query(lines, "intersects")
    crossings = shapely.centroid(
        shapely.intersection(lines[one[one < other]], lines[other[one < other]])
    )
    along = corner[ray] + heading[ray] * distance[:, None]
    return np.concatenate([along, shapely.get_coordinates(crossings)])


def _centre_lines(site: Site, spacing: float) -> Floats:
    """Points halfway between facing walls, where the legal floor is too narrow for the grid."""
    walls = site.walls
    wall, share = walls.spaced(spacing)
    foot = walls.start[wall] + (walls.end - walls.start)[wall] * share[:, None]
    narrow = 2 * site.clearance + 3 * spacing
    width = _free_run(site, foot, walls.normal[wall], narrow)
    return (foot + walls.normal[wall] * width[:, None] / 2)[width < narrow]


def _free_run(site: Site, origin: Floats, heading: Floats, most: float) -> Floats:
    """How far rays (n, 2) run from a wall before they meet another, up to `most` metres."""
    walls = site.walls
    ray, wall = walls.tree.query(
        linework.lines_of(np.stack([origin, origin + heading * most], axis=1))
    )
    relative = origin[ray] - walls.start[wall]
    closing = -(heading[ray] * walls.normal[wall]).sum(axis=1)
    distance = (relative * walls.normal[wall]).sum(axis=1) / np.maximum(closing, NOISE)
    along = ((relative + heading[ray] * distance[:, None]) * walls.direction[wall]).sum(axis=1)
    hit = (closing > NOISE) & (distance > NOISE) & (along >= -NOISE)
    hit &= along <= walls.length[wall] + NOISE
    run = np.full(len(origin), most)
    np.minimum.at(run, ray[hit], distance[hit])
    return run
