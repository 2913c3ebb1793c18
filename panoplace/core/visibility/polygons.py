"""Visibility polygons, and the sectors that the camera rules cut from them.

A polygon joins the pieces of occluder that the sweep finds, in order round the eye. Eyes are (n,
2), in metres.

Invariant: a visibility polygon is exact to a nanometre, and a sector lies inside the true one, so
every point of their overlap meets the rules.
"""

from __future__ import annotations

import numpy as np
import shapely
from numpy.typing import NDArray

from ..arrays import left_normal
from ..model import Floats, Ints
from .sweep import Occluders, sweep, tiles

Areas = NDArray[np.object_]


def visible_edges(
    occluders: Occluders, eyes: Floats, reach: float | None = None
) -> tuple[Ints, Floats]:
    """The pieces of occluder that the eyes see, in order round each: (eye, ends (n, 2, 2)).

    With a `reach` they are right only that far, and edges beyond it close the open directions.
    """
    found = [(np.empty(0, dtype=np.int64), np.empty(0), np.empty((0, 2, 2)))]
    for group, near in tiles(occluders, eyes, reach):
        horizon = sweep(occluders, near, eyes[group], reach)
        along = np.stack(horizon.along(occluders), axis=1)[:, :, None]
        which = horizon.occluder[:, None]
        ends = occluders.start[which] + occluders.direction[which] * along
        found.append((group[horizon.eye], horizon.turn_from, ends))
        if reach is not None:
            eye, turns, headings = horizon.open_directions(len(group))
            found.append((group[eye], turns, eyes[group[eye], None] + 2 * reach * headings))
    eye, turn, ends = map(np.concatenate, zip(*found, strict=True))
    order = np.lexsort((turn, eye))
    return eye[order], ends[order]


def visibility_polygons(occluders: Occluders, eyes: Floats, reach: float | None = None) -> Areas:
    """The visibility polygon of each eye on the floor, right as far as `reach`."""
    eye, ends = visible_edges(occluders, eyes, reach)
    areas = np.full(len(eyes), shapely.Polygon(), dtype=object)
    closed = np.bincount(eye, minlength=len(eyes)) >= 3
    if closed.any():
        eye, ends = eye[closed[eye]], ends[closed[eye]]
        ring = np.repeat((np.cumsum(closed) - 1)[eye], 2)
        # Rounding joins the copies of a corner that two walls compute a hair apart.
        rings = shapely.linearrings(np.round(ends.reshape(-1, 2), 9), indices=ring)
        areas[closed] = shapely.polygons(rings)
    broken = ~shapely.is_valid(areas)
    areas[broken] = shapely.make_valid(areas[broken], method="structure", keep_collapsed=False)
    return areas


def sectors(apex: Floats, axis: Floats, angle: float, near: float, far: float) -> Areas:
    """Polygons within `angle` degrees of unit axes (n, 2), `near` to `far` m from each apex."""
    steps = max(2, round(angle / 2))
    turns = np.radians(np.linspace(-angle, angle, steps + 1))
    arc = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    # Chords cut inside a circle, so the inner arc is moved out until they clear the true one.
    near = min(near / np.cos(np.radians(angle / steps)), (near + far) / 2)
    shape = np.concatenate([far * arc, near * arc[::-1] if near else [[0, 0]]])
    points = (
        apex[:, None] + shape[:, :1] * axis[:, None] + shape[:, 1:] * left_normal(axis)[:, None]
    )
    return np.asarray(shapely.polygons(points))
