"""Marks, zones, budgets and coverage targets, through the whole planner."""

import numpy as np
import pytest
import shapely
from floors import comb, job_of, level_of, networks, seen_length, spots, suite
from shapely import MultiLineString, MultiPolygon

from panoplace.core.errors import InputError
from panoplace.core.planning.planner import plan
from panoplace.core.summary import headline

TWO_ROOMS = MultiPolygon([shapely.box(0, 0, 4, 4), shapely.box(4.1, 0, 8, 4)])
PANES = [[(4, 0), (4, 4)], [(4.1, 0), (4.1, 4)]]
TIPS = [[(3 * i, 8), (3 * i + 0.8, 8)] for i in range(4)]


def test_glass_is_seen_through_and_not_wanted():
    result = plan(job_of(level_of(TWO_ROOMS, glass=MultiLineString(PANES))))
    assert len(result.cameras) == 1
    assert (result.coverage.seen, result.coverage.ignored) == pytest.approx((23.8, 8))


def test_the_back_of_a_wall_behind_glass_blocks_sight():
    level = level_of(
        TWO_ROOMS,
        glass=MultiLineString(PANES[:1]),
        stand_in=MultiPolygon([shapely.box(0, 0, 4, 4)]),
    )
    assert plan(job_of(level)).coverage.seen == pytest.approx(12)


def test_links_do_not_cross_glass():
    level = level_of(TWO_ROOMS, glass=MultiLineString(PANES))
    result = plan(job_of(level, linked=True, max_range=3))
    assert (len(result.cameras), result.links, result.remarks) == (2, (), ())


def test_ignored_walls_take_no_camera():
    tooth = MultiLineString([[(3.8, 0.8), (3.8, 8), (3, 8), (3, 0.8)]])
    result = plan(job_of(level_of(comb(2), ignored=tooth), clearance=0.1))
    assert len(result.cameras) == 1 and result.coverage.ignored == pytest.approx(15.2)


def test_only_required_walls():
    level = level_of(comb(4), required=MultiLineString(TIPS[:2]))
    result = plan(job_of(level, clearance=0.1, only_required=True))
    assert len(result.cameras) == 2 and result.coverage.seen == pytest.approx(1.6)


def test_details_are_jambs_but_not_the_pieces_of_a_curve():
    pillar = shapely.Point(2, 2).buffer(0.4)
    result = plan(job_of(suite(2) - pillar, min_detail=0.25))
    assert result.coverage.ignored == pytest.approx(0.4)


def test_zones():
    room, left = shapely.box(0, 0, 8, 4), MultiPolygon([shapely.box(-1, -1, 2, 5)])
    assert spots(plan(job_of(level_of(room, stand_in=left))))[0, 0] < 2
    middle = MultiPolygon([shapely.box(1, -1, 9, 5)])
    result = plan(job_of(level_of(room, keep_out=middle), max_range=5))
    assert spots(result)[:, 0].max() < 1 and result.coverage.unreachable > 4


def test_a_budget_sees_the_most_and_says_how_sure_that_is():
    result = plan(job_of(suite(4), max_range=5.04, budget=2))
    cover = result.coverage
    assert len(result.cameras) == 2 and cover.missed > 5
    assert cover.seen == pytest.approx(seen_length(result), abs=0.15)
    assert cover.seen <= result.seen_bound < 1.1 * cover.seen
    assert result.optimal == (result.seen_bound == cover.seen)
    assert "m seen" in headline(result)
    counts, metres = np.array(result.curve).T
    assert counts.tolist() == [1, 2, 3, 4] and (np.diff(metres) > 0).all()
    assert metres[[1, 3]] == pytest.approx([cover.seen, cover.seen + cover.missed], abs=0.02)


def test_a_generous_budget_is_not_spent():
    result = plan(job_of(comb(3), clearance=0.1, budget=9))
    assert (len(result.cameras), result.optimal, result.coverage.missed) == (3, True, 0)


@pytest.mark.parametrize("linked", [False, True])
def test_a_coverage_target_saves_cameras(linked):
    settings = {"preset": "documentation", "linked": linked}
    result = plan(job_of(suite(2), coverage=90, **settings))
    cover = result.coverage
    assert 0.9 <= cover.seen / (cover.seen + cover.missed) < 1
    assert (
        result.lower_bound <= len(result.cameras) < len(plan(job_of(suite(2), **settings)).cameras)
    )
    assert networks(result) == (1 if linked else len(result.cameras))


def test_required_walls_come_before_the_budget():
    level = level_of(suite(3), required=MultiLineString([[(12, 0), (12, 4)]]))
    result = plan(job_of(level, max_range=3, budget=1))
    assert not [s for s in result.stretches if s.state == "missed" and s.start[0] == s.end[0] == 12]
    with pytest.raises(InputError, match="take 4 cameras, more than the budget of 2"):
        plan(job_of(level_of(comb(4), required=MultiLineString(TIPS)), clearance=0.1, budget=2))
