"""A scene's live coverage. It is derived from the scene on demand and never saved.

Handlers only note what changed; the work is done when something is about to be shown. A session
holds names and plain data, never Blender's objects, which undo would pull from under it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bpy.types import Depsgraph

from ...core.errors import InputError
from ...core.geometry.graph import components
from ...core.geometry.levels import level_at
from ...core.model import (
    Camera,
    Coverage,
    Floats,
    FloorCoverage,
    Ints,
    Level,
    Link,
    Plan,
    Stair,
    Stretch,
)
from ...core.planning.editing import edited, with_rooms_of
from ...core.planning.live import LiveCoverage
from ...core.rooms.finding import edit_remarks, with_rooms
from ...core.settings import Settings
from ...core.walkthrough.stairs import links_of
from ..aliases import Context, Scene
from ..scene.cameras import camera_objects, position_of, read_cameras
from ..scene.headings import heading_of
from ..scene.labels import floor_objects
from ..scene.links import link_edits
from ..scene.scene_job import fingerprint, furniture_objects, read_premises
from ..scene.subjects import planned_objects
from ..state.activity import ACTIVITY
from ..state.frame import scene_frame
from ..state.interior import INTERIOR
from ..state.lazy import Lazy
from ..state.owned import role_of, with_role
from ..state.record import Record, Walk, read_record, read_walk
from ..state.setting_values import read_values
from ..state.units import metres_per_unit


@dataclass(frozen=True, eq=False)
class Stage:
    """What cameras are judged against."""

    levels: tuple[Level, ...]
    settings: Settings
    stairs: tuple[Stair, ...]
    live: LiveCoverage
    fingerprint: str
    planned: Plan | None  # the last plan, if it was made from just this


class Session:
    def __init__(self) -> None:
        self.stage: Stage | None = None
        self.problem: InputError | None = None
        self.record: Record | None = None
        self.walk = Walk()
        self.cameras: dict[str, Camera] = {}  # by object name, in route order
        self.link_edits: dict[Link, bool] = {}
        self.version = 0  # counts changes to any of the above
        self.shape_edits = 0  # counts changes to objects other than cameras
        self.patient = False
        self._stamp: str | None = None
        self._watched: frozenset[str] = frozenset()
        self._planned: tuple[str, ...] = ()
        self._is_interior = False
        self._lists: tuple[Any, ...] = ()
        self._watched_edits = 0
        self._moved: set[str] = set()
        self._touched = True
        self._lazy: dict[str, Lazy] = {}

    def touch(self) -> None:
        self._touched = True

    def doubt(self) -> None:
        """Anything may have changed."""
        self._touched = True
        self.shape_edits += 1
        self._watched_edits += 1

    def note_object(self, name: str) -> None:
        """The object has moved or changed shape."""
        if name in self.cameras:
            self._moved.add(name)
        else:
            self._touched = True
            self.shape_edits += 1
            self._watched_edits += name in self._watched

    def remember(self, name: str, key: Any, compute: Any) -> Any:
        """A value kept until its key changes; slow ones wait for a drag to end."""
        return self._lazy.setdefault(name, Lazy()).get(key, compute, self.patient)

    def keep(self, name: str, key: Any, compute: Any) -> Any:
        """A value kept until its key changes, and then made again at once."""
        return self._lazy.setdefault(name, Lazy()).get(key, compute, patient=False)

    def refresh(self, scene: Scene, depsgraph: Depsgraph) -> None:
        state = scene.panoplace
        if state.record.stamp != self._stamp:
            self._stamp, self.record = state.record.stamp, read_record(scene)
            self.walk = read_walk(scene)
            self._lazy.clear()
            self.version += 1
            self._touched = True
        key = self._stage_key(scene)
        stage = self.remember("stage", key, lambda: self._read_stage(scene, depsgraph))
        if stage is not self.stage:
            self.stage, self._touched = stage, True
            self._lazy.pop("floor", None)  # it has one entry a level
            self._lazy.pop("rooms", None)
            self.version += 1
        if stage is None:
            self.cameras, self.link_edits = {}, {}
        elif self._touched or self._moved:
            self._follow_cameras(scene, stage)
        self._touched = False
        self._moved.clear()

    def _stage_key(self, scene: Scene) -> tuple[Any, ...]:
        state = scene.panoplace
        zones = tuple((entry.object.name, entry.kind) for entry in state.zones if entry.object)
        furniture = state.furniture and state.furniture.name
        if self._touched or self._lists != (zones, furniture):
            self._lists = zones, furniture
            planned = planned_objects(scene)
            self._planned = tuple(obj.name for obj in planned)
            self._is_interior = INTERIOR in map(role_of, planned)
            others = [obj.name for obj in furniture_objects(scene)]
            others += [obj.name for obj in (*with_role(scene, "stair"), *floor_objects(scene))]
            others += [name for name, _ in zones if name in scene.objects]
            self._watched = frozenset((*self._planned, *others))
        values = read_values(state), metres_per_unit(scene), state.format
        edits = [(e.action, e.name, e.place[:], e.to[:]) for e in state.room_edits]
        return values, edits, self._lists, self._watched, self._watched_edits

    def _read_stage(self, scene: Scene, depsgraph: Depsgraph) -> Stage | None:
        self.problem = None
        if not self._planned:
            return None
        try:
            premises = read_premises(scene, depsgraph, planned_objects(scene))
        except InputError as error:
            self.problem = error.with_traceback(None)
            return None
        digest = fingerprint(scene, depsgraph, premises)
        plan = self.record.plan if self.record else None
        planned = plan if self.record and self.record.fingerprint == digest else None
        levels, settings, unreachable = premises.levels, premises.settings, []
        if planned:
            levels, settings = tuple(map(with_rooms_of, planned.levels, levels)), planned.settings
            unreachable = [s for s in planned.stretches if s.state == "unreachable"]
        else:
            if plan and scene.panoplace.furniture and len(plan.levels) == len(levels):
                levels = tuple(map(_with_furniture, levels, plan.levels))
            levels = tuple(map(with_rooms, levels))
        old = self.stage
        same = old and old.fingerprint == digest and old.planned is planned
        if old and same and _rooms_in(old.levels) == _rooms_in(levels):
            return old
        live = LiveCoverage(levels, settings, unreachable, premises.stairs)
        return Stage(levels, settings, premises.stairs, live, digest, planned)

    def _follow_cameras(self, scene: Scene, stage: Stage) -> None:
        edits = self.link_edits
        try:
            if self._touched or not all(name in scene.objects for name in self._moved):
                objects = camera_objects(scene)
                cameras = {c.name: c for c in read_cameras(scene, stage.levels, objects)}
                edits = link_edits(scene, objects)
            else:
                cameras = self.cameras | {n: self._reread(scene, stage, n) for n in self._moved}
            changed = stage.live.update(cameras)
        except InputError as error:
            self.problem, self.cameras, self.link_edits = error.with_traceback(None), {}, {}
            self.version += 1
            return
        self.problem = None
        if changed or edits != self.link_edits or _in_full(cameras) != _in_full(self.cameras):
            self.cameras, self.link_edits = cameras, edits
            self.version += 1

    def _reread(self, scene: Scene, stage: Stage, name: str) -> Camera:
        obj = scene.objects[name]
        position = position_of(obj, scene_frame(scene))
        level = level_at(stage.levels, position)
        return replace(self.cameras[name], position=position, level=level, heading=heading_of(obj))

    @property
    def shows_floor(self) -> bool:
        """Whether there is an interior's walkable floor to look at, and no camera on it yet."""
        return self._is_interior and not self.cameras

    @property
    def standing_plan(self) -> Plan | None:
        """The last plan, while every claim in it still holds."""
        if not (self.stage and self.record and self._lazy["stage"].is_current) or self.problem:
            return None
        record, cameras = self.record, [*self.cameras.values()]
        unmoved = self.keep("unmoved", self.version, lambda: record.has_cameras(cameras))
        return self.stage.planned if unmoved else None

    def links(self) -> tuple[Link, ...]:
        """As indices into `cameras`, with the user's edits."""
        return self.keep("links", self.version, self._find_links)

    def _find_links(self) -> tuple[Link, ...]:
        assert self.stage
        index = {name: number for number, name in enumerate(self.cameras)}
        links = {(index[a], index[b]) for a, b in self.stage.live.links()}
        return edited(sorted(links.union(links_of(self.stage.live.stairs()))), self.link_edits)

    def cramped(self) -> set[str]:
        """Cameras that break the rule for good spots, where that rule is on."""
        if self.stage is None or self.stage.settings.stand_off is None:
            return set()
        return self.stage.live.cramped - self.stage.live.misplaced.keys()

    def room_figures(self) -> dict[tuple[int, int], tuple[Coverage | None, int]]:
        """By (level, room): its walls' coverage and its number of cameras."""

        def gather() -> dict[tuple[int, int], tuple[Coverage | None, int]]:
            assert self.stage
            live = self.stage.live
            aimed = [replace(camera, heading=0.0) for camera in self.cameras.values()]
            count = Counter((camera.level, camera.room) for camera in live.in_rooms(aimed))
            return {
                (home, index): (room.coverage, count[home, index])
                for home, level in enumerate(live.levels())
                for index, room in enumerate(level.rooms)
            }

        return self.remember("rooms", self.version, gather) if self.cameras else {}

    def has_stale_edits(self) -> bool:
        levels = self.stage.levels if self.stage else ()
        return self.keep("stale edits", self.stage, lambda: bool(edit_remarks(levels)))

    def places(self) -> tuple[Floats, Ints]:
        """Each camera's position (n, 3) and level (n,)."""

        def gather() -> tuple[Floats, Ints]:
            positions = np.array([camera.position for camera in self.cameras.values()])
            levels = np.array([camera.level for camera in self.cameras.values()], dtype=np.int64)
            return positions.reshape(-1, 3), levels

        return self.keep("places", self.version, gather)

    def link_groups(self) -> int:
        """How many sets of cameras no link joins; a walkable tour has one."""
        return len(set(components(len(self.cameras), self.links()).tolist()))

    def blocked_links(self) -> list[Link]:
        """Links added by hand within a level that have no clear sight line."""
        assert self.stage
        cameras = list(self.cameras.values())
        return [
            (a, b)
            for (a, b), linked in self.link_edits.items()
            if linked
            and cameras[a].level == cameras[b].level
            and not self.stage.live.link_is_clear(cameras[a].name, cameras[b].name)
        ]

    def gaps(self) -> list[Stretch]:
        assert self.stage
        return self.remember("gaps", self.version, self.stage.live.gaps)

    def redundant(self) -> list[str]:
        assert self.stage
        names = self.remember("redundant", self.version, self.stage.live.redundant)
        return [name for name in names if name in self.cameras]

    def floor(self) -> FloorCoverage | None:
        if not self.stage or not self.cameras or self.stage.settings.target == "walls":
            return None
        if (plan := self.standing_plan) and plan.floor:
            return plan.floor
        return self.remember("floor", self.version, self.stage.live.floor)


def _in_full(cameras: dict[str, Camera]) -> list[tuple[Camera, float | None]]:
    """Cameras alone compare equal whatever their headings."""
    return [(camera, camera.heading) for camera in cameras.values()]


def _rooms_in(levels: Sequence[Level]) -> list[Any]:
    return [(level.rooms, level.room_edits) for level in levels]


def _with_furniture(level: Level, planned: Level) -> Level:
    return replace(level, obstacles=planned.obstacles, screens=planned.screens)


def current_session(context: Context, patient: bool = False) -> Session:
    """The scene's session, brought up to date. Drawing code is `patient` with slow steps."""
    depsgraph = context.evaluated_depsgraph_get()  # runs the handlers for any pending change
    session = ACTIVITY.sessions.get(context.scene.name)
    if not isinstance(session, Session):
        session = ACTIVITY.sessions[context.scene.name] = Session()
    session.patient = patient
    session.refresh(context.scene, depsgraph)
    return session
