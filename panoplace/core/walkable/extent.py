"""Where to lay the grid: along the walls, and over the building but not its landscape."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..model import Floats
from .meshes import Soup
from .raster import Grid, grown, labelled

CELL = 0.05  # metres, unless the building is too large for that
_MOST_CELLS = 1_500_000
_MARGIN = 1.0  # metres of ground round the walls
_APART = 8.0  # metres between walls that belong to different buildings
_WALL_SIZED = 0.3  # metres: the least height of a triangle that tells where walls run


@dataclass(frozen=True)
class WallFaces:
    """The upright triangles that are large enough to be part of a wall."""

    lines: Floats  # (n, 2, 2) seen from above
    bottom: Floats
    top: Floats

    @property
    def areas(self) -> Floats:
        return np.hypot(*(self.lines[:, 1] - self.lines[:, 0]).T) * (self.top - self.bottom) / 2

    def usual_height(self) -> float:
        """The height that half of the wall, by area, does not exceed."""
        heights = self.top - self.bottom
        order = np.argsort(heights)
        total = np.cumsum(self.areas[order])
        return float(heights[order[np.searchsorted(total, total[-1] / 2)]])


def wall_faces(soup: Soup) -> WallFaces:
    """In a model that is finely divided or too small, the tallest triangles stand in."""
    heights = soup.high - soup.low
    for least in (_WALL_SIZED, _WALL_SIZED / 10, 0.0):
        tall = np.flatnonzero(heights > least)
        tall = tall[:: max(1, len(tall) // 500_000)]
        corners = soup.triangles[tall].astype(np.float64)
        normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        sideways = np.hypot(normal[:, 0], normal[:, 1])
        upright = (np.abs(normal[:, 2]) < 0.05 * sideways) & (sideways > least**2)
        if upright.sum() >= 4:
            break
    corners = corners[upright, :, :2]
    sides = np.stack([corners, np.roll(corners, 1, axis=1)], axis=2)
    longest = np.linalg.norm(sides[:, :, 1] - sides[:, :, 0], axis=2).argmax(axis=1)
    bottom, top = (z[tall[upright]].astype(np.float64) for z in (soup.low, soup.high))
    return WallFaces(sides[np.arange(len(sides)), longest], bottom, top)


def main_direction(walls: WallFaces) -> float:
    """The angle from the x axis, in radians within an eighth turn, that most walls follow."""
    step = walls.lines[:, 1] - walls.lines[:, 0]
    # Times four, so that directions a quarter turn apart are one.
    turns = np.exp(4j * np.arctan2(step[:, 1], step[:, 0]))
    weights = np.minimum(walls.areas, 4.0)  # a backdrop has few faces, however large
    bins = np.rint(np.angle(turns) * 45 / np.pi).astype(np.int64) % 90
    usual = bins == np.bincount(bins, weights).argmax()
    angle = float(np.angle((turns * weights)[usual].sum())) / 4
    return angle if abs(angle) > 2e-3 else 0.0


def grid_over(lines: Floats, inside: Floats) -> tuple[Grid, Floats]:
    """A grid over wall lines (n, 2, 2), and a point (k, 2) of each group of walls that it omits.

    Walls too far apart for one fine grid are taken in groups: that with the most faces, or
    those round the points `inside` (m, 2).
    """
    whole = _grid(lines, CELL, _MOST_CELLS)
    if whole.cell == CELL:
        return whole, np.empty((0, 2))
    coarse = _grid(lines, 1.0, _MOST_CELLS)
    groups = labelled(grown(coarse.along(lines), coarse.cells(_APART / 2)))
    group = groups.ravel()[coarse.index(lines[:, 0])]
    faces = np.bincount(group)
    ranked = np.argsort(-faces, kind="stable")[: min(np.count_nonzero(faces), 200)].tolist()

    def holds(number: int, point: Floats) -> bool:
        corners = lines[group == number].reshape(-1, 2)
        return bool(((corners.min(axis=0) <= point) & (point <= corners.max(axis=0))).all())

    chosen = {next((n for n in ranked if holds(n, point)), ranked[0]) for point in inside}
    chosen = chosen or {ranked[0]}
    rivals = [n for n in ranked[:4] if n not in chosen and faces[n] > faces[ranked[0]] / 4]
    places = [lines[group == number].mean(axis=(0, 1)) for number in rivals]
    return _grid(lines[np.isin(group, list(chosen))], CELL, _MOST_CELLS), np.reshape(
        places, (-1, 2)
    )


def _grid(lines: Floats, cell: float, most: int) -> Grid:
    corners = lines.reshape(-1, 2)
    size = np.ptp(corners, axis=0) + 2 * _MARGIN
    cell = max(cell, math.sqrt(size.prod() / most), size.max() / 20_000)
    # An odd offset keeps walls at round coordinates off the borders between cells.
    x, y = corners.min(axis=0) - _MARGIN - 2.37 * cell
    columns, rows = (np.ceil(size / cell).astype(np.int64) + 5).tolist()
    return Grid((float(x), float(y)), cell, (rows, columns))
