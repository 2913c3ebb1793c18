import math

import numpy as np
import pytest
import shapely
from floors import comb, job_of, seen_length, suite

from panoplace.core.model import Camera
from panoplace.core.planning.check import check
from panoplace.core.planning.live import STATES, LiveCoverage
from panoplace.core.planning.planner import plan
from panoplace.core.visibility import site


def at(x, y, name=""):
    return Camera(name, 0, (x, y, 1.5))


def live_of(floor, **settings):
    job = job_of(floor, **settings)
    return LiveCoverage(job.levels, job.settings)


def test_live_figures_follow_moves_additions_and_deletions():
    job, rng = job_of(suite(3), max_range=4, linked=True), np.random.default_rng(0)
    live, cameras = LiveCoverage(job.levels, job.settings), {}
    for step in range(8):
        if step % 3 == 2:
            cameras.pop(next(iter(cameras)))
        cameras[f"c{rng.integers(5)}"] = at(*rng.uniform((-0.5, 0), (12, 4)))
        assert live.update(cameras) and not live.update(dict(cameras))
        judged = check(job, list(cameras.values()))
        assert live.coverage.seen == pytest.approx(judged.coverage.seen)
        assert live.coverage.seen == pytest.approx(seen_length(judged), abs=0.2)
        assert live.links() == [(live.keys[i], live.keys[j]) for i, j in judged.links]
        assert set(live.misplaced) == {live.keys[i] for i in judged.misplaced}
    assert live.update({}) and live.coverage.seen == 0
    assert live.links() == live.redundant() == [] and not len(live.sharpness(0)[0])


def test_only_the_moved_camera_is_swept_again(monkeypatch):
    live, swept, real = live_of(suite(3)), [], site.spans_from
    monkeypatch.setattr(site, "spans_from", lambda *a: swept.append(len(a[1])) or real(*a))
    cameras = {str(i): at(2 + 4 * i, 2) for i in range(3)}
    live.update(cameras)
    live.update({**cameras, "1": at(6, 2.5)})
    assert swept == [3, 1]


def test_a_plan_read_back_in_float32_is_still_complete():
    job = job_of(suite(3) | shapely.box(1, 3, 1.3, 7), preset="documentation")
    result = plan(job)
    unreachable = [s for s in result.stretches if s.state == "unreachable"]
    live = LiveCoverage(job.levels, job.settings, unreachable)
    live.update({c.name: at(*np.float32(c.position[:2]).tolist()) for c in result.cameras})
    assert (live.coverage.missed, live.misplaced, live.gaps()) == (0, {}, [])
    assert live.coverage.unreachable == pytest.approx(result.coverage.unreachable, abs=0.005)
    assert {STATES[i] for i in live.pieces(0).state} == {"seen", "unreachable"}


def test_misplaced_cameras_say_why():
    live = live_of(shapely.box(0, 0, 4, 4))
    live.update({"out": at(-1, 2), "tight": at(0.2, 2), "fine": at(2, 2)})
    assert live.misplaced == {"out": "is outside the room", "tight": "is too near a wall"}
    assert not len(live.seen_by("out")[0]) and not len(live.fan("out"))


def test_sharpness_counts_distance_and_slant():
    live = live_of(shapely.box(0, 0, 4, 4), image_width=6720)
    live.update({"a": at(2, 2)})
    start, end, pixels = live.sharpness(0)
    squared = (((start + end) / 2 - 2) ** 2).sum(axis=1)
    assert pixels == pytest.approx(6720 / (2 * math.pi) * 2 / squared)


def test_each_wall_goes_to_the_nearest_camera_and_fans_stop_at_the_range():
    live = live_of(shapely.box(0, 0, 20, 8), max_range=12)
    live.update({"left": at(5, 4), "right": at(15, 4)})
    start, end, camera = live.by_camera(0)
    assert (camera == ((start + end)[:, 0] > 20)).all()
    expected = shapely.box(0, 0, 20, 8) & shapely.Point(5, 4).buffer(12, quad_segs=64)
    assert shapely.area(shapely.polygons(live.fan("left"))).sum() == pytest.approx(
        expected.area, rel=1e-3
    )


def test_check_lists_gaps_and_cameras_that_can_go_together():
    cameras = [at(0.4, 0.4, "a"), at(0.4, 0.4, "twin"), at(3.4, 0.4, "b")]
    judged = check(job_of(comb(3), clearance=0.1), cameras)
    assert judged.checked and not judged.optimal and judged.redundant == (1,)
    gaps = [s for s in judged.stretches if s.state == "missed"]
    assert min(min(s.start[0], s.end[0]) for s in gaps) >= 6
    assert judged.coverage.missed == pytest.approx(comb(3).length - seen_length(judged), abs=0.05)


def test_a_camera_that_only_links_is_not_redundant():
    cameras = [at(x, 1) for x in (1, 6, 11)]
    corridor = shapely.box(0, 0, 12, 2)
    assert check(job_of(corridor, max_range=5.2, linked=True), cameras).redundant == ()
    assert check(job_of(corridor, max_range=5.2), cameras).redundant == (1,)
