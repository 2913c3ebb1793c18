"""The lightest set of nodes that parts two sets of nodes in a small graph."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

_EMPTY = 1e-9


def side_behind_cut(
    neighbours: Sequence[Sequence[int]],
    weight: Sequence[float],
    sources: Sequence[int],
    sinks: set[int],
    enough: float,
) -> list[int] | None:
    """The nodes on the sources' side of the cut, or None if no cut weighs less than `enough`.

    Node v is an arc of its weight from 2v to 2v + 1; sources and sinks can be cut too.
    """
    room = list(weight)
    inflow: dict[int, dict[int, float]] = defaultdict(dict)  # to a node, from each neighbour
    total = 0.0
    while total < enough:
        parent = {2 * v: -1 for v in sources}
        queue, end = list(parent), None
        for here in queue:
            v = here >> 1
            if here & 1 and v in sinks:
                end = here
                break
            if here & 1:
                onward = [2 * u for u in neighbours[v]]
                onward += [here - 1] * (weight[v] - room[v] > _EMPTY)
            else:
                onward = [2 * u + 1 for u, flow in inflow[v].items() if flow > _EMPTY]
                onward += [here + 1] * (room[v] > _EMPTY)
            for there in onward:
                if there not in parent:
                    parent[there] = here
                    queue.append(there)
        if end is None:
            return [here >> 1 for here in queue if here & 1]
        total += _push(parent, end, weight, room, inflow)
    return None


def _push(
    parent: dict[int, int],
    end: int,
    weight: Sequence[float],
    room: list[float],
    inflow: dict[int, dict[int, float]],
) -> float:
    steps = []
    while parent[end] >= 0:
        steps.append((parent[end] >> 1, end >> 1, parent[end] & 1))
        end = parent[end]
    limits = [1.0]
    for u, v, leaving in steps:
        if u == v:
            limits.append(weight[u] - room[u] if leaving else room[u])
        elif not leaving:
            limits.append(inflow[u][v])
    flow = min(limits)
    for u, v, leaving in steps:
        if u == v:
            room[u] += flow if leaving else -flow
        elif leaving:
            inflow[v][u] = inflow[v].get(u, 0.0) + flow
        else:
            inflow[u][v] -= flow
    return flow
