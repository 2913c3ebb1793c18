"""Render Tour: one of Blender's own render jobs for each camera, then the web page."""

from __future__ import annotations

from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import bpy
from bpy.props import BoolProperty
from bpy.types import Event

from ...core.errors import InputError
from ..aliases import Context
from ..operators.base import SceneOperator
from ..state.activity import ACTIVITY, Work, redraw
from .base import CameraOperator, plan_of
from .settings import folder_of, quality_of, title_of
from .start_gate import start_gate

if TYPE_CHECKING:
    from .panorama import TourRender


class PANOPLACE_OT_render_tour(CameraOperator):
    """Render a panorama at each camera and build the web tour. Finished panoramas are kept"""

    bl_idname = "panoplace.render_tour"
    bl_label = "Render Tour"

    again: BoolProperty(
        name="Render All Again",
        description="Also render the panoramas that seem up to date",
        options={"SKIP_SAVE"},
    )

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if _is_rendering():
            return "A render is running"
        return super().obstacle(context)

    def run(self, context: Context) -> str:
        job = self._job(context)
        job.render_all(context)
        return self._conclude(context, job)

    def invoke(self, context: Context, event: Event) -> set[str]:
        self._cleanup = ExitStack()
        with self._cleanup as undo_if_failed:
            if self.attempt(context, self._begin) == {"CANCELLED"}:
                return {"CANCELLED"}
            self._cleanup = undo_if_failed.pop_all()
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        self._stopping |= event.type == "ESC"
        if event.type != "TIMER" or _is_rendering():
            return {"PASS_THROUGH"}
        with self._cleanup as undo_if_done:
            outcome = self.attempt(context, self._advance)
            if self._rendering and outcome == {"FINISHED"}:
                self._cleanup = undo_if_done.pop_all()
                return {"PASS_THROUGH"}
        return outcome

    def cancel(self, context: Context) -> None:
        self._cleanup.close()

    def _job(self, context: Context) -> TourRender:
        from .panorama import TourRender

        scene = context.scene
        return TourRender(
            context, plan_of(context), folder_of(scene), quality_of(scene), self.again
        )

    def _begin(self, context: Context) -> None:
        self._tour = self._job(context)
        self._stopping = self._rendering = False
        manager = context.window_manager
        self._cleanup.callback(redraw)
        self._cleanup.callback(setattr, ACTIVITY, "work", None)
        self._cleanup.callback(context.workspace.status_text_set, None)
        self._studio = self._cleanup.enter_context(self._tour.studio(context)).name
        self._close_gate = self._cleanup.enter_context(start_gate())
        timer = manager.event_timer_add(0.1, window=context.window)
        self._cleanup.callback(manager.event_timer_remove, timer)

    def _advance(self, context: Context) -> str | None:
        """Between two renders: file the last picture, then start the next or conclude."""
        job, studio = self._tour, bpy.data.scenes.get(self._studio)
        self._stopping |= (self._rendering and not job.keep_result()) or studio is None
        self._rendering = not (job.is_finished or self._stopping)
        if not self._rendering:
            return self._conclude(context, job)
        context.workspace.status_text_set(f"{job.progress()}. Esc stops.")
        left = len(job.waiting or job.waiting_depth)
        ACTIVITY.work = Work("tour", job.progress(), 1 - left / len(job.shots))
        self._close_gate()
        view = context.preferences.view
        # A render window would spring to the front for every camera.
        display, view.render_display_type = view.render_display_type, "NONE"
        try:
            job.start_next(studio, in_background=True)
        finally:
            view.render_display_type = display
        return None

    def _conclude(self, context: Context, job: TourRender) -> str:
        if job.is_finished:
            message = f"Wrote {job.write_page(title_of(context.scene))}: {job.outcome()}"
        else:
            message = f"Stopped with {job.outcome()}. Render Tour carries on from there."
        return self.with_warning(message, job.warning())


def _is_rendering() -> bool:
    app: Any = bpy.app
    return app.is_job_running("RENDER")


class PANOPLACE_OT_open_tour(SceneOperator):
    """Open the finished web tour in your browser"""

    bl_idname = "panoplace.open_tour"
    bl_label = "Open Tour"
    sidebar_step = "tour"
    bl_options = {"REGISTER"}

    def run(self, context: Context) -> None:
        from ...formats.webtour.folder import PAGE

        page = folder_of(context.scene) / PAGE
        if not page.is_file():
            raise InputError(f"There is no tour in {page.parent} yet. Press Render Tour.")
        bpy.ops.wm.path_open(filepath=str(page))  # Windows cannot open an escaped file: address
