"""What may be said about the scene's cameras right now, for the panel and the legend."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from math import dist

from ...core.model import Stretch
from ...core.summary import counted, headline
from ..planning.session import Session
from ..scene.materials import Colour
from . import palette
from .wall_colours import swatches


@dataclass(frozen=True)
class Row:
    colours: tuple[Colour, ...]
    label: str
    value: str = ""


def verdict(session: Session) -> str:
    """The plan's claim while it holds; after any change, only the count."""
    plan = session.standing_plan
    if plan is None:
        return counted(len(session.cameras))
    locked = 0 if plan.checked else sum(camera.locked for camera in plan.cameras)
    return headline(plan) + (f", given the {locked} locked" if locked else "")


def staleness(session: Session) -> str | None:
    """Why the last plan no longer speaks for the scene."""
    if session.record is None or session.stage is None or session.standing_plan:
        return None
    if session.stage.planned and not session.record.has_cameras([*session.cameras.values()]):
        return "Out of date: cameras were changed by hand"
    return "Out of date: the room or the settings have changed"


def wall_rows(session: Session) -> list[Row]:
    """Exact lengths in plan view."""
    assert session.stage
    cover = session.stage.live.coverage
    # Until a plan or check has found what can be reached, "missed" would claim too much.
    missed = "Missed" if session.stage.planned else "Unseen"
    rows = [
        Row((palette.STATES["seen"],), "Seen", f"{cover.seen:.2f} m"),
        Row((palette.STATES["missed"],), missed, f"{cover.missed:.2f} m"),
    ]
    if session.stage.planned:
        rows.append(
            Row((palette.STATES["unreachable"],), "Unreachable", f"{cover.unreachable:.2f} m")
        )
    if cover.ignored:
        colours = palette.STATES["ignored"], palette.STATES["glass"]
        label = "Ignored, trim, glass" if session.stage.settings.skip_trim else "Ignored or glass"
        rows.append(Row(colours, label, f"{cover.ignored:.2f} m"))
    return rows


def legend_rows(session: Session, mode: str, levels: tuple[int, ...]) -> Iterator[Row]:
    stage = session.stage
    assert stage
    if session.cameras:
        seen, *others = wall_rows(session)
        shades = swatches(mode, stage.settings)[len(palette.STATES) :]
        if mode == "CAMERA":
            seen = Row(palette.CAMERAS[:3], "Seen, by nearest camera", seen.value)
        if mode == "SHARPNESS":
            yield from (Row((colour,), name) for name, colour in reversed(shades))
            seen = Row((), "Seen in all", seen.value)
        yield from (seen, *others)
    if session.shows_floor:
        shown = [stage.levels[index] for index in levels]
        taken = sum((level.obstacles & level.footprint).area for level in shown)
        free = sum(level.footprint.area for level in shown) - taken
        yield Row((palette.WALKABLE,), "Walkable floor", f"{free:.1f} m²")
        yield Row((palette.FURNITURE,), "Furniture", f"{taken:.1f} m²")
    if cramped := session.cramped():
        yield Row((palette.CRAMPED,), "Cramped cameras", str(len(cramped)))
    if floor := session.floor():
        unseen = floor.missed + floor.unreachable
        yield Row(
            (palette.faded(palette.STATES["missed"], 0.5),), "Unseen floor", f"{unseen:.2f} m²"
        )
    if (plan := session.standing_plan) and plan.sampled_3d:
        yield Row(
            (palette.HIDDEN,), "Behind furniture (sampled)", f"{plan.sampled_3d.hidden:.1f} m²"
        )
    for name, label, colour in (
        ("required", "Required wall", palette.REQUIRED),
        ("keep_out", "Keep out", palette.KEEP_OUT),
        ("stand_in", "Stand only here", palette.STAND_IN),
    ):
        if any(getattr(stage.levels[index], name) for index in levels):
            yield Row((colour,), label)


def length_of(stretch: Stretch) -> float:
    return dist(stretch.start, stretch.end)


def unreachable_by_reason(session: Session) -> dict[str, list[Stretch]]:
    """Longest first within each reason."""
    plan = session.stage.planned if session.stage else None

    def group() -> dict[str, list[Stretch]]:
        groups = defaultdict(list)
        for stretch in sorted(plan.stretches if plan else (), key=length_of, reverse=True):
            if stretch.state == "unreachable":
                groups[stretch.reason or ""].append(stretch)
        return dict(groups)

    return session.keep("unreachable", session.stage, group)
