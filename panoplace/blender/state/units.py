"""The scene's unit of length."""

from __future__ import annotations

from ..aliases import Scene


def as_typed(value: float) -> float:
    """The number the user typed, without the noise of Blender's single precision."""
    return float(f"{value:.6g}")


def metres_per_unit(scene: Scene) -> float:
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else as_typed(units.scale_length)
