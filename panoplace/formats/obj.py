"""Wavefront OBJ models. Read here because mesh libraries cut concave faces as fans."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely

from ..core import linework as lw
from ..core.errors import InputError
from ..core.model import Floats, Remark
from ..core.tracing.imported import Imported, Layer
from ..core.tracing.trace import check_numbers
from ..core.tracing.triangles import area_vectors
from .files import read_text
from .import_options import ImportOptions
from .models import Part, as_layers, check_triangle_count, from_y_up, trace_model

MAX_BYTES = 300_000_000


def read(path: Path, options: ImportOptions) -> Imported:
    parts = load(path)
    everything = np.concatenate([triangles for _, triangles in parts])
    up = options.up or ("z" if _stands_along_z(everything * options.metres_per_unit(1.0)) else "y")
    if up == "y":
        parts = [(name, from_y_up(triangles)) for name, triangles in parts]
    imported = trace_model(parts, options, "In metres, as OBJ names no unit")
    if options.up:
        return imported
    note = Remark(f"Took {up.upper()} as up; --up changes that.")
    return replace(imported, remarks=(note, *imported.remarks))


def layers(path: Path) -> list[Layer]:
    return as_layers(load(path))


def load(path: Path) -> list[Part]:
    lines = read_text(path, MAX_BYTES, legacy="cp1252").replace("\\\n", " ").split("\n")
    points: list[tuple[float, float, float]] = []
    faces: dict[str, dict[int, list[list[int]]]] = {}
    name = "Model"
    for number, line in enumerate(lines, 1):
        key, *words = line.partition("#")[0].split() or [""]
        try:
            if key == "v":
                points.append((float(words[0]), float(words[1]), float(words[2])))
            elif key == "f":
                face = _face(words, len(points))
                faces.setdefault(name, {}).setdefault(len(face), []).append(face)
            elif key in ("o", "g") and words:
                name = " ".join(words)
        except (ValueError, IndexError):
            fault = "is cut short" if number == len(lines) else "is damaged"
            raise InputError(
                f"It {fault} at line {number}: {line[:60]!r}. Export it again."
            ) from None
    if not faces:
        fault = "has no faces, so it may be cut short" if points else "is not an OBJ model"
        raise InputError(f"It {fault}. Export the walls as an OBJ mesh.")
    check_triangle_count(sum((n - 2) * len(f) for own in faces.values() for n, f in own.items()))
    check_numbers(corners := np.array(points))
    return [
        (name, np.concatenate([_triangles(corners[same]) for same in by_size.values()]))
        for name, by_size in faces.items()
    ]


def _face(words: list[str], count: int) -> list[int]:
    face = [int(word.partition("/")[0]) for word in words]
    if len(face) < 3 or not all(0 < abs(index) <= count for index in face):
        raise IndexError
    return [index - 1 if index > 0 else count + index for index in face]


def _triangles(faces: Floats) -> Floats:
    """Triangles for faces of shape (n, corners, 3)."""
    first = np.broadcast_to(faces[:, :1], faces[:, 2:].shape)
    fans = np.stack([first, faces[:, 1:-1], faces[:, 2:]], axis=2)
    vectors = area_vectors(fans.reshape(-1, 3, 3)).reshape(len(faces), -1, 3)
    normals = vectors.sum(axis=1)
    folded = ((vectors * normals[:, None]).sum(2) < -1e-12).any(axis=1)
    concave = [_concave(*pair) for pair in zip(faces[folded], normals[folded], strict=True)]
    return np.concatenate([fans[~folded].reshape(-1, 3, 3), *concave])


def _concave(face: Floats, normal: Floats) -> Floats:
    depth = int(np.abs(normal).argmax())
    plane = [axis for axis in range(3) if axis != depth]
    polygon = lw.merged(shapely.make_valid(shapely.Polygon(face[:, plane])))
    pieces = shapely.constrained_delaunay_triangles(polygon)
    flat = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    triangles = np.empty((len(flat), 3, 3))
    triangles[:, :, plane] = flat
    triangles[:, :, depth] = (
        face[0, depth] - (flat - face[0, plane]) @ normal[plane] / normal[depth]
    )
    return triangles


def _stands_along_z(triangles: Floats) -> bool:
    """Y is up by custom. Z is, if the model lies flatter that way and has storey-high faces."""
    _, along_y, along_z = np.ptp(triangles.reshape(-1, 3), axis=0)
    vectors = np.abs(area_vectors(triangles))
    areas = np.linalg.norm(vectors, axis=1)

    def storey_high(axis: int) -> float:
        upright = vectors[:, axis] < 0.1 * areas
        spans = np.ptp(triangles[:, :, axis], axis=1)
        return areas[upright & (spans > 2) & (spans < 4.5)].sum() / max(areas[upright].sum(), 1e-9)

    if not storey_high(1) and not storey_high(2):  # in another unit: the message needs the height
        return bool(along_y > 2 * along_z)
    return bool(along_y > 1.1 * along_z and storey_high(2) > storey_high(1) + 0.15)
