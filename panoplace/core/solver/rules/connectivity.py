"""Links as covering rows: vertex cuts of the link graph.

A terminal is a set of candidates of which every solution holds one: those that see a witness, or a
locked camera. A linked solution holds a path from a camera of terminal a to one of terminal b. So
for every set C of candidates that meets all such paths,

    sum of x[j] over C  >=  1.

Violated cuts are sought by maximum flows among the candidates with x > 0, and then extended to the
whole graph. Invariant: a row is a cut of the whole graph, so the cover's bound holds for linked
plans.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import norms
from ...geometry import intervals
from ...geometry.graph import components_of
from ...model import Bools, Floats, Ints
from ...visibility.reach import Candidates
from ..cover import INTEGRALITY, NO_INDICES, Rule
from .link_graph import LinkGraph
from .mincut import side_behind_cut

_WORTH_A_ROW = 0.95  # a cut must weigh less than this
_MOST_ROWS = 60  # at a time
# A witness makes a terminal when its row is met, but not by so much that cuts near it are heavy.
_MET, _AMPLY_MET = 0.999, 1.5


@dataclass(frozen=True)
class _Terminal:
    """A witness or a locked camera, and the nodes of the support graph that serve it now."""

    nodes: tuple[int, ...]
    tick: int  # a witness; or, below zero, the locked candidate -1 - tick


@dataclass(frozen=True)
class Connectivity(Rule):
    """The cameras in each component of the link graph form one network."""

    graph: LinkGraph
    candidates: Candidates
    target: Ints  # (n, 2) ticks
    locked: int  # the first so many candidates are in every solution

    def repair(self, chosen: Ints) -> Ints:
        return NO_INDICES if self.graph.is_connected(chosen) else self.graph.connectors(chosen)

    def is_violated(self, chosen: Ints) -> bool:
        return not self.graph.is_connected(chosen)

    def replacements(self, others: Ints) -> Bools:
        return self.graph.connecting(others)

    def violated_rows(self, chosen: Ints, x: Floats) -> list[Ints]:
        # No light cut holds a camera at 1, so linked ones at 1 shrink to one node.
        linked, is_one = self.graph.among(chosen), x > 1 - INTEGRALITY
        group = components_of(linked & is_one & is_one[:, None])
        firsts, node = np.unique(group, return_inverse=True)
        if len(firsts) == len(np.unique(self.graph.component[chosen])):
            return []
        neighbours, weight = _shrunk(linked, node), x[firsts].tolist()
        x_of_all = np.zeros(len(self.graph))
        x_of_all[chosen] = x
        rows: dict[bytes, Ints] = {}
        tried = set()
        for a, b in self._pairs(self._terminals(chosen, x, node), chosen[firsts]):
            side = side_behind_cut(neighbours, weight, a.nodes, set(b.nodes), _WORTH_A_ROW)
            if side is None or (key := (frozenset(side) or a, b)) in tried:
                continue
            tried.add(key)
            row = self._cut(chosen[np.isin(node, side)], a, b)
            if len(row) and x_of_all[row].sum() < _WORTH_A_ROW:
                rows[row.tobytes()] = row
            if len(rows) >= _MOST_ROWS:
                break
        return list(rows.values())

    def _cut(self, side: Ints, a: _Terminal, b: _Terminal) -> Ints:
        """A vertex cut of the whole graph between a and b, just beyond the candidates `side`."""
        members_a, members_b = self._members(a), self._members(b)
        if np.ptp(self.graph.component[members_a | members_b]):
            return NO_INDICES  # the two might be seen from components that need no link
        # Every path from b to a enters this set, at the latest when it arrives.
        barrier = members_a | self.graph.neighbours(side)
        # The nodes at which a path can first enter it are enough, and make a stronger row.
        reached_from_b = self.graph.reached(members_b, barrier)
        return np.flatnonzero(barrier & reached_from_b)

    def _terminals(self, chosen: Ints, x: Floats, node: Ints) -> list[_Terminal]:
        """Barely met witnesses and locked cameras, one for each minimal set of nodes."""
        # Between two stops, the same cameras see a piece of wall.
        spans = self.candidates.spans.take(chosen)
        stops = np.unique(np.concatenate([spans.lo, spans.hi, self.target.ravel()]))
        camera, piece = spans.holding(stops)
        row_sum = np.bincount(piece, x[camera], len(stops))
        usable = (row_sum > _MET) & (row_sum < _AMPLY_MET) & intervals.holds(self.target, stops)
        camera, piece = camera[usable[piece]], piece[usable[piece]]
        nodes_of: dict[int, set[int]] = {}
        for p, n in zip(piece.tolist(), node[camera].tolist(), strict=True):
            nodes_of.setdefault(p, set()).add(n)
        # Of pieces with the same nodes, the one that fewest candidates see gives the best row.
        ticks = (stops[:-1] + stops[1:]) // 2
        starts, ends = self._sorted_spans
        seen_by = np.searchsorted(starts, ticks, "right") - np.searchsorted(ends, ticks, "right")
        tick_of = {}
        for p in sorted(nodes_of, key=lambda p: -seen_by[p]):
            tick_of[frozenset(nodes_of[p])] = int(ticks[p])
        for i in np.flatnonzero(chosen < self.locked):
            tick_of[frozenset([int(node[i])])] = -1 - int(chosen[i])
        minimal: list[frozenset[int]] = []
        for nodes in sorted(tick_of, key=len):
            if not any(other < nodes for other in minimal):
                minimal.append(nodes)
        return [_Terminal(tuple(sorted(nodes)), tick_of[nodes]) for nodes in minimal]

    @cached_property
    def _sorted_spans(self) -> tuple[Ints, Ints]:
        return np.sort(self.candidates.spans.lo), np.sort(self.candidates.spans.hi)

    def _pairs(
        self, terminals: list[_Terminal], candidate_of: Ints
    ) -> Iterator[tuple[_Terminal, _Terminal]]:
        """Each terminal with the farthest and the two nearest others in its component."""
        candidates = candidate_of[[terminal.nodes[0] for terminal in terminals]]
        points, component = self.candidates.points[candidates], self.graph.component[candidates]
        by_distance = []
        for i in range(len(terminals)):
            others = np.flatnonzero((component == component[i]) & (np.arange(len(terminals)) != i))
            by_distance.append(others[np.argsort(norms(points[others] - points[i]), kind="stable")])
        for rank in (-1, 0, 1):
            for terminal, others in zip(terminals, by_distance, strict=True):
                if len(others) > max(rank, 0):
                    yield terminal, terminals[others[rank]]

    def _members(self, terminal: _Terminal) -> Bools:
        """(candidates,): which belong to the terminal."""
        members, spans = np.zeros(len(self.graph), dtype=bool), self.candidates.spans
        if terminal.tick < 0:
            members[-1 - terminal.tick] = True
        else:
            members[spans.owner[(spans.lo <= terminal.tick) & (spans.hi > terminal.tick)]] = True
        return members


def _shrunk(linked: Bools, node: Ints) -> list[list[int]]:
    """The neighbours of each node, once vertex i of an (n, n) graph is merged into node[i]."""
    merged = np.zeros((node.max() + 1,) * 2, dtype=bool)
    one, other = np.nonzero(linked)
    merged[node[one], node[other]] = True
    np.fill_diagonal(merged, False)
    return [np.flatnonzero(row).tolist() for row in merged]
