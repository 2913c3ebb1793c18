"""SVG drawings, through svgelements. The page's y axis points down, so it is turned over."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import svgelements as se

from ....core.errors import InputError
from ....core.geometry import linework as lw
from ....core.model import Floats
from ....core.tracing.drawings.drawing import Drawing, Stroke, Style, Text, clipped
from ....core.tracing.names import role_of
from ....core.tracing.sizes import ON_PAPER
from ....core.tracing.trace import check_numbers
from .curves import bezier_points, pieces_for
from .svg_file import open_svg
from .svg_paint import Mark, visible_strokes
from .svg_plain import ORIGIN

PIXEL = 0.0254 / 96
OPAQUE = 0.95
SEE_THROUGH = 0.65  # a shape with less opacity lies over the plan, and is no part of it
RUBBER = 0.08  # a line with less contrast to the paper is there to erase
_LABELS = ("{http://www.inkscape.org/namespaces/inkscape}label", "data-name", "id")
_URL = re.compile(r"""url\(\s*["']?#([^"')\s]+)""")
_GENERATED = re.compile(
    r"(viewport:|g|path|rect|svg|use|clip|surface|cls-|st|XMLID_|)[\d_-]*", re.IGNORECASE
)


def load(path: Path) -> Drawing:
    """The drawing in the units of its viewBox."""
    root, svg, to_units = open_svg(path)
    reader = _Reader(svg, to_units * se.Matrix("scale(1, -1)"))
    reader.add(svg, (), None, 1.0)
    if not (strokes := visible_strokes(reader.marks)):
        raise InputError("It has no visible lines; a scanned picture cannot be traced.")
    unit = PIXEL / math.sqrt(abs(to_units.determinant))
    is_physical = bool(re.search(r"(mm|cm|in|pt|pc)\s*$", root.get("width", "")))
    return Drawing(strokes, reader.texts, unit, ON_PAPER, is_physical, y_down=True, name=path.name)


class _Reader:
    def __init__(self, svg: Any, to_drawing: Any) -> None:
        self.svg = svg
        self.to_drawing = to_drawing
        self.marks: list[Mark] = []
        self.texts: list[Text] = []
        self.paper = _paper(svg)

    def add(self, element: Any, layers: tuple[str, ...], clip: Any, opacity: float) -> None:
        values = element.values or {}
        opacity *= _fraction(values.get("attributes", {}).get("opacity"))
        if values.get("display") == "none" or opacity <= 0:
            return
        layers = (*_names(element), *layers)
        if (own := self._clip(element)) is not None:
            clip = own if clip is None else clip.intersection(own)
        if isinstance(element, (se.Group, se.Use)):
            for child in element:
                self.add(child, layers, clip, opacity)
        elif values.get("visibility") in ("hidden", "collapse"):
            return
        elif isinstance(element, se.Text) and element.text:
            # An offset in em, which depends on the font, is small beside a room.
            x, y = (n if isinstance(n, (int, float)) else 0.0 for n in (element.x, element.y))
            place = se.Point(x, y) * (element.transform * self.to_drawing)
            self.texts.append(Text(element.text, np.array([place.x, place.y]), layers))
        elif isinstance(element, se.Shape):
            self._shape(element, layers, clip, opacity)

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

    def _shape(self, shape: Any, layers: tuple[str, ...], clip: Any, opacity: float) -> None:
        stroked = _is_painted(shape.stroke) and shape.stroke_width != 0
        matrix = shape.transform * self.to_drawing
        lines = _polylines(shape, matrix)
        loops = [np.vstack([line, line[:1]]) for line in lines if len(line) > 2]
        fill = lw.even_odd(loops) if loops and _is_painted(shape.fill) else None
        lines = lines if stroked else loops if _is_painted(shape.fill) else []
        if not lines:
            return
        check_numbers(np.concatenate(lines))
        width = shape.stroke_width * math.sqrt(abs(matrix.determinant)) if stroked else 0.0
        style = self._style(shape, width, bool(fill) or not stroked, opacity)
        if shape.values.get("vector-effect") == "non-scaling-stroke":
            width = 0.0
        is_room = any(role_of(name) == "room" for name in layers[:2])
        look = f"stroke {shape.stroke.hexrgb} {shape.stroke_width:g}" if stroked else style.paint
        layers = (*layers, look)
        strokes = [Stroke(lines[0], layers, style, width, fill=fill or None)]
        strokes += [Stroke(line, layers, style, width) for line in lines[1:]]
        strokes = [part for stroke in strokes for part in clipped(stroke, clip)]
        cover, shade = None, style.shade
        if strokes and fill and "url" not in style.paint and shape.fill.opacity * opacity > OPAQUE:
            # A shape named as a door or window is read as one, and leaves its wall whole.
            is_symbol = any(role_of(name) in ("door", "window") for name in layers)
            cover = None if is_symbol else strokes[0].fill
        elif stroked and style.contrast < RUBBER and shape.stroke.opacity * opacity > OPAQUE:
            drawn = shapely.MultiLineString([stroke.points for stroke in strokes])
            cover, shade = drawn.buffer(width / 2, cap_style="flat"), style.contrast
        self.marks.append(Mark(strokes, cover, shade, is_lasting=is_room))

    def _style(self, shape: Any, width: float, filled: bool, opacity: float) -> Style:
        # Widths that differ only by rounding, or by a transform, are one pen.
        pen = f"stroke {shape.stroke.hexrgb} {width:.2g}" if width else ""
        paint, shade = "", 0.0
        if filled:
            paint = f"fill {shape.fill.hexrgb}"
            shade = abs(_lightness(shape.fill) - self.paper) * shape.fill.opacity * opacity
            if "url" in str(shape.values.get("fill")):  # a pattern or a gradient
                paint, shade = f"fill {shape.values['fill']}", 0.5
        colour = shape.stroke if width else shape.fill
        channels = (colour.red, colour.green, colour.blue)
        is_gaudy = max(channels) - min(channels) > 120 and max(channels) > 200
        contrast = abs(_lightness(colour) - self.paper) * colour.opacity * opacity if width else 0
        return Style(
            pen,
            paint,
            contrast=round(max(contrast, shade), 2),
            weight=float(f"{width:.2g}"),
            shade=round(shade, 2),
            dashed=bool(width) and _is_dashed(shape),
            overlay=is_gaudy or colour.opacity * opacity < SEE_THROUGH,
        )


def _paper(svg: Any) -> float:
    """The page's lightness: that of a first shape that paints it all, else white under dark ink."""
    shapes = list(islice(_shapes(svg), 2000))
    first = shapes[0] if shapes else None
    if isinstance(first, se.Rect) and _is_painted(first.fill) and (box := first.bbox()):
        covers = (box[2] - box[0]) * (box[3] - box[1]) > 0.98 * svg.width * svg.height
        if covers and "url" not in str(first.values.get("fill")):
            return 1 + (_lightness(first.fill) - 1) * float(first.fill.opacity)
    # A drawing made for a dark web page has white lines on nothing.
    inks = [s.stroke if _is_painted(s.stroke) else s.fill for s in shapes]
    is_white = [_lightness(ink) > 1 - RUBBER for ink in inks if _is_painted(ink)]
    return 0.0 if is_white and np.mean(is_white) > 0.85 else 1.0


def _is_dashed(shape: Any) -> bool:
    """A dash that outruns its shape is a trick of animation, and draws an unbroken line."""
    lengths = [
        float(n) for n in re.findall(r"\d*\.?\d+", str(shape.values.get("stroke-dasharray")))
    ]
    if not any(lengths) or (len(lengths) > 1 and not any(lengths[1::2])):
        return False
    box = shape.bbox(transformed=False)
    return bool(box and lengths[0] < max(box[2] - box[0], box[3] - box[1]))


def _lightness(colour: Any) -> float:
    return float(0.3 * colour.red + 0.59 * colour.green + 0.11 * colour.blue) / 255


def _shapes(element: Any) -> Iterator[Any]:
    if isinstance(element, se.Shape):
        yield element
    elif isinstance(element, (se.Group, se.Use)):
        for child in element:
            yield from _shapes(child)


def _fraction(text: str | None) -> float:
    match = re.fullmatch(r"(\d*\.?\d+)(%?)", str(text).strip())
    return min(float(match[1]) / (100 if match[2] else 1), 1.0) if match else 1.0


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
