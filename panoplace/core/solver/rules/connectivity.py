"""Links as covering rows.

A plan holds a camera for witness a and one for witness b, and a chain of links between them.
So any set of candidates that parts the spots for a from the spots for b is a row like any other,
and the bound of the cover is a bound for linked plans.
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
from ..cover import NOBODY, SLACK, Rule
from .link_graph import Network
from .mincut import side_behind_cut

_WORTH_A_ROW = 0.95  # a cut must weigh less than this
_MOST_ROWS = 60  # at a time


@dataclass(frozen=True)
class Linking(Rule):
    network: Network
    candidates: Candidates
    target: Ints
    locked: int  # the first so many candidates are in every plan

    def mend(self, chosen: Ints) -> Ints:
        return NOBODY if self.network.is_joined(chosen) else self.network.joiners(chosen)

    def objects_to(self, chosen: Ints) -> bool:
        return not self.network.is_joined(chosen)

    def stand_ins(self, others: Ints) -> Bools:
        return self.network.joining(others)

    def short_rows(self, chosen: Ints, share: Floats) -> list[Ints]:
        # No light cut passes through a whole camera, so linked whole ones act as one node.
        clear, is_whole = self.network.among(chosen), share > 1 - 100 * SLACK
        firsts, node = np.unique(
            components_of(clear & is_whole & is_whole[:, None]), return_inverse=True
        )
        if len(firsts) == len(np.unique(self.network.island[chosen])):
            return []
        joined = np.zeros((len(firsts), len(firsts)), dtype=bool)
        one, other = np.nonzero(clear)
        joined[node[one], node[other]] = True
        np.fill_diagonal(joined, False)
        neighbours, weight = (
            [np.flatnonzero(row).tolist() for row in joined],
            share[firsts].tolist(),
        )
        anchors = self._anchors(chosen, share, node)
        weight_of = np.zeros(len(self.network))
        weight_of[chosen] = share
        rows: dict[bytes, Ints] = {}
        tried = set()
        for a, b in self._pairs(anchors, chosen[firsts]):
            side = side_behind_cut(neighbours, weight, a.nodes, set(b.nodes), _WORTH_A_ROW)
            if side is None or (key := (frozenset(side) or a, b)) in tried:
                continue
            tried.add(key)
            row = self._row(chosen[np.isin(node, side)], a, b)
            if len(row) and weight_of[row].sum() < _WORTH_A_ROW:
                rows[row.tobytes()] = row
            if len(rows) >= _MOST_ROWS:
                break
        return list(rows.values())

    def _anchors(self, chosen: Ints, share: Floats, node: Ints) -> list[_Anchor]:
        """Thinly seen witnesses and locked cameras, one for each smallest set of nodes."""
        spans = self.candidates.spans.take(chosen)
        stops = np.unique(np.concatenate([spans.lo, spans.hi, self.target.ravel()]))
        camera, piece = spans.holding(stops)
        depth = np.bincount(piece, share[camera], len(stops))
        usable = (depth > 0.999) & (depth < 1.5) & intervals.holds(self.target, stops)
        sets: dict[int, set[int]] = {}
        for p, n in zip(
            piece[usable[piece]].tolist(), node[camera[usable[piece]]].tolist(), strict=True
        ):
            sets.setdefault(p, set()).add(n)
        # Of pieces with the same nodes, the one that fewest candidates see gives the best row.
        ticks = (stops[:-1] + stops[1:]) // 2
        seers = np.searchsorted(self._sorted[0], ticks, "right") - np.searchsorted(
            self._sorted[1], ticks, "right"
        )
        found = {frozenset(sets[p]): int(ticks[p]) for p in sorted(sets, key=lambda p: -seers[p])}
        found.update(
            {
                frozenset([int(node[i])]): -1 - int(chosen[i])
                for i in np.flatnonzero(chosen < self.locked)
            }
        )
        smallest: list[frozenset[int]] = []
        for nodes in sorted(found, key=len):
            if not any(other < nodes for other in smallest):
                smallest.append(nodes)
        return [_Anchor(tuple(sorted(nodes)), found[nodes]) for nodes in smallest]

    @cached_property
    def _sorted(self) -> tuple[Ints, Ints]:
        return np.sort(self.candidates.spans.lo), np.sort(self.candidates.spans.hi)

    def _pairs(self, anchors: list[_Anchor], leader: Ints) -> Iterator[tuple[_Anchor, _Anchor]]:
        """Each anchor with its nearest and its farthest fellows on the same island."""
        leaders = leader[[anchor.nodes[0] for anchor in anchors]]
        points, island = self.candidates.points[leaders], self.network.island[leaders]
        fellows = []
        for i in range(len(anchors)):
            others = np.flatnonzero((island == island[i]) & (np.arange(len(anchors)) != i))
            fellows.append(others[np.argsort(norms(points[others] - points[i]), kind="stable")])
        for rank in (-1, 0, 1):
            for anchor, others in zip(anchors, fellows, strict=True):
                if len(others) > max(rank, 0):
                    yield anchor, anchors[others[rank]]

    def _spots(self, anchor: _Anchor) -> Bools:
        spots, spans = np.zeros(len(self.network), dtype=bool), self.candidates.spans
        if anchor.tick < 0:
            spots[-1 - anchor.tick] = True
        else:
            spots[spans.owner[(spans.lo <= anchor.tick) & (spans.hi > anchor.tick)]] = True
        return spots

    def _row(self, side: Ints, a: _Anchor, b: _Anchor) -> Ints:
        """The fence round a side and the spots for a, less the part that leads nowhere near b."""
        from_a, from_b = self._spots(a), self._spots(b)
        if np.ptp(self.network.island[from_a | from_b]):
            return NOBODY  # the two might be seen from islands that need no link
        fence = self.network.near(side) | from_a
        return np.flatnonzero(self.network.border(from_b, fence) & fence)


@dataclass(frozen=True)
class _Anchor:
    """Something that every plan has a camera for, and the nodes that serve it now."""

    nodes: tuple[int, ...]
    tick: int  # a witness; or, below zero, the locked candidate -1 - tick
