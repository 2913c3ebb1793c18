"""What every 3D interior shares once its triangles are read."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from ....core.errors import InputError
from ....core.geometry.triangles import batches
from ....core.model import Floats
from ....core.tracing.imported import Imported, Layer
from ....core.tracing.models.slicing import sketches_of
from ....core.tracing.names import pick, role_of
from ....core.tracing.trace import trace
from ..boundary import closing_of
from ..import_options import ImportOptions

MAX_TRIANGLES = 10_000_000

Part = tuple[str, Floats]  # an object's name and its triangles, shape (n, 3, 3)


def trace_model(parts: Iterable[Part], options: ImportOptions, stated: str) -> Imported:
    """Trace parts that have z up. Their names serve as layers; those named as doors stand open."""
    parts = list(parts)
    if options.layers:
        chosen = pick(options.layers, [name for name, _ in parts], "object")
        parts = [parts[index] for index in sorted(chosen)]
    unit = options.metres_per_unit(1.0)
    walls, doors = [np.empty((0, 3, 3))], [np.empty((0, 3, 3))]
    for name, triangles in parts:
        is_door = len(parts) > 1 and role_of(name) == "door" and _is_leaf_sized(triangles * unit)
        (doors if is_door else walls).append(triangles)
    solid = np.concatenate(walls)
    solid *= unit
    stated = options.stated(stated)
    sketches = sketches_of(solid, np.concatenate(doors) * unit, unit, stated, options.sets_size)
    return trace(sketches, closing_of(options))


def _is_leaf_sized(triangles: Floats) -> bool:
    """A part named after its door may be a whole wall, which has faces far wider than a leaf."""
    return bool(np.ptp(triangles[:, :, :2], axis=1).max(initial=0) < 2.6)


def as_layers(parts: Iterable[Part]) -> list[Layer]:
    return [Layer(name, len(triangles), role_of(name), True) for name, triangles in parts]


def turn_y_up(parts: Iterable[Part]) -> None:
    """Stand a model with y up on z, in place, as a copy may not fit in memory."""
    for _, triangles in parts:
        for batch in batches(triangles):
            batch[:] = batch[..., [0, 2, 1]] * (1, -1, 1)


def check_triangle_count(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"It has over {MAX_TRIANGLES:,} triangles, which is the limit. "
            "Export the walls and floors without the furniture."
        )
