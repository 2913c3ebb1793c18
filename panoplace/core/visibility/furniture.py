"""Furniture in plan view: where it blocks feet, and where it blocks sight at lens height.

Obstacles are the shadow on the floor of all that lies below head height: exact for the largest
triangles, in pixels for the rest. Screens are the cross-section at the lens, with closed pieces
filled.

Invariant: every screen is an obstacle too. Triangles are (n, 3, 3), in metres.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import norms, owners, ranges
from ..errors import InputError
from ..geometry import linework
from ..geometry.triangles import cut
from ..geometry.walls import area_of
from ..model import Bools, Floats, Ints, Job, Level
from ..settings import Settings
from ..tolerances import MAX_TRIANGLES, NOISE, WELD
from .polygons import Areas

_STEP_OVER = 0.05  # metres: rugs and thresholds are floor
_HEADROOM = 0.3  # metres above the lens that must be free too
_BEYOND = 3.0  # metres past the floor: a piece sunk into a wall keeps its back
_SLIT = 0.12  # metres: a narrower gap beside tall furniture counts as part of it
_SHEET = 0.003  # half the thickness given to a surface that has none
_EXACT = 4000  # so many of the largest triangles keep their outline; the rest are pixels
_PIXEL = 0.025
_MOST_PIXELS = 8e6
_BATCH = 20_000
_MOST_SCREEN_POINTS = 2000


def furnished(job: Job) -> Job:
    """The job with each level's obstacles and screens worked out from the triangles."""
    if job.furniture is None or not len(job.furniture):
        return replace(job, furniture=None)
    if len(job.furniture) > MAX_TRIANGLES:
        raise InputError(
            f"The furniture has {len(job.furniture):,} triangles, past the limit of "
            f"{MAX_TRIANGLES:,}. Use simpler stand-ins or lower the subdivision."
        )
    if not np.isfinite(job.furniture).all():
        raise InputError(
            "Some furniture has coordinates that are not numbers. Repair or remove it."
        )
    levels = tuple(_furnished(level, job.furniture, job.settings) for level in job.levels)
    return replace(job, levels=levels)


def _furnished(level: Level, triangles: Floats, settings: Settings) -> Level:
    x0, y0, x1, y1 = level.footprint.bounds
    origin = np.array([x0, y0, level.elevation])
    a, b, c = triangles[:, 0], triangles[:, 1], triangles[:, 2]
    low, high = np.minimum(np.minimum(a, b), c) - origin, np.maximum(np.maximum(a, b), c) - origin
    size = np.array([x1 - x0, y1 - y0])
    here = (high > (-_BEYOND, -_BEYOND, _STEP_OVER)).all(axis=1)
    here &= (low < (*size + _BEYOND, settings.wall_height + 1)).all(axis=1)
    triangles, bottom = triangles[here] - origin, low[here, 2]
    floor = shapely.transform(level.footprint, lambda xy: xy - origin[:2])
    screens = _without_slits(_screens(triangles, settings.camera_height), floor)
    head = min(
        settings.camera_height + settings.height_leeway + _HEADROOM,
        settings.wall_height - _STEP_OVER,
    )
    obstacles = _shadow(_below(triangles[bottom < head], head)[:, :, :2], size) | screens

    def placed(area: BaseGeometry, found: BaseGeometry) -> shapely.MultiPolygon:
        """With the furniture that a 3D interior has already given the level."""
        area = shapely.transform(area, lambda xy: xy + origin[:2])
        return area_of(area if found.is_empty else area | found)

    return replace(
        level, obstacles=placed(obstacles, level.obstacles), screens=placed(screens, level.screens)
    )


def _below(triangles: Floats, height: float) -> Floats:
    """The parts of triangles under a height, so that one can stand beneath a high stair."""
    tall = (triangles[:, :, 2] > height).any(axis=1)
    order = np.argsort(triangles[tall, :, 2], axis=1)
    a, b, c = np.take_along_axis(triangles[tall], order[:, :, None], axis=1).transpose(1, 0, 2)

    def towards(low: Floats, high: Floats) -> Floats:
        rise = np.maximum(high[:, 2:] - low[:, 2:], 1e-12)
        return low + (high - low) * np.clip((height - low[:, 2:]) / rise, 0, 1)

    ab, ac = towards(a, b), towards(a, c)
    bc = np.where(b[:, 2:] < height, towards(b, c), ab)
    return np.concatenate([triangles[~tall], np.stack([a, ab, bc], 1), np.stack([a, bc, ac], 1)])


def _screens(triangles: Floats, height: float) -> BaseGeometry:
    """The cut at lens height, with closed pieces filled."""
    segments = cut(triangles, height)
    if not len(segments):
        return shapely.MultiPolygon()
    lines = shapely.union_all(linework.lines_of(segments), grid_size=WELD / 10)
    faces = linework.simple_parts(shapely.polygonize([lines]))
    solid = shapely.union_all(
        faces[_is_solid(faces, triangles[triangles[:, :, 2].min(axis=1) > height])]
    )
    loose = shapely.line_merge(lines - solid.buffer(WELD / 10, join_style="mitre"))
    screens = solid | loose.simplify(WELD).buffer(_SHEET, cap_style="flat", join_style="mitre")
    screens, blur = screens.simplify(WELD), 0.01
    # Foliage would fill the sweep with chinks; they are closed until it is a few bushes.
    while (
        shapely.get_num_coordinates(screens) > _MOST_SCREEN_POINTS * (1 + screens.area / 20)
        and blur < 0.3
    ):
        screens = (
            screens.buffer(blur, quad_segs=2).buffer(-blur / 2, quad_segs=2).simplify(blur / 2)
        )
        blur *= 2
    return screens


