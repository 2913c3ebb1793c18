"""Finding what to plan in a scene when nobody is there to select it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ...core.errors import InputError
from ..aliases import Context, Object, Scene
from ..state.owned import role_of, selection
from .scene_job import furniture_objects
from .subjects import looks_flat, planned_objects, selected_outlines, spare_shapes

LOW = 1.0  # metres: anything lower is a bad outline, not an interior


def is_readable(obj: Object) -> bool:
    """Whether the object is a room or an outline, and not part of an interior to be traced."""
    return role_of(obj) == "room" or (obj.type in {"MESH", "CURVE"} and looks_flat(obj, LOW))


def named_objects(scene: Scene, name: str) -> list[Object]:
    obj = scene.objects.get(name)
    if obj is not None and is_readable(obj):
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
