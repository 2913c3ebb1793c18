"""Row-weighting local search, for covers whose relaxation is degenerate.

On open floor a thousand solutions tie, and the relaxation spreads itself thinly over all of them.
Method: keep one camera fewer than the incumbent, and swap one at a time to lower the weight of the
unmet rows. Rows that stay unmet weigh ever more, until they pull a camera over. Invariant: the
incumbent is replaced only by a solution that the whole cover accepts.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares
from ...model import Floats, Ints
from ..control import Clock
from ..cover import Cover

_MOST_COLUMNS, _MOST_ROWS = 2500, 8000  # of the dense matrix
_FINEST = 0.15  # metres between its columns
_TABU = 3  # moves for which a new camera stays


def weighted_search(cover: Cover, chosen: Ints, moves: int, clock: Clock, seed: int) -> Ints:
    """A feasible solution no larger than this one, after so many moves without a smaller one."""
    rng = np.random.default_rng(seed)
    columns = np.union1d(chosen, _spread(cover, rng))
    state = _State(cover, columns, np.searchsorted(columns, chosen).tolist())
    state.drop_cheapest()
    idle = 0
    while idle < moves and state.members and cover.rows < _MOST_ROWS:
        clock.check()
        idle += 1
        unmet = np.flatnonzero(state.row_sums == 0)
        if len(unmet):
            state.swap(unmet, rng)
        elif cover.separate(columns[state.members]):
            state.take_new_rows()
        elif cover.is_feasible(columns[state.members]):
            chosen, idle = columns[state.members], 0
            state.drop_cheapest()
        else:
            break
    return chosen


def _spread(cover: Cover, rng: np.random.Generator) -> Ints:
    """A random candidate from each square of the finest grid that leaves few enough."""
    points, step = cover.candidates.points, _FINEST
    score = rng.random(len(points))
    while len(spread := best_in_squares(points, score, step)) > _MOST_COLUMNS:
        step *= 1.15
    return spread


class _State:
    """The cover on some columns as a dense matrix, with a solution that need not be feasible."""

    def __init__(self, cover: Cover, columns: Ints, members: list[int]) -> None:
        self._cover, self._columns = cover, columns
        self.members = members  # positions in `columns`
        self._matrix = np.zeros((0, len(columns)), dtype=np.uint8)  # (rows, columns)
        self._weight = np.zeros(0, dtype=np.float32)  # (rows,)
        self._last_moved, self._moves = np.zeros(len(columns)), 0
        self.take_new_rows()

    def take_new_rows(self) -> None:
        new = np.arange(len(self._matrix), self._cover.rows)
        block = np.zeros((len(new), len(self._columns)), dtype=np.uint8)
        block[self._cover.nonzeros(new, self._columns)] = 1
        block[~block.any(axis=1)] = 1  # a row that no column meets is not this search's concern
        self._matrix = np.concatenate([self._matrix, block])
        self._weight = np.pad(self._weight, (0, len(new)), constant_values=1)
        self._member_rows = self._matrix[:, self.members].T.astype(np.float32, order="C")
        self.row_sums = self._member_rows.sum(axis=0)

    def drop_cheapest(self) -> None:
        i = int(self._losses().argmin())
        self.row_sums -= self._member_rows[i]
        self._member_rows = np.delete(self._member_rows, i, axis=0)
        del self.members[i]

    def swap(self, unmet: Ints, rng: np.random.Generator) -> None:
        """Take out the cheapest member, and put in the best column for a random unmet row."""
        self._moves += 1
        self._weight[unmet] += 1
        loss = self._losses()
        is_tabu = self._last_moved[self.members] > self._moves - min(_TABU, len(self.members))
        loss[is_tabu] = np.inf
        i = int(loss.argmin())
        self._last_moved[self.members[i]] = self._moves
        self.row_sums -= self._member_rows[i]

        options = np.flatnonzero(self._matrix[unmet[rng.integers(len(unmet))]])
        unmet = np.flatnonzero(self.row_sums == 0)
        gain = self._weight[unmet] @ self._matrix[unmet].take(options, axis=1).astype(np.float32)
        recency = self._last_moved[options] / (self._moves + 1)  # under 1, so it only breaks ties
        self.members[i] = int(options[(gain - recency).argmax()])
        self._last_moved[self.members[i]] = self._moves
        self._member_rows[i] = self._matrix[:, self.members[i]]
        self.row_sums += self._member_rows[i]

    def _losses(self) -> Floats:
        """(members,): the weight of the rows that each meets alone."""
        alone = self._weight * (self.row_sums == 1)
        return np.asarray(self._member_rows @ alone, dtype=np.float64)
