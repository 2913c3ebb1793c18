"""The outline that is drawn on. Its mesh is all there is: each stroke reads it and writes it back.

So undo, Edit Mode and imported outlines need nothing special. The user's own are never drawn on.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np
from shapely import MultiPolygon

from ...core.drafting.edits import envelope
from ...core.drafting.snapping import Snapper
from ...core.errors import InputError
from ...core.geometry.levels import SAME_LEVEL
from ...core.geometry.room_shape import lift, rings_of
from ...core.model import Floats, Level
from ..aliases import Context, Object, Scene
from ..building.build import carry_out, prepare_builds
from ..scene.labels import write_details
from ..scene.mesh_builder import fill, ring_edges
from ..scene.outline import LEVEL_NAME, create_outline, outline_level
from ..scene.subjects import rooms_built_from, sources_of
from ..state.frame import corners_of, mesh_to_metres, require_size, scene_frame, transformed
from ..state.owned import is_editable, own_mesh, role_of, select_only, selection, with_role
from .state import Draft

SLAB = 0.3  # metres between a storey's ceiling and the floor above


def elevation_of(scene: Scene, obj: Object) -> float:
    return round(float(scene_frame(scene).to_metres(corners_of(obj))[:, 2].min()), 5)


def _outlines(context: Context) -> list[Object]:
    """Ours: first those that are selected or whose room is, then the rest from the ground up."""
    scene = context.scene
    chosen = [each for obj in selection(context) for each in (obj, *sources_of(obj))]
    ours = [obj for obj in with_role(scene, "outline") if obj.type == "MESH"]
    return sorted(ours, key=lambda obj: (obj not in chosen, elevation_of(scene, obj)))


def working_elevation(context: Context, new_storey: bool = False) -> float:
    scene = context.scene
    heights = [elevation_of(scene, obj) for obj in _outlines(context)]
    if new_storey:
        heights += [elevation_of(scene, room) for room in with_role(scene, "room")]
        return round(max(heights) + scene.panoplace.wall_height + SLAB, 3) if heights else 0.0
    storeys, shown = sorted(set(heights)), scene.panoplace.storey
    is_chosen = any(role_of(obj) in ("outline", "room") for obj in selection(context))
    if 0 < shown <= len(storeys) and not is_chosen:
        return storeys[shown - 1]
    return heights[0] if heights else 0.0


def outline_at(context: Context, elevation: float) -> Object | None:
    for obj in _outlines(context):
        if abs(elevation_of(context.scene, obj) - elevation) <= SAME_LEVEL:
            return obj
    return None


def read_level(context: Context, elevation: float) -> Level:
    """What has been drawn at this elevation, which may be nothing yet."""
    obj = outline_at(context, elevation)
    if obj is None:
        taken = {each.get(LEVEL_NAME) for each in context.scene.objects}
        names = (f"Storey {number}" for number in count(1))
        return Level(next(name for name in names if name not in taken), elevation, MultiPolygon())
    if not (is_editable(obj) and is_editable(obj.data)):
        raise InputError(f'"{obj.name}" comes from another file. Make it local to draw on it.')
    if obj.modifiers or obj.data.shape_keys or obj.data.polygons:
        raise InputError(
            f'Drawing on "{obj.name}" would lose its faces, modifiers or shape keys. '
            "Remove them, or change it in Edit Mode."
        )
    require_size(obj)
    if not obj.data.vertices:
        return Level(obj.name, elevation, MultiPolygon())
    return outline_level(obj, context.evaluated_depsgraph_get())


def write_level(context: Context, level: Level) -> list[str]:
    """Make the outline this, and build its room again if it has one. Returns warnings."""
    scene, obj = context.scene, outline_at(context, level.elevation)
    if obj is None:
        select_only(context, [create_outline(context, level)])
        return []
    rings, to_mesh = rings_of(level.footprint), np.linalg.inv(mesh_to_metres(scene, obj))
    points = transformed(lift(np.concatenate(rings), level.elevation), to_mesh)
    mesh = own_mesh(obj)
    mesh.clear_geometry()
    mesh.from_pydata(points.tolist(), ring_edges(rings), [])
    mesh.update()
    write_details(obj, level, to_mesh)
    select_only(context, [obj])
    rooms = rooms_built_from(scene, [obj])
    if not rooms:
        return []
    try:
        builds = prepare_builds(scene, context.evaluated_depsgraph_get(), sources_of(rooms[0]))
    except InputError as error:
        return [f"The room was not built again. {error}"]
    return carry_out(scene, builds)[1]


@dataclass(frozen=True)
class Drawn:
    """The floor so far, ready to be snapped to and shown. Triangles are (n, 3, 2)."""

    floor: MultiPolygon
    snapper: Snapper
    floor_triangles: Floats
    wall_triangles: Floats


def _floor_below(context: Context, elevation: float) -> MultiPolygon:
    """A new storey's outer wall mostly stands on that of the one below."""
    heights = [elevation_of(context.scene, obj) for obj in _outlines(context)]
    below = max((height for height in heights if height < elevation), default=elevation)
    return _floor_at(context, below)


def _floor_at(context: Context, elevation: float) -> MultiPolygon:
    try:
        return read_level(context, elevation).footprint
    except InputError:  # the next stroke says why
        return MultiPolygon()


def drawn_so_far(context: Context, draft: Draft) -> Drawn:
    """Read again only when the outline has changed, by a stroke or an undo."""
    obj = outline_at(context, draft.elevation)
    key: Any = ()
    if obj is not None:
        points = np.empty(3 * len(obj.data.vertices), np.float32)
        obj.data.vertices.foreach_get("co", points)
        key = points.tobytes(), mesh_to_metres(context.scene, obj).tobytes()
    if draft.floor_cache[0] != key:
        floor = _floor_at(context, draft.elevation)
        outside = floor.buffer(context.scene.panoplace.wall_thickness, join_style="mitre")
        walls = outside.union(envelope(floor)).difference(floor)
        snapper = Snapper(_floor_below(context, draft.elevation) if floor.is_empty else floor)
        draft.floor_cache = key, Drawn(floor, snapper, fill(floor), fill(walls))
    return draft.floor_cache[1]
