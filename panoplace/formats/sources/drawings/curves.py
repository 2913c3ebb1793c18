"""Curves as short straight pieces. The step is an angle, so the file's unit plays no part."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from ....core.geometry import linework as lw
from ....core.model import Floats

TURN = math.radians(7.6)  # a piece: under 3 mm from the curve for each metre of radius


def pieces_for(turn: float) -> int:
    return max(1, math.ceil(abs(turn) / TURN))


def visible_parts(line: Floats, clip: Any) -> list[Floats]:
    """The parts of an (n, 2) polyline within an area. With no area, all of it."""
    if clip is None or not np.isfinite(line).all():
        return [line]
    shapely.prepare(clip)
    if clip.covers(whole := shapely.LineString(line)):
        return [line]
    parts = map(shapely.get_coordinates, lw.simple_parts(whole.intersection(clip)))
    return [part for part in parts if len(part) > 1]


def bezier_points(controls: Sequence[Sequence[float]]) -> list[tuple[float, ...]]:
    """Points along a line or a Bézier curve, after its first."""
    if len(controls) == 2:
        return [tuple(controls[1])]
    points = np.array(controls, dtype=float)
    legs = np.diff(points[:, :2], axis=0) @ (1, 1j)
    legs = legs[np.abs(legs) > 1e-6 * np.abs(legs).max()]
    count = pieces_for(np.abs(np.angle(legs[1:] / legs[:-1])).sum())
    share = np.linspace(0, 1, count + 1)[1:, None, None]
    rows = points[None]
    while rows.shape[1] > 1:
        rows = rows[:, :-1] * (1 - share) + rows[:, 1:] * share
    return list(map(tuple, rows[:, 0].tolist()))
