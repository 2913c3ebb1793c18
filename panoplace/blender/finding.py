"""Finding what to plan in a scene when nobody is there to select it."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..core.errors import InputError
from .aliases import Context, Object, Scene
from .frame import corners_of
from .owned import role_of, selection
from .scene_job import furniture_objects
from .subjects import looks_flat, planned_objects, spare_shapes
from .units import metres_per_unit


def is_readable(obj: Object) -> bool:
    """Whether the object is a room or an outline, and not part of an interior to be traced."""
    return role_of(obj) == "room" or (obj.type in {"MESH", "CURVE"} and looks_flat(obj))


def named_objects(scene: Scene, name: str) -> list[Object]:
    obj = scene.objects.get(name)
    if obj is not None and is_readable(obj):
        return [obj]
    collection = next((c for c in scene.collection.children_recursive if c.name == name), None)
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
    visible = building_parts(scene, [obj for obj in scene.objects if obj.visible_get()])
    flat = [obj for obj in visible if is_readable(obj)]
    return (
        planned_objects(scene)
        or [obj for obj in flat if obj in selection(context) and not _is_panel(scene, obj, visible)]
        or [obj for obj in flat if obj.type == "CURVE" or not obj.data.polygons]
        or visible
    )


def _is_panel(scene: Scene, obj: Object, others: Sequence[Object]) -> bool:
    """Whether a flat mesh stands upright among others, as a wall of an interior does."""
    return len(others) > 1 and np.ptp(corners_of(obj)[:, 2]) * metres_per_unit(scene) > 1


def building_parts(scene: Scene, objects: Sequence[Object]) -> list[Object]:
    furniture = set(furniture_objects(scene))
    instances = [obj for obj in objects if obj.instance_collection and obj not in furniture]
    return spare_shapes(scene, objects) + instances
