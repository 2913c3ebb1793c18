"""The polygons and lines of a GeoJSON file, out of whatever containers hold them."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.model import Floats
from ..files import read_text
from ..typed_json import parse

MAX_BYTES = 50_000_000
_MEMBERS = {
    "FeatureCollection": "features",
    "Feature": "geometry",
    "GeometryCollection": "geometries",
}


@dataclass(frozen=True)
class Shape:
    """A polygon (its outer ring first) or a line, with what its containers say about it."""

    rings: list[Floats]  # each (n, 2), in the file's units
    is_area: bool
    z: float | None
    properties: dict[str, Any]  # keys in lower case

    def text(self, *keys: str) -> str:
        """The first of these properties that the shape has."""
        return next((str(self.properties[key]) for key in keys if key in self.properties), "")


def read_shapes(path: Path) -> list[Shape]:
    text = read_text(path, MAX_BYTES)
    if not text.lstrip().startswith(("{", "[")):
        raise InputError("It is not GeoJSON, which starts with '{'. Check its extension.")
    try:
        shapes = list(_shapes(parse(text, path.name), {}))
    except RecursionError:
        raise InputError("Its lists are nested too deeply for GeoJSON. Export it again.") from None
    if not shapes:
        raise InputError("It holds no GeoJSON polygon or line. Export the floor as a Polygon.")
    return shapes


def _shapes(node: Any, inherited: dict[str, Any]) -> Iterator[Shape]:
    if isinstance(node, list):
        for member in node:
            yield from _shapes(member, inherited)
    if not isinstance(node, dict):
        return
    own = node["properties"] if isinstance(node.get("properties"), dict) else {}
    own = {key: node.get(key) for key in ("units", "crs")} | own
    given = {key.strip().lower(): value for key, value in own.items() if value not in (None, "")}
    properties = inherited | given
    kind = str(node.get("type"))
    if kind in ("Polygon", "MultiPolygon", "LineString", "MultiLineString"):
        yield from _geometry(kind, node.get("coordinates"), properties)
    else:
        yield from _shapes(node.get(_MEMBERS.get(kind, "geometry")), properties)


def _geometry(kind: str, coordinates: Any, properties: dict[str, Any]) -> Iterator[Shape]:
    is_area = kind.endswith("Polygon")
    try:
        for part in coordinates if kind.startswith("Multi") else [coordinates]:
            rings = [ring for ring in (part if is_area else [part]) if len(ring)]
            if rings:
                heights = [float(point[2]) for point in rings[0] if len(point) > 2]
                flat = [np.array([(x, y) for x, y, *_ in ring], dtype=float) for ring in rings]
                yield Shape(flat, is_area, min(heights, default=None), properties)
    except (TypeError, ValueError, KeyError, OverflowError):
        raise InputError(
            f"The coordinates of a {kind} are not lists of [x, y] numbers nested as GeoJSON "
            f"asks: {json.dumps(coordinates)[:60]}. Mend them or export the file again."
        ) from None
