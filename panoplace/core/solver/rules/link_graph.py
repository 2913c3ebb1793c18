"""The link graph: which candidates can be linked.

It is dense, so it is kept as an adjacency matrix of packed bits, and a breadth-first search takes
one bitwise OR a layer. Invariant: a node that can link at all is its own neighbour. Node arguments
are (n,) arrays of indices, or (nodes,) masks.
"""

from __future__ import annotations

import threading
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...geometry.graph import components_of
from ...model import Bools, Floats, Ints
from ...parallel import each
from ...visibility.links import LinkRegion
from ..control import Clock
from ..cover import NO_INDICES
from . import bitsets
from .bitsets import Words

_BLOCK = 256  # nodes whose neighbours are unpacked at a time
_STRIP = 6.0  # metres


@dataclass(frozen=True)
class LinkGraph:
    bits: Words  # (nodes, words), symmetric

    @staticmethod
    def of(region: LinkRegion, points: Floats, clock: Clock) -> LinkGraph:
        """The graph on (n, 2) points. It is quickest when `in_strips` has sorted them."""
        return LinkGraph(np.zeros((0, 0), dtype=np.uint64)).extended(region, points, clock)

    def extended(self, region: LinkRegion, points: Floats, clock: Clock) -> LinkGraph:
        """The graph on (n, 2) points, of which the first are this graph's nodes."""
        bits = np.zeros((len(points), (len(points) + 63) // 64), dtype=np.uint64)
        bits[: len(self), : self.bits.shape[1]] = self.bits
        reach = region.longest or np.inf

        def fill(block: tuple[int, int]) -> None:
            """Test a block of nodes against those before it, and enter each pair both ways."""
            clock.check()
            first, last = block
            eyes = points[first:last]
            low, high = eyes.min(axis=0) - reach, eyes.max(axis=0) + reach
            near = np.flatnonzero(((points[:last] >= low) & (points[:last] <= high)).all(axis=1))
            linked = region.clear(eyes, points[near])
            own = linked[:, len(near) - len(eyes) :]
            own &= own.T.copy()
            rows = np.zeros((len(eyes), last), dtype=bool)
            rows[:, near] = linked
            mirrored = bitsets.packed(np.pad(linked.T, ((0, 0), (first % 64, 0))))
            with lock:
                bits[first:last, : (last + 63) // 64] |= bitsets.packed(rows)
                bits[near, first // 64 : (last + 63) // 64] |= mirrored

        lock = threading.Lock()
        each(fill, list(pairwise([*range(len(self), len(points), _BLOCK), len(points)])))
        return LinkGraph(bits)

    def take(self, nodes: Ints) -> LinkGraph:
        """The induced subgraph."""
        blocks = np.array_split(nodes, 1 + len(nodes) // _BLOCK)
        return LinkGraph(np.concatenate([bitsets.packed(self.between(b, nodes)) for b in blocks]))

    def __len__(self) -> int:
        return len(self.bits)

    def neighbours(self, nodes: Ints) -> Bools:
        """(nodes,): which are linked to any of these."""
        either = np.bitwise_or.reduce(self.bits.take(nodes, axis=0), axis=0)
        return bitsets.unpacked(either, len(self))

    def between(self, rows: Ints, columns: Ints) -> Bools:
        """(rows, columns) of the adjacency matrix."""
        return bitsets.columns(self.bits[rows], columns)

    def among(self, nodes: Ints) -> Bools:
        """The adjacency matrix of these nodes."""
        return self.between(nodes, nodes)

    def reached(self, start: Bools, barrier: Bools) -> Bools:
        """Every node that a path from `start` reaches without going on from one in `barrier`."""
        reached, is_open = start.copy(), ~barrier
        front = np.flatnonzero(start & is_open)
        while len(front):
            new = self.neighbours(front) & ~reached
            reached |= new
            front = np.flatnonzero(new & is_open)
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


def in_strips(points: Floats) -> Ints:
    """An order of (n, 2) points in which neighbours in the list are neighbours on the floor."""
    return np.lexsort((points[:, 1], points[:, 0] // _STRIP))
