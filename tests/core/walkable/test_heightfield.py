"""The raster under the walkable floor, against plain slow versions."""

import numpy as np
import pytest
import shapely

from panoplace.core.walkable import raster
from panoplace.core.walkable.heightfield import rasterised
from panoplace.core.walkable.meshes import Mesh, thinned
from panoplace.core.walkable.raster import Grid

GRID = Grid((-1.013, -1.013), 0.05, (41, 43))


def field_of(triangles):
    return rasterised(np.asarray(triangles, dtype=np.float32), GRID, lambda done: None)


@pytest.mark.parametrize("size", [0.02, 0.3, 3.0])
@pytest.mark.parametrize("upright", [False, True])
def test_spans_hold_every_point_of_a_triangle_and_little_more(size, upright):
    random = np.random.default_rng(3)
    for _ in range(15):
        triangle = random.uniform(-0.8, 0.8, 3) + random.normal(0, size, (3, 3))
        if upright:
            triangle[2, :2] = triangle[:2, :2].mean(axis=0)
        field = field_of([triangle])
        points = random.dirichlet([0.5] * 3, 2000) @ triangle
        points = points[(np.abs(points[:, :2]) < 1).all(axis=1)]
        span = np.searchsorted(field.cell, GRID.index(points[:, :2]))
        assert (field.cell[span] == GRID.index(points[:, :2])).all()
        assert (field.bottom[span] - 0.002 <= points[:, 2]).all()
        assert (points[:, 2] <= field.top[span] + 0.002).all()
        shadow = shapely.convex_hull(shapely.multipoints(triangle[:, :2]))
        assert shapely.dwithin(shadow, shapely.points(GRID.centres(field.cell)), 0.09).all()


def test_a_long_triangle_over_a_doorway_leaves_the_doorway_free():
    field = field_of([[(-1, 0, 0), (1, 0, 3), (-1, 0, 3)]])
    (span,) = np.flatnonzero(field.cell == GRID.index(np.array([0.5, 0.0])))
    assert (field.bottom[span], field.top[span]) == pytest.approx((2.25, 3.0), abs=0.06)


def test_spans_merge_only_where_they_touch():
    field = field_of([[(-9, -9, z), (9, -9, z), (0, 9, z)] for z in (2.0, 0.0, 0.01, -1.0)])
    assert len(field.cell) == 3 * GRID.size
    assert field.top[:3] == pytest.approx([-1, 0.01, 2])
    assert field.headroom()[:3] == pytest.approx([1, 1.99, np.inf])


@pytest.mark.parametrize("seed", range(5))
def test_regions_and_outlines_agree_with_a_union_of_squares(seed):
    mask = np.random.default_rng(seed).random(GRID.shape) < 0.55
    row, column = np.nonzero(mask)
    parts = shapely.get_parts(shapely.union_all(shapely.box(column, row, column + 1, row + 1)))
    sizes = np.bincount(raster.labelled(mask).ravel())[1:]
    assert sorted(sizes) == sorted(shapely.area(parts))
    assert (GRID.under(GRID.outline(mask)) == mask).all()


@pytest.mark.parametrize("steps", [1, 2, 5, 6])
def test_growing_reaches_a_square(steps):
    row, column = np.indices(GRID.shape)
    distance = np.maximum(np.abs(row - 3), np.abs(column - 20))
    assert (raster.grown(distance == 0, steps) == (distance <= steps)).all()


def test_thinning_spares_the_light_meshes_and_the_large_faces():
    blade = np.random.default_rng(0).random((50, 3, 3)) * 0.01
    blade[7] *= 100
    grass = Mesh(
        "Grass",
        *[getattr(Mesh.of("", blade), n) for n in ("points", "faces")],
        np.tile(np.eye(4), (100, 1, 1)),
    )
    walls = Mesh.of("Walls", blade)
    kept_walls, kept_grass = thinned([walls, grass], 150)
    assert kept_walls is walls
    assert np.allclose(kept_grass.triangles(), blade[7])
