"""Small plans and pictures, made by hand, for the tour's tests."""

import numpy as np
import shapely
from PIL import Image
from shapely import MultiPolygon, box

from panoplace.core.model import Camera, Coverage, Level, Plan
from panoplace.core.route.route import route_along
from panoplace.core.settings import make_settings

HOSTILE = ["<img src=x onerror=alert(1)>", "=1+1", "../x", "</script><script>alert(2)</script>"]
# What lies north, east, south and west.
COLOURS = {0: (255, 0, 0), 90: (0, 255, 0), 180: (0, 0, 255), 270: (255, 255, 0)}


def plan_of(floors, spots, names=(), route=None, level_names=(), **more):
    """`spots` are (x, y, level). Storeys are 3 m apart."""
    level_names = level_names or [f"Level {n}" for n in range(len(floors))]
    levels = tuple(
        Level(name, 3.0 * n, MultiPolygon(list(shapely.get_parts(floor))))
        for n, (name, floor) in enumerate(zip(level_names, floors, strict=True))
    )
    names = names or [f"Pano {n + 1:02}" for n in range(len(spots))]
    cameras = tuple(
        Camera(name, level, (float(x), float(y), 3.0 * level + 1.5))
        for name, (x, y, level) in zip(names, spots, strict=True)
    )
    walk = route_along(levels, cameras, route or range(len(cameras)))
    walked = {"route": walk.order, "legs": walk.legs, "route_length": walk.length}
    return Plan(make_settings(), levels, cameras, Coverage(), checked=True, **walked, **more)


def two_storeys(names=(), **more):
    """Stops 1, 2, 3 go east and then north; stairs lead west from 3 up to 4."""
    spots = [(2, 2, 0), (6, 2, 0), (6, 6, 0), (3, 6, 1)]
    more = {"links": ((0, 1), (1, 2), (2, 3)), **more}
    return plan_of([box(0, 0, 8, 8)] * 2, spots, names, **more)


def compass_picture(path, heading=0, width=256):
    """A panorama whose centre faces `heading`, with the colour of each compass point."""
    bearings = heading + ((np.arange(width) + 0.5) / width - 0.5) * 360
    row = np.array(list(COLOURS.values()), np.uint8)[np.round(bearings / 90).astype(int) % 4]
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(np.tile(row, (width // 2, 1, 1))).save(path)
    return path


def bearing_of(colour):
    """The compass point that a pixel shows."""
    (bearing,) = [b for b, own in COLOURS.items() if own == tuple(255 * (c > 127) for c in colour)]
    return bearing
