"""The parts of the linked search, each against a plainer way to the same answer."""

import numpy as np
import pytest
import shapely
from floors import blocks, job_of, networks, suite

from panoplace.core.geometry.graph import components_of
from panoplace.core.planning.planner import plan
from panoplace.core.solver import backend
from panoplace.core.solver.control import NO_DUALS, Clock, WallDuals
from panoplace.core.solver.problem import cover_of
from panoplace.core.solver.rules.connectivity import Connectivity
from panoplace.core.solver.rules.link_graph import LinkGraph
from panoplace.core.solver.rules.link_refinement import LinkRefiner
from panoplace.core.solver.rules.networks import Networks
from panoplace.core.solver.set_cover import linked_search, relaxation
from panoplace.core.solver.set_cover.greedy import complete
from panoplace.core.solver.set_cover.relaxation import Relaxation
from panoplace.core.solver.set_cover.swaps import SwapSearch
from panoplace.core.visibility.links import LinkRegion
from panoplace.core.visibility.reach import Candidates
from panoplace.core.visibility.site import Site


class Linked:
    """A linked cover on random nodes."""

    def __init__(self, seed, nodes=300, locked=0):
        self.rng = np.random.default_rng(seed)
        job = job_of(blocks(self.rng, 5, 2.2), preset="tour", max_range=4.0, max_link=3.0)
        self.site = Site(job.levels, job.settings)
        self.region = LinkRegion(self.site, strict=True)
        points = self.rng.uniform(0, 11, (4 * nodes, 2))
        points = points[self.site.allows(points)][:nodes]
        component = components_of(self.region.among(points))
        self.points = points[component == np.bincount(component).argmax()]
        self.graph = LinkGraph.of(self.region, self.points, Clock())
        candidates = Candidates.at(self.site, self.points)
        self.cover = cover_of(self.site, candidates, candidates.spans.seen(), locked)
        self.cover.rules = [Connectivity(self.graph, candidates, self.cover.target, locked)]

    def relaxed(self, lean=False):
        solved = Relaxation(self.cover.copy(), complete(self.cover.copy()), Clock(), lean=lean)
        assert solved.solve(500)
        return solved


def random_linked_plans(cover, rng, count):
    """Minimal plans that know nothing of the cover's explicit rows."""
    for _ in range(count):
        plain = cover.with_only(np.flatnonzero(cover.witness >= 0))
        yield complete(plain, rng.choice(len(cover.candidates), 12, replace=False))


@pytest.mark.parametrize("first", [0, 1, 64, 333])
def test_a_graph_that_grew_holds_every_clear_pair(first):
    linked = Linked(1, nodes=700)
    graph = LinkGraph.of(linked.region, linked.points[:first], Clock())
    graph = graph.extended(linked.region, linked.points, Clock())
    clear = linked.region.clear(linked.points, linked.points)
    assert np.array_equal(graph.among(np.arange(len(clear))), clear)


@pytest.mark.parametrize("seed", range(4))
def test_networks_foresee_every_swap(seed):
    linked = Linked(seed)
    graph, rng = linked.graph, linked.rng
    chosen = rng.choice(len(graph), 14, replace=False)
    found = Networks(graph, chosen)

    def count(nodes):
        return len(np.unique(components_of(graph.among(nodes))))

    for moving in range(5):
        options = rng.choice(np.setdiff1d(np.arange(len(graph)), chosen), 6, replace=False)
        touched = found.touched(np.arange(14), graph.between(chosen, options))
        foreseen = len(found.stray) + found.parts_without[:, None] + 1 - touched
        actual = [[count(np.append(np.delete(chosen, i), o)) for o in options] for i in range(14)]
        assert foreseen.tolist() == actual
        chosen[moving] = options[0]
        found.update(moving, chosen)


