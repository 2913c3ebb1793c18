"""Curves as short straight pieces. The step is an angle, so the file's unit plays no part."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

TURN = math.radians(7.6)  # a piece: under 3 mm from the curve for each metre of radius


def pieces_for(turn: float) -> int:
    return max(1, math.ceil(abs(turn) / TURN))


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
