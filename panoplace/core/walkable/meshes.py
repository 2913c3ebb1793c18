"""A model as its meshes with their placements, and as one array of triangles."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..geometry.triangles import bounds
from ..model import Bools, Floats, Ints
from ..tracing.names import role_of
from .heightfield import Singles

CLEAR = 0.5  # a material that lets this share of the light through is glass
MOST_TRIANGLES = 12_000_000  # looked at; instances count each time
_BATCH = 250_000


@dataclass(frozen=True, eq=False)
class Mesh:
    """Triangles that appear once for each placement. Placed, they have z up."""

    name: str
    points: NDArray[Any]  # (n, 3)
    faces: NDArray[Any]  # (m, 3) indices into points
    placements: Floats = field(default_factory=lambda: np.eye(4)[None])  # (k, 4, 4)
    glass: Bools | None = None  # (m,) the faces that one sees through
    is_furniture: bool = False  # by the user's word

    @classmethod
    def of(cls, name: str, triangles: Floats) -> Mesh:
        """From triangles of shape (n, 3, 3)."""
        corners = np.arange(3 * len(triangles), dtype=np.int64)
        return cls(name, triangles.reshape(-1, 3), corners.reshape(-1, 3))

    @property
    def count(self) -> int:
        return len(self.faces) * len(self.placements)

    def moved(self, matrix: Floats) -> Mesh:
        return replace(self, placements=matrix @ self.placements)

    def batches(self, dtype: Any = np.float64) -> Iterator[NDArray[Any]]:
        """The placed triangles (n, 3, 3), copy after copy. Mirrored ones keep their front."""
        copies = max(1, _BATCH // max(len(self.faces), len(self.points), 1))
        for first in range(0, len(self.placements), copies):
            matrices = self.placements[first : first + copies]
            points = self.points @ matrices[:, :3, :3].transpose(0, 2, 1) + matrices[:, None, :3, 3]
            triangles = points.astype(dtype).take(self.faces, axis=1)
            mirrored = np.linalg.det(matrices[:, :3, :3]) < 0
            triangles[mirrored] = triangles[mirrored, :, ::-1]
            yield triangles.reshape(-1, 3, 3)

    def triangles(self) -> Floats:
        return np.concatenate([np.empty((0, 3, 3)), *self.batches()])


@dataclass(frozen=True, eq=False)
class Soup:
    """Every placed triangle, in metres. Single precision is enough near the origin."""

    triangles: Singles  # (n, 3, 3)
    low: Singles  # (n,) the height of each one's lowest corner
    high: Singles
    glass: Bools
    # For each mesh:
    ends: Ints  # where its triangles end
    names: list[str]
    is_furniture: Bools

    @cached_property
    def mesh_heights(self) -> tuple[Singles, Singles]:
        """Where each mesh begins and ends, over all its placements."""
        first = np.append(0, self.ends[:-1])
        return np.minimum.reduceat(self.low, first), np.maximum.reduceat(self.high, first)

    def are_doors(self, meshes: Ints) -> Bools:
        """By their names. A model that is all one mesh may be named after anything."""
        asked = np.unique(meshes).tolist() if len(self.names) > 1 else []
        return np.isin(meshes, [mesh for mesh in asked if role_of(self.names[mesh]) == "door"])

    def mesh_of(self, triangle: Ints) -> Ints:
        return np.searchsorted(self.ends, triangle, side="right")


def soup_of(meshes: Sequence[Mesh]) -> Soup:
    ends = np.cumsum([mesh.count for mesh in meshes], dtype=np.int64)
    triangles = np.empty((ends[-1], 3, 3), dtype=np.float32)
    glass = np.zeros(len(triangles), dtype=bool)
    done = 0
    for mesh in meshes:
        if mesh.glass is not None:
            glass[done : done + mesh.count] = np.tile(mesh.glass, len(mesh.placements))
        for batch in mesh.batches(np.float32):
            triangles[done : done + len(batch)] = batch
            done += len(batch)
    low, high = bounds(triangles[:, :, 2])  # type: ignore[arg-type]
    is_furniture = np.array([mesh.is_furniture for mesh in meshes])
    if is_furniture.all():  # a furniture collection that holds everything says nothing
        is_furniture[:] = False
    names = [mesh.name for mesh in meshes]
    return Soup(triangles, low, high, glass, ends, names, is_furniture)  # type: ignore[arg-type]


def middle_of(meshes: Sequence[Mesh]) -> Floats:
    """A point among the meshes that no stray one moves far. Refuses NaN and the like."""
    places = []
    for mesh in meshes:
        if not ((np.abs(mesh.points) < 1e12).all() and (np.abs(mesh.placements) < 1e12).all()):
            raise InputError(
                f"A coordinate of {mesh.name or 'the model'!r} is not a number. "
                "Delete the vertex that has it."
            )
        sample = mesh.points[:: max(1, len(mesh.points) // 8)]
        places.append(sample @ mesh.placements[0, :3, :3].T + mesh.placements[0, :3, 3])
    return np.asarray(np.round(np.median(np.concatenate(places), axis=0)))


def thinned(meshes: Sequence[Mesh], most: int) -> list[Mesh]:
    """At most about `most` triangles: the costliest meshes, such as grass, keep their largest."""
    counts = np.sort([mesh.count for mesh in meshes])
    # The one allowance for each mesh at which the total comes to `most`.
    before = np.cumsum(counts, dtype=np.int64) - counts
    allowance = int(((most - before) // np.arange(len(counts), 0, -1)).max())
    return [mesh if mesh.count <= allowance else _largest(mesh, allowance) for mesh in meshes]


def _largest(mesh: Mesh, allowance: int) -> Mesh:
    a, b, c = (mesh.points[corner] for corner in mesh.faces.T)
    sizes = np.linalg.norm(np.cross(b - a, c - a), axis=1)
    kept = np.argsort(-sizes, kind="stable")[: max(1, allowance // len(mesh.placements))]
    used, faces = np.unique(mesh.faces[kept], return_inverse=True)
    glass = None if mesh.glass is None else mesh.glass[kept]
    return replace(mesh, points=mesh.points[used], faces=faces.reshape(-1, 3), glass=glass)
