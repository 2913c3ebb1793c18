"""The searches against trying every set, on floors with a dozen or two candidates."""

from dataclasses import replace
from itertools import combinations, count

import numpy as np
import pytest
from floors import blocks, job_of, star

from panoplace.core.geometry import intervals
from panoplace.core.geometry.graph import components_of
from panoplace.core.solver import backend
from panoplace.core.solver.budget.local_search import resized
from panoplace.core.solver.budget.search import best_partial
from panoplace.core.solver.control import Clock
from panoplace.core.solver.problem import Problem, cover_of
from panoplace.core.solver.rules.connectivity import Connectivity
from panoplace.core.solver.rules.link_graph import LinkGraph
from panoplace.core.solver.set_cover.greedy import complete
from panoplace.core.solver.set_cover.search import fewest
from panoplace.core.solver.supervisor import Supervisor
from panoplace.core.visibility.links import LinkRegion
from panoplace.core.visibility.reach import Candidates
from panoplace.core.visibility.site import Site


@pytest.fixture(params=["highs", "cbc"])
def solver(request, monkeypatch):
    if request.param == "cbc":
        monkeypatch.setattr(backend, "highspy", None)


class Tiny:
    """With the ticks of each candidate as the bits of a number."""

    def __init__(self, seed, size=16, linked=False, locked=0):
        rng = np.random.default_rng(seed)
        floor = blocks(rng, 5, 1.5) if seed % 2 else star(rng)
        job = job_of(floor, clearance=0.1, max_range=3.5, max_link=3.0)
        self.site = Site(job.levels, job.settings)
        points = rng.uniform(0, 8, (400, 2))
        points = points[self.site.allows(points)][:size]
        passage = LinkRegion(self.site, strict=True)
        if linked:
            group = components_of(passage.among(points))
            points = points[group == np.bincount(group).argmax()]
        self.clear = passage.among(points) if linked else None
        candidates = Candidates.at(self.site, points)
        network = LinkGraph.of(passage, points, Clock()) if linked else None
        self.problem = Problem(
            candidates, candidates.spans.seen(), intervals.NOTHING, locked, network
        )
        self.bits = [self.bits_of(candidates.spans.of(i)) for i in range(len(points))]
        self.total = intervals.size(self.problem.target)

    @staticmethod
    def bits_of(ticks):
        return sum((1 << hi) - (1 << lo) for lo, hi in ticks.tolist())

    def seen(self, chosen):
        bits = 0
        for i in chosen:
            bits |= self.bits[i]
        return bits

    def allowed(self, chosen):
        required = self.bits_of(self.problem.required)
        if not set(range(self.problem.locked)) <= set(chosen) or required & ~self.seen(chosen):
            return False
        return self.clear is None or not components_of(self.clear[np.ix_(chosen, chosen)]).any()

    def most_seen(self, cameras):
        ranked = sorted(
            ((self.seen(c).bit_count(), c) for c in combinations(range(len(self.bits)), cameras)),
            reverse=True,
        )
        return next((seen for seen, chosen in ranked if self.allowed(chosen)), -1)

    def fewest(self, ticks):
        return next(cameras for cameras in count(1) if self.most_seen(cameras) >= ticks)

    def solve(self, target=None):
        problem = self.problem
        target = problem.target if target is None else target
        cover = cover_of(self.site, problem.candidates, target, problem.locked)
        if problem.links is not None:
            cover.rules = [Connectivity(problem.links, problem.candidates, target, problem.locked)]
        return fewest(cover, complete(cover), Supervisor(300))


def assert_fewest(tiny):
    best = tiny.solve()
    assert tiny.seen(best.chosen).bit_count() == tiny.total
    assert tiny.allowed(best.chosen.tolist())
    assert len(best.chosen) == best.bound == tiny.fewest(tiny.total)


@pytest.mark.parametrize("seed", range(8))
def test_fewest_cameras(seed, solver):
    assert_fewest(Tiny(seed, 14, locked=seed % 3))


@pytest.mark.parametrize("seed", range(16))
def test_fewest_linked_cameras(seed):
    assert_fewest(Tiny(seed, 15, linked=True, locked=seed % 3))


@pytest.mark.parametrize("kind", ["plain", "locked", "linked", "required"])
@pytest.mark.parametrize("seed", range(5))
def test_budget(seed, kind):
    tiny, budget = Tiny(seed, 18, kind == "linked", int(kind == "locked")), 3
    if kind == "required":
        tiny.problem = replace(tiny.problem, required=tiny.problem.candidates.spans.of(0)[:1])
    start = resized(tiny.problem, tiny.solve().chosen, budget)
    best = best_partial(tiny.problem, start, budget, None, Supervisor(300))
    assert len(best.chosen) <= budget and tiny.allowed(best.chosen.tolist())
    assert tiny.seen(best.chosen).bit_count() == tiny.total - best.missed == tiny.most_seen(budget)
    assert best.could_gain() == 0
    assert tiny.total - best.least_missed[2] >= tiny.most_seen(2) - 0.5


@pytest.mark.parametrize("percent", [70, 97])
@pytest.mark.parametrize("seed", range(4))
def test_coverage_target(seed, percent, solver):
    tiny = Tiny(seed, 14)
    allowed = tiny.total * (100 - percent) // 100
    best = best_partial(tiny.problem, tiny.solve().chosen, None, allowed, Supervisor(300))
    assert tiny.seen(best.chosen).bit_count() >= tiny.total - allowed
    assert len(best.chosen) == best.fewest_within(allowed) == tiny.fewest(tiny.total - allowed)


def test_branching_closes_a_gap_that_the_relaxation_leaves(solver):
    """Three odd cycles: the relaxation says 7.5 cameras, and 9 are needed."""
    pairs = [(5 * ring + i, 5 * ring + (i + 1) % 5) for ring in range(3) for i in range(5)]
    tiny = Tiny(0, 15)
    cover = cover_of(tiny.site, tiny.problem.candidates, intervals.NOTHING, 0)
    cover.add_rows([np.array(pair) for pair in pairs])
    best = fewest(cover, np.arange(15), Supervisor(300))
    assert len(best.chosen) == best.bound == 9
    assert all(set(pair) & set(best.chosen) for pair in pairs)
