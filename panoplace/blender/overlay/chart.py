"""The curve of wall seen against number of cameras, laid out in pixels."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ...core.summary import counted
from ..aliases import Context
from ..planning.session import Session

WIDTH, HEIGHT, MARGIN = 330, 190, 16  # of the card, at a scale of one
ROOMY_HEIGHT = 650  # pixels of a viewport in which the overlay at a scale of one is modest
LEAST_SHARE = 0.65  # of Blender's scale: whoever raised it needs large text
MILESTONES = (1.0, 0.99, 0.98, 0.95, 0.9)
INSET = (44, 32, 18, 36)  # left, bottom, right, top


@dataclass(frozen=True)
class Chart:
    card: tuple[float, float, float, float]  # left, bottom, right, top
    plot: tuple[float, float, float, float]
    shares: dict[int, float]  # by number of cameras: share of the reachable wall

    def pixel(self, cameras: float, share: float) -> tuple[float, float]:
        left, bottom, right, top = self.plot
        return left + (right - left) * cameras / max(self.shares), bottom + (top - bottom) * share

    def nearest(self, x: float) -> int:
        return min(self.shares, key=lambda cameras: abs(self.pixel(cameras, 0)[0] - x))

    def holds(self, x: float, y: float) -> bool:
        return self.card[0] <= x <= self.card[2] and self.card[1] <= y <= self.card[3]


def curve_shares(session: Session) -> dict[int, float]:
    """The curve outlives a camera's move, but not a change of room or rules."""
    plan = session.stage.planned if session.stage else None
    reachable = plan.coverage.seen + plan.coverage.missed if plan else 0
    if not plan or not reachable:
        return {}
    return {count: min(metres / reachable, 1.0) for count, metres in plan.curve if count > 0}


def point_text(cameras: int, share: float) -> str:
    """Rounded down, so that 100% is never claimed for less."""
    return f"{counted(cameras)}: {math.floor(share * 1000 + 1e-3) / 10:g}%"


def milestones(shares: dict[int, float]) -> dict[int, str]:
    """The fewest cameras on the curve that reach each of a few round shares."""
    counts = (
        min((count for count, share in shares.items() if share >= goal - 1e-6), default=max(shares))
        for goal in MILESTONES
    )
    return {count: point_text(count, shares[count]) for count in counts}


def free_span(area: Any, region: Any) -> tuple[int, int]:
    """The left and right edges of the viewport between the toolbar and the sidebar."""
    left, right = 0, region.width
    for other in area.regions:
        start = other.x - region.x
        if other.type in {"TOOLS", "UI"} and other.width > 1 and 0 <= start < region.width:
            if start < region.width / 2 and start + other.width < region.width - 1:
                left = max(left, start + other.width)
            else:
                right = min(right, start)
    return left, right


def free_bottom(area: Any, region: Any) -> int:
    """The height from which the lower left corner is clear of the redo panel."""
    panels = [other for other in area.regions if other.type == "HUD" and other.height > 1]
    inside = [other for other in panels if 0 <= other.x - region.x < region.width]
    return max([0, *(other.y + other.height - region.y for other in inside)])


def has_cards(context: Context) -> bool:
    """In quad view the legend and the curve go in the one view that can be orbited."""
    quarters = context.space_data.region_quadviews
    return not quarters or context.region_data == quarters[-1]


def lay_out(session: Session, right_edge: float, scale: float) -> Chart | None:
    shares = curve_shares(session)
    if not shares:
        return None
    right, bottom = right_edge - MARGIN * scale, MARGIN * scale
    left, top = right - WIDTH * scale, bottom + HEIGHT * scale
    a, b, c, d = (inset * scale for inset in INSET)
    return Chart((left, bottom, right, top), (left + a, bottom + b, right - c, top - d), shares)


def ui_scale(context: Context) -> float:
    """Blender's own scale, held back where an overlay that large would crowd the viewport."""
    scale = context.preferences.system.ui_scale or 1.0
    if context.area is None or scale <= 1:
        return scale
    return min(scale, max(1.0, LEAST_SHARE * scale, context.area.height / ROOMY_HEIGHT))
