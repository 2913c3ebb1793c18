"""What a plan says room by room: where each camera stands and looks, and what each room lacks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError, at
from ..model import Camera, Level, Remark
from ..rooms.finding import edit_remarks
from ..visibility.site import Site
from ..walkthrough.headings import opening_headings
from .coverage import WallStates

_MUCH_TRIM = 0.15  # of the wanted wall; door frames and cupboards come to far less


def check_rooms(site: Site) -> None:
    if site.rooms.skipped.all():
        raise InputError("Every room is skipped, so there is nothing to plan. Bring one back.")


def in_rooms(site: Site, cameras: Sequence[Camera]) -> list[Camera]:
    """The cameras with their rooms, and with an opening view where they have none."""
    levels = np.array([camera.level for camera in cameras], dtype=np.int64)
    room = site.rooms.at(site.local(cameras))
    on_level = (room >= site.rooms.first[levels]) & (room < site.rooms.first[levels + 1])
    rooms = (room - site.rooms.first[levels]).tolist()
    views = iter(opening_headings(site, [camera for camera in cameras if camera.heading is None]))
    return [
        replace(
            camera,
            room=rooms[i] if on_level[i] else None,
            # The second remainder turns the 360.0 that a tiny negative heading gives into 0.
            heading=next(views) if camera.heading is None else camera.heading % 360 % 360,
        )
        for i, camera in enumerate(cameras)
    ]


def levels_with_coverage(site: Site, states: WallStates) -> tuple[Level, ...]:
    coverage = iter(states.by_room())
    return tuple(
        replace(level, rooms=tuple(replace(room, coverage=next(coverage)) for room in level.rooms))
        for level in site.rooms.levels
    )


def room_remarks(site: Site, cameras: Sequence[Camera], states: WallStates) -> list[Remark]:
    """Edits that found no room, rooms without a viewpoint, and much wall left out."""
    return [*edit_remarks(site.levels), *_unvisited(site, cameras), *_left_out(site, states)]


def _unvisited(site: Site, cameras: Sequence[Camera]) -> list[Remark]:
    if not site.settings.visit_rooms:
        return []
    visited = {(camera.level, camera.room) for camera in cameras}
    remedy = (
        "Add a camera, or make room for one: see the clearance, the zones and the furniture."
        if site.settings.budget is None
        else "Raise the budget."
    )
    return [
        Remark(f"{room.name} at {at(room.centre)} has no viewpoint. {remedy}", i, room.centre)
        for i, level in enumerate(site.rooms.levels)
        for index, room in enumerate(level.rooms)
        if room.visit and (i, index) not in visited
    ]


def _left_out(site: Site, states: WallStates) -> list[Remark]:
    trim, wanted = site.walls.metres(states.trim), site.walls.metres(site.wanted)
    if trim <= _MUCH_TRIM * wanted:
        return []
    text = (
        f"{trim:.1f} of {wanted:.1f} m of wall stay unseen as trim: very short walls, or those of "
        "very small rooms. Check the units, or turn off No Cameras for Trim."
    )
    return [Remark(text, warning=True)]
