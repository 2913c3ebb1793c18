"""Keeping the meaning of saved settings when the defaults for new scenes change.

Blender stores no property that was left at its default. New scenes default to `walkthrough`, but
in a scene of format 1, or one saved with settings and no format, a missing value means `tour`'s.
So such a scene gets those values written out on opening, and every scene has its own written out
before it is saved.
"""

from __future__ import annotations

from typing import Any

from ...core.settings import SPECS, Settings
from ..aliases import Scene
from .properties import FORMAT
from .setting_values import NEW_SCENE_DEFAULTS, write_values

_PROPERTIES = [
    *SPECS,
    *(f"use_{name}" for name, spec in SPECS.items() if spec.offer is not None),
]


def has_settings(scene: Scene) -> bool:
    """Whether the user has worked on the scene with PanoPlace, or changed any setting in it."""
    state = scene.panoplace
    return state.format > 0 or any(map(state.is_property_set, _PROPERTIES))


def migrate(scene: Scene, just_opened: bool = False) -> None:
    state = scene.panoplace
    if state.format == 1 or (just_opened and state.format == 0 and has_settings(scene)):
        _write_out(state, {name: getattr(Settings, name) for name in NEW_SCENE_DEFAULTS})
        if state.format:
            state.format = FORMAT


def write_out_settings(scene: Scene) -> None:
    migrate(scene)
    if scene.panoplace.format <= FORMAT and has_settings(scene):
        _write_out(scene.panoplace, NEW_SCENE_DEFAULTS)


def _write_out(state: Any, defaults: dict[str, Any]) -> None:
    """Store these values where the scene has none."""
    stored = {name: getattr(state, name) for name in _PROPERTIES if state.is_property_set(name)}
    if "preset" not in stored:
        state.preset = defaults["preset"]
    write_values(state, {name: value for name, value in defaults.items() if name != "preset"})
    for name, value in stored.items():
        if getattr(state, name) != value:
            setattr(state, name, value)
