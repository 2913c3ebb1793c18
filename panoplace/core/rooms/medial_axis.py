"""The medial axis of a floor: the centres of the largest discs that fit in it.

Method: sample the walls and take the Delaunay triangulation of the samples. The circumcircle of
each triangle on the floor holds no sample, so it is such a disc, and two triangles that share an
edge are neighbours on the axis. That edge is a chord from wall to wall.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import norms, owners, ranges
from ..geometry.walls import Walls, edges_of
from ..model import Floats, Ints

_STEP = 0.2  # metres between samples: a doorway's width is then right to a centimetre
_FEWEST_SAMPLES, _MOST_SAMPLES = 40, 60_000


@dataclass(frozen=True)
class MedialAxis:
    """Discs as nodes, and the chords between neighbouring discs as edges. Metres."""

    walls: Walls
    centre: Floats  # (discs, 2)
    radius: Floats  # (discs,)
    pair: Ints  # (edges, 2): the two discs
    chord: Floats  # (edges, 2, 2): its ends, which lie on walls
    chord_wall: Ints  # (edges, 2): the wall under each end; at a corner, the one that starts there
    clearance: Floats  # (edges,): the least distance to a wall on the way from disc to disc


def medial_axis(floor: shapely.MultiPolygon) -> MedialAxis:
    walls = Walls(*edges_of(floor))
    samples, wall = _samples(walls)
    triangles = _delaunay(samples)
    corners = samples[triangles]
    centre, radius = _circumcircles(corners)
    inside = corners.mean(axis=1)
    # A circle that reaches through a wall belongs to a sliver in a gap finer than the samples.
    on_floor = np.isfinite(radius)
    on_floor &= shapely.contains_xy(floor, *inside.T) & shapely.intersects_xy(floor, *centre.T)
    triangles, centre, radius = triangles[on_floor], centre[on_floor], radius[on_floor]

    pair, ends = _shared_edges(triangles, len(samples))
    chord = samples[ends]
    along = chord[:, 1] - chord[:, 0]
    side = _cross(along[:, None], centre[pair] - chord[:, :1])
    # Where the axis crosses the chord, its narrowest point is there; otherwise it is at a disc.
    crosses = side[:, 0] * side[:, 1] <= 0
    clearance = np.where(crosses, norms(along) / 2, radius[pair].min(axis=1))
    return MedialAxis(walls, centre, radius, pair, chord, wall[ends], clearance)


def _samples(walls: Walls) -> tuple[Floats, Ints]:
    """Every corner and points between them: (points (n, 2), the wall of each)."""
    total = walls.length.sum()
    step = np.clip(_STEP, total / _MOST_SAMPLES, total / _FEWEST_SAMPLES)
    # Rounding must not give equal walls different numbers of samples.
    count = np.maximum(np.ceil(walls.length / step - 1e-3), 1).astype(np.int64)
    wall = owners(count)
    share = ranges(np.zeros_like(count), count) / count[wall]
    return walls.start[wall] + (walls.end - walls.start)[wall] * share[:, None], wall


def _delaunay(points: Floats) -> Ints:
    """The triangles among the points, as indices of shape (n, 3)."""
    local = points - points.min(axis=0)
    # Four far corners keep straight walls off the convex hull, where slivers would form.
    frame = (np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * 3 - 1) * local.max()
    every = np.concatenate([local, frame])
    mesh = shapely.delaunay_triangles(shapely.linestrings(every))
    corners = shapely.get_coordinates(mesh).reshape(-1, 4, 2)[:, :3]
    key = every[:, 0] + 1j * every[:, 1]
    order = np.argsort(key, kind="stable")
    triangles = order[np.searchsorted(key[order], corners[..., 0] + 1j * corners[..., 1])]
    return triangles[triangles.max(axis=1) < len(points)].astype(np.int64)


def _circumcircles(corners: Floats) -> tuple[Floats, Floats]:
    """Centres (n, 2) and radii of the circles through triangles (n, 3, 2)."""
    b, c = corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]
    mixed = (b * b).sum(axis=1)[:, None] * c - (c * c).sum(axis=1)[:, None] * b
    with np.errstate(divide="ignore", invalid="ignore"):
        offset = np.stack([mixed[:, 1], -mixed[:, 0]], axis=1) / (2 * _cross(b, c))[:, None]
    return corners[:, 0] + offset, norms(offset)


def _shared_edges(triangles: Ints, points: int) -> tuple[Ints, Ints]:
    """The edges that two triangles share: (the triangles (n, 2), the edge's points (n, 2))."""
    edges = np.sort(triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2), axis=1)
    key = edges[:, 0] * points + edges[:, 1]
    order = np.argsort(key, kind="stable")
    twin = np.flatnonzero(np.diff(key[order]) == 0)
    return np.stack([order[twin], order[twin + 1]], axis=1) // 3, edges[order[twin]]


def _cross(a: Floats, b: Floats) -> Floats:
    return a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
