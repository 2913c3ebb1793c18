import math
import threading
from dataclasses import replace

import numpy as np
import pytest
import shapely
from floors import blocks, comb, job_of, level_of, seen_length, spots, star, suite
from shapely.affinity import rotate, translate

from panoplace.core.errors import InputError
from panoplace.core.model import Camera, Job
from panoplace.core.planning.planner import plan
from panoplace.core.settings import make_settings
from panoplace.core.solver import backend
from panoplace.core.summary import headline

SQUARE = shapely.box(0, 0, 4, 4)


def assert_honest(result):
    cover = result.coverage
    assert cover.seen == pytest.approx(seen_length(result), abs=0.004 * cover.wall_length)
    assert cover.seen + cover.missed + cover.unreachable + cover.ignored == pytest.approx(
        cover.wall_length
    )
    lengths = [math.dist(stretch.start, stretch.end) for stretch in result.stretches]
    assert min(lengths) > 0
    assert sum(lengths) == pytest.approx(cover.wall_length)
    floor = result.levels[0].footprint
    assert shapely.contains_xy(floor, *spots(result).T).all()
    assert (
        shapely.distance(floor.boundary, shapely.points(spots(result))).min()
        > result.settings.clearance - 1e-5
    )
    assert 1 <= result.lower_bound <= len(result.cameras)


def test_a_convex_room_takes_one_camera_near_its_middle():
    result = plan(job_of(shapely.Point(0, 0).buffer(5, quad_segs=3)))
    assert headline(result) == "1 camera, proven fewest among the candidate positions"
    assert np.hypot(*spots(result)[0]) < 0.2


@pytest.mark.parametrize("teeth", [2, 3, 6])
def test_a_comb_takes_one_camera_a_tooth(teeth):
    result = plan(job_of(comb(teeth), clearance=0.1))
    assert (len(result.cameras), result.optimal, result.coverage.missed) == (teeth, True, 0)


@pytest.mark.parametrize("floor", [SQUARE, rotate(SQUARE, 31), translate(SQUARE, 5e6, 5e6)])
def test_a_square_at_exactly_45_degrees_takes_one(floor):
    result = plan(job_of(floor, preset="documentation"))
    assert spots(result) == pytest.approx(np.array(floor.centroid.coords), abs=1e-3)
    assert result.coverage.seen == pytest.approx(16)


@pytest.mark.parametrize("preset", ["documentation", "unconstrained"])
@pytest.mark.parametrize("seed", range(6))
def test_plans_are_complete_and_honest(seed, preset):
    rng = np.random.default_rng(seed)
    result = plan(job_of(blocks(rng, 5, 1.7) if seed % 2 else star(rng, radius=5), preset=preset))
    assert_honest(result)
    assert result.coverage.missed == 0 and result.optimal
    assert all(s.reason for s in result.stretches if s.state == "unreachable")


@pytest.mark.parametrize(
    "floor",
    [
        shapely.box(0, 0, 0.05, 0.03),
        shapely.box(0, 0, 30, 0.02),
        SQUARE | shapely.Polygon([(3.9, 1), (12, 3), (3.9, 1.03)]),
        SQUARE
        | shapely.LineString([(3, 2), (6, 2), (6, 5), (8, 5)]).buffer(0.01, join_style="mitre"),
        star(np.random.default_rng(3), points=60, pillars=0),
    ],
)
def test_spiky_thin_and_tiny_rooms_are_fully_seen_without_clearance(floor):
    result = plan(job_of(floor, clearance=0, max_range=5.04))
    assert result.coverage.seen == pytest.approx(floor.length)
    assert_honest(result)


def test_refining_beats_the_grid():
    # Only the very middle is within range of all four corners.
    floor = shapely.Polygon([(0, 0), (6, 0), (6, 1), (5.3, 3.7), (0, 3.7)])
    settings = {"max_range": math.hypot(3, 1.85) + 0.002, "spacing": 0.5}
    assert len(plan(job_of(floor, **settings)).cameras) == 1
    assert len(plan(job_of(floor, method="sampled", wall_step=0.01, **settings)).cameras) > 1


def test_the_sampled_method_reports_what_falls_between_samples():
    result = plan(job_of(suite(3), preset="documentation", method="sampled", wall_step=1.0))
    assert result.optimal and result.coverage.missed > 0.05
    assert_honest(result)


def test_a_finished_run_repeats():
    job = job_of(suite(4), preset="documentation")
    assert plan(job).cameras == plan(job).cameras


