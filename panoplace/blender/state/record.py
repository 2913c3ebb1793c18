"""The last plan and route, kept in the scene as JSON text."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from hashlib import sha256

from ...core.errors import InputError
from ...core.model import Camera, Plan, Point, Position
from ...formats.planfile import plan_from_dict, plan_to_dict
from ...formats.typed_json import decode, encode, parse
from ..aliases import Scene
from .properties import FORMAT


@dataclass(frozen=True)
class Walk:
    """A route, tied to where its stops stood."""

    stops: tuple[Position, ...] = ()
    legs: tuple[tuple[Point, ...], ...] = ()
    length: float = 0.0

    def fits(self, cameras: Sequence[Camera]) -> bool:
        return self.stops == tuple(camera.position for camera in cameras)


@dataclass(frozen=True)
class Record:
    plan: Plan
    fingerprint: str

    def has_cameras(self, cameras: Sequence[Camera]) -> bool:
        """Whether these are the plan's own cameras, in any order."""
        return sorted(c.position for c in cameras) == sorted(c.position for c in self.plan.cameras)


def write_record(scene: Scene, plan: Plan, fingerprint: str) -> None:
    record = scene.panoplace.record
    record.plan, record.fingerprint = json.dumps(plan_to_dict(plan)), fingerprint
    stops = tuple(plan.cameras[index].position for index in plan.route)
    write_walk(scene, Walk(stops, plan.legs, plan.route_length))


def write_walk(scene: Scene, walk: Walk) -> None:
    record = scene.panoplace.record
    record.route = json.dumps(encode(walk))
    record.stamp = sha256((record.plan + record.route + record.fingerprint).encode()).hexdigest()
    scene.panoplace.format = FORMAT


def clear_record(scene: Scene) -> None:
    record = scene.panoplace.record
    record.plan = record.route = record.fingerprint = record.stamp = ""


def read_walk(scene: Scene) -> Walk:
    try:
        return decode(Walk, parse(scene.panoplace.record.route, "The route"), "route")
    except InputError:
        return Walk()


def read_record(scene: Scene) -> Record | None:
    """None also where the text is damaged: the cameras are still there to be checked again."""
    record = scene.panoplace.record
    try:
        plan = plan_from_dict(parse(record.plan, "The plan"))
    except InputError:
        return None
    return Record(plan, record.fingerprint)
