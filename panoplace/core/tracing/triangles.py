"""Triangles as arrays of shape (n, 3, 3)."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import linework as lw
from ..model import Floats
from .sketch import rounded


def cut(triangles: Floats, height: float) -> Floats:
    """The segments in which a level plane meets the triangles."""
    above = triangles[:, :, 2] > height
    crossed = above.any(axis=1) & ~above.all(axis=1)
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
    normals = area_vectors(triangles)
    size, up = np.linalg.norm(normals, axis=1), np.abs(normals[:, 2])
    return up > 0.9995 * size, up < 0.2 * size


def area_vectors(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2
