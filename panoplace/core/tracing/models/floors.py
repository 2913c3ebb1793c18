"""Finding the heights of the floors in a 3D model whose normals may point either way.

Large level surfaces are tried first, then the feet of the walls. The heights found are more than
HEADROOM apart. Triangles are (n, 3, 3) in metres.
"""

from __future__ import annotations

import numpy as np
import shapely

from ...errors import InputError
from ...geometry import linework as lw
from ...geometry.triangles import area_vectors, batches, cut, leaning
from ...model import Floats

HEADROOM = 1.903  # odd, to miss the round heights at which faces meet
SLAB = 0.6  # walls start up to this far below the floor's surface
FILLED = 0.3  # share of the space between the walls that a floor covers
LID = 0.75  # share of that which a surface just above must cover to hide it
STRONG_FOOT = 0.2  # share of the most wall that begins at any height


def floor_heights(triangles: Floats) -> list[float]:
    """Level surfaces among walls, or in a model without slabs the feet of the walls."""
    flat, upright = leaning(triangles)
    walls = triangles[upright]
    if not len(walls):
        raise InputError("The model has no upright faces. Check which axis points up (--up).")
    lids = np.concatenate([_lids(batch) for batch in batches(triangles)])
    surfaces = [z for z in _large_surfaces(triangles[flat]) if _is_floor(z, lids, walls)]
    feet = _wall_feet(walls)
    if not any(-0.1 < z - foot < SLAB for z in surfaces for foot in feet):
        # Then a surface above the walls' feet is a hung ceiling, unless they reach past a cellar.
        raised = [z for z in surfaces if any(0 < z - foot < HEADROOM for foot in feet)]
        surfaces = raised or feet
    found: list[float] = []
    for z in sorted(surfaces):
        if not found or z - found[-1] > HEADROOM:
            found.append(z)
    return found


def _lids(triangles: Floats) -> Floats:
    """The triangles that are not upright, and large enough to count as cover."""
    large = triangles[np.abs(area_vectors(triangles)[:, 2]) > 1e-3]
    return large[~leaning(large)[1]]


def _large_surfaces(flat: Floats) -> list[float]:
    areas, z = np.abs(area_vectors(flat)[:, 2]), flat[:, :, 2].mean(axis=1)
    _, index = np.unique(np.round(z, 2), return_inverse=True)
    totals, moments = np.bincount(index, areas), np.bincount(index, areas * z)
    largest = np.argsort(-totals)[:80]
    largest = largest[totals[largest] > 0.5]
    return (moments[largest] / totals[largest]).tolist()


def _is_floor(height: float, lying: Floats, walls: Floats) -> bool:
    """A floor fills much of the space between the walls, with no second lid just above it."""
    corners = cut(walls, height + HEADROOM).reshape(-1, 2)
    if not len(corners):
        return False
    spots = shapely.STRtree(lw.points_of(lw.spots_among(corners, 24)))

    def cover(chosen: Floats) -> int:
        return len(np.unique(spots.query(lw.polygons_from(chosen[:, :, :2]), "intersects")[1]))

    low, high = lying[:, :, 2].min(axis=1) - height, lying[:, :, 2].max(axis=1) - height
    own = cover(lying[(low > -0.03) & (high < 0.03)])
    if own <= FILLED * len(spots):
        return False
    # The top of a slab covers its underside; a bed does not cover the floor.
    return cover(lying[(low > 0.004) & (high < HEADROOM)]) < LID * own


def _wall_feet(walls: Floats) -> list[float]:
    """The heights at which much wall begins, the strongest of each level."""
    spans = np.ptp(walls[:, :, 2], axis=1)
    tall = walls[spans >= min(HEADROOM, spans.max())]
    heights, index = np.unique(np.round(tall[:, :, 2].min(axis=1), 3), return_inverse=True)
    totals = np.bincount(index, np.linalg.norm(area_vectors(tall), axis=1))
    feet: list[float] = []
    for group in np.argsort(-totals):
        is_apart = all(abs(heights[group] - foot) > HEADROOM for foot in feet)
        if is_apart and totals[group] > STRONG_FOOT * totals.max():
            feet.append(float(heights[group]))
    return feet
