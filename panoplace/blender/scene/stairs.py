"""Stairs that the user marked. Each is a mesh of one edge, from its foot to its head."""

from __future__ import annotations

from collections.abc import Sequence

import bmesh
import numpy as np
import shapely

from ...core.errors import InputError, at
from ...core.geometry.levels import level_at
from ...core.model import Floats, Level, Stair
from ..aliases import Object, Scene
from ..state.frame import mesh_to_metres, transformed
from ..state.owned import with_role
from .mesh_builder import mesh_object
from .outline import blaming, require_finite

NEAR_FLOOR = 0.6  # metres above, below or beside a floor within which an end lies on it


def stair_ends(levels: Sequence[Level], ends: Floats) -> Floats:
    """Two places (2, 3) in metres, each put on the floor under it, the lower first."""
    if not np.isfinite(ends).all():
        raise InputError("An end of the stair is not a number. Give two places on the floor.")
    homes = [level_at(levels, end) for end in ends.tolist()]
    ends = ends.copy()
    ends[:, 2] = [levels[home].elevation for home in homes]
    for home, (x, y, _) in zip(homes, ends.tolist(), strict=True):
        if not shapely.dwithin(levels[home].footprint, shapely.Point(x, y), NEAR_FLOOR):
            raise InputError(
                f"{at((x, y))} is not on the floor of {levels[home].name}. Mark where you stand "
                "before the first step and after the last.",
                (x, y),
            )
    if homes[0] == homes[1] and np.linalg.norm(ends[0] - ends[1]) < NEAR_FLOOR:
        raise InputError("Both ends of the stair are in one place. Mark its head a storey up.")
    return ends[np.argsort(ends[:, 2], kind="stable")]


def stair_object(scene: Scene, ends: Floats) -> Object:
    stair = mesh_object(scene, "Stair", "stair", ends, edges=[(0, 1)])
    stair.hide_render = True
    return stair


def read_stairs(scene: Scene, levels: Sequence[Level]) -> tuple[Stair, ...]:
    """Those with both ends at the height of these levels; others lead to what is not planned."""
    stairs = []
    for obj in sorted(with_role(scene, "stair"), key=lambda obj: obj.name):
        foot, head = _ends_of(scene, obj)
        lower, upper = (level_at(levels, end, NEAR_FLOOR) for end in (foot, head))
        rises = foot[2] - levels[lower].elevation, head[2] - levels[upper].elevation
        if max(map(abs, rises)) <= NEAR_FLOOR:
            stairs.append(Stair(lower, (foot[0], foot[1]), upper, (head[0], head[1])))
    return tuple(stairs)


def _ends_of(scene: Scene, obj: Object) -> list[list[float]]:
    """The lowest vertex and the highest, in metres."""
    with blaming(obj):
        is_open = obj.mode == "EDIT"
        vertices = bmesh.from_edit_mesh(obj.data).verts if is_open else obj.data.vertices
        if len(vertices) < 2:
            raise InputError("A stair needs two points. Delete it and mark it again.")
        points = transformed(np.array([v.co for v in vertices]), mesh_to_metres(scene, obj))
        require_finite(points)
    return points[np.argsort(points[:, 2], kind="stable")[[0, -1]]].tolist()
