"""glTF 2.0 models, as .gltf or .glb: the meshes of the default scene."""

from __future__ import annotations

import base64
import re
import struct
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

import numpy as np

from ....core.errors import InputError, NeedsBlenderError
from ....core.model import Floats, Ints
from ....core.tracing.imported import Imported, Layer
from ....core.tracing.names import role_of
from ....core.walkable.meshes import CLEAR, Mesh
from ...files import check_readable, read_text
from ...typed_json import parse
from ..import_options import ImportOptions
from .common import as_layers, check_triangle_count, from_y_up, trace_model

STATED = "In metres, as glTF has it"
MAX_BYTES = 1_000_000_000
_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC3": 3, "VEC4": 4}
_COMPRESSED = ("KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression")
# Extensions that are understood, or that leave the shape of a model alone.
_HARMLESS = re.compile(
    r".*(material|texture|light|audio|animation|interactiv|metadata|xmp|physics|techniques).*"
    r"|KHR_mesh_quantization|EXT_mesh_gpu_instancing|KHR_node_\w+ility"
)
_TRIANGLES, _STRIP, _FAN = 4, 5, 6


def read(path: Path, options: ImportOptions) -> Imported:
    meshes = load(path)
    return trace_model(meshes if options.up == "z" else from_y_up(meshes), options, STATED)


def layers(path: Path) -> list[Layer]:
    return as_layers(load(path))


def load(path: Path) -> list[Mesh]:
    data = check_readable(path, MAX_BYTES).read_bytes()
    if data.startswith(b"glTF"):
        text, chunk = _chunks(data)
    else:
        text, chunk = read_text(path, MAX_BYTES), b""
    tree = parse(text, path.name) if text.lstrip().startswith("{") else {}
    if not isinstance(tree.get("asset"), dict) or str(tree["asset"].get("version"))[:1] != "2":
        raise InputError("It is not a glTF 2.0 model. Check its extension, or export it again.")
    try:
        if any(name in _COMPRESSED for name in tree.get("extensionsRequired", ())):
            raise NeedsBlenderError(
                "Its meshes are compressed. Export it without Draco or meshopt, or import it into "
                "Blender and plan the scene."
            )
        for name in tree.get("extensionsRequired", ()):
            if not _HARMLESS.fullmatch(name):
                raise InputError(f"It needs the extension {name[:60]!r}. Export it as plain glTF.")
        return list(_Model(tree, chunk, path.parent).parts())
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise InputError(f"It is damaged or cut short ({error!r:.100}). Export it again.") from None


def _chunks(data: bytes) -> tuple[str, Any]:
    if len(data) < 20 or struct.unpack_from("<I", data, 8)[0] > len(data):
        raise InputError("It is cut short: it has fewer bytes than it says. Export it again.")
    end = 20 + struct.unpack_from("<I", data, 12)[0]
    return data[20:end].decode(errors="replace").rstrip("\0"), memoryview(data)[end + 8 :]


