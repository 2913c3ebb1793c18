"""Making, finding and removing what PanoPlace owns. Nothing else in a scene is ever changed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import bpy

from .aliases import Collection, Context, Object, Scene

ROLE = "panoplace_role"
COLLECTIONS = {"rooms": "PanoPlace Rooms", "cameras": "PanoPlace Cameras"}


def role_of(block: Any) -> str | None:
    return block.get(ROLE)


def with_role(scene: Scene, role: str) -> list[Object]:
    return [obj for obj in scene.objects if obj.get(ROLE) == role]


def find_collection(scene: Scene, role: str) -> Collection | None:
    return next((c for c in scene.collection.children_recursive if role_of(c) == role), None)


def own_collection(scene: Scene, role: str) -> Collection:
    collection = find_collection(scene, role)
    if collection is None:
        collection = bpy.data.collections.new(COLLECTIONS[role])
        collection[ROLE] = role
        scene.collection.children.link(collection)
    return collection


def new_object(collection: Collection, name: str, role: str, data: Any = None) -> Object:
    obj = bpy.data.objects.new(name, data)
    obj[ROLE] = role
    collection.objects.link(obj)
    return obj


def remove_objects(scene: Scene, objects: Iterable[Object]) -> None:
    """Take our objects out of the scene. Their children stay put, and other scenes keep theirs."""
    doomed = set(objects)
    for child in scene.objects:
        if child.parent in doomed and child not in doomed:
            matrix = child.matrix_world.copy()
            child.parent = None
            child.matrix_world = matrix
    elsewhere = {obj for other in bpy.data.scenes if other != scene for obj in other.objects}
    for obj in doomed & elsewhere:
        for collection in (scene.collection, *scene.collection.children_recursive):
            if collection in obj.users_collection:
                collection.objects.unlink(obj)
    doomed -= elsewhere
    meshes = {obj.data for obj in doomed if obj.type == "MESH" and obj.data.users == 1}
    bpy.data.batch_remove([*doomed, *meshes])


def selection(context: Context) -> list[Object]:
    return [obj for obj in context.view_layer.objects.selected if obj is not None]


def select_only(context: Context, objects: Iterable[Object]) -> None:
    layer = context.view_layer
    layer.update()
    for obj in selection(context):
        obj.select_set(False)
    for obj in objects:
        if obj.visible_get(view_layer=layer):
            obj.select_set(True)
            layer.objects.active = obj
