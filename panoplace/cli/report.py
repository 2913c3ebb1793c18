"""Inputs, plans and batches as text for the terminal."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..core.errors import at
from ..core.model import REASONS, Level, Plan, Remark, Stretch
from ..core.summary import counted, coverage_line, cramped_line, headline
from ..core.tracing.imported import size_line
from ..core.units import METRES

_LISTED = 20  # lines of one kind; the plan file has them all


def input_text(path: Path, levels: Sequence[Level], remarks: Sequence[Remark]) -> str:
    """Size, area and repairs, so that a wrong unit shows before any planning."""
    lines = [size_line(level) for level in levels]
    lines += _remarks([remark for remark in remarks if remark.text not in lines], levels)
    return "\n  ".join([f"Read {path}", *lines])


def _remarks(remarks: Sequence[Remark], levels: Sequence[Level]) -> list[str]:
    """Warnings come last, where the eye rests, and are never crowded out by other remarks."""
    notes = [_remark(remark, levels) for remark in remarks if not remark.warning]
    warnings = [f"WARNING: {_remark(remark, levels)}" for remark in remarks if remark.warning]
    return [*_shortened(notes, "remark"), *_shortened(warnings, "warning")]


def _remark(remark: Remark, levels: Sequence[Level]) -> str:
    if remark.place is None:
        return remark.text
    place = "" if at(remark.place) in remark.text else f" {at(remark.place)}"
    return f"{remark.text}{place}{_on(remark.level, levels)}"


def _on(level: int, levels: Sequence[Level]) -> str:
    return f" [{levels[level].name}]" if len(levels) > 1 else ""


def _shortened(lines: list[str], noun: str) -> list[str]:
    if len(lines) <= _LISTED + 1:
        return lines
    return [*lines[:_LISTED], f"and {counted(len(lines) - _LISTED, f'more {noun}')} in the file"]


def result_text(path: Path, plan: Plan, shown: Sequence[Remark]) -> str:
    """What the plan achieves. Of the remarks `shown` already, only warnings are repeated."""
    remarks = [remark for remark in plan.remarks if remark.warning or remark not in shown]
    lines = [
        f"{path.name}: {headline(plan)}",
        coverage_line(plan),
        *_unreachable(plan),
        *_areas(plan),
        *_rooms(plan),
        *_walk(plan),
        *filter(None, [cramped_line(plan)]),
        *(_findings(plan) if plan.checked else ()),
        *_remarks(remarks, plan.levels),
    ]
    return "\n  ".join(lines)


def _length(stretch: Stretch) -> float:
    return math.dist(stretch.start, stretch.end)


def _unreachable(plan: Plan) -> Iterator[str]:
    metres: Counter[str] = Counter()
    for stretch in plan.stretches:
        if stretch.reason is not None:
            metres.update({stretch.reason: _length(stretch)})
    for reason, length in metres.most_common():
        if length >= 0.005:
            state = "ignored" if reason == "trim" else "unreachable"
            yield f"  {length:.2f} m {state}: {REASONS[reason]}"


def _rooms(plan: Plan) -> Iterator[str]:
    """Cameras and coverage by room, the least seen first."""
    cameras = Counter((camera.level, camera.room) for camera in plan.cameras)
    rows = []
    for number, level in enumerate(plan.levels):
        for index, room in enumerate(level.rooms):
            walls, count = room.coverage, cameras[number, index]
            if walls and (room.visit or count):
                figures = f"{counted(count)}, {walls.seen:.2f} of {walls.wall_length:.2f} m seen"
                unseen = round(walls.missed + walls.unreachable, 2)
                rows.append((-unseen, f"{room.name}{_on(number, plan.levels)}: {figures}"))
    if len(rows) > 1:
        skipped = sum(room.skipped for level in plan.levels for room in level.rooms)
        yield counted(len(rows), "room") + (f", and {skipped} skipped:" if skipped else ":")
        lines = [line for _, line in sorted(rows, key=lambda row: row[0])]
        yield from (f"  {line}" for line in _shortened(lines, "room"))


def _areas(plan: Plan) -> Iterator[str]:
    if floor := plan.floor:
        yield (
            f"{floor.seen:.2f} of {floor.area:.2f} m² of floor seen, "
            f"{floor.missed:.2f} m² missed, {floor.unreachable:.2f} m² unreachable"
        )
    if sampled := plan.sampled_3d:
        yield (
            f"Sampled in 3D every {sampled.spacing:g} m: {sampled.seen:.1f} of "
            f"{sampled.area:.1f} m² of wall seen, {sampled.hidden:.1f} m² behind furniture, "
            f"{counted(sampled.cameras_added)} added"
        )


def _walk(plan: Plan) -> Iterator[str]:
    if plan.route_length:
        links = f", {counted(len(plan.links), 'link')}" if plan.links else ""
        yield f"Route of {plan.route_length:.1f} m{links}"


def _findings(plan: Plan) -> Iterator[str]:
    gaps = sorted((each for each in plan.stretches if each.state == "missed"), key=_length)
    yield f"{counted(len(gaps), 'gap')}, longest first:" if gaps else "No gaps"
    lines = [
        f"{_length(gap):.3f} m from {at(gap.start)} to {at(gap.end)}{_on(gap.level, plan.levels)}"
        for gap in reversed(gaps)
    ]
    yield from (f"  {line}" for line in _shortened(lines, "gap"))
    yield f"Redundant: {_names(plan, plan.redundant) or 'none'}"
    if plan.misplaced:
        yield f"Off the floor, too near a wall or in a zone: {_names(plan, plan.misplaced)}"
    if plan.cramped:
        yield f"Cramped against a wall or in a doorway: {_names(plan, plan.cramped)}"


def _names(plan: Plan, indices: Sequence[int]) -> str:
    return ", ".join(_shortened([plan.cameras[index].name for index in indices], "camera"))


def summary_table(inputs: Sequence[Path], outcomes: Sequence[Plan | str], unit: str = "m") -> str:
    """A row for each input: its plan's figures, or why it has none."""
    rows = [
        ("Input", "Cameras", "Bound", f"Missed {unit}", f"Unreachable {unit}", "Seconds", "Result")
    ]
    rows += [
        (str(path), *_figures(each, METRES[unit]))
        for path, each in zip(inputs, outcomes, strict=True)
    ]
    first, *widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(first), *map(str.rjust, figures, widths), result])
        for name, *figures, result in rows
    ]
    written = sum(isinstance(each, Plan) for each in outcomes)
    return "\n".join([*lines, f"{written} of {len(inputs)} inputs gave a result."])


def _figures(plan: Plan | str, metres_per_unit: float) -> tuple[str, str, str, str, str, str]:
    if isinstance(plan, str):
        return "-", "-", "-", "-", "-", plan
    result = "proven among candidates" if plan.optimal else "best found"
    if plan.checked:
        result = "checked"
    elif plan.lower_bound_anywhere == len(plan.cameras):
        result = "proven anywhere"
    if warnings := sum(remark.warning for remark in plan.remarks):
        result += f", {counted(warnings, 'warning')}"
    return (
        str(len(plan.cameras)),
        "-" if plan.checked or plan.seen_bound is not None else str(plan.lower_bound),
        f"{plan.coverage.missed / metres_per_unit:.2f}",
        f"{plan.coverage.unreachable / metres_per_unit:.2f}",
        f"{plan.timings['total']:.1f}",
        result,
    )
