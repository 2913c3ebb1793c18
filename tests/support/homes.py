"""Small homes with rooms and doorways to test on."""

import shapely
from shapely import box

from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Level

# Three rooms north of a hall, and a cupboard off its east end.
WEST, MIDDLE, EAST = box(0, 1.75, 4, 5.75), box(4.15, 1.75, 6.35, 4.5), box(6.5, 1.75, 10, 5.75)
HALL, CUPBOARD = box(0, 0, 10, 1.6), box(10.15, 0.2, 11.25, 1.4)
DOORS = [box(x, 1.6, x + 0.8, 1.75) for x in (2.9, 4.8, 6.8)] + [box(10, 0.5, 10.15, 1.1)]
FLAT = shapely.union_all([WEST, MIDDLE, EAST, HALL, CUPBOARD, *DOORS]).simplify(0)
IN_WEST, IN_MIDDLE, IN_EAST, IN_HALL, IN_CUPBOARD = (2, 4), (5, 3), (8, 4), (5, 0.8), (10.7, 0.8)


def flat(elevation=0.0, name="Flat", **more):
    return Level(name, elevation, area_of(FLAT), **more)


def enfilade(rooms, depth=2.4):
    """Rooms in a row whose doors line up, so that one sight line passes them all."""
    boxes = [box(i * (depth + 0.1), 0, i * (depth + 0.1) + depth, 3) for i in range(rooms)]
    return shapely.union_all([*boxes, box(0, 1.05, rooms * (depth + 0.1) - 0.1, 1.95)]).simplify(0)
