"""What every 3D interior shares once its meshes are read."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ....core.errors import InputError
from ....core.tracing.imported import Imported, Layer
from ....core.tracing.names import pick, role_of
from ....core.walkable.meshes import Mesh
from ....core.walkable.survey import Choices, survey
from ..boundary import closing_of
from ..import_options import ImportOptions

MAX_TRIANGLES = 10_000_000
_Y_UP = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]], dtype=np.float64)


def trace_model(meshes: list[Mesh], options: ImportOptions, stated: str) -> Imported:
    """The meshes have z up. `stated` says why their unit is taken for metres."""
    return survey(chosen_meshes(meshes, options), choices_of(options, stated))


def chosen_meshes(meshes: list[Mesh], options: ImportOptions) -> list[Mesh]:
    """At the size that the options give. Their names serve as layers, and to name furniture."""
    names = [mesh.name for mesh in meshes]
    furniture = pick(options.furniture, names, "object")
    chosen = pick(options.layers, names, "object") | furniture if options.layers else None
    scaling = np.diag([options.metres_per_unit(1.0)] * 3 + [1.0])
    return [
        replace(mesh.moved(scaling), is_furniture=mesh.is_furniture or index in furniture)
        for index, mesh in enumerate(meshes)
        if chosen is None or index in chosen
    ]


def choices_of(options: ImportOptions, stated: str) -> Choices:
    if flags := [flag for flag in options.corrections if flag != "--inside"]:
        raise InputError(
            f"{flags[0]} corrects drawings only. For a model use --inside or --boundary."
        )
    closing, unit = closing_of(options), options.metres_per_unit(1.0)
    return Choices(
        lens_height=options.lens_height,
        gap=closing.gap,
        boundary=closing.boundary,
        hull=closing.hull,
        inside=tuple(tuple(value * unit for value in point) for point in options.inside),
        unit=unit,
        place_unit=unit,
        stated=options.stated(stated),
        trusted=options.sets_size,
    )


def as_layers(meshes: Iterable[Mesh]) -> list[Layer]:
    counts: Counter[str] = Counter()
    for mesh in meshes:
        counts[mesh.name] += mesh.count
    return [Layer(name, count, role_of(name), True) for name, count in counts.items()]


def from_y_up(meshes: Iterable[Mesh]) -> list[Mesh]:
    return [mesh.moved(_Y_UP) for mesh in meshes]


def check_triangle_count(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise InputError(
            f"It has over {MAX_TRIANGLES:,} triangles, which is the limit. "
            "Export the walls and floors without the furniture."
        )