@pytest.mark.parametrize("seed", range(3))
def test_swaps_hand_out_ever_smaller_plans_that_keep_the_locked_cameras(seed):
    linked = Linked(seed, locked=2)
    cover, everyone = linked.cover, np.arange(len(linked.graph))
    start = np.union1d(complete(cover), everyone[::40])
    search = SwapSearch(cover, linked.graph, 2, start, np.arange(3))
    plans = list(search.smaller(300, Clock()))
    assert (np.diff(list(map(len, plans))) == -1).all() and len(plans[-1]) <= len(complete(cover))
    for chosen in plans:
        assert {0, 1} <= set(chosen) and len(set(chosen)) == len(chosen)
        assert not components_of(linked.region.among(linked.points[chosen])).any()
        assert np.array_equal(cover.candidates.spans.take(chosen).seen(), cover.target)


@pytest.mark.parametrize("solver", ["highs", "cbc"])
def test_a_lean_relaxation_has_the_same_optimum(solver, monkeypatch):
    linked = Linked(2, nodes=120)
    linked.cover = linked.relaxed().cover
    linked.cover.rules = []  # or it would depend on which cuts are found
    expected = linked.relaxed().value
    monkeypatch.setattr(relaxation, "_IDLE_STEPS", 1)
    if solver == "cbc":
        monkeypatch.setattr(backend, "highspy", None)
    lean = linked.relaxed(lean=True)
    assert lean.value == pytest.approx(expected) and lean.bound() == pytest.approx(expected)


def refined(linked, wall_duals):
    solved = linked.relaxed()
    refiner, rows = LinkRefiner(linked.site, 0.8, wall_duals), np.arange(solved.cover.rows)
    return refiner.refined(solved.cover, solved.rows, solved.duals, solved.columns, rows, Clock())


@pytest.mark.parametrize("seed", range(3))
def test_every_linked_plan_meets_the_cuts_also_after_refining(seed):
    linked = Linked(seed, nodes=120)
    cover = refined(linked, NO_DUALS)
    assert len(cover.candidates) > len(linked.points) and len(cover.explicit) > 10
    assert np.array_equal(cover.candidates.points[: len(linked.points)], linked.points)
    assert linked.site.allows(cover.candidates.points).all()
    for chosen in random_linked_plans(cover, linked.rng, 15):
        assert cover.row_sums(chosen).all()


def test_no_new_node_undercuts_the_bound_of_the_walls():
    linked = Linked(0, nodes=120)
    walls = linked.cover.copy()
    walls.rules = []
    solved = Relaxation(walls, complete(walls), Clock())
    assert solved.solve(100)
    # Nearly doubled, the values rule out most new nodes, whichever are tried.
    duals = WallDuals(walls.witness[solved.rows], 1.9 * solved.feasible_duals())

    def new_sums(wall_duals):
        return duals.sums(refined(linked, wall_duals).candidates.spans)[len(linked.points) :]

    assert new_sums(duals).max() <= 1 < new_sums(NO_DUALS).max()


@pytest.mark.parametrize("turn", [0, 17, 60])
def test_refining_finds_the_slivers_that_a_tight_chain_needs(turn, monkeypatch):
    # The end cameras may be 5 m from the ends, which leaves 5.8 m for two links of 3 m.
    corridor = shapely.affinity.rotate(shapely.box(0, 0, 15.8, 1), turn)
    job = job_of(corridor, preset="tour", max_link=3, spacing=0.7)
    result = plan(job)
    assert (len(result.cameras), result.optimal, networks(result)) == (3, True, 1)
    monkeypatch.setattr(linked_search, "_REFINEMENTS", 0)
    assert len(plan(job).cameras) == 4


def test_a_search_that_cannot_close_its_gap_ends_by_itself_and_repeats(monkeypatch):
    monkeypatch.setattr(Relaxation, "bound", lambda _: 0.0)
    monkeypatch.setattr(linked_search, "_BRANCHING", 0)
    monkeypatch.setattr(linked_search, "_LAST_PATIENCE", 0.01)
    job = job_of(suite(4), preset="tour", max_link=2.5, time_limit=3600)
    result = plan(job)
    assert result.lower_bound < len(result.cameras) and not result.optimal
    assert networks(result) == 1 and plan(job).cameras == result.cameras
