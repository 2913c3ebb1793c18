"""DXF drawings, through ezdxf."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from ezdxf import path as paths
from ezdxf.lldxf.const import DXFError
from ezdxf.math import Matrix44

from ..core.errors import InputError
from ..core.linework import even_odd
from ..core.model import Floats
from ..core.tracing.drawing import Drawing, Stroke
from ..core.tracing.imported import Imported, Layer
from ..core.tracing.names import STRUCTURE, role_of
from ..core.units import METRES, NAMES
from .curves import bezier_points
from .drawings import trace_drawing
from .dxf_file import open_model
from .import_options import ImportOptions

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 14: "dm", 21: "ft", 22: "in"}
_LINES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_AREAS = {"HATCH", "MPOLYGON", "SOLID", "TRACE"}
_UNBROKEN = {"continuous", "bylayer", "byblock", "solid"}


def read(path: Path, options: ImportOptions) -> Imported:
    return trace_drawing(load(path), options)


def layers(path: Path) -> list[Layer]:
    return load(path).layers()


def load(path: Path) -> Drawing:
    document, entities = open_model(path)
    reader = _Reader(document)
    reader.add(entities, Matrix44(), "0")
    if not reader.strokes:
        raise InputError(
            "Its model space has no visible lines. Export a 2D floor plan with references bound."
        )
    unit = _UNITS.get(document.header.get("$INSUNITS", 0))
    stated = f"In {NAMES[unit]}, as its header says" if unit else "In metres, as it names no unit"
    return Drawing(reader.strokes, METRES[unit or "m"], stated, reader.fills, reader.texts)


class _Reader:
    def __init__(self, document: Any) -> None:
        self.strokes: list[Stroke] = []
        self.fills: list[tuple[Any, tuple[str, ...]]] = []
        self.texts: list[tuple[str, Floats, tuple[str, ...]]] = []
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.dashed = {
            kind.dxf.name.lower()
            for kind in document.linetypes
            if len(kind.simplified_line_pattern()) > 1
        } - _UNBROKEN

    def add(self, entities: Iterable[Any], matrix: Matrix44, block_layer: str) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            layer = block_layer if entity.dxf.layer == "0" else entity.dxf.layer
            try:
                if kind == "INSERT":
                    self._insert(entity, matrix, layer)
                elif kind in ("TEXT", "MTEXT", "ATTRIB"):
                    place = np.array(matrix.transform(entity.dxf.insert).xyz[:2])
                    self.texts.append((entity.plain_text().split("\n")[0], place, (layer,)))
                elif kind == "MLINE":
                    self.add(entity.virtual_entities(), matrix, layer)
                elif kind in _LINES or kind in _AREAS:
                    self._shape(entity, matrix, layer)
            except (DXFError, ArithmeticError, ValueError, TypeError, IndexError):
                continue  # a degenerate entity draws nothing in CAD either

    def _insert(self, entity: Any, matrix: Matrix44, layer: str) -> None:
        block = entity.block()
        # A door block placed on the wall layer, or on none, is still a door.
        if (
            block is not None
            and role_of(block.name) in ("door", "window")
            and role_of(layer) in ("", "wall")
        ):
            layer = block.name
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            self.add(block or (), copy.matrix44() @ matrix, layer)
        self.add(entity.attribs, matrix, layer)

    def _shape(self, entity: Any, matrix: Matrix44, layer: str) -> None:
        table = self.layers.get(layer.lower())
        layer = table.dxf.name if table else layer
        hidden = bool(table and (table.is_off() or table.is_frozen()))
        linetype = entity.dxf.linetype.lower()
        if linetype == "bylayer" and table:
            linetype = table.dxf.linetype.lower()
        width = _width(entity) * abs(matrix.ux.magnitude * matrix.uy.magnitude) ** 0.5
        lines = [line for line in _polylines(entity, matrix) if len(line) > 1]
        self.strokes += [
            Stroke(
                line[:, :2],
                (layer,),
                width,
                line[:, 2].min(),
                linetype in self.dashed,
                hidden=hidden,
            )
            for line in lines
        ]
        if entity.dxftype() in _AREAS and role_of(layer) in STRUCTURE:
            self.fills.append((even_odd(lines), (layer,)))


def _width(entity: Any) -> float:
    if entity.dxftype() == "LWPOLYLINE":
        return float(entity.dxf.const_width or min(map(min, entity.get_points("se")), default=0))
    return float(entity.dxf.default_start_width) if entity.dxftype() == "POLYLINE" else 0.0


def _spline_points(entity: Any) -> Any:
    """Points span by span, which keeps the corners that ezdxf's own flattening rounds off."""
    spline = entity.construction_tool()
    knots = np.unique(spline.knots()[spline.degree : spline.count + 1])
    steps = 1 if spline.degree == 1 else 24
    places = np.linspace(knots[:-1], knots[1:], steps, endpoint=False).T.ravel()
    return spline.points([*places.tolist(), float(knots[-1])])


def _polylines(entity: Any, matrix: Matrix44) -> Iterator[Floats]:
    if entity.dxftype() == "LINE":
        yield np.array([matrix.transform(p).xyz for p in (entity.dxf.start, entity.dxf.end)])
        return
    if entity.dxftype() == "SPLINE":
        yield np.array([point.xyz for point in matrix.transform_vertices(_spline_points(entity))])
        return
    is_hatch = entity.dxftype() in ("HATCH", "MPOLYGON")
    for whole in paths.from_hatch(entity) if is_hatch else [paths.make_path(entity)]:
        for part in whole.transform(matrix).sub_paths():
            points = [part.start.xyz]
            for command in part:
                controls = [point.xyz for point in (*command[1:], command.end)]
                points += bezier_points([points[-1], *controls])
            yield np.array(points)
