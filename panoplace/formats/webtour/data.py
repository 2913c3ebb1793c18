"""What the tour's page is told, as the viewer's `data.ts` declares it.

Lengths are metres from an origin in the building, since WebGL cannot hold survey coordinates.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import ArrayLike

from ...core.model import Floats, Level, Plan
from ..sheet.svg import area_data, wall_body
from .media import Media


def origin_of(plan: Plan) -> Floats:
    bounds = shapely.total_bounds([level.footprint for level in plan.levels])
    lowest = min(level.elevation for level in plan.levels)
    return np.array([*np.floor(bounds[:2]), lowest])


def tour_data(
    plan: Plan,
    stops: Sequence[Media],
    models: Mapping[int, tuple[Path, Path]],
    title: str,
    units: str,
) -> dict[str, Any]:
    """`models` holds the dollhouse's two files for each level that has a stop."""
    origin = origin_of(plan)
    return {
        "title": title,
        "units": units,
        "wallHeight": plan.settings.wall_height,
        "levels": [
            _level(level, origin) | {"model": [_file(path) for path in models.get(index, ())]}
            for index, level in enumerate(plan.levels)
        ],
        "stops": [_stop(media, origin) for media in stops],
    }


def _level(level: Level, origin: Floats) -> dict[str, Any]:
    # SVG's y runs down.
    floor = shapely.transform(
        level.footprint, lambda points: (points - origin[:2]) * np.array([1.0, -1.0])
    )
    return {
        "name": level.name,
        "elevation": _rounded(level.elevation - origin[2]),
        "bounds": _rounded(np.array(level.footprint.bounds) - np.tile(origin[:2], 2)),
        "floor": area_data(floor),
        "walls": area_data(wall_body(floor)),
        "rooms": [
            {
                "name": room.name,
                "place": _rounded(np.array(room.centre) - origin[:2]),
                "width": _rounded(room.footprint.bounds[2] - room.footprint.bounds[0]),
            }
            for room in level.rooms
            if room.named and room.visit
        ],
    }


def _stop(media: Media, origin: Floats) -> dict[str, Any]:
    stop, picture = media.stop, media.picture
    return {
        "number": stop.number,
        "name": stop.camera.name,
        "room": stop.room,
        "level": stop.camera.level,
        "position": _rounded(np.array(stop.camera.position) - origin),
        "floor": _rounded(media.floor - origin[2]),
        "opening": _rounded(stop.opening),
        "links": [asdict(way) for way in stop.links],
        "file": _file(picture.path),
        "heading": picture.heading,
        "sizes": [{"width": width, "file": _file(path)} for width, path in media.sizes.items()],
        "thumbnail": _file(media.thumbnail),
        "depth": _file(media.depth),
        "furnished": picture.depth is not None,
    }


def _file(path: Path) -> tuple[str, ...]:
    return path.parts[-2:]


def _rounded(lengths: ArrayLike) -> Any:
    return np.asarray(lengths, dtype=float).round(3).tolist()
