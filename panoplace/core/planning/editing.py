"""A finished plan under the user's edits: links, room names and the order of its cameras."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..model import Camera, Level, Link, Plan, Room
from ..rooms.finding import with_rooms
from .live import LiveCoverage


def edited(links: Iterable[Link], edits: dict[Link, bool]) -> tuple[Link, ...]:
    """Each link must have its smaller index first."""
    if not edits:
        return tuple(links)
    wanted = dict.fromkeys(links, True) | edits
    return tuple(sorted(link for link, linked in wanted.items() if linked))


def reordered(plan: Plan, cameras: tuple[Camera, ...]) -> Plan:
    """The plan with these cameras, which stand where its own do, in their order."""

    def by_place(listed: Sequence[Camera]) -> list[int]:
        return sorted(range(len(listed)), key=lambda index: listed[index].position)

    new = dict(zip(by_place(plan.cameras), by_place(cameras), strict=True))
    planned = {index: plan.cameras[old] for old, index in new.items()}
    return replace(
        plan,
        cameras=tuple(_filled_in(camera, planned[i]) for i, camera in enumerate(cameras)),
        cramped=tuple(sorted(new[index] for index in plan.cramped)),
        stairs=tuple(
            replace(s, cameras=s.cameras and (new[s.cameras[0]], new[s.cameras[1]]))
            for s in plan.stairs
        ),
        links=tuple((min(new[a], new[b]), max(new[a], new[b])) for a, b in plan.links),
        redundant=tuple(sorted(new[index] for index in plan.redundant)),
        misplaced=tuple(sorted(new[index] for index in plan.misplaced)),
    )


def _filled_in(camera: Camera, planned: Camera) -> Camera:
    heading = planned.heading if camera.heading is None else camera.heading
    return replace(camera, room=planned.room, heading=heading)


def with_rooms_of(planned: Level, current: Level) -> Level:
    """A plan's level, with its rooms as they are named and parted now."""
    return with_rooms(replace(planned, labels=current.labels, room_edits=current.room_edits))


def in_current_rooms(plan: Plan, current: Sequence[Level]) -> Plan:
    """The plan with the rooms of the current levels, which differ from its own in nothing else."""
    levels = tuple(map(with_rooms_of, plan.levels, current))

    def rooms(levels: Sequence[Level]) -> list[list[Room]]:
        return [[replace(room, coverage=None) for room in level.rooms] for level in levels]

    if rooms(levels) == rooms(plan.levels):
        return plan
    unreachable = [stretch for stretch in plan.stretches if stretch.state == "unreachable"]
    live = LiveCoverage(levels, plan.settings, unreachable)
    live.update({str(index): camera for index, camera in enumerate(plan.cameras)})
    return replace(plan, levels=live.levels(), cameras=tuple(live.in_rooms(plan.cameras)))
