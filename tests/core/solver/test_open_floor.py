"""The bound and the start for walls and floor in a hall."""

import math

import numpy as np
import pytest
import shapely
from floors import job_of
from shapely.affinity import rotate

from panoplace.core.geometry import intervals
from panoplace.core.planning.planner import plan
from panoplace.core.solver.control import Clock, Stopped
from panoplace.core.solver.cover import Cover
from panoplace.core.solver.rules.floor_lattice import lattice_start
from panoplace.core.solver.set_cover import dual_scaling, main_search
from panoplace.core.solver.set_cover.relaxation import Relaxation
from panoplace.core.visibility.candidates import grid_on
from panoplace.core.visibility.reach import Candidates
from panoplace.core.visibility.site import Site


def site_of(floor, **settings):
    job = job_of(floor, **settings)
    return Site(job.levels, job.settings)


@pytest.mark.parametrize(("sampled", "share"), [(10**6, 0.88), (300, 0.6), (0, 0.6)])
@pytest.mark.parametrize("seed", range(3))
def test_scaled_duals_come_near_the_relaxation_and_never_pass_it(seed, sampled, share, monkeypatch):
    monkeypatch.setattr(dual_scaling, "_SAMPLED_NONZEROS", sampled)
    rng = np.random.default_rng(seed)
    points = rng.uniform(0.1, 9.9, (200, 2))
    cover = Cover(Candidates.at(site_of(shapely.box(0, 0, 10, 10)), points), intervals.NOTHING)
    witnesses = rng.uniform(0, 10, (150, 2))
    cover.add_rows([np.flatnonzero(np.hypot(*(points - at).T) < 2) for at in witnesses])
    relaxation = Relaxation(cover, np.arange(200), Clock())
    assert relaxation.solve(5)
    bound = dual_scaling.scaled_dual_bound(cover, Clock())
    assert share * relaxation.value < bound <= relaxation.value + 1e-6


@pytest.mark.parametrize(("width", "depth", "turn"), [(30, 20, 0), (21, 47, 25), (60, 8, 0)])
def test_staggered_rows_cover_a_hall_with_few_discs(width, depth, turn):
    site = site_of(rotate(shapely.box(0, 0, width, depth), turn), max_range=5.0)
    points = grid_on(site, 0.2)
    discs = shapely.buffer(shapely.points(points[lattice_start(site, points)]), 5.0)
    assert (site.floor - shapely.union_all(discs)).area < 0.01
    assert (
        len(discs) <= math.ceil(width / 50**0.5) * math.ceil(depth / 50**0.5) + 1
    )  # a square grid


def test_a_hall_has_a_bound_above_its_area_before_any_search(monkeypatch):
    def stop(search, *_):
        if search.cover.is_degenerate:
            raise Stopped

    monkeypatch.setattr(main_search.MainSearch, "_improve", stop)
    monkeypatch.setattr(dual_scaling, "_SAMPLED_NONZEROS", 100_000)
    hall = shapely.box(0, 0, 20, 20)
    settings = {"max_range": 2.5, "clearance": 0.1, "spacing": 0.4, "time_limit": 600}
    result = plan(job_of(hall, target="walls+floor", **settings))
    discs = hall.area / (math.pi * 2.5**2)
    assert discs < result.lower_bound <= len(result.cameras) < 1.9 * discs
    assert result.floor.missed == 0
