"""The minimum-weight vertex cut between two sets of nodes in a small graph.

Method: maximum flow by shortest augmenting paths (Edmonds and Karp). Node v is split into an entry
2v and an exit 2v + 1, joined by an arc of its weight; edges run from exits to entries without a
limit. Invariant: flow is conserved, so once no path is left, what the sources still reach in the
residual graph is one side of a minimum cut. Sources and sinks can be cut too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

_NO_FLOW = 1e-9


def side_behind_cut(
    neighbours: Sequence[Sequence[int]],
    weight: Sequence[float],
    sources: Sequence[int],
    sinks: set[int],
    enough: float,
) -> list[int] | None:
    """The nodes on the sources' side of the cut, or None if no cut weighs less than `enough`."""
    residual = list(weight)
    inflow: dict[int, dict[int, float]] = defaultdict(dict)  # to a node, from each neighbour
    total = 0.0
    while total < enough:
        parent = {2 * v: -1 for v in sources}
        queue, end = list(parent), None
        for here in queue:
            v, is_exit = divmod(here, 2)
            if is_exit and v in sinks:
                end = here
                break
            if is_exit:
                onward = [2 * u for u in neighbours[v]]
                if weight[v] - residual[v] > _NO_FLOW:  # back through the node
                    onward.append(here - 1)
            else:
                onward = [2 * u + 1 for u, flow in inflow[v].items() if flow > _NO_FLOW]  # back
                if residual[v] > _NO_FLOW:
                    onward.append(here + 1)
            for there in onward:
                if there not in parent:
                    parent[there] = here
                    queue.append(there)
        if end is None:
            return [here // 2 for here in queue if here % 2]
        total += _augment(parent, end, weight, residual, inflow)
    return None


def _augment(
    parent: dict[int, int],
    end: int,
    weight: Sequence[float],
    residual: list[float],
    inflow: dict[int, dict[int, float]],
) -> float:
    """Send as much as fits along the path that `parent` leads back from `end`."""
    arcs = []
    while parent[end] >= 0:
        arcs.append((parent[end] // 2, end // 2, parent[end] % 2))
        end = parent[end]
    limits = [1.0]
    for u, v, from_exit in arcs:
        if u == v:
            limits.append(weight[u] - residual[u] if from_exit else residual[u])
        elif not from_exit:
            limits.append(inflow[u][v])
    flow = min(limits)
    for u, v, from_exit in arcs:
        if u == v:
            residual[u] += flow if from_exit else -flow
        elif from_exit:
            inflow[v][u] = inflow[v].get(u, 0.0) + flow
        else:
            inflow[u][v] -= flow
    return flow
