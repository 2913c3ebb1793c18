"""Even light for rooms that have none, whose ceiling would make every picture black."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import bpy
from mathutils import Vector

from ..aliases import Scene
from ..state.owned import ROLE, new_object
from ..state.units import metres_per_unit

_AMBIENT = 0.55
_AMBIENT_REACH = 0.7  # metres within which corners darken
# Suns that shine through everything give each wall its own shade: (direction to it, strength).
_SUNS = (((0.85, 0.3, 0.4), 1.6), ((-0.65, -0.1, -0.75), 1.6))


def nodes_of(owner: Any) -> Iterator[Any]:
    """The shader nodes of a material, light or world, with those inside groups."""
    tree = getattr(owner, "node_tree", None)
    for node in tree.nodes if tree else ():
        yield node
        yield from nodes_of(node)


def add_neutral_light(studio: Scene, role: str) -> None:
    """It is the same at every camera, so that the pictures of a tour match."""
    data: Any = bpy.data
    world = studio.world.copy() if studio.world else data.worlds.new("PanoPlace Neutral")
    if studio.world is None:
        world.color = (0.75, 0.8, 0.85)
    world[ROLE], studio.world = role, world
    world.light_settings.ao_factor = _AMBIENT
    world.light_settings.distance = _AMBIENT_REACH / metres_per_unit(studio)
    studio.cycles.use_fast_gi, studio.cycles.fast_gi_method = True, "ADD"
    studio.cycles.diffuse_bounces = 0
    view = studio.view_settings  # a filmic curve would turn so even a light to grey
    view.view_transform, view.look, view.exposure, view.gamma = "Standard", "None", 0.0, 1.0
    for direction, strength in _SUNS:
        light = data.lights.new("PanoPlace Neutral", "SUN")
        light[ROLE], light.energy, light.use_shadow = role, strength, False
        light.cycles.use_multiple_importance_sampling = False
        sun = new_object(studio.collection, light.name, role, light)
        sun.rotation_euler = Vector(direction).to_track_quat("Z", "Y").to_euler()
        sun.visible_glossy = False
