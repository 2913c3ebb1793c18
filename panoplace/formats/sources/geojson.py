"""GeoJSON files: outlines as they are, or on request lines as walls."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from pathlib import Path

import shapely

from ...core.model import Level, Remark
from ...core.tracing.imported import Imported, Layer
from ...core.tracing.sizes import size_error
from ...core.tracing.sketch import Sketch
from ...core.tracing.trace import trace
from ...core.units import spoken
from .boundary import closing_of, cropped
from .geojson_outlines import as_outlines, line_segments, read_levels
from .geojson_shapes import read_shapes
from .import_options import ImportOptions


def read(path: Path, options: ImportOptions) -> Imported:
    by_level, unit, note = read_levels(path, options)
    only_lines = not any(shape.is_area for own in by_level.values() for shape in own)
    if only_lines and (options.gap is not None or options.boundary is not None):
        sketches = [Sketch(*key, line_segments(own)) for key, own in by_level.items()]
        imported = trace(sorted(sketches, key=lambda s: s.elevation), closing_of(options))
    else:
        imported = cropped(as_outlines(by_level), options)
    if not options.sets_size:
        _check_size(imported.levels, unit)
    return replace(imported, remarks=(Remark(note), *imported.remarks)) if note else imported


def layers(path: Path) -> list[Layer]:
    counts = Counter(shape.text("layer") for shape in read_shapes(path))
    return [Layer(name, count, "", True) for name, count in sorted(counts.items()) if name]


def _check_size(levels: tuple[Level, ...], unit: float) -> None:
    """A room may be tiny, but not because its units property makes it so."""
    left, bottom, right, top = max((level.footprint for level in levels), key=shapely.area).bounds
    if unit < 1 and (extent := max(right - left, top - bottom)) < 0.5:
        stated = "In the unit that it names"
        raise size_error(f"{spoken(extent)} long", extent, extent / 15, unit, stated)
