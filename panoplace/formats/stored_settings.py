"""Settings saved in a file, under the ones given now."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ..core.settings import CAMERAS, PRESETS, make_settings

# Giving the key anew withdraws these stored values, which it sets or contradicts.
_WITHDRAWS = {
    "sharpness": ("max_range",),
    "budget": ("coverage",),
    "coverage": ("budget",),
}


def layered(stored: Mapping[str, Any], explicit: Mapping[str, Any]) -> dict[str, Any]:
    """Values for `make_settings`. An explicit preset or camera model also beats stored values."""
    withdrawn = _derived(stored)
    if "preset" in explicit:
        withdrawn |= {*PRESETS.get(explicit["preset"], ()), "sharpness"}
    if "camera" in explicit:
        withdrawn |= {*CAMERAS.get(explicit["camera"], ())}
    if "max_range" in explicit:
        withdrawn.add("sharpness")
    for name, value in explicit.items():
        if value is not None:
            withdrawn.update(_WITHDRAWS.get(name, ()))
    kept = {name: value for name, value in stored.items() if name not in withdrawn}
    return {**kept, **explicit}


def _derived(stored: Mapping[str, Any]) -> set[str]:
    """Stored ranges that only follow from other settings, and so must follow them again."""
    settings = make_settings(**stored)
    derived = set()
    if math.isclose(settings.min_range, settings.fov_distance()):
        derived.add("min_range")
    if settings.sharpness is not None:
        free = make_settings(**{**stored, "max_range": None})
        if free.max_range == settings.max_range:
            derived.add("max_range")
    return derived
