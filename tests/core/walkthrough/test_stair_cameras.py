"""Cameras, a link and the route at a stair."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest
from floors import networks
from homes import IN_EAST, flat
from shapely import box

from panoplace.core.errors import InputError
from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Camera, Job, Level, Stair
from panoplace.core.planning.check import check
from panoplace.core.planning.planner import plan
from panoplace.core.settings import make_settings

LOFT = Level("Loft", 3.0, area_of(box(0, 0, 10, 4) - box(2, 1.5, 5, 2.5)))
STAIR = Stair(0, (1, 0.8), 1, (4.9, 2))  # its head lies just inside the stairwell


def job(stair=STAIR, locked=(), levels=None, **settings):
    settings = make_settings(**{"preset": "walkthrough", **settings})
    return Job(levels or (flat(), LOFT), settings, locked, IN_EAST, stairs=(stair,))


def takes_the_stair(result):
    level = [camera.level for camera in result.cameras]
    changes = [(a, b) for a, b in pairwise(result.route) if level[a] != level[b]]
    return changes == [result.stairs[0].cameras]


@pytest.mark.parametrize("preset", ["walkthrough", "tour"])
def test_a_stair_gets_a_camera_at_each_end_a_link_and_the_route(preset):
    result = plan(job(preset=preset))
    foot, head = result.stairs[0].cameras
    assert math.dist(result.cameras[foot].position[:2], STAIR.foot) < 0.5
    assert math.dist(result.cameras[head].position[:2], STAIR.head) < 1.5
    assert (foot, head) in result.links and networks(result) == 1 and takes_the_stair(result)
    assert preset == "tour" or not result.cramped
    assert all(camera.name and not camera.locked for camera in result.cameras)
    again = check(job(preset=preset), result.cameras)
    assert again.stairs == result.stairs and not {foot, head} & set(again.redundant)
    assert not result.remarks


def test_a_locked_camera_serves_a_stair_but_not_through_a_wall():
    near, walled = (Camera("Mine", 0, (*xy, 1.5)) for xy in ((2, 0.8), (1, 2.5)))
    for mine, serves in ((near, True), (walled, False)):
        result = plan(job(locked=(mine,)))
        assert result.cameras[result.stairs[0].cameras[0]].locked == serves


def test_an_unlinked_plan_only_routes_by_the_stair():
    result = plan(job(preset="unconstrained"))
    without = plan(Job((flat(), LOFT), result.settings))
    assert len(result.cameras) == len(without.cameras)
    assert not result.links and takes_the_stair(result)


def test_a_route_that_starts_at_the_stair_comes_round_to_it_again():
    hall = Level("Hall", 0.0, area_of(box(0, 0, 14, 4)))
    places = [(1, 1), (2, 3), (5, 1), (6, 3), (9, 1), (10, 3), (13, 2)]
    cameras = [*(Camera("", 0, (*xy, 1.5)) for xy in places), Camera("", 1, (6, 2, 4.5))]
    route = check(replace(job(levels=(hall, LOFT)), start=(1, 1)), cameras).route
    assert route[0] == 0 and {route[1], route[-2]} == {1, 2} and route[-1] == 7


def test_steps_join_two_parts_of_one_level():
    split = Level("Split", 0.0, area_of([box(0, 0, 4, 4), box(5, 0, 9, 4)]))
    result = plan(job(Stair(0, (3.8, 2), 0, (5.2, 2)), levels=(split,)))
    assert result.links == ((0, 1),) and not result.remarks


def test_a_stair_that_ends_off_the_floor_gives_a_warning_and_no_link():
    result = plan(job(Stair(0, (1, 0.8), 1, (30, 2))))
    (remark,) = result.remarks
    assert remark.warning and "head at (30.00, 2.00)" in remark.text
    assert result.stairs[0].cameras is None and networks(result) == 2


@pytest.mark.parametrize(
    ("stair", "settings", "message"),
    [
        (Stair(0, (1, 1), 2, (1, 1)), {}, "ends on level 2"),
        (Stair(0, (math.nan, 1), 1, (1, 1)), {}, "no usable position"),
        (STAIR, {"budget": 1}, "the stairs and any locked cameras take 2"),
    ],
)
def test_an_impossible_stair_is_refused(stair, settings, message):
    with pytest.raises(InputError, match=message):
        plan(job(stair, **settings))
