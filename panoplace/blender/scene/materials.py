"""The few materials PanoPlace makes. They look right in Solid view and in renders."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bpy
from bpy.types import Material

from ..state.owned import ROLE, role_of

Colour = tuple[float, float, float, float]


def _material(name: str, colour: Colour, wire: Callable[[Any], None]) -> Material:
    """The material of this name that we made earlier, else a new one."""
    materials: Any = bpy.data.materials
    role = f"material:{name}"
    found = next((m for m in materials if role_of(m) == role and m.library is None), None)
    if found is None:
        found = materials.new(f"PanoPlace {name}")
        found[ROLE] = role
        found.diffuse_color, found.roughness = colour, 0.8
        if found.node_tree is None:
            found.use_nodes = True
        found.node_tree.nodes.clear()
        wire(found)
    return found


def _shader(material: Any, kind: str, colour: Any = None) -> Any:
    node = material.node_tree.nodes.new(f"ShaderNode{kind}")
    node.location = (-250, -150 * len(material.node_tree.nodes))
    if colour is not None:
        node.inputs[0].default_value = (*colour[:3], 1.0)
    return node


def _finish(material: Any, shader: Any) -> None:
    output = material.node_tree.nodes.new("ShaderNodeOutputMaterial")
    material.node_tree.links.new(shader.outputs[0], output.inputs[0])


def _see_through(material: Any, share: Any) -> None:
    """A matte surface that is transparent by `share`, a number or a node's output."""
    links = material.node_tree.links
    mix = _shader(material, "MixShader")
    if isinstance(share, float):
        mix.inputs[0].default_value = share
    else:
        links.new(share, mix.inputs[0])
    matte = _shader(material, "BsdfDiffuse", material.diffuse_color)
    links.new(matte.outputs[0], mix.inputs[1])
    links.new(_shader(material, "BsdfTransparent").outputs[0], mix.inputs[2])
    _finish(material, mix)


def matte(name: str, colour: Colour) -> Material:
    return _material(name, colour, lambda m: _finish(m, _shader(m, "BsdfDiffuse", colour)))


def glowing(name: str, colour: Colour) -> Material:
    return _material(name, colour, lambda m: _finish(m, _shader(m, "Emission", colour)))


def glass() -> Material:
    return _material("Glass", (0.55, 0.8, 0.9, 0.3), lambda m: _see_through(m, 0.9))


def ceiling() -> Material:
    """White from below and invisible from above, so that a render can look into the room."""

    def wire(material: Any) -> None:
        material.use_backface_culling = True
        _see_through(material, _shader(material, "NewGeometry").outputs["Backfacing"])

    return _material("Ceiling", (0.9, 0.9, 0.9, 1.0), wire)
