"""Cutting a 3D interior into sketches: finding its floors, then its walls at eye height.

Three cross-sections are compared. What the one at eye height shows is wall; what only the sill and
the lintel show is a window, and what only the lintel shows is a doorway. Metres.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import shapely

from ...errors import InputError
from ...geometry import linework as lw
from ...geometry.triangles import bounds, cut, leaning
from ...model import Floats
from ...units import spoken
from ..close_gaps import pieces
from ..sizes import check_plan_size, size_error
from ..sketch import Door, Sketch, extended, long_axis, near, noded, straightened
from ..trace import check_numbers
from .floors import floor_heights

# Heights above the floor, odd so that they miss the round heights at which faces meet.
SILL, EYE, LINTEL = 0.253, 1.503, 2.253
UNDERFOOT = 0.45  # a level face this near a floor's height is part of it
LEAF_THICKNESS, LEAF_WIDTH = (0.005, 0.07), (0.55, 1.3)
DOORWAY_WIDTH = (0.55, 2.2)


def level_name(number: int) -> str:
    return f"Level {number}" if number else "Ground"


def sketches_of(
    triangles: Floats, doors: Floats, unit: float, stated: str, trusted: bool
) -> list[Sketch]:
    """One sketch a level. Both arrays are (n, 3, 3) in metres; normals may point either way."""
    _check(triangles, unit, stated, trusted)
    flat, _ = leaning(triangles)
    heights = floor_heights(triangles)
    low, high = bounds(triangles[:, :, 2])
    sketches = []
    for number, height in enumerate(heights):
        underfoot = flat & (np.abs(triangles[:, 0, 2] - height) < UNDERFOOT)
        ground = triangles[underfoot, :, :2]
        crossed = [(low <= height + up) & (high > height + up) for up in (SILL, EYE, LINTEL)]
        is_cut = ~flat & np.any(crossed, axis=0)
        sketches.append(sketch_at(level_name(number), height, triangles[is_cut], doors, ground))
    if len(walls := np.concatenate([sketch.walls for sketch in sketches])):
        check_plan_size(walls, unit, stated, trusted)
    return sketches


def sketch_at(
    name: str, height: float, triangles: Floats, doors: Floats, ground: Floats | None
) -> Sketch:
    """Walls are what stands on the floor and reaches eye height. Sills and lintels close them."""
    upright = triangles[leaning(triangles)[1]]
    eye = cut(triangles, height + EYE)
    sill, lintel = (straightened(noded(cut(upright, height + up))) for up in (SILL, LINTEL))
    is_wall = _standing(eye, cut(triangles, height + SILL), lintel)
    walls = straightened(eye[is_wall])
    # Lintels with nothing below them at eye height: over windows, and over doors.
    heads = shapely.difference(shapely.multilinestrings(lw.lines_of(lintel)), _strip(walls))
    windows, doorways = heads.intersection(_strip(sill)), heads.difference(_strip(sill))
    panes = lw.segments_of(windows)
    return Sketch(
        name,
        round(float(height), 4),
        walls=walls,
        panes=panes[lw.lengths_of(panes) > 0.1],
        doors=_doors(lw.segments_of(doorways), walls),
        closers=np.concatenate([lintel, eye[~is_wall], cut(doors, height + EYE)]),
        ground=ground,
    )


def _check(triangles: Floats, unit: float, stated: str, trusted: bool) -> None:
    if not len(triangles):
        raise InputError("The model has no faces. Give it the meshes of the walls.")
    check_numbers(triangles)
    *across, height = (float(np.ptp(triangles[:, :, axis])) for axis in range(3))
    if height <= 1e-4 * max(across):
        raise InputError("The model is flat, so it has no walls to cut. Use it as an outline.")
    if height <= EYE or (height > 80 and not trusted and not _has_many_floors(triangles)):
        raise size_error(f"{spoken(height)} high", height, height / 3.2, unit, stated)


def _has_many_floors(triangles: Floats) -> bool:
    flat, _ = leaning(triangles)
    return len(np.unique(np.round(triangles[flat, 0, 2] / 3))) > 20


def _standing(eye: Floats, sill: Floats, lintel: Floats) -> Any:
    """Which lines belong to something on the floor that is no door leaf. Lamps do not."""
    piece, middles = pieces(eye), eye.mean(axis=1)
    low, high = near(middles, sill, 0.02), near(middles, lintel, 0.005)
    lengths = lw.lengths_of(eye)
    total = np.bincount(piece, lengths)
    is_wall = (np.bincount(piece, low | high) > 0) | (total > 8)
    unsupported = np.bincount(piece, lengths * high) < total / 2
    for number in np.flatnonzero(is_wall & unsupported & (total < 3) & (len(lintel) > 0)):
        line, thickness = long_axis(shapely.multipoints(eye[piece == number].reshape(-1, 2)))
        is_thin = LEAF_THICKNESS[0] < thickness < LEAF_THICKNESS[1]
        is_wall[number] = not (is_thin and LEAF_WIDTH[0] < math.dist(*line) < LEAF_WIDTH[1])
    return is_wall[piece]


def _strip(segments: Floats) -> Any:
    return shapely.buffer(shapely.multilinestrings(lw.lines_of(segments)), 0.003, quad_segs=1)


def _doors(heads: Floats, walls: Floats) -> tuple[Door, ...]:
    """A door-wide lintel in line with a wall has a doorway under it, even if the door is shut."""
    widths = lw.lengths_of(heads)
    heads = heads[(widths > DOORWAY_WIDTH[0]) & (widths < DOORWAY_WIDTH[1])]

    def goes_on(step: float) -> Any:
        return near(extended(heads, step).reshape(-1, 2), walls, 0.002)

    # The wall resumes at the jamb, or just past a door frame.
    resumes = [goes_on(step) & goes_on(step + 0.015) for step in (0.02, 0.08, 0.15)]
    in_line = np.any(resumes, axis=0).reshape(-1, 2).any(axis=1)
    return tuple(Door(line, 0.45) for line in extended(heads[in_line], 0.003))
