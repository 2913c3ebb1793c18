import numpy as np
import pytest
import shapely
from floors import blocks, job_of, sees, star

from panoplace.core.geometry import intervals
from panoplace.core.visibility import sweep
from panoplace.core.visibility.polygons import visibility_polygons
from panoplace.core.visibility.site import Site

RULES = [
    {},
    {"max_range": 2.5},
    {"max_range": 3.0, "max_angle": 45},
    {"max_range": 4.0, "max_angle": 70, "min_range": 1.0},
]


def scene(seed, rules):
    rng = np.random.default_rng(seed)
    aligned = seed % 2 == 0
    job = job_of(blocks(rng, 6) if aligned else star(rng), clearance=0, **rules)
    site = Site(job.levels, job.settings)
    # Half-metre points of a block floor lie in line with its walls and corners.
    eyes = rng.integers(0, 13, (80, 2)) / 2 if aligned else rng.uniform(0, 8, (80, 2))
    return site, eyes[site.allows(eyes)][:8], rng


def assert_spans_match_oracle(site, eyes, rng):
    walls, spans = site.walls, site.spans(eyes)
    ticks = rng.integers(0, walls.ticks[-1, 1], 400)
    wall = walls.wall_at(ticks)
    assert len(eyes)
    for i, eye in enumerate(eyes):
        before, after = (
            sees(
                site.floor, eye, walls.point_at(wall, ticks + at), walls.normal[wall], site.settings
            )
            for at in (0.45, 0.55)
        )
        sure = before == after
        assert sure.mean() > 0.98
        assert (intervals.holds(spans.of(i), ticks) == before)[sure].all()


@pytest.mark.parametrize("rules", RULES)
@pytest.mark.parametrize("seed", range(10))
def test_spans_match_brute_force(seed, rules):
    assert_spans_match_oracle(*scene(seed, rules))


@pytest.mark.parametrize("seed", range(8))
def test_depth_buffer_and_small_tiles_change_nothing(seed, monkeypatch):
    monkeypatch.setattr(sweep, "_CROWDED", 0)
    monkeypatch.setattr(sweep, "_TILE_PAIRS", 100)
    assert_spans_match_oracle(*scene(seed, RULES[seed // 2]))


@pytest.mark.parametrize("seed", range(3))
def test_the_depth_buffer_buries_nothing_that_shows_between_pillars(seed, monkeypatch):
    rng = np.random.default_rng(seed)
    pillars = shapely.buffer(shapely.points(rng.uniform(0, 12, (40, 2))), 0.2, quad_segs=3)
    fins = shapely.buffer(shapely.linestrings(rng.uniform(0, 12, (3, 2, 2))), 0.05, quad_segs=1)
    job = job_of(shapely.box(0, 0, 12, 12) - shapely.union_all([*pillars, *fins]), clearance=0)
    site = Site(job.levels, job.settings)
    eyes = rng.uniform(0, 12, (300, 2))
    eyes = eyes[site.allows(eyes)]
    buffered = site.spans(eyes)
    monkeypatch.setattr(sweep, "_CROWDED", np.inf)
    plain = site.spans(eyes)
    assert np.array_equal(buffered.lo, plain.lo) and np.array_equal(buffered.hi, plain.hi)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("reach", [None, 2.0])
def test_points_in_sight_match_brute_force(seed, reach):
    site, eyes, rng = scene(seed, {})
    points = rng.uniform(0, 8, (300, 2))
    seen = sweep.in_sight(site.occluders, eyes, points, reach)
    for eye, row, area in zip(
        eyes, seen, visibility_polygons(site.occluders, eyes, reach), strict=True
    ):
        lines = shapely.linestrings([[eye, point] for point in points])
        clear = shapely.covers(site.floor, lines)
        assert (row == clear & (shapely.length(lines) <= (reach or 99))).all()
        assert (shapely.contains_xy(area, *points.T) == clear)[
            shapely.length(lines) < (reach or 99)
        ].all()


@pytest.mark.parametrize("seed", range(20))
def test_intervals_behave_like_sets(seed):
    rng = np.random.default_rng(seed)

    def members(a):
        return {tick for lo, hi in a for tick in range(lo, hi)}

    raw = [np.sort(rng.integers(0, 60, (rng.integers(0, 6), 2)), axis=1) for _ in range(2)]
    a, b = (intervals.union(*pairs.T) for pairs in raw)
    assert members(a) == members(raw[0])
    assert members(intervals.intersect(a, b)) == members(a) & members(b)
    assert members(intervals.subtract(a, b)) == members(a) - members(b)
    assert members(intervals.cut(a, 4)) == members(a)
    assert intervals.overlap(*a.T, b).sum() == pytest.approx(len(members(a) & members(b)))
    assert set(np.flatnonzero(intervals.holds(a, np.arange(70)))) == members(a)
