"""Operators that run the planner in a child process."""

from typing import Any

import bpy
from bpy.types import Event

from ...core.errors import InputError
from ..aliases import Context
from ..state.activity import ACTIVITY, redraw
from ..state.properties import require_known_format
from ..state.setting_properties import props
from .base import SceneOperator, leave_edit_mode

POLL_SECONDS = 0.1  # between looks at the child


class ChildOperator(SceneOperator):
    """Modal when clicked; called from a script, it waits for the result."""

    checking = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return "The planner is already running" if ACTIVITY.child else None

    def changes(self) -> dict[str, Any]:
        return {}

    def start(self, context: Context) -> Any:
        from ..planning.child import Child
        from ..planning.run import read_request

        require_known_format(context.scene)
        self._request = read_request(context, self.checking, self.changes())
        ACTIVITY.refusal = None
        ACTIVITY.child = self._child = Child(self._request.job, self._request.cameras)
        return self._child

    def finish(self, context: Context, plan: Any) -> str:
        from ...core.summary import coverage_line, headline
        from ..planning.run import deliver

        leave_edit_mode(context)
        deliver(context, self._request, plan)
        context.scene.panoplace_sources.show = False  # a drawing would hide the coverage
        return f"{headline(plan)}. {coverage_line(plan)}"

    def run(self, context: Context) -> str:
        try:
            return self.finish(context, self.start(context).wait())
        finally:
            ACTIVITY.end_child()

    def invoke(self, context: Context, event: Event) -> set[str]:
        try:
            self.start(context)
        except InputError as error:
            return self.refuse(error)
        self._timer = context.window_manager.event_timer_add(POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        if ACTIVITY.child is not self._child or (event.type, event.value) == ("ESC", "PRESS"):
            self.cancel(context)
            self.report({"INFO"}, "Cancelled; the scene is unchanged")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        try:
            plan = self._child.poll()
        except InputError as error:
            self.cancel(context)
            return self.refuse(error)
        if plan is None or _is_dragging(context):
            context.workspace.status_text_set(f"PanoPlace: {status_line()}. Esc to cancel")
            redraw("UI")
            return {"PASS_THROUGH"}
        self.cancel(context)
        return self.attempt(context, lambda context: self.finish(context, plan))

    def cancel(self, context: Context) -> None:
        if ACTIVITY.child is self._child:
            ACTIVITY.end_child()
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)
        redraw()


def status_line() -> str:
    from ...core.summary import progress_line

    child = ACTIVITY.child
    return f"{progress_line(child.progress)} ({child.elapsed:.0f} s)" if child else ""


def _is_dragging(context: Context) -> bool:
    """Deleting a camera that Blender is moving would crash it."""
    windows = context.window_manager.windows
    running = [op for window in windows for op in getattr(window, "modal_operators", ()) if op]
    return any(
        op.bl_idname.startswith(("TRANSFORM_OT", "GIZMOGROUP_OT")) or op.macros for op in running
    )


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
