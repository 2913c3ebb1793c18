"""The user's renames, splits, merges and skips. They hold places, so they outlast a new outline."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ...core.geometry.levels import level_at
from ...core.model import Level, RoomEdit
from ..aliases import Scene
from ..state.frame import scene_frame

OWN_FLOOR = 0.6  # metres between an edit and its level; further, its level is not being planned


def with_room_edits(levels: Sequence[Level], scene: Scene) -> tuple[Level, ...]:
    found = [_read(scene, levels, entry) for entry in scene.panoplace.room_edits]
    return tuple(
        replace(level, room_edits=tuple(edit for home, edit in found if home == index))
        for index, level in enumerate(levels)
    )


def add_edit(scene: Scene, level: Level, edit: RoomEdit) -> None:
    to_scene, entry = scene_frame(scene).to_scene, scene.panoplace.room_edits.add()
    entry.action, entry.name = edit.action.upper(), edit.name
    entry.place = to_scene((*edit.place, level.elevation)).tolist()
    entry.to = to_scene((*(edit.to or edit.place), level.elevation)).tolist()


def remove_edits(
    scene: Scene, levels: Sequence[Level], unwanted: Callable[[int, RoomEdit], bool]
) -> None:
    """`unwanted` is given each edit with the index of its level."""
    entries = scene.panoplace.room_edits
    for index in reversed(range(len(entries))):
        home, edit = _read(scene, levels, entries[index])
        if home is not None and unwanted(home, edit):
            entries.remove(index)


def _read(scene: Scene, levels: Sequence[Level], entry: Any) -> tuple[int | None, RoomEdit]:
    (x, y, z), (to_x, to_y, _) = scene_frame(scene).to_metres([entry.place, entry.to]).tolist()
    to = (to_x, to_y) if entry.action in {"SPLIT", "MERGE"} else None
    home = level_at(levels, (x, y, z), OWN_FLOOR)
    is_planned = abs(z - levels[home].elevation) <= OWN_FLOOR
    return home if is_planned else None, RoomEdit(entry.action.lower(), (x, y), to, entry.name)
