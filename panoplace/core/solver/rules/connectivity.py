"""Links as covering rows: vertex cuts of the link graph.

A terminal is a set of candidates of which every solution holds one: those that see a witness, or a
locked camera. A linked solution holds a path from a camera of terminal a to one of terminal b. So
for every set C of candidates that meets all such paths,

    sum of x[j] over C  >=  1.

Violated cuts are sought by maximum flows in the support graph, of the candidates with x > 0, and
then extended to the whole graph. Invariant: a row is a cut of the whole graph, so the cover's bound
holds for linked plans.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...arrays import norms
from ...geometry import intervals
from ...geometry.graph import components_of
from ...model import Bools, Floats, Ints
from ...visibility.reach import Candidates
from ..cover import INTEGRALITY, NO_INDICES, Cover, Rule
from . import bitsets
from .link_graph import LinkGraph
from .mincut import side_behind_cut

_WORTH_A_ROW = 0.95  # a cut must weigh less than this
_MOST_ROWS = 200  # at a time
# A witness makes a terminal when its row is met, but not by so much that cuts near it are heavy.
_MET, _AMPLY_MET = 0.999, 1.5


@dataclass(frozen=True)
class Cut:
    """What a row was made from. It gives a row again when the graph has grown.

    A terminal is a witness's tick or, below zero, the locked candidate -1 - terminal.
    """

    side: Ints  # candidates behind the cut, on a's side
    a: int
    b: int


@dataclass(frozen=True)
class Connectivity(Rule):
    """The cameras in each component of the link graph form one network."""

    graph: LinkGraph
    candidates: Candidates
    target: Ints  # (n, 2) ticks
    locked: int  # the first so many candidates are in every solution
    _cuts: dict[int, Cut] = field(default_factory=dict, init=False)  # by their rows' hashes

    @staticmethod
    def of(cover: Cover) -> Connectivity | None:
        """The cover's rule for links, if it has one."""
        return next((rule for rule in cover.rules if isinstance(rule, Connectivity)), None)

    def repair(self, chosen: Ints) -> Ints:
        return NO_INDICES if self.graph.is_connected(chosen) else self.graph.connectors(chosen)

    def is_violated(self, chosen: Ints) -> bool:
        return not self.graph.is_connected(chosen)

    def replacements(self, others: Ints) -> Bools:
        return self.graph.connecting(others)

    def violated_rows(self, chosen: Ints, x: Floats) -> list[Ints]:
        support = _Support(self.graph, chosen, x)
        if len(support) == len(np.unique(self.graph.component[chosen])):
            return []
        terminals = self._terminals(support)
        candidates = support.candidate_of[[nodes.bit_length() - 1 for nodes in terminals]]
        points, component = self.candidates.points[candidates], self.graph.component[candidates]
        node_sets = list(terminals)
        for pairs in _pairings(points, component):
            found = self._cut_rows(
                support, terminals, [(node_sets[i], node_sets[j]) for i, j in pairs]
            )
            if found:
                return found
        return []

    def row_of(self, cut: Cut) -> Ints:
        """A vertex cut of the whole graph between the terminals, just beyond the side."""
        return self._extended(cut)[0]

    def cut_of(self, row: Ints) -> Cut | None:
        """Where a row came from, if it is one of this rule's."""
        return self._cuts.get(hash(row.tobytes()))

    def _extended(self, cut: Cut) -> tuple[Ints, Bools]:
        """The cut's row, and (candidates,): which lie in it or on b's side of it."""
        members_a, members_b = self._members(cut.a), self._members(cut.b)
        if np.ptp(self.graph.component[members_a | members_b]):
            return NO_INDICES, members_b  # the two might be seen from components that need no link
        # Every path from b to a enters this set, at the latest when it arrives.
        barrier = members_a | self.graph.neighbours(cut.side)
        # The nodes at which a path can first enter it are enough, and make a stronger row.
        reached_from_b = self.graph.reached(members_b, barrier)
        row = np.flatnonzero(barrier & reached_from_b)
        self._cuts[hash(row.tobytes())] = cut
        return row, reached_from_b

    def _cut_rows(
        self, support: _Support, terminals: dict[int, int], pairs: list[tuple[int, int]]
    ) -> list[Ints]:
        """For each pair that a light cut parts, the rows nearest to either of its terminals."""
        rows: dict[bytes, Ints] = {}
        parted_from: dict[int, list[int]] = defaultdict(list)  # for each side that has a row
        for pair in pairs:
            for a, b in (pair, pair[::-1]):
                side = side_behind_cut(support.neighbours, support.weight, a, b, _WORTH_A_ROW)
                if side is None:
                    break
                far_sides = parted_from[side or -a]  # without a side, the cut is a itself
                if any(not b & ~far_side for far_side in far_sides):
                    continue  # it would be the same row again
                cut = Cut(support.candidates_in(side), terminals[a], terminals[b])
                row, is_beyond = self._extended(cut)
                far_sides.append(support.nodes_with(is_beyond))
                if len(row) and support.x_of_all[row].sum() < _WORTH_A_ROW:
                    rows[row.tobytes()] = row
            if len(rows) >= _MOST_ROWS:
                break
        return list(rows.values())

    def _terminals(self, support: _Support) -> dict[int, int]:
        """Barely met witnesses and locked cameras, by the minimal sets of nodes that serve them."""
        # Between two stops, the same cameras see a piece of wall.
        spans = self.candidates.spans.take(support.chosen)
        stops = np.unique(np.concatenate([spans.lo, spans.hi, self.target.ravel()]))
        camera, piece = spans.holding(stops)
        row_sum = np.bincount(piece, support.x[camera], len(stops))
        is_usable = (row_sum > _MET) & (row_sum < _AMPLY_MET) & intervals.holds(self.target, stops)
        usable = np.flatnonzero(is_usable)
        serves = np.zeros((len(stops), len(support)), dtype=bool)
        serves[piece, support.node[camera]] = True
        # Of pieces with the same nodes, the one that fewest candidates see gives the best row.
        ticks = (stops[usable] + stops[usable + 1]) // 2
        starts, ends = self._sorted_spans
        seen_by = np.searchsorted(starts, ticks, "right") - np.searchsorted(ends, ticks, "right")
        order = np.argsort(-seen_by, kind="stable")
        node_sets = bitsets.as_integers(serves[usable[order]])
        terminals = dict(zip(node_sets, ticks[order].tolist(), strict=True))
        for i in np.flatnonzero(support.chosen < self.locked).tolist():
            terminals[1 << int(support.node[i])] = -1 - int(support.chosen[i])
        minimal: dict[int, int] = {}
        for nodes in sorted(terminals, key=int.bit_count):
            outside = ~nodes
            if all(other & outside for other in minimal):
                minimal[nodes] = terminals[nodes]
        return minimal

    @cached_property
    def _sorted_spans(self) -> tuple[Ints, Ints]:
        return np.sort(self.candidates.spans.lo), np.sort(self.candidates.spans.hi)

    def _members(self, terminal: int) -> Bools:
        """(candidates,): which belong to the terminal."""
        members, spans = np.zeros(len(self.graph), dtype=bool), self.candidates.spans
        if terminal < 0:
            members[-1 - terminal] = True
        else:
            members[spans.owner[(spans.lo <= terminal) & (spans.hi > terminal)]] = True
        return members


