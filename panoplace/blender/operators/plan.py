"""Operators that run the planner in a child process."""

import time
from typing import Any

import bpy
from bpy.types import Event

from ...core.errors import InputError
from ..aliases import Context
from ..state.activity import ACTIVITY, Step, Work, redraw
from ..state.properties import require_known_format
from ..state.setting_properties import props
from .base import SceneOperator, leave_edit_mode

POLL_SECONDS = 0.1  # between looks at the child


class ChildOperator(SceneOperator):
    """Modal when clicked; called from a script, it waits for the result."""

    sidebar_step: Step = "cameras"
    checking = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return "The planner is already running" if ACTIVITY.child else None

    def changes(self) -> dict[str, Any]:
        return {}

    def start(self, context: Context) -> None:
        """A 3D interior takes two children, one after the other: the first finds its floor."""
        from ..planning.finding_floor import search_before_plan

        if search := search_before_plan(context, self.changes()):
            self.search(search)
        else:
            self.found(context, None)

    def search(self, search: Any) -> None:
        self._search = search
        self._launch(search.call())

    def found(self, context: Context, interior: Any) -> str | None:
        """Go on with the interior, or with the rooms and outlines. A message ends the operator."""
        from ..planning.run import read_request

        self._request = read_request(context, self.checking, self.changes(), interior)
        self._launch(self._request.job, self._request.cameras)
        return None

    def finish(self, context: Context, plan: Any) -> str:
        from ...core.summary import coverage_line, headline
        from ..planning.run import deliver

        leave_edit_mode(context)
        deliver(context, self._request, plan)
        context.scene.panoplace_sources.show = False  # a drawing would hide the coverage
        return f"{headline(plan)}. {coverage_line(plan)}"

    def _launch(self, *task: Any) -> None:
        from ..planning.child import Child

        ACTIVITY.end_child()
        ACTIVITY.child = self._child = Child(*task)

    def _begin(self, context: Context) -> None:
        require_known_format(context.scene)
        self._search = ACTIVITY.refusal = ACTIVITY.gesture = None
        self.start(context)

    def _poll(self) -> Any:
        from ..planning.finding_floor import in_panel_words

        try:
            return self._child.poll()
        except InputError as error:
            if self._search:
                error.args = (in_panel_words(str(error)),)
            raise

    def _take(self, context: Context, result: Any) -> str | None:
        """Use a child's result. Without a message, another child has been started."""
        from ..planning.run import in_scene

        if self._search is None:
            return self.finish(context, result)
        search, self._search = self._search, None
        with in_scene(context, search.scene, search.view_layer):
            return self.found(context, search.interior(result))

    def run(self, context: Context) -> str:
        try:
            self._begin(context)
            while (result := self._poll()) is None or not (message := self._take(context, result)):
                time.sleep(POLL_SECONDS / 10)
            return message
        finally:
            ACTIVITY.end_child()

    def invoke(self, context: Context, event: Event) -> set[str]:
        try:
            self._begin(context)
        except InputError as error:
            return self.refuse(error)
        self._timer = context.window_manager.event_timer_add(POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        self._show_progress(context)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        if ACTIVITY.child is not self._child or _is_cancel(context, event):
            self.cancel(context)
            self.report({"INFO"}, "Cancelled; the scene is unchanged")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        try:
            result = self._poll()
            message = (
                None if result is None or _is_dragging(context) else self._take(context, result)
            )
        except InputError as error:
            self.cancel(context)
            return self.refuse(error)
        except Exception:
            self.cancel(context)
            raise
        if message is None:
            self._show_progress(context)
            return {"PASS_THROUGH"}
        self.cancel(context)
        return self.attempt(context, lambda context: message)

    def _show_progress(self, context: Context) -> None:
        """A run ends when its bound meets its count, or its time is up: the bar is the nearer."""
        from ...core.summary import counted, progress_line

        progress, seconds = self._child.progress, self._child.elapsed
        text, share = progress.stage, seconds / context.scene.panoplace.time_limit
        if progress.cameras:
            text = f"{counted(progress.cameras)}, at least {progress.lower_bound}"
            share = max(share, progress.lower_bound / progress.cameras)
        ACTIVITY.work = Work(self.sidebar_step, f"{text} ({seconds:.0f} s)", min(share, 1.0))
        line = f"PanoPlace: {progress_line(progress)}. Esc over the viewport cancels"
        context.workspace.status_text_set(line)
        redraw("UI")

    def cancel(self, context: Context) -> None:
        if ACTIVITY.child is self._child:
            ACTIVITY.end_child()
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)
        redraw()


