"""The boundary option in its several spellings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from shapely import MultiPolygon

from ...core.errors import InputError
from ...core.geometry import linework as lw
from ...core.geometry.footprint import clean_footprint, footprint_from_loops
from ...core.tracing.imported import Imported
from ...core.tracing.trace import Closing
from .geojson_outlines import as_outlines, read_levels
from .import_options import AROUND_WALLS, DEFAULT_GAP, ImportOptions, numbers_in


def closing_of(
    options: ImportOptions, layer: Callable[[str], MultiPolygon] | None = None
) -> Closing:
    """`layer` gives the area drawn on a named layer, where the source has layers."""
    gap = DEFAULT_GAP if options.gap is None else options.gap
    given = options.boundary
    if given is None or given == AROUND_WALLS:
        return Closing(gap, hull=given is not None, may_widen=options.gap is None)
    try:
        return Closing(gap, given if isinstance(given, MultiPolygon) else _area(given, layer))
    except InputError as error:
        raise InputError(f"The boundary cannot be used. {error}", error.place) from None


def cropped(imported: Imported, options: ImportOptions) -> Imported:
    """Outlines, which are closed already, cut to the boundary."""
    boundary = closing_of(options).boundary
    if boundary is None:
        return imported
    levels, kept = list(imported.levels), []
    for index, level in enumerate(levels):
        if (part := lw.merged(level.footprint.intersection(boundary))).area:
            levels[index] = replace(level, footprint=clean_footprint(part))
            kept.append(index)
    if not kept:
        raise InputError("The boundary lies beside the floor. Give it in metres.")
    return replace(imported, levels=tuple(levels)).only(kept)


def _area(text: str, layer: Callable[[str], MultiPolygon] | None) -> MultiPolygon:
    numbers = numbers_in(text) or ()
    if len(numbers) == 4:
        left, bottom, right, top = numbers
        numbers = (left, bottom, right, bottom, right, top, left, top)
    if len(numbers) >= 6 and len(numbers) % 2 == 0:
        return footprint_from_loops([np.reshape(numbers, (-1, 2))])
    if text.lower().endswith((".geojson", ".json")):
        by_level, _, _ = read_levels(Path(text), ImportOptions(units="m"))
        return lw.merged([level.footprint for level in as_outlines(by_level).levels])
    if layer is None or len(numbers) > 1:
        raise InputError(
            f"{text!r} is not {AROUND_WALLS}, a GeoJSON file, or corners such as '0,0 9,0 9,6 0,6'."
        )
    return layer(text)
