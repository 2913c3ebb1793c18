"""The cut-away model of one level, which the viewer shows as dollhouse and as floor plan."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from ...core.geometry.linework import segments_of
from ...core.model import Floats, Level
from ...version import VERSION
from ..files import write_atomic
from ..sheet.svg import wall_body
from .furnishings import Mesh, furnishings, joined
from .media import Media
from .packing import pack
from .pictures import MEDIA, digest_of, jpeg_of
from .shell import coloured_shell, lowest_floor, triangles_of, upright_triangles

_SLAB = 0.25  # metres thick
_LOWEST_WALL = 2.0
_TOP, _SIDE = (244, 243, 240), (176, 178, 183)
_MILLIMETRES, _TEXEL_STEPS = 1000, 8  # as in the viewer's `model.ts`


def publish_dollhouse(
    level: Level, height: float, stops: Sequence[Media], origin: Floats, folder: Path
) -> tuple[Path, Path]:
    """The files of the model and its texture, which are kept while nothing has changed.

    `stops` are those on this level. `origin`, shape (3,), is subtracted from every point.
    """
    shapes = [level.footprint, level.glass, *(platform.area for platform in level.platforms)]
    recipe = [VERSION, height, level.elevation, origin.tolist(), shapely.to_wkb(shapes).tolist()]
    recipe += [platform.rise for platform in level.platforms]
    for media in stops:
        recipe += [media.stop.camera.position, media.picture.heading]
        recipe += [digest_of(media.sizes[min(media.sizes)].read_bytes()), media.depth.name]
    stem = folder / MEDIA / digest_of(repr(recipe).encode())
    model, texture = Path(f"{stem}_model.bin"), Path(f"{stem}_model.jpg")
    if not (model.is_file() and texture.is_file()):
        height = _under_ceiling(level, height, stops)
        shell = coloured_shell(level, height, stops)
        parts = [_slab(level)]
        if rendered := [stop for stop in stops if stop.picture.depth]:
            parts.append(furnishings(level, height, rendered))
        solid = joined(parts)
        tables = [(shell.corners - origin) * _MILLIMETRES, shell.texels * _TEXEL_STEPS]
        tables += [(solid.points - origin) * _MILLIMETRES, solid.colours, solid.triangles]
        write_atomic(model, pack(tables))
        write_atomic(texture, jpeg_of(shell.texture))
    return model, texture


def _under_ceiling(level: Level, height: float, stops: Sequence[Media]) -> float:
    """A finished interior may be lower than the plan's wall height says."""
    ceilings = [media.stop.camera.position[2] + media.distances()[0, 0] for media in stops]
    return min(height, max(max(ceilings) - level.elevation, _LOWEST_WALL))


def _slab(level: Level) -> Mesh:
    """The base on which the rooms stand. From above, what shows of it draws the walls."""
    body = wall_body(level.footprint)
    bottom = lowest_floor(level) - _SLAB
    top = triangles_of(body - level.footprint, level.elevation)
    sides = upright_triangles(segments_of(body), bottom, level.elevation)
    colours = np.repeat([_TOP, _SIDE], [len(top), len(sides)], axis=0).astype(np.float64)
    triangles = np.arange(len(colours), dtype=np.int64).reshape(-1, 3)
    return Mesh(np.concatenate([top, sides]), colours, triangles)
