"""Whatever stands in a level's rooms, as one coloured mesh made from the depth panoramas.

Neighbouring pixels of a depth panorama form triangles, except across a silhouette. Those on the
floor, walls and ceiling are dropped. Vertex clustering then merges the rest, from all stops: the
points in each cell of a grid become one, with their mean place and colour.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...core.model import Bools, Floats, Ints, Level
from .media import Media
from .shell import FLAT_ON_FLOOR, FLAT_ON_WALL, REACH, floor_heights
from .sphere import directions, sample

_FINEST = 0.03  # metres to a cell
_CELLS_ON_FLOOR = 150_000  # a larger floor gets larger cells, which bounds the mesh
_BELOW_CEILING = 0.2
_OVERHEAD = 0.3  # the sine of the least lean at which a surface counts as ceiling
_STEP = 3.0  # pixels' widths by which a surface may jump without being a silhouette


@dataclass(frozen=True)
class Mesh:
    points: Floats  # shape (n, 3)
    colours: Floats  # shape (n, 3), from 0 to 255
    triangles: Ints  # shape (m, 3)


def joined(meshes: Sequence[Mesh]) -> Mesh:
    starts = np.cumsum([0, *(len(mesh.points) for mesh in meshes[:-1])], dtype=np.int64)
    return Mesh(
        np.concatenate([mesh.points for mesh in meshes]),
        np.concatenate([mesh.colours for mesh in meshes]),
        np.concatenate([m.triangles + start for m, start in zip(meshes, starts, strict=True)]),
    )


def furnishings(level: Level, height: float, stops: Sequence[Media]) -> Mesh:
    """`height` is that of the walls. Every stop has a rendered depth panorama."""
    cell = max(_FINEST, math.sqrt(level.footprint.area / _CELLS_ON_FLOOR))
    inside = level.footprint.buffer(-FLAT_ON_WALL)
    seen = [_clustered(_seen_from(stop, level, inside, height), cell) for stop in stops]
    return _clustered(joined(seen), cell)


def _seen_from(stop: Media, level: Level, inside: shapely.Geometry, height: float) -> Mesh:
    distances = stop.distances()
    rays = directions(distances.shape[1])
    points = stop.stop.camera.position + rays * distances[..., None]
    x, y, z = np.moveaxis(points, -1, 0)
    kept = (distances < REACH) & (z < level.elevation + height - _BELOW_CEILING)
    kept[kept] = z[kept] > floor_heights(level, x[kept], y[kept]) + FLAT_ON_FLOOR
    kept[kept] = shapely.contains_xy(inside, x[kept], y[kept])
    index = np.where(kept, kept.cumsum(dtype=np.int64).reshape(kept.shape) - 1, -1)
    right = np.roll(index, -1, axis=1)
    across, down = _continues(1 / distances, 1), _continues(1 / distances, 0)[:-1]
    # Each square of four pixels gives two triangles, whose short sides must both hold.
    lower = np.stack([index[:-1], index[1:], right[1:]], axis=-1)[down & across[1:]]
    upper = np.stack([index[:-1], right[1:], right[:-1]], axis=-1)
    triangles = np.concatenate([lower, upper[across[:-1] & np.roll(down, -1, axis=1)]])
    triangles = triangles[(triangles >= 0).all(axis=1)]
    triangles = triangles[~_is_overhead(points[kept][triangles], stop.stop.camera.position[2])]
    return Mesh(points[kept], sample(stop.colours(), rays[kept], stop.picture.heading), triangles)


def _is_overhead(corners: Floats, lens: float) -> Bools:
    """Low and sloping ceilings, which would roof the dollhouse. `corners` has shape (n, 3, 3)."""
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    faces_down = -normals[:, 2] > _OVERHEAD * np.linalg.norm(normals, axis=1)
    return faces_down & (corners[:, 0, 2] > lens)


def _continues(nearness: Floats, axis: int) -> Bools:
    """Whether each pixel lies on one surface with the next along `axis`.

    On a plane, however steeply it is seen, one over the distance changes evenly. So a step holds
    if it is small, or like the one before or after it.
    """
    step = np.roll(nearness, -1, axis) - nearness
    surprises = [abs(step - like) for like in (0, np.roll(step, 1, axis), np.roll(step, -1, axis))]
    pixel = 2 * np.pi / nearness.shape[1]
    return np.minimum.reduce(surprises) < nearness * pixel * _STEP


def _clustered(mesh: Mesh, cell: float) -> Mesh:
    if not len(mesh.triangles):
        return Mesh(mesh.points[:0], mesh.colours[:0], mesh.triangles)
    cells = np.floor(mesh.points / cell).astype(np.int64)
    cells -= cells.min(axis=0)
    _, cluster = np.unique(_row_keys(cells), return_inverse=True)
    values = np.hstack([mesh.points, mesh.colours])
    sums = np.column_stack([np.bincount(cluster, column) for column in values.T])
    means = sums / np.bincount(cluster)[:, None]
    triangles = np.sort(cluster[mesh.triangles], axis=1)
    triangles = triangles[(np.diff(triangles, axis=1) > 0).all(axis=1)]
    used, triangles = np.unique(np.unique(triangles, axis=0), return_inverse=True)
    return Mesh(means[used, :3], means[used, 3:], triangles.reshape(-1, 3))


def _row_keys(cells: Ints) -> Ints:
    """One number for each row of `cells`, shape (n, 3), none negative."""
    _, depth, height = cells.max(axis=0) + 1
    return (cells[:, 0] * depth + cells[:, 1]) * height + cells[:, 2]
