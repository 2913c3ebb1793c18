"""Local search for a smaller linked cover, by best swaps under growing row weights.

The search holds one camera fewer than the incumbent, and so has defects: unmet rows, and networks
that are apart. Each move picks a defect, and makes the best swap that brings in a candidate to mend
it, even if that makes another. A swap's score is exact: the weight of the rows that it meets less
those that it leaves, plus a penalty for each network that it saves or makes. Unmet rows gain
weight, which drives the defects about until they cancel.

Invariant: only a solution that the whole cover accepts is handed out. The search counts moves and
never reads the clock, so it repeats.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...model import Floats, Ints
from ..control import Clock
from ..cover import Cover
from ..rules import bitsets
from ..rules.link_graph import LinkGraph
from ..rules.networks import Networks

_SPLIT_PENALTY = 2.0  # for each network too many, in mean row weights
_MOST_OPTIONS = 300  # candidates that a move weighs
_TABU_IN, _TABU_OUT = 2, 10  # moves for which a new camera may stay, and an old one stays out
_TIE_BREAK = 0.45  # two of these are less than the lightest row
_ROWS_AT_A_TIME = 256


class SwapSearch:
    """Keeps its weights between calls. `rows` are those of the cover to start with."""

    def __init__(
        self, cover: Cover, graph: LinkGraph, locked: int, chosen: Ints, rows: Ints, seed: int = 0
    ) -> None:
        self._cover, self._graph, self._locked = cover, graph, locked
        self._rng = np.random.default_rng(seed)
        self._chosen, self._networks = chosen.copy(), Networks(graph, chosen)
        self._matrix = np.zeros((0, graph.bits.shape[1]), dtype=np.uint64)  # (rows, words)
        self._weight = np.zeros(0, dtype=np.float32)
        self._last_moved = np.full(len(graph), -_TABU_OUT, dtype=np.int64)
        self.moves = 0
        self._add_rows(rows)

    def smaller(self, patience: int, clock: Clock) -> Iterator[Ints]:
        """Ever smaller feasible solutions, until so many moves in a row have brought none."""
        last_move = self.moves + patience
        while self.moves < last_move:
            clock.check()
            unmet = np.flatnonzero(self._count == 0)
            if len(unmet) or self._networks.stray:
                self._move(unmet)
            elif not self._add_violated_rows():
                yield self._chosen.copy()
                if len(self._chosen) <= max(self._locked, 1):
                    return
                self._drop_cheapest()
                last_move = self.moves + patience

    def _add_violated_rows(self) -> bool:
        cover = self._cover
        cover.separate(self._chosen)
        violated = np.flatnonzero(cover.row_sums(self._chosen) == 0)
        self._add_rows(violated)
        return len(violated) > 0

    def _add_rows(self, rows: Ints) -> None:
        everyone, blocks = np.arange(len(self._graph)), [self._matrix]
        for first in range(0, len(rows), _ROWS_AT_A_TIME):
            some = rows[first : first + _ROWS_AT_A_TIME]
            block = np.zeros((len(some), len(everyone)), dtype=bool)
            block[self._cover.nonzeros(some, everyone)] = True
            blocks.append(bitsets.packed(block))
        self._matrix = np.concatenate(blocks)
        self._weight = np.pad(self._weight, (0, len(rows)), constant_values=1)
        self._recount()

    def _recount(self) -> None:
        meets = bitsets.columns(self._matrix, self._chosen)
        self._count = meets.sum(axis=1)  # (rows,) of cameras
        # The sum of their positions in the solution: where there is one camera, it says which.
        self._sole = meets @ np.arange(len(self._chosen))

    def _drop_cheapest(self) -> None:
        self._chosen = np.delete(self._chosen, self._removal_costs().argmin())
        self._networks = Networks(self._graph, self._chosen)
        self._recount()

    def _penalty(self) -> float:
        return _SPLIT_PENALTY * float(self._weight.mean())

    def _removal_costs(self) -> Floats:
        """(cameras,): the weight of the rows that each meets alone, and the networks it holds."""
        once = self._count == 1
        cost = np.bincount(self._sole[once], self._weight[once], len(self._chosen))
        cost = cost + self._penalty() * self._networks.parts_without
        cost[self._chosen < self._locked] = np.inf
        return cost

    def _move(self, unmet: Ints) -> None:
        self.moves += 1
        self._weight[unmet] += 1
        options = self._options(unmet)
        cost = self._removal_costs()
        age = self.moves - self._last_moved[self._chosen]
        cost[age <= min(self._rng.integers(1, _TABU_IN + 1), len(age) - 1)] = np.inf
        cost -= _TIE_BREAK * age / (self.moves + _TABU_OUT)  # of equals, the oldest leaves
        linked = bitsets.columns(self._graph.bits[self._chosen], options)
        # Cameras that no option links to hardly interact with it, so the cheapest stands for all.
        is_near = linked.any(axis=1)
        is_near[np.where(is_near, np.inf, cost).argmin()] = True
        leaving = np.flatnonzero(is_near & np.isfinite(cost))
        if not len(leaving) or not len(options):
            return
        score = self._row_gains(leaving, options, unmet) - cost[leaving, None]
        score += self._penalty() * self._networks.touched(leaving, linked)
        score += _TIE_BREAK * self._rng.random(len(options))
        camera, option = np.unravel_index(score.argmax(), score.shape)
        self._swap(int(leaving[camera]), int(options[option]))

    def _options(self, unmet: Ints) -> Ints:
        """Candidates that mend a random defect."""
        defect = int(self._rng.integers(len(unmet) + len(self._networks.stray)))
        if defect < len(unmet):
            options = np.flatnonzero(
                bitsets.unpacked(self._matrix[unmet[defect]], len(self._graph))
            )
        else:
            inside = self._networks.members(self._networks.stray[defect - len(unmet)])
            beside = self._graph.neighbours(self._chosen[inside])
            options = np.flatnonzero(beside & self._graph.neighbours(self._chosen[~inside]))
            if not len(options):
                options = self._graph.connectors(self._chosen)[:1]
        is_allowed = self._last_moved[options] <= self.moves - _TABU_OUT
        options = options[is_allowed] if is_allowed.any() else options
        if len(options) > _MOST_OPTIONS:
            options = options[self._rng.integers(len(options), size=_MOST_OPTIONS)]
        return options

    def _row_gains(self, leaving: Ints, options: Ints, unmet: Ints) -> Floats:
        """(leaving, options): the weight of the rows that only the option would meet."""
        once = np.flatnonzero(self._count == 1)
        is_alone = self._sole[once] == leaving[:, None]
        matters = is_alone.any(axis=0)
        rows = np.concatenate([once[matters], unmet])
        is_open = np.ones((len(leaving), len(rows)), dtype=np.float32)
        is_open[:, : len(rows) - len(unmet)] = is_alone[:, matters]
        meets = bitsets.columns(self._matrix[rows], options).astype(np.float32)
        return np.asarray((is_open * self._weight[rows]) @ meets, dtype=np.float64)

    def _swap(self, camera: int, candidate: int) -> None:
        both = np.array([self._chosen[camera], candidate])
        old, new = bitsets.columns(self._matrix, both).T
        change = new.astype(np.int64) - old
        self._count += change
        self._sole += camera * change
        self._last_moved[both] = self.moves
        self._chosen[camera] = candidate
        self._networks.update(camera, self._chosen)
