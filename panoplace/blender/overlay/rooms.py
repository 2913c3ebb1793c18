"""Room names in the viewport."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from ...core.model import Level, Room
from ..planning.session import Session
from . import canvas, palette
from .hud import FONT, MARKER, to_pixels
from .layers import View

MOST_NAMES = 150  # in view; more could not be read, and would slow each redraw
HALF_HEIGHT, MARGIN = 9, 6  # of a name's card, in pixels at a scale of one


def draw_room_names(
    session: Session, view: View, matrix: Any, size: Sequence[int], scale: float
) -> None:
    """Each name lies in its room, clear of markers and other names. Large rooms come first."""
    stage = session.stage
    assert stage
    found = session.keep(
        "room names", (stage, view.levels), lambda: list(_in_sight(stage.levels, view.levels))
    )
    if not found:
        return
    lift = stage.settings.camera_height  # on the floor, a name would seem to lie behind a wall
    centres = np.array([(*room.centre, level.elevation + lift) for level, room in found])
    pixels, shown = to_pixels(view.frame.to_scene(centres), matrix, size)
    sides = np.sqrt([room.footprint.area for _, room in found])
    widths = np.max(
        [
            np.hypot(*(to_pixels(view.frame.to_scene(centres + step), matrix, size)[0] - pixels).T)
            for step in (np.outer(sides, axis) for axis in np.eye(3)[:2])
        ],
        axis=0,
    )
    positions = session.places()[0]
    markers = to_pixels(view.frame.to_scene(positions[view.shows(session)]), matrix, size)
    taken = np.hstack([markers[0] - MARKER * scale, markers[0] + MARKER * scale])
    font = (FONT - 1) * scale
    for index in np.flatnonzero(shown)[:MOST_NAMES]:
        room = found[index][1]
        words = f"{room.name} (skipped)" if room.skipped else room.name
        half = np.array([canvas.text_width(words, font) / 2 + MARGIN * scale, HALF_HEIGHT * scale])
        if half[0] > widths[index]:  # the view is too far out for this name
            continue
        for shift in (0, -1, 1, -2, 2):
            x, y = middle = pixels[index] + (0, shift * 1.4 * half[1])
            card = np.concatenate([middle - half, middle + half])
            if not ((taken[:, :2] < card[2:]) & (taken[:, 2:] > card[:2])).all(axis=1).any():
                taken = np.vstack([taken, card])
                canvas.box(card.tolist(), palette.faded(palette.INK, 0.6), 4 * scale)
                colour = palette.DIM_TEXT if room.skipped else palette.TEXT
                canvas.text(words, x, y, font, colour, 0.5)
                break


def _in_sight(levels: Sequence[Level], shown: Sequence[int]) -> Iterator[tuple[Level, Room]]:
    """The rooms worth a name that no shown level lies over, the largest first."""
    rooms = [(levels[index], room) for index in shown for room in levels[index].rooms]
    if len(rooms) == 1 and not rooms[0][1].named:
        return
    for level, room in sorted(rooms, key=lambda pair: -pair[1].footprint.area):
        above = [levels[i].footprint for i in shown if levels[i].elevation > level.elevation]
        is_covered = shapely.dwithin(above, shapely.Point(room.centre), 1.0).any()
        if (room.visit or room.named or room.skipped) and not is_covered:
            yield level, room
