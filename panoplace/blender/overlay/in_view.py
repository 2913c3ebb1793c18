"""Which levels and cameras a viewport shows, and which markers an upper floor covers."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ...core.model import Bools, Floats
from ..aliases import Context, Object, Scene
from ..planning.session import Session, Stage
from ..scene.subjects import planned_objects
from ..state.frame import Frame, corners_of, scene_frame
from ..state.interior import INTERIOR
from ..state.owned import role_of

_SLAB = 0.5  # metres by which an object's box may miss the floor that it stands for
_WALL = 0.3  # metres round a footprint that its walls take up


def levels_and_cameras(
    context: Context, session: Session
) -> tuple[tuple[int, ...], frozenset[str]]:
    """The levels whose walls are drawn, and the names of the cameras that are.

    Both follow their objects: the eye, hidden collections and local view.
    """
    scene, stage = context.scene, session.stage
    if stage is None:
        return (), frozenset()
    space = context.space_data if getattr(context.space_data, "type", "") == "VIEW_3D" else None
    count, chosen = len(stage.levels), scene.panoplace.storey
    levels = [chosen - 1] if 0 < chosen <= count else list(range(count))

    def is_visible(name: str) -> bool:
        obj = scene.objects.get(name)
        return obj is not None and obj.visible_get(viewport=space)

    cameras = [c for c in session.cameras.values() if c.level in levels and is_visible(c.name)]
    subjects = session.keep("level subjects", stage, lambda: _subjects_by_level(scene, stage))

    def is_shown(level: int) -> bool:
        if subjects[level]:
            return any(map(is_visible, subjects[level]))
        # A found interior is made of any of the scene's objects, so it follows its cameras.
        return bool(cameras) if session.cameras else not (space and space.local_view)

    return tuple(filter(is_shown, levels)), frozenset(camera.name for camera in cameras)


def _subjects_by_level(scene: Scene, stage: Stage) -> list[list[str]]:
    """For each level, the names of the rooms or outlines that it was read from."""
    subjects = [obj for obj in planned_objects(scene) if role_of(obj) != INTERIOR]

    def reaches(obj: Object, elevation: float) -> bool:
        heights = scene_frame(scene).to_metres(corners_of(obj))[:, 2]
        highest_floor = max(heights.min() + _SLAB, heights.max() - 2 * _SLAB)
        return bool(heights.min() - _SLAB <= elevation <= highest_floor)

    return [[o.name for o in subjects if reaches(o, level.elevation)] for level in stage.levels]


def covered(session: Session, levels: tuple[int, ...], frame: Frame, matrix: Any) -> Bools:
    """For each camera, whether one of the levels above its own lies between it and the viewer.

    `matrix` takes scene coordinates to clip space. Each sight line is tested where it passes an
    upper level's floor, the middle of its walls and their top.
    """
    stage = session.stage
    assert stage
    positions, homes = session.places()
    hidden = np.zeros(len(positions), dtype=bool)
    floors = np.array([level.elevation for level in stage.levels])
    uppers = [index for index in levels if (floors[index] > positions[:, 2]).any()]
    if not uppers:
        return hidden
    towards = frame.to_metres(_on_near_plane(frame.to_scene(positions), matrix)) - positions
    rises = towards[:, 2] > 0
    bodies = session.keep(
        "level bodies", stage, lambda: [level.footprint.buffer(_WALL) for level in stage.levels]
    )
    for upper in uppers:
        below = rises & (floors[homes] < floors[upper]) & (positions[:, 2] < floors[upper])
        for height in floors[upper] + stage.settings.wall_height * np.array([0, 0.5, 1]):
            share = (height - positions[below, 2]) / towards[below, 2]  # of the way to the viewer
            x, y = (positions[below, :2] + share[:, None] * towards[below, :2]).T
            hidden[below] |= (share < 1) & shapely.contains_xy(bodies[upper], x, y)
    return hidden


def _on_near_plane(points: Floats, matrix: Any) -> Floats:
    """Where the sight line to each of the (n, 3) scene points begins."""
    to_clip = np.array(matrix, dtype=np.float64)
    clip = np.column_stack([points, np.ones(len(points))]) @ to_clip.T
    clip[:, 2] = -clip[:, 3]
    near = clip @ np.linalg.pinv(to_clip).T
    return near[:, :3] / np.where(near[:, 3:] == 0, 1.0, near[:, 3:])
