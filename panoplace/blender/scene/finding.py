"""Finding what to plan in a scene when nobody is there to select it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import bpy
import numpy as np

from ...core.errors import InputError
from ...core.tracing.names import pick
from ..aliases import Context, Object, Scene
from ..state.frame import corners_of
from ..state.owned import role_of, selection
from ..state.units import metres_per_unit
from .scene_job import furniture_objects
from .subjects import looks_flat, planned_objects, selected_outlines, spare_shapes

LOW = 1.0  # metres: anything lower is a bad outline, not an interior
SQUAT = 0.2  # of its length; anything higher is an interior, perhaps at the wrong scale


def is_readable(obj: Object, scale: float = 1.0) -> bool:
    """Whether the object is a room or an outline, and not part of an interior to be traced."""
    if role_of(obj) == "room":
        return True
    if obj.type not in {"MESH", "CURVE"}:
        return False
    across = float(np.ptp(corners_of(obj)[:, :2], axis=0).max()) * metres_per_unit(
        bpy.context.scene
    )
    return looks_flat(obj, min(LOW / scale, SQUAT * across))


def named_objects(scene: Scene, name: str, scale: float = 1.0) -> list[Object]:
    obj = scene.objects.get(name)
    if obj is not None and (role_of(obj) == "interior" or is_readable(obj, scale)):
        return [obj]
    collection: Any = next((c for c in scene.collection.children_recursive if c.name == name), None)
    if obj is None and collection is None:
        shapes = [o.name for o in scene.objects if o.type in {"MESH", "CURVE"}]
        known = f"Use one of: {', '.join(shapes[:12])}." if shapes else "It has no mesh or curve."
        raise InputError(f"The scene has no object or collection named {name!r}. {known}")
    members = [obj, *obj.children_recursive] if obj else list(collection.all_objects)
    found = [o for o in members if role_of(o) == "room"] or building_parts(scene, members)
    if not found:
        raise InputError(f"{name!r} holds no mesh or curve. Name an outline, room or interior.")
    return found


def named_furniture(scene: Scene, wanted: Sequence[str]) -> list[Object]:
    """The objects with these names or patterns, their children, and those of such collections."""
    holders: list[Any] = [*scene.collection.children_recursive, *scene.objects]
    found: list[Object] = []
    for index in sorted(pick(wanted, [holder.name for holder in holders], "object or collection")):
        holder = holders[index]
        is_object = isinstance(holder, bpy.types.Object)
        found += [holder, *holder.children_recursive] if is_object else holder.all_objects
    return [obj for obj in found if role_of(obj) is None and obj.name in scene.objects]


def evident_objects(context: Context) -> list[Object]:
    """The scene's rooms; else its selected or bare outlines; else all that it shows."""
    scene = context.scene
    if planned := planned_objects(scene):
        return planned
    visible = building_parts(scene, [obj for obj in scene.objects if obj.visible_get()])
    selected = building_parts(scene, selection(context))
    flat = {obj for obj in visible if obj.type in {"MESH", "CURVE"} and looks_flat(obj)}
    if selected and flat.issuperset(selected):
        return selected
    if not visible:  # the furniture collection holds everything
        flat_ones = [o for o in furniture_objects(scene) if is_readable(o) and looks_flat(o)]
        return selected_outlines(context) or (flat_ones if len(flat_ones) == 1 else [])
    lines = [o for o in visible if o in flat and (o.type == "CURVE" or not o.data.polygons)]
    return lines or visible


def building_parts(scene: Scene, objects: Sequence[Object]) -> list[Object]:
    furniture = set(furniture_objects(scene))
    instances = [obj for obj in objects if obj.instance_collection and obj not in furniture]
    return spare_shapes(scene, objects) + instances
