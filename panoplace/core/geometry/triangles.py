"""Triangles as arrays of shape (n, 3, 3), in metres with z up."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model import Floats
from . import linework as lw
from .precision import rounded

_BATCH = 50_000
_FLAT = 0.9995  # cosine of the steepest slope that is level: about 2 degrees
_UPRIGHT = 0.2  # sine of the furthest that a wall leans: about 12 degrees


def cross_section(triangles: Floats, height: float) -> Floats:
    """The (n, 2, 2) segments in which a level plane meets the triangles, fronts on the left."""
    above = triangles[:, :, 2] > height
    crossed = (above[:, 0] != above[:, 1]) | (above[:, 0] != above[:, 2])
    segments = crossings(triangles[crossed], height)
    return segments[lw.lengths_of(segments) > 0]


def crossings(corners: Floats, height: float) -> Floats:
    """The segment (n, 2, 2) of each triangle, which must have corners above and not above."""
    above = corners[:, :, 2] > height
    following, then_above = np.roll(corners, -1, axis=1), np.roll(above, -1, axis=1)

    def points(low: Floats, high: Floats) -> Floats:
        # Always from the lower end, so that two triangles agree on the edge they share.
        share = (height - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
        return (low + share * (high - low))[:, :2]

    rising, falling = ~above & then_above, above & ~then_above
    starts = points(corners[rising], following[rising])
    ends = points(following[falling], corners[falling])
    return np.stack([starts, ends], axis=1)


def cut(triangles: Floats, height: float) -> Floats:
    """The cross-section, rounded to the grid."""
    segments = rounded(cross_section(triangles, height))
    return segments[lw.lengths_of(segments) > 0]


def leaning(triangles: Floats) -> tuple[Any, Any]:
    """Which triangles lie flat, and which stand upright."""
    flat, upright = [], []
    for batch in batches(triangles) or [triangles]:
        normals = area_vectors(batch)
        size, up = np.linalg.norm(normals, axis=1), np.abs(normals[:, 2])
        flat.append(up > _FLAT * size)
        upright.append(up < _UPRIGHT * size)
    return np.concatenate(flat), np.concatenate(upright)


def batches(triangles: Floats) -> list[Floats]:
    """Views of a few triangles each, so that temporary arrays stay small."""
    return [triangles[start : start + _BATCH] for start in range(0, len(triangles), _BATCH)]


def bounds(corners: Floats) -> tuple[Floats, Floats]:
    """The least and the greatest of each triangle's three corners, or of their heights."""
    a, b, c = corners[:, 0], corners[:, 1], corners[:, 2]
    return np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)


def area_vectors(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
