"""DXF drawings, through ezdxf."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.lldxf.const import DXFError
from ezdxf.math import BoundingBox2d, Matrix44
from ezdxf.xclip import XClip

from ....core.errors import InputError
from ....core.geometry.linework import even_odd
from ....core.model import Floats
from ....core.tracing.drawings.drawing import Drawing, Stroke, Style, Text, clipped
from ....core.tracing.names import role_of
from ....core.tracing.trace import check_numbers
from .curves import bezier_points
from .dxf_file import open_model

# Metres for each $INSUNITS code. The rest, ångströms to parsecs, are slips of a template.
_UNITS = {
    1: ("inches", 0.0254),
    2: ("feet", 0.3048),
    3: ("miles", 1609.344),
    4: ("millimetres", 0.001),
    5: ("centimetres", 0.01),
    6: ("metres", 1.0),
    7: ("kilometres", 1000.0),
    8: ("microinches", 2.54e-8),
    9: ("mils", 2.54e-5),
    10: ("yards", 0.9144),
    13: ("micrometres", 1e-6),
    14: ("decimetres", 0.1),
    15: ("decametres", 10.0),
    16: ("hectometres", 100.0),
    21: ("US survey feet", 1200 / 3937),
    22: ("US survey inches", 100 / 3937),
    23: ("US survey yards", 3600 / 3937),
    24: ("US survey miles", 6336000 / 3937),
}
_LINES = {"LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE"}
_AREAS = {"HATCH", "MPOLYGON", "SOLID", "TRACE"}
_USUAL_WEIGHT = 25  # hundredths of a millimetre
_UNBROKEN = {"continuous", "bylayer", "byblock", "solid"}


def load(path: Path) -> Drawing:
    document, entities = open_model(path)
    reader = _Reader(document)
    reader.add(entities, _Placement(Matrix44()))
    if not reader.strokes:
        raise InputError(
            "Its model space has no visible lines. Export a 2D floor plan with references bound."
        )
    check_numbers(np.concatenate([stroke.points for stroke in reader.strokes]))
    name, unit = _UNITS.get(document.header.get("$INSUNITS", 0), ("", 1.0))
    stated = f"In {name}, as its header says" if name else "In metres, as it names no unit"
    return Drawing(reader.strokes, reader.texts, unit, stated, has_unit=bool(name), name=path.name)


@dataclass(frozen=True)
class _Placement:
    """What the block references around an entity do to it."""

    matrix: Matrix44
    layer: str = "0"  # taken by entities on layer 0
    linetype: str = "continuous"  # taken by entities with the linetype BYBLOCK
    frozen: bool = False  # `layer` is frozen, which hides the block whatever its own layers
    clip: Any = None  # the area left by XCLIP, in the model's units


class _Reader:
    def __init__(self, document: Any) -> None:
        self.strokes: list[Stroke] = []
        self.texts: list[Text] = []
        self.layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self.frozen = {name for name, layer in self.layers.items() if layer.is_frozen()}
        self.hidden = self.frozen | {name for name, layer in self.layers.items() if layer.is_off()}
        self.dashed = {
            kind.dxf.name.lower()
            for kind in document.linetypes
            if len(kind.simplified_line_pattern()) > 1
        } - _UNBROKEN

    def add(self, entities: Iterable[Any], place: _Placement) -> None:
        for entity in entities:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer") or entity.dxf.get("invisible", 0):
                continue
            layer = place.layer if place.frozen or entity.dxf.layer == "0" else entity.dxf.layer
            try:
                if kind == "INSERT":
                    self._insert(entity, place, layer)
                elif kind in ("TEXT", "MTEXT", "ATTRIB"):
                    self._text(entity, place, layer)
                elif kind == "MLINE":
                    self.add(entity.virtual_entities(), replace(place, layer=layer))
                elif kind in _LINES or kind in _AREAS:
                    self._shape(entity, place, layer)
            except (DXFError, ArithmeticError, ValueError, TypeError, IndexError):
                continue  # a degenerate entity draws nothing in CAD either

    def _linetype(self, entity: Any, place: _Placement, layer: str) -> str:
        linetype, table = entity.dxf.linetype.lower(), self.layers.get(layer.lower())
        if linetype == "bylayer" and table:
            return str(table.dxf.linetype.lower())
        return place.linetype if linetype == "byblock" else str(linetype)

    def _insert(self, entity: Any, place: _Placement, layer: str) -> None:
        block, linetype = entity.block(), self._linetype(entity, place, layer)
        # A door block placed on the wall layer, or on none, is still a door.
        if (
            block is not None
            and layer.lower() not in self.hidden
            and role_of(block.name) in ("door", "window")
            and role_of(layer) in ("", "wall")
        ):
            layer = block.name
        place = replace(place, layer=layer, linetype=linetype, frozen=layer.lower() in self.frozen)
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            matrix = copy.matrix44() @ place.matrix
            clip = _clipped(entity, matrix, place.clip)
            self.add(block or (), replace(place, matrix=matrix, clip=clip))
        self.add(entity.attribs, place)

    def _text(self, entity: Any, place: _Placement, layer: str) -> None:
        if entity.dxftype() == "MTEXT":
            point = entity.dxf.insert
        else:  # single lines are anchored in their own plane, which mirroring turns over
            point = entity.ocs().to_wcs(entity.get_placement()[1])
        x, y, _ = place.matrix.transform(point)
        is_cut_off = place.clip is not None and not shapely.intersects_xy(place.clip, x, y)
        is_invisible = entity.dxftype() == "ATTRIB" and entity.is_invisible
        if not is_cut_off and not is_invisible and layer.lower() not in self.hidden:
            self.texts.append(Text(entity.plain_text().split("\n")[0], np.array([x, y]), (layer,)))

    def _shape(self, entity: Any, place: _Placement, layer: str) -> None:
        matrix, table = place.matrix, self.layers.get(layer.lower())
        layer = table.dxf.name if table else layer
        hidden = layer.lower() in self.hidden
        dashed = self._linetype(entity, place, layer) in self.dashed
        if width := _width(entity):
            width *= abs(matrix.ux.magnitude * matrix.uy.magnitude) ** 0.5
        lines = [line for line in _polylines(entity, matrix) if len(line) > 1]
        is_area = entity.dxftype() in _AREAS
        style = _style(entity, layer, table, is_area, dashed)
        fill = even_odd(lines) if is_area else None
        for line in lines:
            z = min(line[:, 2].tolist())
            stroke = Stroke(line[:, :2], (layer,), style, width, z, hidden, fill)
            self.strokes += clipped(stroke, place.clip)
            fill = None


def _style(entity: Any, layer: str, table: Any, is_area: bool, dashed: bool) -> Style:
    colour, weight = entity.dxf.color, entity.dxf.lineweight
    own = [f"colour {colour}"] if 0 < colour < 256 and not (table and table.color == colour) else []
    own += [f"weight {weight}"] if weight > 0 else []
    if weight <= 0:
        weight = table.dxf.lineweight if table and table.dxf.lineweight > 0 else _USUAL_WEIGHT
    paint = f"hatch on {layer}" if is_area else ""
    return Style(layer, paint, " ".join(own), weight=weight, shade=float(is_area), dashed=dashed)


def _clipped(insert: Any, matrix: Matrix44, outer: Any) -> Any:
    """The outer clip, narrowed by this block reference's own XCLIP boundary."""
    if not insert.has_extension_dict or not (xclip := XClip(insert)).is_clipping_enabled:
        return outer

    def area(vertices: Any) -> Any:
        corners = BoundingBox2d(vertices).rect_vertices() if len(vertices) == 2 else vertices
        return shapely.Polygon([(x, y) for x, y, _ in matrix.transform_vertices(corners)]).buffer(0)

    path = xclip.get_block_clipping_path()
    own = area(path.inner_polygon())
    if path.is_inverted_clip:
        own = area(path.outer_bounds().rect_vertices()) - own
    return own if outer is None else own & outer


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
