"""What all operators share: one undo step, and a message instead of a traceback."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.libraries import library_clash
from ..aliases import Context
from ..planning.refusals import note_refusal
from ..state.activity import ACTIVITY, Step, redraw
from ..state.migration import migrate
from ..state.properties import FORMAT, require_known_format
from ..state.units import display_units

Operator: Any = bpy.types.Operator


class SceneOperator(Operator):
    """Subclasses implement `run`, and `obstacle` if the button is sometimes greyed out."""

    bl_options = {"REGISTER", "UNDO"}
    sidebar_step: Step = "room"  # where its progress and its refusals show

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None

    @classmethod
    def poll(cls, context: Context) -> bool:
        obstacle = library_clash() or cls.obstacle(context)
        if obstacle:
            cls.poll_message_set(obstacle)
        return not obstacle

    def run(self, context: Context) -> str | None:
        """Do the work and say what was done. Raise InputError before changing anything."""
        raise NotImplementedError

    def execute(self, context: Context) -> set[str]:
        return self.attempt(context, self.run)

    def attempt(self, context: Context, step: Callable[[Context], str | None]) -> set[str]:
        ACTIVITY.refusal = None
        try:
            require_known_format(context.scene)
            migrate(context.scene)
            message = step(context)
        except InputError as error:
            return self.refuse(error)
        if "UNDO" in self.bl_options:
            context.scene.panoplace.format = FORMAT
        for session in ACTIVITY.sessions.values():
            session.touch()
        redraw()
        if message:
            self.tell("INFO", message)
        return {"FINISHED"}

    def refuse(self, error: InputError) -> set[str]:
        note_refusal(bpy.context, error, self.sidebar_step)
        redraw()
        self.tell("ERROR", str(error))
        return {"CANCELLED"}

    def tell(self, kind: str, message: str) -> None:
        """Report, with the figures in the scene's units."""
        self.report({kind}, display_units(bpy.context.scene).restated(message))


def leave_edit_mode(context: Context) -> None:
    """Undo in Edit Mode knows only the edited mesh, so new objects are made outside it."""
    if context.mode != "OBJECT":
        bpy.ops.object.mode_set(mode="OBJECT")
