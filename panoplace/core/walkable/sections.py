"""Exact level cuts through the model, and the free area that a cut leaves round a mask.

The raster says which side of the lines is meant, and where an opening needs a line across it.
The lines themselves say where the walls are.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..geometry import linework
from ..geometry.triangles import crossings
from ..model import Bools, Floats, Ints
from ..tolerances import WELD
from . import raster
from .meshes import Soup
from .raster import Grid

_ODD = 0.003  # metres added to a cut's height, to miss the round heights at which faces meet
_SHEET = 0.01  # half the thickness given to a wall that is a single face
# Clutter is small things in a crowd: their length, and a square's side with the most it may hold.
_LEAF, _FOLIAGE = 0.25, (0.5, 8)  # whole outlines
_FOLD, _FOLDS = 0.12, (0.25, 20)  # straight pieces
_BODY = 0.5  # a narrower gap is no part of a room


@dataclass(frozen=True, eq=False)
class Section:
    """One level cut. Segments have shape (n, 2, 2)."""

    segments: Floats  # one for each triangle, with its front on the left
    triangles: Ints  # those triangles
    lines: Floats  # the same, joined and without the clutter
    clutter: Bools  # the cells with more detail than is worth following
    cells: Bools  # the cells that the lines run through


def section_at(soup: Soup, grid: Grid, height: float, skipped: Bools | None = None) -> Section:
    """`skipped` marks the meshes to leave out."""
    height = float(np.float32(height + _ODD))  # as the triangles have it, so that the tests agree
    crossing = np.flatnonzero((soup.low <= height) & (soup.high > height))
    if skipped is not None:
        crossing = crossing[~skipped[soup.mesh_of(crossing)]]
    segments = np.round(crossings(soup.triangles[crossing].astype(np.float64), height), 4)
    far_corner = np.add(grid.corner, np.multiply(grid.shape[::-1], grid.cell))
    on_grid = ((segments > grid.corner) & (segments < far_corner)).all(axis=(1, 2))
    usable = on_grid & (linework.lengths_of(segments) > 0)
    segments, crossing = segments[usable], crossing[usable]

    chains = _chains(segments, WELD)
    middles = shapely.bounds(chains).reshape(-1, 2, 2).mean(axis=1)
    is_leaf = _crowded(middles, shapely.length(chains) < _LEAF, *_FOLIAGE)
    lines = linework.segments_of(chains[~is_leaf])
    is_fold = _crowded(lines.mean(axis=1), linework.lengths_of(lines) < _FOLD, *_FOLDS)
    clutter = grid.along(np.concatenate([linework.segments_of(chains[is_leaf]), lines[is_fold]]))
    lines = lines[~is_fold & (linework.lengths_of(lines) > 0)]
    return Section(segments, crossing, lines, raster.closed(clutter, 2), grid.along(lines))


def _crowded(points: Floats, is_small: Bools, side: float, most: int) -> Bools:
    """Which small things share a square of that side with more than `most` of their kind."""
    x, y = np.floor(points / side).astype(np.int64).T
    _, square = np.unique((x << 32) + y, return_inverse=True)
    return np.asarray(is_small & (np.bincount(square, is_small)[square] > most))


def joined(segments: Floats, tolerance: float = WELD) -> Floats:
    """Each segment once, and one segment where several go straight on."""
    found = linework.segments_of(_chains(segments, tolerance))
    return found[linework.lengths_of(found) > 0]


def _chains(segments: Floats, tolerance: float) -> Any:
    """An array of simplified lines, each of segments that follow one another without a fork."""
    if not len(segments):
        return np.empty(0, dtype=object)
    ends = np.sort(segments[..., 0] + 1j * segments[..., 1], axis=1)
    ends = ends[np.lexsort((ends[:, 1], ends[:, 0]))]
    ends = ends[np.append(True, (ends[1:] != ends[:-1]).any(axis=1))]
    lines = shapely.multilinestrings(linework.lines_of(np.stack([ends.real, ends.imag], axis=2)))
    chains = shapely.get_parts(shapely.line_merge(lines))
    return shapely.simplify(chains, tolerance, preserve_topology=False)


def roomy(grid: Grid, free: Bools) -> Bools:
    """The free cells, less the slits and cavities that are too narrow for a body."""
    reach = grid.cells(_BODY / 2 - grid.cell / 2)
    wide = raster.opened(free, reach)
    # Corners and short passages are taken back, but not the mouths of slits that go on.
    taken = raster.spread(wide, free, reach)
    return taken & ~raster.spread(free & ~taken, taken & ~wide, reach)


def free_area(grid: Grid, mask: Bools, lines: Floats, cut: Bools) -> tuple[MultiPolygon, Floats]:
    """The area round a mask up to the lines, and the segments added to close its openings.

    `cut` has the cells that the lines run through; the mask has none of them.
    """
    reach = raster.grown(mask, 4)
    bounds = grid.outline(reach)
    shapely.prepare(bounds)
    lines = lines[shapely.intersects(bounds, linework.lines_of(lines))]
    closers = _closers(grid, grid.edges(mask, ~mask & ~cut), lines)
    # Shrinking the free area and growing it back seals the cracks that the raster cannot see.
    crack = 1.2 * grid.cell
    shapes = linework.lines_of(np.concatenate([lines, closers]))
    core = bounds.difference(shapely.union_all(shapely.buffer(shapes, crack, quad_segs=3)))
    grown = _held(grid, core, mask).buffer(crack + WELD / 10, join_style="mitre", mitre_limit=3)
    area = _snapped(grown, np.concatenate([lines, closers]).reshape(-1, 2), crack / 4)

    # That also closed over the walls that have no thickness.
    inner = area.buffer(-2 * WELD, join_style="mitre")
    shapely.prepare(inner)
    sheets = shapely.intersection(inner, shapes[shapely.intersects(inner, shapes)])
    sheets = sheets[shapely.length(sheets) > crack]
    thick = shapely.buffer(sheets, _SHEET, cap_style="square", join_style="mitre")
    return _held(grid, area.difference(shapely.union_all(thick)), mask), closers


def _snapped(area: Any, corners: Floats, reach: float) -> MultiPolygon:
    """With its corners moved to those that are near, since growing back leaves chamfers."""
    points = shapely.get_coordinates(area)
    tree = shapely.STRtree(linework.points_of(corners))
    point, corner = tree.query_nearest(
        linework.points_of(points), max_distance=reach, all_matches=False
    )
    points[point] = corners[corner]
    return linework.merged(shapely.set_coordinates(area, points).buffer(0))


def _held(grid: Grid, area: Any, mask: Bools) -> MultiPolygon:
    """The parts of an area that lie on the mask."""
    parts = np.array(linework.polygons_of(area), dtype=object)
    shares = [mask[cells].mean() if (cells := grid.under(part)).any() else 0.0 for part in parts]
    return MultiPolygon(list(parts[np.greater(shares, 0.5)]))


def _closers(grid: Grid, edges: Floats, lines: Floats) -> Floats:
    """Straight lines along the sides of cells, with their ends moved to the nearest jambs."""
    closers = joined(edges, 1.5 * grid.cell)
    if not len(closers) or not len(lines):
        return closers
    ends = closers.reshape(-1, 2).copy()
    _, which, count = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    loose = np.flatnonzero(count[which.ravel()] == 1)
    tips = linework.points_of(ends[loose])
    # A corner is best; an end that has none near goes to the nearest point of a line.
    for targets in (linework.lines_of(lines), linework.points_of(lines.reshape(-1, 2))):
        tip, target = shapely.STRtree(targets).query_nearest(
            tips, max_distance=3 * grid.cell, all_matches=False
        )
        ends[loose[tip]] = shapely.get_coordinates(
            shapely.shortest_line(targets[target], tips[tip])
        )[::2]
    closers = ends.reshape(-1, 2, 2)
    return closers[linework.lengths_of(closers) > 0]


def near(points: Floats, segments: Floats, reach: float) -> Bools:
    """Whether each point has a segment within reach."""
    found = np.zeros(len(points), dtype=bool)
    tree = shapely.STRtree(linework.lines_of(segments))
    found[tree.query(linework.points_of(points), "dwithin", distance=reach)[0]] = True
    return found
