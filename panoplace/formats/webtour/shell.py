"""A level's floor and walls as triangles, with one texture that the panoramas colour.

The texture holds the floor as seen from above and, below it, all walls laid end to end and cut
into rows. Each texel is projected into the panoramas near it. Those whose depth shows it unhidden
are averaged, with most weight on the one that sees it largest. The rest is filled from around.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from PIL import Image, ImageFilter
from shapely.geometry.base import BaseGeometry

from ...core.geometry.linework import merged, segments_of
from ...core.model import Floats, Level
from .media import Media
from .sphere import sample

REACH = 20.0  # metres beyond which a panorama adds nothing
# What stands off less than this, in metres, is painted flat: rugs, pictures, window frames.
FLAT_ON_FLOOR, FLAT_ON_WALL = 0.04, 0.1
_FINEST = 0.015  # metres to a texel
_MOST_TEXELS, _LONGEST_SIDE = 2.5e6, 4096
_TRIPOD = 0.93  # cosine of the angle from the nadir within which a photograph shows its tripod
_SILHOUETTE = 0.93  # a neighbouring pixel nearer than this share lies on another surface
_RIM = 6  # texels round a gap, in the shadow of what made it, that do not colour the gap
_BLANK = 190.0  # the grey of what nobody saw


@dataclass(frozen=True)
class Shell:
    corners: Floats  # shape (n, 3), three to a triangle, anticlockwise as seen from the room
    texels: Floats  # shape (n, 2): each corner's column and row in the texture
    texture: Image.Image


def coloured_shell(level: Level, height: float, stops: Sequence[Media]) -> Shell:
    """`height` is that of the walls, and `stops` are those on this level."""
    walls = _solid_walls(level)
    ends = np.concatenate([[0], np.linalg.norm(walls[:, 1] - walls[:, 0], axis=1).cumsum()])
    # Finer texels than the pictures have at arm's length would show nothing more.
    finest = max(_FINEST, 2 * math.pi / max(min(stop.sizes) for stop in stops))
    # Walls begin just under the lowest floor, so that rounding opens no crack along them.
    base = lowest_floor(level) - 0.01
    top = level.elevation + height
    layout = _fitting_layout(level, top - base, ends[-1], finest)
    floor, strip = _floor_texels(level, layout), _wall_texels(walls, ends, base, layout)
    for stop in stops:
        colours, distances = stop.colours(), _with_wider_silhouettes(stop.distances())
        for surface in (floor, strip):
            surface.project(stop, colours, distances)
    rows = np.split(strip.picture(), layout.wall_rows, axis=1)
    texture = np.concatenate([floor.picture(), *rows]).round().astype(np.uint8)
    parts = [_floor_triangles(level, layout), _wall_triangles(walls, ends, base, top, layout)]
    table = np.concatenate(parts)
    return Shell(table[:, :3], table[:, 3:], Image.fromarray(texture))


def triangles_of(area: BaseGeometry, z: float) -> Floats:
    """Corners, shape (n, 3), three to a triangle that faces up."""
    triangles = shapely.get_parts(shapely.constrained_delaunay_triangles(area))
    corners = shapely.get_coordinates(shapely.orient_polygons(triangles)).reshape(-1, 4, 2)[:, :3]
    return np.insert(corners.reshape(-1, 2), 2, z, axis=1)


def upright_triangles(lines: Floats, bottom: float, top: float) -> Floats:
    """Corners of two triangles on each of `lines` (n, 2, k) that face left, with z as column 2."""
    corners = lines[:, [1, 0, 0, 1, 0, 1]]
    heights = np.broadcast_to([bottom, bottom, top, bottom, top, top], corners.shape[:2])
    return np.insert(corners.reshape(-1, lines.shape[2]), 2, heights.ravel(), axis=1)


def lowest_floor(level: Level) -> float:
    return level.elevation + min([0, *(platform.rise for platform in level.platforms)])


def floor_heights(level: Level, x: Floats, y: Floats) -> Floats:
    heights = np.full(x.shape, float(level.elevation))
    for platform in level.platforms:
        heights[shapely.contains_xy(platform.area, x, y)] = level.elevation + platform.rise
    return heights


def _with_wider_silhouettes(distances: Floats) -> Floats:
    """A picture blurs a thing's colour past its edge, where it must not stain the floor."""
    nearest = distances
    for axis in (0, 1, 0, 1):
        beside = np.minimum(np.roll(nearest, 1, axis), np.roll(nearest, -1, axis))
        nearest = np.where(beside < nearest * _SILHOUETTE, beside, nearest)
    return nearest


