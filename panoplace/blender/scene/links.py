"""Links that the user added or removed by hand, on top of the clear sight lines."""

from __future__ import annotations

from collections.abc import Sequence

from ...core.model import Link, Position
from ..aliases import Object, Scene
from ..state.frame import scene_frame
from .cameras import position_of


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


def added_links(scene: Scene, cameras: Sequence[Object]) -> tuple[tuple[Position, Position], ...]:
    """Where the two cameras of each link that the user added stand."""
    frame = scene_frame(scene)
    return tuple(
        (position_of(cameras[a], frame), position_of(cameras[b], frame))
        for (a, b), linked in link_edits(scene, cameras).items()
        if linked
    )


def edit_link(scene: Scene, first: Object, second: Object, linked: bool) -> None:
    entries = scene.panoplace.link_edits
    entry = next((e for e in entries if {e.first, e.second} == {first, second}), None)
    entry = entry or entries.add()
    entry.first, entry.second, entry.linked = first, second, linked
