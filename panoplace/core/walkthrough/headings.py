"""The opening view of each camera: the bearing that shows most of its room in depth.

Method: lay a polar grid over the floor that a camera has in sight. A bearing is worth the area of
the grid within a picture centred on it, where the camera's own room counts fully, furniture counts
more and other rooms count little. A near wall in the picture scales that down.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import owners, ranges
from ..model import Camera, Floats
from ..visibility.polygons import visible_edges
from ..visibility.site import Site
from ..visibility.sweep import Occluders

_BEARINGS = 72
_RINGS = np.array([0, 0.6, 1, 1.4, 1.8, 2.2, 2.6, 3, 3.6, 4.4, 5.4, 7, 9])  # metres
_HALF_PICTURE = 45.0  # degrees
_HALF_MIDDLE = 25.0  # degrees: about what an upright phone shows
_NEAR = 2.0  # metres within which a wall is near
_GLASS = 1.6  # a pane is as much in the way as a wall this many times as far
_OTHER_ROOMS, _FURNITURE = 0.1, 3.0  # the worth of their area, against the room's own floor

_ANGLES = np.arange(_BEARINGS) * 2 * np.pi / _BEARINGS
_RAYS = np.stack([np.sin(_ANGLES), np.cos(_ANGLES)], axis=1)  # clockwise from +Y


def opening_headings(site: Site, cameras: Sequence[Camera]) -> list[float]:
    """Degrees clockwise from +Y; 0 for a camera that is off the floor."""
    headings = np.zeros(len(cameras))
    sighted = site.is_sighted(cameras)
    if sighted.any():
        eyes = site.local(cameras)[sighted]
        depth = near = _depths(site.occluders, eyes)
        if len(site.glass):
            panes = Occluders.between(*site.walls.lines(site.walls.split(site.glass)))
            near = np.minimum(depth, _GLASS * _depths(panes, eyes))
        shown = _interest(site, eyes, depth) @ _window(_HALF_PICTURE)
        openness = np.minimum(near / _NEAR, 1) ** 2 @ _window(_HALF_MIDDLE)
        # Rounding lets the first of equal views win on every machine.
        headings[sighted] = (shown * openness**2).round(6).argmax(axis=1) * 360 / _BEARINGS
    return list(headings.tolist())


def _depths(occluders: Occluders, eyes: Floats) -> Floats:
    """(eyes, bearings): metres to whatever blocks the view."""
    eye, ends = visible_edges(occluders, eyes, _RINGS[-1])
    ends = ends - eyes[eye, None]
    # Edges run counter-clockwise, so bearings grow from an edge's end to its start.
    last, first = (np.arctan2(ends[..., 0], ends[..., 1]) * _BEARINGS / (2 * np.pi)).T
    width = (last - first + 1) % _BEARINGS - 1
    lowest = np.ceil(first - 1e-6).astype(np.int64)
    count = np.maximum(np.floor(first + width + 1e-6).astype(np.int64) - lowest + 1, 0)
    edge, bearing = owners(count), ranges(lowest, count) % _BEARINGS
    (x, y), (dx, dy) = ends[edge, 0].T, (ends[edge, 1] - ends[edge, 0]).T
    towards = _RAYS[bearing, 0] * dy - _RAYS[bearing, 1] * dx
    depth = np.full((len(eyes), _BEARINGS), _RINGS[-1])
    np.minimum.at(depth, (eye[edge], bearing), (x * dy - y * dx) / np.maximum(towards, 1e-12))
    return depth


def _interest(site: Site, eyes: Floats, depth: Floats) -> Floats:
    """(eyes, bearings): the weighted area in sight along each bearing."""
    radii = np.minimum(depth[:, :, None], _RINGS)
    eye, bearing, ring = np.nonzero(np.diff(radii) > 0)
    inner, outer = radii[eye, bearing, ring], radii[eye, bearing, ring + 1]
    x, y = (eyes[eye] + _RAYS[bearing] * (inner + outer)[:, None] / 2).T
    worth, home = np.full(len(eye), _OTHER_ROOMS), site.rooms.at(eyes)[eye]
    for room in np.unique(home[home >= 0]).tolist():
        mine = np.flatnonzero(home == room)
        worth[mine[shapely.contains_xy(site.rooms.area(room), x[mine], y[mine])]] = 1
    if not site.obstacles.is_empty:
        worth[~shapely.contains_xy(site.free, x, y) & (worth == 1)] = _FURNITURE
    area = worth * (outer**2 - inner**2)
    total = np.bincount(eye * _BEARINGS + bearing, area, depth.size)
    return total.reshape(depth.shape).astype(np.float64)


def _window(half: float) -> Floats:
    """(bearings, bearings): weights that fall off to nothing `half` degrees from a heading."""
    apart = np.degrees(np.arccos(np.clip(_RAYS @ _RAYS.T, -1, 1)))
    weights = np.cos(np.minimum(apart / half, 1) * np.pi / 2)
    return weights / weights.sum(axis=0)