class _Model:
    def __init__(self, tree: dict[str, Any], chunk: bytes, folder: Path) -> None:
        self.tree, self.chunk, self.folder = tree, chunk, folder
        self.buffers: dict[int, bytes] = {}
        self._accessor = lru_cache(maxsize=8)(self._decoded)  # primitives share their vertices

    def parts(self) -> Iterator[Mesh]:
        nodes = self.tree.get("nodes", [])
        roots = set(range(len(nodes))) - {c for node in nodes for c in node.get("children", ())}
        if self.tree.get("scenes"):
            roots = self.tree["scenes"][self.tree.get("scene", 0)].get("nodes", ())
        placed = list(self._placed(sorted(roots), np.eye(4), "", set()))
        check_triangle_count(sum(self._count(node) * len(copies) for _, node, copies in placed))
        shapes: dict[Any, Mesh] = {}  # nodes that share a mesh share its arrays
        for name, node, matrices in placed:
            key = node["mesh"], tuple(node.get("weights", ()))
            if key not in shapes:
                shapes[key] = self._mesh(node)
            yield replace(shapes[key], name=name, placements=np.array(matrices))

    def _count(self, node: dict[str, Any]) -> int:
        """The triangles of a node's mesh, without decoding them."""
        count = 0
        for item in self._surfaces(node):
            index = item.get("indices", item["attributes"]["POSITION"])
            corners = self.tree["accessors"][index]["count"]
            count += corners // 3 if item.get("mode", _TRIANGLES) == _TRIANGLES else corners - 2
        return count

    def _surfaces(self, node: dict[str, Any]) -> list[dict[str, Any]]:
        """The primitives of a node's mesh, less points and lines."""
        return [
            item
            for item in self.tree["meshes"][node["mesh"]]["primitives"]
            if item.get("mode", _TRIANGLES) >= _TRIANGLES and "POSITION" in item["attributes"]
        ]

    def _placed(
        self, indices: list[int], parent: Floats, group: str, seen: set[int]
    ) -> Iterator[tuple[str, dict[str, Any], list[Floats]]]:
        for index in indices:
            if index in seen:
                raise InputError(f"Its node {index} has two parents. Export it again.")
            seen.add(index)
            node = self.tree["nodes"][index]
            if not node.get("extensions", {}).get("KHR_node_visibility", {}).get("visible", True):
                continue
            matrix = parent @ _matrix(node)
            # The parts of a door belong to the door.
            name = group if role_of(group) == "door" else str(node.get("name", f"Node {index}"))
            if "mesh" in node:
                yield name, node, [matrix @ own for own in self._instances(node)]
            yield from self._placed(node.get("children", []), matrix, name, seen)

    def _instances(self, node: dict[str, Any]) -> list[Floats]:
        given = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {}).get("attributes", {})
        columns = {key.lower(): self._accessor(index) for key, index in given.items()}
        rows = zip(*columns.values(), strict=True)
        return [_matrix(dict(zip(columns, row, strict=True))) for row in rows] or [np.eye(4)]

    def _mesh(self, node: dict[str, Any]) -> Mesh:
        weights = node.get("weights", self.tree["meshes"][node["mesh"]].get("weights", ()))
        points, faces = [np.empty((0, 3))], [np.empty((0, 3), dtype=np.int64)]
        glass, count = [np.empty(0, dtype=bool)], 0
        for primitive in self._surfaces(node):
            own_points, own_faces = self._triangles(primitive, weights)
            points.append(own_points)
            faces.append(own_faces + count)
            glass.append(np.full(len(own_faces), self._is_glass(primitive)))
            count += len(own_points)
        return Mesh("", np.concatenate(points), np.concatenate(faces), glass=np.concatenate(glass))

    def _triangles(self, primitive: dict[str, Any], weights: list[float]) -> tuple[Floats, Ints]:
        """Points (n, 3) and faces (m, 3)."""
        mode = primitive.get("mode", _TRIANGLES)
        points = self._accessor(primitive["attributes"]["POSITION"]).reshape(-1, 3)
        for weight, target in zip(weights, primitive.get("targets", ()), strict=False):
            if weight and "POSITION" in target:
                points = points + weight * self._accessor(target["POSITION"])
        order = np.arange(len(points), dtype=np.int64)
        if "indices" in primitive:
            order = order[self._accessor(primitive["indices"]).astype(np.int64).ravel()]
        if len(order) < len(points):  # one of many primitives on shared vertices
            points, order = points[order], np.arange(len(order), dtype=np.int64)
        if mode == _TRIANGLES:
            return points, order.reshape(-1, 3)
        first = order[:-2] if mode == _STRIP else np.broadcast_to(order[:1], order[2:].shape)
        faces = np.stack([first, order[1:-1], order[2:]], axis=1)
        if mode == _STRIP:
            faces[1::2] = faces[1::2, ::-1].copy()  # every second one runs the other way round
        return points, faces

    def _is_glass(self, primitive: dict[str, Any]) -> bool:
        if "material" not in primitive:
            return False
        material = self.tree["materials"][primitive["material"]]
        transmission = material.get("extensions", {}).get("KHR_materials_transmission", {})
        alpha = material.get("pbrMetallicRoughness", {}).get("baseColorFactor", (1, 1, 1, 1))[3]
        is_blended = material.get("alphaMode") == "BLEND" and alpha <= CLEAR
        return bool(is_blended or transmission.get("transmissionFactor", 0) >= CLEAR)

    def _decoded(self, index: int) -> Floats:
        item = self.tree["accessors"][index]
        kind, width = np.dtype(_TYPES[item["componentType"]]), _WIDTHS[item["type"]]
        check_triangle_count(item["count"] // 3)
        values = np.zeros((item["count"], width))
        if "bufferView" in item:
            values[:] = self._view(item, kind, item["count"], width)
        if sparse := item.get("sparse"):
            places = sparse["indices"]
            rows = self._view(places, np.dtype(_TYPES[places["componentType"]]), sparse["count"], 1)
            values[rows.ravel()] = self._view(sparse["values"], kind, sparse["count"], width)
        return np.maximum(values / np.iinfo(kind).max, -1) if item.get("normalized") else values

    def _view(self, item: dict[str, Any], kind: Any, count: int, width: int) -> Any:
        view = self.tree["bufferViews"][item["bufferView"]]
        start = view.get("byteOffset", 0) + item.get("byteOffset", 0)
        strides = (view.get("byteStride") or kind.itemsize * width, kind.itemsize)
        return np.ndarray((count, width), kind, self._buffer(view["buffer"]), start, strides)

    def _buffer(self, index: int) -> bytes:
        if index not in self.buffers:
            uri = self.tree["buffers"][index].get("uri")
            self.buffers[index] = self.chunk if uri is None else self._fetch(uri)
        return self.buffers[index]

    def _fetch(self, uri: str) -> bytes:
        if uri.startswith("data:"):
            return base64.b64decode(uri.partition(",")[2])
        relative = Path(unquote(uri))
        if urlparse(uri).scheme or relative.anchor or ".." in relative.parts:
            raise InputError(
                f"Its data lies outside its folder ({uri[:80]}). Export it as one .glb file."
            )
        return check_readable(self.folder / relative, MAX_BYTES).read_bytes()


def _matrix(node: dict[str, Any]) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], dtype=float).reshape(4, 4).T
    x, y, z, w = node.get("rotation", (0, 0, 0, 1))
    turn = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]], dtype=float)
    matrix = np.eye(4)
    matrix[:3, :3] = (np.eye(3) + 2 * w * turn + 2 * turn @ turn) * node.get("scale", (1, 1, 1))
    matrix[:3, 3] = node.get("translation", (0, 0, 0))
    return matrix
