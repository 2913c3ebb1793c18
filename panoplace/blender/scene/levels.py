"""Which storey a place belongs to."""

from __future__ import annotations

from collections.abc import Sequence

import shapely

from ...core.model import Level

SUNK = 0.1  # metres that something may lie below the floor it stands on
HEADROOM = 2.0  # floors nearer than this are side by side, not one above the other


def level_at(levels: Sequence[Level], place: Sequence[float]) -> int:
    """The highest storey under the place; of split levels, the one whose floor it is on."""
    x, y, z = place
    under = [index for index, level in enumerate(levels) if level.elevation <= z + SUNK]
    if len(under) < 2:
        return under[0] if under else 0
    under.sort(key=lambda index: -levels[index].elevation)
    near = [i for i in under if levels[under[0]].elevation - levels[i].elevation < HEADROOM]
    if len(near) == 1:
        return near[0]
    return next((i for i in near if shapely.intersects_xy(levels[i].footprint, x, y)), near[0])
