"""SVG drawings, through svgelements. The page's y axis points down, so it is turned over."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import svgelements as se

from ....core.errors import InputError
from ....core.geometry import linework as lw
from ....core.model import Floats
from ....core.tracing.drawings.drawing import Drawing, Stroke
from ....core.tracing.imported import Imported, Layer
from ....core.tracing.sizes import ON_PAPER
from ..import_options import ImportOptions
from .common import trace_drawing
from .curves import bezier_points, pieces_for, visible_parts
from .svg_file import open_svg
from .svg_plain import ORIGIN

PIXEL = 0.0254 / 96
_LABELS = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "id")
_URL = re.compile(r"""url\(\s*["']?#([^"')\s]+)""")
_GENERATED = re.compile(
    r"(viewport:|g|path|rect|svg|use|clip|surface|cls-|st|XMLID_|)[\d_-]*", re.IGNORECASE
)


def read(path: Path, options: ImportOptions) -> Imported:
    return trace_drawing(load(path, options.scale), options)


def layers(path: Path) -> list[Layer]:
    return load(path).layers()


def load(path: Path, scale: float | None = None) -> Drawing:
    """The drawing in the units of its viewBox."""
    root, svg, to_units = open_svg(path)
    reader = _Reader(svg, to_units * se.Matrix("scale(1, -1)"))
    reader.add(svg, (), None)
    if not reader.strokes:
        raise InputError("It has no visible lines; a scanned picture cannot be traced.")
    unit = PIXEL / math.sqrt(abs(to_units.determinant))
    is_physical = re.search(r"(mm|cm|in|pt|pc)\s*$", root.get("width", ""))
    if not is_physical and scale is not None and scale <= 1:
        unit = 1.0  # with no printed size, such a scale can only mean metres a unit
    return Drawing(reader.strokes, unit, ON_PAPER, reader.fills, reader.texts)


class _Reader:
    def __init__(self, svg: Any, to_drawing: Any) -> None:
        self.svg = svg
        self.to_drawing = to_drawing
        self.strokes: list[Stroke] = []
        self.fills: list[tuple[Any, tuple[str, ...]]] = []
        self.texts: list[tuple[str, Floats, tuple[str, ...]]] = []

    def add(self, element: Any, layers: tuple[str, ...], clip: Any) -> None:
        values = element.values or {}
        if values.get("display") == "none" or _is_zero(values.get("opacity")):
            return
        layers = (*_names(element), *layers)
        if (own := self._clip(element)) is not None:
            clip = own if clip is None else clip.intersection(own)
        if isinstance(element, (se.Group, se.Use)):
            for child in element:
                self.add(child, layers, clip)
        elif values.get("visibility") in ("hidden", "collapse"):
            return
        elif isinstance(element, se.Text) and element.text:
            place = se.Point(element.x, element.y) * (element.transform * self.to_drawing)
            self.texts.append((element.text, np.array([place.x, place.y]), layers))
        elif isinstance(element, se.Shape):
            self._shape(element, layers, clip)

    def _clip(self, element: Any) -> Any:
        """The area of the drawing that the element's own clip path leaves, or None."""
        link = _URL.search(element.values.get("attributes", {}).get("clip-path", ""))
        path = self.svg.objects.get(link[1]) if link else None
        if not isinstance(path, se.Group):
            return None
        own = se.Matrix(element.values.get("transform", ""))
        if not own.determinant:
            return shapely.Polygon()
        # The path was parsed under the root's transform, but counts in the element's units.
        matrix = ~se.Matrix(self.svg.objects[ORIGIN].values.get("transform", ""))
        if path.values.get("clipPathUnits") == "objectBoundingBox":
            lines = [line for s in _shapes(element) for line in _polylines(s, s.transform * ~own)]
            corners = np.concatenate(lines or [np.zeros((1, 2))])
            width, height = np.ptp(corners, axis=0)
            matrix *= se.Matrix(width, 0, 0, height, *corners.min(axis=0))
        matrix *= own * self.to_drawing
        return lw.merged([lw.even_odd(_polylines(s, s.transform * matrix)) for s in _shapes(path)])

    def _shape(self, shape: Any, layers: tuple[str, ...], clip: Any) -> None:
        stroked = _is_painted(shape.stroke) and shape.stroke_width != 0
        filled = _is_painted(shape.fill)
        matrix = shape.transform * self.to_drawing
        lines = _polylines(shape, matrix)
        if not stroked:
            lines = [np.vstack([line, line[:1]]) for line in lines if filled and len(line) > 2]
        if not lines:
            return
        colour = shape.stroke if stroked else shape.fill
        style = (
            f"stroke {colour.hexrgb} {shape.stroke_width:g}" if stroked else f"fill {colour.hexrgb}"
        )
        layers = (*layers, style)
        width = shape.stroke_width * math.sqrt(abs(matrix.determinant)) if stroked else 0.0
        if shape.values.get("vector-effect") == "non-scaling-stroke":
            width = 0.0
        dashed = stroked and bool(re.search("[1-9]", str(shape.values.get("stroke-dasharray"))))
        channels = (colour.red, colour.green, colour.blue)
        faint = max(channels) - min(channels) > 120 and max(channels) > 200
        if filled and max(shape.fill.red, shape.fill.green, shape.fill.blue) < 140:
            area = lw.even_odd(lines)
            self.fills.append((area if clip is None else area.intersection(clip), layers))
        self.strokes += [
            Stroke(part, layers, width, dashed=dashed, faint=faint)
            for line in lines
            for part in visible_parts(line, clip)
        ]


def _shapes(element: Any) -> Iterator[Any]:
    if isinstance(element, se.Shape):
        yield element
    elif isinstance(element, (se.Group, se.Use)):
        for child in element:
            yield from _shapes(child)


def _is_zero(value: Any) -> bool:
    return bool(re.fullmatch(r"0*\.?0+%?", str(value).strip()))


def _is_painted(colour: Any) -> bool:
    return colour is not None and colour.value is not None and colour.alpha > 0


def _names(element: Any) -> list[str]:
    """The classes and the label that the author gave an element."""
    own = (element.values or {}).get("attributes", {})
    if isinstance(element, se.SVG):
        return []
    label = next((own[key] for key in _LABELS if key in own), "")
    label = re.sub(r"_x([0-9A-F]{2})_", lambda match: chr(int(match[1], 16)), label)
    if not isinstance(element, se.Group):
        label = re.sub(r"[\d_-]+$", "", label)  # wall12 and wall13 are one layer
    names = [label, *own.get("class", "").split()]
    return [name for name in names if not _GENERATED.fullmatch(name)]


def _polylines(shape: Any, matrix: Any) -> list[Floats]:
    linear = np.array([[matrix.a, matrix.b], [matrix.c, matrix.d]])
    lines = [np.array(points, dtype=float) for points in _subpaths(shape) if len(points) > 1]
    return [line @ linear + (matrix.e, matrix.f) for line in lines]


def _subpaths(shape: Any) -> Iterator[list[tuple[float, ...]]]:
    points: list[tuple[float, ...]] = []
    for piece in shape.segments(transformed=False):
        if piece.end is None:
            continue
        if isinstance(piece, se.Move) or not points:
            yield points
            points = [tuple(piece.end)]
        elif isinstance(piece, se.Arc) and piece.sweep:
            steps = np.linspace(0, 1, pieces_for(piece.sweep) + 1)[1:]
            points += [tuple(piece.point(step)) for step in steps]
        elif isinstance(piece, (se.CubicBezier, se.QuadraticBezier)):
            points += bezier_points([tuple(point) for point in piece])
        else:
            points.append(tuple(piece.end))
    yield points
