"""The scene's meshes as a render would get them.

Only a render engine is handed the dependency graph that a render uses, with its own visibility,
modifiers and instances. So a throwaway copy of the scene is "rendered" by an engine that just
takes the meshes. None of the user's objects is touched.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from typing import Any

import bpy
import numpy as np

from ...core.walkable.meshes import Mesh
from ..aliases import Context, Object, Scene
from ..scene.meshes import column_of
from ..state.frame import scene_frame
from ..state.owned import ROLE, new_object, role_of

RenderEngine: Any = bpy.types.RenderEngine
_OURS_THAT_COUNT = (None, "room", "ceiling")
_MOST_SUBDIVISION = 2  # more moves no surface by a centimetre, and multiplies the triangles
_SEEN_THROUGH = {"BSDF_GLASS", "BSDF_REFRACTION"}


def rendered_meshes(
    context: Context, furniture: Collection[Object], only: Collection[Object] | None = None
) -> list[Mesh]:
    """In metres. With `only`, just those objects and what they instance."""
    found: list[Mesh] = []
    faults: list[BaseException] = []

    class PANOPLACE_RE_meshes(RenderEngine):
        bl_idname, bl_label = "PANOPLACE_MESHES", "PanoPlace"

        def render(self, depsgraph: Any) -> None:
            try:
                found.extend(_meshes(depsgraph, context.scene, furniture, only))
            except BaseException as error:  # Blender would print it and carry on
                faults.append(error)

    for obj in getattr(context, "objects_in_mode", ()):
        obj.update_from_editmode()
    with ExitStack() as undo:
        bpy.utils.register_class(PANOPLACE_RE_meshes)
        undo.callback(bpy.utils.unregister_class, PANOPLACE_RE_meshes)
        copy = _copy_for_reading(context, undo)
        copy.render.engine = PANOPLACE_RE_meshes.bl_idname
        bpy.ops.render.render(scene=copy.name)
    if faults:
        raise faults[0]
    return found


def _copy_for_reading(context: Context, undo: ExitStack) -> Scene:
    copy = context.scene.copy()
    undo.callback(bpy.data.scenes.remove, copy)
    copy[ROLE] = "reading"
    copy.animation_data_clear()
    copy.timeline_markers.clear()
    for layer in copy.view_layers:
        layer.use = layer.name == context.view_layer.name
    lens = bpy.data.cameras.new("PanoPlace Reading")
    undo.callback(bpy.data.cameras.remove, lens)  # which takes its object along
    copy.camera = new_object(copy.collection, lens.name, "reading", lens)
    render = copy.render
    render.resolution_x = render.resolution_y = 4
    render.resolution_percentage = 100
    for name in ("border", "compositing", "sequencer", "freestyle", "multiview", "single_layer"):
        setattr(render, f"use_{name}", False)
    render.use_persistent_data = False
    most = render.simplify_subdivision_render if render.use_simplify else _MOST_SUBDIVISION
    render.use_simplify, render.simplify_subdivision_render = True, min(most, _MOST_SUBDIVISION)
    render.simplify_child_particles_render = 0.0
    return copy


def _meshes(
    depsgraph: Any, scene: Scene, furniture: Collection[Object], only: Collection[Object] | None
) -> Iterator[Mesh]:
    """Each mesh once, however often it is instanced."""
    kind_of = cache(_kind_of)

    @cache
    def counts(owner: Object) -> bool:
        is_wanted = only is None or owner in only
        return is_wanted and owner.visible_camera and role_of(owner) in _OURS_THAT_COUNT

    found: dict[tuple[int, str, bool], tuple[Mesh, list[Any]]] = {}
    for instance in depsgraph.object_instances:
        obj = instance.object
        if obj.type != "MESH" or not instance.show_self:  # curves and text come again, as meshes
            continue
        owner = (instance.parent if instance.is_instance else obj).original
        if not counts(owner):
            continue
        key = obj.data.as_pointer(), obj.name, owner in furniture
        if key not in found:
            kinds = [kind_of(slot.material) for slot in obj.material_slots] or ["solid"]
            found[key] = replace(_read(obj, kinds), is_furniture=key[2]), []
        found[key][1].append(instance.matrix_world.copy())

    frame = scene_frame(scene)
    to_metres = np.diag([frame.scale] * 3 + [1.0])
    to_metres[:3, 3] = frame.origin
    for mesh, matrices in found.values():
        yield replace(mesh, placements=to_metres @ np.array(matrices))


def _read(obj: Object, kinds: list[str]) -> Mesh:
    data = obj.data
    points = _attribute(data, "position", "vector", 3, np.float32)
    faces = column_of(data.loop_triangles, "vertices", 3)
    material = np.zeros(len(faces), dtype=np.int64)
    if len(set(kinds)) > 1:
        material = column_of(data.loop_triangles, "material_index", 1)[:, 0].clip(0, len(kinds) - 1)
    is_glass, is_air = (np.equal(kinds, kind)[material] for kind in ("glass", "air"))
    return Mesh(obj.name, points, faces[~is_air], glass=is_glass[~is_air])


def _attribute(data: Any, name: str, field: str, width: int, dtype: Any) -> Any:
    attribute = data.attributes.get(name)
    return column_of(attribute.data, field, width, dtype) if attribute else np.empty((0, width))


def _kind_of(material: Any) -> str:
    """ "glass" for what is seen through, "air" for fog that has no surface, else "solid"."""
    tree = material and material.node_tree
    output = tree and tree.get_output_node("CYCLES")
    if not output:
        return "solid"
    if not output.inputs["Surface"].is_linked:
        return "air" if output.inputs["Volume"].is_linked else "solid"
    nodes = list(_feeding(output.inputs["Surface"], set()))
    types = {node.type for node in nodes}
    # Transparency that a picture or a pattern drives is a leaf's outline or a lace curtain.
    is_clear = "BSDF_TRANSPARENT" in types and not any(kind.startswith("TEX_") for kind in types)
    return "glass" if is_clear or types & _SEEN_THROUGH or any(map(_transmits, nodes)) else "solid"


def _feeding(socket: Any, met: set[Any]) -> Iterator[Any]:
    """The nodes that lead to an input, with those inside groups."""
    for node in (link.from_node for link in socket.links if link.from_node not in met):
        met.add(node)
        yield node
        inner = node.node_tree.nodes if node.type == "GROUP" and node.node_tree else ()
        for onward in (node, *(each for each in inner if each.type == "GROUP_OUTPUT")):
            for each in onward.inputs:
                yield from _feeding(each, met)


def _transmits(node: Any) -> bool:
    if node.type != "BSDF_PRINCIPLED":
        return False

    def plain(name: str, otherwise: float) -> float:
        return otherwise if node.inputs[name].is_linked else node.inputs[name].default_value

    is_frosted = plain("Roughness", 0.0) > 0.5
    return (plain("Transmission Weight", 0.0) >= 0.5 and not is_frosted) or plain(
        "Alpha", 1.0
    ) < 0.5
