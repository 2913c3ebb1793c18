"""Cameras at the foot and the head of each stair.

Each end gets a fixed camera before the search begins, unless a locked one serves it. So every kind
of search honours stairs, and its bound holds for plans with those cameras. An unlinked plan gets
no cameras for them; its route just leaves and arrives by the nearest.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from ..arrays import norms
from ..errors import InputError, at
from ..geometry import linework
from ..model import Bools, Camera, Floats, Job, Link, Point, Remark, Stair, floor_height
from ..tolerances import WELD
from ..visibility.site import Site
from .spots import Spots

_REACH = 2.0  # metres from a stair's end within which a camera serves it
_STEP = 0.1  # metres between the spots that are tried there
_ROOMY = 1.2  # metres from walls: more is not worth a step away from the stair


def check_stairs(job: Job) -> None:
    for stair in job.stairs:
        for level, place in _ends(stair):
            if not 0 <= level < len(job.levels):
                raise InputError(
                    f"A stair ends on level {level}, but the levels go from 0 to "
                    f"{len(job.levels) - 1}. Correct or remove it."
                )
            if not all(math.isfinite(value) and abs(value) < 1e9 for value in place):
                raise InputError("A stair has an end with no usable position. Correct it.")


def with_stair_cameras(job: Job, site: Site, spots: Spots) -> Job:
    """The job with all its fixed cameras in `locked`; only the user's own are flagged as locked."""
    cameras = [replace(camera, locked=True) for camera in job.locked]
    for stair in job.stairs if job.settings.linked else ():
        for end, (level, place) in enumerate(_ends(stair)):
            if _serving(site, cameras, stair)[end] is None:
                spot = _best_spot(site, spots, level, place)
                if spot is not None:
                    z = floor_height(job.levels[level], spot) + job.settings.camera_height
                    cameras.append(Camera("", level, (*spot, z)))
    budget = job.settings.budget
    if budget is not None and len(job.locked) <= budget < len(cameras):
        raise InputError(
            f"The budget is {budget}, but the stairs and any locked cameras take {len(cameras)}. "
            "Raise the budget or remove a stair."
        )
    return replace(job, locked=tuple(cameras))


def served(site: Site, stairs: Sequence[Stair], cameras: Sequence[Camera]) -> tuple[Stair, ...]:
    """The stairs, each with its two cameras if it has both. Unlinked, any distance will do."""
    reach = _REACH if site.settings.linked else math.inf
    pairs = [_serving(site, cameras, stair, reach) for stair in stairs]
    return tuple(
        replace(stair, cameras=None if foot is None or head is None else (foot, head))
        for stair, (foot, head) in zip(stairs, pairs, strict=True)
    )


def links_of(stairs: Sequence[Stair]) -> list[Link]:
    return [(min(stair.cameras), max(stair.cameras)) for stair in stairs if stair.cameras]


def stair_remarks(site: Site, stairs: Sequence[Stair], cameras: Sequence[Camera]) -> list[Remark]:
    """A warning for each end of a stair that a linked plan leaves without a camera."""
    return [
        Remark(
            f"No camera stands within {_REACH:g} m of the stair's {word} at {at(place)}, so the "
            "stair has no link. Move that end onto free floor, or add a camera there.",
            level,
            place,
            warning=True,
        )
        for stair in (stairs if site.settings.linked else ())
        for word, (level, place), camera in zip(
            ("foot", "head"), _ends(stair), _serving(site, cameras, stair), strict=True
        )
        if camera is None
    ]


def _ends(stair: Stair) -> tuple[tuple[int, Point], tuple[int, Point]]:
    return (stair.foot_level, stair.foot), (stair.head_level, stair.head)


def _serving(
    site: Site, cameras: Sequence[Camera], stair: Stair, reach: float = _REACH
) -> list[int | None]:
    """The nearest camera that serves the foot, and the nearest that serves the head."""
    points, levels = site.local(cameras), np.array([camera.level for camera in cameras])
    ends = [place - site.shift[level] for level, place in _ends(stair)]
    away = np.stack([norms(points - end) for end in ends])
    found: list[int | None] = []
    for end, (level, _) in enumerate(_ends(stair)):
        able = (levels == level) & (away[end] <= reach + WELD)
        if stair.foot_level == stair.head_level:
            able &= away.argmin(axis=0) == end
        if math.isfinite(reach):
            able[able] = _in_view(site, level, ends[end], points[able])
        found.append(int(np.where(able, away[end], np.inf).argmin()) if able.any() else None)
    return found


def _in_view(site: Site, level: int, end: Floats, points: Floats) -> Bools:
    """Whether no wall parts each point (n, 2) from the floor nearest to a stair's end."""
    near = site.floors[level] & shapely.Point(end).buffer(2 * _REACH)
    if near.is_empty or not len(points):
        return np.zeros(len(points), dtype=bool)
    landing = shapely.shortest_line(near, shapely.Point(end)).coords[0]
    lines = linework.lines_of(np.stack(np.broadcast_arrays(points, landing), axis=1))
    near = near.buffer(WELD)
    shapely.prepare(near)
    return np.asarray(shapely.covers(near, lines))


def _best_spot(site: Site, spots: Spots, level: int, place: Point) -> Point | None:
    """A good spot if there is one; then the best balance of room and nearness to the place."""
    end, steps = place - site.shift[level], np.arange(-_REACH, _REACH, _STEP)
    points = end + np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    points = points[(norms(points - end) < _REACH) & site.allows(points)]
    points = points[_in_view(site, level, end, points)]
    if not len(points):
        return None
    room, distance = site.rooms.at(points), spots.distance(points)
    is_good = spots.roominess(points, room, distance) >= 1
    score = 10.0 * is_good + np.minimum(distance, _ROOMY) - 0.8 * norms(points - end)
    return site.place(points[score.argmax()])[1]
