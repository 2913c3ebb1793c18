"""Which of the separate parts of a traced floor to keep: no shafts, and no sections or legends.

Parts are kept or left out whole, and a part that the user marked as inside is always kept.
"""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from shapely import MultiPolygon

from ..geometry import linework as lw
from ..model import Floats
from .doors import open_doorways
from .imported import Area
from .sketch import Sketch, mean_width, narrower
from .wall_areas import WALL

CAVITY = 0.2  # square metres: a smaller area is not worth a remark
SHAFT = 2.0  # a smaller area with no way in is no room
PIER = 8.0  # nor is one up to this, beside a floor several times its size: a pier or a lift
ONE_VIEW = 0.4  # floors and walls within twice this of each other belong together
DOORWAY = 1.3  # a neck that is narrower parts two rooms
MOST_PLANS = 3  # a sheet with more views is a set of drawings, of which one is meant


def kept_parts(
    floor: MultiPolygon, mass: MultiPolygon, sketch: Sketch, entrances: Floats
) -> tuple[MultiPolygon, list[Area]]:
    """The floor that counts, and what was left out. `entrances` are (n, 2) closed openings."""
    parts = [part for part in floor.geoms if part.area > CAVITY and not narrower(part, WALL * 0.85)]
    if not parts:
        return MultiPolygon(), []
    marked = shapely.multipoints(np.reshape(sketch.inside, (-1, 2)))
    ways_in = shapely.multipoints(entrances)
    doors = shapely.MultiPoint([door.line.mean(axis=0) for door in sketch.doors])
    largest = max(part.area for part in parts)
    is_given = any(room.shape.area for room in sketch.rooms)
    rooms = [
        part
        for part in parts
        if is_given
        or not _is_shaft(part, largest)
        or part.dwithin(ways_in, 1e-3)
        or (part.area > SHAFT and part.dwithin(doors, ONE_VIEW))
        or part.intersects(marked)
    ]
    rooms = rooms or parts
    left_out = [Area("doorless", part) for part in parts if not any(part is r for r in rooms)]
    if not sketch.on_sheet or is_given:
        return MultiPolygon(rooms), left_out
    views = views_of(MultiPolygon(rooms), mass)
    plans = _plans_among(views, sketch, ways_in) if len(views) > 1 else [0]
    plans += [index for index, view in enumerate(views) if view.intersects(marked)]
    left_out += [Area("view", view) for index, view in enumerate(views) if index not in plans]
    return MultiPolygon([part for i in sorted(set(plans)) for part in views[i].geoms]), left_out


def views_of(floor: MultiPolygon, mass: MultiPolygon) -> list[MultiPolygon]:
    """The parts of the floor, grouped where they or their walls meet; the largest group first."""
    if len(floor.geoms) == 1:
        return [floor]
    pieces = shapely.simplify([*floor.geoms, *mass.geoms], ONE_VIEW / 4)
    outlines = lw.merged(shapely.buffer(pieces, ONE_VIEW, quad_segs=1))
    shells = lw.merged([shapely.Polygon(outline.exterior) for outline in outlines.geoms])
    parts = np.array(floor.geoms, dtype=object)
    views = [list(parts[shapely.contains_xy(s, *lw.inner_points(parts).T)]) for s in shells.geoms]
    return sorted((MultiPolygon(view) for view in views if view), key=lambda view: -view.area)


def _plans_among(views: list[MultiPolygon], sketch: Sketch, ways_in: Any) -> list[int]:
    """Plans have doors, doorways or windows. Sections, legends and title blocks have none."""
    doors = np.reshape([door.line for door in sketch.doors], (-1, 2, 2))
    signs = []
    for view in views:
        cores = lw.polygons_of(view.buffer(-DOORWAY / 2, join_style="mitre"))
        necks = max(0, sum(core.area > CAVITY for core in cores) - len(view.geoms))
        has_opening = view.dwithin(ways_in, 1e-3)
        # A section has necks too, at its stairs, so doors that lead somewhere count for most.
        signs.append(3 * len(open_doorways(view, doors)) + min(necks, 2) + has_opening)
    plans = np.flatnonzero(signs).tolist() or list(range(len(views)))
    return plans if len(plans) <= MOST_PLANS else [int(np.argmax(signs))]


def _is_shaft(part: Any, largest: float) -> bool:
    is_pier = part.area < PIER and largest > 4 * part.area
    return bool(part.area < SHAFT or mean_width(part) <= WALL or is_pier)
