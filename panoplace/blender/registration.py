"""One ordered list of what the add-on registers, undone in reverse."""

from __future__ import annotations

from contextlib import ExitStack
from typing import Any

import bpy

from . import handlers
from .drafting import panel as drafting
from .importing import import_panel
from .operators import cameras, dragging, interior, layout, plan, prove, room, sample, view
from .overlay import draw_handlers
from .state import properties
from .tour import registration as tour
from .ui import cameras_step, details, presets, room_step, status, steps, tour_step

MODULES: tuple[Any, ...] = (
    room,
    sample,
    layout,
    plan,
    prove,
    interior,
    cameras,
    view,
    presets,
    import_panel,
    tour,
    room_step,
    cameras_step,
    tour_step,
    steps,
    details,
    status,
    drafting,
    dragging,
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