def _is_cancel(context: Context, event: Event) -> bool:
    """Esc in another editor, or while a mouse tool is on, is meant for something else."""
    if (event.type, event.value) != ("ESC", "PRESS") or ACTIVITY.gesture:
        return False
    return any(
        0 <= event.mouse_x - area.x < area.width and 0 <= event.mouse_y - area.y < area.height
        for area in context.window.screen.areas
        if area.type == "VIEW_3D"
    )


def _is_dragging(context: Context) -> bool:
    """Deleting a camera that Blender is moving would crash it."""
    windows = context.window_manager.windows
    running = [op for window in windows for op in getattr(window, "modal_operators", ()) if op]
    movers = "TRANSFORM_OT", "GIZMOGROUP_OT", "PANOPLACE_OT_drag_camera"
    return any(op.bl_idname.startswith(movers) or op.macros for op in running)


class PANOPLACE_OT_plan_cameras(ChildOperator):
    """Find the fewest cameras that see every wall. Locked cameras stay"""

    bl_idname = "panoplace.plan_cameras"
    bl_label = "Plan Cameras"
    bl_options = {"UNDO"}

    budget: props.IntProperty(
        name="Budget",
        description="Set the budget to this many cameras; 0 leaves the settings as they are",
        min=0,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def changes(self) -> dict[str, Any]:
        return {"budget": self.budget, "coverage": None} if self.budget else {}


class PANOPLACE_OT_check_cameras(ChildOperator):
    """Judge the cameras as they stand. Selected empties and cameras are adopted, unchanged"""

    bl_idname = "panoplace.check_cameras"
    bl_label = "Check My Cameras"
    checking = True


class PANOPLACE_OT_stop_planning(SceneOperator):
    bl_idname = "panoplace.stop_planning"
    bl_label = "Stop and Keep"
    bl_options: set[str] = set()

    keep: props.BoolProperty(name="Keep", default=True, options={"SKIP_SAVE"})

    @classmethod
    def description(cls, context: Context, properties: Any) -> str:
        if properties.keep:
            return "Stop searching and take the best complete plan so far"
        return "Stop and leave the scene as it is"

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if ACTIVITY.child else "The planner is not running"

    def run(self, context: Context) -> None:
        if self.keep and ACTIVITY.child:
            ACTIVITY.child.stop()
        else:
            ACTIVITY.end_child()


class PANOPLACE_OT_pick_on_curve(SceneOperator):
    """Click a point on the curve to plan with that many cameras"""

    bl_idname = "panoplace.pick_on_curve"
    bl_label = "Pick on Curve"
    sidebar_step = "cameras"
    bl_options: set[str] = set()

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        if context.area is None or context.area.type != "VIEW_3D":
            return "Needs a 3D viewport"
        return ChildOperator.obstacle(context)

    def run(self, context: Context) -> None:
        raise InputError("Picking needs a mouse. From a script, call plan_cameras(budget=N).")

    def invoke(self, context: Context, event: Event) -> set[str]:
        chart, _ = self._chart(context)
        if chart is None:
            return self.refuse(InputError("There is no curve for this room yet. Plan first."))
        ACTIVITY.picking = max(chart.shares)
        context.workspace.status_text_set("Click a point on the curve. Esc to cancel")
        context.window_manager.modal_handler_add(self)
        redraw()
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        chart, region = self._chart(context)
        if chart is None or event.type in {"ESC", "RIGHTMOUSE"}:
            self.cancel(context)
            return {"CANCELLED"}
        x, y = event.mouse_x - region.x, event.mouse_y - region.y
        ACTIVITY.picking = count = chart.nearest(x)
        redraw()
        if (event.type, event.value) != ("LEFTMOUSE", "PRESS"):
            return {"RUNNING_MODAL"}
        self.cancel(context)
        if chart.holds(x, y):
            operators: Any = bpy.ops
            operators.panoplace.plan_cameras("INVOKE_DEFAULT", True, budget=count)
        return {"FINISHED"}

    def cancel(self, context: Context) -> None:
        ACTIVITY.picking = None
        if context.workspace:
            context.workspace.status_text_set(None)
        redraw()

    def _chart(self, context: Context) -> tuple[Any, Any]:
        from ..overlay import chart
        from ..planning.session import current_session

        region = next(region for region in context.area.regions if region.type == "WINDOW")
        _, right = chart.free_span(context.area, region)
        return chart.lay_out(current_session(context), right, chart.ui_scale(context)), region


CLASSES = (
    PANOPLACE_OT_plan_cameras,
    PANOPLACE_OT_check_cameras,
    PANOPLACE_OT_stop_planning,
    PANOPLACE_OT_pick_on_curve,
)
