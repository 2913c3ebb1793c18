"""The user's own presets, through Blender's preset system."""

from __future__ import annotations

from collections.abc import Iterable
from importlib import import_module
from typing import Any

import bpy

from ...core.settings import SPECS
from ..state.setting_values import in_writing_order

AddPresetBase: Any = import_module("bl_operators.presets").AddPresetBase
PresetPanel: Any = import_module("bl_ui.utils").PresetPanel

CAMERA_SETTINGS = ("camera", "image_width", "fov", "blind_above", "blind_below", "camera_height")


def _preset_classes(kind: str, names: Iterable[str]) -> tuple[Any, Any]:
    values = []
    for name in in_writing_order(names):
        values += [f"state.use_{name}"] * (SPECS[name].offer is not None) + [f"state.{name}"]
    menu = {
        "bl_label": f"My {kind.title()} Presets",
        "preset_subdir": f"panoplace/{kind}",
        "preset_operator": "script.execute_preset",
        "preset_add_operator": f"panoplace.save_{kind}_preset",
    }
    saver = {
        "bl_idname": menu["preset_add_operator"],
        "bl_label": f"Save {kind.title()} Preset",
        "bl_description": "Save these values under a name, or remove a saved preset",
        "preset_menu": f"PANOPLACE_PT_{kind}_presets",
        "preset_subdir": menu["preset_subdir"],
        "preset_defines": ["state = bpy.context.scene.panoplace"],
        "preset_values": values,
    }
    return (
        type(f"PANOPLACE_PT_{kind}_presets", (PresetPanel, bpy.types.Panel), menu),
        type(f"PANOPLACE_OT_save_{kind}_preset", (AddPresetBase, bpy.types.Operator), saver),
    )


CameraPresets, _save_camera = _preset_classes("camera", CAMERA_SETTINGS)
SettingsPresets, _save_settings = _preset_classes("settings", SPECS)
CLASSES = (CameraPresets, _save_camera, SettingsPresets, _save_settings)
