"""Local search with growing row weights, for covers whose relaxation says little.

On open floor a thousand choices tie, and the relaxation spreads itself thinly over all of them.
Here one camera too few is moved about, and rows that stay short weigh ever more until they pull
a camera over.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares
from ...model import Floats, Ints
from ..board import Clock
from ..cover import Cover

_MOST_COLUMNS = 2500
_MOST_ROWS = 8000


def jostled(cover: Cover, chosen: Ints, moves: int, clock: Clock, seed: int) -> Ints:
    """A complete choice no larger than this one, after so many moves without a smaller one."""
    rng = np.random.default_rng(seed)
    columns = np.union1d(chosen, _spread(cover, rng))
    table = _Table(cover, columns, np.searchsorted(columns, chosen).tolist())
    table.drop_cheapest()
    idle = 0
    while idle < moves and table.members and cover.rows < _MOST_ROWS:
        clock.check()
        idle += 1
        short = np.flatnonzero(table.depth == 0)
        if len(short):
            table.move(short, rng)
        elif cover.separate(columns[table.members]):
            table.grow()
        elif cover.is_met_by(columns[table.members]):
            chosen, idle = columns[table.members], 0
            table.drop_cheapest()
        else:
            break
    return chosen


def _spread(cover: Cover, rng: np.random.Generator) -> Ints:
    points, step = cover.candidates.points, 0.15
    luck = rng.random(len(points))
    while len(spread := best_in_squares(points, luck, step)) > _MOST_COLUMNS:
        step *= 1.15
    return spread


class _Table:
    """The cover on some columns as a dense matrix, with a choice that need not be complete."""

    def __init__(self, cover: Cover, columns: Ints, members: list[int]) -> None:
        self._cover, self._columns, self.members = cover, columns, members
        self._matrix = np.zeros((0, len(columns)), dtype=np.uint8)
        self._weight = np.zeros(0, dtype=np.float32)
        self._moved, self._moves = np.zeros(len(columns)), 0  # when each column last moved
        self.grow()

    def grow(self) -> None:
        new = np.arange(len(self._matrix), self._cover.rows)
        block = np.zeros((len(new), len(self._columns)), dtype=np.uint8)
        block[self._cover.pairs(new, self._columns)] = 1
        block[~block.any(axis=1)] = 1  # a row that no column meets is not this search's concern
        self._matrix = np.concatenate([self._matrix, block])
        self._weight = np.pad(self._weight, (0, len(new)), constant_values=1)
        self._theirs = self._matrix[:, self.members].T.astype(np.float32, order="C")
        self.depth = self._theirs.sum(axis=0)

    def drop_cheapest(self) -> None:
        i = int(self._losses().argmin())
        self.depth -= self._theirs[i]
        self._theirs = np.delete(self._theirs, i, axis=0)
        del self.members[i]

    def move(self, short: Ints, rng: np.random.Generator) -> None:
        """Take out the least missed member, and put in the best column for a random short row."""
        self._moves += 1
        self._weight[short] += 1
        loss = self._losses()
        loss[self._moved[self.members] > self._moves - min(3, len(self.members))] = np.inf
        i = int(loss.argmin())
        self._moved[self.members[i]] = self._moves
        self.depth -= self._theirs[i]
        options = np.flatnonzero(self._matrix[short[rng.integers(len(short))]])
        short = np.flatnonzero(self.depth == 0)
        gain = self._weight[short] @ self._matrix[short].take(options, axis=1).astype(np.float32)
        self.members[i] = int(options[(gain - self._moved[options] / (self._moves + 1)).argmax()])
        self._moved[self.members[i]] = self._moves
        self._theirs[i] = self._matrix[:, self.members[i]]
        self.depth += self._theirs[i]

    def _losses(self) -> Floats:
        return np.asarray(self._theirs @ (self._weight * (self.depth == 1)), dtype=np.float64)
