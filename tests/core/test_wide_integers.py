"""What overflows where numpy's default integer has 32 bits."""

import numpy as np
import pytest
import shapely
from floors import job_of, seen_length, suite
from int32_defaults import narrow_integers, windows_numpy

from panoplace.core.planning.planner import plan
from panoplace.core.route.paths import VisibilityGraph


def test_the_stand_in_narrows_what_windows_narrows():
    win, wide = windows_numpy(), np.arange(3, dtype=np.int64)
    narrow = [win.arange(3), win.array([1]), win.full(2, -1), win.zeros(2, int), win.cumsum([True])]
    kept = [win.array(wide), win.array([2**40]), win.zeros(2, np.int64), win.argsort([2, 1])]
    assert {array.dtype.itemsize for array in narrow} == {4}
    assert {array.dtype.itemsize for array in kept} == {8}


def test_a_plan_sees_what_it_claims(monkeypatch):
    narrow_integers(monkeypatch)
    result = plan(job_of(suite(3), max_range=4.0))
    assert seen_length(result) == pytest.approx(result.coverage.wall_length, abs=0.05)


def test_steps_between_high_numbered_corners_keep_their_ends():
    ways = VisibilityGraph(shapely.box(0, 0, 4, 4), np.array([[1.0, 1.0], [2.0, 2.0]]))
    ways._nodes = np.random.default_rng(0).uniform(1, 3, (50_000, 2))
    ways._sides = np.zeros((50_000, 2, 2))
    assert ways._usable(np.array([[49_999, 49_998]], np.int32)).tolist() == [[49_998, 49_999]]
