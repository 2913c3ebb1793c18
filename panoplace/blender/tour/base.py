"""What the tour's operators share. None changes the scene, so none is an undo step."""

from __future__ import annotations

from typing import TYPE_CHECKING

import bpy

from ...core.errors import InputError
from ..aliases import Context
from ..operators.base import SceneOperator
from ..planning.refusals import note_refusal
from ..state.owned import find_collection

if TYPE_CHECKING:
    from ...core.model import Plan


class CameraOperator(SceneOperator):
    """Greyed out until the scene has cameras."""

    bl_options = {"REGISTER"}
    sidebar_step = "tour"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        collection = find_collection(context.scene, "cameras")
        if context.scene.panoplace.cameras or (collection and collection.objects):
            return None
        return "Plan or check cameras first"

    def with_warning(self, message: str, warning: str) -> str:
        """The status bar keeps only the last report, so a warning goes there and into the panel."""
        if not warning:
            return message
        self.report({"INFO"}, message)
        self.report({"WARNING"}, warning)
        note_refusal(bpy.context, InputError(warning), "tour")
        return ""


def plan_of(context: Context) -> Plan:
    from ..planning.snapshot import current_plan

    return current_plan(context)
