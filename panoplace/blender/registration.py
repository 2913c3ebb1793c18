"""One ordered list of what the add-on registers, undone in reverse."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

import bpy

from . import handlers
from .importing import panel as importing
from .operators import cameras as operators_cameras
from .operators import plan as operators_plan
from .operators import room as operators_room
from .operators import view as operators_view
from .overlay import draw_handlers
from .state import properties
from .tour import panel as touring
from .ui import panels, panels_result, presets

MODULES: tuple[Any, ...] = (
    operators_room,
    operators_plan,
    operators_cameras,
    operators_view,
    presets,
    importing,
    touring,
    panels,
    panels_result,
    handlers,
    draw_handlers,
)

_undo = ExitStack()


def register(*outer: Any) -> None:
    """Register everything, or nothing if a step fails. `outer` are modules of outer layers."""
    unregister()
    with ExitStack() as undo:
        properties.register()
        undo.callback(properties.unregister)
        for module in (*MODULES, *outer):
            for cls in getattr(module, "CLASSES", ()):
                bpy.utils.register_class(cls)
                undo.callback(bpy.utils.unregister_class, cls)
            if hasattr(module, "register"):
                module.register()
                undo.callback(module.unregister)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()
