"""Depth panoramas: metres from the lens to the first surface, for each pixel of the sphere.

An array has shape (width / 2, width), a power of two, and faces +Y whatever its picture's heading.
Files hold the logarithm of the distance, so the error is the same share of it near and far.
"""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ...core.geometry.linework import segments_of
from ...core.model import Floats, Level
from .packing import pack, unpack
from .sphere import directions

WIDTH = 1024
NEAREST, FARTHEST = 0.05, 400.0  # metres; the sky lies at the farthest
STEPS = 2000  # to each factor of e, as in the viewer's `depth.ts`: 2.5 mm at 5 m
_LEAST_ROOM = 0.2  # between a lens and the floor or ceiling that is made up for it


def encode(depth: Floats) -> bytes:
    metres = np.clip(np.nan_to_num(depth, nan=FARTHEST), NEAREST, FARTHEST)
    return pack([np.log(metres) * STEPS])


def decode(data: bytes) -> Floats:
    (table,) = unpack(data)
    return np.exp(table / STEPS)


def is_whole(path: Path) -> bool:
    try:
        decode(path.read_bytes())
    except (OSError, ValueError):
        return False
    return True


def extruded_depth(
    level: Level, position: tuple[float, float, float], floor: float, ceiling: float
) -> Floats:
    """The depth in the bare footprint with upright walls. `floor` and `ceiling` are heights."""
    rays = directions(WIDTH)
    level_part = np.hypot(rays[:, :1, 0], rays[:, :1, 1])
    bearings = rays[0, :, :2] / level_part[0]
    to_wall = _wall_distances(segments_of(level.footprint) - position[:2], bearings) / level_part
    above, below = max(ceiling - position[2], _LEAST_ROOM), max(position[2] - floor, _LEAST_ROOM)
    rise = rays[:, :1, 2]
    return np.minimum(to_wall, np.where(rise > 0, above, -below) / rise)


def _wall_distances(walls: Floats, rays: Floats) -> Floats:
    """From the origin along unit `rays` (n, 2) to the first of `walls` (m, 2, 2)."""
    nearest = np.full(len(rays), FARTHEST)
    x, y = rays[:, :1], rays[:, 1:]
    for batch in np.array_split(walls, len(walls) // 512 + 1):
        start, along = batch[:, 0], batch[:, 1] - batch[:, 0]
        # Solve distance * ray = start + share * along by cross products.
        with np.errstate(divide="ignore", invalid="ignore"):
            crossing = x * along[:, 1] - y * along[:, 0]
            distance = (start[:, 0] * along[:, 1] - start[:, 1] * along[:, 0]) / crossing
            share = (start[:, 0] * y - start[:, 1] * x) / crossing
        hit = (distance > 0) & (np.abs(share - 0.5) <= 0.5 + 1e-9)
        nearest = np.minimum(nearest, distance.min(axis=1, where=hit, initial=FARTHEST))
    return nearest
