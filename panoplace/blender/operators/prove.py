"""The Prove button."""

from typing import Any

from ...core.errors import InputError
from ..aliases import Context
from ..state.properties import in_use
from .base import leave_edit_mode
from .plan import ChildOperator


class PANOPLACE_OT_prove(ChildOperator):
    """Find how few cameras could see this wall from anywhere on the floor, not only the grid"""

    bl_idname = "panoplace.prove"
    bl_label = "Prove"
    bl_options = {"UNDO"}

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return super().obstacle(context) or _unprovable(_standing_plan(context))

    def start(self, context: Context) -> None:
        from ..planning.proof import read_proof_request

        plan = _standing_plan(context, patient=False)
        if reason := _unprovable(plan):
            raise InputError(f"{reason}.")
        self._asked = read_proof_request(context, plan)
        self._launch(self._asked.call())

    def finish(self, context: Context, plan: Any) -> str:
        from ...core.summary import headline
        from ..planning.proof import deliver_proof

        leave_edit_mode(context)
        deliver_proof(context, self._asked, plan)
        return headline(plan)


def _standing_plan(context: Context, patient: bool = True) -> Any:
    from ..planning.session import current_session

    return current_session(context, patient).standing_plan if in_use(context.scene) else None


def _unprovable(plan: Any) -> str | None:
    if plan is None or plan.checked:
        return "Plan cameras first, and leave them where they stand"
    if plan.settings.budget is not None or (plan.settings.coverage or 100) < 100:
        return "Plan without a budget or a coverage target first"
    return None


CLASSES = (PANOPLACE_OT_prove,)
