"""Whether the scene's own interior is what should be planned, and the task of finding its floor."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...core.errors import InputError
from ...core.walkable.meshes import Mesh
from ...core.walkable.survey import Choices
from ...formats.sources.import_options import ImportOptions
from ...formats.sources.models.common import choices_of, chosen_meshes
from ..aliases import Context, Object, Scene
from ..scene.finding import named_furniture
from ..scene.meshes import world_triangles
from ..scene.outline import read_outline
from ..scene.scene_job import furniture_objects
from ..scene.subjects import looks_flat, outlines_in_use, spare_shapes
from ..state.frame import corners_of, scene_frame
from ..state.interior import INTERIOR, kept_interior
from ..state.owned import role_of
from .rendered import rendered_meshes

_LEAST_WALL = 1.5  # metres high
_LEAST_BUILDING = 2.2  # metres across; Blender's default cube is no building


@dataclass(frozen=True)
class Task:
    meshes: list[Mesh]
    choices: Choices


def is_meant(context: Context, objects: Sequence[Object], scale: float = 1.0) -> bool:
    """Whether to look for an interior, given the objects that would otherwise be planned.

    Rooms and outlines that are in use win, and so does a closed line that the user has selected.
    A flat thing that renders may be a rug or the building's floor, so the building comes first.
    """
    scene = context.scene
    roles = set(map(role_of, objects))
    if INTERIOR in roles:
        return True
    if roles & {"room", "outline"} or outlines_in_use(scene).intersection(objects):
        return False
    if objects and all(_is_selected_loop(context, obj) for obj in objects):
        return False
    shapes = _shapes(scene)
    if any(obj.instance_collection or obj.modifiers for obj in shapes if obj not in objects):
        return True
    boxes = [scene_frame(scene).to_metres(corners_of(obj)) * scale for obj in shapes]
    tall = [box for box in boxes if np.ptp(box[:, 2]) > _LEAST_WALL]
    return bool(tall) and np.ptp(np.concatenate(tall)[:, :2], axis=0).max() > _LEAST_BUILDING


def _shapes(scene: Scene) -> list[Object]:
    shown = [obj for obj in scene.objects if not obj.hide_render]
    furniture = set(furniture_objects(scene))
    instancers = [obj for obj in shown if obj.instance_collection and obj not in furniture]
    return spare_shapes(scene, shown) + instancers


def _is_selected_loop(context: Context, obj: Object) -> bool:
    if obj.type == "MESH" and obj.data.polygons and not obj.hide_render:
        return False
    return obj.select_get() and are_outlines(context, [obj])


def are_outlines(context: Context, objects: Sequence[Object]) -> bool:
    """Whether the objects could be planned as they are, should there be no building."""
    if not objects or not all(obj.type in {"MESH", "CURVE"} and looks_flat(obj) for obj in objects):
        return False
    try:
        for obj in objects:
            read_outline(obj, context.evaluated_depsgraph_get())
    except InputError:
        return False
    return True


def read_task(
    context: Context, options: ImportOptions, only: Sequence[Object] | None = None
) -> Task:
    """`only` are the objects that the user named. Places that were clicked earlier still count."""
    scene = context.scene
    zones = {entry.object for entry in scene.panoplace.zones}
    wanted = set(scene.objects if only is None else only) - zones
    furniture = {*furniture_objects(scene), *named_furniture(scene, options.furniture)}
    wanted |= furniture
    meshes = rendered_meshes(context, furniture, wanted)
    if only is not None and all(
        mesh.is_furniture for mesh in meshes
    ):  # stand-ins that never render
        depsgraph = context.evaluated_depsgraph_get()
        meshes += [Mesh.of(obj.name, world_triangles([obj], depsgraph)) for obj in only]

    # The options speak of the scene's own units, and the meshes are in metres already.
    choices = choices_of(options, "At the scene's unit scale")
    frame, scale = scene_frame(scene), choices.unit
    inside = [
        tuple((frame.to_metres((*point, 0.0)[:3]) * scale)[: len(point)].tolist())
        for point in options.inside
    ]
    if not inside and only is None and (kept := kept_interior(scene)):
        inside = list(kept.inside)
    choices = replace(choices, inside=tuple(inside), place_unit=frame.scale * scale)
    return Task(chosen_meshes(meshes, replace(options, furniture=())), choices)
