"""What the solver claims: its bounds, its proofs and its failures."""

import math
import threading

import numpy as np
import pytest
import shapely
from floors import blocks, comb, job_of, star, suite

from panoplace.core.model import Camera
from panoplace.core.planning.planner import plan
from panoplace.core.solver import backend
from panoplace.core.solver.control import Clock, SolverError, Stopped
from panoplace.core.solver.problem import cover_of, target_of, with_locked
from panoplace.core.solver.set_cover import search
from panoplace.core.solver.set_cover.column_generation import Refiner
from panoplace.core.solver.set_cover.packing import packing_bound
from panoplace.core.solver.supervisor import Supervisor
from panoplace.core.visibility.reach import find_candidates
from panoplace.core.visibility.site import Site

# Only a spot off the grid is in range of all corners: the grid needs 2 cameras, the floor 1.
OFF_THE_GRID = job_of(
    shapely.Polygon([(0, 0), (6, 0), (6, 1), (5.3, 3.7), (0, 3.7)]),
    max_range=math.hypot(3, 1.85) + 0.002,
    spacing=0.5,
)


@pytest.fixture
def shown_bounds(monkeypatch):
    """Every bound that a glance at the search could have shown, however short its life."""
    bounds, raise_bound = [], search.SharedIncumbent.raise_bound

    def record(shared, bound):
        raise_bound(shared, bound)
        bounds.append(shared.best.bound)

    monkeypatch.setattr(search.SharedIncumbent, "raise_bound", record)
    return bounds


def test_a_bound_from_before_refining_is_withdrawn(shown_bounds):
    result = plan(OFF_THE_GRID)
    assert len(result.cameras) == result.lower_bound == max(shown_bounds) == 1


def test_a_run_stopped_while_refining_claims_no_more_than_a_whole_run_finds(monkeypatch):
    job = job_of(blocks(np.random.default_rng(1), 5, 2.3), preset="documentation", spacing=0.9)
    fewest = len(plan(job).cameras)

    def stop(*_):
        raise Stopped

    monkeypatch.setattr(Refiner, "improving", stop)
    assert fewest / 2 < plan(job).lower_bound <= fewest
    assert plan(OFF_THE_GRID).lower_bound == 1


@pytest.mark.parametrize("seed", range(6))
def test_no_plan_undercuts_the_packing_bound(seed):
    rng = np.random.default_rng(seed)
    floor = blocks(rng, 4, 2.1) if seed % 2 else star(rng, radius=6)
    job = job_of(floor, preset="documentation" if seed < 4 else "unconstrained", spacing=0.6)
    site = Site(job.levels, job.settings)
    candidates = with_locked(site, (), find_candidates(site))
    cover = cover_of(site, candidates, target_of(site, candidates.spans.seen()), 0)
    assert 1 <= packing_bound(site, cover, 0) <= len(plan(job).cameras)


@pytest.mark.parametrize("more", [{}, {"linked": True}, {"coverage": 90}, {"budget": 4}])
def test_no_bound_is_below_the_locked_cameras(more):
    locked = [Camera(f"Mine {i}", 0, (1.0 + i, 2.0, 1.5)) for i in range(3)]
    stop, reports = threading.Event(), []
    stop.set()
    result = plan(job_of(suite(4), locked, preset="documentation", **more), reports.append, stop)
    assert min(r.lower_bound for r in reports if r.cameras) >= 3
    assert 3 <= result.lower_bound <= len(result.cameras)


@pytest.mark.parametrize("more", [{"coverage": 60}, {"budget": 5}, {"budget": 1000}])
def test_progress_shows_the_plans_own_figures(more, monkeypatch):
    reports, run = [], Supervisor.run

    def run_and_glance(supervisor, main, aside, figures, *rest, **named):
        result = run(supervisor, main, aside, figures, *rest, **named)
        supervisor.show(*figures())
        return result

    monkeypatch.setattr(Supervisor, "run", run_and_glance)
    result = plan(job_of(comb(6), clearance=0.1, **more), reports.append)
    assert max(report.lower_bound for report in reports) == result.lower_bound
    assert max(report.cameras or 0 for report in reports) <= min(more.get("budget", 12), 12)


@pytest.mark.parametrize("budget", [8, 1000])
def test_a_budget_that_does_not_bind_changes_nothing(budget):
    floor = blocks(np.random.default_rng(55), 6, 2.1)
    free = plan(job_of(floor, preset="documentation", time_limit=300))
    held = plan(job_of(floor, preset="documentation", time_limit=300, budget=budget))
    assert (len(held.cameras), held.optimal, held.coverage.missed) == (8, True, 0)
    assert held.cameras == free.cameras


def test_a_search_that_turns_out_to_be_the_last_has_all_the_time():
    def run(is_last):
        supervisor = Supervisor(1000, spent=600)
        return supervisor.run(lambda _: "done", None, lambda: (1, 1), 0.5, lambda: is_last)

    assert (run(True), run(False)) == ("done", None)


@pytest.mark.parametrize("more", [{}, {"linked": True}, {"budget": 2}])
def test_a_failed_lp_gives_a_plan_with_a_warning(more, monkeypatch):
    monkeypatch.setattr(backend.WarmLP, "_run", lambda _: False)
    result = plan(job_of(suite(3), preset="documentation", spacing=0.5, **more))
    (warning,) = (remark for remark in result.remarks if remark.warning)
    assert "The solver failed (HiGHS" in warning.text
    assert result.coverage.missed == 0 or "budget" in more


def test_a_cbc_that_cannot_run_gives_a_plan_with_a_warning(monkeypatch, tmp_path):
    monkeypatch.setattr(backend, "highspy", None)
    monkeypatch.setattr(backend.pulp.PULP_CBC_CMD, "pulp_cbc_path", str(tmp_path / "gone"))
    result = plan(job_of(suite(3), preset="documentation", spacing=0.5))
    assert [remark.warning for remark in result.remarks if "CBC" in remark.text] == [True]
    assert result.coverage.missed == 0


ONE_ROW = backend.Programme(
    np.ones(2), backend.Entries.ones(np.zeros(2, dtype=int), np.arange(2)), np.ones(1), 2
)


def test_an_integer_programme_that_ends_in_disorder_is_an_error(monkeypatch):
    monkeypatch.setattr(backend.pulp.HiGHS, "callSolver", lambda *_: None)
    with pytest.raises(SolverError, match="HiGHS"):
        backend.solve_integer(ONE_ROW, Clock())


def test_highs_is_told_its_thread_count(monkeypatch):
    counts, run = [], backend.highspy.Highs.run

    def record(model):
        counts.append(model.getOptionValue("threads")[1])
        return run(model)

    monkeypatch.setattr(backend.highspy.Highs, "run", record)
    backend.solve_integer(ONE_ROW, Clock())
    lp = backend.growing_lp(Clock())
    lp.add_columns(np.ones(2), backend.Entries.ones(np.arange(0), np.arange(0)))
    lp.add_rows(ONE_ROW.row_lower, ONE_ROW.entries)
    lp.solve()
    assert counts == [1, 1]
