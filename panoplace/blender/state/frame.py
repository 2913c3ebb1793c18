"""How scene coordinates map to metres in the input's own axes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ...core.errors import InputError
from ..aliases import Object, Scene
from .owned import role_of
from .units import metres_per_unit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ...core.model import Floats

ORIGIN = "panoplace_origin"
# Blender stores single precision, which is coarser than a millimetre beyond this many metres.
FAR = 8000.0


@dataclass(frozen=True)
class Frame:
    """metres = scene coordinates * scale + origin. Points have shape (..., 3)."""

    scale: float
    origin: tuple[float, float, float]

    def to_metres(self, points: ArrayLike) -> Floats:
        return np.asarray(points, dtype=np.float64) * self.scale + self.origin

    def to_scene(self, points: ArrayLike) -> Floats:
        return (np.asarray(points, dtype=np.float64) - self.origin) / self.scale

    def matrix(self) -> Floats:
        """`to_metres` as a 4 × 4 matrix."""
        matrix = np.diag([self.scale] * 3 + [1.0])
        matrix[:3, 3] = self.origin
        return matrix


def scene_frame(scene: Scene) -> Frame:
    x, y = scene.get(ORIGIN, (0.0, 0.0))
    return Frame(metres_per_unit(scene), (x, y, 0.0))


def bring_near(scene: Scene, x: float, y: float) -> None:
    """Let the scene's origin stand for a far place, unless the scene already has a use for its own.

    Survey coordinates would otherwise wobble in the viewport and in renders.
    """
    if max(abs(x), abs(y)) < FAR or ORIGIN in scene:
        return
    reach = FAR / 2 / metres_per_unit(scene)
    if not any(role_of(obj) or np.abs(corners_of(obj)).max() > reach for obj in scene.objects):
        scene[ORIGIN] = (float(round(x)), float(round(y)))


def world_matrix(obj: Object) -> Any:
    """Blender does not keep `matrix_world` up to date for a disabled or excluded object.

    It also leaves it blank in a scene that was appended, or was not on show when its file opened.
    """
    is_blank = obj.matrix_world.is_identity
    if obj.constraints or obj.parent_type != "OBJECT":
        context: Any = bpy.context
        placed = obj.evaluated_get(context.evaluated_depsgraph_get()) if is_blank else obj
        return placed.matrix_world
    if obj.visible_get() and not is_blank:
        return obj.matrix_world
    if obj.parent is None:
        return obj.matrix_basis
    return world_matrix(obj.parent) @ obj.matrix_parent_inverse @ obj.matrix_basis


def mesh_to_metres(scene: Scene, obj: Object) -> Floats:
    """The 4 × 4 matrix from the object's own coordinates to metres."""
    return scene_frame(scene).matrix() @ np.array(world_matrix(obj))


def require_size(obj: Object) -> None:
    matrix = np.array(world_matrix(obj))
    if not np.isfinite(matrix).all() or np.linalg.matrix_rank(matrix[:3, :3]) < 3:
        raise InputError(f'"{obj.name}" is scaled to nothing. Clear its scale (Alt+S).')


def transformed(points: Floats, matrix: Floats) -> Floats:
    """Points (..., 3) through a 4 × 4 matrix."""
    return points @ matrix[:3, :3].T + matrix[:3, 3]


def corners_of(obj: Object) -> Floats:
    """The object's bounding box in scene coordinates."""
    return transformed(np.array(obj.bound_box), np.array(world_matrix(obj)))
