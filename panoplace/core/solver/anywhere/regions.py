"""The regions from which witnesses are seen, and the legal floor, each drawn a little too large.

Sight is mutual, so a witness's region is its own visibility polygon, cut to the sector that range
and slant allow. Invariant: every approximation errs outward. A position that is legal and sees a
witness lies in both areas, so whatever they wrongly hold can only weaken the bound.
"""

from __future__ import annotations

import math

import numpy as np
import shapely

from ...arrays import left_normal
from ...geometry import linework
from ...geometry.walls import area_of
from ...model import Floats, Ints
from ...visibility.polygons import Areas, visibility_polygons
from ...visibility.site import Site

GROWTH = 5e-5  # metres: far above rounding noise, and far below a tick
_ARC_ERROR = 8e-4  # metres by which a polygon may differ from its circle
_MOST_CHORDS = 360  # of a half circle
# Radians kept off the wall's own line. Behind it, the sweep from a point on the wall means nothing.
_GRAZING = 1e-8


def grown(areas: linework.Shapes, metres: float) -> linework.Shapes:
    """Mitres lie outside the round corners that they stand for."""
    return shapely.buffer(areas, metres, join_style="mitre", mitre_limit=1.5)


def legal_floor(site: Site) -> shapely.MultiPolygon:
    """An area that holds every legal position."""
    floor = grown(site.free, GROWTH)
    radius = site.clearance - 2 * GROWTH
    if radius > GROWTH:
        # GEOS smooths an outline before it erodes it, which can take too much. The band round a
        # single wall has nothing to smooth, and its chords lie inside the true circles.
        walls = linework.lines_of(linework.segments_of(site.solid))
        bands = shapely.buffer(walls, radius, quad_segs=_chords(radius, math.pi / 2))
        floor -= shapely.union_all(bands)
    if site.zone is not None:
        floor &= grown(site.zone, GROWTH)
    return area_of(floor)


def witness_regions(site: Site, ticks: Ints) -> Areas:
    """For the middle of each of the ticks (n,), an area that holds every position that sees it."""
    walls, rules = site.walls, site.settings
    wall = walls.wall_at(ticks)
    # The eye is on the wall itself: lifted off it, it would swing the shadows of near corners.
    eyes = walls.point_at(wall, ticks + 0.5)
    across = max(math.dist(floor.bounds[:2], floor.bounds[2:]) for floor in site.floors)
    if rules.max_range is None or rules.max_range > across:
        sector = _sector(rules.max_angle, rules.min_range, across + GROWTH, is_range=False)
        reach = across
    else:
        sector = _sector(rules.max_angle, rules.min_range, rules.max_range + GROWTH)
        reach = rules.max_range
    ahead = walls.normal[wall, None]
    sectors = eyes[:, None] + sector[:, :1] * ahead + sector[:, 1:] * left_normal(ahead)
    views = visibility_polygons(site.occluders, eyes, reach + GROWTH)
    return np.asarray(grown(shapely.intersection(views, shapely.polygons(sectors)), GROWTH))


def _sector(slant: float | None, near: float, far: float, is_range: bool = True) -> Floats:
    """The corners (n, 2) of a polygon round the sector about +X with its apex at the origin."""
    half = min(math.radians(slant or 90) + GROWTH / far, math.pi / 2 - _GRAZING)
    chords = _chords(far, 2 * half) if is_range else 4
    outer = _arc(half, chords) * far / math.cos(half / chords)  # each chord is a tangent
    if near <= GROWTH:
        return np.concatenate([outer, [[0, 0]]])
    inner = _arc(half, _chords(near, 2 * half)) * (near - GROWTH)  # its chords cut inside
    return np.concatenate([outer, inner[::-1]])


def _arc(half: float, chords: int) -> Floats:
    angles = np.linspace(-half, half, chords + 1)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _chords(radius: float, angle: float) -> int:
    """How many chords keep an arc of so many radians within the error."""
    longest = math.sqrt(8 * _ARC_ERROR / radius)  # radians; the sagitta is radius * angle² / 8
    return int(np.clip(math.ceil(angle / longest), 2, _MOST_CHORDS))
