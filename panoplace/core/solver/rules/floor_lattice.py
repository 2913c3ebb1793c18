"""A start for covering open floor: cameras in staggered rows.

The thinnest covering of the plane by discs is the hexagonal one, which no greedy rule finds.
Method: fit such rows to the smallest rectangle round each large part of the floor, and take the
nearest candidates. Walls are ignored, so the result is only a start to be completed.
"""

from __future__ import annotations

import math

import numpy as np
import shapely

from ...geometry.linework import points_of
from ...model import Floats, Ints
from ...visibility.candidates import spacing_of
from ...visibility.site import Site
from ..cover import NO_INDICES

_LEAST_DISCS = 4  # of the range, that a part's area must hold
_MARGIN = 0.75  # of the grid's spacing: the farthest that the nearest candidate can be
_FARTHEST = 0.2  # of the range: a point with no candidate so near is left out


def lattice_start(site: Site, points: Floats) -> Ints:
    """Some of the (candidates, 2) points; none if the range is unlimited or the floor small."""
    reach = site.settings.max_range
    if reach is None:
        return NO_INDICES
    parts = shapely.get_parts(site.free)
    parts = parts[shapely.area(parts) > _LEAST_DISCS * math.pi * reach**2]
    if not len(parts):
        return NO_INDICES
    radius = max(reach - _MARGIN * spacing_of(site), reach / 2)
    lattice = np.concatenate([_lattice_on(part, radius) for part in parts])
    tree = shapely.STRtree(points_of(points))
    _, nearest = tree.query_nearest(points_of(lattice), _FARTHEST * reach, all_matches=False)
    return np.unique(nearest).astype(np.int64)


def _lattice_on(part: shapely.Polygon, radius: float) -> Floats:
    """(n, 2) centres of discs that cover the part's rectangle, in rows along either side."""
    origin, one, _, other = shapely.get_coordinates(shapely.oriented_envelope(part))[:4]
    sides = np.array([one - origin, other - origin])
    layouts = [
        origin + _staggered_rows(math.hypot(*axes[0]), math.hypot(*axes[1]), radius, count) @ axes
        for axes in (sides, sides[::-1])
        for count in _counts_a_row(math.hypot(*axes[0]), radius)
    ]
    return np.asarray(min(layouts, key=len))


def _counts_a_row(length: float, radius: float) -> range:
    """From discs that barely touch, to a square grid's overlap."""
    return range(int(length / (2 * radius)) + 1, int(length / (math.sqrt(2) * radius)) + 2)


def _staggered_rows(length: float, width: float, radius: float, count: int) -> Floats:
    """(n, 2) centres as shares of the sides, in rows of `count` and `count` + 1 by turns."""
    # Two neighbours in a row cover a band this far to either side of it. The next row stands in
    # their gaps, a whole radius beyond that.
    half_band = math.sqrt(radius**2 - (length / count / 2) ** 2)
    rows = 1 + max(math.ceil((width - 2 * half_band) / (radius + half_band)), 0)
    covered = 2 * half_band + (rows - 1) * (radius + half_band)
    centres = []
    for row in range(rows):
        along = np.linspace(0, 1, count + 1) if row % 2 else (np.arange(count) + 0.5) / count
        across = (half_band + row * (radius + half_band)) / covered
        centres.append(np.stack([along, np.full(len(along), across)], axis=1))
    return np.concatenate(centres)
