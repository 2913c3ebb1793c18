"""Making, finding and removing what PanoPlace owns. Nothing else in a scene is ever changed.

Scenes can share collections (a Linked Copy does), and a collection can come from another file.
Neither kind is ever added to or taken from.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import bpy
from bpy.types import Collection

from ...core.errors import InputError
from ..aliases import Context, Object, Scene

ROLE = "panoplace_role"
COLLECTIONS = {
    "rooms": "PanoPlace Rooms",
    "cameras": "PanoPlace Cameras",
    "render_cameras": "PanoPlace Render Cameras",
}


def role_of(block: Any) -> str | None:
    return block.get(ROLE)


def with_role(scene: Scene, role: str) -> list[Object]:
    return [obj for obj in scene.objects if obj.get(ROLE) == role]


def is_editable(block: Any) -> bool:
    """Whether the data is this file's own: neither linked nor overridden."""
    return block.library is None and block.override_library is None


def _other_scenes(scene: Scene) -> list[Scene]:
    return [other for other in bpy.data.scenes if other != scene and not role_of(other)]


def objects_elsewhere(scene: Scene) -> set[Object]:
    return {obj for other in _other_scenes(scene) for obj in other.objects}


def _private_collections(scene: Scene) -> list[Collection]:
    """Those whose members can change without a change to another scene or file."""
    shared = {c for other in _other_scenes(scene) for c in other.collection.children_recursive}
    own = [c for c in scene.collection.children_recursive if is_editable(c) and c not in shared]
    return [scene.collection, *own]


def find_collections(scene: Scene, role: str) -> list[Collection]:
    return [c for c in scene.collection.children_recursive if role_of(c) == role]


def find_collection(scene: Scene, role: str) -> Collection | None:
    return next(iter(find_collections(scene, role)), None)


def own_collection(scene: Scene, role: str) -> Collection:
    """The collection for new objects of ours, which is this scene's alone."""
    _unshare(scene, find_collections(scene, role))
    collection = next((c for c in _private_collections(scene) if role_of(c) == role), None)
    if collection is None:
        collection = bpy.data.collections.new(COLLECTIONS[role])
        collection[ROLE] = role
        scene.collection.children.link(collection)
    return collection


def _can_unshare(scene: Scene, collection: Collection, private: list[Collection]) -> bool:
    """Whether it is ours, and hangs only in collections that are the scene's alone."""
    everything = scene.collection, *scene.collection.children_recursive
    parents = [c for c in everything if collection in c.children[:]]
    return role_of(collection) in COLLECTIONS and all(c in private for c in parents)


def _unshare(scene: Scene, collections: Iterable[Collection]) -> None:
    """Swap each shared collection of ours for a new one with the same members."""
    private = _private_collections(scene)
    for shared in collections:
        if shared in private or not _can_unshare(scene, shared, private):
            continue
        copy = bpy.data.collections.new(shared.name)
        copy[ROLE] = role_of(shared)
        copy.hide_render, copy.hide_viewport = shared.hide_render, shared.hide_viewport
        for obj in shared.objects:
            copy.objects.link(obj)
        for child in shared.children:
            copy.children.link(child)
        for parent in private:
            if shared in parent.children[:]:
                parent.children.link(copy)
                parent.children.unlink(shared)


def new_object(collection: Collection, name: str, role: str, data: Any = None) -> Object:
    obj = bpy.data.objects.new(name, data)
    obj[ROLE] = role
    collection.objects.link(obj)
    return obj


def own_mesh(obj: Object) -> Any:
    """The object's mesh, parted from its linked duplicates so that they keep their shape."""
    if obj.data.users > 1 + obj.data.use_fake_user:
        obj.data = obj.data.copy()
    return obj.data


def _holders(scene: Scene, objects: set[Object]) -> list[Collection]:
    everything = scene.collection, *scene.collection.children_recursive
    return [c for c in everything if not objects.isdisjoint(c.objects)] if objects else []


def require_removable(scene: Scene, objects: Iterable[Object]) -> None:
    doomed, private = set(objects), _private_collections(scene)
    for holder in _holders(scene, doomed):
        if holder in private or _can_unshare(scene, holder, private):
            continue
        name = min(obj.name for obj in doomed.intersection(holder.objects))
        if is_editable(holder):
            why = "which another scene uses too. Move it to a collection of this scene alone"
        else:
            why = "which comes from another file. Make that collection local, or unlink it"
        raise InputError(f'"{name}" cannot be replaced: it is in "{holder.name}", {why}.')


def remove_objects(scene: Scene, objects: Iterable[Object]) -> None:
    """Take our objects out of the scene. Their children stay put, and other scenes keep theirs."""
    doomed = set(objects)
    if not doomed:
        return
    require_removable(scene, doomed)
    _unshare(scene, _holders(scene, doomed))
    spared = doomed & objects_elsewhere(scene) | {obj for obj in doomed if not is_editable(obj)}
    for holder in _holders(scene, spared):
        for obj in spared.intersection(holder.objects):
            holder.objects.unlink(obj)
    doomed -= spared
    context: Context = bpy.context
    for child in scene.objects:
        if child.parent in doomed and child not in doomed:
            matrix = child.evaluated_get(context.evaluated_depsgraph_get()).matrix_world.copy()
            child.parent = None
            child.matrix_world = matrix
    meshes = {obj.data for obj in doomed if obj.type == "MESH" and obj.data.users == 1}
    bpy.data.batch_remove([*doomed, *meshes])


def stray_ceilings(scene: Scene) -> list[Object]:
    """Those whose room was deleted. One that the user made selectable is theirs to look after."""
    ceilings = [obj for obj in with_role(scene, "ceiling") if obj.hide_select and is_editable(obj)]
    return [obj for obj in ceilings if obj.parent is None or not obj.parent.users_scene]


def silence_stray_ceilings(scene: Scene) -> None:
    """Keep them out of renders. Unlike deleting, this is safe inside a handler."""
    for ceiling in stray_ceilings(scene):
        if not ceiling.hide_render:
            ceiling.hide_render = True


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
