import threading

import numpy as np
import pytest
import shapely

import panoplace

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]
BOX = shapely.box(0, 0, 4, 4, ccw=False)


@pytest.mark.parametrize(
    "source",
    [SQUARE, np.array(SQUARE), BOX, panoplace.Level("A", 0, BOX), [panoplace.Level("A", 0, BOX)]],
    ids=type,
)
def test_every_kind_of_source_gives_the_same_plan(source):
    plan = panoplace.plan(source, preset="documentation")
    assert plan.cameras[0].position == pytest.approx((2, 2, 1.5))
    assert plan.coverage.seen == pytest.approx(16)


@pytest.mark.parametrize("source", [[], 7, [1, 2], [(0, 0), (1,)], {"a": 1}, shapely.Point(0, 0)])
def test_a_wrong_source_is_an_input_error(source):
    with pytest.raises(panoplace.InputError):
        panoplace.plan(source)


@pytest.mark.parametrize(
    "cameras", [None, [(1,)], [(1, float("nan"))], [1, 2], [panoplace.Camera("A", 3, (1, 1, 1))]]
)
def test_wrong_cameras_are_an_input_error(cameras):
    with pytest.raises(panoplace.InputError, match="cameras"):
        panoplace.check(SQUARE, cameras)


def test_a_misspelt_setting_is_named():
    with pytest.raises(panoplace.InputError, match="max_rnge"):
        panoplace.plan(SQUARE, max_rnge=3)


def test_a_plan_brings_its_settings_to_a_check():
    plan = panoplace.plan(SQUARE, preset="documentation")
    assert panoplace.check(SQUARE, plan).settings == plan.settings
    assert panoplace.check(SQUARE, plan, max_angle=None).settings.clearance == 0.61
    assert panoplace.check(SQUARE, np.empty((0, 2))).coverage.missed == pytest.approx(16)


def test_a_stopped_plan_is_complete_and_reported_progress():
    stop, seen = threading.Event(), []
    stop.set()
    plan = panoplace.plan(shapely.box(0, 0, 30, 3), stop=stop, on_progress=seen.append)
    assert plan.coverage.seen == pytest.approx(66)
    assert seen[-1].cameras >= len(plan.cameras) >= plan.lower_bound
