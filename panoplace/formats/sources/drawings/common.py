"""What DXF and SVG share once they are read: layers, size, levels, tracing."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from shapely import MultiPolygon

from ....core.errors import InputError
from ....core.geometry import linework as lw
from ....core.model import Remark
from ....core.tracing.drawings.drawing import (
    Drawing,
    Stroke,
    areas_of,
    segments_in_metres,
    sketch_of,
)
from ....core.tracing.drawings.sheet_border import without_frame
from ....core.tracing.imported import Imported
from ....core.tracing.models.floors import HEADROOM
from ....core.tracing.models.slicing import level_name
from ....core.tracing.sizes import check_plan_size
from ....core.tracing.sketch import Sketch
from ....core.tracing.trace import check_count, check_numbers, trace
from ..boundary import closing_of
from ..import_options import ImportOptions


def trace_drawing(drawing: Drawing, options: ImportOptions) -> Imported:
    unit = options.metres_per_unit(drawing.unit)
    chosen = drawing.chosen(options.layers)
    if not chosen:
        raise InputError("No layer looks like walls. Choose some with --layer; --list shows them.")
    check_count(sum(len(stroke.points) - 1 for stroke in chosen))
    check_numbers(np.concatenate([stroke.points for stroke in drawing.strokes]))
    walls = segments_in_metres(chosen, unit)
    check_plan_size(walls, unit, options.stated(drawing.stated), options.sets_size)
    closing = closing_of(options, lambda name: _drawn_area(drawing, name, unit))

    def sketch(own: Sequence[Stroke], others: Sequence[Stroke]) -> Sketch:
        found = sketch_of(drawing, own, others, unit)
        return without_frame(found, closing.gap) if drawing.is_mixed(own) else found

    taken = set(map(id, chosen))
    others = [stroke for stroke in drawing.strokes if id(stroke) not in taken]
    imported = None
    if len(heights := _heights(chosen, unit)) > 1:
        sketches = [
            replace(
                sketch(_at(chosen, z, unit), _at(others, z, unit)), name=level_name(n), elevation=z
            )
            for n, z in enumerate(heights)
        ]
        with suppress(InputError):
            imported = trace(sketches, closing)
    # Lines at stray heights are common, so heights are levels only if each is a whole plan.
    if imported is None or len(imported.levels) < len(heights):
        imported = trace([sketch(chosen, others)], closing)
    if options.layers:
        return imported
    names = ", ".join(layer.name for layer in drawing.layers() if layer.suggested)
    note = Remark(f"Traced the suggested layers: {names}.")
    return replace(imported, remarks=(note, *imported.remarks))


def _heights(strokes: Sequence[Stroke], unit: float) -> list[float]:
    heights = np.unique([round(stroke.z * unit, 3) for stroke in strokes])
    return heights[np.diff(heights, prepend=-np.inf) > HEADROOM].tolist()


def _at(strokes: Sequence[Stroke], height: float, unit: float) -> list[Stroke]:
    return [stroke for stroke in strokes if -0.01 < stroke.z * unit - height <= HEADROOM]


def _drawn_area(drawing: Drawing, name: str, unit: float) -> MultiPolygon:
    area = lw.merged(areas_of(drawing.chosen([name]), unit))
    if area.is_empty:
        raise InputError(f"The layer {name!r} encloses no area. Draw a closed line on it.")
    return area
