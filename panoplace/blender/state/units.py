"""The scene's unit of length."""

from __future__ import annotations

from ...core.display_units import DisplayUnits
from ..aliases import Scene


def as_typed(value: float) -> float:
    """The number the user typed, without the noise of Blender's single precision."""
    return float(f"{value:.6g}")


def metres_per_unit(scene: Scene) -> float:
    units = scene.unit_settings
    return 1.0 if units.system == "NONE" else as_typed(units.scale_length)


def display_units(scene: Scene) -> DisplayUnits:
    """Those in which Blender shows the scene's own lengths."""
    settings = scene.unit_settings
    if settings.system == "IMPERIAL":
        return DisplayUnits("in" if settings.length_unit in ("INCHES", "THOU") else "ft")
    small = {"CENTIMETERS": "cm", "MILLIMETERS": "mm", "MICROMETERS": "mm"}
    return DisplayUnits(
        small.get(settings.length_unit, "m") if settings.system == "METRIC" else "m"
    )