def _without_slits(screens: BaseGeometry, floor: BaseGeometry) -> BaseGeometry:
    """Fill the slit behind a wardrobe, or cameras would be sent to peer along it."""
    if screens.is_empty:
        return screens
    free = floor - screens
    wide = free.buffer(-_SLIT / 2, join_style="mitre").buffer(_SLIT / 2 + NOISE, join_style="mitre")
    slits = linework.simple_parts(free - wide)
    slits = slits[(shapely.area(slits) > WELD**2) & shapely.dwithin(screens, slits, WELD)]
    return shapely.union_all(
        [screens, *shapely.buffer(slits, 10 * NOISE, join_style="mitre")]
    ).simplify(WELD / 10)


def _is_solid(faces: Areas, above: Floats) -> Bools:
    """Small faces are the inside of a piece. A large one is if it has a lid, or else is a yard."""
    solid = np.ones(len(faces), dtype=bool)
    edges = np.roll(above[:, :, :2], -1, axis=1) - above[:, :, :2]
    for i in np.flatnonzero(~shapely.is_empty(shapely.buffer(faces, -0.7))).tolist():
        to_point = np.array(faces[i].point_on_surface().coords[0]) - above[:, :, :2]
        side = edges[:, :, 0] * to_point[:, :, 1] - edges[:, :, 1] * to_point[:, :, 0]
        within = ((side >= 0).all(axis=1) | (side <= 0).all(axis=1)) & (
            np.abs(side.sum(axis=1)) > 1e-9
        )
        solid[i] = within.any()
    return solid


def _shadow(triangles: Floats, size: Floats) -> BaseGeometry:
    """The floor under flat triangles: exact for the large ones, in whole pixels for the rest."""
    longest = norms(np.roll(triangles, 1, axis=1) - triangles).max(axis=1)
    order = np.argsort(-longest, kind="stable")
    hulls = shapely.convex_hull(shapely.multipoints(triangles[order[:_EXACT]]))
    is_area = shapely.area(hulls) > WELD**2
    flat = shapely.union_all(hulls[is_area], grid_size=WELD / 10)
    margin = flat.buffer(WELD, join_style="mitre")
    shapely.prepare(margin)
    upright = hulls[~is_area][~shapely.covers(margin, hulls[~is_area])]
    sheets = shapely.buffer(upright, _SHEET, cap_style="square", quad_segs=1)
    pixel = max(_PIXEL, float(np.sqrt(size.prod() / _MOST_PIXELS)))
    pixels = _pixels(triangles[order[_EXACT:]], size, pixel)
    # Bevels and trim along an exact outline would only fray it.
    sticking_out = pixels - flat.buffer(2 * pixel, join_style="mitre", mitre_limit=2)
    pixels &= sticking_out.buffer(3 * pixel, quad_segs=2)
    return shapely.union_all([flat, *sheets, pixels]).simplify(5 * WELD)


def _pixels(triangles: Floats, size: Floats, pixel: float) -> BaseGeometry:
    """The pixels that triangles touch, found row by row."""
    width, height = np.ceil(size / pixel).astype(np.int64) + 1
    change = np.zeros(height * (width + 1), dtype=np.int64)
    for first in range(0, len(triangles), _BATCH):
        row, left, right = _row_spans(triangles[first : first + _BATCH] / pixel, height)
        for x, sign in ((left, 1), (right + 1, -1)):
            at = row * (width + 1) + np.clip(x, 0, width).astype(np.int64)
            where, count = np.unique(at, return_counts=True)
            change[where] += sign * count
    filled = np.cumsum(change) > 0
    row, edge = np.divmod(np.flatnonzero(np.diff(filled, prepend=False)), width + 1)
    area = shapely.union_all(shapely.box(edge[::2], row[::2], edge[1::2], row[::2] + 1))
    smooth = area.simplify(0.9).buffer(0.5, join_style="mitre", mitre_limit=1.5)
    return shapely.transform(smooth, lambda xy: xy * pixel)


def _row_spans(triangles: Floats, rows: int) -> tuple[Ints, Floats, Floats]:
    """For each triangle and pixel row that it touches: (row, least x, greatest x)."""
    y = triangles[:, :, 1]
    first = np.clip(y.min(axis=1), 0, rows).astype(np.int64)
    count = np.clip(y.max(axis=1) + 1, 0, rows).astype(np.int64) - first
    row, start = ranges(first, count), triangles[owners(count)]
    step = np.roll(start, -1, axis=1) - start
    rise = np.where(step[:, :, 1] == 0, 1e-12, step[:, :, 1])
    enter, leave = ((row[:, None] + side - start[:, :, 1]) / rise for side in (0, 1))
    crosses = np.tile((np.maximum(enter, leave) >= 0) & (np.minimum(enter, leave) <= 1), 2)
    x = np.hstack([start[:, :, 0] + step[:, :, 0] * np.clip(t, 0, 1) for t in (enter, leave)])
    real = crosses.any(axis=1)
    left, right = (
        np.where(crosses, x, np.inf).min(axis=1),
        np.where(crosses, x, -np.inf).max(axis=1),
    )
    return row[real], left[real], right[real]
