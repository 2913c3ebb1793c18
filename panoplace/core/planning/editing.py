"""A finished plan under the user's edits: links made by hand, and cameras in another order."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..model import Camera, Link, Plan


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
    return replace(
        plan,
        cameras=cameras,
        links=tuple((min(new[a], new[b]), max(new[a], new[b])) for a, b in plan.links),
        redundant=tuple(sorted(new[index] for index in plan.redundant)),
        misplaced=tuple(sorted(new[index] for index in plan.misplaced)),
    )
