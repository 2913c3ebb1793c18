"""A digest of how the scene looks, so that a resumed tour does not mix old and new pictures."""

from __future__ import annotations

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..aliases import Context
from ..state.frame import world_matrix
from ..state.owned import role_of
from .light import nodes_of

_DRAWN = {"MESH", "CURVE", "SURFACE", "FONT", "META", "VOLUME", "CURVES", "LIGHT"}


def look_digest(context: Context) -> str:
    """Covers placement, mesh points, shader values, lamps, world and exposure; not image pixels."""
    scene, view = context.scene, context.scene.view_settings
    facts: list[object] = [view.view_transform, view.look, view.exposure, view.gamma]
    shaded = {scene.world}
    for obj in sorted(_rendered(context.view_layer.layer_collection), key=lambda o: o.name_full):
        materials = [slot.material for slot in obj.material_slots if slot.material]
        shaded.update([*materials, obj.data])
        facts += [obj.name_full, _plain(world_matrix(obj)), [m.name for m in materials]]
        facts += [_shape(obj), [(m.type, m.show_render) for m in obj.modifiers]]
    facts += sorted(repr(list(_shader_values(owner))) for owner in shaded)
    return hashlib.sha256(repr(facts).encode()).hexdigest()


def _rendered(layer: Any) -> set[Any]:
    if layer.exclude or layer.collection.hide_render:
        return set()
    own = {
        obj
        for obj in layer.collection.objects
        if (obj.type in _DRAWN or obj.instance_collection)
        and not obj.hide_render
        and role_of(obj) != "coverage"
    }
    return own.union(*map(_rendered, layer.children))


def _shape(obj: Any) -> object:
    if obj.type == "LIGHT":
        return obj.data.type, obj.data.energy, _plain(obj.data.color)
    if obj.type != "MESH":
        return obj.type
    points = np.empty(3 * len(obj.data.vertices), np.float32)
    obj.data.vertices.foreach_get("co", points)
    return len(obj.data.polygons), hashlib.sha256(points.tobytes()).hexdigest()


def _shader_values(owner: Any) -> Iterator[object]:
    for node in sorted(nodes_of(owner), key=lambda node: node.name):
        yield node.type, getattr(getattr(node, "image", None), "name", None)
        for socket in (*node.inputs, *node.outputs):
            yield socket.is_linked, _plain(getattr(socket, "default_value", None))


def _plain(value: Any) -> object:
    """Numbers rounded past their noise. Anything else, whose text may hold an address, as None."""
    try:
        return (np.array(value, dtype=float).round(4) + 0.0).tolist()
    except (TypeError, ValueError):
        return None
