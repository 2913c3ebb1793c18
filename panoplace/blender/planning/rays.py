"""Sight lines against furniture, through Blender's own BVH tree."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import bpy  # noqa: F401  (the bpy wheel offers mathutils only after this)
import numpy as np
from mathutils.bvhtree import BVHTree

from ...core.model import Bools, Floats


def bvh_caster(triangles: Floats) -> Callable[[Floats, Floats], Bools]:
    """A test of whether any triangle lies between each origin and its target."""
    centre = triangles[0, 0]  # the tree is float32, so it is built near zero
    corners = (triangles - centre).reshape(-1, 3).tolist()
    faces = [(i, i + 1, i + 2) for i in range(0, len(corners), 3)]
    build: Any = BVHTree.FromPolygons  # its stub says that it returns nothing
    cast = build(corners, faces, all_triangles=True).ray_cast

    def blocked(origins: Floats, targets: Floats) -> Bools:
        rays = targets - origins
        lengths = np.linalg.norm(rays, axis=1).tolist()
        hits = map(cast, (origins - centre).tolist(), rays.tolist(), lengths)
        return np.fromiter((hit[2] is not None for hit in hits), bool, len(rays))

    return blocked
