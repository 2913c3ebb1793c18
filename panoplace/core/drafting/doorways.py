"""Where a doorway goes. Metres.

From the wall face nearest the place, look through the wall for the face of another room. The
doorway lies where the two faces are opposite each other, as near the place as its width allows.
"""

from __future__ import annotations

import numpy as np
import shapely
from shapely import MultiPolygon

from ..arrays import left_normal, norms
from ..errors import InputError
from ..geometry import linework
from ..model import Floats
from ..tolerances import WELD

THICKEST_WALL = 0.8
_REACH = 0.5  # from the place to the wall
_NARROWEST = 0.3  # a shorter face is a jamb, or the end of a wall
_FACING = -0.9  # the cosine between two faces of one wall is less than this


def doorway_at(
    floor: MultiPolygon, place: Floats, width: float, step: float = 0
) -> tuple[Floats, Floats]:
    """The nearer face (2, 2), and the corners (4, 2): two along it, then back along the other.

    With a `step`, the doorway lies a multiple of it from the nearer end of that face.
    """
    faces = linework.segments_of(floor)
    faces = faces[linework.lengths_of(faces) > _NARROWEST]
    distances = shapely.distance(linework.lines_of(faces), shapely.Point(place))
    if not len(faces) or distances.min() > _REACH:
        raise InputError("There is no wall here. Click on a wall between two rooms.")
    start, end = faces[distances.argmin()]
    length = float(norms(end - start))
    along = (end - start) / length
    # The floor lies on the left of every face. These axes run along the face and into the wall.
    axes = np.array([along, -left_normal(along)])
    wanted = float(np.clip((place - start) @ along, WELD, length - WELD))
    (x1, y1), (x0, y0) = _face_behind((faces - start) @ axes.T, wanted)
    low, high = max(x0, 0.0), min(x1, length)
    width = min(width, high - low)
    first = wanted - width / 2
    if step:
        flush = 0.0 if wanted < length / 2 else length - width
        first = flush + round((first - flush) / step) * step
    first = float(np.clip(first, low, high - width))
    near, far = np.interp([first, first + width], [x0, x1], [y0, y1])
    local = np.array([(first, 0), (first + width, 0), (first + width, far), (first, near)])
    return np.array([start, end]), start + local @ axes


def _face_behind(faces: Floats, x: float) -> Floats:
    """Of faces (n, 2, 2) in a wall's own axes, the nearest that backs on to it at x."""
    steps = faces[:, 1] - faces[:, 0]
    facing = steps[:, 0] < _FACING * norms(steps)
    faces, steps = faces[facing], steps[facing]
    depth = faces[:, 0, 1] + (x - faces[:, 0, 0]) * steps[:, 1] / steps[:, 0]
    # Half a doorway's grace, for a place where a partition meets the wall from behind.
    miss = np.maximum(np.maximum(faces[:, 1, 0] - x, x - faces[:, 0, 0]), 0)
    behind = np.flatnonzero((depth > 0) & (depth <= THICKEST_WALL) & (miss < _NARROWEST / 2))
    if not len(behind):
        raise InputError("No room lies behind this wall. A doorway needs floor on both sides.")
    return faces[behind[(depth + miss)[behind].argmin()]]
