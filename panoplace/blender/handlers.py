"""Blender's events. They note changes and drop what is stale; no slow work is done here."""

from __future__ import annotations

from typing import Any

import bpy
from bpy.app.handlers import persistent
from bpy.types import Depsgraph

from .aliases import Scene
from .state.activity import ACTIVITY, redraw
from .state.migration import migrate, write_out_settings
from .state.owned import role_of, silence_stray_ceilings
from .tour import look_through


@persistent
def _note_changes(scene: Scene, depsgraph: Depsgraph | None = None) -> None:
    if depsgraph is None or depsgraph.mode == "RENDER" or role_of(scene):
        return  # a render, perhaps on another thread, or a scene of our own
    migrate(scene)  # it may have been appended from an older file
    if depsgraph.id_type_updated("COLLECTION"):
        silence_stray_ceilings(scene)
    for name in [name for name in ACTIVITY.sessions if name != scene.name]:
        del ACTIVITY.sessions[name]  # scenes share objects, and this one will not hear of it
    if ACTIVITY.refusal:
        ACTIVITY.edits += any(map(_is_edit, depsgraph.updates))
    session = ACTIVITY.sessions.get(scene.name)
    if session is None:
        return
    for update in depsgraph.updates:
        block: Any = update.id
        if _is_edit(update):
            session.note_object(block.original.name)
        else:
            session.touch()
    if session.stage is not None:
        redraw()


def _is_edit(update: Any) -> bool:
    changed = update.is_updated_transform or update.is_updated_geometry
    return update.id.bl_rna.identifier == "Object" and changed


@persistent
def _after_undo(*_: Any) -> None:
    ACTIVITY.refusal = None
    for session in ACTIVITY.sessions.values():
        session.doubt()


@persistent
def _before_load(*_: Any) -> None:
    ACTIVITY.reset()
    look_through.forget_views()


@persistent
def _after_load(*_: Any) -> None:
    for scene in bpy.data.scenes:
        migrate(scene, just_opened=True)
        silence_stray_ceilings(scene)


@persistent
def _before_save(*_: Any) -> None:
    for scene in bpy.data.scenes:
        write_out_settings(scene)
    look_through.step_out()


@persistent
def _after_save(*_: Any) -> None:
    look_through.step_back_in()


HANDLERS = {
    "depsgraph_update_post": _note_changes,
    "frame_change_post": _note_changes,
    "undo_post": _after_undo,
    "redo_post": _after_undo,
    "load_pre": _before_load,
    "load_post": _after_load,
    "save_pre": _before_save,
    "save_post": _after_save,
    "save_post_fail": _after_save,
}


def register() -> None:
    for event, handler in HANDLERS.items():
        getattr(bpy.app.handlers, event).append(handler)
    if hasattr(bpy.data, "scenes"):
        _after_load()
    else:  # Blender hides the open file while it enables an add-on
        bpy.app.timers.register(_after_load, first_interval=0)


def unregister() -> None:
    for event, handler in HANDLERS.items():
        if handler in getattr(bpy.app.handlers, event):
            getattr(bpy.app.handlers, event).remove(handler)
    for timer in (redraw, _after_load):
        if bpy.app.timers.is_registered(timer):
            bpy.app.timers.unregister(timer)
    for scene in getattr(bpy.data, "scenes", ()):
        write_out_settings(scene)
    look_through.step_out()
    look_through.forget_views()
    ACTIVITY.reset()
    redraw()