class _Support:
    """The graph of the candidates with x > 0. Sets of its nodes are the bits of an integer."""

    def __init__(self, graph: LinkGraph, chosen: Ints, x: Floats) -> None:
        self.chosen, self.x, self.x_of_all = chosen, x, np.zeros(len(graph))
        self.x_of_all[chosen] = x
        # No light cut holds a camera at 1, so linked ones at 1 shrink to one node.
        linked, is_one = graph.among(chosen), x > 1 - INTEGRALITY
        group = components_of(linked & is_one & is_one[:, None])
        firsts, self.node = np.unique(group, return_inverse=True)
        self.candidate_of, self.weight = chosen[firsts], x[firsts].tolist()
        shrunk = np.zeros((len(firsts), len(firsts)), dtype=bool)
        one, other = np.nonzero(linked)
        shrunk[self.node[one], self.node[other]] = True
        np.fill_diagonal(shrunk, False)
        self.neighbours = bitsets.as_integers(shrunk)

    def __len__(self) -> int:
        return len(self.weight)

    def candidates_in(self, nodes: int) -> Ints:
        return np.asarray(self.chosen[bitsets.from_integers([nodes], len(self))[0, self.node]])

    def nodes_with(self, is_marked: Bools) -> int:
        """The nodes that hold any of the (candidates,) marked."""
        nodes = np.zeros((1, len(self)), dtype=bool)
        nodes[0, self.node[is_marked[self.chosen]]] = True
        return bitsets.as_integers(nodes)[0]


def _pairings(points: Floats, component: Ints) -> Iterator[list[tuple[int, int]]]:
    """Pairs of terminals at (n, 2) points to try, and more pairs in case those give no row.

    A cut that leaves every terminal on one side or the other parts the ends of some edge of any
    spanning tree, and in the shortest tree the flows are short. One that runs through terminals
    may still part two distant ones.
    """
    if len(points) < 2:
        return
    distance = norms(points[:, None] - points)
    distance[component[:, None] != component] = np.inf
    yield _spanning_forest(distance)
    farthest = np.where(np.isfinite(distance), distance, -1).argmax(axis=1)
    yield [(i, j) for i, j in enumerate(farthest.tolist()) if i != j]


def _spanning_forest(distance: Floats) -> list[tuple[int, int]]:
    """The edges of the minimum spanning forest of an (n, n) matrix, by Prim's method."""
    to_tree, nearest = np.full(len(distance), np.inf), np.zeros(len(distance), dtype=np.int64)
    outside, edges = np.arange(len(distance)), []
    while len(outside):
        new = int(outside[to_tree[outside].argmin()])
        outside = outside[outside != new]
        if np.isfinite(to_tree[new]):
            edges.append((new, int(nearest[new])))
        nearest[distance[new] < to_tree] = new
        to_tree = np.minimum(to_tree, distance[new])
    return edges
