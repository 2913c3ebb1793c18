"""From outlines to rooms: which room each outline goes to, new or built again."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from bpy.types import Depsgraph

from ...core.errors import InputError
from ...core.geometry.levels import (
    SAME_LEVEL,
    joined_levels,
    with_marks,
)
from ...core.geometry.room_shape import Blueprint
from ...core.model import Level
from ...core.settings import make_settings
from ..aliases import Object, Scene
from ..scene.marks import floor_offset_of
from ..scene.meshes import world_triangles
from ..scene.outline import outline_level
from ..scene.room_reading import readable_levels
from ..scene.subjects import remember_outlines, remember_planned, rooms_built_from, sources_of
from ..state.frame import corners_of, require_size
from ..state.owned import is_editable, remove_objects, require_removable, role_of
from ..state.properties import FORMAT
from ..state.setting_values import read_values
from ..state.units import as_typed
from .blueprint import read_blueprint
from .ceilings import ceilings_of, is_sealed
from .rebuilding import Rebuild
from .room import build_room
from .room_survey import survey

# Metres between our floor and an outline that has faces. In one plane they would render black.
FLOOR_GAP = 0.004


@dataclass(frozen=True)
class Build:
    """One room that is about to be built."""

    outlines: list[Object]
    level: Level
    blueprint: Blueprint
    rebuild: Rebuild | None  # where the room exists
    absorbed: list[Object]  # other rooms of these outlines, which the joint one replaces
    losses: list[str]  # the user's work that it would discard

    @property
    def needs_consent(self) -> bool:
        """Whether there is both something to change and something to lose."""
        return bool(self.losses and self.rebuild and (self.absorbed or not self.rebuild.is_current))


def prepare_builds(
    scene: Scene, depsgraph: Depsgraph, outlines: list[Object], room: Object | None = None
) -> list[Build]:
    """One room a level. With `room`, that one is built again and not another copy of it."""
    shapes = {obj: outline_level(obj, depsgraph) for obj in outlines}
    room_of = {obj: room or _original_room(scene, obj) for obj in outlines}
    builds, taken = [], set()
    for group in _groups(shapes, room_of):
        (level,) = joined_levels([shapes[obj] for obj in group])
        by_size = sorted(group, key=lambda obj: -shapes[obj].footprint.area)
        old = [r for r in dict.fromkeys(map(room_of.get, by_size)) if r and r not in taken]
        taken.update(old)
        builds.append(_prepare(scene, depsgraph, group, level, old))
    return builds


def _groups(
    shapes: dict[Object, Level], room_of: dict[Object, Object | None]
) -> Iterator[list[Object]]:
    """The outlines of each level; but rooms built apart stay apart unless they touch."""
    by_level: list[list[Object]] = []
    for obj in sorted(shapes, key=lambda obj: shapes[obj].elevation):
        if not by_level or shapes[obj].elevation - shapes[by_level[-1][0]].elevation > SAME_LEVEL:
            by_level.append([])
        by_level[-1].append(obj)
    for own in by_level:
        rooms = dict.fromkeys(room_of[obj] for obj in own)
        strangers = ((a, b) for a, b in combinations(own, 2) if room_of[a] != room_of[b])
        if None in rooms or any(
            shapes[a].footprint.intersects(shapes[b].footprint) for a, b in strangers
        ):
            yield own
        else:
            yield from ([obj for obj in own if room_of[obj] == room] for room in rooms)


def _prepare(
    scene: Scene, depsgraph: Depsgraph, outlines: list[Object], level: Level, old: list[Object]
) -> Build:
    for room in old:
        if not (is_editable(room) and is_editable(room.data)):
            raise InputError(
                f'"{room.name}" comes from another file. Build it again there, or make it local '
                "(Object > Relations > Make Local)."
            )
        for obj in (room, *ceilings_of(room)):
            require_size(obj)
    height = make_settings(**read_values(scene.panoplace)).wall_height
    offset = _floor_offset(depsgraph, outlines, old[0] if old else None)
    blueprint = blueprint_for(scene, level, height, offset)
    if not old:
        return Build(outlines, level, blueprint, None, [], [])
    room, *absorbed = old
    require_removable(scene, absorbed)
    marked = [found.level for other in absorbed for found in readable_levels(other, depsgraph)]
    rebuild = Rebuild(scene, room, with_marks(level, marked), blueprint)
    dressed = [other for other in absorbed if _holds_work(scene, other, blueprint)]
    losses = [*rebuild.losses, *(f'the room "{other.name}"' for other in dressed)]
    return Build(outlines, level, blueprint, rebuild, absorbed, losses)


def blueprint_for(scene: Scene, level: Level, height: float, offset: float = 0.0) -> Blueprint:
    thickness = as_typed(scene.panoplace.wall_thickness)
    return Blueprint(level.footprint, level.elevation, height, thickness, offset)


def _floor_offset(depsgraph: Depsgraph, outlines: list[Object], room: Object | None) -> float:
    """Our floor covers a bare plane, and lies under one that the user has given a material."""
    floors = [obj for obj in outlines if len(world_triangles([obj], depsgraph))]
    if not floors:
        return 0.0
    if room and floor_offset_of(room):
        return floor_offset_of(room)
    is_dressed = any(slot.material for obj in floors for slot in obj.material_slots)
    return -FLOOR_GAP if is_dressed and not room else FLOOR_GAP


def _holds_work(scene: Scene, room: Object, joint: Blueprint) -> bool:
    """Whether the room is anything more than Build Room made it."""
    objects = [room, *ceilings_of(room)]
    used = [slot.material for obj in objects for slot in obj.material_slots if slot.material]
    return (
        any(obj.modifiers or obj.data.uv_layers for obj in objects)
        or not all(map(role_of, used))
        or not all(map(is_sealed, objects[1:]))
        or not read_blueprint(room)
        or survey(scene, room, joint).is_edited
    )


def _original_room(scene: Scene, outline: Object) -> Object | None:
    """The room to build again, if any. Duplicates of it have been moved elsewhere, and stay."""
    centre = corners_of(outline).mean(axis=0)

    def distance(room: Object) -> float:
        corners = corners_of(room)
        return math.dist(centre, (*corners.mean(axis=0)[:2], corners[:, 2].min()))

    return min(rooms_built_from(scene, [outline]), key=distance, default=None)


def carry_out(
    scene: Scene, builds: Sequence[Build], discard_edits: bool = False
) -> tuple[list[Object], list[str]]:
    """The rooms, and a warning for each that was kept as it was or lost a mark."""
    rooms, warnings = [], []
    for build in builds:
        rebuild = build.rebuild
        if rebuild and build.losses and not discard_edits:
            rooms.append(rebuild.room)
            warnings.append(f"{at_stake(build)} It was kept as it is: see Discard Hand Edits.")
            continue
        if rebuild:
            rebuild.carry_out()
            remove_objects(
                scene, [o for room in build.absorbed for o in (room, *ceilings_of(room))]
            )
            if rebuild.lost_marks > 0.01:
                warnings.append(
                    f"{rebuild.lost_marks:.2f} m of marked wall are no longer in "
                    f'"{rebuild.room.name}". Mark the new walls.'
                )
        room = rebuild.room if rebuild else build_room(scene, build.level, build.blueprint)
        if sources_of(room) != build.outlines:
            remember_outlines(room, build.outlines)
        rooms.append(room)
        for obj in build.outlines:
            if role_of(obj) == "outline" and is_editable(obj):
                obj.show_in_front = False  # its lines would cross the walls
    remember_planned(scene, rooms)
    scene.panoplace.format = FORMAT
    return rooms, warnings


def at_stake(build: Build) -> str:
    assert build.rebuild
    return f'Building "{build.rebuild.room.name}" again would discard {" and ".join(build.losses)}.'


def build_rooms(scene: Scene, depsgraph: Depsgraph, outlines: list[Object]) -> list[Object]:
    return carry_out(scene, prepare_builds(scene, depsgraph, outlines))[0]


def add_rooms(scene: Scene, levels: Sequence[Level], height: float) -> list[Object]:
    """Rooms for levels that have no outline in the scene."""
    builds = [
        Build([], level, blueprint_for(scene, level, height), None, [], []) for level in levels
    ]
    return carry_out(scene, builds)[0]
