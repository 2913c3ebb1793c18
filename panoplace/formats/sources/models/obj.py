"""Wavefront OBJ models. Read here because mesh libraries cut concave faces as fans."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path, PureWindowsPath

import numpy as np
import shapely

from ....core.errors import InputError
from ....core.geometry import linework
from ....core.geometry.triangles import area_vectors, batches, bounds
from ....core.model import Floats, Remark
from ....core.tracing.imported import Imported, Layer
from ....core.tracing.trace import check_numbers
from ....core.walkable.meshes import CLEAR, Mesh
from ...files import read_text
from ..import_options import ImportOptions
from .common import as_layers, check_triangle_count, from_y_up, trace_model
from .obj_text import blocks_of

MAX_BYTES = 300_000_000
_MAX_LIBRARY = 10_000_000
_LIBRARY = re.compile(r"^[ \t]*mtllib[ \t]+(.*\S)", re.MULTILINE)


def read(path: Path, options: ImportOptions) -> Imported:
    meshes = load(path)
    up = options.up or ("z" if _stands_along_z(meshes, options.metres_per_unit(1.0)) else "y")
    stated = "In metres, as OBJ names no unit"
    imported = trace_model(from_y_up(meshes) if up == "y" else meshes, options, stated)
    if options.up:
        return imported
    note = Remark(f"Took {up.upper()} as up; --up changes that.")
    return replace(imported, remarks=(note, *imported.remarks))


def layers(path: Path) -> list[Layer]:
    return as_layers(load(path))


def load(path: Path) -> list[Mesh]:
    text = read_text(path, MAX_BYTES, legacy="cp1252").replace("\\\n", " ")
    points, faces, count = [np.empty((0, 3))], [], 0
    for block in blocks_of(text):
        points.append(block.points)
        faces += block.faces
        count += sum(same.size - 2 * len(same) for _, same in block.faces)
        check_triangle_count(count)
    clear = _clear_materials(path, text)
    del text
    corners = np.concatenate(points)
    if not faces:
        fault = "has no faces, so it may be cut short" if len(corners) else "is not an OBJ model"
        raise InputError(f"It {fault}. Export the walls as an OBJ mesh.")
    parts: dict[str, list[tuple[Floats, bool]]] = {}
    for (name, material), same in faces:
        check_numbers(own := corners[same])
        triangles = own if same.shape[1] == 3 else _triangles(own)
        parts.setdefault(name, []).append((triangles, material in clear))
    return [_mesh(name, parts.pop(name)) for name in list(parts)]


def _mesh(name: str, pieces: list[tuple[Floats, bool]]) -> Mesh:
    glass = np.concatenate([np.full(len(triangles), is_glass) for triangles, is_glass in pieces])
    mesh = Mesh.of(name, np.concatenate([triangles for triangles, _ in pieces]))
    return replace(mesh, glass=glass)


def _clear_materials(path: Path, text: str) -> set[str]:
    """Those that one sees through, by the libraries beside the model. A bad library has none."""
    clear = set()
    for library in dict.fromkeys(_LIBRARY.findall(text[:100_000])):
        try:
            entries = read_text(
                path.with_name(PureWindowsPath(library).name), _MAX_LIBRARY, legacy="cp1252"
            )
        except (InputError, ValueError):
            continue
        material = ""
        for key, _, value in (
            " ".join(line.split()).partition(" ") for line in entries.splitlines()
        ):
            material = value if key == "newmtl" else material
            with suppress(ValueError):
                # Exporters disagree on which way `Tr` runs, so only `d` is believed.
                if key == "d" and float(value) <= CLEAR:
                    clear.add(material)
    return clear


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
    polygon = linework.merged(shapely.make_valid(shapely.Polygon(face[:, plane])))
    pieces = shapely.constrained_delaunay_triangles(polygon)
    flat = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
    triangles = np.empty((len(flat), 3, 3))
    triangles[:, :, plane] = flat
    triangles[:, :, depth] = (
        face[0, depth] - (flat - face[0, plane]) @ normal[plane] / normal[depth]
    )
    return triangles


def _stands_along_z(meshes: list[Mesh], unit: float) -> bool:
    """Y is up by custom. Z is, if the model lies flatter that way and has room-high faces."""
    ends, upright_area, high_area = [], np.zeros(3), np.zeros(3)  # for each axis as up
    for triangles in (
        batch * unit for mesh in meshes for batch in batches(mesh.points.reshape(-1, 3, 3))
    ):
        low, high = bounds(triangles)
        ends += [low.min(axis=0), high.max(axis=0)]
        vectors = np.abs(area_vectors(triangles))
        areas = np.linalg.norm(vectors, axis=1)
        upright = vectors < 0.1 * areas[:, None]
        upright_area += areas @ upright
        high_area += areas @ (upright & (high - low > 2) & (high - low < 4.5))
    if not ends:
        return False
    _, along_y, along_z = np.ptp(ends, axis=0)
    room_high = high_area / np.maximum(upright_area, 1e-9)
    if not room_high[1:].any():  # in another unit: the message needs the height
        return bool(along_y > 2 * along_z)
    return bool(along_y > 1.1 * along_z and room_high[2] > room_high[1] + 0.15)
