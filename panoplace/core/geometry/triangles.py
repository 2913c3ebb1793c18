"""Triangles as arrays of shape (n, 3, 3)."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..model import Floats
from ..tracing.sketch import rounded
from . import linework as lw

_BATCH = 50_000


def cut(triangles: Floats, height: float) -> Floats:
    """The segments in which a level plane meets the triangles."""
    above = triangles[:, :, 2] > height
    crossed = (above[:, 0] != above[:, 1]) | (above[:, 0] != above[:, 2])
    corners, above = triangles[crossed], above[crossed]
    following = np.roll(corners, -1, axis=1)
    edges = above != np.roll(above, -1, axis=1)
    # Always from the lower end, so that two triangles agree on the edge they share.
    low = np.where(above[edges][:, None], following[edges], corners[edges])
    high = np.where(above[edges][:, None], corners[edges], following[edges])
    share = (height - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
    segments = rounded(low + share * (high - low))[:, :2].reshape(-1, 2, 2)
    return segments[lw.lengths_of(segments) > 0]


def leaning(triangles: Floats) -> tuple[Any, Any]:
    """Which triangles lie flat, and which stand upright."""
    flat, upright = [], []
    for batch in batches(triangles) or [triangles]:
        normals = area_vectors(batch)
        size, up = np.linalg.norm(normals, axis=1), np.abs(normals[:, 2])
        flat.append(up > 0.9995 * size)
        upright.append(up < 0.2 * size)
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
