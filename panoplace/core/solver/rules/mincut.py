"""Minimum-weight vertex cuts between two sets of nodes in a small, dense graph.

Method: maximum flow by shortest augmenting paths (Edmonds and Karp). Each node is split into an
entry and an exit, joined by an arc of its weight; edges run from exits to entries without a limit.
Sets of nodes are the bits of an integer, so a search takes one OR a node. Invariant: flow is
conserved, so once no path is left, what the sources still reach in the residual graph is one side
of a minimum cut. Sources and sinks can be cut too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from .bitsets import members_of

_NO_FLOW = 1e-9


def side_behind_cut(
    neighbours: Sequence[int], weight: Sequence[float], sources: int, sinks: int, enough: float
) -> int | None:
    """The nodes on the sources' side of the cut, or None if no cut weighs less than `enough`.

    `neighbours` is symmetric, and no node is its own neighbour.
    """
    flow, total = _Flow(neighbours, weight), 0.0
    while total < enough:
        entries, exits = flow.search(sources, sinks)
        if not exits[-1] & sinks:
            return sum(exits)  # the layers are disjoint
        total += flow.augment(entries, exits, sinks)
    return None


class _Flow:
    def __init__(self, neighbours: Sequence[int], weight: Sequence[float]) -> None:
        self._neighbours, self._residual = neighbours, list(weight)
        self._through: dict[int, float] = defaultdict(float)
        self._on_edge: dict[tuple[int, int], float] = defaultdict(float)
        self._senders: dict[int, int] = defaultdict(int)  # to each node, as bits
        # Nodes that are full, that carry any flow, and that have ever had a sender.
        self._saturated = self._used = self._receivers = 0

    def search(self, sources: int, sinks: int) -> tuple[list[int], list[int]]:
        """Breadth-first layers of entries and of exits, up to the first that holds a sink."""
        neighbours, entries, exits = self._neighbours, [], []
        front, met_entries, met_exits = sources, 0, 0
        while True:
            entries.append(front)
            met_entries |= front
            onward = front & ~self._saturated
            for node in members_of(front & self._receivers):
                onward |= self._senders[node]  # back along an edge
            onward &= ~met_exits
            exits.append(onward)
            met_exits |= onward
            if not onward or onward & sinks:
                return entries, exits
            front = onward & self._used  # back through a node
            while onward:  # members_of, unrolled: this is where the time goes
                node = onward.bit_length() - 1
                onward ^= 1 << node
                front |= neighbours[node]
            front &= ~met_entries

    def augment(self, entries: list[int], exits: list[int], sinks: int) -> float:
        """Send as much as fits along one shortest path, which is traced back through the layers."""
        nodes: list[tuple[int, int]] = []  # with +1 if passed forwards, and -1 if backwards
        edges: list[tuple[tuple[int, int], int]] = []
        at_exit = next(members_of(exits[-1] & sinks))
        for layer in reversed(range(len(entries))):
            if (entries[layer] & ~self._saturated) >> at_exit & 1:
                at_entry = at_exit
                nodes.append((at_entry, 1))
            else:
                receivers = members_of(entries[layer] & self._receivers)
                at_entry = next(v for v in receivers if self._senders[v] >> at_exit & 1)
                edges.append(((at_exit, at_entry), -1))
            if not layer:
                break
            if before := exits[layer - 1] & self._neighbours[at_entry]:
                at_exit = max(members_of(before), key=self._residual.__getitem__)
                edges.append(((at_exit, at_entry), 1))
            else:
                at_exit = at_entry
                nodes.append((at_exit, -1))
        limits = [self._residual[v] if way > 0 else self._through[v] for v, way in nodes]
        limits += [self._on_edge[edge] for edge, way in edges if way < 0]
        amount = min(1.0, *limits)
        for node, way in nodes:
            self._residual[node] -= way * amount
            self._through[node] += way * amount
            self._saturated = _with_bit(self._saturated, node, self._residual[node] <= _NO_FLOW)
            self._used = _with_bit(self._used, node, self._through[node] > _NO_FLOW)
        for (sender, receiver), way in edges:
            self._on_edge[sender, receiver] += way * amount
            is_used = self._on_edge[sender, receiver] > _NO_FLOW
            self._senders[receiver] = _with_bit(self._senders[receiver], sender, is_used)
            self._receivers |= 1 << receiver
        return amount


def _with_bit(bits: int, position: int, is_set: bool) -> int:
    return bits | 1 << position if is_set else bits & ~(1 << position)