def _solid_walls(level: Level) -> Floats:
    """Shape (n, 2, 2), with the floor on their left. Glass is left open."""
    walls = segments_of(shapely.orient_polygons(level.footprint))
    middles = shapely.points(walls.mean(axis=1))
    kept = ~shapely.dwithin(middles, level.glass, 0.01) & (walls[:, 0] != walls[:, 1]).any(axis=1)
    return walls[kept] if kept.any() else walls


@dataclass(frozen=True)
class _Layout:
    texel: float  # metres
    left: float
    top: float
    width: int  # these four in texels or rows
    floor_height: int
    wall_height: int
    wall_rows: int


def _fitting_layout(level: Level, height: float, wall_length: float, texel: float) -> _Layout:
    left, bottom, right, top = level.footprint.bounds
    while True:
        width, depth, high = (math.ceil(m / texel) for m in (right - left, top - bottom, height))
        rows = math.ceil(wall_length / texel / width)
        total = depth + rows * high
        if max(width, total) <= _LONGEST_SIDE and width * total <= _MOST_TEXELS:
            return _Layout(texel, left, top, width, depth, high, rows)
        texel *= 1.1


class _Surface:
    """Texels in a grid, and the colour that they have gathered so far."""

    def __init__(self, points: Floats, normals: Floats, used: np.ndarray, flat: float) -> None:
        """`points` and `normals` have shape (rows, columns, 3), and `used` (rows, columns)."""
        self._used, self._flat = used, flat
        self._points, self._normals = points[used], normals[used]
        self._sums = np.zeros((len(self._points), 4))  # weighted colour, then the weight

    def project(self, stop: Media, colours: np.ndarray, distances: Floats) -> None:
        rays = self._points - stop.stop.camera.position
        squared = np.einsum("ij,ij->i", rays, rays)
        standoff = -np.einsum("ij,ij->i", rays, self._normals)
        near = np.flatnonzero((squared < REACH**2) & (standoff > 0.01))
        rays, distance, standoff = rays[near], np.sqrt(squared[near]), standoff[near]
        # How far in front of the surface the panorama's own first hit lies.
        in_front = standoff * (1 - sample(distances[..., None], rays)[:, 0] / distance)
        hidden = in_front > np.minimum(self._flat, standoff / 10)
        weight = (standoff / distance**3) ** 2  # the solid angle of a texel, squared
        if not stop.picture.depth:
            weight[-rays[:, 2] / distance > _TRIPOD] *= 1e-6
        near, rays, weight = near[~hidden], rays[~hidden], weight[~hidden]
        self._sums[near, :3] += weight[:, None] * sample(colours, rays, stop.picture.heading)
        self._sums[near, 3] += weight

    def picture(self) -> Floats:
        grid = np.zeros((*self._used.shape, 4))
        grid[self._used] = self._sums
        seen = grid[..., 3] > 0
        grid[seen] /= grid[seen][:, 3:]
        mask = Image.fromarray((seen | ~self._used).astype(np.uint8) * 255)
        mask = mask.filter(ImageFilter.BoxBlur(_RIM))
        sound = seen & (np.asarray(mask) == 255)
        filling = _filled(grid * (sound if sound.any() else seen)[..., None])
        # What was seen fades into the filling over the rim.
        share = (np.clip(np.asarray(mask) / 255 * 3 - 1, 0, 1) * seen)[..., None]
        return grid[..., :3] * share + filling * (1 - share)


