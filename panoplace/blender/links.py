"""Links that the user added or removed by hand, on top of the clear sight lines."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ..core.model import Link
from .aliases import Object, Scene


def link_edits(scene: Scene, cameras: Sequence[Object]) -> dict[Link, bool]:
    """For pairs of indices into `cameras`: whether the user wants them linked."""
    if not scene.panoplace.link_edits:
        return {}
    index = {obj: number for number, obj in enumerate(cameras) if obj is not None}
    edits = {}
    for entry in scene.panoplace.link_edits:
        if entry.first in index and entry.second in index:
            first, second = sorted((index[entry.first], index[entry.second]))
            edits[first, second] = entry.linked
    return edits


def edited(links: Iterable[Link], edits: dict[Link, bool]) -> tuple[Link, ...]:
    """Each link must have its smaller index first."""
    if not edits:
        return tuple(links)
    wanted = dict.fromkeys(links, True) | edits
    return tuple(sorted(link for link, linked in wanted.items() if linked))


def edit_link(scene: Scene, first: Object, second: Object, linked: bool) -> None:
    entries = scene.panoplace.link_edits
    entry = next((e for e in entries if {e.first, e.second} == {first, second}), None)
    entry = entry or entries.add()
    entry.first, entry.second, entry.linked = first, second, linked
