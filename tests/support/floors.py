"""Floors to test on, and a slow obvious judge of what a camera sees."""

import math

import numpy as np
import shapely

from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Job, Level
from panoplace.core.settings import make_settings
from panoplace.core.tolerances import NOISE


def level_of(floor, **more):
    return Level("Test", 0.0, area_of(floor), **more)


def job_of(floor, locked=(), **settings):
    level = floor if isinstance(floor, Level) else level_of(floor)
    return Job((level,), make_settings(**{"preset": "unconstrained", **settings}), tuple(locked))


def blocks(rng, size=5, cell=1.0):
    """A connected floor of grid squares: full of collinear walls and touching corners."""
    squares = np.argwhere(rng.random((size, size)) < 0.72)
    floor = shapely.union_all(shapely.box(*(squares * cell).T, *((squares + 1) * cell).T))
    return max(shapely.get_parts(floor), key=lambda part: part.area)


def star(rng, points=14, radius=4.0, pillars=2):
    turns = np.sort((np.arange(points) + rng.uniform(-0.4, 0.4, points)) * 2 * np.pi / points)
    radii = rng.uniform(0.25, 1, points) * radius
    floor = shapely.Polygon(np.stack([radii * np.cos(turns), radii * np.sin(turns)], axis=1))
    for centre in rng.uniform(-radius / 2, radius / 2, (pillars, 2)):
        floor -= shapely.Point(centre).buffer(radius / 15, quad_segs=1)
    return max(shapely.get_parts(floor), key=lambda part: part.area)


def comb(teeth):
    fingers = [shapely.box(3 * i, 0, 3 * i + 0.8, 8) for i in range(teeth)]
    return shapely.union_all([shapely.box(0, 0, 3 * teeth - 2.2, 0.8), *fingers]).simplify(0)


def suite(rooms, width=4.0, door=0.9):
    """Rooms in a row, with doors at alternate ends of the walls between them."""
    floor = shapely.box(0, 0, rooms * width, width)
    for i in range(1, rooms):
        gap = 0.3 if i % 2 else width - 0.3 - door
        wall = shapely.box(i * width - 0.1, -1, i * width + 0.1, width + 1)
        floor -= wall - shapely.box(0, gap, rooms * width, gap + door)
    return floor


def wall_points(floor, step=0.037):
    """Points on the walls, their inward normals and the length that each stands for."""
    found = []
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(floor))):
        corners = np.array(ring.coords)
        for a, b in zip(corners, corners[1:], strict=False):
            length = math.dist(a, b)
            count = math.ceil(length / step)
            normal = np.array([a[1] - b[1], b[0] - a[0]]) / length
            found += [
                [*a + (b - a) * (i + 0.5) / count, *normal, length / count] for i in range(count)
            ]
    found = np.array(found)
    return found[:, :2], found[:, 2:4], found[:, 4]


def sees(floor, eye, points, normals, settings):
    rays = np.asarray(eye) - points
    distance = np.hypot(*rays.T)
    cosine = math.cos(math.radians(settings.max_angle or 90))
    ok = (rays * normals).sum(axis=1) > distance * cosine - 1e-12 * bool(settings.max_angle) + 1e-15
    ok &= (distance <= (settings.max_range or math.inf) + NOISE) & (distance >= settings.min_range)
    ends = np.stack([np.broadcast_to(eye, points.shape), points + 1e-7 * normals], axis=1)
    ok[ok] = shapely.covers(floor, shapely.linestrings(ends[ok])) if ok.any() else []
    return ok


def seen_length(plan, level=0):
    floor = plan.levels[level].footprint
    shapely.prepare(floor)
    points, normals, lengths = wall_points(floor)
    seen = np.zeros(len(points), dtype=bool)
    for camera in plan.cameras:
        if camera.level == level:
            seen |= sees(floor, camera.position[:2], points, normals, plan.settings)
    return lengths[seen].sum()


def spots(plan):
    return np.array([camera.position[:2] for camera in plan.cameras])


def networks(plan):
    group = list(range(len(plan.cameras)))
    for i, j in plan.links:
        group = [group[j] if g == group[i] else g for g in group]
    return len(set(group))