def _filled(grid: Floats) -> Floats:
    """Push-pull: each gap takes its colour from a picture of half the size, filled in turn.

    `grid` has shape (rows, columns, 4): colour times coverage, then coverage from 0 to 1.
    """
    rows, columns = grid.shape[:2]
    if rows == columns == 1:
        return grid[..., :3] + (1 - grid[..., 3:]) * _BLANK
    even = np.pad(grid, ((0, rows % 2), (0, columns % 2), (0, 0)), mode="edge")
    half = even[::2, ::2] + even[::2, 1::2] + even[1::2, ::2] + even[1::2, 1::2]
    half /= np.maximum(half[..., 3:], 1)
    coarse = Image.fromarray(_filled(half).round().astype(np.uint8))
    behind = np.asarray(coarse.resize((even.shape[1], even.shape[0]), Image.Resampling.BILINEAR))
    return grid[..., :3] + (1 - grid[..., 3:]) * behind[:rows, :columns]


def _floor_texels(level: Level, layout: _Layout) -> _Surface:
    x, y = np.meshgrid(
        layout.left + (np.arange(layout.width) + 0.5) * layout.texel,
        layout.top - (np.arange(layout.floor_height) + 0.5) * layout.texel,
    )
    points = np.stack([x, y, floor_heights(level, x, y)], axis=-1)
    up = np.broadcast_to((0.0, 0.0, 1.0), points.shape)
    return _Surface(points, up, shapely.contains_xy(level.footprint, x, y), FLAT_ON_FLOOR)


def _wall_texels(walls: Floats, ends: Floats, base: float, layout: _Layout) -> _Surface:
    along = (np.arange(layout.width * layout.wall_rows) + 0.5) * layout.texel
    places, wall = _along_walls(walls, ends, along, along)
    points, normals = np.zeros((2, layout.wall_height, len(along), 3))
    points[..., :2] = places
    points[..., 2] = base + (np.arange(layout.wall_height)[::-1, None] + 0.5) * layout.texel
    forward = (walls[wall, 1] - walls[wall, 0]) / np.diff(ends)[wall, None]
    normals[..., 0], normals[..., 1] = -forward[:, 1], forward[:, 0]
    used = np.broadcast_to(along < ends[-1], points.shape[:2])
    return _Surface(points, normals, used, FLAT_ON_WALL)


def _along_walls(
    walls: Floats, ends: Floats, along: Floats, within: Floats
) -> tuple[Floats, np.ndarray]:
    """The points so far `along` all walls, each on the wall that holds `within`; and that wall."""
    wall = np.minimum(np.searchsorted(ends, within, side="right") - 1, len(walls) - 1)
    share = (along - ends[wall]) / np.diff(ends)[wall]
    return walls[wall, 0] + share[:, None] * (walls[wall, 1] - walls[wall, 0]), wall


def _floor_triangles(level: Level, layout: _Layout) -> Floats:
    """Rows of x, y, z, column and row."""
    rest: BaseGeometry = level.footprint
    parts = []
    for platform in level.platforms:
        parts.append(triangles_of(merged(rest & platform.area), level.elevation + platform.rise))
        rest = rest - platform.area
    corners = np.concatenate([*parts, triangles_of(rest, level.elevation)])
    texels = (corners[:, :2] - (layout.left, layout.top)) * (1, -1) / layout.texel
    return np.hstack([corners, texels])


def _wall_triangles(
    walls: Floats, ends: Floats, base: float, top: float, layout: _Layout
) -> Floats:
    """Rows of x, y, z, column and row. A wall is cut where a row of the texture ends."""
    row_length = layout.width * layout.texel
    cuts = np.union1d(ends, np.arange(0, ends[-1], row_length))
    middles = (cuts[:-1] + cuts[1:]) / 2
    row = middles // row_length
    sides = []
    # Texels are kept half a step inside each piece, so that its neighbours do not bleed in.
    for along, inset in ((cuts[:-1], 0.5), (cuts[1:], -0.5)):
        column = (along - row * row_length) / layout.texel + inset
        sides.append(np.column_stack([_along_walls(walls, ends, along, middles)[0], column, row]))
    table = upright_triangles(np.stack(sides, axis=1), base, top)
    down = np.where(table[:, 2] == top, 1.0, layout.wall_height - 1.0)
    table[:, 4] = layout.floor_height + table[:, 4] * layout.wall_height + down
    return table
