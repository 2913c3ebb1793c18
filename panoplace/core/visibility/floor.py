"""The floor that cameras see: in sight, in range and outside the blind cone.

A camera's view is its visibility polygon, cut to a disc and less the disc under the tripod. The
unseen floor is the free floor less the union of the views.

Invariant: range circles are drawn inside and blind circles outside the true ones, so no floor is
claimed that is not seen. Eyes and spots are (n, 2) in site coordinates.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import norms
from ..geometry.walls import area_of
from ..model import Bools, Camera, Floats, FloorCoverage
from ..tolerances import FLOOR_HAIRLINE
from .candidates import rich_candidates, spacing_of
from .polygons import Areas, visibility_polygons
from .site import Site
from .sweep import in_sight

_QUARTER = 32  # chords a quarter circle: 1.5 mm inside a circle of 5 m
_HUNTS = 12  # rounds of looking for candidates that see the unseen floor


def floor_views(site: Site, eyes: Floats) -> Areas:
    """The free floor that each eye sees. Circles are drawn so as never to claim too much."""
    views, points = visibility_polygons(site.occluders, eyes), shapely.points(eyes)
    settings = site.settings
    if settings.max_range is not None:
        discs = shapely.buffer(points, settings.max_range, quad_segs=_QUARTER)
        views = shapely.intersection(views, discs)
    if blind := settings.blind_radius():
        radius = blind / np.cos(np.pi / 4 / _QUARTER)
        views = shapely.difference(views, shapely.buffer(points, radius, quad_segs=_QUARTER))
    if len(site.glass) or not site.obstacles.is_empty:
        views = shapely.intersection(views, site.wanted_floor)
    return np.array([area_of(view) for view in views], dtype=object)


def camera_views(site: Site, cameras: Sequence[Camera]) -> Areas:
    """The floor that each of the user's cameras sees; none from off the floor."""
    views = np.full(len(cameras), shapely.MultiPolygon(), dtype=object)
    sighted = site.is_sighted(cameras)
    views[sighted] = floor_views(site, site.local(cameras)[sighted])
    return views


def sees_floor(site: Site, spots: Floats, eyes: Floats) -> Bools:
    """(spots, eyes): whether each spot of floor is seen."""
    seen = in_sight(site.occluders, spots, eyes, site.settings.max_range)
    if blind := site.settings.blind_radius():
        spot, eye = np.nonzero(seen)
        seen[spot, eye] = norms(spots[spot] - eyes[eye]) >= blind
    return seen


def is_gap(area: BaseGeometry) -> bool:
    """Whether an unseen area is wide enough to count."""
    return not area.buffer(-FLOOR_HAIRLINE).is_empty


def spots_in(unseen: BaseGeometry, step: float) -> Floats:
    """Points that stand for the gaps in an unseen area: middles, corners and edges."""
    cores = shapely.get_parts(area_of(unseen.buffer(-FLOOR_HAIRLINE, join_style="bevel")))
    edges = shapely.segmentize(shapely.simplify(cores, step / 10), step)
    points = shapely.get_coordinates([*shapely.point_on_surface(cores), *edges])
    return np.unique(points, axis=0)


def floor_coverage(
    site: Site, cameras: Sequence[Camera], candidates: Floats | None = None
) -> FloorCoverage:
    """Unseen floor is missed where a candidate is found to see it, and otherwise unreachable."""
    unseen = area_of(site.wanted_floor - shapely.union_all(camera_views(site, cameras)))
    gaps = [part for part in unseen.geoms if is_gap(part)]
    beyond = unseen = shapely.MultiPolygon(gaps)
    if gaps and candidates is None:
        candidates = rich_candidates(site, 2 * spacing_of(site))
    for _ in range(_HUNTS if gaps else 0):
        assert candidates is not None
        spots = spots_in(beyond, 1.0)
        seen = sees_floor(site, spots[:: 1 + len(spots) // 500], candidates)
        if not seen.any():
            break
        seen = seen[seen.any(axis=1)]
        # Each spot takes, of the candidates that see it, the one that sees the most spots.
        spots_seen = seen.sum(axis=0, dtype=np.int16)
        best = np.unique((seen * spots_seen).argmax(axis=1))
        beyond = area_of(beyond - shapely.union_all(floor_views(site, candidates[best])))
    area = site.wanted_floor.area
    return FloorCoverage(
        area, area - unseen.area, unseen.area - beyond.area, beyond.area, site.world_areas(unseen)
    )