def test_cbc_finds_as_few(monkeypatch):
    job = job_of(suite(2), max_range=3.0)
    expected = len(plan(job).cameras)
    monkeypatch.setattr(backend, "highspy", None)
    result = plan(job)
    assert (len(result.cameras), result.optimal) == (expected, True)


@pytest.mark.parametrize("more", [{}, {"linked": True}, {"target": "walls+floor"}])
def test_a_stopped_run_still_sees_everything(more):
    stop, reports = threading.Event(), []
    stop.set()
    result = plan(job_of(suite(5), preset="documentation", **more), reports.append, stop)
    assert result.coverage.missed == 0 and not result.optimal
    assert "at least" in headline(result)
    assert reports[-1].cameras == len(result.cameras)
    assert_honest(result)


def test_cameras_keep_out_of_doorways_and_corners():
    floor = suite(3)
    result = plan(job_of(floor, clearance=0.1, max_range=3.4))
    assert shapely.distance(floor.boundary, shapely.points(spots(result))).min() > 1.0


@pytest.mark.parametrize(
    ("floor", "settings", "reason"),
    [
        (SQUARE | shapely.box(3, 2, 6, 2.3) | shapely.box(5.7, 2, 6, 5), {}, "clearance"),
        (SQUARE | shapely.box(3, 2, 12, 2.3), {"max_range": 4}, "max_range"),
        (SQUARE | shapely.box(3, 2, 6, 2.3), {"max_angle": 45}, "max_angle"),
        (SQUARE, {"min_range": 3.9}, "min_range"),
    ],
)
def test_unreachable_wall_names_its_rule(floor, settings, reason):
    result = plan(job_of(floor, **settings))
    reasons = {stretch.reason for stretch in result.stretches if stretch.state == "unreachable"}
    assert reason in reasons and reasons <= {reason, "between"}


def test_storeys_are_planned_together_in_their_own_axes():
    upper = replace(level_of(translate(comb(2), -40, 7)), elevation=3.0)
    settings = make_settings(preset="unconstrained", clearance=0.1)
    result = plan(Job((level_of(SQUARE), upper), settings))
    assert sorted((c.level, c.position[2]) for c in result.cameras) == [
        (0, 1.5),
        (1, 4.5),
        (1, 4.5),
    ]
    assert seen_length(result, 1) == pytest.approx(upper.footprint.length, abs=0.05)


def test_locked_cameras_stay_and_the_fewest_are_added():
    locked = [Camera("Mine", 0, (0.4, 7.0, 1.2)), Camera("Pano 01", 0, (-5.0, 0.0, 1.5))]
    result = plan(job_of(comb(3), locked, clearance=0.1))
    assert {c for c in result.cameras if c.locked} == {replace(c, locked=True) for c in locked}
    assert (len(result.cameras), result.optimal, result.coverage.missed) == (4, True, 0)
    assert len({camera.name for camera in result.cameras}) == 4
    assert [result.cameras[i].name for i in result.misplaced] == ["Pano 01"]


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (job_of(shapely.box(0, 0, 1, 1)), r"No spot is 0.61 m clear.*\(0.50, 0.50\)"),
        (job_of(SQUARE, spacing=0.001), "grid spacing"),
        (job_of(SQUARE, max_range=0.5), "too far"),
        (job_of(SQUARE, only_required=True), "Every wall is ignored"),
        (job_of(SQUARE, [Camera("A", 3, (1, 1, 1))]), "level 3"),
        (job_of(SQUARE, [Camera("A", 0, (math.nan, 1, 1))]), "no usable position"),
        (job_of(SQUARE, [Camera("", 0, (1, 1, 1))] * 2, budget=1), "2 cameras are locked"),
        (job_of(level_of(SQUARE, keep_out=shapely.MultiPolygon([SQUARE]))), "zones leave no spot"),
    ],
)
def test_impossible_jobs_name_the_cause(job, words):
    with pytest.raises(InputError, match=words):
        plan(job)


def test_too_many_walls_are_refused_before_any_sweep(monkeypatch):
    monkeypatch.delattr("panoplace.core.planning.planner.first_candidates")
    corners = np.argwhere(np.ones((50, 100))) + 1.0
    pillars = shapely.get_exterior_ring(shapely.box(*corners.T, *(corners + 0.2).T))
    with pytest.raises(InputError, match="20,004 walls, past the limit of 20,000"):
        plan(job_of(shapely.Polygon(shapely.box(0, 0, 52, 102).exterior, pillars)))
