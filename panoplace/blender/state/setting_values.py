"""Reading and writing the settings' properties, and what one does to the others when set.

This module must not import bpy. Blender never lets go of a property's callbacks, and the 4.2 wheel
crashes at exit if they keep bpy alive.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

from ...core.settings import CAMERAS, PRESETS, SPECS, Settings
from .units import as_typed, metres_per_unit

NEW_SCENE_DEFAULTS = {"preset": "walkthrough", **PRESETS["walkthrough"]}
# Choosing one of these fills in other settings.
BUNDLES = {"preset": PRESETS, "camera": CAMERAS}
# Turning on the first turns off the second.
RIVALS = {"budget": "coverage", "coverage": "budget", "sharpness": "max_range"}


def in_scene_units(name: str) -> tuple[Callable[[Any], float], Callable[[Any, float], None]]:
    def get(group: Any) -> float:
        return getattr(group, name) / metres_per_unit(group.id_data)

    def put(group: Any, value: float) -> None:
        setattr(group, name, value * metres_per_unit(group.id_data))

    return get, put


def filling_in(name: str) -> Callable[[Any, Any], None]:
    def update(group: Any, _context: Any) -> None:
        if name in BUNDLES:
            write_values(group, BUNDLES[name][getattr(group, name)])

    return update


def turning_off_rival(name: str) -> Callable[[Any, Any], None]:
    def update(group: Any, _context: Any) -> None:
        if name in RIVALS and getattr(group, f"use_{name}"):
            setattr(group, f"use_{RIVALS[name]}", False)

    return update


def read_values(group: Any) -> dict[str, Any]:
    """Every setting as `make_settings` takes it."""
    values = {}
    for name, spec in SPECS.items():
        value = getattr(group, name)
        if spec.offer is not None and not getattr(group, f"use_{name}"):
            value = None
        elif isinstance(value, float):
            value = as_typed(math.degrees(value) if spec.kind == "angle" else value)
        values[name] = value
    if group.format == 1:  # not migrated yet: what it does not store has its old default
        for name, new in NEW_SCENE_DEFAULTS.items():
            if new != getattr(Settings, name) and not group.is_property_set(name):
                values[name] = getattr(Settings, name)
    return values


def write_values(group: Any, values: Mapping[str, Any]) -> None:
    for name in in_writing_order(values):
        value, spec = values[name], SPECS[name]
        if spec.offer is not None:
            setattr(group, f"use_{name}", value is not None)
        if value is not None:
            setattr(group, name, math.radians(value) if spec.kind == "angle" else value)


def in_writing_order(names: Any) -> list[str]:
    """Settings that change others come first, so that the others have the last word."""
    return sorted(names, key=lambda name: (name not in BUNDLES, name not in RIVALS))
