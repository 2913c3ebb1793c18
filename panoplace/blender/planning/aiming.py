"""Turning cameras to their opening views."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ...core.errors import InputError
from ..aliases import Object, Scene
from ..scene.cameras import changeable, is_ours, read_cameras
from ..scene.headings import aim
from .session import Session


def require_turnable(scene: Scene, objects: Sequence[Object]) -> None:
    ours = changeable(scene, objects)
    for obj in objects:
        if obj not in ours:
            whose = "is in another scene or file too" if is_ours(obj) else "is your own object"
            raise InputError(
                f'"{obj.name}" {whose}, so PanoPlace leaves it alone. Rotate it with R.'
            )


def aim_at_best_views(scene: Scene, session: Session, objects: Sequence[Object]) -> None:
    """Later plans and checks may turn these again."""
    if session.stage is None:
        raise session.problem or InputError("There is no room to look at. Build one first.")
    cameras = [replace(c, heading=None) for c in read_cameras(scene, session.stage.levels, objects)]
    for obj, camera in zip(objects, session.stage.live.in_rooms(cameras), strict=True):
        aim(obj, camera.heading or 0.0)
