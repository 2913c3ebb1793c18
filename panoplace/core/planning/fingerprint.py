"""A digest of what a plan was made from. Saved scenes hold one, so its recipe must stay."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict
from hashlib import sha256

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ..geometry import linework
from ..geometry.face_kinds import MARKS
from ..model import Level
from ..settings import Settings

WITHOUT_EFFECT = {"time_limit", "preset", "camera"}  # on whether a finished plan holds
ROOM_RULES = ("stand_off", "visit_rooms", "room_reach", "one_doorway", "min_spacing", "skip_trim")


def _room_figures(level: Level, settings: Settings) -> Iterator[ArrayLike]:
    """Nothing for a level without such details. Names never count: a plan outlasts a rename."""
    for platform in level.platforms:
        yield [platform.rise, *platform.area.bounds]
    if level.shut_doors:
        yield shapely.get_coordinates(level.shut_doors)
    edits = [edit for edit in level.room_edits if edit.action != "rename"]
    heeds_rooms = any(getattr(settings, name) for name in ROOM_RULES)
    if heeds_rooms or any(edit.action == "skip" for edit in edits):
        yield shapely.get_coordinates(level.doors)
        yield from ([len(edit.action), *edit.place, *(edit.to or ())] for edit in edits)
        for label in level.labels:
            yield [*label.place, *(label.area.bounds if label.area else ())]


def fingerprint_of(levels: Sequence[Level], settings: Settings, more: Iterable[ArrayLike]) -> str:
    """Changes when a plan would no longer hold. `more` stands for furniture and stairs."""
    # Only what differs from the defaults, so that a setting added later dates no saved plan.
    values = asdict(settings).items()
    chosen = [(k, v) for k, v in values if v != getattr(Settings, k) and k not in WITHOUT_EFFECT]
    digest = sha256(repr(sorted(chosen)).encode())

    def add(values: ArrayLike) -> None:
        digest.update(np.rint(np.asarray(values) * 1e4).astype("<i8").tobytes() + b"|")

    for level in levels:
        add(level.elevation)
        shapes = [getattr(level, name) for name in ("footprint", *MARKS, "keep_out", "stand_in")]
        for shape in shapes:
            add(np.unique(linework.segments_of(shape or []).reshape(-1, 2), axis=0))
        for figures in _room_figures(level, settings):
            add(figures)
    for figures in more:
        add(figures)
    return digest.hexdigest()
