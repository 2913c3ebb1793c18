import math

import numpy as np
import pytest
import shapely
from floors import job_of, spots

from panoplace.core.model import Camera
from panoplace.core.planning.check import check
from panoplace.core.planning.planner import plan


def test_a_hall_has_no_floor_out_of_range():
    hall = shapely.box(0, 0, 30, 30)
    result = plan(job_of(hall, max_range=5.04, target="walls+floor", time_limit=4))
    discs = shapely.buffer(shapely.points(spots(result)), 5.04 + 0.01, quad_segs=64)
    assert shapely.union_all(discs).covers(hall)
    assert hall.area / (math.pi * 5.04**2) <= len(result.cameras) < 36
    assert (result.floor.seen, result.floor.missed) == pytest.approx((900, 0))
    assert result.lower_bound <= len(result.cameras)


def test_the_floor_under_the_tripod_takes_a_second_camera():
    job = job_of(shapely.box(0, 0, 4, 4), target="walls+floor", blind_below=20)
    result = plan(job)
    assert len(result.cameras) == 2 and result.optimal
    assert math.dist(*spots(result)) > 2 * job.settings.blind_radius() - 0.02
    alone = check(job, [Camera("A", 0, (2, 2, 1.5))]).floor
    assert alone.missed == pytest.approx(math.pi * job.settings.blind_radius() ** 2, rel=0.01)
    assert alone.unseen[0].contains(shapely.Point(2, 2))


def test_floor_round_a_narrow_bend_is_unreachable():
    bend = shapely.box(3, 2, 8, 2.3) | shapely.box(7.7, 2, 8, 6)
    result = plan(job_of(shapely.box(0, 0, 4, 4) | bend, target="walls+floor"))
    assert result.floor.unreachable == pytest.approx(0.3 * 3.7, abs=0.05)
    assert result.floor.missed < 0.01
    assert np.isclose(
        result.floor.seen + result.floor.missed + result.floor.unreachable, result.floor.area
    )


def test_a_square_floor_takes_one_camera_a_quarter():
    # Four circles cover a square when each reaches across half of a quarter's diagonal.
    result = plan(job_of(shapely.box(0, 0, 10, 10), max_range=3.8, target="walls+floor"))
    assert (len(result.cameras), result.optimal, result.floor.missed) == (4, True, 0)
