from dataclasses import replace

import numpy as np
import pytest
import shapely
from floors import blocks, job_of, level_of, star, suite

from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Camera
from panoplace.core.planning.check import check
from panoplace.core.planning.planner import plan
from panoplace.core.planning.recheck import CoverageMismatch, recheck
from panoplace.core.visibility import spans

ROOMS = suite(3)
CAMERAS = [Camera("A", 0, (2, 2, 1.5)), Camera("B", 0, (6.5, 2.5, 1.5))]


@pytest.fixture(scope="module")
def judged():
    return check(job_of(ROOMS, max_range=4.0, max_angle=70, min_range=1.0), CAMERAS)


@pytest.mark.parametrize("run", [plan, lambda job: check(job, CAMERAS)])
def test_spans_given_to_the_wrong_camera_are_an_error_and_no_plan(run, monkeypatch):
    merged = spans.merged_spans
    monkeypatch.setattr(
        spans, "merged_spans", lambda n, eye, lo, hi: merged(n, eye * 0, lo, hi + 600)
    )
    with pytest.raises(CoverageMismatch, match="reported as seen, but no camera sees it"):
        run(job_of(ROOMS, max_range=3.0))


def test_a_camera_that_is_missing_or_one_too_many_is_noticed(judged):
    with pytest.raises(CoverageMismatch, match="no camera sees it"):
        recheck(replace(judged, cameras=judged.cameras[:1]))
    with pytest.raises(CoverageMismatch, match="missed, but a camera sees it"):
        recheck(replace(judged, cameras=(*judged.cameras, Camera("C", 0, (10, 2, 1.5)))))


@pytest.mark.parametrize(
    "rule", [{"max_range": 3.9}, {"max_range": 4.1}, {"max_angle": 44}, {"min_range": 1.6}]
)
def test_each_rule_is_rechecked(judged, rule):
    with pytest.raises(CoverageMismatch):
        recheck(replace(judged, settings=replace(judged.settings, **rule)))


def test_a_screen_that_was_overlooked_is_noticed(judged):
    level = replace(judged.levels[0], screens=area_of(shapely.box(1, 1, 1.3, 1.3)))
    with pytest.raises(CoverageMismatch, match="no camera sees it"):
        recheck(replace(judged, levels=(level,)))


def test_totals_must_match_the_stretches(judged):
    with pytest.raises(CoverageMismatch, match="of seen wall"):
        recheck(
            replace(judged, coverage=replace(judged.coverage, seen=judged.coverage.seen + 0.01))
        )
    with pytest.raises(CoverageMismatch, match="in its stretches"):
        recheck(replace(judged, stretches=judged.stretches[1:]))


def awkward_check(seed):
    """Cameras on walls and in line with them, turned and far from the origin, with glass."""
    rng = np.random.default_rng(seed)
    floor = blocks(rng, 6) if seed % 3 else shapely.affinity.translate(star(rng), 3, 3)
    corners = np.array(floor.exterior.coords)
    glass = shapely.MultiLineString([corners[i : i + 2] for i in range(seed % 4)])
    screens = shapely.box(2, 2, 3, 2.5) if seed % 5 < 2 else shapely.Polygon()
    eyes = shapely.multipoints(rng.integers(0, 13, (8, 2)) / 2)
    turn, far = rng.choice([0, 17, 45]), rng.choice([0, 5.4e6])
    floor, glass, screens, eyes = (
        shapely.affinity.translate(shapely.affinity.rotate(shape, turn, (0, 0)), far / 10, far)
        for shape in (floor, glass, screens, eyes)
    )
    rules = [{}, {"max_range": 2.5}, {"max_range": 3, "max_angle": 45, "min_range": 1}][
        seed % 7 % 3
    ]
    job = job_of(level_of(floor, glass=glass, screens=area_of(screens)), clearance=0.2, spacing=1)
    job = replace(job, settings=replace(job.settings, **rules))
    return check(job, [Camera("A", 0, (eye.x, eye.y, 1.5)) for eye in eyes.geoms])


@pytest.mark.parametrize("seed", range(20))
def test_a_right_plan_passes_where_rounding_decides(seed):
    coverage = awkward_check(seed).coverage
    assert coverage.seen + coverage.missed > 0


def test_a_camera_on_a_slanted_wall_does_not_see_through_it():
    floor = shapely.affinity.rotate(suite(2), 17, (0, 0))
    on_wall = shapely.affinity.rotate(shapely.Point(3.9 - 1e-10, 3), 17, (0, 0))
    result = check(job_of(floor), [Camera("A", 0, (on_wall.x, on_wall.y, 1.5))])
    assert (result.coverage.seen, result.misplaced) == (0, (0,))
