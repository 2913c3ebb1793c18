"""What the sidebar says of a 3D interior's floor."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..aliases import Context
from ..state.owned import with_role
from ..state.units import display_units
from .panel_base import session_of
from .status import Status

if TYPE_CHECKING:
    from ..state.interior import Interior


def found_interior(context: Context) -> Interior | None:
    if not with_role(context.scene, "interior"):
        return None
    from ..state.interior import kept_interior  # shapely would triple the time to enable the add-on

    session = session_of(context)
    return session.keep("interior", session.stage, lambda: kept_interior(context.scene))


def interior_status(context: Context) -> Status:
    interior = found_interior(context)
    if interior is None:
        return Status("A 3D interior needs no outline")
    from ...core.summary import counted
    from ..state.interior import objects_digest

    session = session_of(context)
    digest = session.remember("objects", session.shape_edits, lambda: objects_digest(context.scene))
    if digest != interior.digest:
        return Status("The scene has changed since", "FILE_REFRESH")
    area = sum(level.footprint.area for level in interior.levels)
    parts = [display_units(context.scene).area(area, 0)]
    if len(interior.levels) == 1:
        parts[0] += " of floor"
    else:
        parts += [f"{len(interior.levels)} storeys", counted(len(interior.stairs), "stair")]
    has_doubts = any(remark.warning for remark in interior.remarks)
    return Status(", ".join(parts), "ERROR" if has_doubts else "CHECKMARK")
