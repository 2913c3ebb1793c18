"""Renaming, splitting, merging and skipping rooms. Each is tried out before the scene keeps it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...core.errors import InputError, at
from ...core.geometry.levels import level_at
from ...core.model import Level, Room, RoomEdit
from ...core.rooms.finding import edit_remarks, room_at, with_rooms
from ..aliases import Context
from ..scene.room_edits import OWN_FLOOR, add_edit, remove_edits
from ..state.frame import scene_frame
from .numbering import name_cameras
from .session import current_session


def current_levels(context: Context) -> tuple[Level, ...]:
    """What the scene plans, with its rooms."""
    session = current_session(context)
    if session.stage is None:
        raise session.problem or InputError("There are no rooms yet. Build a room or plan first.")
    return session.stage.levels


class Spot:
    """A place in scene coordinates, with the level and the room that hold it."""

    def __init__(self, context: Context, location: Sequence[float]) -> None:
        x, y, z = scene_frame(context.scene).to_metres(location).tolist()
        self.levels, self.place = current_levels(context), (x, y)
        self.home = level_at(self.levels, (x, y, z), OWN_FLOOR)
        self.level = self.levels[self.home]

    @property
    def index(self) -> int:
        index = room_at(self.level, self.place)
        if index is None:
            raise InputError(f"There is no room at {at(self.place)}. Pick a place on the floor.")
        return index

    @property
    def room(self) -> Room:
        return self.level.rooms[self.index]


def rename(context: Context, spot: Spot, name: str) -> None:
    """An empty name gives the room back the one it came with."""
    _withdraw(context, spot, "rename")
    if name.strip():
        add_edit(context.scene, spot.level, RoomEdit("rename", spot.place, name=name.strip()))
    _rename_cameras(context)


def skip(context: Context, spot: Spot, skipped: bool) -> None:
    others = [room for level in spot.levels for room in level.rooms if room is not spot.room]
    if skipped and all(room.skipped for room in others):
        raise InputError(f'"{spot.room.name}" is the last room to plan, so it cannot be skipped.')
    _withdraw(context, spot, "skip")
    if skipped:
        add_edit(context.scene, spot.level, RoomEdit("skip", spot.place))


def split(context: Context, start: Spot, end: Spot) -> None:
    edit = RoomEdit("split", start.place, end.place)
    if _count_after(start.level, edit) <= len(start.level.rooms):
        raise InputError(
            f"The line from {at(start.place)} to {at(end.place)} parts no room. "
            "Draw it across one, from wall to wall."
        )
    add_edit(context.scene, start.level, edit)
    _rename_cameras(context)


def merge(context: Context, first: Spot, second: Spot) -> None:
    """The first room keeps its name."""
    edit = RoomEdit("merge", first.place, second.place)
    if first.room is second.room:
        raise InputError(f'Both places are in "{first.room.name}". Pick two rooms.')
    if first.home != second.home or _count_after(first.level, edit) >= len(first.level.rooms):
        raise InputError(
            f'No opening joins "{first.room.name}" and "{second.room.name}". Pick two that meet.'
        )
    add_edit(context.scene, first.level, edit)
    _rename_cameras(context)


def reset(context: Context, only_stale: bool) -> None:
    if only_stale:
        levels = current_levels(context)
        stale = {(remark.level, remark.place) for remark in edit_remarks(levels)}
        remove_edits(context.scene, levels, lambda home, edit: (home, edit.place) in stale)
    else:
        context.scene.panoplace.room_edits.clear()
    _rename_cameras(context)


def _count_after(level: Level, edit: RoomEdit) -> int:
    return len(with_rooms(replace(level, room_edits=(*level.room_edits, edit))).rooms)


def _withdraw(context: Context, spot: Spot, action: str) -> None:
    room = (action, spot.home, spot.index)
    remove_edits(
        context.scene,
        spot.levels,
        lambda home, edit: (edit.action, home, room_at(spot.level, edit.place)) == room,
    )


def _rename_cameras(context: Context) -> None:
    session = current_session(context)
    if session.stage and session.stage.settings.room_names and not session.problem:
        name_cameras(context.scene, session.stage)
