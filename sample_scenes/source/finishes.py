"""Materials, daylight and the overview camera."""

from __future__ import annotations

import math
from typing import Any

import bpy
from mathutils import Vector

COLOURS = {
    "oak": (0.50, 0.33, 0.18),
    "carpet": (0.20, 0.23, 0.27),
    "stone": (0.52, 0.50, 0.46),
    "walnut": (0.16, 0.08, 0.04),
    "birch": (0.66, 0.50, 0.31),
    "white": (0.85, 0.84, 0.81),
    "linen": (0.68, 0.62, 0.52),
    "black": (0.02, 0.02, 0.025),
    "steel": (0.42, 0.44, 0.46),
    "teal": (0.04, 0.20, 0.23),
    "sage": (0.27, 0.36, 0.28),
    "tile": (0.30, 0.48, 0.50),
    "mirror": (0.85, 0.88, 0.9),
    "navy": (0.04, 0.08, 0.20),
    "ochre": (0.70, 0.40, 0.06),
    "clay": (0.50, 0.15, 0.08),
    "leaf": (0.06, 0.22, 0.05),
    "sky": (0.42, 0.66, 1.0),
    "lamp": (1.0, 0.85, 0.62),
}
ACCENTS = ("teal", "ochre", "clay", "navy", "sage")
GLOW = {"sky": 0.45, "lamp": 2.0}
TILES = {"oak": (1.6, 0.16), "carpet": (0.6, 0.6), "stone": (1.2, 1.2)}


def finish(name: str) -> Any:
    """The material of this name, made on first use."""
    materials: Any = bpy.data.materials
    if name.title() in materials:
        return materials[name.title()]
    material = materials.new(name.title())
    material.use_nodes = True
    material.diffuse_color = colour = (*COLOURS[name], 1.0)
    inputs = material.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value = inputs["Emission Color"].default_value = colour
    inputs["Emission Strength"].default_value = GLOW.get(name, 0.0)
    inputs["Roughness"].default_value = material.roughness = 0.6
    if name == "mirror":
        inputs["Metallic"].default_value, inputs["Roughness"].default_value = 1.0, 0.02
    if name in TILES:
        _tile(material.node_tree, colour, *TILES[name])
    return material


def _tile(tree: Any, colour: tuple[float, ...], length: float, width: float) -> None:
    place, bricks = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("NewGeometry", "TexBrick"))
    place.location, bricks.location = (-500, 300), (-250, 300)
    bricks.offset = 0.0 if length == width else 0.37
    sizes = {"Scale": 1.0, "Brick Width": length, "Row Height": width, "Mortar Size": 0.003}
    for name, size in sizes.items():
        bricks.inputs[name].default_value = size
    for name, shade in {"Color1": 1.08, "Color2": 0.84, "Mortar": 0.5}.items():
        bricks.inputs[name].default_value = (*(part * shade for part in colour[:3]), 1.0)
    tree.links.new(place.outputs["Position"], bricks.inputs["Vector"])
    tree.links.new(bricks.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])


def light_ceiling(material: Any, strength: float) -> None:
    """Let the ceiling's underside glow: soft, even light with no lamps in the viewport."""
    tree = material.node_tree
    matte = next(node for node in tree.nodes if node.type == "BSDF_DIFFUSE")
    onward = matte.outputs[0].links[0].to_socket
    glow, both = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("Emission", "AddShader"))
    glow.location, both.location = (-700, -300), (-500, -300)
    glow.inputs["Color"].default_value = (1.0, 0.96, 0.9, 1.0)
    # The camera sees it dimmer than it shines, so that it is not a white blank in panoramas.
    path, dimmer = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("LightPath", "MapRange"))
    path.location, dimmer.location = (-1100, -300), (-900, -300)
    dimmer.inputs["To Min"].default_value, dimmer.inputs["To Max"].default_value = strength, 0.4
    tree.links.new(path.outputs["Is Camera Ray"], dimmer.inputs["Value"])
    tree.links.new(dimmer.outputs["Result"], glow.inputs["Strength"])
    tree.links.new(matte.outputs[0], both.inputs[0])
    tree.links.new(glow.outputs[0], both.inputs[1])
    tree.links.new(both.outputs[0], onward)


def add_daylight(scene: Any, collection: Any) -> None:
    scene.world = bpy.data.worlds.new("Daylight")
    scene.world.use_nodes = True
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (0.8, 0.83, 0.87, 1.0)
    light: Any = bpy.data.lights.new("Sun", "SUN")
    light.energy, light.angle = 1.5, math.radians(20)
    sun = bpy.data.objects.new("Sun", light)
    sun.rotation_euler = (math.radians(50), 0.0, math.radians(-35))
    collection.objects.link(sun)


def add_overview(scene: Any, collection: Any, bounds: tuple[float, ...], top: float) -> None:
    """A camera, and every viewport, looking down into the building from the south."""
    left, bottom, right, back = bounds
    centre = Vector(((left + right) / 2, (bottom + back) / 2, top / 2))
    reach = max(right - left, 1.6 * (back - bottom + top / 2))
    camera = scene.camera = bpy.data.objects.new("Overview", bpy.data.cameras.new("Overview"))
    camera.rotation_euler = (math.radians(27), 0.0, math.radians(-10))
    turn = camera.rotation_euler.to_quaternion()
    camera.location = centre + turn @ Vector((0, -0.02 * reach, 1.66 * reach))
    collection.objects.link(camera)
    screens: Any = bpy.data.screens
    for area in (area for screen in screens for area in screen.areas if area.type == "VIEW_3D"):
        space = area.spaces.active
        view = space.region_3d
        view.view_location, view.view_rotation, view.view_distance = centre, turn, 1.15 * reach
        space.clip_start, space.shading.show_cavity = 0.1, True


def set_up_rendering(scene: Any) -> None:
    scene.render.engine, scene.render.filepath = "CYCLES", "//"
    scene.render.resolution_x, scene.render.resolution_y = 1200, 750
    scene.cycles.samples, scene.cycles.max_bounces = 32, 4
    scene.view_settings.view_transform = "Standard"
