"""The minimum vertex cut against trying every set of nodes."""

from itertools import combinations

import numpy as np
import pytest

from panoplace.core.solver.rules.bitsets import members_of
from panoplace.core.solver.rules.mincut import side_behind_cut


def neighbours_of(edges, nodes):
    return [[a + b - v for a, b in edges if v in (a, b)] for v in range(nodes)]


def bits_of(nodes):
    return sum(1 << node for node in nodes)


def separates(cut, neighbours, sources, sinks):
    reached = [v for v in sources if v not in cut]
    for v in reached:
        reached += [u for u in neighbours[v] if u not in cut and u not in reached]
    return not sinks & set(reached)


def assert_lightest(neighbours, weight, sources, sinks):
    nodes = range(len(weight))
    cuts = (cut for size in range(len(sources) + 4) for cut in combinations(nodes, size))
    least = min(
        sum(weight[v] for v in cut) for cut in cuts if separates(cut, neighbours, sources, sinks)
    )
    graph = list(map(bits_of, neighbours)), weight, bits_of(sources), bits_of(sinks)
    side = list(members_of(side_behind_cut(*graph, least + 0.01)))
    cut = {*sources, *(u for v in side for u in neighbours[v])} - set(side)
    assert separates(cut, neighbours, sources, sinks)
    assert sum(weight[v] for v in cut) == pytest.approx(least)
    assert side_behind_cut(*graph, least - 0.01) is None


def test_flow_is_taken_back_from_a_short_cut_that_blocks_two_longer_paths():
    # The shortest path, 0-1-2-3-4, must give up node 2 and both its edges.
    short, upper, lower = (0, 1, 2, 3, 4), (1, 5, 6, 7, 4), (0, 8, 9, 10, 3)
    edges = [edge for path in (short, upper, lower) for edge in zip(path, path[1:], strict=False)]
    weight = [2.0 if node in (0, 4) else 0.4 for node in range(11)]
    assert_lightest(neighbours_of(edges, 11), weight, [0], {4})


@pytest.mark.parametrize("seed", range(30))
def test_the_cut_is_the_lightest(seed):
    rng = np.random.default_rng(seed)
    edges = np.argwhere(np.triu(rng.random((9, 9)) < 0.35, 1)).tolist()
    assert_lightest(neighbours_of(edges, 9), rng.uniform(0.1, 0.9, 9).tolist(), [0, 1], {7, 8})
