"""Tracing the objects of a 3D interior that is in the scene."""

from __future__ import annotations

from collections.abc import Iterable

from bpy.types import Depsgraph

from ...core.tracing.imported import Imported
from ...core.tracing.names import role_of
from ...formats.sources.import_options import ImportOptions
from ...formats.sources.models.common import Part, trace_model
from ...formats.sources.reading import finished
from ..aliases import Object
from ..scene.meshes import world_triangles
from ..state import owned


def trace_interior(
    objects: Iterable[Object], depsgraph: Depsgraph, options: ImportOptions
) -> Imported:
    """Objects are read together, which is far quicker, unless their names matter."""
    furniture = getattr(getattr(depsgraph.scene, "panoplace", None), "furniture", None)
    skipped = {obj.original for obj in furniture.all_objects} if furniture else set()
    objects = [
        obj
        for obj in objects
        if obj not in skipped and owned.role_of(obj) in (None, "room", "ceiling")
    ]
    named = {obj for obj in objects if options.layers or role_of(obj.name) == "door"}
    parts: list[Part] = [(o.name, world_triangles([o], depsgraph)) for o in objects if o in named]
    parts.append(("", world_triangles([obj for obj in objects if obj not in named], depsgraph)))
    return trace_model(parts, options, "At the scene's unit scale")


def trace_objects(
    objects: Iterable[Object], depsgraph: Depsgraph, options: ImportOptions
) -> Imported:
    """The levels of a 3D interior. Modifiers and instances count; the objects stay as they are."""
    return finished(trace_interior(objects, depsgraph, options), options)
