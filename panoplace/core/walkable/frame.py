"""The grid's axes: near the origin, and turned so that most walls run along them."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..model import Floats, Level


@dataclass(frozen=True, eq=False)
class Frame:
    origin: Floats  # (3,) in the model's axes
    angle: float  # of the grid's x axis from the model's

    @property
    def turn(self) -> Floats:
        cos, sin = np.cos(self.angle), np.sin(self.angle)
        return np.array([[cos, -sin], [sin, cos]])

    def to_grid(self, points: Floats) -> Floats:
        """Points of shape (..., 2) or (..., 3)."""
        moved = points - self.origin[: points.shape[-1]]
        moved[..., :2] = moved[..., :2] @ self.turn
        return moved

    def to_model(self, points: Floats) -> Floats:
        turned = np.array(points, dtype=np.float64)
        turned[..., :2] = turned[..., :2] @ self.turn.T
        return turned + self.origin[: points.shape[-1]]

    def shape_in_model(self, shape: Any) -> Any:
        return shapely.transform(shape, self.to_model)

    def level_in_model(self, level: Level) -> Level:
        shapes = {
            item.name: self.shape_in_model(shape)
            for item in fields(level)
            if isinstance(shape := getattr(level, item.name), BaseGeometry)
        }
        platforms = tuple(replace(p, area=self.shape_in_model(p.area)) for p in level.platforms)
        elevation = round(level.elevation + float(self.origin[2]), 4) + 0.0  # never -0.0
        return replace(level, elevation=elevation, platforms=platforms, **shapes)
