"""Contact Sheet: every opening view on one picture, before the long render."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import bpy
from bpy.props import StringProperty
from bpy.types import Event

from ..aliases import Context
from ..state.activity import ACTIVITY, Work, redraw
from .base import CameraOperator, plan_of
from .settings import quality_of, resolved


class PANOPLACE_OT_contact_sheet(CameraOperator):
    """Render every opening view small and quickly, and show them on one picture"""

    bl_idname = "panoplace.contact_sheet"
    bl_label = "Contact Sheet"

    filepath: StringProperty(
        name="File",
        description="A .png or .jpg file; else a temporary one",
        subtype="FILE_PATH",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        app: Any = bpy.app
        return "A render is running" if app.is_job_running("RENDER") else super().obstacle(context)

    def run(self, context: Context) -> str:
        self._begin(context)
        self._sheet.render(context, lambda step: None)
        return self._conclude(context)

    def invoke(self, context: Context, event: Event) -> set[str]:
        if self.attempt(context, self._begin) == {"CANCELLED"}:
            return {"CANCELLED"}
        self._steps, self._shown = self._sheet.steps(bpy.context), 0
        self._timer = context.window_manager.event_timer_add(0.05, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        """Other events are swallowed, since an undo would pull the studio from under the views."""
        if event.type == "ESC":
            self.cancel(context)
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"RUNNING_MODAL"}
        self._is_done = True
        outcome = self.attempt(context, self._advance)
        if not self._is_done:
            return {"RUNNING_MODAL"}
        self.cancel(context)
        return outcome

    def cancel(self, context: Context) -> None:
        self._steps.close()
        ACTIVITY.work = None
        redraw()
        context.window_manager.event_timer_remove(self._timer)
        context.workspace.status_text_set(None)

    def _begin(self, context: Context) -> None:
        from .preview import ContactSheet

        path = Path(bpy.app.tempdir) / "panoplace-contact-sheet.png"
        path = resolved(self.filepath, "contact sheet") if self.filepath else path
        self._sheet: Any = ContactSheet(context, plan_of(context), path, quality_of(context.scene))

    def _advance(self, context: Context) -> str | None:
        if step := next(self._steps, None):
            context.workspace.status_text_set(f"{step}. Esc stops.")
            ACTIVITY.work = Work("tour", step, self._shown / len(self._sheet.plan.cameras))
            self._shown += 1
            self._is_done = False
            return None
        message = self._conclude(context)
        _show(context, self._sheet.path)
        return message

    def _conclude(self, context: Context) -> str:
        return self.with_warning(self._sheet.write(), self._sheet.warning())


def _show(context: Context, path: Path) -> None:
    """In an image editor of its own window."""
    image = bpy.data.images.load(str(path), check_existing=True)
    image.reload()
    bpy.ops.wm.window_new()
    area = context.window_manager.windows[-1].screen.areas[0]
    area.type = "IMAGE_EDITOR"
    area.spaces.active.image = image
