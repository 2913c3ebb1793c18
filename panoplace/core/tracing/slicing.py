"""Cutting a 3D interior into sketches: finding its floors, then its walls at eye height."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import shapely

from .. import linework as lw
from ..errors import InputError
from ..model import Floats
from ..units import spoken
from .mending import pieces
from .sizes import check_plan_size, size_error
from .sketch import Sketch, long_axis, near, noded, rounded, straightened
from .trace import check_numbers

# Heights above the floor, odd so that they miss the round heights at which faces meet.
SILL, EYE, LINTEL = 0.253, 1.503, 2.253
HEADROOM = 1.9


def storey_name(number: int) -> str:
    return f"Level {number}" if number else "Ground"


def sketches_of(
    triangles: Floats, doors: Floats, unit: float, stated: str, trusted: bool
) -> list[Sketch]:
    """One sketch a storey. Both arrays are (n, 3, 3) in metres; normals may point either way."""
    _check(triangles, unit, stated, trusted)
    flat, upright = _leaning(triangles)
    heights = _floor_heights(triangles[flat], triangles[upright])
    sketches = []
    for number, height in enumerate(heights):
        underfoot = flat & (np.abs(triangles[:, 0, 2] - height) < 0.45)
        sketches.append(
            sketch_at(
                storey_name(number),
                height,
                triangles[~flat],
                doors,
                triangles[underfoot][:, :, :2],
            )
        )
    if len(walls := np.concatenate([sketch.walls for sketch in sketches])):
        check_plan_size(walls, unit, stated, trusted)
    return sketches


def sketch_at(
    name: str, height: float, triangles: Floats, doors: Floats, ground: Floats | None
) -> Sketch:
    """Walls are what stands on the floor and reaches eye height. Sills and lintels close them."""
    upright = triangles[_leaning(triangles)[1]]
    eye = cut(triangles, height + EYE)
    sill, lintel = (straightened(noded(cut(upright, height + up))) for up in (SILL, LINTEL))
    is_wall = _standing(eye, cut(triangles, height + SILL), lintel)
    return Sketch(
        name,
        round(float(height), 4),
        walls=straightened(eye[is_wall]),
        panes=_both(sill, lintel, eye[is_wall]),
        closers=np.concatenate([lintel, eye[~is_wall], cut(doors, height + EYE)]),
        ground=ground,
    )


def cut(triangles: Floats, height: float) -> Floats:
    """The segments in which a level plane meets the triangles."""
    above = triangles[:, :, 2] > height
    crossed = above.any(axis=1) & ~above.all(axis=1)
    corners, above = triangles[crossed], above[crossed]
    following = np.roll(corners, -1, axis=1)
    edges = above != np.roll(above, -1, axis=1)
    # Always from the lower end, so that two triangles agree on the edge they share.
    low = np.where(above[edges][:, None], following[edges], corners[edges])
    high = np.where(above[edges][:, None], corners[edges], following[edges])
    share = (height - low[:, 2:]) / (high[:, 2:] - low[:, 2:])
    segments = rounded(low + share * (high - low))[:, :2].reshape(-1, 2, 2)
    return segments[lw.lengths_of(segments) > 0]


def _check(triangles: Floats, unit: float, stated: str, trusted: bool) -> None:
    if not len(triangles):
        raise InputError("The model has no faces. Give it the meshes of the walls.")
    check_numbers(triangles)
    *across, height = np.ptp(triangles.reshape(-1, 3), axis=0).tolist()
    if height <= 1e-4 * max(across):
        raise InputError("The model is flat, so it has no walls to cut. Use it as an outline.")
    if height <= EYE or (height > 80 and not trusted and not _has_storey_walls(triangles)):
        raise size_error(f"{spoken(height)} high", height, height / 3.2, unit, stated)


def _has_storey_walls(triangles: Floats) -> bool:
    flat, _ = _leaning(triangles)
    return len(np.unique(np.round(triangles[flat, 0, 2] / 3))) > 20


def _leaning(triangles: Floats) -> tuple[Any, Any]:
    """Which triangles lie flat, and which stand upright."""
    normals = area_vectors(triangles)
    size, up = np.linalg.norm(normals, axis=1), np.abs(normals[:, 2])
    return up > 0.9995 * size, up < 0.2 * size


def area_vectors(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def _floor_heights(flat: Floats, upright: Floats) -> list[float]:
    """Heights at which a large level surface lies among walls, with headroom above it."""
    areas, z = np.abs(area_vectors(flat)[:, 2]), flat[:, :, 2].mean(axis=1)
    _, index = np.unique(np.round(z, 2), return_inverse=True)
    totals = np.bincount(index, areas)
    floors: list[tuple[float, float]] = []
    for group in np.sort(np.argsort(-totals)[:80]):
        if totals[group] < 0.5:
            continue
        own = index == group
        height = float(np.average(z[own], weights=areas[own]))
        cover = _cover(flat[np.abs(z - height) < 0.03], upright, height)
        if cover < 0.3:
            continue
        if not floors or height - floors[-1][0] > HEADROOM:
            floors.append((height, cover))
        elif cover > 0.75 * floors[-1][1]:  # the top of a slab, not a bed
            floors[-1] = (height, cover)
    found = [height for height, _ in floors]
    if len(upright):
        tall = upright[
            np.ptp(upright[:, :, 2], axis=1) >= min(1, np.ptp(upright[:, :, 2], axis=1).max())
        ]
        foot = float(tall[:, :, 2].min())
        if not found or found[0] - foot > HEADROOM:  # walls without a floor
            found.insert(0, foot)
    if not found:
        raise InputError("The model has no upright faces. Check which axis points up (--up).")
    return found


def _cover(slab: Floats, upright: Floats, height: float) -> float:
    """The share of the area between the walls above a height that has a surface there."""
    walls = cut(upright, height + EYE)
    if not len(walls) or not len(cut(upright, height + HEADROOM)):
        return 0.0
    corners = walls.reshape(-1, 2)
    hull = lw.hull_of(corners)
    axes = np.linspace(corners.min(axis=0), corners.max(axis=0), 26)[1:-1]
    spots = np.stack(np.meshgrid(*axes.T), axis=-1).reshape(-1, 2)
    spots = lw.points_of(spots[shapely.contains_xy(hull, *spots.T)])
    found = shapely.STRtree(spots).query(lw.polygons_from(slab[:, :, :2]), "intersects")[1]
    return len(np.unique(found)) / max(len(spots), 1)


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
        is_wall[number] = not (0.005 < thickness < 0.07 and 0.55 < math.dist(*line) < 1.3)
    return is_wall[piece]


def _both(sill: Floats, lintel: Floats, walls: Floats) -> Floats:
    """Where there is wall above and below, but none at eye height: the windows."""

    def strip(segments: Floats) -> Any:
        lines = shapely.multilinestrings(lw.lines_of(segments))
        return shapely.buffer(lines, 0.003, quad_segs=1)

    lines = shapely.multilinestrings(lw.lines_of(lintel))
    found = lw.segments_of(lines.intersection(strip(sill)).difference(strip(straightened(walls))))
    return found[lw.lengths_of(found) > 0.1]
