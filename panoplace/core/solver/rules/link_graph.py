"""The link graph: which candidates can be linked.

It is dense, so it is kept as an adjacency matrix of packed bits, and a breadth-first search takes
one bitwise OR a layer. Invariant: a node that can link at all is its own neighbour. Node arguments
are (n,) arrays of indices, or (nodes,) masks.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...geometry.graph import components_of
from ...model import Bools, Floats, Ints
from ...parallel import each
from ...visibility.links import LinkRegion
from ..control import Clock
from ..cover import NO_INDICES

_BLOCK = 512  # nodes whose neighbours are unpacked at a time


@dataclass(frozen=True)
class LinkGraph:
    bits: NDArray[np.uint64]  # (nodes, words)

    @staticmethod
    def of(region: LinkRegion, points: Floats, clock: Clock) -> LinkGraph:
        """The graph on (n, 2) points. It is quickest when they are sorted roughly by x."""
        bits = np.zeros((len(points), (len(points) + 63) // 64), dtype=np.uint64)
        reach = region.longest or np.inf

        def fill(first: int) -> None:
            clock.check()
            eyes, x = points[first : first + _BLOCK], points[:, 0]
            near = np.flatnonzero((x >= eyes[:, 0].min() - reach) & (x <= eyes[:, 0].max() + reach))
            word = near[0] // 64
            words = _packed(region.clear(eyes, points[word * 64 : near[-1] + 1]))
            bits[first : first + _BLOCK, word : word + words.shape[1]] = words

        each(fill, range(0, len(points), _BLOCK))
        return LinkGraph(bits)

    def take(self, nodes: Ints) -> LinkGraph:
        """The induced subgraph."""
        blocks = np.array_split(self.bits[nodes].view(np.uint8), 1 + len(nodes) // _BLOCK)
        rows = (np.unpackbits(block, axis=1).take(nodes, axis=1) for block in blocks)
        return LinkGraph(np.concatenate([_packed(block) for block in rows]))

    def __len__(self) -> int:
        return len(self.bits)

    def neighbours(self, nodes: Ints) -> Bools:
        """(nodes,): which are linked to any of these."""
        either = np.bitwise_or.reduce(self.bits[nodes], axis=0)
        return np.unpackbits(either.view(np.uint8), count=len(self)).view(bool)

    def between(self, rows: Ints, columns: Ints) -> Bools:
        """(rows, columns) of the adjacency matrix."""
        byte, bit = np.divmod(columns, 8)
        picked = self.bits[rows].view(np.uint8).take(byte, axis=1)
        return (picked & (128 >> bit).astype(np.uint8)) != 0

    def among(self, nodes: Ints) -> Bools:
        """The symmetric adjacency matrix of these nodes."""
        linked = self.between(nodes, nodes)
        return linked | linked.T

    def reached(self, start: Bools, barrier: Bools) -> Bools:
        """Every node that a path from `start` reaches without going on from one in `barrier`."""
        reached, front = start.copy(), np.flatnonzero(start & ~barrier)
        while len(front):
            new = self.neighbours(front) & ~reached
            reached |= new
            front = np.flatnonzero(new & ~barrier)
        return reached

    @cached_property
    def component(self) -> Ints:
        """(nodes,): for each, the first node of its connected component."""
        # Millions of edges are too many to list, so this searches the bits.
        component, nothing = np.full(len(self), -1), np.zeros(len(self), dtype=bool)
        while component.min(initial=0) < 0:
            first = component.argmin()
            reached = self.reached(np.arange(len(self)) == first, nothing)
            component[reached & (component < 0)] = first
        return component

    def is_connected(self, chosen: Ints) -> bool:
        """Whether the chosen nodes of each component form one network."""
        networks = components_of(self.among(chosen))
        return len(np.unique(networks)) == len(np.unique(self.component[chosen]))

    def connecting(self, others: Ints) -> Bools:
        """(nodes,): which, added to the others, leave one network in each component."""
        able, network = np.ones(len(self), dtype=bool), components_of(self.among(others))
        firsts = np.unique(network)
        components = self.component[others[firsts]]
        for first, component in zip(firsts.tolist(), components.tolist(), strict=True):
            suits = self.neighbours(others[network == first])
            if np.count_nonzero(components == component) == 1:  # it needs no help
                suits = suits | (self.component != component)
            able &= suits
        return able

    def connectors(self, chosen: Ints) -> Ints:
        """Nodes that join the chosen ones of each component, by shortest paths."""
        network = np.full(len(self), -1)
        network[chosen] = components_of(self.among(chosen))
        smallest_first = np.argsort(np.bincount(network[chosen]), kind="stable").tolist()
        added = NO_INDICES
        for name in smallest_first:
            mine = np.flatnonzero(network == name)
            in_reach = np.isin(self.component, self.component[mine[:1]])
            others = (network >= 0) & (network != name) & in_reach
            path = self._shortest_path(mine, others, network) if others.any() else NO_INDICES
            if len(path):
                joined = network[self.neighbours(path) & others]
                network[np.isin(network, joined)] = network[path] = name
                added = np.concatenate([added, path])
                smallest_first.append(name)
        return added

    def _shortest_path(self, start: Ints, goal: Bools, network: Ints) -> Ints:
        """The fewest unchosen nodes that lead from `start` to a goal."""
        beside_goal = self.neighbours(np.flatnonzero(goal))
        layers, reached = [start], network >= 0
        while True:
            layer = np.flatnonzero(self.neighbours(layers[-1]) & ~reached)
            if not len(layer):
                return NO_INDICES
            if beside_goal[layer].any():
                break
            reached[layer] = True
            layers.append(layer)
        # End at the node that touches the most networks, and walk back through the layers.
        ends, goals = layer[beside_goal[layer]], np.flatnonzero(goal)
        goals = goals[np.argsort(network[goals], kind="stable")]
        firsts = np.unique(network[goals], return_index=True)[1]
        touched = np.logical_or.reduceat(self.between(goals, ends), firsts).sum(axis=0)
        path = [ends[touched.argmax()]]
        for layer in reversed(layers[1:]):
            is_linked = self.between(layer, np.array(path[-1:]))[:, 0]
            path.append(layer[is_linked.argmax()])
        return np.array(path)


def _packed(linked: NDArray[Any]) -> NDArray[np.uint64]:
    whole_words = np.pad(linked, ((0, 0), (0, -linked.shape[1] % 64)))
    return np.ascontiguousarray(np.packbits(whole_words, axis=1)).view(np.uint64)
